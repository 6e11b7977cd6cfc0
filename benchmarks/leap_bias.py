"""How far leaping moves the results, against exact runs from the same starts."""

from pathlib import Path

import numpy as np

from swaynet.batch import sweep
from swaynet.batch._summary import curves, mean_interval, resampled_relaxation, sigma_interval
from swaynet.batch._tables import read_table
from swaynet.model import relaxation_time

LEAPS = (1, 5, 20, 50, 100, 200, "auto")
RUNS = 128
CONTROLLERS = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2, "rewires": 0}
SETTINGS = {
    "consensus": {"ticks": 200_000},
    "polarised": {"ticks": 300_000, "tolerance": 0.5},
    "winner-takes-most": {"ticks": 400_000, "tolerance": 0.7},
    "controllers": {"ticks": 200_000, **CONTROLLERS},
    # Few agents rewire, so that the hubs last.
    "hubs": {"ticks": 200_000, "network": "scale-free", "active_fraction": 0.1},
    "100 rewires": {"ticks": 80_000, "rewires": 100},
    "controllers, 100 rewires": {"ticks": 80_000, **CONTROLLERS, "controller_rewires": 100},
}


def main() -> None:
    print("| setting | leap | bias in r, % | bias in relaxation time, % | σ(X) |")
    print("|---|---|---|---|---|")
    for name, parameters in SETTINGS.items():
        folder = Path("out/leap-bias") / name
        spec = {
            "replicates": RUNS,
            "paired": ["leap"],
            "parameters": parameters,
            "grid": {"leap": LEAPS},
        }
        sweep(spec, folder)
        runs = read_table(folder, lambda column: column in ("series_tick", "series_spread"))
        for leap, group in runs.groupby("leap", sort=False):
            shown = f"auto ({group.leap_used.max():.0f})" if leap == "auto" else leap
            print(f"| {name} | {shown} | {_compare(group, runs[runs.leap == 1])} |")


def _compare(group, exact) -> str:
    if group.error.notna().any():
        return "refused as unsafe | | "
    sigma = "{:.3f} ({:.3f} to {:.3f})".format(*sigma_interval(group.mean_opinion))
    (ticks, spreads), (_, exact_spreads) = curves(group), curves(exact)
    if group.leap.iloc[0] == 1:
        return f"| | {sigma}"
    late = ticks >= ticks[-1] / 2
    bias, _, high = mean_interval(
        (spreads - exact_spreads)[:, late].mean(axis=1) / exact_spreads[:, late].mean()
    )
    times = [relaxation_time(ticks, each.mean(axis=0)).time for each in (spreads, exact_spreads)]
    relaxation = "undefined"
    if all(times):
        ratios = resampled_relaxation(ticks, spreads) / resampled_relaxation(ticks, exact_spreads)
        relaxation = f"{100 * (times[0] / times[1] - 1):+.1f} ± {196 * np.nanstd(ratios):.1f}"
    return f"{100 * bias:+.2f} ± {100 * (high - bias):.2f} | {relaxation} | {sigma}"
