"""Sums, products of matrices, sorting and the like."""

import math
import operator
from collections.abc import Callable

import numpy as np

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import as_numpy_kind, dtype_of, is_array, kind_for
from swaynet.compiler.refusals import Refusal, warn_once
from swaynet.compiler.runtime import lists, rows
from swaynet.compiler.subset import arithmetic
from swaynet.compiler.subset.arrays import conversion, elementwise, from_numba, making, memory
from swaynet.compiler.values import Entry, Value, given, known

_TIES = (
    "argsort has met equal items, which only NumPy itself can put in its order. That costs "
    'microseconds each time. With kind="stable" they keep their order, and it is fast.'
)


def _written_out(value: Value | None, default: object = None) -> object:
    if isinstance(found := known(value) if value else default, Value):
        raise Refusal("this argument is compiled only where it is a constant.")
    return found


def along_axis(of_row: Entry) -> Entry:
    """Makes a function of one row take any array, an axis and `keepdims`."""

    def entry(
        e: Emitter, a: Value, axis: Value | None = None, *, keepdims: Value | None = None,
        **options: Value,
    ) -> Value:  # fmt: skip
        a, chosen = conversion.as_array(e, a), _written_out(axis)
        ndim = a.kind.ndim if is_array(a.kind) else 0
        if chosen is not None and chosen not in range(-ndim, ndim):
            raise Refusal("there is no such axis.")
        kept = [] if chosen is None else [k for k in range(ndim) if k != chosen % ndim]  # type: ignore[operator]
        if kept:
            a = making.with_order(e, a, [*kept, *{*range(ndim)} - {*kept}])
        else:
            a = making.as_row(e, a)

        def item_at(e: Emitter, place: memory.Sizes) -> Value:
            return e.enter(of_row, "this", [memory.at(e, a, place)], options)

        found = memory.tabulate(e, memory.shape(e, a)[:-1], item_at)
        if not (_written_out(keepdims) and ndim):
            return found
        sizes = iter(memory.shape(e, a))
        shape = [next(sizes) if k in kept else e.constant(1) for k in range(ndim)]
        return making.reshaped(e, found, e.pack(shape))

    return entry


def _zero(e: Emitter, dtype: np.dtype) -> Value:
    return e.cast(e.constant(0), kind_for(dtype))


def _floating(row: Value) -> np.dtype:
    """The dtype of its mean."""
    if (dtype := dtype_of(row.kind)).kind == "c":
        raise Refusal("only real numbers are compiled here.")
    return dtype if dtype.kind == "f" else np.dtype(float)


def _summed(row: Value) -> np.dtype:
    dtype = dtype_of(row.kind)
    return np.dtype({"b": np.int64, "i": np.int64, "u": np.uint64}.get(dtype.kind, dtype))


def _total(e: Emitter, row: Value) -> Value:
    dtype = _summed(row)
    return e.call_runtime(
        rows.total_of_floats if dtype.kind == "f" else rows.total, row, _zero(e, dtype)
    )


def _mean(e: Emitter, row: Value) -> Value:
    if dtype_of(row.kind).kind == "c":
        size = memory.shape(e, row)[0]
        return elementwise.apply(e, np.true_divide, _total(e, row), size)
    return e.call_runtime(rows.mean, row, _zero(e, _floating(row)))


def _scatter(replacement: Callable[..., object]) -> Entry:
    def entry(e: Emitter, row: Value, *, ddof: Value | None = None) -> Value:
        spent = arithmetic.real(e, ddof or e.constant(0))
        return e.call_runtime(replacement, row, _zero(e, _floating(row)), spent)

    return entry


def _average(e: Emitter, row: Value, *, weights: Value | None = None) -> Value:
    if not (weights := given(weights)):
        return _mean(e, row)
    weights = making.with_axes(e, weights)
    dtype = np.result_type(dtype_of(weights.kind), _floating(row))
    if weights.kind.ndim > 1 or dtype.kind != "f":
        raise Refusal("only a row of weights is compiled here.")
    return e.call_runtime(rows.weighted_mean, row, conversion.as_array(e, weights, dtype))


def _numbas(function: Callable[..., object]) -> Entry:
    return lambda e, row: from_numba.call(e, function, row)


_NUMBAS = (
    np.min, np.max, np.argmin, np.argmax, np.any, np.all, np.prod, np.ptp, np.count_nonzero,
    np.nansum, np.nanmean, np.nanmin, np.nanmax,
)  # fmt: skip
OF_A_ROW: dict[object, Entry] = {
    np.sum: _total,
    np.mean: _mean,
    np.average: _average,
    np.var: _scatter(rows.variance),
    np.std: _scatter(rows.deviation),
    np.median: lambda e, row: e.call_runtime(rows.median, row, _zero(e, _floating(row))),
    np.amin: _numbas(np.min),
    np.amax: _numbas(np.max),
    **{function: _numbas(function) for function in _NUMBAS},
}


def norm(
    e: Emitter, x: Value, ord: Value | None = None, axis: Value | None = None,
    keepdims: Value | None = None,
) -> Value:  # fmt: skip
    x = making.with_axes(e, x)
    if given(ord) and x.kind.ndim > 1 and not given(axis):
        raise Refusal("the norms of matrices are not compiled.")
    order = arithmetic.real(e, given(ord) or e.constant(2))
    is_usual = e.native(operator.eq, order, math.inf)
    for usual in 1, 2:
        is_usual = e.either(is_usual, e.native(operator.eq, order, usual))

    def of_row(e: Emitter, row: Value) -> Value:
        zero = _zero(e, _floating(row))
        if not given(ord):
            return e.call_runtime(rows.norm, row, zero, order)
        return e.branch(
            is_usual,
            lambda e: e.call_runtime(rows.norm, row, zero, order),
            lambda e: python_calls.call(e, np.linalg.norm, row, order, result=zero.kind),
        )

    return along_axis(of_row)(e, x, axis, keepdims=keepdims)  # type: ignore[return-value]


def matmul(e: Emitter, a: Value, b: Value, /) -> Value:
    """Also `dot`, which is the same for rows and matrices."""
    a, b = conversion.as_array(e, a), conversion.as_array(e, b)
    if not all(is_array(each.kind) and each.kind.ndim <= 2 for each in (a, b)):
        raise Refusal("only rows and matrices are multiplied here.")
    b, zero = making.transposed(e, b), _zero(e, elementwise.promoted(a.kind, b.kind))
    (*of_a, length), (*of_b, other_length) = memory.shape(e, a), memory.shape(e, b)
    e.fail_if(e.native(operator.ne, length, other_length), ValueError("shapes are not aligned"))

    def item_at(e: Emitter, place: memory.Sizes) -> Value:
        row, column = memory.at(e, a, place[: len(of_a)]), memory.at(e, b, place[len(of_a) :])
        return e.call_runtime(rows.inner, row, column, zero)

    return memory.tabulate(e, of_a + of_b, item_at)


# Searching and sorting


def flatnonzero(e: Emitter, a: Value) -> Value:
    return e.call_runtime(rows.flatnonzero, making.as_row(e, a))


def nonzero(e: Emitter, a: Value) -> Value:
    if not is_array((a := conversion.as_array(e, a)).kind):
        raise Refusal("an array needs an axis here.")
    return e.pack([flatnonzero(e, a)]) if a.kind.ndim == 1 else from_numba.call(e, np.nonzero, a)


def _real_row(e: Emitter, a: Value, axis: Value | None = None) -> Value:
    a = conversion.as_array(e, a)
    is_row = is_array(a.kind) and a.kind.ndim == 1 and dtype_of(a.kind).kind != "c"
    if not is_row or _written_out(axis) not in (None, 0, -1):
        raise Refusal("only rows of real numbers are sorted here.")
    return a


def sort(e: Emitter, a: Value, axis: Value | None = None, kind: Value | None = None) -> Value:
    return e.call_runtime(rows.sort, _real_row(e, a, axis))


def argsort(
    e: Emitter, a: Value, axis: Value | None = None, kind: Value | None = None, *,
    stable: Value | None = None,
) -> Value:  # fmt: skip
    a, line, how = _real_row(e, a, axis), e.line, _written_out(kind)
    places = e.call_runtime(rows.sorted_places, a)
    if how in ("stable", "mergesort") or _written_out(stable):
        return places

    def numpys_order(row: np.ndarray) -> np.ndarray:
        warn_once(line, "calls Python", _TIES)
        return np.argsort(row, kind=how)  # type: ignore[arg-type]

    return e.branch(
        e.call_runtime(lists.has_ties, a, places),
        lambda e: python_calls.call(e, numpys_order, a, result=places.kind),
        lambda e: places,
    )


def quantile(whole: float) -> Entry:
    """`whole` is 100 for a percentile."""

    def entry(e: Emitter, a: Value, q: Value) -> Value:
        if dtype_of((row := making.as_row(e, a)).kind) not in (np.int64, np.float64):
            raise Refusal("narrower numbers round in NumPy's own way.")
        share = e.native(operator.truediv, arithmetic.real(e, q), whole)
        return e.call_runtime(rows.quantile, conversion.as_array(e, row, np.dtype(float)), share)

    return entry


def searchsorted(e: Emitter, a: Value, v: Value, side: Value | None = None) -> Value:
    a, chosen = _real_row(e, a), _written_out(side, "left")
    if chosen not in ("left", "right"):
        raise Refusal("there is no such side.")
    is_right = e.constant(chosen == "right")
    return memory.mapped(
        e,
        lambda e, value: e.call_runtime(rows.place_for, a, value, is_right),
        conversion.as_array(e, v),
    )


def bincount(
    e: Emitter, x: Value, /, weights: Value | None = None, minlength: Value | None = None
) -> Value:
    if not np.can_cast(dtype_of((x := _real_row(e, x)).kind), np.int64):
        raise Refusal("only whole numbers are counted.")
    if weights := given(weights):
        weights = _real_row(e, conversion.as_array(e, weights, np.dtype(float)))
    ones = weights or making.full(e, memory.shape(e, x)[0], e.constant(1))
    least = arithmetic.whole(e, minlength or e.constant(0))
    return e.call_runtime(rows.bincount, conversion.as_array(e, x, np.dtype(np.int64)), ones, least)


def unique(e: Emitter, ar: Value, *, return_counts: Value | None = None) -> Value:
    found = e.call_runtime(rows.unique, _real_row(e, making.as_row(e, ar)))
    return found if _written_out(return_counts) else e.parts(found)[0]


def isin(e: Emitter, element: Value, test_elements: Value) -> Value:
    among = making.as_row(e, test_elements)

    def is_among(e: Emitter, item: Value) -> Value:
        found = e.native(operator.ge, e.call_runtime(lists.find, among, item), 0)
        return e.cast(found, as_numpy_kind(found.kind))

    return memory.mapped(e, is_among, conversion.as_array(e, element))
