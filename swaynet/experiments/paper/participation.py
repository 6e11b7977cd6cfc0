"""Participation

The maps' runs last 300,000 ticks, and the others 200,000, at tolerance 1.5. The best fraction is
the grid value with the lowest mean r. The isolines in (a) are at the paper's levels, and those
in (b) at 8,000, 9,000 and 10,000 ticks. Grey cells have no meaningful relaxation time.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from swaynet.batch._summary import summarise_runs
from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.panels import (
    NAMES,
    draw_statistic,
    legend,
    lettered,
    log_x,
    panels,
    rule_style,
)
from swaynet.experiments.study import Data, Study
from swaynet.plots._style import INK, label
from swaynet.plots._sweeps import axis_name, draw_band, draw_heat_map

FRACTIONS = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0]
ISOLINES: dict[str, list[float]] = {
    "stationary_spread": [0.0696, 0.0697, 0.0700, 0.0705, 0.0710, 0.0715],
    "relaxation_time": [8000, 9000, 10_000],
}
PAPER_BEST = (0.2, 0.0696)


def measure(study: Study) -> Data:
    fractions = {"active_fraction": study.pick(FRACTIONS, [0.05, 0.1, 0.2, 1.0])}
    tolerances = study.pick([0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.25, 1.5], [0.4, 0.6, 0.8, 1.5])
    degrees, intensities = study.pick([5, 10, 20, 40], [5, 40]), study.pick([1, 3, 10], [1, 10])
    return {
        "map": study.sweep("participation", fractions | {"tolerance": tolerances}, ticks=300_000),
        "mean_degree": study.sweep(
            "participation-degree", fractions | {"mean_degree": degrees}, ticks=200_000
        ),
        "rewires": study.sweep(
            "participation-intensity", fractions | {"rewires": intensities}, ticks=200_000
        ),
    }


def best_fractions(runs: pd.DataFrame, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A parameter's values, and for each the active fraction that gives the lowest r."""
    values, rows = np.unique(runs[name]), []
    for value in values:
        fractions, spreads = across(runs, "active_fraction", "spread", **{name: value})
        rows.append(fractions[spreads.argmin(axis=0)])
    return values, np.array(rows)


def draw(data: Data) -> Figure:
    figure, axes = panels(3, 2)
    summary, style = summarise_runs(data["map"]), rule_style("influence")
    for panel, measure in zip(axes, ISOLINES, strict=False):
        _draw_map(panel, summary, measure)
    for panel, statistic in zip(axes[2:4], ("spread", "relaxation"), strict=True):
        draw_statistic(
            panel, *across(data["map"], "active_fraction", statistic, tolerance=1.5), **style
        )
        label(panel, axis_name("active_fraction"), NAMES[statistic], "δ = 1.5")
    axes[2].plot(*PAPER_BEST, "*", color=INK, markersize=8, label="the paper's minimum")
    legend(axes[2])
    for panel, name in zip(axes[4:], ("mean_degree", "rewires"), strict=True):
        values, best = best_fractions(data[name], name)
        low, high = (np.percentile(best[:, 1:], share, axis=1) for share in (2.5, 97.5))
        draw_band(panel, values, best[:, 0], low, high, **style)
        label(panel, axis_name(name), "best active fraction", "δ = 1.5")
        panel.set_ylim(0, 1.05)
        log_x(panel, values)
    return lettered(figure, axes)


def _draw_map(axes: Axes, summary: pd.DataFrame, measure: str) -> None:
    scale = LogNorm() if measure == "relaxation_time" and summary[measure].notna().any() else None
    grid = draw_heat_map(axes, summary, "active_fraction", "tolerance", measure, norm=scale)
    low, high = summary[measure].min(), summary[measure].max()
    if levels := [level for level in ISOLINES[measure] if low < level < high]:
        axes.contour(grid, levels, colors="white", linewidths=0.6)


def _polarising_tolerance(runs: pd.DataFrame, fraction: float) -> np.ndarray:
    """Where r last falls through 0.4 as the tolerance grows."""
    tolerances, spreads = across(runs, "tolerance", "spread", active_fraction=fraction)
    crossings = []
    for curve in spreads.T:
        last = np.flatnonzero(curve > 0.4).max(initial=0)
        pair = [min(last + 1, len(curve) - 1), last]
        crossings.append(np.interp(0.4, curve[pair], tolerances[pair]))
    return np.array(crossings)


def judge(data: Data) -> list[Claim]:
    fifth, everyone = (Cell(data["map"], tolerance=1.5, active_fraction=f) for f in (0.2, 1))
    shift = _polarising_tolerance(data["map"], 1) - _polarising_tolerance(data["map"], 0.1)
    by_degree, by_intensity = (best_fractions(data[n], n)[1] for n in ("mean_degree", "rewires"))
    return [
        Claim(
            "With fewer active agents, polarisation needs a lower tolerance.",
            "the boundary moves down",
            Check("boundary at ρ = 1 minus at 0.1", shift, above=0),
        ),
        Claim(
            "With a fifth of the agents active, the spread is about 0.0696.",
            "0.0696",
            Check("r", fifth.spread, 0.0682, 0.0710),
        ),
        Claim(
            "Consensus is tighter with a fifth active than with everyone.",
            "a minimum at ρ ≈ 0.2",
            Check("r at ρ = 1 minus at 0.2", everyone.spread - fifth.spread, above=0),
        ),
        Claim(
            "A fifth active is nearly as quick as everyone.",
            "a plateau",
            Check(
                "relaxation time ÷ that at ρ = 1", fifth.relaxation / everyone.relaxation, below=1.1
            ),
        ),
        Claim(
            "The best active fraction is smaller on denser networks.",
            "falls with degree",
            Check("best at degree 40 minus at 5", by_degree[-1] - by_degree[0], below=0),
        ),
        Claim(
            "The best active fraction is larger with more rewiring.",
            "rises with m",
            Check("best at m = 10 minus at 1", by_intensity[-1] - by_intensity[0], above=0),
        ),
    ]
