"""An array's square brackets: whole numbers, slices, None, masks and lists of places."""

import operator

import numpy as np

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    NONE,
    PythonType,
    captured_value,
    dtype_of,
    is_array,
    is_number,
    is_python_number,
    is_real,
    is_truth,
    is_tuple,
    is_whole,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import arithmetic, families, items, loops
from swaynet.compiler.subset.arrays import conversion, making, memory, reducing, storing
from swaynet.compiler.subset.arrays.memory import Sizes
from swaynet.compiler.subset.families import Native
from swaynet.compiler.values import Value, given
from swaynet.jit.functions import cached_inline

_OUT_OF_BOUNDS = "index is out of bounds"


def _all(e: Emitter) -> Value:
    return e.wrap(e.pack([e.constant(None)] * 2), PythonType.SLICE)


def _parts(e: Emitter, array: Value, index: Value) -> list[Value]:
    """One for each axis and each None. Masks become places."""
    parts = e.parts(index) if is_tuple(index.kind) else [index]
    parts = [_understood(e, part) for part in parts]
    dots = [place for place, part in enumerate(parts) if captured_value(part.kind) is Ellipsis]
    n_used = sum(p.kind.ndim if _is_mask(p) else p.kind != NONE for p in parts) - len(dots)
    if n_used > array.kind.ndim or len(dots) > 1:
        e.fail(IndexError("too many indices for array"))
    gap = dots[0] if dots else len(parts)
    parts[gap : gap + 1] = [_all(e)] * (array.kind.ndim - n_used)
    found: list[Value] = []
    for part in parts:
        if _is_mask(part):
            start = sum(each.kind != NONE for each in found)
            needed = memory.shape(e, array)[start : start + part.kind.ndim]
            fits = memory.are_equal(e, memory.shape(e, part), needed)
            e.fail_if(e.negated(fits), IndexError("boolean index did not match indexed array"))
        found += e.parts(reducing.nonzero(e, part)) if _is_mask(part) else [part]
    return found


def _understood(e: Emitter, part: Value) -> Value:
    if (
        part.kind == NONE
        or python_type_of(part.kind) is PythonType.SLICE
        or captured_value(part.kind) is ...
    ):
        return part
    part = conversion.as_operand(e, part)
    if is_truth(part.kind) or not (is_whole(part.kind) or dtype_of(part.kind).kind in "biu"):
        raise Refusal(storing.NOT_HERE)
    return part


def _is_mask(part: Value) -> bool:
    return is_array(part.kind) and dtype_of(part.kind) == np.bool_


def _span(e: Emitter, part: Value, size: Value) -> tuple[Value, Value, Value]:
    """A slice's first place, length and step."""
    start, stop, step = [*e.parts(part), e.constant(None)][:3]
    if step.kind != NONE:
        start, stop, step = e.parts(items.slice_indices(e, part, size))
        return start, items.length(e, e.native(range, start, stop, step)), step
    bounds = given(start) or e.constant(0), given(stop) or size
    start, length = e.parts(
        e.call(_clamped, *(arithmetic.whole(e, b, "a slice") for b in bounds), size)
    )
    return start, length, memory.whole(e, 1)


@cached_inline
def _clamped(start: int, stop: int, size: int) -> tuple[int, int]:
    """Without the branches of `slice.indices`, which a row of changing length would get wrong."""
    start = min(max(start + size * (start < 0), 0), size)
    return start, min(max(stop + size * (stop < 0), start), size) - start


def _sliced(e: Emitter, array: Value, parts: list[Value]) -> Value:
    """An axis that is indexed by an array stays whole."""
    axes = zip(memory.shape(e, array), memory.strides(e, array), strict=True)
    start, sizes, steps = [], [], []
    for part in parts:
        size, stride = (memory.whole(e, 1), memory.whole(e, 0)) if part.kind == NONE else next(axes)
        first = memory.whole(e, 0)
        if is_number(part.kind):
            start.append(items.place_in(e, size, part, _OUT_OF_BOUNDS))
            continue
        if python_type_of(part.kind) is PythonType.SLICE and any(
            bound != NONE for bound in part.kind.base
        ):
            first, size, step = _span(e, part, size)
            stride = e.native(operator.mul, stride, step)
        if part.kind != NONE:
            start.append(first)
        sizes.append(size)
        steps.append(stride)
    return memory.view(e, array, sizes, steps, start)


def _selection(e: Emitter, array: Value, parts: list[Value]) -> storing.Selection:
    """The items that an index with arrays in it picks out."""
    picking = [k for k, part in enumerate(parts) if is_array(part.kind) or is_number(part.kind)]
    if picking != list(range(picking[0], picking[-1] + 1)):  # NumPy would move their axis
        raise Refusal(storing.NOT_HERE)
    array, first = _sliced(e, array, parts), picking[0]
    lists, sizes = [part for part in parts if is_array(part.kind)], memory.shape(e, array)
    picked = memory.shared_shape(e, *lists)

    def checked(e: Emitter, index: Value, size: Value) -> Value:
        return items.place_in(e, size, index, _OUT_OF_BOUNDS)

    misfit = IndexError("shape mismatch: indexing arrays could not be broadcast together")
    places = [
        memory.mapped(e, checked, memory.spread_over(e, each, picked, misfit), size)
        for each, size in zip(lists, sizes[first:], strict=False)
    ]

    def source(e: Emitter, place: Sizes) -> Sizes:
        own, after = place[first : first + len(picked)], place[first + len(picked) :]
        return [*place[:first], *(memory.at(e, each, own) for each in places), *after]

    return storing.Selection(array, [*sizes[:first], *picked, *sizes[first + len(lists) :]], source)


def _checked_place(e: Emitter, array: Value, parts: list[Value]) -> Sizes:
    pairs = zip(memory.shape(e, array), parts, strict=True)
    return [items.place_in(e, size, part, _OUT_OF_BOUNDS) for size, part in pairs]


def read(e: Emitter, array: Value, index: Value) -> Value:
    parts = _parts(e, array, index)
    if all(is_number(part.kind) for part in parts):
        return memory.at(e, array, _checked_place(e, array, parts))
    if not any(is_array(part.kind) for part in parts):
        return _sliced(e, array, parts)
    array, shape, source = _selection(e, array, parts)
    return memory.tabulate(e, shape, lambda e, place: memory.at(e, array, source(e, place)))


def backwards(e: Emitter, array: Value) -> Value:
    """`np.flip`."""
    part = e.wrap(e.pack([e.constant(None), e.constant(None), e.constant(-1)]), PythonType.SLICE)
    return _sliced(e, array, [part] * array.kind.ndim)


def write(e: Emitter, array: Value, index: Value, value: Value) -> None:
    """`array[index] = value`"""
    parts = _parts(e, array, index)
    if not e.routine.is_trusted:
        e.host.before_storing(e, array, value)
    if all(is_number(part.kind) for part in parts):
        if not is_number((value := e.not_none(value)).kind):
            raise Refusal("only a number is stored here.")
        storing.before_writing(e, array)
        place = _checked_place(e, array, parts)
        memory.put(e, array, place, conversion.stored(e, value, dtype_of(array.kind)))
    elif any(is_array(part.kind) for part in parts):
        if is_real(value.kind) and not is_python_number(value.kind):  # NumPy's own wrap around here
            value = conversion.astype(e, value, dtype_of(array.kind))
        storing.store(e, _selection(e, array, parts), value, is_apart=False)
    else:
        storing.assign(e, _sliced(e, array, parts), value)


@items.read.register(Native.ARRAY)
def _read_in_any_case(e: Emitter, array: Value, index: Value) -> Value:
    return e.compiled_or(
        lambda e: read(e, array, index),
        lambda e: python_calls.ask(e, "this index", operator.getitem, array, index),
    )


# `array.flat`


@items.read.register(PythonType.FLAT)
def _read_flat(e: Emitter, flat: Value, index: Value) -> Value:
    if families.is_slice_index(index):
        return items.read.otherwise(e, flat, index)
    return items.read(e, making.as_row(e, e.unwrap(flat)), index)


@items.length.register(PythonType.FLAT)
def _length_of_flat(e: Emitter, flat: Value) -> Value:
    return memory.product(e, memory.shape(e, e.unwrap(flat)))


@loops.iterator.register(PythonType.FLAT)
def _iterator_of_flat(e: Emitter, flat: Value, in_any_order: bool = False) -> Value:
    return loops.iterator(e, making.as_row(e, e.unwrap(flat)))
