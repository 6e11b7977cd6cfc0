"""Measures of one moment, compiled because they are taken at every step."""

import math

import numpy as np

from swaynet.engine.state import Links, Nodes
from swaynet.jit.functions import kernel, long_kernel
from swaynet.jit.structs import Floats, Integers, ShortIntegers

BINS = 100
BANDWIDTH = 0.04
VALLEY_DEPTH = 0.5  # of the lower of two peaks
SMALLEST_CLUSTER = 0.02  # of the population

_REACH = 6
_BLUR = np.exp(-0.5 * (np.arange(-_REACH, _REACH + 1) * (2 / BINS) / BANDWIDTH) ** 2)


@kernel
def moments(opinions: Floats) -> tuple[float, float]:
    """The mean and the standard deviation."""
    offsets = squares = 0.0
    for opinion in opinions:
        offsets += opinion - opinions[0]
    mean = opinions[0] + offsets / len(opinions)
    for opinion in opinions:
        squares += (opinion - mean) * (opinion - mean)
    return mean, math.sqrt(squares / len(opinions))


def histogram(opinions: Floats) -> ShortIntegers:
    """How many opinions lie in each of BINS equal bins from −1 to 1."""
    counts = np.zeros(BINS, np.int32)
    _count(opinions, counts)
    return counts


@kernel
def _count(opinions: Floats, counts: ShortIntegers) -> None:
    for opinion in opinions:
        counts[min(int((opinion + 1) * (BINS / 2)), BINS - 1)] += 1


def count_clusters(counts: ShortIntegers) -> int:
    """The peaks of the blurred histogram that lie between deep valleys."""
    return find_peaks(counts)[0]


def find_peaks(counts: ShortIntegers) -> tuple[int, Integers]:
    """How many are clusters, and for each bin the first bin of its peak."""
    peaks, density = np.zeros(BINS, np.int64), np.zeros(BINS + 2 * _REACH + 1)
    return _count_peaks(counts, smallest_cluster(int(counts.sum())), density, peaks), peaks


def smallest_cluster(n_agents: int) -> float:
    """One agent is no cluster, unless there are hardly any others."""
    return max(SMALLEST_CLUSTER * n_agents, 2.0 if n_agents >= 10 else 1.0)


@kernel
def _count_peaks(counts: ShortIntegers, smallest: float, density: Floats, peaks: Integers) -> int:
    """`density` is scratch. It ends with a 0, which closes the last peak."""
    for place in range(BINS):
        for offset in range(len(_BLUR)):
            density[place + offset] += counts[place] * _BLUR[offset]
    n_found = start = valley = peak = 0
    for place in range(len(density)):
        is_last = place == len(density) - 1
        if is_last or density[valley] < VALLEY_DEPTH * min(density[peak], density[place]):
            stop = BINS if is_last else min(max(valley - _REACH, start), BINS)
            members = 0
            for inside in range(start, stop):
                members, peaks[inside] = members + counts[inside], start
            n_found += members >= smallest
            start, peak, valley = stop, place, place
        elif density[place] > density[peak]:
            peak = valley = place
        elif density[place] < density[valley]:
            valley = place
    return n_found


@long_kernel
def along_links(nodes: Nodes, links: Links) -> tuple[float, float, float]:
    """The mean gap, the share heard and the correlation, over the population's own links."""
    count, opinions = links.n_own, nodes.opinions
    if count == 0:
        return math.nan, math.nan, math.nan
    # Measured from the first link's ends, so that equal opinions have no variance at all.
    first_a, first_b = opinions[links.sources[0]], opinions[links.targets[0]]
    gaps = heard = sum_a = sum_b = squares_a = squares_b = products = 0.0
    for link in range(count):
        speaker, listener = opinions[links.sources[link]], opinions[links.targets[link]]
        gaps += abs(speaker - listener)
        heard += abs(speaker - listener) <= nodes.tolerances[links.targets[link]]
        a, b = speaker - first_a, listener - first_b
        sum_a, sum_b, products = sum_a + a, sum_b + b, products + a * b
        squares_a, squares_b = squares_a + a * a, squares_b + b * b
    spreads = (squares_a - sum_a * sum_a / count) * (squares_b - sum_b * sum_b / count)
    together = products - sum_a * sum_b / count
    return gaps / count, heard / count, together / math.sqrt(spreads) if spreads > 0 else math.nan
