"""New arrays, and other views of one."""

import functools
import operator

import numpy as np
from numba import types

from swaynet.compiler import captured
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    NEVER,
    array_of,
    as_python_kind,
    captured_value,
    describe,
    dtype_of,
    is_array,
    is_real,
    is_tuple,
    kind_for,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import rows
from swaynet.compiler.subset import arithmetic, list_memory, lists, loops
from swaynet.compiler.subset.arrays import conversion, memory, storing
from swaynet.compiler.values import Entry, Value, given, known
from swaynet.jit.functions import cached_inline

_FLOAT = np.dtype(float)


def dtype_in(value: Value | None, default: np.dtype = _FLOAT) -> np.dtype:
    """What an argument `dtype` says."""
    if not (value := given(value)):
        return default
    try:
        return np.dtype(captured_value(value.kind) or known(value))  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise Refusal(f"{describe(value.kind)} is no dtype.") from None


def as_value(e: Emitter, dtype: np.dtype) -> Value:
    return captured.fixed(e, np.dtype(dtype.type), str(dtype))


def array_from(e: Emitter, a: Value, dtype: Value | None = None) -> Value:
    return conversion.as_array(e, a, dtype_in(dtype) if given(dtype) else None)


def copy(e: Emitter, a: Value, dtype: Value | None = None) -> Value:
    """Also `np.array`."""
    if is_array((a := e.not_none(a)).kind):
        return conversion.astype(e, a, dtype_in(dtype, dtype_of(a.kind)))
    return array_from(e, a, dtype)


def number_of_type(cls: type) -> Entry:
    """Such as `np.float32(x)`."""
    return lambda e, value: conversion.as_array(e, value, np.dtype(cls))


def shape_in(e: Emitter, value: Value) -> list[Value]:
    sizes = e.parts(value) if is_tuple((value := e.not_none(value)).kind) else [value]
    return [arithmetic.whole(e, size, "a shape") for size in sizes]


def checked_shape(e: Emitter, value: Value) -> list[Value]:
    if not (sizes := shape_in(e, value)):
        raise Refusal("an array needs an axis here.")
    if e.routine.is_trusted:
        return sizes
    for size in sizes:
        e.fail_if(e.native(operator.lt, size, 0), ValueError("negative dimensions are not allowed"))
    count = functools.reduce(functools.partial(e.native, operator.mul), sizes, e.constant(1.0))
    e.fail_if(e.native(operator.gt, count, 2.0**58), ValueError("array is too big"))
    return sizes


def empty(e: Emitter, shape: Value, dtype: Value | None = None) -> Value:
    return memory.new(e, checked_shape(e, shape), dtype_in(dtype))


def full(e: Emitter, shape: Value, fill_value: Value, dtype: Value | None = None) -> Value:
    filling = conversion.as_operand(e, fill_value)
    made = memory.new(e, checked_shape(e, shape), dtype_in(dtype, dtype_of(filling.kind)))
    storing.assign(e, made, filling, is_apart=True)
    return made


def full_like(e: Emitter, a: Value, fill_value: Value, dtype: Value | None = None) -> Value:
    if not is_array((a := conversion.as_array(e, a)).kind):
        raise Refusal("an array needs an axis here.")
    return full(
        e, e.pack(memory.shape(e, a)), fill_value, given(dtype) or as_value(e, dtype_of(a.kind))
    )


def arange(
    e: Emitter, start: Value, /, stop: Value | None = None, step: Value | None = None,
    dtype: Value | None = None,
) -> Value:  # fmt: skip
    bounds = [start, stop] if given(stop) else [e.constant(0), start]
    numbers = [e.not_none(each) for each in (*bounds, given(step) or e.constant(1)) if each]
    if not all(is_real(each.kind) for each in numbers):
        raise Refusal("only real numbers are counted here.")
    if dtype_of(numbers[0].kind).char in "fBHILQ":
        raise Refusal("NumPy takes the first step in the start's own dtype.")
    wide = np.result_type(np.int64, *(dtype_of(each.kind) for each in numbers))
    if dtype_in(dtype, wide) not in (wide, _FLOAT):
        raise Refusal("only its own dtype or float is compiled here.")
    return e.call_runtime(
        rows.arange, *(e.cast(each, kind_for(dtype_in(dtype, wide))) for each in numbers)
    )


def filled_with(number: float) -> Entry:
    return lambda e, shape, dtype=None: full(e, shape, e.constant(number), dtype)


def like_but_filled_with(number: float) -> Entry:
    return lambda e, a, dtype=None: full_like(e, a, e.constant(number), dtype)


# Views


def with_axes(e: Emitter, value: Value) -> Value:
    """An array with at least one axis."""
    found = conversion.as_array(e, value)
    return found if is_array(found.kind) else conversion.as_array(e, e.pack([found]))


def packed(e: Emitter, a: Value, dtype: Value | None = None) -> Value:
    """The array itself if its items follow each other in memory, or else a copy."""
    a, is_packed = with_axes(e, array_from(e, a, dtype)), e.plain(e.constant(value=True))
    sizes = memory.shape(e, a)
    wanted = memory.packed_strides(e, sizes, dtype_of(a.kind))
    for size, stride, needed in zip(sizes, memory.strides(e, a), wanted, strict=True):
        fits = e.either(e.native(operator.eq, stride, needed), e.native(operator.le, size, 1))
        is_packed = e.both(is_packed, fits)
    found = e.branch(is_packed, lambda e: a, lambda e: copy(e, a))
    return Value(found.kind.copy(layout="C"), found.code)


def as_row(e: Emitter, value: Value) -> Value:
    """All of its items, for reading only."""
    found = with_axes(e, value)
    return found if found.kind.ndim == 1 else reshaped(e, found, e.constant(-1))


def reshaped(e: Emitter, a: Value, *shape: Value) -> Value:
    sizes = shape_in(e, shape[0] if len(shape) == 1 else e.pack(shape))
    if not sizes:
        raise Refusal("an array needs an axis here.")
    found = e.call(_reshaped, packed(e, a), e.pack(sizes))
    return e.cast(found, array_of(dtype_of(found.kind), len(sizes), found.kind.mutable))


@cached_inline
def _reshaped(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return array.reshape(shape)


def with_order(e: Emitter, array: Value, axes: list[int]) -> Value:
    sizes, steps = memory.shape(e, array), memory.strides(e, array)
    return memory.view(e, array, [sizes[axis] for axis in axes], [steps[axis] for axis in axes])


def transposed(e: Emitter, a: Value) -> Value:
    a = conversion.as_array(e, a)
    return with_order(e, a, list(reversed(range(a.kind.ndim)))) if is_array(a.kind) else a


def to_list(e: Emitter, array: Value) -> Value:
    """Of Python's own numbers."""
    if array.kind == types.uint64:
        return arithmetic.whole(e, array)
    if not is_array(array.kind):
        return e.cast(array, as_python_kind(array.kind))
    row = Value(loops.item_kind(e, array))
    with e.wanting(NEVER if array.kind.ndim > 1 else e.wanted):
        made = list_memory.new(e, e.trial(to_list, row), list_memory.wanted_item(e))
        with loops.each(e, array) as part:
            list_memory.push(e, made, to_list(e, part))
    return made


def joined(e: Emitter, arrays: Value, /) -> Value:
    """`np.concatenate`, of rows."""
    if is_tuple(arrays.kind):
        parts = [conversion.as_array(e, part) for part in e.parts(arrays)]
        dtype = np.result_type(*(dtype_of(part.kind) for part in parts))
        arrays = list_memory.of(e, [conversion.as_dtype(e, part, dtype) for part in parts])
    item = loops.item_kind(e, arrays)
    if not (isinstance(item, types.Array) and item.ndim == 1):
        raise Refusal("only rows are joined here.")
    return e.call_runtime(rows.concatenate, lists.as_list(e, arrays))
