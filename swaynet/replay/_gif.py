"""A recording for slides: a row per run, with its past, its opinions and its links."""

import base64
import io
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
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

Data = Mapping[str, Any]  # JSON, as `_frames.py` makes it


def _unpacked(text: str, rows: int) -> np.ndarray:
    return np.frombuffer(base64.b64decode(text), np.uint8).reshape(rows, -1).T


def _prepare(row: list[Axes], run: Data, frames: list[Data]) -> Callable[[int, Data], list[Artist]]:
    """Draws what stays. The function returned gives what changes."""
    over_time, opinions, links = row
    ticks, end = np.array(run["filmTicks"]), max(run["filmTicks"][-1], 1)
    columns = np.searchsorted(ticks, np.linspace(0, ticks[-1], 300))
    style: Style = {"origin": "lower", "aspect": "auto", "vmin": 0, "vmax": 255}
    colours, low = (OPINION_COLOURS, 0) if run["hasLevels"] else (DENSITY_COLOURS, -1)
    film = _unpacked(run["film"], len(ticks))[:, columns]
    over_time.imshow(film, colours, extent=(0, end, low, 1), **style)
    curtain = over_time.axvspan(0, end, color="white", animated=True)
    bins = len(frames[0]["histogram"])
    bars = opinions.stairs(np.zeros(bins), np.linspace(-1, 1, bins + 1), fill=True, animated=True)
    bars.set_color(run["colour"])
    opinions.set(xlim=(-1.03, 1.03), ylim=(0, 1.2 * max(max(f["histogram"]) for f in frames)))
    words = opinions.text(0.5, 0.92, "", ha="center", transform=opinions.transAxes, animated=True)
    grid = links.imshow([[0]], DENSITY_COLOURS, extent=(-1, 1, -1, 1), animated=True, **style)
    bounds = [links.plot([], "--", color=BLUE, animated=True)[0] for _ in range(2)]
    links.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    label(over_time, "tick", "share" if run["hasLevels"] else "opinion", literal(run["label"]))
    label(opinions, "opinion", "agents", "Opinions now")
    label(links, "speaker", "listener", "Who talks to whom")

    def show(tick: int, now: Data) -> list[Artist]:
        curtain.set_x(tick)
        bars.set_data(now["histogram"])
        words.set_text(f"tick {tick:,}: {now['words']}")
        grid.set_data(_unpacked(now["talk"]["shades"], now["talk"]["bins"]))
        for line, side in zip(bounds, (-1, 1), strict=True):
            line.set_data([-2, 2], np.array([-2, 2]) + side * now["talk"]["tolerance"])
        return [curtain, bars, words, grid, *bounds]

    return show


def render(recording: Data) -> bytes:
    frames, runs = recording["frames"], recording["runs"]
    frames = [frames[k] for k in np.unique(np.linspace(0, len(frames) - 1, MAX_FRAMES, dtype=int))]
    figure = new_figure(10.8, 3.0 * len(runs))
    rows = figure.subplots(len(runs), 3, squeeze=False, width_ratios=[1.4, 1.2, 1])
    shows = [
        _prepare(list(row), run, [frame["runs"][k] for frame in frames])
        for k, (row, run) in enumerate(zip(rows, runs, strict=True))
    ]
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
