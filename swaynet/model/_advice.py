"""Warnings for settings that are valid, but unlikely to do what was meant."""

import warnings

from swaynet._parameters import ALL_DEFAULTS, DEFAULTS
from swaynet._values import Values
from swaynet.engine.engine import Engine
from swaynet.model import _intensity


def on_start(engine: Engine, values: Values) -> None:
    on_tolerance(engine, values, ALL_DEFAULTS["tolerance"])
    is_chosen = values["rewire_rate"] is not None or values["rewires"] != DEFAULTS["rewires"]
    note = _intensity.note(engine, values)
    if note and not is_chosen and (_intensity.ratio(engine, values) or 1) < 1:
        warnings.warn(note, stacklevel=4)


def on_tolerance(engine: Engine, values: Values, before: float) -> None:
    all_have_one = engine.state.nodes.has_own_tolerance[: engine.state.settings.n].all()
    if values["tolerance"] != before and all_have_one:
        warnings.warn("tolerance has no effect, as every agent has that trait.", stacklevel=4)
