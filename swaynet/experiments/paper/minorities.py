"""Influential minorities

The tolerance is 2, and runs last 400,000 ticks. A minority agent's 1000 links mean everyone else.
"""

import numpy as np
from matplotlib.figure import Figure

from swaynet.batch._summary import curves
from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.panels import (
    by_rule,
    draw_course,
    legend,
    lettered,
    log_x,
    panels,
    rule_style,
)
from swaynet.experiments.study import Data, Study
from swaynet.plots._style import GREY, RULE_COLOURS, label

RULES = ("influence", "random")
STANDARD: dict[str, float] = {"minority_threshold": 0.95, "minority_degree": 100}


def measure(study: Study) -> Data:
    cases: list[dict[str, float]] = [
        STANDARD | {"minority_degree": k} for k in study.pick([10, 100, 300, 1000], [100, 1000])
    ]
    cases += [STANDARD | {"minority_threshold": x} for x in study.pick([0, 0.4, 0.8], [0.4])]
    runs = study.sweep(
        "minorities",
        [case | {"rule": rule} for case in cases for rule in RULES],
        ticks=400_000, runs=20, quick_runs=2, noise=0, rate=1e-5, rewires=100, tolerance=2,
    )  # fmt: skip
    return {
        "degrees": runs.query("minority_threshold == 0.95"),
        "sizes": runs.query("minority_degree == 100"),
    }


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 2)
    by_rule(axes[0], data["degrees"], "minority_degree", "mean_opinion")
    log_x(axes[0], data["degrees"]["minority_degree"])
    axes[0].set_title("minority above 0.95", loc="left")
    by_rule(axes[1], data["sizes"], "minority_threshold", "mean_opinion")
    axes[1].set_title("100 links each", loc="left")
    cells = {rule: Cell(data["degrees"], rule=rule, **STANDARD) for rule in RULES}
    for column, name, dashes in [
        ("minority_mean_opinion", "the minority's mean opinion", "--"),
        ("spread", "spread r", ":"),
        ("mean_opinion", "mean opinion X", "-"),
    ]:
        colour = RULE_COLOURS["influence"]
        draw_course(axes[2], cells["influence"], column, label=name, linestyle=dashes, color=colour)
    label(axes[2], "tick", "", "influence; above 0.95, 100 links")
    for rule, cell in cells.items():
        draw_course(axes[3], cell, "minority_in_degree", **rule_style(rule, markers=False))
    axes[3].axhline(_mean_in_degree(cells["influence"]).mean(), color=GREY, linewidth=0.6)
    label(axes[3], "tick", "the minority's in-degree", "above 0.95, 100 links")
    for panel in axes[0], axes[2], axes[3]:
        legend(panel)
    return lettered(figure, axes)


def _mean_in_degree(cell: Cell) -> np.ndarray:
    return (cell.runs["n_links"] / cell.runs["n_agents"]).to_numpy()


def judge(data: Data) -> list[Claim]:
    by_degree = {
        r: across(data["degrees"], "minority_degree", "mean_opinion", rule=r) for r in RULES
    }
    by_size = {
        r: across(data["sizes"], "minority_threshold", "mean_opinion", rule=r)[1] for r in RULES
    }
    stronger = by_degree["random"][0] > 10
    saved = (by_degree["random"][1] - by_degree["influence"][1])[stronger]
    standard = Cell(data["degrees"], rule="influence", **STANDARD)
    in_degrees = curves(standard.runs, "minority_in_degree")[1]
    peak = in_degrees[:, in_degrees.mean(axis=0).argmax()] / _mean_in_degree(standard)
    return [
        Claim(
            "The more links a radical minority has, the farther it moves the consensus.",
            "X rises with its degree",
            *(
                Check(
                    f"smallest rise in X under {r}",
                    np.diff(by_degree[r][1], axis=0).min(axis=0),
                    above=0,
                )
                for r in RULES
            ),
        ),
        Claim(
            "Seeking influence weakens a minority, whatever its degree.",
            "X below random's",
            Check("smallest cut in X, degree above 10", saved.min(axis=0), above=0),
        ),
        Claim(
            "Seeking influence weakens a minority, whatever its size.",
            "X below random's",
            Check(
                "smallest cut in X", (by_size["random"] - by_size["influence"]).min(axis=0), above=0
            ),
        ),
        Claim(
            "The minority attracts many in-links before consensus.",
            "well above average",
            Check("peak in-degree ÷ average", standard.mean(peak), above=1.5),
        ),
    ]
