"""Python's numbers. Whole ones have 64 bits here, and one that outgrows them stops the run."""

import math
import operator
import warnings
from collections.abc import Callable

from llvmlite import ir
from numba.core import cgutils

from swaynet._errors import InputError
from swaynet.compiling import python_calls
from swaynet.compiling.emitter import Emitter, Value, known
from swaynet.compiling.kinds import (
    BOOL,
    FLOAT,
    INT,
    NEGATED,
    describe,
    general,
    is_scalar,
    is_whole,
)
from swaynet.compiling.refusals import Refusal
from swaynet.engine.jit.functions import cached_inline

Operator = Callable[..., object]

_CHECKED = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}
_DIVISIONS = (operator.truediv, operator.floordiv, operator.mod)
_BITWISE = (operator.and_, operator.or_, operator.xor)
_TOO_LARGE = "a whole number has outgrown 64 bits."
UNSURE = "Python's numbers and NumPy's differ here, and compiled code cannot tell which these are."


def whole(e: Emitter, value: Value, what: str = "this") -> Value:
    value = e.sure(value)
    if not is_whole(value.kind):
        raise Refusal(f"{what} needs a whole number, not {describe(value.kind)}.")
    return e.cast(value, INT)


def real(e: Emitter, value: Value, what: str = "this") -> Value:
    value = e.sure(value)
    if not is_scalar(value.kind):
        raise Refusal(f"{what} needs a number, not {describe(value.kind)}.")
    return e.cast(value, FLOAT)


def test(e: Emitter, comparison: Operator, value: Value, other: Value | int | float) -> Value:
    return e.native(comparison, value, other if isinstance(other, Value) else e.constant(other))


def either(e: Emitter, one: Value, other: Value) -> Value:
    return e.native(operator.or_, one, other)


def both(e: Emitter, one: Value, other: Value) -> Value:
    return e.native(operator.and_, one, other)


def negated(e: Emitter, truth: Value) -> Value:
    return e.make(BOOL, lambda: e.builder.not_(truth.code))


def is_not_finite(e: Emitter, value: Value) -> Value:
    return negated(e, test(e, operator.lt, e.native(abs, value), math.inf))


def doubt(e: Emitter, is_doubtful: Value) -> None:
    """Stops the run in a corner where NumPy's numbers differ, if the rule can have met any."""
    translation, message = e.translation, str(e.refusal(UNSURE))

    def stop_if_numpys() -> None:
        if translation.uses_numpy:
            raise InputError(message)

    python_calls.check(e, is_doubtful, stop_if_numpys)


def _fail_as_python(e: Emitter, is_unusual: Value, function: Operator, *numbers: Value) -> None:
    """Where Python raises an error, NumPy goes on with inf, so the error is a refusal too."""
    translation, unsure = e.translation, str(e.refusal(UNSURE))
    is_complex = str(e.refusal("this power is a complex number."))

    def try_it(*given: float) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):
                found = function(*given)
        except ArithmeticError as error:
            if not translation.uses_numpy:
                raise
            raise type(type(error).__name__, (type(error), InputError), {})(
                f"{error}. {unsure}"
            ) from None
        if isinstance(found, complex):
            raise InputError(is_complex)

    python_calls.check(e, is_unusual, try_it, *numbers)


def binary(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    are_truths = general(left.kind) == general(right.kind) == BOOL
    are_whole = is_whole(left.kind) and is_whole(right.kind)
    if are_truths and function in _BITWISE:
        return e.native(function, left, right)
    if are_truths and function in (operator.add, operator.sub):  # NumPy's True + True is True
        doubt(e, both(e, left, right) if function is operator.add else e.constant(value=True))
    if function is operator.pow:
        return _power(e, left, right)
    a, b = (e.cast(each, INT if are_whole else FLOAT) for each in (left, right))
    if function in _DIVISIONS:
        _fail_as_python(e, test(e, operator.eq, b, 0), function, a, b)
        if are_whole and function is operator.floordiv:
            is_extreme = both(e, test(e, operator.eq, a, -(2**63)), test(e, operator.eq, b, -1))
            e.fail_if(is_extreme, e.refusal(_TOO_LARGE))
        return e.native(function, a, b)
    if function in _CHECKED:
        return (
            _without_overflow(e, _CHECKED[function], a, b)
            if are_whole
            else e.native(function, a, b)
        )
    if are_whole and function in _BITWISE:
        return e.native(function, a, b)
    if are_whole and function in (operator.lshift, operator.rshift):
        return _shift(e, function, a, b)
    raise Refusal(
        f"this operator does not work on {describe(left.kind)} and {describe(right.kind)}."
    )


def _without_overflow(e: Emitter, instruction: str, a: Value, b: Value) -> Value:
    pair = e.make(INT, lambda: getattr(e.builder, f"{instruction}_with_overflow")(a.code, b.code))
    e.fail_if(e.make(BOOL, lambda: e.builder.extract_value(pair.code, 1)), e.refusal(_TOO_LARGE))
    return e.make(INT, lambda: e.builder.extract_value(pair.code, 0))


def _shift(e: Emitter, function: Operator, a: Value, count: Value) -> Value:
    e.fail_if(test(e, operator.lt, count, 0), ValueError("negative shift count"))
    is_far = test(e, operator.gt, count, 63)
    count = e.choose(is_far, e.cast(e.constant(63), INT), count)
    shifted = e.native(function, a, count)
    if function is operator.lshift:
        is_lost = test(e, operator.ne, e.native(operator.rshift, shifted, count), a)
        e.fail_if(
            either(e, is_lost, both(e, is_far, test(e, operator.ne, a, 0))), e.refusal(_TOO_LARGE)
        )
    return shifted


@cached_inline
def _whole_power(base: int, exponent: int) -> tuple[int, bool]:
    """And whether it fits."""
    if -1 <= base <= 1:
        return (1 if exponent == 0 or (base == -1 and exponent % 2 == 0) else base), True
    result = 1
    for _ in range(exponent):
        if abs(float(result) * base) >= 2.0**63:
            return 0, False
        result *= base
    return result, True


def _power(e: Emitter, base: Value, exponent: Value) -> Value:
    constant = known(exponent)
    is_negative = exponent.kind == NEGATED or (isinstance(constant, int) and constant < 0)
    are_whole = is_whole(base.kind) and is_whole(exponent.kind)
    if are_whole and any(e.routine.is_from_an_array(each.variable) for each in (base, exponent)):
        doubt(e, test(e, operator.lt, e.cast(exponent, INT), 0))  # NumPy's refuse such a power
    if are_whole and not is_negative:
        advice = (
            "a whole number has a negative power, which is a float. Put float() around the base."
        )
        e.fail_if(test(e, operator.lt, e.cast(exponent, INT), 0), e.refusal(advice))
        result, fits = e.parts(e.call(_whole_power, e.cast(base, INT), e.cast(exponent, INT)))
        e.fail_if(negated(e, fits), e.refusal(_TOO_LARGE))
        return result
    x, y = e.cast(base, FLOAT), e.cast(exponent, FLOAT)
    if e.translation.is_pull:  # it has no twin in Python, and x ** 2 must stay quick
        return e.native(operator.pow, x, e.cast(exponent, INT) if is_whole(exponent.kind) else y)
    result = c_function(e, "pow", x, y)
    _fail_as_python(e, is_not_finite(e, result), operator.pow, x, y)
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
    constant, kind = known(value), general(value.kind)
    if function is operator.invert and kind != INT:
        raise Refusal(f"~ needs a whole number, not {describe(kind)}. For a truth value, use not.")
    if kind == BOOL and function is not abs:
        doubt(e, e.constant(value=True))
    if type(constant) is int and abs(constant) < 2**62:
        return e.constant(function(constant))  # type: ignore[arg-type]
    if kind == FLOAT:
        return e.native(function, value)
    value = e.cast(value, INT)
    if function in (operator.neg, abs):
        e.fail_if(test(e, operator.eq, value, -(2**63)), e.refusal(_TOO_LARGE))
    result = e.native(function, value)
    return result._replace(kind=NEGATED) if function is operator.neg else result


def to_whole(e: Emitter, value: Value) -> Value:
    """int() of a float."""
    is_large = negated(e, test(e, operator.lt, e.native(abs, value), 2.0**63))
    python_calls.check(e, is_large, int, value)  # which raises for inf and nan
    e.fail_if(is_large, e.refusal(_TOO_LARGE))
    return e.cast(value, INT)
