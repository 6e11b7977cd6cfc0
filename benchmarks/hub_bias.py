"""The error of long leaps among hubs, and whether `rewire_rate` makes size irrelevant."""

from pathlib import Path

from benchmarks.societies import network
from swaynet.batch import sweep
from swaynet.batch._summary import mean_interval


def bias(title, runs, ticks, **parameters):
    spec = {"ticks": ticks, "replicates": runs, "paired": ["leap"], "parameters": parameters}
    table = sweep(spec | {"grid": {"leap": [1, "auto"]}}, Path("out/hub-bias") / title)
    exact, leaping = table.stationary_spread.to_numpy().reshape(2, runs)
    mean, _, high = mean_interval(100 * (leaping - exact) / exact.mean())
    leap = table.leap_used.max()
    print(f"{title}: leap {leap}, bias in r {mean:+.2f} ± {high - mean:.2f}%", flush=True)


def sizes():
    for n, runs in (1000, 16), (10_000, 4), (100_000, 1):
        spec = {
            "ticks": 400_000,
            "replicates": runs,
            "parameters": {"n_agents": n, "rewire_rate": 1e-4, "leap": "auto"},
            "grid": {"tolerance": [0.5, 1.5]},
        }
        for tolerance, table in sweep(spec, f"out/hub-bias/{n}").groupby("tolerance"):
            r, regimes = table.stationary_spread.mean(), ", ".join(set(table.regime))
            print(f"N = {n:,}, tolerance {tolerance}: r = {r:.4f}, {regimes}", flush=True)


def main():
    hubs = network(20_000, 3)
    bias("three hubs, frozen", 24, 60_000, network=hubs, rewires=0)
    bias("three hubs, tolerance 0.5", 6, 60_000, network=hubs, tolerance=0.5, rewire_rate=1e-4)
    sizes()
