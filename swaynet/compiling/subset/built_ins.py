"""Python's built-in functions, and the module `math`."""

import functools
import math
import operator
import sys
from collections.abc import Callable

import numpy as np
from numba import types

from swaynet._errors import InputError
from swaynet.compiling import outside, python_calls
from swaynet.compiling.emitter import Cell, Emitter, Value, is_text
from swaynet.compiling.kinds import (
    BOOL,
    FLOAT,
    INT,
    NEVER,
    NONE,
    TEXT,
    general,
    is_number,
    is_tuple,
    is_whole,
    role_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import arithmetic, containers, items, loops, operators, ordering
from swaynet.compiling.subset.arithmetic import both, either, is_not_finite, real, to_whole, whole
from swaynet.compiling.views import SELF
from swaynet.engine.jit.functions import cached_inline

Entry = Callable[..., Value | None]


def _sum(e: Emitter, values: Value, /, start: Value | None = None) -> Value:
    source = loops.iterable(e, values, in_any_order=True)
    item, start = general(loops.item_kind(e, source)), e.sure(start or e.constant(0))
    if item == NEVER:
        return start
    if not (is_number(item) and is_number(start.kind)):
        return python_calls.ask(e, "sum", sum, loops.as_list(e, source), start)
    # Since 3.12, Python makes up for rounding in a sum of its own floats, but not of NumPy's.
    is_careful = sys.version_info >= (3, 12) and not isinstance(e.content(values).kind, types.Array)
    if item == FLOAT and is_careful and not e.translation.is_pull:
        return e.call(_careful_sum, loops.as_list(e, source), e.cast(start, FLOAT))
    total = Cell(e, e.cast(start, INT if is_whole(item) and is_whole(start.kind) else FLOAT))
    with e.each(source) as each:
        total.set(arithmetic.binary(e, operator.add, total.get(), each))
    return total.result()


@cached_inline
def _careful_sum(values: list[float], total: float) -> float:
    """Neumaier's."""
    lost = 0.0
    for value in values:
        new = total + value
        lost += (total - new) + value if abs(total) >= abs(value) else (value - new) + total
        total = new
    return total + lost if lost and math.isfinite(lost) else total


def _any_or_all(e: Emitter, values: Value, /, *, is_all: bool) -> Value:
    found = Cell(e, e.constant(is_all))
    with e.each(loops.item_by_item(e, values, in_any_order=True)) as each:
        found.set((both if is_all else either)(e, found.get(), operators.truth(e, each)))
    return found.result()


def _int(e: Emitter, value: Value, /) -> Value:
    if is_text(value := e.sure(value)) or isinstance(value.kind, types.Array):
        return python_calls.call(e, int, value, result=INT)
    return whole(e, value) if is_whole(value.kind) else to_whole(e, real(e, value, "int"))


def _float(e: Emitter, value: Value, /) -> Value:
    if isinstance(value.kind, types.StringLiteral) and value.kind.literal_value.lstrip("+-") in (
        "inf",
        "nan",
    ):
        return e.constant(float(value.kind.literal_value))
    if is_text(value := e.sure(value)) or isinstance(value.kind, types.Array):
        return python_calls.call(e, float, value, result=FLOAT)
    return real(e, value, "float")


def _round(e: Emitter, number: Value, ndigits: Value | None = None) -> Value:
    number = e.sure(number)
    if ndigits is None or ndigits.kind == NONE:
        return _rounding(np.rint)(e, number)
    if number.kind != FLOAT:
        return python_calls.ask(e, "round", round, number, whole(e, ndigits))
    if e.translation.is_pull:
        return e.native(round, number, whole(e, ndigits))
    translation, unsure = e.translation, str(e.refusal(arithmetic.UNSURE))

    def rounded(value: float, digits: int) -> float:
        found = round(value, digits)
        if translation.uses_numpy and found == found and found != round(np.float64(value), digits):
            raise InputError(unsure)
        return found

    return python_calls.call(e, rounded, number, whole(e, ndigits), result=FLOAT)


def _rounding(function: np.ufunc) -> Callable[[Emitter, Value], Value]:
    def entry(e: Emitter, value: Value, /) -> Value:
        value = e.sure(value)
        return (
            whole(e, value)
            if is_whole(value.kind)
            else to_whole(e, e.native(function, real(e, value)))
        )

    return entry


def _range(e: Emitter, first: Value, *more: Value) -> Value:
    return e.native(range, *(whole(e, each, "range") for each in (first, *more)))


def _enumerate(e: Emitter, iterable: Value, start: Value | None = None) -> Value:
    return e.native(enumerate, loops.item_by_item(e, iterable), whole(e, start or e.constant(0)))


def _zip(e: Emitter, first: Value, *more: Value, strict: Value | None = None) -> Value:
    sources = [loops.item_by_item(e, each) for each in (first, *more)]
    if strict and getattr(strict.kind, "literal_value", True):
        sources = [loops.as_list(e, each) for each in sources]
        for each in sources[1:]:
            differ = both(
                e,
                operators.truth(e, strict),
                e.native(operator.ne, e.length(each), e.length(sources[0])),
            )
            e.fail_if(differ, ValueError("zip() arguments differ in length"))
    return e.native(zip, *sources)


def _reversed(e: Emitter, value: Value, /) -> Value:
    if role_of(e.content(value).kind) in loops.SETS or isinstance(value.kind, types.IteratorType):
        raise Refusal("only a sequence can be reversed.")
    containers.keep_where(
        e, made := loops.copied(e, value), containers.backwards(e, e.length(made))
    )
    return e.native("getiter", made)


def _list(e: Emitter, value: Value | None = None, /) -> Value:
    return loops.copied(e, value, containers.wanted_item(e)) if value else containers.make_list(e)


def _tuple(e: Emitter, value: Value | None = None, /) -> Value:
    if value is None or is_tuple(value.kind):
        return e.pack(e.parts(value) if value else [])
    return e.wrap(loops.copied(e, value, containers.wanted_item(e)), "tuple")


def _type(e: Emitter, value: Value, /) -> Value:
    if value.kind != SELF:
        raise Refusal("type works on self only. Mark other agents with a trait.")
    return outside.read(e, e.translation.fixed(e.translation.cls.__name__, e.translation.cls))


def _print(e: Emitter, *values: Value, **keywords: Value) -> None:
    names = list(keywords)

    def show(*given: object) -> None:
        options = dict(zip(names, given[len(values) :], strict=True))
        print(*given[: len(values)], **options)  # type: ignore[call-overload]

    python_calls.call(e, show, *values, *keywords.values())


def _as_text(function: Callable[..., str]) -> Entry:
    def entry(e: Emitter, value: Value, /, *more: Value) -> Value:
        is_so = function is str and is_text(value)
        return value if is_so else python_calls.call(e, function, value, *more, result=TEXT)

    return entry


def _divmod(e: Emitter, a: Value, b: Value, /) -> Value:
    return e.pack([operators.binary(e, each, a, b) for each in (operator.floordiv, operator.mod)])


# math


def _from_c(function: Callable[..., float], count: int = 1) -> Entry:
    """If the result is not finite, Python's own function raises the right error, or agrees."""

    def entry(e: Emitter, *values: Value) -> Value:
        if len(values) != count:
            return python_calls.ask(e, f"math.{function.__name__}", function, *values)
        floats = [real(e, value, f"math.{function.__name__}") for value in values]
        is_exact = function in (math.sqrt, math.fabs, math.copysign) or e.translation.is_pull
        result = (
            e.native(function, *floats)
            if is_exact
            else arithmetic.c_function(e, function.__name__, *floats)
        )
        python_calls.check(e, is_not_finite(e, result), function, *floats)
        return result

    return entry


def _is_close(
    e: Emitter, a: Value, b: Value, *, rel_tol: Value | None = None, abs_tol: Value | None = None
) -> Value:
    given = a, b, rel_tol or e.constant(1e-9), abs_tol or e.constant(0.0)
    return e.call(_close, *(real(e, each, "math.isclose") for each in given))


@cached_inline
def _close(a: float, b: float, relative: float, absolute: float) -> bool:
    if relative < 0 or absolute < 0:
        raise ValueError("tolerances must be non-negative")
    if a == b or math.isinf(a) or math.isinf(b):
        return a == b
    gap = abs(b - a)
    return gap <= abs(relative * b) or gap <= abs(relative * a) or gap <= absolute


def _testing(function: Callable[[float], bool]) -> Entry:
    return lambda e, value: e.cast(e.native(function, real(e, value)), BOOL)


_OF_ONE = (
    "sqrt fabs exp expm1 log log2 log10 log1p erf erfc "
    "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
)

# Any other function of `math` is called in Python.
FUNCTIONS: dict[object, Entry] = {
    abs: lambda e, value: operators.unary(e, abs, value),
    all: functools.partial(_any_or_all, is_all=True),
    any: functools.partial(_any_or_all, is_all=False),
    bool: operators.truth,
    dict: lambda e: containers.make_dict(e),
    divmod: _divmod,
    enumerate: _enumerate,
    float: _float,
    format: _as_text(format),
    int: _int,
    len: items.length,
    list: _list,
    max: lambda e, *values, **keywords: ordering.extreme(e, operator.gt, *values, **keywords),
    min: lambda e, *values, **keywords: ordering.extreme(e, operator.lt, *values, **keywords),
    pow: lambda e, base, exp: operators.binary(e, operator.pow, base, exp),
    print: _print,
    range: _range,
    repr: _as_text(repr),
    reversed: _reversed,
    round: _round,
    set: lambda e, value=None: containers.set_from(e, value) if value else containers.make_set(e),
    slice: lambda e, *bounds: e.wrap(
        e.pack(bounds if len(bounds) > 1 else [e.constant(None), *bounds]), "slice"
    ),
    sorted: ordering.in_order,
    str: _as_text(str),
    sum: _sum,
    tuple: _tuple,
    type: _type,
    zip: _zip,
    math.ceil: _rounding(np.ceil),
    math.floor: _rounding(np.floor),
    math.trunc: _rounding(np.trunc),
    math.isclose: _is_close,
    **{function: _testing(function) for function in (math.isnan, math.isinf, math.isfinite)},
    **{function: _from_c(function, count=2) for function in (math.pow, math.atan2, math.copysign)},
    **{getattr(math, name): _from_c(getattr(math, name)) for name in _OF_ONE.split()},
}
