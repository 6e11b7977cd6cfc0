"""From a thousand agents to a million."""

import numpy as np

from benchmarks.timing import SWAYNET, command_cost, interleaved, report
from swaynet import OpinionModel
from swaynet.model._parts import parts_of


def main():
    models = {}
    for n, threads in (1000, 1), (100_000, 1), (100_000, 2), (1_000_000, 1), (1_000_000, 2):
        models[n, threads] = OpinionModel(n_agents=n, ticks_per_step=max(3_000_000 // n, 8), rng=1)
        parts_of(models[n, threads]).engine.threads = threads
    times = interleaved({key: model.step for key, model in models.items()}, 7)
    costs = {key: times[key] / m.ticks_per_step / m.n_links for key, m in models.items()}
    for (n, threads), cost in costs.items():
        value = f"{np.median(cost) * 1e9:.2f} ns, {np.median(cost / costs[1000, 1]):.2f}×"
        report(
            f"a link at N={n:,} on {threads} thread(s)", value, "must 3×, aim 1×" * (n == 100_000)
        )

    wall = np.median([command_cost(*SWAYNET, "run", "--ticks", 1)[0] for _ in range(5)])
    report("swaynet run --ticks 1, start to exit", f"{wall:.1f} s", "must 3 s, aim 1 s")
    wall, memory = command_cost(*SWAYNET, "run", "--ticks", 1, "--n-agents", 1_000_000)
    report(
        "the same at N=1,000,000",
        f"{wall:.1f} s, {memory:.0f} MB",
        "must 20 s, 2 GB; aim 5 s, 1 GB",
    )
    for ticks in (10**5, 10**7):
        command = ["run", "--leap", 50, "--ticks", ticks, "--ticks-per-step", ticks // 100]
        report(
            f"memory after {ticks:,} ticks in 100 rows",
            f"{command_cost(*SWAYNET, *command)[1]:.0f} MB",
        )
