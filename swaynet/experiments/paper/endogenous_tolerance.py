"""Endogenous tolerance sweep

Runs last 600,000 ticks, with 3 rewires a tick. A gap in a curve of relaxation times means that
the averaged r ends near its start or is far from monotonic.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.panels import tolerance_figure
from swaynet.experiments.study import RULES, Data, Study

TOLERANCES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 1.0, 1.2, 1.5, 2.0]
QUICK_TOLERANCES = [0.1, 0.5, 0.75, 0.9, 1.5]


def sweep_tolerance(study: Study, name: str, rules: list[str]) -> pd.DataFrame:
    grid = {"tolerance": study.pick(TOLERANCES, QUICK_TOLERANCES), "rule": rules}
    return study.sweep(name, grid, rewires=3)


def measure(study: Study) -> Data:
    return {
        "runs": sweep_tolerance(study, "endogenous-tolerance", RULES),
        "networks": study.small_networks([0.1, 0.5, 0.75, 1.5], rewires=3),
    }


def draw(data: Data) -> Figure:
    return tolerance_figure(data["runs"], data["networks"], "rule")


def highest(runs: pd.DataFrame, statistic: str, rule: str) -> np.ndarray:
    """A statistic's highest value over all tolerances."""
    return np.fmax.reduce(across(runs, "tolerance", statistic, rule=rule)[1])


def judge(data: Data) -> list[Claim]:
    runs = data["runs"]
    influence = Cell(runs, rule="influence").runs
    tolerances, sigmas = across(influence, "tolerance", "sigma_x")
    slowest = highest(runs.query("0.6 < tolerance <= 1"), "relaxation", "influence")
    tolerant = runs.query("tolerance > 1")
    excess = np.divide(
        *(across(tolerant, "tolerance", "spread", rule=r)[1] for r in ("influence", "optimal"))
    )
    return [
        Claim(
            "At very low tolerance, opinions form several clusters.",
            "several at δ = 0.1",
            Check(
                "share with 3 or more",
                Cell(influence, tolerance=0.1).share("n_clusters >= 3"),
                above=0.5,
            ),
        ),
        Claim(
            "Only seeking influence radicalises, at any tolerance.",
            "never under random or optimal",
            Check("highest r under influence", highest(runs, "spread", "influence"), above=0.7),
            *(Check(f"under {r}", highest(runs, "spread", r), below=0.7) for r in RULES[1:]),
        ),
        Claim(
            "σ(X) peaks between the polarised and the consensual regime.",
            "near δ = 0.75",
            Check("δ at the peak", tolerances[sigmas.argmax(axis=0)], 0.6, 1),
            Check("its height", sigmas.max(axis=0), above=0.3),
        ),
        Claim(
            "Random and optimal rewiring have no winner-takes-most regime.",
            "no peak in σ(X)",
            *(
                Check(f"highest σ(X) under {r}", highest(runs, "sigma_x", r), below=0.3)
                for r in RULES[1:]
            ),
        ),
        Claim(
            "The relaxation time peaks in that transition.",
            "a peak",
            *(
                Check(
                    f"longest there ÷ that at δ = {t}",
                    slowest / Cell(influence, tolerance=t).relaxation,
                    above=1,
                )
                for t in (0.5, 1.5)
            ),
        ),
        Claim(
            "Above δ = 1 the consensus is always near the optimal one.",
            "near-optimal",
            Check("highest r ÷ optimal's", excess.max(axis=0), below=1.1),
        ),
    ]
