"""Everything that leans on Mesa's private parts, which differ between 3.3 and 3.5."""

from typing import Any

import mesa


class MesaModel(mesa.Model):
    datacollector: mesa.DataCollector

    def __init__(self, seed: int) -> None:
        super().__init__(rng=seed)
        self._registered = 0
        self._own_step = self._user_step
        self._user_step: Any = self._step_keeping_schedule

    def _step_keeping_schedule(self, *arguments: Any, **keywords: Any) -> None:
        try:
            self._own_step(*arguments, **keywords)
        except BaseException:
            # Mesa 3.5 would never step again after Ctrl-C or an error.
            if schedule := getattr(self, "_default_schedule", None):
                schedule._schedule_next(getattr(self, "time") + 1)  # noqa: B009
            raise

    def register_agent(self, agent: mesa.Agent) -> None:
        super().register_agent(agent)
        # Mesa 3.3 numbers agents in a global table that would keep every model alive.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None) is not None:
            self._registered = agent.unique_id = self._registered + 1

    def _skip_steps(self, steps: int) -> None:
        # Mesa 3.5 keeps its clock in an event list, which only stepping winds forward.
        self._user_step = lambda: None
        for _ in range(steps):
            self.step()
        self._user_step = self._step_keeping_schedule

    def _replace_rows(self, columns: dict[str, list[Any]]) -> None:
        self.datacollector.model_vars = columns
        if hasattr(self.datacollector, "_collection_steps"):
            self.datacollector._collection_steps = list(range(len(columns["tick"])))
