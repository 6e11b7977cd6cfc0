"""Python's own numbers. Whole ones have 64 bits here, and one that outgrows them stops the run."""

import math
import operator
from collections.abc import Callable

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from swaynet._errors import InputError
from swaynet._quiet import no_warnings
from swaynet.compiler import python_calls
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    FLOAT,
    INT,
    NEGATED,
    as_numpy_kind,
    cases_of,
    describe,
    general,
    is_real,
    is_whole,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import numbers
from swaynet.compiler.values import Value, known

Operator = Callable[..., object]

COMPARISONS = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)
_CHECKED = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}
_DIVISIONS = (operator.truediv, operator.floordiv, operator.mod)
_BITWISE = (operator.and_, operator.or_, operator.xor)
_TOO_LARGE = "a whole number has outgrown 64 bits."


def whole(e: Emitter, value: Value, what: str = "this") -> Value:
    """As Python's int, whoever's it is."""
    value = e.not_none(value)
    if not is_whole(value.kind):
        raise Refusal(f"{what} needs a whole number, not {describe(value.kind)}.")
    if as_numpy_kind(BOOL) in cases_of(value.kind):
        _check_is_no_truth(e, value)
    if value.kind == types.uint64:
        e.fail_if(e.native(operator.lt, e.cast(value, INT), 0), e.refusal(_TOO_LARGE))
    return e.cast(value, INT)


@case_by_case
def _check_is_no_truth(e: Emitter, value: Value) -> None:
    """From NumPy 2.3 on, its truth values do not stand for 0 and 1 as an index or a count."""
    if value.kind == as_numpy_kind(BOOL):
        with no_warnings():
            try:
                operator.index(np.True_)  # type: ignore[arg-type]
            except TypeError as error:
                e.fail(error)


def real(e: Emitter, value: Value, what: str = "this") -> Value:
    value = e.not_none(value)
    if not is_real(value.kind):
        raise Refusal(f"{what} needs a number, not {describe(value.kind)}.")
    return e.cast(value, FLOAT)


def is_not_finite(e: Emitter, value: Value) -> Value:
    return e.negated(e.native(operator.lt, e.native(abs, value), math.inf))


def compared(e: Emitter, comparison: Operator, one: Value, other: Value) -> Value:
    kind = INT if is_whole(one.kind) and is_whole(other.kind) else FLOAT
    return e.native(comparison, e.cast(one, kind), e.cast(other, kind))


def binary(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    """An operator on two of Python's numbers."""
    are_whole = is_whole(left.kind) and is_whole(right.kind)
    if function in COMPARISONS:
        return compared(e, function, left, right)
    if general(left.kind) == general(right.kind) == BOOL and function in _BITWISE:
        return e.native(function, left, right)
    if function is operator.pow:
        return _power(e, left, right)
    a, b = (e.cast(each, INT if are_whole else FLOAT) for each in (left, right))
    if function in _DIVISIONS:
        python_calls.check(e, e.native(operator.eq, b, 0), function, a, b)
        if are_whole and function is operator.floordiv:
            is_extreme = e.both(e.native(operator.eq, a, -(2**63)), e.native(operator.eq, b, -1))
            e.fail_if(is_extreme, e.refusal(_TOO_LARGE))
        return e.native(function, a, b)
    if are_whole and function in _CHECKED and not e.routine.is_trusted:
        return _without_overflow(e, _CHECKED[function], a, b)
    if function in _CHECKED or (are_whole and function in _BITWISE):
        return e.native(function, a, b)
    if are_whole and function in (operator.lshift, operator.rshift):
        return _shift(e, function, a, b)
    raise Refusal(
        f"this operator does not work on {describe(left.kind)} and {describe(right.kind)}."
    )


def _without_overflow(e: Emitter, instruction: str, a: Value, b: Value) -> Value:
    pair = e.make(INT, lambda: getattr(e.builder, f"{instruction}_with_overflow")(a.code, b.code))
    e.fail_if(e.field(pair, 1, BOOL), e.refusal(_TOO_LARGE))
    return e.field(pair, 0, INT)


def _shift(e: Emitter, function: Operator, a: Value, count: Value) -> Value:
    e.fail_if(e.native(operator.lt, count, 0), ValueError("negative shift count"))
    is_far = e.native(operator.gt, count, 63)
    count = e.choose(is_far, e.constant(63), count)
    shifted = e.native(function, a, count)
    if function is operator.lshift:
        is_lost = e.native(operator.ne, e.native(operator.rshift, shifted, count), a)
        is_lost = e.either(is_lost, e.both(is_far, e.native(operator.ne, a, 0)))
        e.fail_if(is_lost, e.refusal(_TOO_LARGE))
    return shifted


def _power(e: Emitter, base: Value, exponent: Value) -> Value:
    """`**`. Whole numbers give a whole number, unless the exponent is known to be negative."""
    constant = known(exponent)
    is_negative = exponent.kind == NEGATED or (isinstance(constant, int) and constant < 0)
    if is_whole(base.kind) and is_whole(exponent.kind) and not is_negative:
        advice = (
            "a whole number has a negative power, which is a float. Put float() around the base."
        )
        e.fail_if(e.native(operator.lt, e.cast(exponent, INT), 0), e.refusal(advice))
        return e.call_runtime(numbers.whole_power, e.cast(base, INT), e.cast(exponent, INT))
    x, y = e.cast(base, FLOAT), e.cast(exponent, FLOAT)
    if e.host.prefers_speed:  # so that x ** 2 stays quick
        return e.native(operator.pow, x, e.cast(exponent, INT) if is_whole(exponent.kind) else y)
    is_complex = str(e.refusal("this power is a complex number."))

    def try_it(x: float, y: float) -> None:
        if isinstance(x**y, complex):
            raise InputError(is_complex)

    result = c_function(e, "pow", x, y)
    python_calls.check(e, is_not_finite(e, result), try_it, x, y)
    return result


def c_function(e: Emitter, name: str, *floats: Value) -> Value:
    """The C library's, as Python calls it. LLVM may not put x * x in place of pow(x, 2)."""

    def write() -> ir.Value:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * len(floats))
        function = cgutils.get_or_insert_function(e.builder.module, kind, name)
        function.attributes.add("nobuiltin")
        return e.builder.call(function, [each.code for each in floats])

    return e.make(FLOAT, write)


def unary(e: Emitter, function: Operator, value: Value) -> Value:
    """An operator or `abs` on one of Python's numbers."""
    constant, kind = known(value), general(value.kind)
    if function is operator.invert and kind != INT:
        raise Refusal(f"~ needs a whole number, not {describe(kind)}. For a truth value, use not.")
    if type(constant) is int and abs(constant) < 2**62:
        return e.constant(function(constant))  # type: ignore[arg-type]
    if kind == FLOAT:
        return e.native(function, value)
    value = e.cast(value, INT)
    if function in (operator.neg, abs):
        e.fail_if(e.native(operator.eq, value, -(2**63)), e.refusal(_TOO_LARGE))
    result = e.native(function, value)
    return result._replace(kind=NEGATED) if function is operator.neg else result


def to_whole(e: Emitter, value: Value) -> Value:
    """int() of a float."""
    is_large = e.negated(e.native(operator.lt, e.native(abs, value), 2.0**63))
    python_calls.check(e, is_large, int, value)  # which raises for inf and nan
    e.fail_if(is_large, e.refusal(_TOO_LARGE))
    return e.cast(value, INT)


IN_PLACE = {
    getattr(operator, f"i{name.rstrip('_')}"): getattr(operator, name)
    for name in (
        "add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul",
        "lshift", "rshift", "and_", "or_", "xor",
    )
}  # fmt: skip
