"""Fixed goals against own opinion

The runs are as in the endogenous tolerance sweep, whose results are reused.
"""

import pandas as pd
from matplotlib.figure import Figure

from swaynet.experiments.evidence import Cell, Check, Claim, beats_random
from swaynet.experiments.panels import by_rule, legend, lettered, panels
from swaynet.experiments.paper.endogenous_tolerance import highest, sweep_tolerance
from swaynet.experiments.study import RULES, Data, Study


def measure(study: Study) -> Data:
    others = sweep_tolerance(study, "endogenous-tolerance", RULES).query("rule != 'optimal'")
    runs = pd.concat([others, sweep_tolerance(study, "fixed-goals", ["goal"])])
    runs.attrs = others.attrs
    return {"runs": runs}


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    for panel, statistic in zip(axes, ("spread", "relaxation"), strict=True):
        by_rule(panel, data["runs"], "tolerance", statistic)
    legend(axes[0])
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    runs = data["runs"]
    goal, influence, random = (
        Cell(runs, tolerance=1.5, rule=r) for r in ("goal", "influence", "random")
    )
    return [
        Claim(
            "Agents with fixed goals neither radicalise nor let one camp win.",
            "both regimes absent",
            Check("highest r", highest(runs, "spread", "goal"), below=0.7),
            Check("highest σ(X)", highest(runs, "sigma_x", "goal"), below=0.3),
        ),
        Claim(
            "Fixed goals still help consensus, slightly less than own opinions do.",
            "slightly wider and slower",
            *beats_random(goal, random),
            Check("r ÷ influence's", goal.spread / influence.spread, 1, 1.15),
            Check("relaxation time ÷ influence's", goal.relaxation / influence.relaxation, above=1),
        ),
    ]
