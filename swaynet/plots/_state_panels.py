"""Panels for agents who think a trait, and for agents on a grid."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.image import AxesImage

from swaynet.jit.structs import Floats
from swaynet.model.measures import Film
from swaynet.plots._scales import KIND_COLOURS, AxisScale
from swaynet.plots._style import BLUE, GREY, INK, label, literal

MAX_DOTS = 3000
MAX_BARS = 12
MAX_BORDERED = 60  # cells along a side


def draw_past(axes: Axes, film: Film[np.ndarray], scale: AxisScale, title: str) -> None:
    """A line for each agent, or for categories a band as high as each one's share."""
    ticks, frames = np.array(film.ticks), np.array(film.frames)
    if scale.has_categories:
        edges = np.concatenate([[0], (ticks[1:] + ticks[:-1]) / 2, [max(ticks[-1], 1)]])
        shares, bands = np.linspace(0, 1, frames.shape[1] + 1), scale.colours(np.sort(frames))
        axes.pcolormesh(edges, shares, bands.T, rasterized=True, **scale.style)
        label(axes, "tick", literal(f"share, by {scale.name}"), title)
    else:
        axes.plot(ticks, frames, "-" if len(ticks) > 1 else ".", color=BLUE, lw=0.5, alpha=0.35)
        label(axes, "tick", literal(scale.title()), title)


def draw_present(
    axes: Axes, state: np.ndarray, shown: Floats, scale: AxisScale, title: str
) -> None:
    """The state now: bars for categories, a histogram for a number, or else dots."""
    if scale.has_categories:
        kinds, counts = np.unique(shown, return_counts=True)
        is_ranked = scale.width > 1 or len(kinds) > MAX_BARS
        chosen = np.argsort(-counts, kind="stable")[:MAX_BARS] if is_ranked else range(len(kinds))
        names = [str(rank + 1) if is_ranked else f"{kinds[k]:.0f}" for rank, k in enumerate(chosen)]
        colours = [KIND_COLOURS[int(colour)] for colour in scale.colours(kinds[chosen])]
        axes.bar(names, counts[chosen], color=colours)
        axis_name = f"{scale.name}, the commonest first" if is_ranked else scale.name
        label(axes, literal(axis_name), "agents", title)
    elif scale.width == 1:
        axes.hist(
            shown,
            np.linspace(scale.low, scale.high, 101 if len(shown) > 500 else 51).tolist(),
            color=GREY,
        )
        label(axes, literal(scale.name), "agents", title)
    else:
        dots, margin = state[:: len(state) // MAX_DOTS + 1], (scale.high - scale.low) / 15
        axes.scatter(dots[:, 0], dots[:, 1], 22, color=BLUE, alpha=0.35, linewidths=0)
        limits = scale.low - margin, scale.high + margin
        axes.set(xlim=limits, ylim=limits, aspect="equal")
        label(axes, literal(scale.title(1)), literal(scale.title(2)), title)


def draw_grid(axes: Axes, shown: Floats, scale: AxisScale, title: str) -> AxesImage:
    """A cell for each agent. Categories have borders, since two colours may look alike."""
    cells = shown[: scale.side**2].reshape(scale.side, -1)
    image = axes.imshow(scale.colours(cells), interpolation="nearest", **scale.style)
    if scale.has_categories and scale.side <= MAX_BORDERED:
        right = [[(x, y - 1), (x, y)] for y, x in np.argwhere(np.diff(cells, axis=1)) + 0.5]
        below = [[(x - 1, y), (x, y)] for y, x in np.argwhere(np.diff(cells, axis=0)) + 0.5]
        width = min(12 / scale.side, 1.2)
        axes.add_collection(LineCollection(right + below, colors=INK, linewidths=width))
    axes.set(xticks=[], yticks=[])
    axes.set_title(title, loc="left", fontsize=10)
    return image
