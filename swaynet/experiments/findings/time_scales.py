"""The time scales of insiders and controllers

These results are ours, not the paper's. A thousand agents of degree 9 average their opinions for
200,000 ticks beside one controller at +1, or two at ±1, with 509 links each. Both sides seek
influence. A controller's sway is the size of the final X. Runs that differ only in intensity share
their start and their noise.
"""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swaynet.experiments.evidence import Cell, Check, Claim
from swaynet.experiments.panels import draw_statistic, legend, lettered, panels
from swaynet.experiments.study import Data, Settings, Study
from swaynet.plots._style import GREY, PALETTE, Style, label
from swaynet.plots._sweeps import MARKERS

TOLERANCES = [0.5, 0.9, 1.5]


def measure(study: Study) -> Data:
    grid = {
        "n_controllers": [1, 2],
        "tolerance": study.pick([0.5, 0.7, 0.9, 1.5], TOLERANCES),
        "controller_rewires": study.pick([0, 1, 10], [0, 1, 10]),
        "rewire_rate": study.pick([0, 1e-5, 1e-4, 1e-3, 1e-2], [0, 1e-4, 1e-3]),
    }
    paired = ["rewire_rate", "controller_rewires"]
    fixed: Settings = {"mean_degree": 9, "ticks_per_step": 10_000}
    return {
        "runs": study.sweep(
            "time-scales", grid, ticks=200_000, runs=20, quick_runs=4, paired=paired, **fixed
        )
    }


def _sway(
    runs: pd.DataFrame, controllers: int, tolerance: float, theirs: int, own: float
) -> np.ndarray:
    """The final X, or its size if there are two controllers.

    `theirs` is the controllers' attempts a tick, and `own` the population's rewire rate.
    """
    where = {"n_controllers": controllers, "tolerance": tolerance, "controller_rewires": theirs}
    cell = Cell(runs, **where, rewire_rate=own)
    return cell.mean(
        cell.runs["mean_opinion"] if controllers == 1 else cell.runs["mean_opinion"].abs()
    )


def draw(data: Data) -> Figure:
    runs = data["runs"]
    rates, tolerances = np.unique(runs["rewire_rate"]), np.unique(runs["tolerance"])
    figure, axes = panels(2, len(tolerances))
    for panel, (count, tolerance) in zip(
        axes, ((c, t) for c in (1, 2) for t in tolerances), strict=True
    ):
        for number, theirs in enumerate(np.unique(runs["controller_rewires"])):
            rows = np.array([_sway(runs, count, tolerance, theirs, own) for own in rates])
            style: Style = {
                "color": [GREY, *PALETTE][number],
                "marker": MARKERS[number],
                "label": f"{theirs}",
            }
            draw_statistic(panel, np.arange(len(rates)), rows, signed=True, **style)
        panel.set_xticks(
            range(len(rates)), [f"{rate:.0e}".replace("-0", "-") if rate else "0" for rate in rates]
        )
        title = f"{'One controller' if count == 1 else 'Two controllers'}, δ = {tolerance}"
        label(panel, "the population's rewire rate", "X" if count == 1 else "size of X", title)
        panel.set_ylim(-0.5 if count == 1 else 0, 1)
    legend(axes[0], title="controllers' attempts a tick", title_fontsize=8.5, ncols=2)
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    sway = partial(_sway, data["runs"])

    def gain(controllers: int, tolerance: float, theirs: int, own: float) -> np.ndarray:
        """What the population's rewiring adds to the controllers' sway."""
        return sway(controllers, tolerance, theirs, own) - sway(controllers, tolerance, theirs, 0)

    return [
        Claim(
            "An open-minded population's rewiring neither shields it nor helps the controllers.",
            "no change at δ = 1.5",
            Check("gain of one controller at rate 1e-3", gain(1, 1.5, 1, 1e-3), -0.05, 0.05),
            Check("of two", gain(2, 1.5, 1, 1e-3), -0.05, 0.05),
        ),
        Claim(
            "A narrow-minded population's rewiring shields it from one controller.",
            "a loss at δ = 0.5",
            Check("gain at rate 1e-4", gain(1, 0.5, 1, 1e-4), below=0),
        ),
        Claim(
            "At a middling tolerance, fast rewiring shields it from one that does not rewire.",
            "a loss at δ = 0.9",
            Check("gain at rate 1e-3", gain(1, 0.9, 0, 1e-3), below=0),
        ),
        Claim(
            "There it helps one of two controllers to win.",
            "a gain at δ = 0.9",
            Check("gain at rate 1e-3", gain(2, 0.9, 1, 1e-3), above=0),
        ),
        Claim(
            "A controller gains by rewiring at all, and little more by doing so faster.",
            "saturation, at δ = 0.9 and rate 1e-4",
            Check("from 0 to 1 attempt", sway(1, 0.9, 1, 1e-4) - sway(1, 0.9, 0, 1e-4), above=0),
            Check("from 1 to 10", sway(1, 0.9, 10, 1e-4) - sway(1, 0.9, 1, 1e-4), -0.05, 0.05),
        ),
    ]
