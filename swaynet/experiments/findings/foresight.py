"""What changes when agents look ahead?

These results are ours, not the paper's. In a duel, two controllers at ±1 with 100 links each share
one attempt a tick for 100,000 ticks, among a thousand idle agents; the one at −1 looks one tick
ahead. Campaigns choose five targets on scale-free networks of 300 agents and degree 6, under
in-degree coupling at tolerance 2. For the regimes, the whole population looks ahead for 600,000
ticks. Runs that differ only in their horizon share their start and their noise.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swaynet.agents import Controller, Move, compiled
from swaynet.experiments.evidence import Cell, Check, Claim, across
from swaynet.experiments.panels import draw_statistic, legend, lettered, panels
from swaynet.experiments.study import SEED, Data, Study
from swaynet.model import OpinionModel, plan_campaign
from swaynet.plots._style import GREY, PALETTE, label
from swaynet.plots._sweeps import MARKERS

FAR = 50_000
REGIMES = {0.5: "polarised", 0.7: "winner-takes-most", 1.5: "consensus"}
SHORT_CAMPAIGN, LONG_CAMPAIGN = 1000, 1_000_000


class Rival(Controller):
    """Short-sighted if its opinion is below 0. The changes of its two targets know no horizon."""

    @compiled
    def accepts(self, move: Move) -> bool:
        ahead = self.lookahead(move)
        if self.opinion > 0:
            return ahead.accepted
        return ahead.old_target_change + ahead.new_target_change < 0


def measure(study: Study) -> Data:
    horizons = study.pick([1, 1000, 10_000, FAR], [1, FAR])
    duels = study.sweep(
        "duels", {"tolerance": [0.7, 2.0], "controller_horizon": horizons}, ticks=100_000, runs=20,
        paired=["controller_horizon"], n_controllers=2, controller_degree=100, rewires=0,
        controller_class=Rival, ticks_per_step=10_000,
    )  # fmt: skip
    regimes = study.sweep(
        "far-sighted", {"tolerance": list(REGIMES), "horizon": horizons}, runs=20, quick_runs=3,
        paired=["horizon"], ticks_per_step=20_000,
    )  # fmt: skip
    return {"duels": duels, "regimes": regimes, "campaigns": _campaigns(study)}


def _campaigns(study: Study) -> dict[int, np.ndarray]:
    """The targets' mean degree, by the campaign's length."""
    rows = []
    for replicate in range({"full": 20, "quick": 4, "tiny": 2}[study.scale]):
        model = OpinionModel(
            n_agents=study.pick(300, 100), network="scale-free", mean_degree=6, tolerance=2,
            coupling="in-degree", n_controllers=1, controller_degree=5, rewires=0,
            rng=SEED + replicate,
        )  # fmt: skip
        for ticks in study.pick(
            [SHORT_CAMPAIGN, 10_000, 100_000, LONG_CAMPAIGN], [SHORT_CAMPAIGN, LONG_CAMPAIGN]
        ):
            degrees = [
                len(model.agent(node).targets) for node in plan_campaign(model, ticks).targets
            ]
            rows.append({"ticks": ticks, "degree": np.mean(degrees)})
    cells = {ticks: Cell(runs) for ticks, runs in pd.DataFrame(rows).groupby("ticks")}
    return {int(ticks): cell.mean(cell.runs["degree"]) for ticks, cell in cells.items()}


def draw(data: Data) -> Figure:
    figure, (duel, hubs, regimes) = panels(1, 3)
    for axes, runs, name, statistic in (
        (duel, data["duels"], "controller_horizon", "mean_opinion"),
        (regimes, data["regimes"], "horizon", "spread"),
    ):
        for number, tolerance in enumerate(np.unique(runs["tolerance"])):
            horizons, rows = across(runs, name, statistic, tolerance=tolerance)
            draw_statistic(
                axes, np.arange(len(rows)), rows, signed=True, color=PALETTE[number],
                marker=MARKERS[number], label=f"δ = {tolerance:g}",
            )  # fmt: skip
        axes.set_xticks(range(len(horizons)), [f"{horizon:,}" for horizon in horizons])
        legend(axes)
    lengths, rows = map(np.array, zip(*data["campaigns"].items(), strict=True))
    draw_statistic(hubs, lengths, rows, color=PALETTE[0], marker=MARKERS[0], label="the targets")
    hubs.axhline(6, color=GREY, linestyle="--", linewidth=1, label="all agents")
    hubs.set_xscale("log")
    legend(hubs)
    label(duel, "horizon of the controller at +1", "final X", "Against a short-sighted rival")
    label(hubs, "length of the campaign (ticks)", "mean degree", "Whom a plan targets")
    label(regimes, "everyone's horizon", "spread r", "When everyone looks ahead")
    return lettered(figure, [duel, hubs, regimes])


def judge(data: Data) -> list[Claim]:
    def lead(tolerance: float) -> np.ndarray:
        far, near = (
            Cell(data["duels"], tolerance=tolerance, controller_horizon=h) for h in (FAR, 1)
        )
        return far.mean_opinion - near.mean_opinion

    short, long = (data["campaigns"][ticks] for ticks in (SHORT_CAMPAIGN, LONG_CAMPAIGN))
    return [
        Claim(
            "Foresight pays against a short-sighted rival, if everyone listens.",
            "a higher X at δ = 2",
            Check("rise in X", lead(2.0), above=0),
        ),
        Claim(
            "It also pays in a narrow-minded society.",
            "a higher X at δ = 0.7",
            Check("rise in X", lead(0.7), above=0),
        ),
        Claim(
            "The best targets move from the fringe to the hubs as a campaign gets longer.",
            "a degree below the mean of 6, and then over twice that",
            Check("degree for 1,000 ticks", short, below=6),
            Check("for a million", long, above=12),
        ),
        *(
            Claim(
                f"The regime '{regime}' survives when everyone looks ahead.",
                f"most runs at δ = {tolerance}",
                Check(
                    "share of runs",
                    Cell(data["regimes"], tolerance=tolerance, horizon=FAR).regime(regime),
                    above=0.5,
                ),
            )
            for tolerance, regime in REGIMES.items()
        ),
    ]
