"""Keeps what one run changes in a user's data from reaching the worker's next run."""

import contextlib
import copy
import enum
import functools
import inspect
import itertools
import random
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import FunctionType

import numpy as np

from swaynet._code import contents_of, names_in
from swaynet._ownership import is_library

_DATA = (
    int, float, str, tuple, type(None), list, dict, set, deque, bytearray, itertools.count,
    np.ndarray, np.generic, np.random.Generator, np.random.RandomState, random.Random,
)  # fmt: skip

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
        """Put a fresh copy of the original data in every place."""
        for setter, value in zip(self._setters, copy.deepcopy(self._originals), strict=True):
            setter(value)

    def _slots(self, value: object) -> Iterator[Slot]:
        """Those that hold data, in the value and in all the code that it leads to."""
        if id(value) in self._seen:
            return
        self._seen.add(id(value))
        for setter, item in _held_by(value):
            if isinstance(item, _DATA) and is_library(type(item).__module__):
                yield setter, item
            yield from self._slots(item)
        for code in filter(callable, _parts_of(value)):
            yield from self._slots(code)


def _parts_of(value: object) -> Iterable[object]:
    """What it holds in places that cannot be set."""
    if isinstance(value, Mapping):
        return value.values()
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, functools.partial):
        return [value.func]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if inspect.isclass(value):
        return [vars(cls).get("__init__") for cls in value.__mro__]
    return [type(value)]


def _held_by(value: object) -> list[Slot]:
    """The places that can be set in a user's class, function or object."""
    if inspect.isclass(value):
        own = (base for base in value.__mro__ if not is_library(base.__module__))
        return [slot for cls in own for slot in _attributes_of(cls)]
    if inspect.isfunction(value):
        return [] if is_library(value.__module__) else _variables_of(value)
    is_users_object = not is_library(type(value).__module__) and hasattr(value, "__dict__")
    if is_users_object and not isinstance(value, enum.Enum):
        return _entries_of(vars(value), vars(value))
    return []


def _entries_of(space: dict[str, object], names: Iterable[str]) -> list[Slot]:
    return [(functools.partial(space.__setitem__, n), space[n]) for n in names if n in space]


def _attributes_of(cls: type) -> list[Slot]:
    if issubclass(cls, enum.Enum):
        return []
    names = [name for name in vars(cls) if not name.startswith(("__", "_datasets"))]
    return [(functools.partial(setattr, cls, name), vars(cls)[name]) for name in names]


def _variables_of(function: FunctionType) -> list[Slot]:
    """The globals, cells and defaults that a function uses."""
    names = sorted(names_in(function.__code__))
    slots = _entries_of(function.__globals__, names)
    for module in [value for _, value in slots if inspect.ismodule(value)]:
        if not is_library(module.__name__):
            slots += _entries_of(vars(module), names)
    for cell in function.__closure__ or ():
        fill = functools.partial(setattr, cell, "cell_contents")
        slots += [(fill, content) for content in contents_of(cell)]
    if function.__defaults__:
        slots.append((functools.partial(setattr, function, "__defaults__"), function.__defaults__))
    return slots
