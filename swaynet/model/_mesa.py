"""Everything that leans on Mesa's private parts, which differ between 3.3 and 3.5."""

from typing import TYPE_CHECKING

import mesa

if TYPE_CHECKING:
    from swaynet.model._checkpoint import Header


class Stepper:
    """Stands between Mesa and the model's own `step`."""

    def __init__(self, model: mesa.Model) -> None:
        self._model, self._step = model, model._user_step
        model._user_step = self

    def __call__(self, *arguments: object, **keywords: object) -> None:
        try:
            self._step(*arguments, **keywords)
        except BaseException:
            # Mesa 3.5 would never step again after Ctrl-C or an error.
            if schedule := getattr(self._model, "_default_schedule", None):
                schedule._schedule_next(getattr(self._model, "time") + 1)  # noqa: B009
            raise


def skip_steps(model: mesa.Model, steps: int) -> None:
    # Mesa 3.5 keeps its clock in an event list, which only stepping winds forward.
    stepper, model._user_step = model._user_step, lambda: None
    for _ in range(steps):
        model.step()
    model._user_step = stepper


def number(model: mesa.Model, agent: mesa.Agent) -> None:
    # Mesa 3.3 numbers agents in a global table that would keep every model alive.
    if getattr(mesa.Agent, "_ids", {}).pop(model, None) is not None:
        agent.unique_id = vars(model)["_registered"] = vars(model).get("_registered", 0) + 1


def keep_rows(collector: mesa.DataCollector, kept: list[int]) -> None:
    _replace_rows(collector, {n: [v[row] for row in kept] for n, v in collector.model_vars.items()})


def save_rows(collector: mesa.DataCollector) -> "Header":
    return {
        "model_rows": collector.model_vars,
        "agent_columns": list(collector.agent_reporters),
        "agent_rows": list(collector._agent_records.items()),
    }


def restore_rows(collector: mesa.DataCollector, saved: "Header") -> None:
    _replace_rows(collector, saved["model_rows"])
    collector._agent_records = {key: list(as_tuples(rows)) for key, rows in saved["agent_rows"]}


def _replace_rows(collector: mesa.DataCollector, columns: dict[str, list]) -> None:
    collector.model_vars = columns
    if hasattr(collector, "_collection_steps"):
        collector._collection_steps = list(range(max(map(len, columns.values()), default=0)))


def as_tuples(items: list) -> tuple:
    """Undo JSON's turning of tuples into lists."""
    return tuple(as_tuples(item) if isinstance(item, list) else item for item in items)
