"""A recording for slides: a row per run, with its past, its opinions and its links."""

import base64
import io
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.patches import Rectangle
from PIL import Image

from swaynet.plots._style import (
    BLUE,
    DENSITY_COLOURS,
    OPINION_COLOURS,
    Style,
    label,
    literal,
    new_figure,
)

MAX_FRAMES = 60
MILLISECONDS, LAST_MILLISECONDS = 100, 2000
_IMAGE: Style = {"origin": "lower", "aspect": "auto", "vmin": 0, "vmax": 255}

FrameData = Mapping[str, Any]  # JSON, as `_frames.py` makes it


def _unpacked(text: str, rows: int) -> np.ndarray:
    """The bytes that `packed` wrote, with a column for each of its rows."""
    return np.frombuffer(base64.b64decode(text), np.uint8).reshape(rows, -1).T


def _draw_film(
    axes: Axes, run: FrameData, colours: Colormap | str, low: float, high: float
) -> Rectangle:
    """Draws the whole run's density. Returns the curtain that hides what is still to come."""
    ticks, end = np.array(run["filmTicks"]), max(run["filmTicks"][-1], 1)
    film = _unpacked(run["film"], len(ticks))[
        :, np.searchsorted(ticks, np.linspace(0, ticks[-1], 300))
    ]
    axes.imshow(film, colours, extent=(0, end, low, high), interpolation="nearest", **_IMAGE)
    return axes.axvspan(0, end, color="white", animated=True)


def _prepare_opinions(
    row: list[Axes], run: FrameData, frames: list[FrameData]
) -> Callable[[int, FrameData], list[Artist]]:
    """Draws what stays. The function returned gives what changes."""
    over_time, opinions, links = row
    colours, low = (OPINION_COLOURS, 0) if run["hasLevels"] else (DENSITY_COLOURS, -1)
    curtain = _draw_film(over_time, run, colours, low, 1)
    bins = len(frames[0]["histogram"])
    bars = opinions.stairs(np.zeros(bins), np.linspace(-1, 1, bins + 1), fill=True, animated=True)
    bars.set_color(run["colour"])
    opinions.set(xlim=(-1.03, 1.03), ylim=(0, 1.2 * max(max(f["histogram"]) for f in frames)))
    words = opinions.text(
        0.5, 0.98, "", ha="center", va="top", transform=opinions.transAxes, animated=True
    )
    grid = links.imshow([[0]], DENSITY_COLOURS, extent=(-1, 1, -1, 1), animated=True, **_IMAGE)
    bounds = [links.plot([], "--", color=BLUE, animated=True)[0] for _ in range(2)]
    links.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    label(over_time, "tick", "share" if run["hasLevels"] else "opinion", literal(run["label"]))
    label(opinions, "opinion", "agents", "Opinions now")
    label(links, "speaker", "listener", "Who talks to whom")

    def show(tick: int, now: FrameData) -> list[Artist]:
        curtain.set_x(tick)
        bars.set_data(now["histogram"])
        words.set_text(textwrap.fill(f"tick {tick:,}: {now['words']}", 34))
        grid.set_data(_unpacked(now["talk"]["shades"], now["talk"]["bins"]))
        for line, side in zip(bounds, (-1, 1), strict=True):
            line.set_data([-2, 2], np.array([-2, 2]) + side * now["talk"]["tolerance"])
        return [curtain, bars, words, grid, *bounds]

    return show


def _prepare_state(
    row: list[Axes], run: FrameData, frames: list[FrameData]
) -> Callable[[int, FrameData], list[Artist]]:
    """As `_prepare_opinions`, for a model with a `state`."""
    (over_time, course, present), about = row, run["state"]
    axis, names = about["axis"], list(map(literal, about["names"]))
    colours = ListedColormap(about["palette"]) if about["palette"] else DENSITY_COLOURS
    curtain = _draw_film(over_time, run, colours, axis[0], axis[-1])
    label(over_time, "tick", "share" if about["palette"] else names[0], literal(run["label"]))
    curve = run["measure"] or {"name": "spread r", "values": run["spread"]}
    course.plot(run["ticks"], np.array(curve["values"], float), color=run["colour"])
    label(course, "tick", literal(curve["name"]))
    cursor = course.axvline(0, color=BLUE, animated=True)
    words = course.text(0.5, 1.04, "", ha="center", transform=course.transAxes, animated=True)
    course.set_title(" ")  # room for the words
    draw = _prepare_present(present, about, frames)

    def show(tick: int, now: FrameData) -> list[Artist]:
        curtain.set_x(tick)
        cursor.set_xdata([tick, tick])
        words.set_text(literal(f"tick {tick:,}: {now['words']}"))
        return [curtain, cursor, words, draw(now)]

    return show


def _prepare_present(
    axes: Axes, about: FrameData, frames: list[FrameData]
) -> Callable[[FrameData], Artist]:
    """The panel of the state at present: a grid, dots or bars, as the frames have it."""
    first, limits = frames[0], (about["axis"][0], about["axis"][-1])
    names = list(map(literal, about["names"]))
    if "grid" in first:
        colours = ListedColormap(about["palette"]) if about["palette"] else OPINION_COLOURS
        image = axes.imshow([[0]], colours, vmin=0, vmax=255, animated=True)
        axes.set(xticks=[], yticks=[], title=names[0])

        def paint(now: FrameData) -> Artist:
            image.set_data(_unpacked(now["grid"]["shades"], now["grid"]["side"]).T)
            return image

        return paint
    if "dots" in first:
        dots = axes.scatter([], [], 20, color=BLUE, alpha=0.35, animated=True, clip_on=False)
        axes.set(xlim=limits, ylim=limits, aspect="equal")
        label(axes, *names)

        def move(now: FrameData) -> Artist:
            shades = np.frombuffer(base64.b64decode(now["dots"]), np.uint8).reshape(-1, 2)
            dots.set_offsets(np.interp(shades, (0, 255), now["bounds"]))
            return dots

        return move
    key = "bars" if "bars" in first else "histogram"
    bars = axes.stairs([0], [0, 1], fill=True, color=BLUE, animated=True)
    most = max(len(frame[key]) for frame in frames)
    axes.set(xlim=(0.5, most + 0.5) if key == "bars" else limits)
    axes.set(ylim=(0, 1.1 * max(max(frame[key]) for frame in frames)))
    label(axes, f"{names[0]}, the commonest first" if key == "bars" else names[0], "agents")

    def renew(now: FrameData) -> Artist:
        low, high = (0.5, len(now[key]) + 0.5) if key == "bars" else now["bounds"]
        bars.set_data(now[key], np.linspace(low, high, len(now[key]) + 1))
        return bars

    return renew


def render(recording: FrameData) -> bytes:
    """The GIF's bytes. What stays is drawn once, and each frame draws only what changes."""
    frames, runs = recording["frames"], recording["runs"]
    frames = [frames[k] for k in np.unique(np.linspace(0, len(frames) - 1, MAX_FRAMES, dtype=int))]
    figure = new_figure(10.8, 3.0 * len(runs))
    rows = figure.subplots(len(runs), 3, squeeze=False, width_ratios=[1.4, 1.2, 1])
    shows = []
    for k, (row, run) in enumerate(zip(rows, runs, strict=True)):
        frames_of_run = [frame["runs"][k] for frame in frames]
        if "state" in run:
            shows.append(_prepare_state(list(row), run, frames_of_run))
        else:
            shows.append(_prepare_opinions(list(row), run, frames_of_run))
    canvas, pictures = FigureCanvasAgg(figure), []
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    for frame in frames:
        canvas.restore_region(background)
        for show, now in zip(shows, frame["runs"], strict=True):
            for artist in show(frame["tick"], now):
                figure.draw_artist(artist)
        picture = Image.fromarray(np.array(canvas.buffer_rgba())[..., :3])
        pictures.append(picture.quantize(method=Image.Quantize.FASTOCTREE))
    content, times = io.BytesIO(), [MILLISECONDS] * (len(frames) - 1) + [LAST_MILLISECONDS]
    pictures[0].save(
        content, "GIF", save_all=True, append_images=pictures[1:], duration=times, loop=0
    )
    return content.getvalue()
