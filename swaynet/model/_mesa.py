"""Everything that leans on Mesa's private parts, which differ between 3.3 and 3.5."""

import contextlib
import math
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

import mesa

from swaynet.model._reporters import complete_row, take_snapshots

if TYPE_CHECKING:
    from swaynet.model.checkpoints._checkpoint import Header
    from swaynet.model.checkpoints._packing import Packer
    from swaynet.model.checkpoints._unpacking import Unpacker

HAS_EVENTS = hasattr(mesa.Model, "schedule_event")


class Stepper:
    """Stands between Mesa and the model's own `step`, which may be a subclass's."""

    def __init__(self, model: mesa.Model) -> None:
        self._model = model
        self.base_step_ran = False
        self.collector: mesa.DataCollector | None = None  # one that replaced the model's own
        self.mesas_attributes = {"_registered"}
        # What a `run` that is under way asks of its steps.
        self.end: int | None = None
        self.progress: Callable[[int], object] | None = None
        # What a campaign asks of its rehearsals.
        self.always_heeds_stops = False
        self.pauses: deque[int] = deque()  # ticks at which to call `on_pause`, even in mid-step
        self.on_pause: Callable[[], object] | None = None

    def take_over(self) -> None:
        """Have Mesa call this in place of the model's `step`."""
        self._step, self._model._user_step = self._model._user_step, self
        self.replace_collector(vars(self._model).pop("datacollector", None))

    def replace_collector(self, collector: mesa.DataCollector | None) -> None:
        """Collect this one after every step too. None leaves only the model's own."""
        self.collector = collector
        if isinstance(collector, mesa.DataCollector):
            take_snapshots(collector)

    def __call__(self, *arguments: object, **keywords: object) -> None:
        collector = self.collector
        rows = collector and _size(collector)
        try:
            self._step(*arguments, **keywords)
            if not self.base_step_ran and not self._may_call_super():
                raise RuntimeError("A subclass's step() must call super().step().")
            if collector and _size(collector) == rows:  # unless that step has collected
                collector.collect(self._model)
        except BaseException:
            if collector:
                complete_row(collector)
            # Mesa 3.5 would never step again after Ctrl-C or an error.
            if schedule := getattr(self._model, "_default_schedule", None):
                schedule._schedule_next(getattr(self._model, "time") + 1)  # noqa: B009
            raise

    def _may_call_super(self) -> bool:
        """Whether the subclass's `step` might call ours another time, to judge by its code."""
        names = getattr(getattr(self._step, "__code__", None), "co_names", ())
        return "super" in names or "OpinionModel" in names


@contextlib.contextmanager
def starting(model: mesa.Model, scenario: object) -> Iterator[Stepper]:
    """Around Mesa's own `__init__`."""
    stepper, before = Stepper(model), set(vars(model))
    yield stepper
    if scenario is not None:
        model.scenario = scenario
    stepper.take_over()
    stepper.mesas_attributes |= vars(model).keys() - before


def number(model: mesa.Model, agent: mesa.Agent) -> None:
    """Give a new agent its `unique_id`, where Mesa would do so in a way that leaks."""
    # Mesa 3.3 numbers agents in a global table that would keep every model alive.
    if hasattr(mesa.Agent, "_ids"):
        mesa.Agent._ids.pop(model, None)
        agent.unique_id = vars(model)["_registered"] = vars(model).get("_registered", 0) + 1


def is_scenario(value: object) -> bool:
    if not HAS_EVENTS:
        return False
    from mesa.experimental.scenarios import Scenario

    return isinstance(value, Scenario)


# The clock and its events


def has_events(model: mesa.Model) -> bool:
    """Whether the user has scheduled any of Mesa's events that are still to come."""
    return bool(_pending(model))


def save_clock(model: mesa.Model) -> "Header":
    """Mesa's step count and time, and the names and times of the pending events."""
    events = [[_name_of(event), event.time] for event in _pending(model)]
    return {"steps": model.steps, "time": getattr(model, "time", model.steps), "events": events}


def restore_clock(model: mesa.Model, saved: "Header") -> None:
    """Of the events that `__init__` has scheduled again, keep those that were still to come."""
    model.steps, awaited = saved["steps"], saved["events"]
    if HAS_EVENTS:
        _wind_forward(model, saved["time"], awaited or [])
    if awaited is not None:  # a checkpoint of format 1 does not know its events
        _keep_awaited(model, awaited)
    if HAS_EVENTS:
        getattr(model, "_event_list").compact()  # noqa: B009
    if awaited:
        lost = ", ".join(f"{name} at time {time:g}" for name, time in awaited)
        warnings.warn(f"A checkpoint holds no code, so schedule these again: {lost}.", stacklevel=5)


def _keep_awaited(model: mesa.Model, awaited: list[list]) -> None:
    """Give each pending event its saved time, or cancel it. Unmatched entries stay in `awaited`."""
    for event in _pending(model):
        match = next((entry for entry in awaited if entry[0] == _name_of(event)), None)
        if match is None:
            event.cancel()
        else:
            awaited.remove(match)
            event.time = match[1]


def _wind_forward(model, time: float, awaited: list[list]) -> None:  # type: ignore[no-untyped-def]
    """Set Mesa's time, and skip the events before it without running them."""

    def is_past(event) -> bool:  # type: ignore[no-untyped-def]
        return event.time <= time and [_name_of(event), event.time] not in awaited

    while event := next(filter(is_past, _pending(model)), None):
        generator, model.time = _generator_of(event), event.time
        event.cancel()
        if generator:  # it counts this turn and plans the next, but does nothing
            function, generator.function = generator.function, lambda: lambda: None
            generator._execute_and_reschedule()
            generator.function = function
        model._event_list.compact()
    model.time = float(time)
    model._default_schedule._current_event.cancel()
    model._default_schedule._schedule_next(math.floor(time) + 1.0)


def _pending(model: mesa.Model) -> list:
    """The user's events that are still to come, in order."""
    events = getattr(getattr(model, "_event_list", None), "_events", [])
    own = getattr(model, "_default_schedule", model)
    return sorted(e for e in events if e.fn and e.fn() and _generator_of(e) is not own)


def _generator_of(event):  # type: ignore[no-untyped-def]
    """What schedules the event again, if it is a recurring one."""
    owner = getattr(event.fn(), "__self__", None)
    return owner if hasattr(owner, "_execute_and_reschedule") else None


def _name_of(event) -> str:  # type: ignore[no-untyped-def]
    """By which a checkpoint knows an event."""
    generator = _generator_of(event)
    function = generator.function() if generator else event.fn()
    name = getattr(function, "__name__", type(function).__name__)
    owner = getattr(getattr(function, "__self__", None), "unique_id", None)
    if generator:
        name = f"recurring {name}"
    return f"{name} of agent {owner}" if owner else name


# Collected rows


def _size(collector: mesa.DataCollector) -> tuple[int, int, int]:
    """How many rows of the model, and steps of agents and of agent types, it holds."""
    rows = max(map(len, collector.model_vars.values()), default=0)
    return rows, len(collector._agent_records), len(collector._agenttype_records)


def keep_rows(collector: mesa.DataCollector, kept: list[int]) -> None:
    """Drop all the model's rows but those with these numbers."""
    _replace_rows(collector, {n: [v[row] for row in kept] for n, v in collector.model_vars.items()})


def save_rows(collector: mesa.DataCollector, packer: "Packer") -> "Header":
    """All that a collector holds, for a checkpoint's header."""

    def by_column(columns: dict[str, list]) -> "Header":
        return {n: [packer.pack_cell(n, v) for v in values] for n, values in columns.items()}

    def by_row(rows: list[tuple], reporters: Iterable[str]) -> list[list]:
        names = ["Step", "AgentID", *reporters]
        return [list(map(packer.pack_cell, names, row)) for row in rows]

    def by_type(rows: dict[type, list[tuple]]) -> "Header":
        return {c.__name__: by_row(r, collector.agenttype_reporters[c]) for c, r in rows.items()}

    reporters, agent_rows = collector.agent_reporters, collector._agent_records.items()
    return {
        "model_rows": by_column(collector.model_vars),
        "agent_columns": list(reporters),
        "agent_rows": [[step, by_row(rows, reporters)] for step, rows in agent_rows],
        "type_rows": [[step, by_type(rows)] for step, rows in collector._agenttype_records.items()],
        "tables": {name: by_column(table) for name, table in collector.tables.items()},
    }


def restore_rows(collector: mesa.DataCollector, saved: "Header", unpacker: "Unpacker") -> None:
    """Replace all that a collector holds by what `save_rows` gave."""

    def by_column(columns: "Header") -> dict[str, list]:
        return {name: list(map(unpacker.unpack, values)) for name, values in columns.items()}

    def by_row(rows: list[list]) -> list[tuple]:
        return [tuple(map(unpacker.unpack, row)) for row in rows]

    _replace_rows(collector, by_column(saved["model_rows"]))
    collector._agent_records = {step: by_row(rows) for step, rows in saved["agent_rows"]}
    collector._agenttype_records = {
        step: {cls: by_row(rows.get(cls.__name__, [])) for cls in collector.agenttype_reporters}
        for step, rows in saved["type_rows"]
    }
    collector.tables.update({name: by_column(table) for name, table in saved["tables"].items()})


def _replace_rows(collector: mesa.DataCollector, columns: dict[str, list]) -> None:
    collector.model_vars = columns
    if hasattr(collector, "_collection_steps"):
        collector._collection_steps = list(range(_size(collector)[0]))


def as_tuples(items: list) -> tuple:
    """Undo JSON's turning of tuples into lists."""
    return tuple(as_tuples(item) if isinstance(item, list) else item for item in items)
