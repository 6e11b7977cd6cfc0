"""Pictures of single runs."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model._wording import name_of, state_in_words
from swaynet.plots._style import DENSITY_COLOURS, GREY, INK, OPINION_COLOURS, label, new_figure
from swaynet.society.levels import opinions_of, shares_of

MAX_STACKED = 12  # opinions
TITLE_WIDTH = 64  # characters, before a title runs into the next panel's


def overview(*models: OpinionModel) -> Figure:
    """A row per model: opinion density over time, r and X, and the final histogram.

    For voters, the first panel stacks the opinions' shares instead.
    """
    figure = new_figure(11, 0.3 + 2.7 * len(models))
    rows = figure.subplots(len(models), 3, squeeze=False, width_ratios=[3, 3, 2])
    for model, axes in zip(models, rows, strict=True):
        _draw_run(model, axes)
    return figure


def _draw_run(model: OpinionModel, axes: Sequence[Axes]) -> None:
    density, course, final = axes
    society, history = parts_of(model).society, parts_of(model).history
    ticks, shares = np.array(history.film.ticks), np.array(history.film.frames) / model.n_agents
    bins = np.linspace(-1, 1, shares.shape[1] + 1)
    title = f"{name_of(model)}, δ = {model.tolerance:g}"
    if (dynamics := model.parameters["dynamics"]) != "averaging":
        title = f"{dynamics}, {title}"
    title = textwrap.fill(f"{title[0].upper()}{title[1:]}: {state_in_words(model)}", TITLE_WIDTH)
    levels = opinions_of(society.n_levels) if 0 < society.n_levels <= MAX_STACKED else None
    if levels is None:
        edges = np.concatenate([[0], (ticks[1:] + ticks[:-1]) / 2, [max(ticks[-1], 1)]])
        mesh = density.pcolormesh(
            edges, bins, shares.T, cmap=DENSITY_COLOURS, norm=PowerNorm(0.5, 0), rasterized=True
        )
        density.figure.colorbar(mesh, ax=density, label="share of agents", pad=0.02)
        label(density, "tick", "opinion", title)
        final.hist(model.opinions, bins[::2].tolist(), color=GREY)
    else:
        held = shares[
            :, np.minimum((levels + 1) * (shares.shape[1] / 2), shares.shape[1] - 1).astype(int)
        ]
        colours = colormaps[OPINION_COLOURS](0.5 + 0.4 * levels)
        density.stackplot(ticks, held.T, colors=list(colours), edgecolor=GREY, linewidth=0.3)
        density.set(xlim=(0, max(ticks[-1], 1)), ylim=(0, 1))
        label(density, "tick", "share of each opinion", title)
        counts = shares_of(model.opinions, len(levels)) * model.n_agents
        final.bar(levels, counts, 1.2 / len(levels), color=colours, edgecolor=GREY)
        final.set_xticks(levels[:: len(levels) // 6 + 1].round(2))

    ticks, spread, mean = map(np.array, history.course("spread", "mean_opinion"))
    course.plot(ticks, spread, color=INK, label="spread r")
    course.plot(ticks, mean, color=GREY, linestyle="--", label="mean opinion X")
    course.set_ylim(-1, 1)
    course.legend(frameon=False, fontsize=9)
    label(course, "tick", title=f"r = {model.spread:.3f}, X = {model.mean_opinion:+.3f}")

    label(final, "opinion", "agents", f"At tick {model.tick:,}")
