"""Keeps what one run changes in a user's data from reaching the worker's next run."""

import contextlib
import copy
import functools
import inspect
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from swaynet.batch._fingerprint import is_library

_DATA = (int, float, list, dict, set, deque, np.ndarray, np.random.Generator)

Slot = tuple[Callable[[object], None], object]  # how to set it, and what it holds


class Isolation:
    """Notes the data in classes, closures and the globals that they read, to put it back."""

    def __init__(self, code: Iterable[object]) -> None:
        self._seen: set[int] = set()
        slots = [slot for value in code for slot in self._slots(value)]
        self._setters, self._originals = [], []
        memo: dict[int, object] = {}
        for setter, value in slots:
            with contextlib.suppress(TypeError):  # what cannot be copied stays shared
                self._originals.append(copy.deepcopy(value, memo))
                self._setters.append(setter)

    def reset(self) -> None:
        for setter, value in zip(self._setters, copy.deepcopy(self._originals), strict=True):
            setter(value)

    def _slots(self, value: object) -> Iterator[Slot]:
        if id(value) in self._seen:
            return
        self._seen.add(id(value))
        held: list[Slot] = []
        if isinstance(value, Mapping):
            for item in value.values():
                yield from self._slots(item)
        elif inspect.isclass(value):
            for cls in (base for base in value.__mro__ if not is_library(base.__module__)):
                names = [name for name in vars(cls) if not name.startswith(("__", "_datasets"))]
                held += [(functools.partial(setattr, cls, n), vars(cls)[n]) for n in names]
                yield from self._slots(vars(cls).get("__init__"))
        elif inspect.isfunction(value) and not is_library(value.__module__):
            space = value.__globals__
            names = [name for name in value.__code__.co_names if name in space]
            held += [(functools.partial(space.__setitem__, n), space[n]) for n in names]
            for cell in value.__closure__ or ():
                with contextlib.suppress(ValueError):  # a cell may be empty
                    fill = functools.partial(setattr, cell, "cell_contents")
                    held.append((fill, cell.cell_contents))
        for setter, item in held:
            if isinstance(item, _DATA) and is_library(type(item).__module__):
                yield setter, item
            elif not isinstance(item, Mapping):
                yield from self._slots(item)
