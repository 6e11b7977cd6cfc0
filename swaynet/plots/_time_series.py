"""Curves over time, with bands."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swaynet.jit.structs import Floats
from swaynet.plots._style import PALETTE, label, new_figure
from swaynet.plots._sweeps import axis_name, draw_band

MAX_CURVES = 12
_NAMES = {"spread": "spread r", "mean_opinion": "mean opinion X"}


class TimeSeries(NamedTuple):
    """The time series of one parameter set, averaged over its runs."""

    name: str
    ticks: Floats
    bands: dict[str, tuple[Floats, Floats, Floats]]  # by measure: the mean, low and high
    interventions: Sequence[int] = ()


def draw_time_series(axes: Axes, all_series: Sequence[TimeSeries], measure: str) -> None:
    """A dotted line and a dot mark each intervention."""
    for number, series in enumerate(all_series):
        colour, dashes = PALETTE[number % len(PALETTE)], "-" if number < len(PALETTE) else "--"
        band = series.bands[measure]
        draw_band(axes, series.ticks, *band, color=colour, linestyle=dashes, label=series.name)
        for tick in series.interventions:
            if tick > series.ticks[-1]:
                continue
            axes.axvline(tick, color=colour, linestyle=":", linewidth=1)
            axes.plot(
                tick, band[0][series.ticks.searchsorted(tick)], "o", color=colour, markersize=4
            )
    label(axes, "tick", _NAMES.get(measure) or axis_name(measure))


def time_series_figure(all_series: Sequence[TimeSeries], measures: Sequence[str]) -> Figure:
    """A panel for each measure, with a curve for each parameter set."""
    figure = new_figure(max(4.6 * len(measures), 6.5), 3.4 + 0.11 * len(all_series))
    panels = figure.subplots(1, len(measures), squeeze=False)[0]
    for axes, measure in zip(panels, measures, strict=True):
        draw_time_series(axes, all_series, measure)
    if len(all_series) > 1:
        handles = panels[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside upper center", ncols=2, frameon=False, fontsize=9)
    return figure
