"""From one kind of value to another."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numba import types
from numba.core import cgutils

from swaynet.compiler.kinds import (
    FLOAT,
    INT,
    NEVER,
    NONE,
    TEXT,
    Kind,
    PythonType,
    Wrapped,
    as_numba_kind,
    describe,
    is_array,
    is_list,
    is_number,
    is_tuple,
    is_whole,
    python_type_of,
    tag_of,
)
from swaynet.compiler.protocol import ForeignKind
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.values import Value

if TYPE_CHECKING:
    from swaynet.compiler.emitter import Emitter


def cast(e: Emitter, value: Value, kind: Kind) -> Value:
    """See `Emitter.cast`."""
    if value.kind == kind:
        return value
    if value.kind == NEVER or (value.kind == NONE and isinstance(kind, types.Optional)):
        return e.blank(kind)
    if isinstance(kind, types.Optional):
        inner, absent = cast(e, e.content(value), kind.type), e.is_none(value)
        codes = [inner.code, e.negated(absent).code]
        return e.make(kind, lambda: cgutils.make_anonymous_struct(e.builder, codes))
    if is_number(kind):
        return _cast_number(e, value, kind)
    if is_tuple(kind):
        parts = list(map(e.cast, e.parts(value), kind))
        return e.pack(parts, getattr(kind, "instance_class", None))
    if isinstance(kind, Wrapped):
        base = e.unwrap(value) if python_type_of(value.kind) else value
        e.widen(value, kind.base if base is value else kind)
        return e.wrap(cast(e, base, kind.base), kind.python_type, kind.detail)
    if is_list(kind):
        raise _too_narrow(e, value, kind)
    if isinstance(value.kind, types.StringLiteral):
        text = value.kind.literal_value
        return e.make(TEXT, lambda: e.context.get_constant_generic(e.builder, TEXT, text))
    assert isinstance(kind, ForeignKind) or is_array(kind), f"{value.kind} is no {kind}"
    return Value(kind, value.code)


def _too_narrow(e: Emitter, value: Value, kind: Kind) -> Refusal:
    """A list cannot be converted, so ask that it be made wider. If it is, the refusal lapses."""
    e.widen(value, kind)
    e.translation.note_narrow(value.kind.dtype, kind.dtype)
    return Refusal(
        f"a list that was made for {describe(value.kind.dtype)} cannot take "
        f"{describe(kind.dtype)}. Start it with an item of that kind, such as 0.0."
    )


def _cast_number(e: Emitter, value: Value, kind: Kind) -> Value:
    """Either of the two kinds may be one that carries a tag."""
    is_either = python_type_of(value.kind) is PythonType.EITHER
    if python_type_of(kind) is PythonType.EITHER and not is_either:
        tag = cast(e, e.constant(tag_of(value.kind)), types.int8)
        whole = cast(e, value if is_whole(value.kind) else e.constant(0), INT)
        return Value(kind, e.pack([tag, whole, cast(e, value, FLOAT)]).code)
    if python_type_of(kind) is PythonType.EITHER:
        return Value(kind, value.code)
    if is_either:
        return cast(e, e.parts(value)[1 if is_whole(kind) else 2], kind)
    source, target = as_numba_kind(value.kind), as_numba_kind(kind)
    return e.make(kind, lambda: e.context.cast(e.builder, value.code, source, target))
