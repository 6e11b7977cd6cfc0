"""Endogenous outcomes

Runs last 600,000 ticks, and 1,000,000 at tolerance 0.75. Distributions are not centred on each
run's mean opinion.
"""

import numpy as np
from matplotlib.figure import Figure

from swaynet.batch._summary import curves
from swaynet.experiments.evidence import Cell, Check, Claim, beats_random, near_optimal
from swaynet.experiments.panels import draw_outcome, lettered, panels
from swaynet.experiments.study import RULES, Data, Study
from swaynet.plots._style import RULE_COLOURS, label


def measure(study: Study) -> Data:
    grid = {"tolerance": [1.5, 0.5], "rule": RULES}
    return {
        "rules": study.sweep("endogenous-outcomes", grid, final_opinions=True),
        "transition": study.sweep(
            "transition", {"tolerance": [0.75]}, ticks=1_000_000, quick_runs=12
        ),
    }


def draw(data: Data) -> Figure:
    figure, axes = panels(3, 2)
    draw_outcome(axes[0], axes[1], data["rules"], 1.5, "rule")
    draw_outcome(axes[2], axes[3], data["rules"], 0.5, "rule")
    ticks, means = curves(data["transition"], "mean_opinion")
    colour = RULE_COLOURS["influence"]
    axes[4].plot(ticks, means[:20].T, color=colour, linewidth=0.7, alpha=0.8)
    axes[4].set_ylim(-1, 1)
    label(axes[4], "tick", "mean opinion X", "δ = 0.75, single runs")
    axes[5].hist(means[:, -1], np.linspace(-1, 1, 22).tolist(), color=colour)
    axes[5].locator_params("y", integer=True)
    label(axes[5], "final mean opinion X", "runs", "δ = 0.75")
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    open_minded = {rule: Cell(data["rules"], tolerance=1.5, rule=rule) for rule in RULES}
    narrow = {rule: Cell(data["rules"], tolerance=0.5, rule=rule) for rule in RULES}
    transition = Cell(data["transition"])
    won = Cell(data["transition"], regime="winner-takes-most")
    return [
        Claim(
            "At δ = 1.5, seeking influence makes consensus tighter and quicker than random moves.",
            "tighter and quicker",
            *beats_random(open_minded["influence"], open_minded["random"]),
        ),
        Claim(
            "That consensus is nearly as tight and quick as under optimal rewiring.",
            "slightly wider, about as quick",
            *near_optimal(open_minded["influence"], open_minded["optimal"]),
        ),
        Claim(
            "At δ = 0.5, seeking influence splits society into two radical camps.",
            "camps near ±1",
            Check("share polarised", narrow["influence"].regime("polarised"), above=0.5),
            Check("r", narrow["influence"].spread, above=0.7),
        ),
        Claim(
            "At δ = 0.5, random and optimal rewiring still reach a consensus.",
            "one central peak",
            *(
                Check(f"share under {r}", narrow[r].regime("consensus"), above=0.5)
                for r in RULES[1:]
            ),
        ),
        Claim(
            "At δ = 0.75, one radical camp can win most of the population.",
            "X ≈ ±0.8",
            Check("size of X in such runs", won.mean(won.runs["mean_opinion"].abs()), 0.7, 0.9),
            Check("σ(X)", transition.sigma_x, above=0.3),
        ),
        Claim(
            "At δ = 0.75, that is the usual outcome.",
            "X has two peaks",
            Check("share of runs", transition.regime("winner-takes-most"), above=0.5),
        ),
    ]
