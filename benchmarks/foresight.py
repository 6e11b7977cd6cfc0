"""Plans against brute force and against the time of a run, and the cost of a horizon."""

import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np

from benchmarks.timing import interleaved, report, seconds
from swaynet import OpinionModel, plan_campaign

TICKS = 100_000


def share_of_the_best(seed, n=10, budget=3, ticks=300):
    """All hear all, so the exact result of any choice is a power of a matrix."""
    rng = np.random.default_rng(seed)
    coupling = ("mean-degree", "sum", "in-degree")[seed % 3]
    graph = nx.gnm_random_graph(n, rng.integers(n, 4 * n), seed=seed, directed=True)
    model = OpinionModel(
        network=graph, n_controllers=1, controller_degree=budget, tolerance=2, coupling=coupling,
        rate=(0.002, 0.01, 0.05)[seed // 3 % 3], rng=seed,
    )  # fmt: skip

    def final_mean(targets):
        hears = np.pad(nx.to_numpy_array(graph).T, (0, 1))
        hears[list(targets), n] = 1
        degrees = hears.sum(axis=1, keepdims=True)
        divisor = {"mean-degree": model.n_links / (n + 1), "sum": 1, "in-degree": degrees.clip(1)}
        tick = np.eye(n + 1) + model.rate * (hears - np.diagflat(degrees)) / divisor[coupling]
        return (np.linalg.matrix_power(tick, ticks) @ [*model.opinions, 1])[:n].mean()

    best, without = max(map(final_mean, combinations(range(n), budget))), final_mean([])
    return (final_mean(plan_campaign(model, ticks).targets) - without) / (best - without)


def large(n):
    return OpinionModel(
        n_agents=n, n_controllers=1, controller_degree=50, rewire_rate=1e-4, leap="auto", rng=1
    )


def peak_memory(n, ticks):
    model = large(n)
    tracemalloc.start()
    plan_campaign(model, ticks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    shares = [share_of_the_best(seed) for seed in range(90)]
    found = f"{np.mean(shares):.2%}, least {min(shares):.1%}"
    report("a plan's gain against brute force, in 90 small networks", found, "must 99%, aim 100%")

    large(20_000).run(1000)
    plan, run = (
        seconds(lambda: plan_campaign(large(20_000), TICKS)),
        seconds(lambda: large(20_000).run(TICKS)),
    )
    report(
        f"planning 50 of 20,000 ({plan:.1f} s) against a run",
        f"{plan / run:.0f}×",
        "must 100×, aim 20×",
    )
    sizes = " and ".join(f"{peak_memory(n, 1000):.0f} MB" for n in (20_000, 200_000))
    report("its memory, and that at ten times the size", sizes, "grows with the links")

    far, near = (
        OpinionModel(horizon=h, leap="auto", ticks_per_step=20_000, rng=1) for h in (50_000, 1)
    )
    times = interleaved({"far": far.step, "near": near.step}, 20)
    ratio = np.median(times["far"] / times["near"])
    report("horizon=50,000 against none, leaping", f"{ratio:.1f}×", "must 4×, aim 2×")
