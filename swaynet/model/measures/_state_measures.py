"""Measures where agents think a trait. Each takes its rows. Whole numbers are categories."""

import functools
import math

import numpy as np

from swaynet.engine import census
from swaynet.jit.structs import Indices

FILMED = 300  # agents
_LINKS_AT_ONCE = 100_000
_ROUNDING = 1e-9


def has_categories(state: np.ndarray) -> bool:
    return state.dtype.kind == "i"


def kinds_of(state: np.ndarray) -> np.ndarray:
    """A number for each row of whole numbers. Two rows share one only if they are equal."""
    return state[:, 0] if state.shape[1] == 1 else state @ _factors(state.shape[1])


@functools.cache
def _factors(count: int) -> np.ndarray:
    """Random, so that two rows' sums agree by accident about once in 10**18."""
    return np.random.default_rng(0).integers(2**63, size=count) | 1


def sample_of(state: np.ndarray) -> np.ndarray:
    """What the film keeps: always of the same few agents."""
    n = len(state)
    return shown_entries(state if n <= FILMED else state[np.arange(FILMED) * n // FILMED])


def shown_entries(state: np.ndarray) -> np.ndarray:
    """One number for each agent, to colour it by: its first entry, or its kind of row."""
    is_hashed = has_categories(state) and state.shape[1] > 1
    return (kinds_of(state) % 2**50 if is_hashed else state[:, 0]).astype(np.float64)


def spread(state: np.ndarray) -> float:
    """The root of the entries' mean variance. Of categories, the chance that two agents differ."""
    if not has_categories(state):
        return math.sqrt((state - state[0]).var(axis=0).mean())
    n, entries = len(state), np.sort(state.T)
    is_first = np.ones(entries.shape, np.bool_)
    is_first[:, 1:] = entries[:, 1:] != entries[:, :-1]
    counts = np.diff(np.flatnonzero(is_first), append=entries.size)
    return 1 - int(counts @ (counts - 1)) / (entries.size * (n - 1)) if n > 1 else 0.0


def bounds_of(state: np.ndarray, first_bounds: tuple[float, float]) -> tuple[float, float]:
    """They take in the start, so that a consensus does not look wide."""
    low, high = min(state.min(), first_bounds[0]), max(state.max(), first_bounds[1])
    if high - low <= _ROUNDING * abs(high):  # all alike, which would leave no range
        return float(low - 1), float(high + 1)
    return float(low), float(high)


def count_clusters(state: np.ndarray, first_bounds: tuple[float, float]) -> int:
    """Of floats, a cluster is those who are under the same peak in every entry."""
    if has_categories(state):
        return len(np.unique(kinds_of(state)))
    low, high = bounds_of(state, first_bounds)
    smallest = census.smallest_cluster(len(state))
    # Long tails would squeeze the bulk into a few bins, so they are left out.
    first, last = np.sort(state[:, 0])[[len(state) // 20, -1 - len(state) // 20]]
    first, last = min(first, first_bounds[0]), max(last, first_bounds[1])
    if 0 < 2 * (last - first) < high - low:
        low, high, smallest = first, last, max(smallest, len(state) // 20)
    inside = state[((state >= low) & (state <= high)).all(axis=1)]
    bins = np.minimum(((inside - low) * (census.BINS / (high - low))).astype(int), census.BINS - 1)
    for entry in bins.T:
        counts = np.bincount(entry, minlength=census.BINS).astype(np.int32)
        entry[:] = census.find_peaks(counts)[1][entry]
    sizes = np.unique(kinds_of(bins), return_counts=True)[1]
    return max(int(np.sum(sizes >= smallest)), 1)


def alignment(state: np.ndarray | None) -> float:
    """An entry on which all agree correlates with nothing, and is left out."""
    if state is None:
        return math.nan
    varied = state[:, np.ptp(state, axis=0) > _ROUNDING * np.abs(state).max()]
    if (count := varied.shape[1]) < 2:
        return math.nan
    return float(np.abs(np.corrcoef(varied.T)[np.triu_indices(count, 1)]).mean())


def distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Row by row. Of categories, it is the share of the entries that differ."""
    return (a != b).mean(axis=1) if has_categories(a) else np.linalg.norm(a - b, axis=1)


def along_links(state: np.ndarray, sources: Indices, targets: Indices) -> tuple[float, float]:
    """The mean distance between a link's ends, and the correlation between them."""
    gaps, sums = 0.0, np.zeros((5, state.shape[1]))
    for start in range(0, count := len(sources), _LINKS_AT_ONCE):
        a, b = (state[ends[start:][:_LINKS_AT_ONCE]] - state[0] for ends in (sources, targets))
        gaps += distances(a, b).sum()
        if not has_categories(state):
            sums += [terms.sum(axis=0) for terms in (a, b, a * a, b * b, a * b)]
    a, b, squares_a, squares_b, products = sums / max(count, 1)
    spreads = np.sum(squares_a - a * a) * np.sum(squares_b - b * b)
    correlation = np.sum(products - a * b) / math.sqrt(spreads) if spreads > 0 else math.nan
    return float(gaps / count) if count else math.nan, float(correlation)
