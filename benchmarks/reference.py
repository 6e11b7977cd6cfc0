"""Exact and leaping runs against the values of an independent C implementation."""

from pathlib import Path

import numpy as np

from swaynet.batch import load_runs, load_series, summarise, sweep
from swaynet.experiments.study import CONTROLLERS

MINORITY = {"minority_threshold": 0.95, "noise": 0, "rate": 1e-5, "rewires": 100, "tolerance": 2}
R, X = "stationary_spread", "mean_opinion"
CASES = [
    ({}, R, 0.0689),
    ({"rule": "random"}, R, 0.0746),
    ({"rule": "optimal"}, R, 0.0664),
    ({"rewires": 3}, R, 0.0623),
    ({"rewires": 3, "rule": "random"}, R, 0.0726),
    ({"rewires": 3, "rule": "optimal"}, R, 0.0600),
    ({"rewires": 3, "rule": "goal"}, R, 0.0680),
    ({"active_fraction": 0.05}, R, 0.0717),
    ({"active_fraction": 0.2}, R, 0.0695),
    ({"tolerance": 0.5, "ticks": 400_000}, R, 0.889),
    (CONTROLLERS, R, 0.0532),
    (CONTROLLERS | {"controller_rule": "random"}, R, 0.0784),
    (CONTROLLERS | {"controller_rule": "optimal"}, R, 0.0530),
    (CONTROLLERS | {"tolerance": 0.6, "ticks": 600_000}, R, 0.865),
    (MINORITY | {"ticks": 500_000}, X, 0.085),
    (MINORITY | {"ticks": 500_000, "rule": "random"}, X, 0.19),
]
VOTERS = {"dynamics": "voter", "until_stationary": True, "ticks": 10**8, "ticks_per_step": 50_000}
PAIRWISE = {"dynamics": "pairwise", "tolerance": 0.5, "ticks": 600_000}
T = "consensus_tick"
MEETINGS = [  # with the reference's standard error
    (VOTERS, T, 194_000, 4000),
    (VOTERS | {"n_agents": 250}, T, 72_000, 1500),
    (VOTERS | {"rewires": 4}, T, 86_000, 1500),
    (VOTERS | {"n_agents": 4000, "rewires": 16}, T, 107_500, 1500),
    (VOTERS | {"n_agents": 250, "rewires": 0}, T, 1.7e6, 0.13e6),
    (VOTERS | {"rewires": 0}, T, 8.6e6, 0.7e6),
    (VOTERS | {"coupling": "in-degree"}, T, 1.1e6, 0.04e6),
    ({"dynamics": "voter", "rule": "homophily", "ticks": 10**6}, "link_gap", 0.517, 0.004),
    (PAIRWISE, R, 0.946, 0.002),
    (PAIRWISE, "link_gap", 0.775, 0.002),
    (PAIRWISE | {"rule": "random"}, R, 0.38, 0.02),
]


def meetings():
    for number, (case, name, expected, error) in enumerate(MEETINGS):
        spec = {"replicates": 100 if name == T else 30, "keep": ["series"], "seed": 1}
        settings = {"ticks_per_step": 10_000, "collect_network": name == "link_gap"} | case
        sweep(spec | {"cases": [settings]}, folder := Path(f"out/reference-{number}"))
        values = load_runs(folder)[name]
        if name == "link_gap":
            late = load_series(folder).query(f"tick > {0.75 * case['ticks']}")
            values = late.groupby("replicate")[name].mean()
        apart = (values.mean() - expected) / np.hypot(error, values.sem())
        print(
            f"{name} {expected}: {values.mean():.4g} ± {values.sem():.2g}, z = {apart:+.1f}  {case}"
        )


def main():
    meetings()
    folder = Path("out/reference")
    cases = [case | {"leap": leap} for case, _, _ in CASES for leap in (1, "auto")]
    sweep({"replicates": 4, "ticks": 200_000, "keep": [], "cases": cases}, folder)
    rows = iter(summarise(folder).to_dict("records"))
    for case, name, expected in CASES:
        ours = [
            f"{r[name]:.4f} ± {r[f'{name}_high'] - r[name]:.4f}" for r in (next(rows), next(rows))
        ]
        print(f"{name} {expected:<7} exact {ours[0]}, leaping {ours[1]}  {case}")
