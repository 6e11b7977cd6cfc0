"""Exact and leaping runs against the values of an independent C implementation."""

from pathlib import Path

from swaynet.batch import summarise, sweep
from swaynet.batch.paper._study import CONTROLLERS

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


def main():
    folder = Path("out/reference")
    cases = [case | {"leap": leap} for case, _, _ in CASES for leap in (1, "auto")]
    sweep({"replicates": 4, "ticks": 200_000, "keep": [], "cases": cases}, folder)
    rows = iter(summarise(folder).to_dict("records"))
    for case, name, expected in CASES:
        ours = [
            f"{r[name]:.4f} ± {r[f'{name}_high'] - r[name]:.4f}" for r in (next(rows), next(rows))
        ]
        print(f"{name} {expected:<7} exact {ours[0]}, leaping {ours[1]}  {case}")
