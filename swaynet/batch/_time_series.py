"""A sweep's runs over time."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from swaynet._errors import InputError, quote, suggestion
from swaynet.batch._summary import curves, mean_interval
from swaynet.batch._tables import Folder, kept_runs
from swaynet.parameters.interventions import ticks_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL = ("spread", "mean_opinion")


def figure_over_time(folder: Folder, measures: Sequence[str] = USUAL) -> "Figure":
    """A curve with a 95% band for each parameter set, and a mark at each intervention."""
    # A sweep's workers need not load Matplotlib.
    from swaynet.plots._time_series import MAX_CURVES, TimeSeries, time_series_figure

    runs = kept_runs(folder, "series", "series_")
    known = [
        name.removeprefix("series_")
        for name in runs
        if name.startswith("series_")
        and name != "series_tick"
        and runs[name].notna().all()
        and runs[name].iloc[0].dtype != object
    ]
    for name in measures:
        if name not in known:
            raise InputError(
                f"{quote(name)} is not one of {', '.join(known)}.{suggestion(name, known)}"
            )
    if (count := runs["point"].nunique()) > MAX_CURVES:
        raise InputError(
            f"{folder} has {count:,} parameter sets, and one picture takes {MAX_CURVES}. Draw "
            "`swaynet export`'s series.csv yourself."
        )
    lines = []
    for _, group in runs.groupby("point", sort=False):
        first = group.iloc[0]
        names = [_in_legend(name, first[name]) for name in runs.attrs["varied"]]
        given = first["interventions"] if isinstance(first["interventions"], str) else None
        bands = {name: mean_interval(curves(group, name)[1]) for name in measures}
        lines.append(TimeSeries(", ".join(names), curves(group)[0], bands, ticks_in(given)))
    return time_series_figure(lines, measures)


def _in_legend(name: str, value: object) -> str:
    from swaynet.plots._sweeps import axis_name, value_name

    if name == "interventions":
        return f"at {value}" if isinstance(value, str) else "no intervention"
    return f"{axis_name(name)} = {value_name(value)}"
