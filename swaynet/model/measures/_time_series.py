"""Measures of a whole run. docs/model.md explains the criteria."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SMALLEST_RELAXATION = 0.1  # |r₀ − r∞|, as a share of the larger
LARGEST_SETBACK = 0.25  # of the whole way from r₀ to r∞, and of the sum
FLUTTER = 0.05  # an overshoot smaller than this is noise

SETTLING_TIMES = 10
SETTLED_SPREAD = 0.004
SETTLED_MEAN = 0.015


class Relaxation(NamedTuple):
    """A relaxation time in ticks, or None and the reason why there is none."""

    time: float | None
    reason: str | None = None


def stationary_mean(ticks: ArrayLike, values: ArrayLike) -> float:
    """The mean of the values in the last quarter of a run.

    Examples:
        >>> stationary_mean([0, 1, 2, 3, 4], [9, 9, 9, 1, 2])
        1.5
    """
    ticks = np.asarray(ticks)
    return float(np.asarray(values)[ticks >= 0.75 * ticks[-1]].mean())


def relaxation_time(ticks: ArrayLike, spread: ArrayLike) -> Relaxation:
    """The sum over all ticks of (r(t) − r∞) / (r₀ − r∞) (Brede 2019, Eq. 5).

    r∞ is the mean over the last quarter, and r runs straight between the given ticks.
    For an ensemble, pass the averaged curve.

    Examples:
        >>> relaxation_time([0, 1, 2, 3, 4], [1, 0.5, 0, 0, 0]).time
        1.5
    """
    ticks, spread = np.asarray(ticks), np.asarray(spread)
    if len(ticks) < 4:
        return Relaxation(None, "too few rows were collected")
    first, last = spread[0], stationary_mean(ticks, spread)
    if abs(first - last) <= SMALLEST_RELAXATION * max(first, last):
        return Relaxation(None, "r ends close to where it began")
    remaining = (spread - last) / (first - last)
    time = float(np.trapezoid(remaining, ticks) + (remaining[0] + remaining[-1]) / 2)
    setback = np.max(remaining - np.minimum.accumulate(remaining))
    # A long, shallow overshoot can cancel most of the sum.
    cancelled = -np.trapezoid(np.where(remaining < -FLUTTER, remaining, 0), ticks)
    if setback > LARGEST_SETBACK or cancelled >= LARGEST_SETBACK * time:
        return Relaxation(None, "r is far from monotonic")
    return Relaxation(time)


def mean_interval(values: ArrayLike) -> tuple[Any, Any, Any]:
    """The mean down the first axis, and Student's 95% interval."""
    from scipy import special  # which takes a while to import

    values = np.asarray(values, np.float64)
    n, mean = len(values), values.mean(axis=0)
    half = special.stdtrit(n - 1, 0.975) * values.std(axis=0, ddof=1) / n**0.5 if n > 1 else np.nan
    return mean, mean - half, mean + half


def has_settled(ticks: ArrayLike, spread: ArrayLike, mean: ArrayLike, jitter: float) -> bool:
    """Whether r and X each average the same in all thirds of the run's second half.

    `jitter` is the random step that noise gives X in a tick. That walk never ends.
    """
    ticks = np.asarray(ticks)
    edges = np.searchsorted(ticks, ticks[-1] * np.array([3, 4, 5, 6]) / 6, side="right")
    if np.any(np.diff(edges) == 0):
        return False

    def wander(values: ArrayLike) -> float:
        return np.ptp(np.add.reduceat(np.asarray(values), edges[:-1]) / np.diff(edges))

    allowance = max(SETTLED_MEAN, 2 * jitter * np.sqrt(ticks[-1] / 6))
    return bool(wander(spread) <= SETTLED_SPREAD and wander(mean) <= allowance)
