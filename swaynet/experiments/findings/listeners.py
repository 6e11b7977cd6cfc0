"""Who radicalises a society: speakers who seek influence, or listeners who leave?

These results are ours, not the paper's. A thousand agents of degree 10 average their opinions for
300,000 ticks. Speakers are idle, or seek influence at the paper's rate. Listeners leave speakers
who are beyond their tolerance. r is the mean over the last quarter of a run, and the network is
measured at its end. Runs with one tolerance share their start and their noise.
"""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swaynet.engine.links.outlinks import out_degrees_of
from swaynet.experiments.evidence import Cell, Check, Claim
from swaynet.experiments.panels import draw_statistic, legend, lettered, panels
from swaynet.experiments.study import Data, Settings, Study
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.parameters.table import RECOMMENDERS
from swaynet.plots._style import GREY, PALETTE, Style, label
from swaynet.plots._sweeps import MARKERS

SPEAKERS = {"none": "Idle speakers", "influence": "Speakers seek influence"}
USUAL_RATE, NARROW = 1e-4, 0.5


def largest_audience(model: OpinionModel) -> int:
    return int(out_degrees_of(parts_of(model).society.links).max())


def measure(study: Study) -> Data:
    tolerances = study.pick([0.3, NARROW, 0.7, 0.9, 1.5], [NARROW, 1.5])
    settings = [(tolerance, USUAL_RATE) for tolerance in tolerances]
    settings += [(NARROW, rate) for rate in study.pick([1e-5, 1e-3], [1e-3])]
    cases: list[Settings] = [
        {"tolerance": tolerance, "unfollow_rate": 0, "recommender": "random"}
        for tolerance in tolerances
    ]
    cases += [
        {"tolerance": tolerance, "unfollow_rate": rate, "recommender": recommender}
        for tolerance, rate in settings
        for recommender in RECOMMENDERS
    ]
    runs = study.sweep(
        "listeners", [case | {"rule": rule} for case in cases for rule in SPEAKERS],
        ticks=300_000, runs=20, quick_runs=3, paired=["rule", "unfollow_rate", "recommender"],
        ticks_per_step=10_000, model_reporters={"largest_audience": largest_audience},
    )  # fmt: skip
    return {"runs": runs}


def _mean(
    runs: pd.DataFrame,
    column: str,
    rule: str,
    recommender: str | None,
    tolerance: float = NARROW,
    rate: float = USUAL_RATE,
) -> np.ndarray:
    """Without a recommender, nobody leaves."""
    if recommender is None or rate == 0:
        recommender, rate = "random", 0
    cell = Cell(runs, rule=rule, recommender=recommender, tolerance=tolerance, unfollow_rate=rate)
    return cell.mean(cell.runs[column])


def draw(data: Data) -> Figure:
    runs = data["runs"]
    figure, axes = panels(2, 4)
    tolerances = np.unique(runs["tolerance"])
    for row, (rule, title) in zip((axes[:4], axes[4:]), SPEAKERS.items(), strict=True):
        for recommender in (None, *RECOMMENDERS):
            rows = [_mean(runs, "stationary_spread", rule, recommender, t) for t in tolerances]
            draw_statistic(row[0], tolerances, np.array(rows), **_style(recommender))
        label(row[0], "tolerance δ", "spread r", title)
        _against_rate(row[1], runs, "stationary_spread", rule, "spread r")
        _against_rate(row[2], runs, "link_gap", rule, "link gap")
        _against_rate(row[3], runs, "largest_audience", rule, "highest out-degree")
        for panel in row[:3]:
            panel.set_ylim(0, 1.05)
    legend(axes[0])
    return lettered(figure, axes)


def _style(recommender: str | None) -> Style:
    if recommender is None:
        return {"color": GREY, "label": "nobody leaves", "linestyle": "--"}
    number = RECOMMENDERS.index(recommender)
    return {"color": PALETTE[number], "marker": MARKERS[number], "label": recommender}


def _against_rate(axes: Axes, runs: pd.DataFrame, column: str, rule: str, name: str) -> None:
    rates = np.unique(runs["unfollow_rate"])
    for recommender in RECOMMENDERS:
        rows = np.array([_mean(runs, column, rule, recommender, rate=rate) for rate in rates])
        draw_statistic(axes, np.arange(len(rates)), rows, **_style(recommender))
    names = [f"{rate:.0e}".replace("-0", "-") if rate else "0" for rate in rates]
    axes.set_xticks(range(len(rates)), names)
    label(axes, "unfollow rate", name, f"δ = {NARROW}")


def judge(data: Data) -> list[Claim]:
    spread, gap, audience = (
        partial(_mean, data["runs"], column)
        for column in ("stationary_spread", "link_gap", "largest_audience")
    )
    alone = spread("influence", None)
    return [
        Claim(
            "Listeners alone do not radicalise a society.",
            "r stays below that of the start, 0.58",
            *(Check(f"r, {name}", spread("none", name), below=0.58) for name in RECOMMENDERS),
        ),
        Claim(
            "Speakers who seek influence do, whatever the recommender.",
            "r above 0.8",
            *(Check(f"r, {name}", spread("influence", name), above=0.8) for name in RECOMMENDERS),
        ),
        Claim(
            "Listeners who leave hardly change what those speakers achieve.",
            "a change in r of less than 0.1",
            *(Check(name, spread("influence", name) - alone, -0.1, 0.1) for name in RECOMMENDERS),
        ),
        Claim(
            "But they build echo chambers.",
            "a smaller link gap",
            Check(
                "÷ without listeners",
                gap("influence", "similar") / gap("influence", None),
                below=0.6,
            ),
        ),
        Claim(
            "Quick listeners who are offered their like keep a society divided.",
            "a higher r at rate 1e-3 than without them",
            Check(
                "rise in r", spread("none", "similar", rate=1e-3) - spread("none", None), above=0
            ),
        ),
        Claim(
            "Recommending friends of friends grows stars.",
            "three times the highest out-degree",
            Check(
                "÷ random's",
                audience("influence", "friends") / audience("influence", "random"),
                above=3,
            ),
        ),
        Claim(
            "Neither side radicalises an open-minded society.",
            "r below 0.2 at δ = 1.5",
            *(
                Check(f"r, {name}", spread(rule, "similar", 1.5), below=0.2)
                for rule, name in SPEAKERS.items()
            ),
        ),
    ]
