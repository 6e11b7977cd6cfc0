"""Families of kinds, and tables that hold an operation's entry for each family.

An operation such as `len` stands low in the package, where all others can use it. The module of
each family then puts its entry into that operation's table. So no two modules import each other.
"""

import enum
from collections.abc import Callable
from typing import TypeVar

from numba import types

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    TEXT,
    Kind,
    PythonType,
    captured_value,
    foreign_of,
    general,
    is_array,
    is_list,
    is_tuple,
    python_type_of,
)
from swaynet.compiler.values import Value


def type_of(kind: Kind) -> type | None:
    """Which of the two it is to Python, if that is known."""
    if is_list(kind) or python_type_of(kind) is PythonType.CAPTURED_LIST:
        return list
    return tuple if is_tuple(kind) or python_type_of(kind) is PythonType.TUPLE else None


def is_sequence(kind: Kind) -> bool:
    return bool(type_of(kind)) or python_type_of(kind) is PythonType.SEQUENCE or is_range(kind)


def is_range(kind: Kind) -> bool:
    return isinstance(kind, types.RangeType)


def is_slice_index(index: Value) -> bool:
    return python_type_of(index.kind) is PythonType.SLICE


def is_set(kind: Kind) -> bool:
    return python_type_of(kind) in (PythonType.SET, PythonType.CAPTURED_SET)


def is_dict(kind: Kind) -> bool:
    return python_type_of(kind) is PythonType.DICT or isinstance(captured_value(kind), dict)


def is_plain_dict(kind: Kind) -> bool:
    return (
        kind.detail is None
        if python_type_of(kind) is PythonType.DICT
        else type(captured_value(kind)) is dict
    )


class Native(enum.Enum):
    """The families that need no wrapper, since Numba has their kinds."""

    TUPLE, LIST, ARRAY, RANGE, TEXT, OTHER = range(6)


Family = Native | PythonType
# Besides Numba's own tuples, lists and ranges.
WRAPPED_SEQUENCES = PythonType.TUPLE, PythonType.SEQUENCE, PythonType.CAPTURED_LIST
SETS = PythonType.SET, PythonType.CAPTURED_SET

SomeEntry = TypeVar("SomeEntry", bound=Callable[..., Value])


def family_of(kind: Kind) -> Family:
    """By which an `Operation` finds its entry."""
    if foreign_of(kind):
        return PythonType.FOREIGN
    if is_dict(kind):
        return PythonType.DICT
    if python_type := python_type_of(kind):
        return python_type
    if is_tuple(kind):
        return Native.TUPLE
    if is_list(kind):
        return Native.LIST
    if is_array(kind):
        return Native.ARRAY
    if is_range(kind):
        return Native.RANGE
    return Native.TEXT if general(kind) == TEXT else Native.OTHER


class Operation:
    """Put this above the entry for all families that have none of their own."""

    def __init__(self, otherwise: Callable[..., Value]) -> None:
        self.otherwise = otherwise
        self._entries: dict[Family, Callable[..., Value]] = {}

    def register(self, *families: Family) -> Callable[[SomeEntry], SomeEntry]:
        """Makes the function below it the entry for these families."""

        def decorate(entry: SomeEntry) -> SomeEntry:
            self._entries.update(dict.fromkeys(families, entry))
            return entry

        return decorate

    def __call__(
        self, e: Emitter, value: Value, /, *arguments: object, **keywords: object
    ) -> Value:
        """Goes by the family of the first value, which must not be None."""
        value = e.not_none(value)
        entry = self._entries.get(family_of(value.kind), self.otherwise)
        return entry(e, value, *arguments, **keywords)
