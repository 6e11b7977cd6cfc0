"""Operators, comparisons and truth, for every kind of value."""

import enum
import operator

import numpy as np
from numba import types

from swaynet.compiler import captured, python_calls
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    COMPLEX,
    NEVER,
    NONE,
    TEXT,
    Kind,
    PythonType,
    captured_value,
    cases_of,
    describe,
    foreign_of,
    general,
    has_identity,
    is_array,
    is_number,
    is_python_number,
    is_real,
    is_truth,
    is_tuple,
    python_type_of,
)
from swaynet.compiler.local_variables import LocalVariable
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.subset import arithmetic, families, items, lists, sets
from swaynet.compiler.subset.arithmetic import COMPARISONS, Operator
from swaynet.compiler.subset.arrays import elementwise, functions, making
from swaynet.compiler.subset.families import Native
from swaynet.compiler.values import Value, is_text, known
from swaynet.jit.functions import cached_inline

# NumPy compares these in its own way, as by rounding the other side to float32.
_COMPARED_BY_NUMPY = {types.float32, types.uint64, types.complex64, COMPLEX}


def truth(e: Emitter, value: Value) -> Value:
    """`bool(value)`"""
    kind = general(value.kind)
    if isinstance(kind, types.Optional):
        return e.branch(
            e.is_none(value),
            lambda e: e.constant(value=False),
            lambda e: truth(e, e.content(value)),
        )
    if is_truth(kind):
        return e.cast(value, BOOL)
    if is_number(kind):
        return _compared(e, operator.ne, value, e.constant(0))
    if is_array(kind):
        row = making.as_row(e, value)
        return e.branch(
            e.native(operator.eq, items.length(e, row), 1),
            lambda e: truth(e, items.read(e, row, e.constant(0))),
            lambda e: python_calls.call(e, bool, value, result=BOOL),  # for NumPy's error
        )
    if kind in (NONE, NEVER):
        return e.plain(e.constant(value=False))
    foreign = foreign_of(kind)
    if callable(captured_value(kind)) or (foreign and not foreign.is_collection):
        return e.plain(e.constant(value=True))
    return e.native(operator.ne, items.length(e, value), 0)


def unary(e: Emitter, function: Operator, value: Value) -> Value:
    if function is operator.not_:
        return e.negated(truth(e, value))
    return _unary(e, function, e.not_none(value))


@case_by_case
def _unary(e: Emitter, function: Operator, value: Value) -> Value:
    if is_python_number(value.kind):
        return arithmetic.unary(e, function, value)
    if is_array(value.kind) or is_number(value.kind):
        return functions.operate(e, function, value)
    raise Refusal(f"this operator does not work on {describe(value.kind)}.")


def binary(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    """An operator on any two values."""
    if function in (operator.is_, operator.is_not):
        same = identical(e, left, right)
        return same if function is operator.is_ else e.negated(same)
    if function is operator.contains:
        return items.contains(e, e.not_none(left), right)
    pure, in_place = arithmetic.IN_PLACE.get(function, function), function in arithmetic.IN_PLACE
    has_array = any(is_array(e.content(each).kind) for each in (left, right))
    are_numbers = is_number(left.kind) and is_number(right.kind)
    if function in (operator.eq, operator.ne) and not (has_array or are_numbers):
        same = equal(e, left, right)
        return same if function is operator.eq else e.negated(same)
    left, right = e.not_none(left), e.not_none(right)
    if has_array:
        return functions.operate(e, function, left, right)
    if is_number(left.kind) and is_number(right.kind):
        return _on_numbers(e, pure, left, right)
    if function in COMPARISONS:
        return ordered(e, function, left, right)
    if is_text(left) or is_text(right):
        return _on_text(e, pure, left, right)
    if families.is_set(left.kind) and families.is_set(right.kind):
        return sets.operate(e, pure, left, right, in_place)
    return lists.operate(e, pure, left, right, in_place)


def _on_text(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    if is_text(left) and is_text(right) and function is operator.add:
        return e.call(_joined, left, right)
    if is_text(left) and function is operator.mod:
        return python_calls.slowly(e, "% on text", function, left, right, result=TEXT)
    return python_calls.ask(e, "this operator", function, left, right)


@case_by_case
def _on_numbers(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    kinds = left.kind, right.kind
    if all(map(is_python_number, kinds)):
        return arithmetic.binary(e, function, left, right)
    is_safe = function in (operator.add, operator.sub, operator.mul)
    if all(is_python_number(kind) or kind == COMPLEX for kind in kinds) and not is_safe:
        return python_calls.ask(e, "this operator", function, left, right)  # which may raise
    return functions.operate(e, function, left, right)


@cached_inline
def _joined(one: str, other: str) -> str:
    return one + other


@cached_inline
def _same_text(one: str, other: str) -> bool:
    return one == other


@cached_inline
def _order_of_texts(one: str, other: str) -> int:
    return -1 if one < other else int(one != other)


@case_by_case
def _same_truth(e: Emitter, one: Value, other: Value) -> Value:
    """NumPy's True is not Python's."""
    are_alike = general(one.kind) == general(other.kind)
    return equal(e, one, other) if are_alike else e.constant(value=False)


def identical(e: Emitter, one: Value, other: Value) -> Value:
    """`one is other`"""
    if NONE in (one.kind, other.kind):
        return e.is_none(other if one.kind == NONE else one)
    kinds = [general(e.content(each).kind) for each in (one, other)]
    if all(map(is_truth, kinds)):
        return _unless_none(e, _same_truth, one, other)
    if all(python_type_of(kind) is PythonType.CAPTURED for kind in kinds):
        return _of_captured(e, operator.is_, one, other)
    if any(
        has_identity(kind) or kind == NEVER or python_type_of(kind) is PythonType.CAPTURED
        for kind in kinds
    ):
        return equal(e, one, other)
    raise Refusal(
        f"`is` works on None, truth values and {e.host.advice.objects}. Compare other values "
        "with ==.",
        once_ran=all(map(is_array, kinds)),
    )


def _unless_none(e: Emitter, are_same: Operator, one: Value, other: Value) -> Value:
    absent = e.is_none(one), e.is_none(other)
    found = LocalVariable(e, e.both(*absent))
    with e.when(e.negated(e.either(*absent))):
        found.set(are_same(e, e.content(one), e.content(other)))  # type: ignore[arg-type]
    return found.result()


def equal(e: Emitter, one: Value, other: Value) -> Value:
    """As Python's truth value."""
    a, b = general(one.kind), general(other.kind)
    if NONE in (a, b):
        return identical(e, one, other)
    if isinstance(a, types.Optional) or isinstance(b, types.Optional):
        return _unless_none(e, equal, one, other)
    return _equal_if_alike(e, one, other) or _equal_though_unlike(e, one, other)


def _equal_if_alike(e: Emitter, one: Value, other: Value) -> Value | None:
    """For two numbers, two tuples and so on."""
    a, b = general(one.kind), general(other.kind)
    if is_number(a) and is_number(b):
        return _compared(e, operator.eq, one, other)
    if has_identity(a) and a == b:
        return e.native(operator.eq, a.foreign.identity(e, one), b.foreign.identity(e, other))
    if is_text(one) and is_text(other):
        if isinstance(known(one), str) and isinstance(known(other), str):
            return e.plain(e.constant(known(one) == known(other)))
        return e.call(_same_text, one, other)
    if is_tuple(a) and is_tuple(b):
        found = e.plain(e.constant(len(a) == len(b)))
        for x, y in zip(e.parts(one), e.parts(other), strict=False):
            found = e.both(found, equal(e, x, y))
        return found
    if families.is_set(a) and families.is_set(b):
        return sets.compared(e, operator.eq, one, other)
    if _are_alike_sequences(a, b):
        return e.call_runtime(runtime_lists.are_equal, one, other)
    return None


def _equal_though_unlike(e: Emitter, one: Value, other: Value) -> Value:
    kinds = general(one.kind), general(other.kind)
    has_array = any(map(is_array, kinds))
    has_captured = any(python_type_of(kind) is PythonType.CAPTURED for kind in kinds)
    is_simple = any(has_identity(k) or is_number(k) or k in (TEXT, NEVER) for k in kinds)
    if is_simple and not (has_array or has_captured):
        return e.plain(e.constant(value=False))
    if has_array or any(map(_may_be_other_in_python, kinds)):
        raise Refusal("{} and {} cannot be compared here.".format(*map(describe, kinds)))
    return _of_captured(e, operator.eq, one, other)


def _may_be_other_in_python(kind: Kind) -> bool:
    """A list that may be a tuple, or a host's record that is only stored as one."""
    is_record = python_type_of(kind) is PythonType.FOREIGN and not kind.detail.is_collection
    return is_record or python_type_of(kind) is PythonType.SEQUENCE


def _of_captured(e: Emitter, comparison: Operator, one: Value, other: Value) -> Value:
    """Classes, functions and members of enums are constants, so the answer is one too."""
    held = [captured_value(each.kind) for each in (one, other)]
    if all(callable(each) or isinstance(each, enum.Enum | np.dtype) for each in held):
        return e.plain(e.constant(bool(comparison(*held))))
    return python_calls.slowly(e, "this comparison", comparison, one, other, result=BOOL)


def _are_alike_sequences(one: Kind, other: Kind) -> bool:
    return families.type_of(one) is not None and families.type_of(one) is families.type_of(other)


def _compared(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    if _COMPARED_BY_NUMPY.isdisjoint([*cases_of(one.kind), *cases_of(other.kind)]):
        return arithmetic.compared(e, function, one, other)
    return e.cast(elementwise.apply(e, elementwise.UFUNCS[function], one, other), BOOL)


def ordered(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    """As Python's truth value."""
    one, other = e.not_none(one), e.not_none(other)
    a, b = one.kind, other.kind
    if is_real(a) and is_real(b):
        return _compared(e, function, one, other)
    if is_text(one) and is_text(other):
        return e.native(function, e.call(_order_of_texts, one, other), 0)
    if is_tuple(a) and is_tuple(b):
        return _tuples_ordered(e, function, one, other)
    if families.is_set(a) and families.is_set(b):
        return sets.compared(e, function, one, other)

    def in_python(e: Emitter) -> Value:
        return python_calls.slowly(e, "this comparison", function, one, other, result=BOOL)

    if _are_alike_sequences(a, b):
        order = captured.fixed(e, function)
        return e.compiled_or(
            lambda e: e.call_runtime(runtime_lists.are_in_order, one, other, order), in_python
        )
    if families.type_of(a) and families.type_of(b):
        return in_python(e)
    advice = ""
    if has_identity(a) and has_identity(b):
        advice = f" To order {e.host.advice.objects}, give a key."
    raise Refusal(f"{describe(a)} and {describe(b)} have no order.{advice}")


def _tuples_ordered(e: Emitter, function: Operator, one: Value, other: Value) -> Value:
    """The first parts that differ decide."""
    found = LocalVariable(e, e.constant(bool(function(len(one.kind), len(other.kind)))))
    is_open = LocalVariable(e, e.constant(value=True))
    for x, y in zip(e.parts(one), e.parts(other), strict=False):
        with e.when(e.both(is_open.get(), e.negated(equal(e, x, y)))):
            is_open.set(e.constant(value=False))
            found.set(
                e.compiled_or(
                    lambda e, x=x, y=y: ordered(e, function, x, y),
                    lambda e, x=x, y=y: python_calls.call(e, function, x, y, result=BOOL),
                )
            )
    return found.result()


@items.contains.register(Native.TUPLE)
def _tuple_contains(e: Emitter, parts: Value, item: Value) -> Value:
    found = e.plain(e.constant(value=False))
    for part in e.parts(parts):
        found = e.either(found, equal(e, part, item))
    return found


@items.contains.register(Native.ARRAY)
def _array_contains(e: Emitter, array: Value, item: Value) -> Value:
    if array.kind.ndim > 1:
        return e.cast(functions.method(e, "any", binary(e, operator.eq, array, item)), BOOL)
    return items.contains.otherwise(e, array, item)
