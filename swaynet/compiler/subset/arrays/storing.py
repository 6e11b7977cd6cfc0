"""Writing many values into an array at once."""

from collections.abc import Callable
from typing import NamedTuple

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    dtype_of,
    is_array,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset.arrays import conversion, memory
from swaynet.compiler.subset.arrays.memory import Sizes
from swaynet.compiler.values import Value

NOT_HERE = "this kind of index is not compiled."


class Selection(NamedTuple):
    """The items of `array` that an index picks. `source` maps a place among them to one in it."""

    array: Value
    shape: Sizes
    source: Callable[[Emitter, Sizes], Sizes]


def assign(e: Emitter, array: Value, value: Value, is_apart: bool = False) -> None:
    """`array[...] = value`. Unless it `is_apart`, the value may be a view of the same memory."""
    is_new = e.plain(e.constant(value=True))
    if value.kind == array.kind and not is_apart:  # `a[i] += 1` ends by storing a[i] in itself
        own, other = (
            [memory.address(e, v), *memory.shape(e, v), *memory.strides(e, v)]
            for v in (array, value)
        )
        is_new = e.negated(memory.are_equal(e, own, other))
    with e.when(is_new):
        store(e, Selection(array, memory.shape(e, array), lambda _, at: at), value, is_apart)


def store(e: Emitter, selection: Selection, value: Value, is_apart: bool) -> None:
    """Writes into the selected items. An array is copied first, unless it `is_apart` in memory."""
    (array, shape, source), value = selection, e.not_none(value)
    before_writing(e, array)
    dtype = dtype_of(array.kind)
    if not is_array(value.kind):
        value = conversion.as_array(e, value, dtype)
    elif not is_apart:
        value = conversion.astype(e, value, dtype)
    if is_array(value.kind) and value.kind.ndim > len(shape):
        raise Refusal(NOT_HERE)
    value = memory.spread_over(e, value, shape)
    with memory.each_place(e, shape) as place:
        item = conversion.converted(e, memory.at(e, value, place), dtype)
        memory.put(e, array, source(e, place), item)


def before_writing(e: Emitter, array: Value) -> None:
    if not array.kind.mutable:
        e.fail(ValueError("assignment destination is read-only"))
    if not e.routine.is_trusted:  # the runtime writes only to arrays of its own
        e.host.before_writing(e, array)
