"""Making a run stop at the ticks of its interventions, and applying them."""

import bisect
import warnings
from typing import TYPE_CHECKING

from swaynet._errors import InputError
from swaynet.model import _settings
from swaynet.model._parts import Parts
from swaynet.model.arguments import _compatibility
from swaynet.parameters.catalogue import last_tick

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def check(model: "OpinionModel") -> None:
    """Refuse any intervention that could not be applied, before the run starts."""
    parts = model._swaynet
    cap = last_tick(parts.arguments.values)
    for tick, values in parts.arguments.catalogue.stages(parts.arguments.values):
        try:
            _compatibility.check(model, values)
            _settings.settings_for(parts.engine, values)
            parts.behaviours.check_horizons(values["horizon"], values["controller_horizon"])
        except InputError as error:
            raise InputError(f"In the intervention at tick {tick:,}: {error}") from None
    too_late = [
        tick for tick in parts.arguments.intervention_ticks if cap is not None and tick > cap
    ]
    if too_late:
        warnings.warn(
            f"The run ends at tick {cap:,}, before the intervention at {too_late[0]:,}.",
            stacklevel=3,
        )


def next_tick(parts: Parts) -> int | None:
    """That of the first intervention not yet applied, if there is one."""
    ticks = parts.arguments.intervention_ticks
    place = bisect.bisect_right(ticks, parts.clock.intervened_at)
    return ticks[place] if place < len(ticks) else None


def apply_if_due(model: "OpinionModel") -> None:
    """Make the changes that are set for this very tick."""
    parts = model._swaynet
    clock, values = parts.clock, parts.arguments.values
    if next_tick(parts) == clock.tick:
        changes = parts.arguments.schedule[clock.tick]
        clock.first_values = {name: values[name] for name in changes} | clock.first_values
        model.update(**changes)
        clock.intervened_at = clock.tick
