"""Networks in which every link within the population has its reverse."""

import numpy as np

from swaynet.engine.links.outlinks import starts_of
from swaynet.io.network import Network


def is_symmetric(network: Network) -> bool:
    """Whether every link has its reverse."""
    n = len(network.labels)
    if not np.array_equal(network.out_degrees, np.bincount(network.targets, minlength=n)):
        return False
    sources, targets = _ends(network.out_degrees, network.targets)
    return np.array_equal(np.sort(sources * n + targets), np.sort(targets * n + sources))


def with_mean_degree(network: Network, degree: int, rng: np.random.Generator) -> Network:
    """Links to later nodes become ties, which are topped up or thinned to the degree."""
    n = len(network.labels)
    sources, targets = _ends(network.out_degrees, network.targets)
    ties, wanted = (sources * n + targets)[sources < targets], n * degree // 2
    ties = rng.permutation(ties)[:wanted]
    while missing := wanted - len(ties):
        # Few draws find a free pair in a dense network.
        count = 8 + 2 * missing * n * n // (n * (n - 1) - 2 * len(ties))
        lower, higher = np.sort(rng.integers(n, size=(2, count)), axis=0)
        fresh = np.setdiff1d((lower * n + higher)[lower < higher], ties)
        ties = np.append(ties, rng.permutation(fresh)[:missing])
    out_degrees, targets, _ = _both_ways(n, ties // n, ties % n, np.empty(0))
    return Network(network.labels, out_degrees, targets)


def symmetric(
    n: int, out_degrees: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same three, with the reverses added. Controllers' links, which come last, stay."""
    own = starts_of(out_degrees)[n]
    found = _both_ways(n, *_ends(out_degrees[:n], targets[:own]), weights[:own])
    out_degrees, targets, weights = map(
        np.append, found, (out_degrees[n:], targets[own:], weights[own:])
    )
    return out_degrees, targets, weights


def _ends(out_degrees: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each link's source and target."""
    return np.repeat(np.arange(len(out_degrees)), out_degrees), targets.astype(np.int64)


def _both_ways(
    n: int, sources: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where both ways have a weight, the tie has their mean."""
    pairs = np.append(sources * n + targets, targets * n + sources)
    links, which, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    if len(weights):
        weights = np.bincount(which, np.tile(weights, 2)) / counts
    return np.bincount(links // n, minlength=n), (links % n).astype(np.uint32), weights
