"""Measures of one moment, compiled because they are taken at every step."""

import math

import numpy as np

from swaynet.engine.compiler import allocating
from swaynet.engine.state import Links, Nodes

BINS = 100
BANDWIDTH = 0.04
VALLEY_DEPTH = 0.5  # of the lower of two peaks
SMALLEST_CLUSTER = 0.02  # of the population

_REACH = 6
_BLUR = np.exp(-0.5 * (np.arange(-_REACH, _REACH + 1) * (2 / BINS) / BANDWIDTH) ** 2)


@allocating
def moments(opinions: np.ndarray) -> tuple[float, float]:
    """The mean and the standard deviation."""
    offsets = squares = 0.0
    for opinion in opinions:
        offsets += opinion - opinions[0]
    mean = opinions[0] + offsets / len(opinions)
    for opinion in opinions:
        squares += (opinion - mean) * (opinion - mean)
    return mean, math.sqrt(squares / len(opinions))


@allocating
def histogram(opinions: np.ndarray) -> np.ndarray:
    counts = np.zeros(BINS, np.int32)
    for opinion in opinions:
        counts[min(int((opinion + 1) * (BINS / 2)), BINS - 1)] += 1
    return counts


@allocating
def clusters(counts: np.ndarray) -> np.ndarray:
    """A (share, centre) row for each peak of the blurred histogram between deep valleys."""
    density = np.zeros(BINS + 2 * _REACH + 1)  # ends with a 0, which closes the last peak
    for place in range(BINS):
        for offset in range(len(_BLUR)):
            density[place + offset] += counts[place] * _BLUR[offset]
    # One agent is no cluster, unless there are hardly any others.
    smallest = max(SMALLEST_CLUSTER * counts.sum(), 2 if counts.sum() >= 10 else 1)
    found = np.empty((BINS, 2))
    n_found = start = valley = peak = 0
    for place in range(len(density)):
        is_last = place == len(density) - 1
        if is_last or density[valley] < VALLEY_DEPTH * min(density[peak], density[place]):
            stop = BINS if is_last else min(max(valley - _REACH, start), BINS)
            members = weighted = 0.0
            for inside in range(start, stop):
                members += counts[inside]
                weighted += counts[inside] * ((inside + 0.5) * 2 / BINS - 1)
            if members >= smallest:
                found[n_found, 0], found[n_found, 1] = members / counts.sum(), weighted / members
                n_found += 1
            start, peak, valley = stop, place, place
        elif density[place] > density[peak]:
            peak = valley = place
        elif density[place] < density[valley]:
            valley = place
    return found[:n_found]


@allocating
def along_links(nodes: Nodes, links: Links, n: int) -> tuple[float, float, float]:
    """The mean gap, the share heard and the correlation, over the population's own links."""
    count, opinions = links.starts[n], nodes.opinions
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
