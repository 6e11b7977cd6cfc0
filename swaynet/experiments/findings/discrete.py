"""Seeking influence among voters and in pairwise meetings

These results are ours, not the paper's. Unless varied, the degree is 10, the rate 1e-4 and
rewire_rate 1e-4, as in the paper. Voters run until they agree. Pairwise runs have 1000 agents and
no noise, and last 600,000 ticks. In the duel, two controllers with 509 links each hold +1 and −1,
and only the first rewires.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.findings._formulas import mean_field_consensus_time
from swaynet.experiments.panels import (
    by_rule,
    draw_statistic,
    legend,
    lettered,
    log_x,
    panels,
    rule_style,
)
from swaynet.experiments.study import Data, Settings, Study
from swaynet.model.measures import REGIMES
from swaynet.plots._style import BLUE, GREEN, GREY, INK, ORANGE, PINK, YELLOW, Style, label

PAPERS_RATE = 1e-4
MIDDLE = 500  # agents
VOTERS: Settings = {
    "dynamics": "voter",
    "until_stationary": True,
    "ticks_per_step": 50_000,
}
IN_DEGREE: Style = rule_style("influence") | {
    "color": PINK,
    "marker": "v",
    "label": "influence, in-degree",
}
REGIME_COLOURS = dict(zip(REGIMES, (GREEN, ORANGE, YELLOW, "#cccccc"), strict=True))


def measure(study: Study) -> Data:
    small = study.pick([125, 250, 500, 1000], [125, 500])
    large = [*small, *study.pick([2000, 4000, 8000, 16_000], [2000])]
    sizes = [{"n_agents": n, "rewire_rate": PAPERS_RATE, "rule": "influence"} for n in large]
    sizes += [case | {"coupling": "in-degree"} for case in sizes[: len(small) + 1]]
    sizes += [{"n_agents": n, "rewire_rate": PAPERS_RATE, "rule": "random"} for n in small]
    sizes += [{"n_agents": n, "rewire_rate": 0, "rule": "none"} for n in small]
    pairwise: Settings = {"dynamics": "pairwise", "ticks_per_step": 20_000}
    shares = study.pick([0.01, 0.03, 0.1, 0.3, 0.5, 1], [0.1, 0.5, 1])
    tolerances = study.pick([0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.5], [0.5, 0.8, 1.5])
    intensities = study.pick([1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3], [1e-4, 1e-3])
    return {
        "sizes": study.sweep("voter-sizes", sizes, ticks=10**8, runs=80, **VOTERS),
        "homophily": study.sweep(
            "voter-homophily",
            {"n_agents": [125, 1000]},
            ticks=10**6,
            runs=40,
            **VOTERS,
            rule="homophily",
            rewire_rate=PAPERS_RATE,
        ),
        "intensity": study.sweep(
            "voter-intensity",
            {"rewire_rate": intensities, "coupling": ["mean-degree", "in-degree"]},
            ticks=10**8,
            runs=80,
            **VOTERS,
            n_agents=MIDDLE,
        ),
        "rules": study.sweep(
            "pairwise-rules",
            {"rule": ["influence", "random", "homophily", "none"], "compromise": shares},
            runs=20,
            quick_runs=3,
            **pairwise,
            tolerance=0.5,
        ),
        "map": study.sweep(
            "pairwise-map",
            {"compromise": shares, "tolerance": tolerances},
            runs=16,
            quick_runs=2,
            **pairwise,
        ),
        "duel": study.sweep(
            "voter-duel",
            {
                "rewire_rate": study.pick([0, 1e-5, 1e-4, 1e-3], [0, 1e-4]),
                "controller_rule": ["influence", "none"],
            },
            runs=40,
            dynamics="voter",
            n_agents=998,
            mean_degree=9,
            n_controllers=2,
            traits={"active": {999: False}},
            ticks_per_step=10_000,
        ),
    }


def _by_size(
    runs: pd.DataFrame, rule: str, coupling: str = "mean-degree"
) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of agents, and the time to consensus for each."""
    return across(runs, "n_agents", "consensus_time", rule=rule, coupling=coupling)


def _slope(x: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The least-squares slope of statistics against x, as a statistic."""
    centred = x - x.mean()
    return centred @ rows / (centred @ centred)


def _exponent(runs: pd.DataFrame, rule: str, coupling: str = "mean-degree") -> np.ndarray:
    """The power of N with which the time to consensus grows."""
    sizes, times = _by_size(runs, rule, coupling)
    return _slope(np.log(sizes), np.log(np.maximum(times, 1)))


def _mean_field(sizes: np.ndarray) -> np.ndarray:
    return np.array([mean_field_consensus_time(n, PAPERS_RATE, PAPERS_RATE) for n in sizes])


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 3)
    sizes, times = _by_size(data["sizes"], "influence")
    for rule in "none", "random", "influence":
        draw_statistic(axes[0], *_by_size(data["sizes"], rule), **rule_style(rule))
    draw_statistic(axes[0], *_by_size(data["sizes"], "influence", "in-degree"), **IN_DEGREE)
    draw_statistic(axes[1], sizes, times / 1000, **rule_style("influence"))
    axes[1].plot(sizes, _mean_field(sizes) / 1000, color=INK, linewidth=1, label="mean field")
    for coupling, style in ("mean-degree", rule_style("influence")), ("in-degree", IN_DEGREE):
        curve = across(data["intensity"], "rewire_rate", "consensus_time", coupling=coupling)
        draw_statistic(axes[2], *curve, **style)
    frozen = Cell(data["sizes"], rule="none", n_agents=MIDDLE).consensus_time[0]
    axes[2].axhline(frozen, color=GREY, linestyle="-.", label="none")
    for panel, x, y, title in [
        (axes[0], "agents", "ticks to consensus", "Voters"),
        (axes[1], "agents", "thousand ticks to consensus", "The same against log N"),
        (axes[2], "rewire rate", "ticks to consensus", f"{MIDDLE} voters"),
    ]:
        label(panel, x, y, title)
        if np.isfinite(times[:, 0]).any():  # not so in runs that are cut short
            panel.set(xscale="log", yscale="linear" if panel is axes[1] else "log")
        panel.xaxis.set_minor_formatter(NullFormatter())
    by_rule(axes[3], data["rules"], "compromise", "spread")
    log_x(axes[3], data["rules"]["compromise"])
    axes[3].set(ylim=(0, 1.35), yticks=np.linspace(0, 1, 5))
    axes[3].set_title("Pairwise, δ = 0.5", loc="left")
    _draw_map(axes[4], data["map"])
    for rule, colour in ("influence", ORANGE), ("none", BLUE):
        rates, sway = across(data["duel"], "rewire_rate", "late_mean_opinion", controller_rule=rule)
        style = {
            "color": colour,
            "marker": "o",
            "label": f"controller at +1: {rule}",
        }
        draw_statistic(axes[5], np.arange(len(rates)), sway, signed=True, **style)
    axes[5].set_xticks(range(len(rates)), [f"{rate:g}" for rate in rates])
    axes[5].set(ylim=(-0.5, 1.4), yticks=[-0.5, 0, 0.5, 1])
    label(axes[5], "the voters' own rewire rate", "late mean opinion X", "A duel for voters")
    for panel in *axes[:4], axes[5]:
        legend(panel, ncols=2 if panel is axes[3] else 1)
    return lettered(figure, axes)


def _draw_map(axes: Axes, runs: pd.DataFrame) -> None:
    """The commonest regime, by compromise and tolerance."""
    usual = runs.pivot_table(
        "regime", "tolerance", "compromise", lambda r: REGIMES.index(r.mode()[0])
    )
    colours = ListedColormap(list(REGIME_COLOURS.values()))
    axes.imshow(usual.astype(int), colours, origin="lower", aspect="auto", vmin=0, vmax=3)
    axes.set_xticks(range(usual.shape[1]), [f"{value:g}" for value in usual.columns])
    axes.set_yticks(range(len(usual)), [f"{value:g}" for value in usual.index])
    label(axes, "compromise μ", "tolerance δ", "The usual regime under influence")
    keys = [Patch(color=colour, label=name) for name, colour in REGIME_COLOURS.items()]
    axes.set_ylim(-0.5, 1.25 * len(usual))
    axes.legend(handles=keys, fontsize=7.5, loc="upper center", ncols=2, frameon=False)


def judge(data: Data) -> list[Claim]:
    sizes, times = _by_size(data["sizes"], "influence")
    logs, half = np.log(sizes), len(sizes) // 2
    early, late = _slope(logs[: half + 1], times[: half + 1]), _slope(logs[half:], times[half:])

    def time(coupling: str, rate: float) -> np.ndarray:
        return Cell(data["intensity"], coupling=coupling, rewire_rate=rate).consensus_time

    def pairwise(rule: str, share: float) -> Cell:
        return Cell(data["rules"], rule=rule, compromise=share)

    def sway(rule: str, rate: float) -> np.ndarray:
        return Cell(data["duel"], controller_rule=rule, rewire_rate=rate).late_mean_opinion

    def regime(name: str, share: float, tolerance: float) -> np.ndarray:
        return Cell(data["map"], compromise=share, tolerance=tolerance).regime(name)

    return [
        Claim(
            "Without rewiring, or with random rewiring, voters need a time of about N to agree.",
            "exponent 1",
            *(
                Check(f"exponent under {r}", _exponent(data["sizes"], r), 0.7, 1.3)
                for r in ("none", "random")
            ),
        ),
        Claim(
            "Seeking influence turns that into about log N.",
            "a straight line against log N",
            Check("exponent", _exponent(data["sizes"], "influence"), below=0.3),
            Check("slope at large N ÷ at small N", late / early, 0.5, 2),
        ),
        Claim(
            "The mean field gives that line's slope.",
            "within 30%",
            Check(
                "slope ÷ the mean field's",
                _slope(logs, times) / _slope(logs, _mean_field(sizes)),
                0.7,
                1.3,
            ),
        ),
        Claim(
            "Homophily keeps voters from agreeing.",
            "no consensus in a million ticks",
            Check(
                "share of runs that agree, N = 1000",
                Cell(data["homophily"], n_agents=1000).share("spread == 0"),
                below=0.2,
            ),
        ),
        Claim(
            "Under in-degree coupling the effect of influence is far weaker.",
            "several times slower",
            Check(
                "time ÷ mean-degree's", time("in-degree", 1e-4) / time("mean-degree", 1e-4), above=2
            ),
            Check("exponent", _exponent(data["sizes"], "influence", "in-degree"), above=0.5),
        ),
        Claim(
            "There it does not grow with intensity, as it does under mean-degree.",
            "no quicker at ten times the rate",
            Check(
                "time at 1e-3 ÷ at 1e-4",
                time("in-degree", 1e-3) / time("in-degree", 1e-4),
                above=0.8,
            ),
            Check(
                "the same under mean-degree",
                time("mean-degree", 1e-3) / time("mean-degree", 1e-4),
                below=0.8,
            ),
        ),
        Claim(
            "Radicalisation survives in pairwise meetings.",
            "r near 0.95 at δ = 0.5",
            *(
                Check(f"r at μ = {m}", pairwise("influence", m).spread, above=0.7)
                for m in (0.1, 0.5)
            ),
            Check("under random, μ = 0.5", pairwise("random", 0.5).spread, below=0.7),
        ),
        Claim(
            "So does the consensus at high tolerance.",
            "as in the paper",
            *(
                Check(f"share at μ = {m}", regime("consensus", m, 1.5), above=0.5)
                for m in (0.1, 0.5)
            ),
        ),
        Claim(
            "A controller that seeks influence beats a rival that does not.",
            "X above 0",
            Check("X among voters who do not rewire", sway("influence", 0), above=0),
        ),
    ]
