"""Pictures of the network: who talks to whom, and where the nodes fall in a layout."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from swaynet._errors import InputError
from swaynet.engine import layout
from swaynet.jit.structs import Floats, Indices
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import distances, of_links
from swaynet.parameters.table import NETWORKS
from swaynet.plots._scales import AxisScale, shown_of
from swaynet.plots._state_panels import draw_grid
from swaynet.plots._style import (
    BLUE,
    DENSITY_COLOURS,
    GREY,
    INK,
    label,
    literal,
    new_figure,
)

MAX_PLACED = 100_000  # nodes
MAX_LAID_OUT = 5000  # unless it is asked for
MAX_DRAWN = 30_000  # links
MAX_DOTS = 1500
BINS = 60


class Scene(NamedTuple):
    """A copy of all that the pictures need, so that the model may run on."""

    tick: int
    n_agents: int
    opinions: Floats  # or what is shown of the state
    sources: Indices
    targets: Indices
    tolerances: Floats
    is_fixed: np.ndarray
    measures: dict[str, float]
    is_heard: np.ndarray  # for each link, by its listener's own tolerance
    is_shapeless: bool  # a large random network, of which a layout shows only a hairball
    scale: AxisScale
    distances: Floats | None  # under state, across a sample of the links

    @classmethod
    def of(cls, model: OpinionModel) -> "Scene":
        society = parts_of(model).society
        n, nodes, (sources, targets, _) = society.n_agents, society.nodes, society.edges()
        is_fixed = nodes.zealots[:-1] | (np.arange(len(nodes.goals)) >= n)
        gaps = np.abs(nodes.opinions[sources] - nodes.opinions[targets])
        given = model.parameters["network"]
        is_random = given is None or (
            isinstance(given, str) and given in (*NETWORKS[:2], "complete")
        )
        state, some = society.state, slice(None, None, len(sources) // MAX_PLACED + 1)
        apart = None if state is None else distances(state[sources[some]], state[targets[some]])
        return cls(
            model.tick, n, shown_of(model), sources.copy(), targets.copy(),
            np.quantile(nodes.tolerances[:n], [0.05, 0.5, 0.95]), is_fixed, of_links(society),
            is_heard=gaps <= nodes.tolerances[targets], scale=AxisScale.of(model), distances=apart,
            is_shapeless=is_random and society.n_links > MAX_DOTS and state is None,
        )  # fmt: skip


def who_talks_to_whom(*models: OpinionModel) -> Figure:
    """A panel per model: each link at its speaker's and its listener's opinion.

    Links between the dashed lines are heard. Where tolerances differ, those mark the median, and
    dotted ones the middle nine tenths. Under `state` it counts links by the distance across them.
    """
    return talk_figure([Scene.of(model) for model in models])


def network_layout(*models: OpinionModel) -> Figure:
    """A panel per model: linked nodes near each other, coloured by opinion and sized by in-degree.

    Zealots and controllers are squares. A large generated random network has no shape to show,
    so its nodes are placed by opinion, with only the links that are heard. It takes up to
    100,000 nodes. A lattice is drawn as a grid, and under `state` the colours are that trait's.
    """
    return layout_figure([Scene.of(model) for model in models])


def talk_figure(scenes: Sequence[Scene]) -> Figure:
    """`who_talks_to_whom`, for scenes that were kept earlier."""
    figure = new_figure(4.8 * len(scenes), 4.3)
    for scene, axes in zip(scenes, figure.subplots(1, len(scenes), squeeze=False)[0], strict=True):
        if scene.distances is None:
            _draw_talk(axes, scene)
        else:
            _draw_distances(axes, scene, scene.distances)
    return figure


def _draw_distances(axes: Axes, scene: Scene, found: Floats) -> None:
    """A histogram of how far the states at a link's two ends are apart."""
    scale, shares = scene.scale, np.ones(len(found)) / max(len(found), 1)
    if scale.has_categories:
        bins = (np.arange(scale.width + 2) - 0.5) / scale.width
        name = f"share of the {scale.name} that differs"
        axes.set_xticks(np.linspace(0, 1, min(scale.width, 5) + 1).round(2))
    else:
        bins = np.linspace(0, (scale.high - scale.low) * scale.width**0.5, BINS + 1)
        name = f"distance in {scale.name}"
    axes.hist(found, bins.tolist(), weights=shares, color=GREY, rwidth=0.9)
    facts = f"gap {scene.measures['link_gap']:.2f}" if len(found) else "no links"
    label(axes, literal(name), "share of the links", f"At tick {scene.tick:,}: {facts}")


def _draw_talk(axes: Axes, scene: Scene) -> None:
    """Links by their two ends' opinions: as discs for a few levels, or as dots or a density."""
    speakers, listeners = scene.opinions[scene.sources], scene.opinions[scene.targets]
    levels = np.unique(scene.opinions[:1000])
    if len(levels) <= 12 and np.isin(scene.opinions, levels).all():
        pairs, counts = np.unique(speakers + 1j * listeners, return_counts=True)
        shares = counts / counts.sum()
        axes.scatter(pairs.real, pairs.imag, 1500 * shares, color=GREY, alpha=0.5, clip_on=False)
        if len(levels) <= 6:
            for pair, share in zip(pairs, shares, strict=True):
                axes.text(
                    pair.real, pair.imag, f"{share:.0%}", ha="center", va="center", fontsize=8
                )
        margin = 1.3
    elif len(speakers) <= MAX_DOTS:
        axes.scatter(speakers, listeners, 10, color=INK, alpha=0.4, linewidths=0)
        margin = 1.03
    else:
        grid, edges, _ = np.histogram2d(listeners, speakers, BINS, [(-1, 1), (-1, 1)])
        style = {"cmap": DENSITY_COLOURS, "norm": PowerNorm(0.5, 0), "rasterized": True}
        mesh = axes.pcolormesh(edges, edges, np.ma.masked_equal(grid, 0), **style)  # type: ignore[arg-type]
        axes.figure.colorbar(mesh, ax=axes, label="links", shrink=0.75, pad=0.02)
        margin = 1.03
    ends = np.array([-2, 2])
    for tolerance, line in zip(scene.tolerances, (":", "--", ":"), strict=True):
        if line == "--" or tolerance != scene.tolerances[1]:
            for side in (-1, 1):
                axes.plot(ends, ends + side * tolerance, line, color=BLUE, linewidth=1.2)
    axes.fill_between(
        ends,
        ends - scene.tolerances[1],
        ends + scene.tolerances[1],
        color=BLUE,
        alpha=0.07,
        zorder=0,
    )
    axes.set(xlim=(-margin, margin), ylim=(-margin, margin), aspect="equal")
    axes.set(xticks=np.linspace(-1, 1, 5), yticks=np.linspace(-1, 1, 5))
    facts = "gap {link_gap:.2f}, {heard_share:.0%} heard".format(**scene.measures)
    title = f"At tick {scene.tick:,}: {facts if len(speakers) else 'no links'}"
    label(axes, "speaker's opinion", "listener's opinion", title)


def layout_figure(scenes: Sequence[Scene]) -> Figure:
    """`network_layout`, for scenes that were kept earlier."""
    figure = new_figure(0.8 + 5.2 * len(scenes), 5.2)
    panels = figure.subplots(1, len(scenes), squeeze=False)[0]
    # The colours mean the same in all panels.
    low, high = min(each.scale.low for each in scenes), max(each.scale.high for each in scenes)
    for scene, axes in zip(scenes, panels, strict=True):
        scene = scene._replace(scale=(scale := scene.scale._replace(low=low, high=high)))
        drawn: ScalarMappable
        if scale.side:
            drawn = draw_grid(axes, scene.opinions, scale, f"At tick {scene.tick:,}")
        elif scene.is_shapeless:
            drawn = _draw_by_opinion(axes, scene)
        else:
            drawn = _draw_layout(axes, scene, places_of(scene))
    if not scale.has_categories:
        figure.colorbar(drawn, ax=list(panels), label=literal(scale.title()), shrink=0.6)
    return figure


def _draw_by_opinion(axes: Axes, scene: Scene) -> PathCollection:
    """In place of a layout: nodes by opinion, at random heights."""
    heights = np.random.default_rng(0).uniform(-1, 1, len(scene.opinions))
    is_heard = scene.is_heard
    heard = scene._replace(sources=scene.sources[is_heard], targets=scene.targets[is_heard])
    dots = _draw_layout(axes, heard, np.column_stack([scene.opinions, heights]))
    axes.set(aspect="auto", xlim=(-1.05, 1.05), yticks=[])
    axes.set_axis_on()
    label(axes, "opinion", "", f"{axes.get_title('left')}: the links that are heard")
    axes.spines["left"].set_visible(False)
    return dots


def places_of(scene: Scene) -> Floats:
    """A force-directed layout. It starts at random, so any order comes from the links alone."""
    if (n := len(scene.opinions)) > MAX_PLACED:
        raise InputError(f"A layout takes up to {MAX_PLACED:,} nodes, not {n:,}.")
    places = np.random.default_rng(0).uniform(-0.5, 0.5, (n, 2))
    layout.relax(places, scene.sources, scene.targets, 300 if n <= 5000 else 100, 0.3, 0.002)
    return places


def _draw_layout(axes: Axes, scene: Scene, places: Floats) -> PathCollection:
    every = len(scene.sources) // MAX_DRAWN + 1
    segments = np.stack([places[scene.sources[::every]], places[scene.targets[::every]]], axis=1)
    faint = float(np.clip(12 / (len(segments) + 1) ** 0.5, 0.05, 0.7))
    lines = LineCollection(
        list(segments), colors=GREY, linewidths=0.4, alpha=faint, rasterized=True
    )
    axes.add_collection(lines)
    in_degrees = np.bincount(scene.targets, minlength=len(places))
    sizes = min(500 / len(places) ** 0.5, 60) * (0.3 + in_degrees / (in_degrees.mean() + 1)) ** 0.6
    for chosen, marker, extra_size in (~scene.is_fixed, "o", 0), (scene.is_fixed, "s", 15):
        dots = axes.scatter(
            places[chosen, 0], places[chosen, 1], s=sizes[chosen] + extra_size,
            c=scene.scale.colours(scene.opinions[chosen]), marker=marker, edgecolors=INK,
            linewidths=0.4 if len(places) < 3000 else 0.1, zorder=2, **scene.scale.style,
        )  # fmt: skip
    shown = f" (one link in {every})" if every > 1 else ""
    axes.set_title(f"At tick {scene.tick:,}{shown}", loc="left", fontsize=10)
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
    return dots
