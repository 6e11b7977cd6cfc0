"""Steps and runs: advancing the engine, collecting rows, and stopping."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from swaynet._errors import InputError, quote
from swaynet.engine.engine import NO_BARRIER
from swaynet.model import _intervening, _settings
from swaynet.model._parts import Parts, has_after_tick, parts_of
from swaynet.model.arguments import _advice, _idle
from swaynet.model.measures import _settling
from swaynet.parameters.catalogue import last_tick
from swaynet.parameters.table import TICKS

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Progress = Callable[[int], object]


def run(model: "OpinionModel", ticks: int | None, progress: Progress | bool | None) -> None:
    """`OpinionModel.run`: work out where the run ends, and step there."""
    arguments, clock = model._swaynet.arguments, model._swaynet.clock
    end = last_tick(arguments.values) if ticks is None else clock.tick + TICKS.check(ticks)
    if end is None:
        end = arguments.catalogue.default_end
    if end is None:
        raise InputError("Give run() a number of ticks, or set max_ticks or until_stationary.")
    if progress is True:
        from swaynet._progress import progress_bar  # which takes a while to import

        with progress_bar("Ticks", end, clock.tick) as show:
            _run_to(model, end, heeds_stops=ticks is None, progress=show)
    elif progress is None or progress is False or callable(progress):
        _run_to(model, end, heeds_stops=ticks is None, progress=progress or None)
    else:
        raise InputError(f"progress must be True, or a function, not {quote(progress)}.")


def _run_to(model: "OpinionModel", end: int, heeds_stops: bool, progress: Progress | None) -> None:
    """Call `model.step` until the tick `end`. With `heeds_stops`, `running` can end it sooner."""
    parts = model._swaynet
    arguments, clock, stepper = parts.arguments, parts.clock, parts.stepper
    stepper.progress, heeds_stops = progress, heeds_stops or stepper.always_heeds_stops
    try:
        while clock.tick < end and (model.running or not heeds_stops):
            before, length = clock.tick, arguments.values["ticks_per_step"]
            stepper.end = min(end, (before // length + 1) * length)
            model.step()
            if clock.tick == before:
                raise RuntimeError("A subclass's step() must call super().step().")
            if progress:
                progress(clock.tick)
    finally:
        stepper.end = stepper.progress = None


def step(model: "OpinionModel") -> None:
    """`OpinionModel.step`: advance to the step's end, and collect a row."""
    model._swaynet.stepper.base_step_ran = True
    parts = parts_of(model)
    parts.society.check_has_state()
    parts.arguments.graph.warn_if_changed()
    _idle.on_step(model)
    clock, tally, values = parts.clock, parts.engine.tally, parts.arguments.values
    end, cap = parts.stepper.end or clock.tick + values["ticks_per_step"], last_tick(values)
    if cap is not None and clock.tick < cap:
        end = min(end, cap)
    attempts, accepted, was_clipped = tally.attempts, tally.accepted, tally.mostly_clipped
    try:
        if has_after_tick(model):
            _go_tick_by_tick(model, end)
        else:
            _go(model, end)
    finally:
        # Also after Ctrl-C, so that the rows end where the state is.
        made = tally.attempts - attempts
        clock.acceptance_rate = (tally.accepted - accepted) / made if made else 0.0
        collect(model)
    if tally.mostly_clipped and not was_clipped:
        warnings.warn(
            "next_opinion gives most agents a value beyond −1 to 1, which is clipped. For a "
            "quantity without bounds, make it a trait and name that in state.",
            stacklevel=4,
        )


def _go(model: "OpinionModel", end: int) -> None:
    """Advance to `end`, stopping on the way to apply each intervention."""
    parts = model._swaynet
    while (due := _intervening.next_tick(parts)) is not None and due <= end:
        _advance(parts, due, barrier=due)
        _intervening.apply_if_due(model)
    _advance(parts, end, barrier=NO_BARRIER if due is None else due)


def _go_tick_by_tick(model: "OpinionModel", end: int) -> None:
    """If `after_tick` turns `running` off, the step ends there."""
    parts, clock, was_running = model._swaynet, model._swaynet.clock, model.running
    while True:
        if clock.followed_up < clock.tick:
            clock.followed_up = clock.tick
            model.after_tick()
        _intervening.apply_if_due(model)
        if clock.tick >= end or (was_running and not model.running):
            return
        if parts.stepper.progress:
            parts.stepper.progress(clock.tick)
        _advance(parts, clock.tick + 1, barrier=clock.tick + 1)


def _advance(parts: Parts, end: int, barrier: int) -> None:
    """Advance to `end`, with any pauses that a rehearsal wants. No leap passes `barrier`."""
    stepper = parts.stepper
    while stepper.on_pause and stepper.pauses and stepper.pauses[0] < end:
        _advance_without_pause(parts, stepper.pauses.popleft(), barrier)
        stepper.on_pause()
    _advance_without_pause(parts, end, barrier)


def _advance_without_pause(parts: Parts, end: int, barrier: int) -> None:
    clock, tally = parts.clock, parts.engine.tally
    parts.engine.state.code.barrier = barrier
    try:
        while parts.behaviours.advance(end):
            _advice.on_drift(parts)
            if parts.stepper.progress:
                parts.stepper.progress(tally.tick)
    finally:
        clock.tick = max(clock.tick, tally.tick)
    _settings.check_still_safe(parts.engine, clock.tick, end)
    clock.tick = end
    _advice.on_drift(parts)


def collect(model: "OpinionModel") -> None:
    """Record a row, and turn `running` off if the run has settled or reached its cap."""
    parts = model._swaynet
    parts.history.record(model, parts.clock.tick, parts.engine.edits)
    # Whether it has settled is judged by the second half of the run.
    interventions = parts.arguments.intervention_ticks
    has_waited = not interventions or parts.clock.tick >= 2 * interventions[-1]
    may_stop = parts.arguments.values["until_stationary"] and not parts.society.lacks_state
    if may_stop and has_waited and _settling.has_settled(model):
        model.running, parts.clock.stop_reason = False, "stationary"
    stop_at_cap(model)


def stop_at_cap(model: "OpinionModel") -> None:
    """Turn `running` off if the run has reached its last tick."""
    clock, cap = model._swaynet.clock, last_tick(model._swaynet.arguments.values)
    if cap is not None and clock.tick >= cap and not clock.stop_reason:
        model.running, clock.stop_reason = False, "cap"
