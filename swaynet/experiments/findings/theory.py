"""The engine against theory

These results are not the paper's. Links are frozen throughout. Voters meet once a tick, on a
complete graph of 40 and on Zachary's karate club. Deffuant's model has 400 agents who all know each
other, and d is half our tolerance, since our opinions span 2.
"""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from swaynet.batch._summary import RESAMPLES
from swaynet.experiments.evidence import Cell, Check, Claim, margin
from swaynet.experiments.findings import _formulas
from swaynet.experiments.panels import legend, lettered, panels
from swaynet.experiments.study import Data, Settings, Study
from swaynet.plots._style import BLUE, INK, ORANGE, Style, label

N = 40
STARTS = [4, 12, 20, 28, 36]
ZEALOTS = (4, 2)  # at +1 and at −1
CLUB = nx.karate_club_graph()
LEADERS = [0, 1, 2, 32, 33]
LISTENING = (ties := nx.to_numpy_array(CLUB)) / ties.sum(axis=1, keepdims=True)
FIRST = np.cos(np.arange(len(CLUB)))
OPENNESS = {
    "Friedkin–Johnsen": np.linspace(0.2, 0.95, len(CLUB)),
    "two zealots": np.where(np.isin(range(len(CLUB)), [0, 33]), 0.0, 1.0),
}
RATE, NOISE = 0.1, 0.01
THEORY: Style = {"color": INK, "linewidth": 1, "label": "theory"}


def measure(study: Study) -> Data:
    voters: Settings = {"dynamics": "voter", "rewires": 0, "coupling": "in-degree"}
    to_the_end: Settings = voters | {"until_stationary": True, "ticks_per_step": 2000}
    all_to_all: Settings = {"n_agents": N, "mean_degree": N - 1, "rate": 1 / N}
    starts = [{"opinions": np.where(np.arange(N) < k, 1, -1)} for k in STARTS]
    zealous = np.arange(N) < sum(ZEALOTS)
    frozen: Settings = {
        "network": CLUB,
        "weights": True,
        "coupling": "in-degree",
        "tolerance": 2,
        "rewires": 0,
    }
    open_minded, hardened = OPENNESS.values()
    many: Settings = {"ticks": 100_000, "runs": 3000, "quick_runs": 60}
    return {
        "complete": study.sweep("theory-complete", starts, **many, **to_the_end, **all_to_all),
        "club": study.sweep(
            "theory-club",
            {"coupling": ["mean-degree", "in-degree"]},
            **many,
            network=CLUB,
            **{name: value for name, value in to_the_end.items() if name != "coupling"},
            rate=1 / len(CLUB),
            opinions=np.where(np.isin(range(len(CLUB)), LEADERS), 1, -1),
        ),
        "zealots": study.sweep(
            "theory-zealots",
            {"n_opinions": [2]},
            ticks=study.pick(400_000, 100_000),
            runs=60,
            **voters,
            **all_to_all,
            traits={"zealot": zealous},
            ticks_per_step=500,
            opinions=np.where(np.arange(N) < ZEALOTS[0], 1, -1),
        ),
        "deffuant": study.sweep(
            "theory-deffuant",
            {
                "tolerance": study.pick(
                    [0.2, 0.25, 0.33, 0.5, 0.7, 0.8, 0.9, 1.1, 1.2], [0.2, 0.33, 0.5, 0.8, 1.2]
                )
            },
            ticks=1000,
            runs=60,
            dynamics="pairwise",
            mutual=True,
            rewires=0,
            rate=0.5,
            n_agents=400,
            mean_degree=399,
            ticks_per_step=250,
        ),
        "equilibria": study.sweep(
            "theory-equilibria",
            [
                {"traits": {"susceptibility": open_minded, "stubbornness": 1 - open_minded}},
                {"traits": {"zealot": hardened == 0}},
            ],
            ticks=5000,
            runs=2,
            quick_runs=2,
            final_opinions=True,
            **frozen,
            rate=0.5,
            noise=0,
            opinions=FIRST,
        ),
        "lyapunov": study.sweep(
            "theory-lyapunov",
            {"traits.stubbornness": [0.1, 0.3, 1, 3]},
            ticks=10_000,
            runs=20,
            **frozen,
            rate=RATE,
            noise=NOISE,
            opinions=np.zeros(len(CLUB)),
            ticks_per_step=50,
        ),
    }


def _cells(runs: pd.DataFrame) -> list[Cell]:
    return [Cell(group) for _, group in runs.groupby("point", sort=False)]


def _exits(runs: pd.DataFrame) -> np.ndarray:
    """For each parameter set, the share of runs that +1 wins."""
    return np.array([cell.share("mean_opinion > 0") for cell in _cells(runs)])


def _times(runs: pd.DataFrame) -> np.ndarray:
    """For each parameter set, the time to consensus."""
    return np.array([cell.mean(cell.runs["consensus_tick"]) for cell in _cells(runs)])


def _club_theory() -> list[float]:
    """The leaders' share of the agents, and of the links."""
    degrees = np.array([degree for _, degree in CLUB.degree])
    return [len(LEADERS) / len(CLUB), degrees[LEADERS].sum() / degrees.sum()]


def _converts(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """How often each number of free agents is at +1: a statistic for each, and the theory."""
    free = N - sum(ZEALOTS)
    counts = [
        np.rint((x[len(x) // 10 :] + 1) * N / 2) - ZEALOTS[0] for x in runs["series_mean_opinion"]
    ]
    shares = np.array([np.bincount(k.astype(int), minlength=free + 1) / len(k) for k in counts])
    law = stats.betabinom(free, *ZEALOTS).pmf(range(free + 1))
    return np.array([Cell(runs).mean(column) for column in shares.T]), law


def _equilibria(runs: pd.DataFrame) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each case, the final opinions by theory and by the engine."""
    return [
        (
            _formulas.friedkin_johnsen(LISTENING, openness, FIRST),
            cell.runs["final_opinions"].iloc[0],
        )
        for openness, cell in zip(OPENNESS.values(), _cells(runs), strict=True)
    ]


def _variances(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values of stubbornness, and for each r² by the engine and by theory."""
    values = runs["traits.stubbornness"].unique()
    found = [
        c.mean([np.mean(r[len(r) // 10 :] ** 2) for r in c.runs["series_spread"]])
        for c in _cells(runs)
    ]
    theory = [_formulas.stationary_variance(LISTENING, g, RATE, NOISE) for g in values]
    return values, np.array(found), np.array(theory)


def _deffuant(runs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The bounds d, and for each the number of clusters and the share of runs that agree."""
    cells = _cells(runs)
    clusters = np.array([cell.mean(cell.runs["n_clusters"]) for cell in cells])
    return (
        runs["tolerance"].unique() / 2,
        clusters,
        np.array([c.share("spread < 1e-3") for c in cells]),
    )


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 3)

    def dots(
        panel: int, x: object, rows: np.ndarray, name: str = "swaynet", colour: str = ORANGE
    ) -> None:
        style: Style = {"color": colour, "label": name, "markersize": 3.5}
        axes[panel].errorbar(x, rows[:, 0], margin(rows), fmt="o", **style)  # type: ignore[arg-type]

    axes[0].plot([0, 1], [0, 1], **THEORY)
    dots(0, np.array(STARTS) / N, _exits(data["complete"]), "complete graph")
    dots(0, _club_theory(), _exits(data["club"]), "karate club", BLUE)
    label(axes[0], "conserved share at the start", "share of runs won by +1", "Exit probability")
    axes[1].plot(_formulas.meetings_to_consensus(N), **THEORY)
    dots(1, STARTS, _times(data["complete"]))
    label(axes[1], "agents at +1 at the start", "meetings", "Consensus time")
    found, law = _converts(data["zealots"])
    axes[2].plot(law, **THEORY)
    dots(2, range(len(law)), found)
    label(axes[2], "free agents at +1", "share of the time", "Four zealots against two")
    bounds, clusters, _ = _deffuant(data["deffuant"])
    axes[3].plot(grid := np.linspace(0.09, 0.6), 1 / (2 * grid), INK, linewidth=1, label="1 / (2d)")
    dots(3, bounds, clusters)
    label(axes[3], "bound d", "clusters", "Deffuant's model")
    for (theory, ours), name, colour in zip(
        _equilibria(data["equilibria"]), OPENNESS, (ORANGE, BLUE), strict=True
    ):
        axes[4].plot(theory, ours, "o", markersize=3.5, color=colour, label=name)
    axes[4].axline((0, 0), slope=1, color=INK, linewidth=1)
    label(axes[4], "theory", "swaynet", "Equilibrium opinions")
    values, variances, theory = _variances(data["lyapunov"])
    axes[5].loglog(values, theory, **THEORY)
    dots(5, values, variances)
    label(axes[5], "stubbornness", "r²", "Stationary spread")
    for panel in axes:
        legend(panel)
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    exits, club = _exits(data["complete"]), _exits(data["club"])
    times = _times(data["complete"]) / _formulas.meetings_to_consensus(N)[STARTS, None]
    found, law = _converts(data["zealots"])
    counts = np.arange(len(law))
    bounds, clusters, agreed = _deffuant(data["deffuant"])
    errors = [np.abs(theory - ours).max() for theory, ours in _equilibria(data["equilibria"])]
    _, variances, theory = _variances(data["lyapunov"])
    near: dict[str, float] = {"above": 0.95, "below": 1.05}
    return [
        Claim(
            "On a complete graph, an opinion wins as often as its share at the start.",
            "a martingale",
            *(
                Check(f"from {STARTS[k] / N:g}, the excess", exits[k] - STARTS[k] / N, -0.04, 0.04)
                for k in (0, 2, 3)
            ),
        ),
        Claim(
            "On any undirected graph that share counts agents, or under in-degree their links.",
            "{:.3f} and {:.3f}".format(*_club_theory()),
            *(
                Check(f"{name}, the excess", ours - share, -0.04, 0.04)
                for name, ours, share in zip(
                    ("mean-degree", "in-degree"), club, _club_theory(), strict=True
                )
            ),
        ),
        Claim(
            "The time to consensus there is that of a birth-and-death chain.",
            "about N² times the entropy",
            Check("time ÷ theory, over all starts", times.mean(axis=0), **near),
        ),
        Claim(
            "With zealots, the number of converts is beta-binomial.",
            "by detailed balance",
            Check("mean ÷ theory", counts @ found / (counts @ law), **near),
            Check(
                "variance ÷ theory",
                (counts - counts @ law) ** 2 @ found / ((counts - counts @ law) ** 2 @ law),
                **near,
            ),
        ),
        Claim(
            "Deffuant's model ends in roughly 1 / (2d) clusters.",
            "a rule of thumb",
            *(
                Check(f"clusters · 2d at d = {d:g}", row * 2 * d, 0.7, 1.3)
                for d, row in zip(bounds, clusters, strict=True)
                if d in (0.1, 0.165, 0.25)
            ),
        ),
        Claim(
            "It ends in complete consensus above d = 1/2, and not below.",
            "Fortunato 2004",
            Check("share of runs at d = 0.6", agreed[bounds == 0.6][0], above=0.8),
            Check("at d = 0.4", agreed[bounds == 0.4][0], below=0.5),
        ),
        Claim(
            "Averaging reaches the Friedkin–Johnsen equilibrium, or with zealots the harmonic one.",
            "a linear system",
            Check(
                "the largest error, in millionths",
                np.full(RESAMPLES + 1, 1e6 * max(errors)),
                below=1,
            ),
        ),
        Claim(
            "With noise, its spread solves the discrete Lyapunov equation.",
            "a linear system",
            Check("r² ÷ theory", (variances / theory[:, None]).mean(axis=0), 0.98, 1.02),
        ),
    ]
