"""Exogenous outcomes

Runs last 600,000 ticks. The two controllers share one attempt a tick.
"""

from matplotlib.figure import Figure

from swaynet.experiments.evidence import Cell, Check, Claim, beats_random, near_optimal
from swaynet.experiments.panels import draw_outcome, lettered, panels
from swaynet.experiments.study import CONTROLLERS, RULES, Data, Study


def measure(study: Study) -> Data:
    grid = {"tolerance": [1.5, 0.6], "controller_rule": RULES}
    return {"runs": study.sweep("exogenous-outcomes", grid, final_opinions=True, **CONTROLLERS)}


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 2)
    draw_outcome(axes[0], axes[1], data["runs"], 1.5, "controller_rule")
    draw_outcome(axes[2], axes[3], data["runs"], 0.6, "controller_rule")
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    influence, random, optimal = (
        Cell(data["runs"], tolerance=1.5, controller_rule=r) for r in RULES
    )
    narrow = Cell(data["runs"], tolerance=0.6, controller_rule="influence")
    return [
        Claim(
            "At δ = 1.5, two rival controllers bring about a near-optimal consensus.",
            "near-optimal spread and time",
            *near_optimal(influence, optimal),
            *beats_random(influence, random),
        ),
        Claim(
            "At δ = 0.6, a central cluster survives between the controllers' camps.",
            "three clusters",
            Check("share with three", narrow.share("n_clusters == 3"), above=0.5),
        ),
    ]
