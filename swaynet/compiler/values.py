"""A value in compiled code, and what can be told of it while compiling."""

from collections.abc import Callable
from typing import NamedTuple

from llvmlite import ir

from swaynet.compiler.kinds import (
    NONE,
    TEXT,
    Kind,
    general,
)


class Value(NamedTuple):
    """What entries take and give: a kind, and in the second round the code that computes it."""

    kind: Kind
    code: ir.Value = None  # None in the first round
    variable: str = ""  # the name of the variable that it was read from, if any


# Takes an `Emitter` and values, and writes the code for one operation. It may have no result.
Entry = Callable[..., Value | None]


class Stop(Exception):
    """The step always raises an error, so it has no result."""


def known(value: Value) -> object:
    """The Python constant that the value is known to be, or else the `Value` itself."""
    return None if value.kind == NONE else getattr(value.kind, "literal_value", value)


def given(value: Value | None) -> Value | None:
    """An optional argument, unless it was left out or is None."""
    return None if value is None or value.kind == NONE else value


def is_text(value: Value) -> bool:
    """Whether it is a `str`, constant or not."""
    return general(value.kind) == TEXT
