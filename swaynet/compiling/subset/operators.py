"""Operators, comparisons and truth, for every kind of value."""

import operator

from numba import types

from swaynet.compiling import python_calls
from swaynet.compiling.emitter import Cell, Emitter, Value, is_text, known
from swaynet.compiling.kinds import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    NEVER,
    NONE,
    TEXT,
    describe,
    general,
    is_agent,
    is_number,
    is_scalar,
    is_tuple,
    is_whole,
    role_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import arithmetic, arrays, containers, items, loops
from swaynet.compiling.subset.arithmetic import Operator, both, either, negated, test
from swaynet.compiling.views import View, index_of
from swaynet.engine.jit.functions import cached_inline

_ORDERINGS = (operator.lt, operator.le, operator.gt, operator.ge)
_IN_PLACE = {
    getattr(operator, f"i{name.rstrip('_')}"): getattr(operator, name)
    for name in (
        "add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul",
        "lshift", "rshift", "and_", "or_", "xor",
    )
}  # fmt: skip


def truth(e: Emitter, value: Value) -> Value:
    kind = general(value.kind)
    if isinstance(kind, types.Optional):
        found = Cell(e, e.constant(value=False))
        with e.when(negated(e, e.is_none(value))):
            found.set(truth(e, e.content(value)))
        return found.result()
    if kind == BOOL:
        return e.plain(value)
    if is_scalar(kind):
        return test(e, operator.ne, value, 0)
    if isinstance(kind, types.Array):
        return python_calls.call(e, bool, value, result=BOOL)
    if isinstance(kind, View) or role_of(kind) == "lookahead" or kind in (NONE, NEVER):
        return e.plain(e.constant(kind not in (NONE, NEVER)))
    if role_of(kind) == "outside" and callable(kind.detail.value):
        return e.plain(e.constant(value=True))
    return test(e, operator.ne, items.length(e, value), 0)


def unary(e: Emitter, function: Operator, value: Value) -> Value:
    if function is operator.not_:
        return negated(e, truth(e, value))
    if is_number((value := e.sure(value)).kind):
        return arithmetic.unary(e, function, value)
    if arrays.is_numpys(value) or value.kind == COMPLEX:
        return python_calls.ask(e, "this operator", function, value)
    raise Refusal(f"this operator does not work on {describe(value.kind)}.")


def binary(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    if function in (operator.is_, operator.is_not):
        same = identical(e, left, right)
        return same if function is operator.is_ else negated(e, same)
    if function is operator.contains:
        return items.contains(e, e.sure(left), right)
    if COMPLEX in (left.kind, right.kind):
        return python_calls.ask(e, "this operator", function, left, right)
    has_array = any(isinstance(e.content(each).kind, types.Array) for each in (left, right))
    if function in (operator.eq, operator.ne) and not has_array:
        same = equal(e, left, right)
        return same if function is operator.eq else negated(e, same)
    left, right, pure = e.sure(left), e.sure(right), _IN_PLACE.get(function, function)
    if has_array:
        return arrays.operate(e, function, left, right)
    if function in _ORDERINGS:
        return ordered(e, function, left, right)
    if is_number(left.kind) and is_number(right.kind):
        return arithmetic.binary(e, pure, left, right)
    if is_text(left) and is_text(right) and pure is operator.add:
        return e.call(_joined, left, right)
    if is_text(left) and pure is operator.mod:
        return python_calls.call(e, pure, left, right, result=types.unicode_type)
    if all(is_scalar(each.kind) or is_text(each) for each in (left, right)):
        found = arrays.narrow_arithmetic(e, pure, left, right)
        return found or python_calls.ask(e, "this operator", pure, left, right)
    return containers.operate(e, pure, left, right, in_place=function in _IN_PLACE)


@cached_inline
def _joined(one: str, other: str) -> str:
    return one + other


@cached_inline
def _same_text(one: str, other: str) -> bool:
    return one == other


def identical(e: Emitter, one: Value, other: Value) -> Value:
    if NONE in (one.kind, other.kind):
        return e.plain(e.is_none(other if one.kind == NONE else one))
    kinds = [general(e.content(each).kind) for each in (one, other)]
    if kinds == [BOOL, BOOL]:  # NumPy's True is not Python's
        arithmetic.doubt(e, equal(e, one, other))
    elif not any(is_agent(kind) or kind == NEVER or role_of(kind) == "outside" for kind in kinds):
        raise Refusal("`is` works on None, truth values and agents. Compare other values with ==.")
    if all(role_of(kind) == "outside" for kind in kinds):
        return python_calls.call(e, operator.is_, one, other, result=BOOL)
    return equal(e, one, other)


def equal(e: Emitter, one: Value, other: Value) -> Value:
    a, b = general(one.kind), general(other.kind)
    if NONE in (a, b):
        return identical(e, one, other)
    if isinstance(a, types.Optional) or isinstance(b, types.Optional):
        absent = e.plain(e.is_none(one)), e.plain(e.is_none(other))
        found = Cell(e, both(e, *absent))
        with e.when(negated(e, either(e, *absent))):
            found.set(equal(e, e.content(one), e.content(other)))
        return found.result()
    if is_scalar(a) and is_scalar(b):
        return _compared(e, operator.eq, one, other)
    if is_agent(a) and is_agent(b):
        return test(e, operator.eq, e.native(index_of, one), e.native(index_of, other))
    if is_text(one) and is_text(other):
        if isinstance(known(one), str) and isinstance(known(other), str):
            return e.plain(e.constant(known(one) == known(other)))
        return e.call(_same_text, one, other)
    if is_tuple(a) and is_tuple(b):
        found = Cell(e, e.constant(len(a) == len(b)))
        for x, y in zip(e.parts(one), e.parts(other), strict=False):
            found.set(both(e, found.get(), equal(e, x, y)))
        return found.result()
    is_simple = any(is_agent(k) or is_scalar(k) or k in (TEXT, NEVER) for k in (a, b))
    if is_simple and not any(isinstance(k, types.Array) or role_of(k) == "outside" for k in (a, b)):
        return e.plain(e.constant(value=False))
    if any(role_of(k) in ("sequence", "lookahead") or isinstance(k, types.Array) for k in (a, b)):
        raise Refusal(f"{describe(a)} and {describe(b)} cannot be compared here.")
    return python_calls.call(e, operator.eq, one, other, result=BOOL)


def _compared(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    if types.float32 in (one.kind, other.kind):  # NumPy rounds the other side to it
        return python_calls.call(e, function, one, other, result=BOOL)
    kind = INT if is_whole(one.kind) and is_whole(other.kind) else FLOAT
    return e.native(function, e.cast(one, kind), e.cast(other, kind))


def ordered(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    one, other = e.sure(one), e.sure(other)
    if is_scalar(one.kind) and is_scalar(other.kind):
        return _compared(e, function, one, other)
    if is_tuple(one.kind) and is_tuple(other.kind):
        return _tuples_ordered(e, function, one, other)
    if all(is_text(each) for each in (one, other)) or all(
        loops.is_collection(each.kind) for each in (one, other)
    ):
        return python_calls.call(e, function, one, other, result=BOOL)
    advice = " To order agents, give a key." * (is_agent(one.kind) and is_agent(other.kind))
    raise Refusal(f"{describe(one.kind)} and {describe(other.kind)} have no order.{advice}")


def _tuples_ordered(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    """The first parts that differ decide."""
    found = Cell(e, e.constant(bool(function(len(one.kind), len(other.kind)))))
    is_open = Cell(e, e.constant(value=True))
    for x, y in zip(e.parts(one), e.parts(other), strict=False):
        with e.when(both(e, is_open.get(), negated(e, equal(e, x, y)))):
            has_order = all(
                is_scalar(each.kind) or is_text(each) or is_tuple(each.kind) for each in (x, y)
            )
            found.set(
                ordered(e, function, x, y)
                if has_order
                else python_calls.call(e, function, x, y, result=BOOL)
            )
            is_open.set(e.constant(value=False))
    return found.result()
