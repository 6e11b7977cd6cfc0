"""Steps and runs: advancing the engine, collecting rows, and stopping."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from swaynet._errors import InputError, quote
from swaynet.engine.engine import NO_BARRIER
from swaynet.model import _intervening, _settings
from swaynet.model._parts import Parts, parts_of
from swaynet.parameters.catalogue import last_tick
from swaynet.parameters.table import TICKS

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Progress = Callable[[int], object]


def run(model: "OpinionModel", ticks: int | None, progress: Progress | bool | None) -> None:
    choices, clock = model._swaynet.choices, model._swaynet.clock
    end = last_tick(choices.values) if ticks is None else clock.tick + TICKS.check(ticks)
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
    choices, clock, stepper = model._swaynet.choices, model._swaynet.clock, model._swaynet.stepper
    stepper.progress = progress
    try:
        while clock.tick < end and (model.running or not heeds_stops):
            before, length = clock.tick, choices.values["ticks_per_step"]
            stepper.end = min(end, (before // length + 1) * length)
            model.step()
            if clock.tick == before:
                raise RuntimeError("A subclass's step() must call super().step().")
            if progress:
                progress(clock.tick)
    finally:
        stepper.end = stepper.progress = None


def step(model: "OpinionModel") -> None:
    model._swaynet.stepper.base_step_ran = True
    parts = parts_of(model)
    parts.choices.graph.warn_if_changed()
    clock, tally, values = parts.clock, parts.engine.tally, parts.choices.values
    end, cap = parts.stepper.end or clock.tick + values["ticks_per_step"], last_tick(values)
    if cap is not None and clock.tick < cap:
        end = min(end, cap)
    attempts, accepted = tally.attempts, tally.accepted
    try:
        while (due := _intervening.next_tick(parts)) is not None and due <= end:
            _advance(parts, due, barrier=due)
            _intervening.apply_if_due(model)
        _advance(parts, end, barrier=NO_BARRIER if due is None else due)
    finally:
        # Also after Ctrl-C, so that the rows end where the state is.
        made = tally.attempts - attempts
        clock.acceptance_rate = (tally.accepted - accepted) / made if made else 0.0
        collect(model)


def _advance(parts: Parts, end: int, barrier: int) -> None:
    clock, tally = parts.clock, parts.engine.tally
    parts.engine.state.code.barrier = barrier
    try:
        while parts.director.advance(end):
            if parts.stepper.progress:
                parts.stepper.progress(tally.tick)
    finally:
        clock.tick = max(clock.tick, tally.tick)
    _settings.check_still_safe(parts.engine, clock.tick, end)
    clock.tick = end


def collect(model: "OpinionModel") -> None:
    parts = model._swaynet
    parts.history.record(model, parts.clock.tick, parts.society.opinions, parts.engine.edits)
    # Whether it has settled is judged by the second half of the run.
    has_waited = parts.clock.tick >= 2 * max(_intervening.ticks_of(parts), default=0)
    if parts.choices.values["until_stationary"] and has_waited:
        parts.director.prepare_early()  # whether voters are stuck depends on their rules
        state, director = parts.engine.state, parts.director
        if parts.clock.has_settled(state, parts.history, director.all_built_in, director.has_hooks):
            model.running, parts.clock.stop_reason = False, "stationary"
    stop_at_cap(model)


def stop_at_cap(model: "OpinionModel") -> None:
    clock, cap = model._swaynet.clock, last_tick(model._swaynet.choices.values)
    if cap is not None and clock.tick >= cap and not clock.stop_reason:
        model.running, clock.stop_reason = False, "cap"
