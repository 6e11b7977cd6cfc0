"""Statistics over replicates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from swaynet.batch._differences import baselines_of, differences
from swaynet.batch._schema import STANDARD
from swaynet.batch._tables import Folder, in_case_order, read_table, succeeded
from swaynet.model.measures import REGIMES, Relaxation, mean_interval, relaxation_time
from swaynet.parameters.table import PARAMETERS

RESAMPLES = 200
_AVERAGED = ("stationary_spread", "spread", "mean_opinion", "n_clusters", "acceptance_rate")


def summarise(
    folder: Folder, *, by_case: bool = False, baseline: Mapping[str, object] | None = None
) -> pd.DataFrame:
    """A row per parameter set. Columns ending in _low and _high bound 95% intervals.

    Holds means over the replicates, `sigma_x` (the standard deviation of the final mean
    opinion), each regime's share, and the relaxation time of the averaged curve. With `by_case`
    it has a row for each entry of the spec, as in `load_runs`.

    A `baseline`, such as `{"rule": "random"}`, adds columns that end in _difference. They compare
    each row with the one that has those values instead, pair by pair if the sweep is paired.
    """
    runs = read_table(folder, lambda name: name in ("series_tick", "series_spread"))
    done = succeeded(runs, folder)
    summary = summarise_runs(done, runs.groupby("point")["error"].count(), baseline)
    return in_case_order(summary, done["point"].unique(), folder) if by_case else summary


def summarise_runs(
    runs: pd.DataFrame,
    failures: pd.Series | None = None,
    baseline: Mapping[str, object] | None = None,
) -> pd.DataFrame:
    """`summarise`, for runs that are already loaded. `failures` counts failed runs by point."""
    varied, own = runs.attrs["varied"], runs.attrs.get("own_parameters", ())
    reported = [n for n in runs.select_dtypes("number") if n not in (*STANDARD, *varied, *own)]
    reported = [name for name in reported if name not in PARAMETERS or f"series_{name}" in runs]
    rows, baselines = [], {} if baseline is None else baselines_of(runs, baseline)
    for point, group in runs.groupby("point", sort=False):
        row = {name: group[name].iloc[0] for name in varied}
        row |= {"runs": len(group), "failed": 0 if failures is None else failures[point]}
        for name in (*_AVERAGED, *reported):
            row |= _with_interval(name, *mean_interval(group[name]))
        row |= _with_interval("sigma_x", *sigma_interval(group["mean_opinion"]))
        if group["regime"].notna().any():
            row |= {f"share_{name}": (group["regime"] == name).mean() for name in REGIMES}
        if "consensus_tick" in group:  # whose mean is missing unless all runs agreed
            row["share_agreed"] = group["consensus_tick"].notna().mean()
        compared = differences(group, baselines.get(point), (*_AVERAGED, *reported))
        rows.append(row | _relaxation(group) | compared)
    summary = pd.DataFrame(rows)
    summary.attrs["varied"] = varied
    return summary


def _with_interval(name: str, value: float, low: float, high: float) -> dict[str, Any]:
    return {name: value, f"{name}_low": low, f"{name}_high": high}


def resampling_weights(n: int, seed: int = 0) -> np.ndarray:
    """Each row averages one bootstrap sample of n runs."""
    return np.random.default_rng(seed).multinomial(n, np.full(n, 1 / n), RESAMPLES) / n


def resampled_variances(values: np.ndarray) -> np.ndarray:
    """The sample variance in each bootstrap sample of two or more values."""
    n = len(values)
    weights = resampling_weights(n)
    return (weights @ values**2 - (weights @ values) ** 2).clip(0) * n / (n - 1)


def sigma_interval(values: ArrayLike) -> tuple[float, float, float]:
    """The sample standard deviation, with a bootstrap interval: X is often far from normal."""
    values = np.asarray(values, np.float64)
    if len(values) < 2:
        return np.nan, np.nan, np.nan
    variances = resampled_variances(values - values.mean())  # centred, to lose fewer digits
    low, high = np.sqrt(np.percentile(variances, [2.5, 97.5]))
    return values.std(ddof=1), low, high


def curves(group: pd.DataFrame, name: str = "spread") -> tuple[np.ndarray, np.ndarray]:
    """Ticks, and a row per run. A run that settled early is held at its last value."""
    ticks = max(group["series_tick"], key=len)
    pairs = zip(group["series_tick"], group[f"series_{name}"], strict=True)
    return ticks, np.array([np.interp(ticks, *pair) for pair in pairs])


def resampled_relaxation(ticks: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """The averaged curve's relaxation time in each bootstrap sample; NaN where it has none."""
    resampled = resampling_weights(len(spreads)) @ spreads
    return np.array([relaxation_time(ticks, curve).time for curve in resampled], np.float64)


def _relaxation(group: pd.DataFrame) -> dict[str, Any]:
    """The columns for the averaged curve's relaxation time, with a bootstrap interval."""
    relaxation, low, high = Relaxation(None, "the spec does not keep series"), np.nan, np.nan
    if "series_spread" in group:
        ticks, spreads = curves(group)
        relaxation = relaxation_time(ticks, spreads.mean(axis=0))
        if relaxation.time and len(group) > 1:
            times = resampled_relaxation(ticks, spreads)
            if np.isfinite(times).any():
                low, high = np.nanpercentile(times, [2.5, 97.5])
    columns = _with_interval("relaxation_time", relaxation.time or np.nan, low, high)
    return columns | {"relaxation_note": relaxation.reason}
