"""Making a run stop at the ticks of its interventions, and applying them."""

import functools
import warnings
from typing import TYPE_CHECKING

from swaynet._errors import InputError
from swaynet.model import _fitting, _settings
from swaynet.model._parts import Parts
from swaynet.parameters import interventions
from swaynet.parameters.catalogue import last_tick

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

_ticks_in = functools.lru_cache(maxsize=64)(interventions.ticks_in)


def check(model: "OpinionModel") -> None:
    """All of them, before the run starts."""
    parts = model._swaynet
    cap = last_tick(parts.choices.values)
    for tick, values in parts.choices.catalogue.stages(parts.choices.values):
        try:
            _fitting.check(model, values)
            _settings.settings_for(parts.engine, values)
            parts.director.check_horizons(values["horizon"], values["controller_horizon"])
        except InputError as error:
            raise InputError(f"In the intervention at tick {tick:,}: {error}") from None
        if cap is not None and tick > cap:
            warnings.warn(
                f"The run ends at tick {cap:,}, before the intervention at {tick:,}.", stacklevel=3
            )


def ticks_of(parts: Parts) -> list[int]:
    return _ticks_in(parts.choices.values["interventions"])


def next_tick(parts: Parts) -> int | None:
    return next((tick for tick in ticks_of(parts) if tick > parts.clock.intervened_at), None)


def apply_if_due(model: "OpinionModel") -> None:
    parts = model._swaynet
    clock, values = parts.clock, parts.choices.values
    if next_tick(parts) == clock.tick:
        changes = parts.choices.catalogue.schedule_of(values["interventions"])[clock.tick]
        clock.first_values = {name: values[name] for name in changes} | clock.first_values
        model.update(**changes)
        clock.intervened_at = clock.tick
