"""The parts of a frame for agents who think a trait, for a grid, and for a model's own measure."""

import base64

import numpy as np
from matplotlib.ticker import MaxNLocator

from swaynet.jit.structs import Floats
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import own_curves
from swaynet.plots._scales import KIND_COLOURS, AxisScale

Json = dict[str, object]

BINS = 50
BANDS = 100
MOST_CELLS = 100  # along a side
MOST_DOTS = 1000
MOST_BARS = 12


def packed(shares: np.ndarray) -> str:
    """Numbers from 0 to 1 as a byte each, in base64."""
    return base64.b64encode(np.rint(255 * shares).astype(np.uint8).tobytes()).decode()


def shades(shown: Floats, scale: AxisScale) -> str:
    """A byte for each: its place on the scale, or in the palette of categories."""
    if scale.has_categories:
        return packed(scale.colours(shown) / 255)
    return packed((shown - scale.low) / (scale.high - scale.low))


def _marks(*values: float) -> list[float]:
    """Round numbers for an axis that takes in all of these."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    marks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high if high > low else low + 1)
    return [float(f"{mark:.6g}") for mark in np.round(marks, 12)]


def measure(model: OpinionModel) -> Json | None:
    """The first of a model's own, if it has any."""
    if not (names := own_curves(model)):
        return None
    values = np.array(parts_of(model).history.rows[names[0]], float)
    known = [float(f"{value:.4g}") if np.isfinite(value) else None for value in values]
    axis = _marks(0, *values[np.isfinite(values)])
    return {"name": names[0].replace("_", " "), "values": known, "axis": axis}


def past(model: OpinionModel) -> Json:
    """The state over time, with the axes and colours to draw it by."""
    history, scale = parts_of(model).history, AxisScale.of(model)
    frames, (_, spread, mean) = (
        np.array(history.film.frames),
        history.time_series("spread", "mean_opinion"),
    )
    if scale.has_categories:
        axis, places = [0, 0.5, 1], np.arange(BANDS) * frames.shape[1] // BANDS
        film, mean = shades(np.sort(frames)[:, places], scale), [1]
    else:
        axis = _marks(scale.low, scale.high, frames.min(), frames.max())
        counts = np.array([np.histogram(row, BINS, (axis[0], axis[-1]))[0] for row in frames])
        film = packed(np.sqrt(np.minimum(counts * 4 / frames.shape[1], 1)))
    about: Json = {
        "names": [scale.title(1), scale.title(2)],
        "axis": axis,
        "courseAxis": _marks(0, *spread, *mean),
        "palette": KIND_COLOURS if scale.has_categories else None,
    }
    return {"hasLevels": scale.has_categories, "film": film, "state": about}


def now(state: np.ndarray, shown: Floats, scale: AxisScale) -> Json:
    """The state at present: bars for categories, a histogram for a number, or else dots."""
    found: Json = {"bounds": [scale.low, scale.high]}
    if scale.has_categories:
        kinds, counts = np.unique(shown, return_counts=True)
        largest = np.argsort(-counts, kind="stable")[:MOST_BARS]
        found["values"] = [f"{kind:.0f}" for kind in kinds[largest]] if scale.width == 1 else []
        return found | {"bars": counts[largest].tolist(), "kinds": shades(kinds[largest], scale)}
    if scale.width == 1:
        return found | {"histogram": np.histogram(shown, BINS, (scale.low, scale.high))[0].tolist()}
    return found | {"dots": shades(state[:: (len(state) - 1) // MOST_DOTS + 1, :2], scale)}


def grid(shown: Floats, scale: AxisScale) -> Json:
    """The cells of a lattice. A large one is thinned."""
    step = (scale.side - 1) // MOST_CELLS + 1
    cells = shown[: scale.side**2].reshape(scale.side, -1)[::step, ::step]
    return {"side": len(cells), "shades": shades(cells, scale)}
