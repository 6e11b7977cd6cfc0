"""Placing nodes so that linked ones lie close (after Fruchterman and Reingold 1991)."""

import math

import numpy as np

from swaynet.engine.randomness import draw_below
from swaynet.jit.functions import allocating_kernel
from swaynet.jit.structs import FloatTable, Indices

REPELLERS = 200  # in a larger network, each node feels only so many others in a round


@allocating_kernel
def relax(
    places: FloatTable, sources: Indices, targets: Indices, rounds: int, first: float, last: float
) -> None:
    """Move `places`, a row for each node, by steps that shrink from `first` to `last`."""
    n, stream = len(places), np.zeros(2, np.uint64)
    degrees = np.ones(n)
    for link in range(len(sources)):
        degrees[sources[link]] += 1
        degrees[targets[link]] += 1
    felt = min(n, REPELLERS)
    for turn in range(rounds):
        forces = -places * (0.5 * degrees[:, None] ** 0.5 * degrees.mean() ** 0.5)  # keeps it whole
        for node in range(n):
            for k in range(felt):
                other = k if felt == n else int(draw_below(stream, n))
                x, y = places[node, 0] - places[other, 0], places[node, 1] - places[other, 1]
                # Hubs push harder, as in ForceAtlas2, so that dense groups stay open.
                push = 0.25 * degrees[node] * degrees[other] / degrees.size
                push *= n / felt / (x * x + y * y + 1e-3)
                forces[node, 0] += push * x / 10
                forces[node, 1] += push * y / 10
        for link in range(len(sources)):
            for axis in range(2):
                gap = places[targets[link], axis] - places[sources[link], axis]
                forces[sources[link], axis] += gap
                forces[targets[link], axis] -= gap
        longest = first * (last / first) ** (turn / max(rounds - 1, 1))
        for node in range(n):
            x, y = forces[node, 0] / degrees[node], forces[node, 1] / degrees[node]
            scale = min(0.3, longest / max(math.sqrt(x * x + y * y), 1e-12))
            places[node, 0] += scale * x
            places[node, 1] += scale * y
