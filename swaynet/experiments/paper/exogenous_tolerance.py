"""Exogenous tolerance sweep

Runs last 600,000 ticks. In the small networks each controller (a square) has 10 links.
"""

from matplotlib.figure import Figure

from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.panels import tolerance_figure
from swaynet.experiments.study import CONTROLLERS, RULES, Data, Study

TOLERANCES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.5, 2.0]


def measure(study: Study) -> Data:
    grid = {
        "tolerance": study.pick(TOLERANCES, [0.3, 0.6, 0.9, 1.2, 2.0]),
        "controller_rule": RULES,
    }
    return {
        "runs": study.sweep("exogenous-tolerance", grid, **CONTROLLERS),
        "networks": study.small_networks([0.1, 0.3, 1.2, 2.0], **CONTROLLERS, controller_degree=10),
    }


def draw(data: Data) -> Figure:
    return tolerance_figure(data["runs"], data["networks"], "controller_rule")


def judge(data: Data) -> list[Claim]:
    runs = data["runs"]
    influence = Cell(runs, controller_rule="influence").runs
    middle = runs.query("0.7 < tolerance < 1.1")
    sigmas = {r: across(middle, "tolerance", "sigma_x", controller_rule=r)[1] for r in RULES}
    return [
        Claim(
            "At low tolerance, controllers leave three clusters.",
            "three clusters",
            Check(
                "share at δ = 0.3",
                Cell(influence, tolerance=0.3).share("n_clusters == 3"),
                above=0.5,
            ),
        ),
        Claim(
            "As tolerance grows, their camps grow until r peaks.",
            "r ≈ 0.85",
            Check("highest r", across(influence, "tolerance", "spread")[1].max(axis=0), 0.8, 0.9),
        ),
        Claim(
            "Over a wide range of tolerance, one controller wins nearly everyone.",
            "δ from 0.7 to 1.1",
            Check("lowest σ(X) inside that range", sigmas["influence"].min(axis=0), above=0.6),
        ),
        Claim(
            "With controllers, random and optimal rewiring have that regime too.",
            "present",
            *(
                Check(f"highest σ(X) under {r}", sigmas[r].max(axis=0), above=0.3)
                for r in RULES[1:]
            ),
        ),
        Claim(
            "Beyond that range there is one central cluster.",
            "δ above 1.1",
            Check(
                "share at δ = 1.2", Cell(influence, tolerance=1.2).regime("consensus"), above=0.5
            ),
        ),
    ]
