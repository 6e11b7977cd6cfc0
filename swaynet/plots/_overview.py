"""Pictures of single runs."""

import textwrap

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import name_of, own_curves, own_measures, state_in_words
from swaynet.plots._scales import AxisScale, shown_of
from swaynet.plots._state_panels import draw_grid, draw_past, draw_present
from swaynet.plots._style import (
    BLUE,
    DENSITY_COLOURS,
    GREY,
    INK,
    OPINION_COLOURS,
    ORANGE,
    label,
    literal,
    new_figure,
)
from swaynet.society.levels import opinions_of, shares_of

MAX_STACKED = 12  # opinions
TITLE_WIDTH, NARROWER = 56, 50  # characters, before a title runs into the next panel's


def overview(*models: OpinionModel) -> Figure:
    """A row per model: opinion density over time, r and X, and the final histogram.

    For voters, the first panel stacks the opinions' shares instead. A model with a `state` shows
    that trait, a lattice ends in its grid, and a `CustomModel` adds its own measures.
    """
    has_measures = any(map(own_curves, models))
    figure = new_figure(13.5 if has_measures else 11, 0.3 + 2.7 * len(models))
    widths = [3, 2, 2, 2] if has_measures else [3, 3, 2]
    rows = figure.subplots(len(models), len(widths), squeeze=False, width_ratios=widths)
    for model, (past, course, *measures, present) in zip(models, rows, strict=True):
        scale, parts, now = AxisScale.of(model), parts_of(model), f"At tick {model.tick:,}"
        if (state := parts.society.state) is None:
            _draw_opinions(model, past, None if scale.side else present)
        else:
            draw_past(past, parts.history.film, scale, _title(model))
            if not scale.side:
                draw_present(present, state, shown_of(model), scale, now)
        if scale.side:
            image = draw_grid(present, shown_of(model), scale, now)
            if not scale.has_categories:
                figure.colorbar(image, ax=present, label=literal(scale.title()))
        _draw_course(model, course, scale)
        for axes in measures:
            _draw_own_curves(model, axes)
    return figure


def _title(model: OpinionModel) -> str:
    title, arguments = name_of(model), parts_of(model).arguments
    if not (arguments.catalogue.is_custom or arguments.values["state"]):
        title += f", δ = {model.tolerance:g}"
        if (dynamics := arguments.values["dynamics"]) != "averaging":
            title = f"{dynamics}, {title}"
    whole = f"{title[0].upper()}{title[1:]}: {state_in_words(model)}"
    return literal(textwrap.fill(whole, NARROWER if own_curves(model) else TITLE_WIDTH))


def _draw_own_curves(model: OpinionModel, axes: Axes) -> None:
    """A model's first two measures over time. The second has the right-hand axis."""
    names = own_curves(model)[:2]
    axes.set_visible(bool(names))
    for name, colour in zip(names, (BLUE, ORANGE), strict=False):
        curve_axes = axes if name == names[0] else axes.twinx()
        ticks, values = parts_of(model).history.time_series(name)
        curve_axes.plot(ticks, np.array(values, float), color=colour)
        curve_axes.set_ylabel(literal(name.replace("_", " ")), color=colour)
        curve_axes.update_datalim([(0, 0)])
        curve_axes.spines["top"].set_visible(False)
        curve_axes.tick_params(labelsize=9)
    if names:
        title = literal(f"{axes.get_ylabel()} = {own_measures(model)[names[0]] or 0:.4g}")
        label(axes, "tick", axes.get_ylabel(), title)


def _draw_course(model: OpinionModel, axes: Axes, scale: AxisScale) -> None:
    """The spread r and the mean X over time."""
    ticks, spread, mean = parts_of(model).history.time_series("spread", "mean_opinion")
    axes.plot(ticks, spread, color=INK, label="spread r")
    title = f"r = {model.spread:.3f}"
    if not scale.has_categories:  # whose mean says nothing
        name = literal(f"mean {scale.name} X")
        axes.plot(ticks, mean, color=GREY, linestyle="--", label=name)
        title += f", X = {model.mean_opinion:+.3f}"
    if not scale.width or scale.has_categories:
        axes.set_ylim((0, 1.02) if scale.width else (-1, 1))
    axes.legend(frameon=False, fontsize=9)
    label(axes, "tick", title=title)


def _draw_opinions(model: OpinionModel, density: Axes, final: Axes | None) -> None:
    """The opinions over time and, if there is a panel for it, at the end."""
    society, history = parts_of(model).society, parts_of(model).history
    ticks, shares = np.array(history.film.ticks), np.array(history.film.frames) / model.n_agents
    bins = np.linspace(-1, 1, shares.shape[1] + 1)
    title = _title(model)
    levels = opinions_of(society.n_levels) if 0 < society.n_levels <= MAX_STACKED else None
    if levels is None:
        edges = np.concatenate([[0], (ticks[1:] + ticks[:-1]) / 2, [max(ticks[-1], 1)]])
        mesh = density.pcolormesh(
            edges, bins, shares.T, cmap=DENSITY_COLOURS, norm=PowerNorm(0.5, 0), rasterized=True
        )
        density.figure.colorbar(mesh, ax=density, label="share of agents", pad=0.02)
        label(density, "tick", "opinion", title)
    else:
        held = shares[
            :, np.minimum((levels + 1) * (shares.shape[1] / 2), shares.shape[1] - 1).astype(int)
        ]
        colours = colormaps[OPINION_COLOURS](0.5 + 0.4 * levels)
        density.stackplot(ticks, held.T, colors=list(colours), edgecolor=GREY, linewidth=0.3)
        density.set(xlim=(0, max(ticks[-1], 1)), ylim=(0, 1))
        label(density, "tick", "share of each opinion", title)
    if final is None:
        return
    if levels is None:
        final.hist(model.opinions, bins[::2].tolist(), color=GREY)
    else:
        counts = shares_of(model.opinions, len(levels)) * model.n_agents
        final.bar(levels, counts, 1.2 / len(levels), color=colours, edgecolor=GREY)
        final.set_xticks(levels[:: len(levels) // 6 + 1].round(2))
    label(final, "opinion", "agents", f"At tick {model.tick:,}")
