"""Panels that several of the paper's figures share."""

import string
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from swaynet.batch._summary import curves, mean_interval
from swaynet.experiments.evidence import Cell, across, margin
from swaynet.plots._networks import draw_network
from swaynet.plots._style import GREY, RULE_COLOURS, label, new_figure
from swaynet.plots._sweeps import MARKERS, axis_name, draw_band

NAMES = {
    "spread": "stationary spread r",
    "relaxation": "relaxation time (ticks)",
    "sigma_x": "σ(X) over runs",
    "mean_opinion": "final mean opinion X",
}
_DASHES = {"influence": "-", "random": "--", "optimal": ":"}


def panels(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    """A figure with a grid of panels, and those row by row."""
    figure = new_figure(3.7 * columns, 2.9 * rows)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def lettered(figure: Figure, axes: Sequence[Axes]) -> Figure:
    """The figure, with (a), (b) and so on before its panels' titles."""
    for letter, panel in zip(string.ascii_lowercase, axes, strict=False):
        panel.set_title(f"({letter}) {panel.get_title('left')}", loc="left", fontsize=10)
    return figure


def legend(axes: Axes, **options: Any) -> None:
    axes.legend(frameon=False, fontsize=8.5, **options)


def rule_style(rule: str, markers: bool = True) -> dict[str, Any]:
    marker = MARKERS[list(RULE_COLOURS).index(rule)] if markers else ""
    dashes = _DASHES.get(rule, "-.")
    return {"color": RULE_COLOURS[rule], "label": rule, "marker": marker, "linestyle": dashes}


def draw_statistic(
    axes: Axes, x: np.ndarray, rows: np.ndarray, signed: bool = False, **style: Any
) -> None:
    """A curve with its band, from a statistic for each x. Only if `signed` may it pass below 0."""
    values, half_width = rows[:, 0], margin(rows)
    low = values - half_width if signed else np.maximum(values - half_width, 0)
    draw_band(axes, x, values, low, values + half_width, **style)


def log_x(axes: Axes, values: Any) -> None:
    """Make the x axis logarithmic, with a mark at each value."""
    shown = np.unique(values)
    axes.set_xlim(shown[0] / 1.15, shown[-1] * 1.15)
    axes.set_xscale("log")
    axes.set_xticks(shown, [f"{value:g}" for value in shown])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.tick_params(axis="x", which="minor", length=0)


def by_rule(axes: Axes, runs: pd.DataFrame, x: str, statistic: str, rule: str = "rule") -> None:
    """Draw a statistic against x, with a curve for each value of the column `rule`."""
    for name in runs[rule].unique():
        curve = across(runs, x, statistic, **{rule: name})
        draw_statistic(axes, *curve, signed=statistic == "mean_opinion", **rule_style(name))
    label(axes, axis_name(x), NAMES[statistic])
    axes.locator_params("x", nbins=5)
    if statistic == "relaxation" and any(np.any(line.get_ydata() > 0) for line in axes.lines):  # type: ignore[operator]
        axes.set_yscale("log")


def relative_to_random(
    runs: pd.DataFrame, x: str, statistic: str, rule: str
) -> tuple[np.ndarray, np.ndarray]:
    """The values of x, and for each the statistic under influence ÷ that under random."""
    values, influence = across(runs, x, statistic, **{rule: "influence"})
    return values, influence / across(runs, x, statistic, **{rule: "random"})[1]


def draw_relative(pair: Sequence[Axes], runs: pd.DataFrame, x: str, rule: str, title: str) -> None:
    """r and the relaxation time relative to random rewiring, a panel each."""
    for axes, statistic, name in zip(
        pair, ("spread", "relaxation"), ("r", "relaxation time"), strict=True
    ):
        draw_statistic(
            axes, *relative_to_random(runs, x, statistic, rule), **rule_style("influence")
        )
        axes.axhline(1, color=GREY, linewidth=0.6)
        label(axes, axis_name(x), f"{name} ÷ random's", title)


def draw_course(axes: Axes, cell: Cell, column: str, **style: Any) -> None:
    """A measure over time, averaged over the cell's runs."""
    ticks, values = curves(cell.runs, column)
    draw_band(axes, ticks, *mean_interval(values), **style)


def draw_outcome(
    course: Axes, final: Axes, runs: pd.DataFrame, tolerance: float, rule: str
) -> None:
    """r over time and the final distribution, for each rule."""
    consensual = tolerance > 1
    bins = np.linspace(-1, 1, 101 if consensual else 51)
    for name in runs[rule].unique():
        cell, style = (
            Cell(runs, tolerance=tolerance, **{rule: name}),
            rule_style(name, markers=False),
        )
        draw_course(course, cell, "spread", **style)
        densities = [np.histogram(x, bins, density=True)[0] for x in cell.runs["final_opinions"]]
        draw_band(final, (bins[1:] + bins[:-1]) / 2, *mean_interval(densities), **style)
    label(course, "tick", "spread r", f"δ = {tolerance}")
    label(final, "final opinion", "density", f"δ = {tolerance}")
    if consensual:
        course.set_xlim(0, cell.runs["tick"].max() / 10)
        final.set_xlim(-0.4, 0.4)
    legend(course)


def tolerance_figure(runs: pd.DataFrame, graphs: dict[float, nx.DiGraph], rule: str) -> Figure:
    """Three measures against the tolerance, above a row of small networks."""
    figure = new_figure(11.1, 5.8)
    rows = figure.add_gridspec(2)
    upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    measures, networks = upper.subplots(1, 3), lower.subplots(1, len(graphs))
    for axes, statistic in zip(measures, ("spread", "relaxation", "sigma_x"), strict=True):
        by_rule(axes, runs, "tolerance", statistic, rule)
    legend(measures[0])
    for axes, (tolerance, graph) in zip(networks, graphs.items(), strict=True):
        dots = draw_network(axes, graph, f"50 agents, δ = {tolerance}")
    lower.colorbar(dots, ax=networks, label="opinion", shrink=0.8, pad=0.01)
    return lettered(figure, [*measures, *networks])
