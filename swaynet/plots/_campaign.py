"""A campaign's picture: what each strategy gains, and who the targets are."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from swaynet.model import OpinionModel, Recommendation
from swaynet.model._parts import parts_of
from swaynet.model.campaigns import FAR_SIGHTED, NOTHING, PAPERS, PLAN, digits_for
from swaynet.plots._style import (
    GREEN,
    GREY,
    INK,
    OPINION_COLOURS,
    SKY,
    fonts_for,
    label,
    literal,
    new_figure,
)

LISTED = 15
LONGEST_NAME = 23
ROW = 0.045  # of a panel's height


def campaign_figure(model: OpinionModel, found: Recommendation) -> Figure:
    figure = new_figure(11, 8.2)
    panels = figure.subplot_mosaic(
        [["gains", "gains"], ["where", "who"]], height_ratios=[1, 1.6], width_ratios=[1.15, 1]
    )
    _draw_gains(panels["gains"], found)
    _draw_where(panels["where"], model, found.about_targets)
    _list_targets(panels["who"], found.about_targets)
    return figure


def _draw_gains(axes: Axes, found: Recommendation) -> None:
    """A bar for each strategy, with its interval."""
    table = found.strategies.set_index("strategy").drop([NOTHING, found.winner], errors="ignore")
    table = table[::-1].sort_values("gain", kind="stable")  # of equals, the plan is on top
    halves, names = table["gain_high"] - table["gain"], table.index.tolist()
    colours = [{PLAN: GREEN, PAPERS: SKY, FAR_SIGHTED: SKY}.get(name, "0.7") for name in names]
    axes.barh(range(len(table)), table["gain"], 0.65, color=colours, xerr=halves, capsize=3)
    digits = digits_for(table["gain"].abs().max(), halves[PLAN])
    for place, (gain, half) in enumerate(zip(table["gain"], halves, strict=True)):
        words = f"  {gain:.{digits}f} ± {half:.{digits}f}"
        axes.text(max(gain + half, 0), place, words, va="center", fontsize=9)
    moving = " (moves its links)"
    titles = {
        PLAN: f"the plan: {found.winner}",
        PAPERS: PAPERS + moving,
        FAR_SIGHTED: FAR_SIGHTED + moving,
    }
    axes.set_yticks(range(len(table)), [textwrap.fill(titles.get(n, n), 26) for n in names])
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.margins(x=0.2)
    sentence = textwrap.fill(found.verdict.partition(". ")[0].rstrip(".") + ".", 100)
    label(axes, "gain: how much closer the mean opinion ends to the controller's", "", sentence)


def _draw_where(axes: Axes, model: OpinionModel, targets: pd.DataFrame) -> None:
    """Everyone by opinion and audience. Equal dots are fanned out a little."""
    society = parts_of(model).society
    n, links = society.n_agents, society.links
    fan = np.random.default_rng(0).uniform(-1, 1, (2, n))
    has_levels = len(np.unique(society.opinions[:1000])) <= 12
    audiences = np.bincount(links.sources[: links.n_own], minlength=n)
    sideways = 0.12 if has_levels else 0.0
    x, y = society.opinions + sideways * fan[0], audiences + 0.3 * fan[1]
    size, faint = float(np.clip(4000 / n, 3, 30)), float(np.clip(30 / n**0.5, 0.25, 0.7))
    axes.scatter(x, y, size, color=GREY, alpha=faint, linewidths=0, rasterized=True)
    places = list(map(society.index_of, targets["node"]))
    axes.scatter(
        x[places], y[places], 90 if len(places) <= 50 else 20, society.opinions[places],
        cmap=OPINION_COLOURS, vmin=-1, vmax=1, edgecolors=GREEN, linewidths=1.6, zorder=3,
    )  # fmt: skip
    if audiences.max() > 40:
        axes.set_yscale("symlog", linthresh=3, linscale=0.5)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set(
        xlim=(-1.45, 1.45), xticks=np.linspace(-1, 1, 5), ylim=(-0.6, 1.3 * audiences.max() + 1)
    )
    _number(axes, np.column_stack([x, y])[places[:LISTED]])
    label(axes, "opinion at the start", "listeners", f"The targets among all {n:,} agents")


def _number(axes: Axes, points: np.ndarray) -> None:
    """Label the points by rank in the nearer margin, each as near its own height as fits."""
    heights = (axes.transScale + axes.transLimits).transform(points)[:, 1]
    for edge, is_here in (0.04, points[:, 0] < 0), (0.96, points[:, 0] >= 0):
        ranks, free = sorted(np.flatnonzero(is_here), key=lambda rank: -heights[rank]), 0.97
        for n_below, rank in zip(range(len(ranks), 0, -1), ranks, strict=True):
            height = max(min(heights[rank], free), ROW * n_below)
            axes.annotate(
                f"#{rank + 1}", points[rank], (edge, height), textcoords="axes fraction",
                ha="center", va="center", fontsize=8,
                arrowprops={"arrowstyle": "-", "color": GREEN, "linewidth": 0.5},
            )  # fmt: skip
            free = height - ROW


def _list_targets(axes: Axes, targets: pd.DataFrame) -> None:
    def write(row: int, cells: list[str], fonts: list[str], weight: str = "normal") -> None:
        for place, (cell, x) in enumerate(zip(cells, (0.04, 0.13, 0.68, 0.85, 1), strict=True)):
            side = "left" if place < 2 else "right"
            axes.text(x, -row, cell, ha=side, fontsize=9, family=fonts, weight=weight)

    write(0, ["", "node", "opinion", "listeners", "sources"], ["sans-serif"], "bold")
    for rank, row in enumerate(targets.head(LISTED).itertuples(), 1):
        name = "".join(filter(str.isprintable, str(row.node)))
        if len(name) > LONGEST_NAME:
            name = name[:LONGEST_NAME] + "…"
        fonts = fonts_for(name)
        numbers = [f"{row.opinion:+.2f}", f"{row.out_degree:,}", f"{row.in_degree:,}"]
        shown = literal(name) if fonts else "(see targets.csv)"
        write(rank, [f"#{rank}", shown, *numbers], fonts or ["sans-serif"])
    if (more := len(targets) - LISTED) > 0:
        write(LISTED + 1, ["", f"and {more:,} more", "", "", ""], ["sans-serif"])
    axes.set(xlim=(0, 1), ylim=(-LISTED - 1.5, 0.8))
    axes.set_title("The most valuable first", loc="left", x=0.04, fontsize=10)
    axes.set_axis_off()
