"""Generated starts. A random network has about n · degree links; docs/networks.md defines them."""

import math
from collections.abc import Callable

import networkx as nx
import numpy as np

from swaynet._errors import InputError, quote
from swaynet.engine.sampling import top_up
from swaynet.io.cleaning import clean
from swaynet.io.distributions import draw
from swaynet.io.formats.graphs import from_networkx
from swaynet.io.network import Network, RawLinks
from swaynet.parameters.table import OPINIONS

SHORTCUT_SHARE = 0.1
BRIDGE_SHARE = 0.05
NORMAL_SPREAD = 0.3
CAMP_CENTRE, CAMP_SPREAD = 0.6, 0.1

Random = np.random.Generator


def add_links(network: Network, wanted: np.ndarray, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """Out-degrees and targets after topping nodes up; any beyond the network's are outsiders."""
    n = len(network.labels)
    held = np.pad(network.out_degrees, (0, len(wanted) - n))
    wanted = np.maximum(wanted, held)
    stream = np.array([rng.integers(2**64, dtype=np.uint64), 0], np.uint64)
    return wanted, top_up(n, held, network.targets, wanted, stream)


def unlinked(n: int) -> Network:
    return Network(range(n), np.zeros(n, np.int64), np.empty(0, np.uint32))


def _erdos_renyi(n: int, degree: int, rng: Random) -> Network:
    degrees = rng.binomial(n - 1, degree / max(n - 1, 1), n)
    return Network(range(n), *add_links(unlinked(n), degrees, rng))


def _scale_free(n: int, degree: int, rng: Random) -> Network:
    """By preferential attachment, with each tie going both ways."""
    if degree == 0:
        return unlinked(n)
    # Each newcomer brings degree / 2 ties; an odd degree alternates at random.
    fewer, more = max(degree // 2, 1), (degree + 1) // 2
    seed = int(rng.integers(2**32))
    return clean(from_networkx(nx.dual_barabasi_albert_graph(n, fewer, more, 0.5, seed)))


def _small_world(n: int, degree: int, rng: Random) -> Network:
    """A ring, with a share of its links replaced by random ones."""
    steps = np.arange(degree)
    offsets = (steps // 2 + 1) * np.where(steps % 2, -1, 1)
    sources = np.repeat(np.arange(n), degree)
    targets = (sources + np.tile(offsets, n)) % n
    kept = rng.random(len(sources)) >= SHORTCUT_SHARE
    ring = clean(RawLinks(range(n), sources[kept], targets[kept], directed=True))
    return Network(range(n), *add_links(ring, np.full(n, degree), rng))


def _two_communities(n: int, degree: int, rng: Random) -> Network:
    """Two halves that are random within, with a few bridges between them."""
    sources, targets = [], []
    halves = [(0, n // 2), (n // 2, n - n // 2)]
    for (first, size), (other_first, other_size) in zip(halves, halves[::-1], strict=True):
        bridges = rng.binomial(degree, BRIDGE_SHARE, size)
        bridges = np.clip(bridges, max(degree - (size - 1), 0), other_size)
        inside = add_links(unlinked(size), degree - bridges, rng)
        # To the other community, this one's members are outsiders.
        across = add_links(unlinked(other_size), np.pad(bridges, (other_size, 0)), rng)
        members = first + np.arange(size)
        sources += [np.repeat(members, degree - bridges), np.repeat(members, bridges)]
        targets += [first + inside[1], other_first + across[1]]
    return clean(
        RawLinks(range(n), np.concatenate(sources), np.concatenate(targets), directed=True)
    )


def _complete(n: int, *_: object) -> Network:
    others = np.arange(n - 1, dtype=np.uint32)
    targets = others + (others >= np.arange(n)[:, None])
    return Network(range(n), np.full(n, n - 1), targets.ravel())


def side_of_lattice(n: int) -> int:
    """The square root of n, or an InputError."""
    if (side := math.isqrt(n)) ** 2 != n:
        raise InputError(
            f"A lattice is square, so n_agents must be too: {side**2} or {(side + 1) ** 2}, "
            f"but not {n}."
        )
    return side


def _lattice(n: int, *_: object) -> Network:
    """Nodes are numbered row by row."""
    grid = np.arange(n).reshape(side_of_lattice(n), -1)
    firsts, seconds = np.append(grid[:-1], grid[:, :-1]), np.append(grid[1:], grid[:, 1:])
    return clean(RawLinks(range(n), firsts, seconds, directed=False))


NETWORKS: dict[str, Callable[[int, int, Random], Network]] = {
    "erdos-renyi": _erdos_renyi,
    "scale-free": _scale_free,
    "small-world": _small_world,
    "two-communities": _two_communities,
    "complete": _complete,
    "lattice": _lattice,
}


def draw_opinions(name: str, n: int, rng: Random) -> np.ndarray:
    """From one of the named starts, or from a distribution such as `uniform(0.2, 0.6)`."""
    if name not in OPINIONS:
        drawn = draw("opinions", name, rng, n)
        outside = drawn[~(np.abs(drawn) <= 1)]  # NaN included
        if len(outside):
            raise InputError(f"opinions={quote(name)} has drawn {outside[0]:g}, outside −1 to 1.")
        return drawn
    if name == "uniform":
        return rng.uniform(-1, 1, n)
    if name == "normal":
        return rng.normal(0, NORMAL_SPREAD, n).clip(-1, 1)
    # The camps are the two halves in node order, as are the two communities.
    centres = np.where(np.arange(n) < n // 2, -CAMP_CENTRE, CAMP_CENTRE)
    return rng.normal(centres, CAMP_SPREAD).clip(-1, 1)
