"""Square brackets, `in` and `len`."""

import operator

from numba import types

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    NONE,
    TEXT,
    Kind,
    PythonType,
    describe,
    foreign_of,
    is_array,
    is_list,
    is_mutable,
    is_tuple,
    is_whole,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.runtime.tables import Table
from swaynet.compiler.subset import arithmetic, dicts, lists, loops, operators, sets
from swaynet.compiler.subset.arrays import functions, indexing, making, memory
from swaynet.compiler.values import Value, is_text, known
from swaynet.jit.functions import cached_inline


def is_sequence(kind: Kind) -> bool:
    return (
        bool(lists.type_of(kind)) or python_type_of(kind) is PythonType.SEQUENCE or _is_range(kind)
    )


def _is_range(kind: Kind) -> bool:
    return isinstance(kind, types.RangeType)


def length(e: Emitter, value: Value) -> Value:
    value = e.sure(value)
    kind, python_type = value.kind, python_type_of(value.kind)
    if getattr(kind, "instance_class", None) is Table:
        return length(e, e.parts(value)[0])
    if is_tuple(kind):
        return e.constant(len(kind))
    if is_array(kind):
        return memory.shape(e, value)[0]
    if is_list(kind) or _is_range(kind) or is_text(value):
        return e.native(len, value)
    if (
        is_sequence(kind)
        or sets.is_set(kind)
        or python_type in (PythonType.UNORDERED, PythonType.DICT_VIEW)
    ):
        return length(e, e.unwrap(value))
    if foreign := foreign_of(kind):
        return foreign.length(e, value)
    if python_type is PythonType.FLAT:
        return memory.product(e, memory.shape(e, e.unwrap(value)))
    if dicts.is_dict(kind):
        return length(e, dicts.column(e, value, "keys"))
    raise Refusal(f"{describe(kind)} has no length.")


def contains(e: Emitter, container: Value, item: Value) -> Value:
    kind = container.kind
    if python_type_of(kind) is PythonType.DICT_VIEW and kind.detail == "keys":
        return contains(e, e.unwrap(container), item)
    if is_tuple(kind):
        found = e.plain(e.constant(value=False))
        for part in e.parts(container):
            found = e.either(found, operators.equal(e, part, item))
        return found
    if sets.is_set(kind) or dicts.is_dict(kind):
        return (sets.contains if sets.is_set(kind) else dicts.contains)(e, container, item)
    if is_text(container):
        return python_calls.slowly(e, "`in`", operator.contains, container, item, result=BOOL)
    if is_array(kind) and kind.ndim > 1:
        return e.cast(
            functions.method(e, "any", operators.binary(e, operator.eq, container, item)), BOOL
        )
    if _is_range(kind) and is_whole(item.kind):
        return e.native(operator.contains, container, e.cast(item, INT))
    return e.native(operator.ge, e.call_runtime(runtime_lists.find, container, item), 0)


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


def read(e: Emitter, container: Value, index: Value) -> Value:
    container = e.sure(container)
    kind, python_type, is_slice = container.kind, python_type_of(container.kind), _is_slice(index)
    if is_array(kind):
        return e.compiled_or(
            lambda e: indexing.read(e, container, index),
            lambda e: python_calls.ask(e, "this index", operator.getitem, container, index),
        )
    if python_type is PythonType.FLAT and not is_slice:
        return read(e, making.as_row(e, e.unwrap(container)), index)
    if dicts.is_dict(kind):
        return dicts.read(e, container, index)
    if is_text(container):
        return python_calls.slowly(e, "[] of text", operator.getitem, container, index, result=TEXT)
    if foreign := foreign_of(kind):
        return foreign.item(e, container, index)
    if not is_sequence(kind):
        raise Refusal(f"{describe(kind)} has no items to index.")
    if is_tuple(kind.base if python_type else kind) and (found := _known_part(e, container, index)):
        return found
    if is_slice:
        part = e.native(operator.getitem, lists.as_list(e, container), native_slice(e, index))
        own = lists.type_of(kind)
        return (
            part if own is list else e.wrap(part, PythonType.TUPLE if own else PythonType.SEQUENCE)
        )
    error = f"{(lists.type_of(kind) or list).__name__} index out of range"
    place = place_in(e, e.plain(length(e, container)), index, error)
    if _is_range(kind):
        start, step = e.field(container, 0, INT), e.field(container, 2, INT)
        return e.native(operator.add, start, e.native(operator.mul, place, step))
    if python_type and is_array(kind.base):
        return e.cast(memory.at(e, e.unwrap(container), [place]), kind.detail)
    if is_list(kind) and is_mutable(e.wanted):
        lists.make_room_for(e, container, e.wanted)  # as for `rows[0].append(0.5)`
    return lists.at(e, lists.as_list(e, container), place)


def _is_slice(index: Value) -> bool:
    return python_type_of(index.kind) is PythonType.SLICE


def _known_part(e: Emitter, container: Value, index: Value) -> Value | None:
    """Of a tuple, whose parts may be of different kinds."""
    parts = e.parts(container)
    if _is_slice(index) and not python_type_of(container.kind):
        bounds = list(map(known, e.parts(index)))
        if not any(isinstance(bound, Value) for bound in bounds) and 0 not in bounds[2:]:
            return e.pack(parts[slice(*bounds)])  # type: ignore[arg-type]
    elif isinstance(place := known(index), int):
        if place not in range(-len(parts), len(parts)):
            e.fail(IndexError("index out of range"))
        return parts[place]
    return None


def _write_in_python(e: Emitter, array: Value, index: Value, value: Value) -> None:
    is_flat = python_type_of(array.kind) is PythonType.FLAT
    indexing.before_writing(e, e.unwrap(array) if is_flat else array)
    python_calls.slowly(e, "this assignment", operator.setitem, array, index, value, result=NONE)


def write(e: Emitter, container: Value, index: Value, value: Value) -> None:
    container = e.sure(container)
    if is_array(container.kind):
        e.compiled_or(
            lambda e: indexing.write(e, container, index, value),
            lambda e: _write_in_python(e, container, index, value),
        )
    elif python_type_of(container.kind) is PythonType.FLAT:
        _write_in_python(e, container, index, value)
    elif python_type_of(container.kind) is PythonType.DICT:
        dicts.write(e, container, index, value)
    elif _is_slice(index):
        lists.check_changeable(container, "setting items")
        lists.make_room_for(e, container, loops.item_kind(e, value))
        new = lists.copied(e, value, container.kind.dtype)
        e.native(operator.setitem, container, native_slice(e, index), new)
    else:
        lists.check_changeable(container, "setting an item")
        lists.make_room_for(e, container, value.kind)
        place = place_in(e, length(e, container), index, "list assignment index out of range")
        lists.put(e, container, place, value)


def delete(e: Emitter, container: Value, index: Value) -> None:
    container = e.sure(container)
    if python_type_of(container.kind) is PythonType.DICT:
        dicts.pop(e, container, index, *[e.constant(0)] * dicts.is_counter(container.kind))
        return
    lists.check_changeable(container, "del")
    if _is_slice(index):
        e.call_runtime(runtime_lists.take_out_slice, container, index)
    else:
        lists.pop(e, container, index)
