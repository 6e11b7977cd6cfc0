"""Distance between the controllers

Runs last 200,000 ticks, with one attempt a tick.
"""

from matplotlib.figure import Figure

from swaynet.experiments.evidence import Check, Claim
from swaynet.experiments.panels import draw_relative, lettered, panels, relative_to_random
from swaynet.experiments.study import CONTROLLERS, Data, Study

AXES = ("controller_position", "controller_rule")


def measure(study: Study) -> Data:
    positions = study.pick([0, 0.1, 0.2, 0.4, 0.6, 0.8, 1], [0, 0.5, 1])
    grid = dict(zip(AXES, [positions, ["influence", "random"]], strict=True))
    return {"runs": study.sweep("controller-distance", grid, ticks=200_000, **CONTROLLERS)}


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    draw_relative(axes, data["runs"], *AXES, "δ = 1.5")
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    position, rule = AXES
    _, spreads = relative_to_random(data["runs"], position, "spread", rule)
    _, times = relative_to_random(data["runs"], position, "relaxation", rule)
    return [
        Claim(
            "Controllers farther apart give a tighter consensus, relative to random.",
            "the ratio falls with d",
            Check("ratio at d = 1 minus at 0", spreads[-1] - spreads[0], below=0),
        ),
        Claim(
            "The relative relaxation time falls only slightly with their distance.",
            "a slight fall",
            Check("ratio at d = 1 minus at 0", times[-1] - times[0], -0.2, 0),
        ),
    ]
