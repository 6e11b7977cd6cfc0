"""`math`, `statistics`, `heapq`, `operator`, and a few functions of Numba's and NumPy's."""

import cmath
import heapq
import math
import operator
import statistics
from collections.abc import Callable, Iterable
from types import FunctionType
from typing import cast

import numba
import numpy as np

from swaynet.compiler import captured, python_calls, runtime
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    FLOAT,
    NEVER,
    captured_value,
    cases_of,
    describe,
    is_list,
    is_python_number,
    is_real,
    is_whole,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.runtime import numbers
from swaynet.compiler.subset import (
    arithmetic,
    built_ins,
    callables,
    items,
    list_memory,
    lists,
    loops,
    operators,
)
from swaynet.compiler.values import Entry, Value, given

Function = Callable[..., object]

_C_OF_ONE = (
    "sqrt fabs exp exp2 expm1 log log2 log10 log1p cbrt erf erfc gamma lgamma "
    "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
)
_C_OF_TWO = "pow atan2 copysign fmod remainder nextafter"
_BINARY = "add sub mul truediv floordiv mod pow lt le eq ne ge gt and_ or_ xor"
_HEAPS = "heappush heappop heapify heappushpop heapreplace"


def _or_python(function: Function, entry: Entry) -> Entry:
    """For whatever arguments the entry does not take."""
    name = f"{function.__module__}.{function.__name__}"
    return lambda e, *values, **keywords: e.compiled_or(
        lambda e: e.enter(entry, name, values, keywords),
        lambda e: python_calls.ask(e, name, function, *values, **keywords),
    )


def _in_runtime(function: Function) -> Entry:
    replacement = cast(FunctionType, function)
    return lambda e, *values, **keywords: callables.call_function(e, replacement, values, keywords)


def _of_wholes(replacement: Function) -> Entry:
    return lambda e, *values: _in_runtime(replacement)(
        e, *(arithmetic.whole(e, each) for each in values)
    )


def _from_c(function: Function, count: int) -> Entry:
    """If the result is not finite, Python's own function raises the right error, or agrees."""
    name = function.__name__

    def entry(e: Emitter, *values: Value) -> Value:
        floats = [arithmetic.real(e, value, f"math.{name}") for value in values]
        if function is math.log and len(floats) == 2:
            return e.call_runtime(numbers.log_to_base, *floats)
        if len(floats) != count:
            raise Refusal(f"math.{name} does not take these arguments in compiled code.")

        def from_c(e: Emitter) -> Value:
            return arithmetic.c_function(e, "tgamma" if name == "gamma" else name, *floats)

        # LLVM knows Numba's, and so can make them quicker.
        is_free = name in ("sqrt", "fabs", "copysign") or e.host.prefers_speed
        result = (
            e.compiled_or(lambda e: e.native(function, *floats), from_c) if is_free else from_c(e)
        )
        python_calls.check(e, arithmetic.is_not_finite(e, result), function, *floats)
        return result

    return entry


def _testing(function: Function) -> Entry:
    return lambda e, value, /: e.cast(e.native(function, arithmetic.real(e, value)), BOOL)


def _statistic(work_out: Callable[[Emitter, Value], Value]) -> Entry:
    """`statistics` gives its result the type of the data, even where that drops the fraction."""

    def entry(e: Emitter, data: Value, /) -> Value:
        values = lists.as_list(e, data)
        item = FLOAT if values.kind.dtype == NEVER else values.kind.dtype
        if not is_real(item):
            raise Refusal("only numbers are compiled here.")
        found = work_out(e, values)
        return found if is_python_number(item) or len(cases_of(item)) > 1 else e.cast(found, item)

    return entry


def _scatter(n_spent: int, is_root: bool) -> Entry:
    def work_out(e: Emitter, values: Value) -> Value:
        if is_root and is_whole(values.kind.dtype) and not is_python_number(values.kind.dtype):
            raise Refusal("only Python's whole numbers are compiled here.")
        found = e.call_runtime(numbers.variance, values, e.constant(n_spent))
        return e.native(math.sqrt, e.cast(found, FLOAT)) if is_root else found

    return _statistic(work_out)


def _heap(replacement: Function) -> Entry:
    def entry(e: Emitter, heap: Value, /, *item: Value) -> Value | None:
        if not is_list(heap.kind):
            raise Refusal(f"a heap must be a list of the rule's own, not {describe(heap.kind)}.")
        for each in item:
            lists.make_room_for(e, heap, each.kind)
        return _in_runtime(replacement)(e, heap, *(e.cast(each, heap.kind.dtype) for each in item))

    return entry


def _first_in_order(falling: bool) -> Entry:
    def entry(e: Emitter, n: Value, iterable: Value, key: Value | None = None) -> Value | None:
        key = given(key) or captured.fixed(e, runtime_lists.itself)
        arguments = arithmetic.whole(e, n), iterable, key, e.constant(falling)
        return _in_runtime(numbers.first_in_order)(e, *arguments)

    return entry


def _in_python(function: Function) -> Entry:
    return lambda e, *values: python_calls.ask(e, function.__name__, function, *values)


def _as_items(function: Callable[..., Iterable]) -> Entry:
    name = f"np.{function.__name__}"
    return lambda e, *values: loops.iterator(
        e, python_calls.ask_for_items(e, name, function, *values)
    )


def _binary(function: Function) -> Entry:
    return lambda e, left, right, /: operators.binary(e, function, left, right)


def entries() -> dict[object, Entry]:
    """Any other function of `math` is called in Python."""
    asked: list[Function] = [
        complex,
        ord,
        chr,
        *(each for each in vars(cmath).values() if callable(each)),
    ]
    statistic: dict[Function, Entry] = {
        statistics.mean: _statistic(lambda e, values: e.call_runtime(numbers.mean, values)),
        statistics.pstdev: _scatter(0, is_root=True),
        statistics.pvariance: _scatter(0, is_root=False),
        statistics.stdev: _scatter(1, is_root=True),
        statistics.variance: _scatter(1, is_root=False),
    }
    entries_by_function = {
        function: _in_runtime(replacement)
        for function, replacement in numbers.OF_ANY_NUMBERS.items()
    }
    entries_by_function |= {
        function: _of_wholes(replacement)
        for function, replacement in numbers.OF_WHOLE_NUMBERS.items()
    }
    return {
        heapq.nlargest: _first_in_order(falling=True),
        heapq.nsmallest: _first_in_order(falling=False),
        math.ceil: built_ins.rounding(np.ceil),
        math.floor: built_ins.rounding(np.floor),
        math.trunc: built_ins.rounding(np.trunc),
        np.ndenumerate: _as_items(np.ndenumerate),
        np.ndindex: _as_items(np.ndindex),
        numba.literal_unroll: lambda e, parts, /: parts,
        numba.prange: built_ins.entries()[range],
        operator.getitem: items.read,
        operator.neg: lambda e, value, /: operators.unary(e, operator.neg, value),
        runtime.set_length: list_memory.set_length,
        runtime.in_python: lambda e, function, *values: python_calls.ask(
            e, "", cast(Function, captured_value(function.kind)), *values
        ),
        **{function: _in_python(function) for function in asked},
        **{
            function: _or_python(function, entry)
            for function, entry in (statistic | entries_by_function).items()
        },
        **{function: _testing(function) for function in (math.isnan, math.isinf, math.isfinite)},
        **{getattr(math, name): _from_c(getattr(math, name), 1) for name in _C_OF_ONE.split()},
        **{getattr(math, name): _from_c(getattr(math, name), 2) for name in _C_OF_TWO.split()},
        **{getattr(heapq, name): _heap(getattr(runtime_lists, name)) for name in _HEAPS.split()},
        **{getattr(operator, name): _binary(getattr(operator, name)) for name in _BINARY.split()},
    }
