"""A contact sheet of labelled histograms, to see whether `regime` says what the eye does.

python -m studies.regimes
"""

from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from swaynet import OpinionModel

CONTROLLERS = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2, "rewires": 0}
MINORITY = {"tolerance": 2, "minority_threshold": 0.95, "noise": 0, "rate": 1e-5, "rewires": 100}
QUIET = {"rule": "homophily", "mean_degree": 30, "rate": 3e-4, "noise": 2e-4}
KARATE = {"network": nx.karate_club_graph(), "rule": "influence"}
SETTINGS = [
    *({"tolerance": t} for t in (0.1, 0.2, 0.3, 0.5, 0.6, 0.7, 0.75, 0.9, 1.5)),
    *({"tolerance": t, "rule": "random"} for t in (0.2, 0.3, 0.4, 0.5, 0.7)),
    *({"tolerance": t, "rule": "none"} for t in (0.3, 0.5)),
    *({"tolerance": t} | QUIET for t in (0.15, 0.3, 0.45)),
    *({"tolerance": t} | CONTROLLERS for t in (0.3, 0.6, 0.8, 1.0)),
    MINORITY,
    MINORITY | {"rule": "random"},
    *({"tolerance": t} | KARATE for t in (0.2, 0.4, 0.6, 0.8, 1.5)),
    *({"tolerance": t, "n_agents": 100} for t in (0.3, 0.5, 0.7)),
    *({"tolerance": t, "n_agents": 100_000, "rewires": 100} for t in (0.5, 0.7)),
    {"tolerance": 0.5, "n_agents": 100_000},
]
TICKS = (0, 5_000, 10_000, 20_000, 30_000, 45_000, 62_000, 100_000, 200_000, 400_000)
COLOURS = {"consensus": "C2", "polarised": "C3", "winner-takes-most": "C1", "fragmented": "C7"}
ROWS_PER_SHEET = 12


def moments(parameters):
    model = OpinionModel(**parameters, leap="auto", rng=42)
    for tick in TICKS:
        model.run(tick - model.tick)
        yield model.opinions


def sheet(rows):
    figure = Figure(figsize=(20, 1.25 * len(rows)), layout="constrained")
    for row, places in zip(rows, figure.subplots(len(rows), len(TICKS)), strict=True):
        for opinions, axes in zip(row, places, strict=True):
            model = OpinionModel(n_agents=len(opinions), mean_degree=0, opinions=opinions, rng=0)
            bins = np.linspace(-1, 1, 41 if len(opinions) > 100 else 21)
            axes.hist(opinions, bins, color=COLOURS[model.regime])
            axes.set_title(f"{model.regime}, {model.n_clusters} (N={len(opinions)})", fontsize=9)
            axes.set(xticks=[], yticks=[])
    return figure


if __name__ == "__main__":
    Path("out").mkdir(exist_ok=True)
    for first in range(0, len(SETTINGS), ROWS_PER_SHEET):
        rows = [list(moments(each)) for each in SETTINGS[first : first + ROWS_PER_SHEET]]
        sheet(rows).savefig(path := f"out/regimes-{first // ROWS_PER_SHEET + 1}.png", dpi=90)
        print(f"Wrote {path}")
