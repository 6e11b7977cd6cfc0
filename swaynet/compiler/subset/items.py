"""Square brackets, `in` and `len`. Lists, sets, dictionaries and arrays add their own entries."""

import operator
from typing import cast

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    NONE,
    TEXT,
    PythonType,
    describe,
    foreign_of,
    is_whole,
)
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.runtime.tables import Table
from swaynet.compiler.subset import (
    arithmetic,
)
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.subset.families import SETS, WRAPPED_SEQUENCES, Native, Operation
from swaynet.compiler.values import Value
from swaynet.jit.functions import cached_inline


@Operation
def length(e: Emitter, value: Value) -> Value:
    """`len(value)`."""
    raise Refusal(f"{describe(value.kind)} has no length.")


@length.register(Native.TUPLE)
def _length_of_tuple(e: Emitter, value: Value) -> Value:
    if getattr(value.kind, "instance_class", None) is Table:  # a set's, which begins with its keys
        return length(e, e.parts(value)[0])
    return e.constant(len(value.kind))


@length.register(Native.LIST, Native.RANGE, Native.TEXT)
def _length_by_numba(e: Emitter, value: Value) -> Value:
    return e.native(len, value)


@length.register(Native.ARRAY)
def _length_of_array(e: Emitter, value: Value) -> Value:
    return memory.shape(e, value)[0]


@length.register(*WRAPPED_SEQUENCES, *SETS, PythonType.UNORDERED, PythonType.DICT_VIEW)
def _length_of_what_is_stored(e: Emitter, value: Value) -> Value:
    return length(e, e.unwrap(value))


@length.register(PythonType.FOREIGN)
def _length_of_foreign(e: Emitter, value: Value) -> Value:
    return cast(Foreign, foreign_of(value.kind)).length(e, value)


@Operation
def contains(e: Emitter, container: Value, item: Value) -> Value:
    """`item in container`. Unless a family knows better, that takes a search."""
    return e.native(operator.ge, e.call_runtime(runtime_lists.find, container, item), 0)


@contains.register(Native.TEXT)
def _text_contains(e: Emitter, text: Value, item: Value) -> Value:
    return python_calls.slowly(e, "`in`", operator.contains, text, item, result=BOOL)


@contains.register(Native.RANGE)
def _range_contains(e: Emitter, numbers: Value, item: Value) -> Value:
    if is_whole(item.kind):
        return e.native(operator.contains, numbers, e.cast(item, INT))
    return contains.otherwise(e, numbers, item)


def place_in(e: Emitter, size: Value, index: Value, error: str) -> Value:
    index = arithmetic.whole(e, index, "an index")
    if e.routine.is_trusted:
        return index
    index = e.choose(e.native(operator.lt, index, 0), e.native(operator.add, index, size), index)
    is_outside = e.either(e.native(operator.lt, index, 0), e.native(operator.ge, index, size))
    e.fail_if(is_outside, IndexError(error))
    return index


def native_slice(e: Emitter, index: Value) -> Value:
    bounds = e.parts(index)
    return e.native(
        slice, *(b if b.kind == NONE else arithmetic.whole(e, b, "a slice") for b in bounds)
    )


def slice_indices(e: Emitter, self: Value, size: Value, /) -> Value:
    return e.call(_indices, native_slice(e, self), arithmetic.whole(e, size))


@cached_inline
def _indices(part: slice, size: int) -> tuple[int, int, int]:
    return part.indices(size)


@Operation
def read(e: Emitter, container: Value, index: Value) -> Value:
    """`container[index]`."""
    raise Refusal(f"{describe(container.kind)} has no items to index.")


@read.register(Native.TEXT)
def _read_text(e: Emitter, text: Value, index: Value) -> Value:
    return python_calls.slowly(e, "[] of text", operator.getitem, text, index, result=TEXT)


@read.register(PythonType.FOREIGN)
def _read_foreign(e: Emitter, container: Value, index: Value) -> Value:
    return cast(Foreign, foreign_of(container.kind)).item(e, container, index)
