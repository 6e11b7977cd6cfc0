"""Curves and heat maps of a sweep's summary."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swaynet.parameters.table import PARAMETERS
from swaynet.plots._style import GREY, PALETTE, RULE_COLOURS, label, literal, new_figure

MEASURES = {
    "stationary_spread": "stationary spread r",
    "relaxation_time": "relaxation time (ticks)",
    "sigma_x": "σ(X) over runs",
}
MARKERS = "osD^v<>"


def axis_name(name: str) -> str:
    """A parameter's or a measure's name, for people."""
    symbol = PARAMETERS[name].symbol if name in PARAMETERS else ""
    plain = symbol if len(symbol) == 1 else ""
    words = name.removeprefix("n_").replace("_", " ")
    return literal(MEASURES.get(name) or f"{words} {plain}".strip())


def is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf" and bool(values.notna().all())


def value_name(value: Any) -> str:
    """A parameter's value, short enough for a legend or an axis."""
    if pd.isna(value):
        return "default"
    return f"{value:.4g}" if isinstance(value, float) else literal(str(value)[-30:])


def draw_band(axes: Axes, x: Any, y: Any, low: Any, high: Any, **style: Any) -> None:
    """A curve with its interval shaded."""
    style = {"markersize": 3.5, "linewidth": 1.4} | style
    (line,) = axes.plot(x, y, **style)
    axes.fill_between(x, low, high, color=line.get_color(), alpha=0.22, linewidth=0)


def draw_curves(axes: Axes, summary: pd.DataFrame, x: str, y: str, by: Sequence[str] = ()) -> None:
    """y against x with its interval, and a curve for each value of `by`."""
    groups: Iterable[tuple[tuple, pd.DataFrame]] = [((), summary)]
    if by:
        groups = summary.groupby(list(by), sort=False, dropna=False)
    for number, (key, rows) in enumerate(groups):
        names = [
            value_name(value)
            if name.endswith("rule")
            else f"{axis_name(name)} = {value_name(value)}"
            for name, value in zip(by, key, strict=True)
        ]
        by_rule = len(by) == 1 and by[0].endswith("rule")
        style: dict[str, Any] = {
            "color": RULE_COLOURS[key[0]] if by_rule else PALETTE[number % len(PALETTE)],
            "marker": MARKERS[(list(RULE_COLOURS).index(key[0]) if by_rule else number) % 7],
            "label": ", ".join(names),
        }
        if is_numeric(summary[x]):
            rows = rows.sort_values(x)
            draw_band(axes, rows[x], rows[y], rows[f"{y}_low"], rows[f"{y}_high"], **style)
        else:
            places = [value_name(value) for value in rows[x]]
            axes.plot(places, rows[y], linestyle="", **style)
            axes.vlines(places, rows[f"{y}_low"], rows[f"{y}_high"], color=style["color"])
    if is_numeric(summary[x]) and _is_geometric(summary[x]):
        axes.set_xscale("log")
    label(axes, axis_name(x), axis_name(y))
    _mark_if_empty(axes, summary[y])


def _is_geometric(values: pd.Series) -> bool:
    """Whether the values suit a logarithmic axis."""
    distinct = np.unique(values)
    spans_decades = distinct[0] > 0 and distinct[-1] >= 20 * distinct[0]
    return bool(spans_decades and np.median(distinct) < distinct[-1] / 3)


def draw_heat_map(
    axes: Axes, summary: pd.DataFrame, x: str, y: str, z: str, **style: Any
) -> pd.DataFrame:
    """One evenly sized cell per parameter pair. Returns the grid, y down and x across."""
    named = summary.assign(
        **{n: summary[n].map(value_name) for n in (x, y) if not is_numeric(summary[n])}
    )
    grid = named.pivot_table(z, index=y, columns=x, dropna=False)
    image = axes.imshow(grid, origin="lower", aspect="auto", interpolation="nearest", **style)
    axes.set_facecolor("#dddddd")
    axes.figure.colorbar(image, ax=axes, label=axis_name(z), pad=0.02)
    for axis, values in (axes.xaxis, grid.columns), (axes.yaxis, grid.index):
        shown = range(0, len(values), -(-len(values) // (7 if axis is axes.xaxis else 12)))
        axis.set_ticks(shown, [v if isinstance(v := values[i], str) else f"{v:.3g}" for i in shown])
    label(axes, axis_name(x), axis_name(y))
    _mark_if_empty(axes, summary[z])
    return grid


def _mark_if_empty(axes: Axes, values: pd.Series) -> None:
    if values.isna().all():
        axes.text(0.5, 0.5, "not defined here", ha="center", color=GREY, transform=axes.transAxes)


def sweep_figure(summary: pd.DataFrame, x: str, y: str | None, measures: Sequence[str]) -> Figure:
    """Curves over x, or heat maps over x and y. Other swept parameters get a curve or row each."""
    others = [name for name in summary.attrs["varied"] if name not in (x, y)]
    rows = (
        list(summary.groupby(others, sort=False, dropna=False)) if y and others else [((), summary)]
    )
    figure = new_figure(4.2 * len(measures), 3.4 * len(rows))
    grid = figure.subplots(len(rows), len(measures), squeeze=False, gridspec_kw={"wspace": 0.06})
    for (key, part), row in zip(rows, grid, strict=True):
        for measure, axes in zip(measures, row, strict=True):
            if y:
                draw_heat_map(axes, part, x, y, measure)
                title = ", ".join(
                    f"{axis_name(n)} = {value_name(v)}" for n, v in zip(others, key, strict=False)
                )
                axes.set_title(title, loc="left", fontsize=10)
            else:
                draw_curves(axes, part, x, measure, others)
    if others and not y:
        figure.legend(
            *grid[0, 0].get_legend_handles_labels(),
            loc="outside upper center",
            ncols=4,
            frameon=False,
        )
    return figure
