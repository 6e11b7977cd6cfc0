"""Intensity of rewiring

The tolerance is 1.5, and runs last 100,000 ticks.
"""

from matplotlib.figure import Figure

from swaynet.experiments.evidence import Check, Claim
from swaynet.experiments.panels import draw_relative, lettered, log_x, panels, relative_to_random
from swaynet.experiments.study import CONTROLLERS, Data, Study

SETTINGS = {
    "endogenous": ("rewires", "rule"),
    "exogenous": ("controller_rewires", "controller_rule"),
}


def measure(study: Study) -> Data:
    intensities = study.pick([1, 3, 10, 30, 100, 200], [1, 10, 200])
    return {
        setting: study.sweep(
            f"intensity-{setting}",
            {rewires: intensities, rule: ["influence", "random"]},
            ticks=100_000,
            quick_runs=3,
            **(CONTROLLERS if setting == "exogenous" else {}),
        )
        for setting, (rewires, rule) in SETTINGS.items()
    }


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 2)
    for pair, (setting, (rewires, rule)) in zip(
        (axes[:2], axes[2:]), SETTINGS.items(), strict=True
    ):
        draw_relative(pair, data[setting], rewires, rule, setting)
        for panel in pair:
            log_x(panel, data[setting][rewires])
            panel.set_xlabel("attempts per tick m")
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    claims = []
    for setting, (rewires, rule) in SETTINGS.items():
        for statistic, effect in ("spread", "tighter"), ("relaxation", "quicker"):
            _, ratios = relative_to_random(data[setting], rewires, statistic, rule)
            claims.append(
                Claim(
                    f"More {setting} rewiring makes consensus {effect}, relative to random.",
                    "the ratio falls with m",
                    Check("ratio at m = 200 minus at 1", ratios[-1] - ratios[0], below=0),
                )
            )
    return claims
