"""Whether a run has settled. docs/model.md explains the criteria."""

import math
import zlib
from typing import TYPE_CHECKING

import numpy as np

from swaynet.engine.state import AVERAGING, TOGETHER, TURNS, VOTER
from swaynet.model import _settings
from swaynet.model._clock import Clock
from swaynet.model._parts import Parts, has_after_tick
from swaynet.model.measures import _time_series, _voters

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

TURNS_TO_SETTLE = 10  # for each agent, where nothing is known of the rule
QUIET_PERIODS = 5
BITS_THAT_COUNT = 20  # of the largest value that an array has held, so about a millionth of it


def period_of(model: "OpinionModel") -> float:
    """The ticks that it takes for anything to happen."""
    parts = model._swaynet
    state, settings = parts.engine.state, parts.engine.state.settings
    # A plain subclass is a variant of the paper's model, and keeps its time scales despite hooks.
    is_own = parts.arguments.catalogue.is_custom and _has_hooks(model)
    if not (is_own or settings.has_state or settings.dynamics == TURNS):
        return _settings.settling_time(state)
    turns = settings.rate / settings.compromise
    if settings.dynamics in (AVERAGING, TOGETHER):
        turns = settings.updates_per_tick / settings.n
    return TURNS_TO_SETTLE / (turns or 1)


def _has_hooks(model: "OpinionModel") -> bool:
    return model._swaynet.behaviours.has_hooks or has_after_tick(model)


def has_settled(model: "OpinionModel") -> bool:
    """Looks once in a period, and not before ten have passed."""
    parts = model._swaynet
    parts.behaviours.prepare_early()  # whether voters are stuck depends on their rules
    clock, state, has_hooks = parts.clock, parts.engine.state, _has_hooks(model)
    is_voter = state.settings.dynamics == VOTER
    is_stuck = is_voter and _voters.is_stuck(state, parts.behaviours.all_built_in)
    if is_stuck and not has_hooks:  # which may do anything, so only time can tell
        return True
    if clock.tick < clock.next_check:
        return False
    period = period_of(model)
    clock.next_check = clock.tick + int(period)
    if (has_hooks or state.settings.has_state) and not _is_quiet(clock, _watched(model), period):
        return False
    jitter = state.settings.noise / state.settings.n**0.5
    if is_voter and not is_stuck:
        # Voters wander for so long that they seem settled, unless they never can.
        if not _voters.is_kept_in_motion(state):
            return False
        jitter = (2 * state.settings.rate / state.settings.n) ** 0.5
    if clock.tick < _time_series.SETTLING_TIMES * period:
        return False
    ticks, spread, mean = parts.history.time_series("spread", "mean_opinion")
    return state.settings.has_state or _time_series.has_settled(ticks, spread, mean, jitter)


def _watched(model: "OpinionModel") -> dict[str, np.ndarray]:
    """All that hooks may change, besides the opinions."""
    parts, traits = model._swaynet, model._swaynet.society.traits
    arrays = {f"model.{n}": v for n, v in vars(model).items() if isinstance(v, np.ndarray)}
    arrays |= parts.behaviours.arrays_in_use() | _of_links(parts)
    arrays |= {f"the trait {name}": traits.column(name) for name in (*traits.used, "goal")}
    arrays.pop(f"the next {traits.state}", None)
    return {name: array for name, array in arrays.items() if array.dtype.kind in "biuf"}


def _of_links(parts: Parts) -> dict[str, np.ndarray]:
    """What shows a change of links. The built-in rules never stop, so their moves do not count."""
    state, links = parts.engine.state, parts.society.links
    changes = np.array([state.tally.own_changes])
    if not (
        state.listeners.per_link or any(side.pace and side.movable for side in parts.engine.sides)
    ):
        changes = np.append(changes, links.targets[: links.count])
    return {"the links": changes, "the weights": np.sort(links.weights[: links.count])}


def _is_quiet(clock: Clock, arrays: dict[str, np.ndarray], period: float) -> bool:
    """Whether none of them has changed in the second half of the run."""
    before = clock.checksums
    clock.checksums = {n: _checksum(array, before.get(n)) for n, array in arrays.items()}
    if not before:
        clock.quiet_since = clock.tick
    elif changed := [n for n, now in clock.checksums.items() if before.get(n) != now]:
        clock.quiet_since = clock.changed_at = clock.tick
        clock.changing = changed[-1]
    if clock.tick >= 2 * clock.changed_at:
        clock.changing = ""
    return not clock.changing and clock.tick - clock.quiet_since >= QUIET_PERIODS * period


def _checksum(array: np.ndarray, before: list[int] | None) -> list[int]:
    """Floats are rounded, since their last digits may never rest. Gives the scale too."""
    if array.dtype.kind != "f":
        return [0, zlib.crc32(array.tobytes())]
    largest = np.abs(array[np.isfinite(array)]).max(initial=0)
    scale = max(math.frexp(largest)[1] if largest else -1000, before[0] if before else -1000)
    rounded = np.rint(np.ldexp(array.astype(np.float64), BITS_THAT_COUNT - scale)) + 0.0
    return [scale, zlib.crc32(rounded.tobytes())]
