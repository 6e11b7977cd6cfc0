"""Keeping a collector's rows true: each holds what was, and is whole."""

import numbers
from collections.abc import Callable
from types import SimpleNamespace

import mesa
import numpy as np

from swaynet._array_views import is_array
from swaynet._copying import Copier
from swaynet.agents._traits import Traits

_UNCHANGING = (float, int, str, type(None), np.generic, numbers.Number)


class Snapshots:
    """An agent reporter whose values are copied, which Mesa does only for the model's."""

    def __init__(self, reporter: Callable[[mesa.Agent], object]) -> None:
        self._reporter = reporter

    def __call__(self, agent: mesa.Agent) -> object:
        return _snapshot(self._reporter(agent))


def take_snapshots(collector: mesa.DataCollector) -> None:
    """From now on, a list or a row that an agent reporter returns is kept as it was then."""
    for reporters in collector.agent_reporters, *collector.agenttype_reporters.values():
        for name, reporter in reporters.items():
            if not isinstance(reporter, Snapshots):
                reporters[name] = Snapshots(reporter)


def _snapshot(value: object) -> object:
    """The value as it is now. Agents and the like stay themselves."""
    if isinstance(value, _UNCHANGING):
        return value
    if isinstance(value, np.ndarray):
        return np.array(value) if is_array(value) else value.copy()
    if type(value) is list or type(value) is tuple:
        return type(value)(map(_snapshot, value))
    if type(value) is dict:
        return {key: _snapshot(item) for key, item in value.items()}
    if isinstance(value, Traits):
        return SimpleNamespace(**{name: _snapshot(getattr(value, name)) for name in dir(value)})
    return Copier(is_shared=_has_identity).copy(value)


def _has_identity(value: object) -> bool:
    """Such as an agent, or a user's party or club. A copy of it would equal nothing."""
    return type(value).__eq__ is object.__eq__


def complete_row(collector: mesa.DataCollector) -> None:
    """After a reporter has raised, it and those after it get None in that row."""
    columns = collector.model_vars.values()
    length = max(map(len, columns), default=0)
    for column in columns:
        column += [None] * (length - len(column))
