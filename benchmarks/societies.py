"""What traits, weights and hubs cost."""

import numpy as np
import scipy.sparse

from benchmarks.timing import interleaved, report
from swaynet import OpinionModel

TRAITS = {
    "tolerance": "uniform(0.3, 1.5)",
    "susceptibility": "uniform(0.5, 1.5)",
    "stubbornness": "uniform(0, 0.1)",
    "zealot": "share(0.02)",
}


def network(n, hubs=0, hub_links=3000, weighted=False):
    """Ten random targets each, of which some are redirected to the hubs."""
    rng = np.random.default_rng(0)
    targets = rng.integers(n, size=(n, 10))
    for hub in range(hubs):
        targets[rng.permutation(n)[:hub_links], hub] = hub * n // hubs
    weights = rng.uniform(0.5, 2, 10 * n) if weighted else np.ones(10 * n)
    return scipy.sparse.coo_array((weights, (np.repeat(range(n), 10), targets.ravel())), (n, n))


def ratio(one, other):
    times = interleaved({"one": one.step, "other": other.step}, 30)
    return f"{np.median(times['one'] / times['other']):.2f}×"


def main():
    for leap in 1, "auto":
        usual = {"network": network(1000, weighted=True), "leap": leap, "rng": 1}
        usual["ticks_per_step"] = 1000 if leap == 1 else 20_000
        varied = OpinionModel(**usual, weights=True, traits=TRAITS)
        target = "must 2×, aim 1.3×"
        report(f"all traits and weights, leap={leap}", ratio(varied, OpinionModel(**usual)), target)
    # Without rewiring, so that the hubs last.
    usual = {"leap": "auto", "rewires": 0, "rng": 1}
    with_hubs, without = (OpinionModel(network=network(20_000, k), **usual) for k in (3, 0))
    report("three hubs of 3,000 among 20,000", ratio(with_hubs, without), "must 3×, aim 1.3×")
