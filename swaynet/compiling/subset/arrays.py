"""NumPy. What rules do most often is compiled, and the rest is a call to NumPy itself."""

import contextlib
import functools
import math
import operator
import re
from collections.abc import Callable

import numpy as np
from numba import types
from numba.core import errors

from swaynet.compiling import outside, python_calls
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import (
    BOOL,
    FLOAT,
    INT,
    NUMBERS,
    Kind,
    general,
    is_number,
    is_scalar,
    is_tuple,
    is_whole,
    role_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import arithmetic, items, loops
from swaynet.compiling.subset.arithmetic import Operator, test
from swaynet.engine.jit.functions import cached_inline, kernel, piece
from swaynet.engine.jit.structs import Floats

# They read or write files, or change how NumPy behaves.
_NOT_FOR_RULES = re.compile(
    r"(save|load|from|gen|set(?!diff|xor)|memmap|tofile|dump|resize|info|test|show).*"
)
_COMPARISONS = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)
_EXACT = (operator.add, operator.sub, operator.mul, operator.truediv, *_COMPARISONS)
_OF_A_FLOAT = "absolute fabs sign sqrt square floor ceil rint isnan isfinite isinf minimum maximum"
_FROM_C = "exp log tanh sin cos"  # NumPy may have its own, which differ in the last bits


def is_numpys(value: Value) -> bool:
    return isinstance(value.kind, types.Array) or (
        is_scalar(value.kind) and not is_number(value.kind)
    )


def _is_row(kind: Kind, *dtypes: Kind) -> bool:
    return isinstance(kind, types.Array) and kind.ndim == 1 and kind.dtype in dtypes


def operate(e: Emitter, function: Operator, left: Value, right: Value) -> Value:
    if function in _EXACT and all(
        _is_row(v.kind, FLOAT) or is_number(v.kind) for v in (left, right)
    ):
        return e.native(
            function, *(e.cast(v, FLOAT) if is_number(v.kind) else v for v in (left, right))
        )
    e.translation.writes_arrays |= function.__name__.startswith("i")
    return python_calls.ask(e, "this operator", function, left, right)


def narrow_arithmetic(e: Emitter, function: Operator, left: Value, right: Value) -> Value | None:
    """For counting in an array of int32 or the like. Where NumPy would wrap around, it is asked."""
    narrow = {v.kind for v in (left, right) if not is_number(v.kind)}
    if (
        function not in (operator.add, operator.sub)
        or len(narrow) > 1
        or not all(is_whole(v.kind) for v in (left, right))
    ):
        return None
    kind = narrow.pop()
    if not all(
        v.kind == kind
        or (isinstance(v.kind, types.IntegerLiteral) and 0 <= v.kind.literal_value < 128)
        for v in (left, right)
    ):
        return None
    return e.cast(arithmetic.binary(e, function, e.cast(left, INT), e.cast(right, INT)), kind)


def _places(e: Emitter, array: Value, index: Value) -> Value | None:
    """A checked tuple of whole numbers, or None for any other kind of index."""
    parts = e.parts(index) if is_tuple(index.kind) else [index]
    if not (
        0 < len(parts) <= array.kind.ndim
        and all(is_whole(p.kind) and general(p.kind) != BOOL for p in parts)
    ):
        return None
    sizes = e.parts(e.call(_shape, array))
    return e.pack(
        [
            items.place_in(e, size, part, "index is out of bounds")
            for size, part in zip(sizes, parts, strict=False)
        ]
    )


@cached_inline
def _shape(array: np.ndarray) -> tuple[int, ...]:
    return array.shape


def read(e: Emitter, array: Value, index: Value) -> Value:
    index = e.sure(index) if isinstance(index.kind, types.Optional) else index
    if role_of(index.kind) == "slice":
        return e.native(operator.getitem, array, items.native_slice(e, index))
    if places := _places(e, array, index):
        return e.native(operator.getitem, array, places)
    return python_calls.ask(e, "this index", operator.getitem, array, index)


def write(e: Emitter, array: Value, index: Value, value: Value) -> None:
    e.translation.writes_arrays = True
    dtype, kind = array.kind.dtype, general(value.kind)
    fits = kind == dtype or (
        dtype in NUMBERS and kind in NUMBERS and NUMBERS.index(kind) <= NUMBERS.index(dtype)
    )
    places = _places(e, array, index) if fits and array.kind.mutable else None
    if places and len(places.kind) == array.kind.ndim:
        e.native(operator.setitem, array, places, e.cast(value, dtype))
    else:
        python_calls.call(e, operator.setitem, array, index, value)


def attribute(e: Emitter, array: Value, name: str) -> Value | None:
    """None for a method."""
    if name == "shape":
        return e.call(_shape, array)
    if name == "size":
        return functools.reduce(
            functools.partial(e.native, operator.mul), e.parts(e.call(_shape, array))
        )
    if name == "dtype":
        return outside.read(e, e.translation.fixed("a dtype", np.dtype(str(array.kind.dtype))))
    if name == "ndim":
        return e.constant(array.kind.ndim)
    if name == "flat":
        return e.native("getiter", python_calls.ask(e, "flat", np.ravel, array))
    if name == "T":
        return python_calls.ask(e, "T", np.transpose, array)
    if (
        name.startswith("_")
        or not callable(getattr(np.ndarray, name, None))
        or _NOT_FOR_RULES.fullmatch(name)
    ):
        raise Refusal(f"an array has no {name} in compiled code.")
    return None


def method(e: Emitter, name: str, self: Value, /, *given: Value, **keywords: Value) -> Value:
    """Of an array, a number or text."""
    if name == "tolist" and _is_row(self.kind, *NUMBERS) and not given:
        return loops.copied(e, self)
    if name in _REDUCTIONS and not (given or keywords) and (found := _reduced(e, name, self)):
        return found

    def call(receiver: object, /, *arguments: object, **named: object) -> object:
        return getattr(receiver, name)(*arguments, **named)

    if name in ("split", "rsplit", "splitlines") and not keywords:
        return python_calls.ask_for_items(e, call, self, *given)
    call.method = name  # type: ignore[attr-defined]
    e.translation.writes_arrays |= name in ("fill", "sort", "put", "partition") or "out" in keywords
    return python_calls.ask(e, name, call, self, *given, **keywords)


def function(
    e: Emitter, called: Callable[..., object], /, *given: Value, **keywords: Value
) -> Value:
    e.translation.uses_numpy, name = True, getattr(called, "__name__", "")
    if _NOT_FOR_RULES.fullmatch(name):
        raise Refusal(f"np.{name} is not available.")
    given = tuple(e.sure(v) if isinstance(v.kind, types.Optional) else v for v in given)
    if e.translation.is_pull:  # it has no twin in Python, and runs for every link
        with contextlib.suppress(errors.NumbaError):
            return e.call(_numbas(called, len(given), *keywords), *given, *keywords.values())
    found = None if keywords else _quickly(e, called, name, given)
    e.translation.writes_arrays |= (
        name in ("put", "copyto", "place", "putmask", "fill_diagonal", "at") or "out" in keywords
    )
    return found or python_calls.ask(e, f"np.{name}", called, *given, **keywords)


@functools.cache
def _numbas(called: Callable[..., object], n_given: int, *keywords: str) -> Callable[..., object]:
    given = [f"_{place}" for place in range(n_given)]
    passed = ", ".join([*given, *(f"{name}={name}" for name in keywords)])
    return piece(
        eval(f"lambda {', '.join([*given, *keywords])}: called({passed})", {"called": called})
    )


def _quickly(
    e: Emitter, called: Callable[..., object], name: str, given: tuple[Value, ...]
) -> Value | None:
    kinds = [general(value.kind) for value in given]
    if called is not getattr(np, name, None) or not kinds:
        return None
    if name in _REDUCTIONS and len(given) == 1:
        return _reduced(e, name, given[0])
    if (
        name == "array"
        and len(given) == 1
        and isinstance(kinds[0], types.List)
        and kinds[0].dtype == FLOAT
    ):
        return e.call(_row_of, given[0])
    if not (all(kind in NUMBERS for kind in kinds) and FLOAT in kinds):
        return None
    floats = [e.cast(value, FLOAT) for value in given]
    if name == "clip" and len(given) == 3:
        return e.native(np.minimum, e.native(np.maximum, *floats[:2]), floats[2])
    if name in f"{_OF_A_FLOAT} {_FROM_C}".split() and len(given) == getattr(called, "nin", 0):
        return e.native(called, *floats)
    return None


# Sums and the like, over a row of floats or truth values

_REDUCTIONS = ("sum", "mean", "var", "std", "min", "max", "argmin", "argmax", "any", "all")


def _reduced(e: Emitter, name: str, value: Value) -> Value | None:
    if _is_row(value.kind, BOOL) and name in ("any", "all", "sum"):
        count = e.call(_count, value)
        return (
            count
            if name == "sum"
            else test(e, operator.gt, count, 0)
            if name == "any"
            else test(e, operator.eq, count, e.native(len, value))
        )
    is_list = isinstance(value.kind, types.List) and value.kind.dtype == FLOAT
    if name in ("any", "all") or not (is_list or _is_row(value.kind, FLOAT)):
        return None
    row = e.call(_row_of, value)
    if name in ("sum", "mean", "var", "std"):
        return e.call({"sum": _sum, "mean": _mean, "var": _variance, "std": _deviation}[name], row)
    e.fail_if(
        test(e, operator.eq, e.native(len, row), 0),
        ValueError(f"there is no {name} of an empty array"),
    )
    place = e.call(_place_of_least, row, e.constant(-1.0 if name.endswith("max") else 1.0))
    return place if name.startswith("arg") else e.native(operator.getitem, row, place)


@cached_inline
def _count(truths: np.ndarray) -> int:
    count = 0
    for truth in truths:
        count += truth
    return count


@cached_inline
def _row_of(values: list[float]) -> Floats:
    row = np.empty(len(values))
    for place in range(len(values)):
        row[place] = values[place]
    return row


@cached_inline
def _place_of_least(row: Floats, sign: float) -> int:
    """Or of the first NaN."""
    best = 0
    for place in range(len(row)):
        if math.isnan(row[place]):
            return place
        if sign * row[place] < sign * row[best]:
            best = place
    return best


@kernel
def _pairwise_sum(row: Floats) -> float:
    """In NumPy's order, so that it rounds alike: halves, down to eight running sums."""
    n = len(row)
    if n > 128:
        half = n // 16 * 8
        return _pairwise_sum(row[:half]) + _pairwise_sum(row[half:])
    whole, total = n // 8 * 8, 0.0
    if whole:
        a, b, c, d, e, f, g, h = row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]
        for k in range(8, whole, 8):
            a, b, c, d = a + row[k], b + row[k + 1], c + row[k + 2], d + row[k + 3]
            e, f, g, h = e + row[k + 4], f + row[k + 5], g + row[k + 6], h + row[k + 7]
        total = ((a + b) + (c + d)) + ((e + f) + (g + h))
    for k in range(whole, n):
        total += row[k]
    return total


@cached_inline
def _sum(row: Floats) -> float:
    return _pairwise_sum(row)


@cached_inline
def _mean(row: Floats) -> float:
    return _pairwise_sum(row) / len(row)


@cached_inline
def _variance(row: Floats) -> float:
    """It uses the row up."""
    mean = _mean(row)
    for place in range(len(row)):
        row[place] = (row[place] - mean) * (row[place] - mean)
    return _mean(row)


@cached_inline
def _deviation(row: Floats) -> float:
    return math.sqrt(_variance(row))
