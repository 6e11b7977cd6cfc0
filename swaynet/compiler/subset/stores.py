"""Setting and deleting items: `a[i] = x` and `del a[i]`."""

import operator

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    NONE,
    PythonType,
    is_array,
    python_type_of,
)
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.subset import (
    dicts,
    families,
    items,
    list_memory,
    lists,
    loops,
)
from swaynet.compiler.subset.arrays import indexing, storing
from swaynet.compiler.values import Value


def _write_in_python(e: Emitter, array: Value, index: Value, value: Value) -> None:
    is_flat = python_type_of(array.kind) is PythonType.FLAT
    storing.before_writing(e, e.unwrap(array) if is_flat else array)
    python_calls.slowly(e, "this assignment", operator.setitem, array, index, value, result=NONE)


def write(e: Emitter, container: Value, index: Value, value: Value) -> None:
    """`container[index] = value`"""
    container = e.not_none(container)
    if is_array(container.kind):
        e.compiled_or(
            lambda e: indexing.write(e, container, index, value),
            lambda e: _write_in_python(e, container, index, value),
        )
    elif python_type_of(container.kind) is PythonType.FLAT:
        _write_in_python(e, container, index, value)
    elif python_type_of(container.kind) is PythonType.DICT:
        dicts.write(e, container, index, value)
    elif families.is_slice_index(index):
        lists.check_changeable(container, "setting items")
        lists.make_room_for(e, container, loops.item_kind(e, value))
        new = lists.copied(e, value, container.kind.dtype)
        e.native(operator.setitem, container, items.native_slice(e, index), new)
    else:
        lists.check_changeable(container, "setting an item")
        lists.make_room_for(e, container, value.kind)
        place = items.place_in(
            e, items.length(e, container), index, "list assignment index out of range"
        )
        list_memory.put(e, container, place, value)


def delete(e: Emitter, container: Value, index: Value) -> None:
    container = e.not_none(container)
    if python_type_of(container.kind) is PythonType.DICT:
        dicts.pop(e, container, index, *[e.constant(0)] * dicts.is_counter(container.kind))
        return
    lists.check_changeable(container, "del")
    if families.is_slice_index(index):
        e.call_runtime(runtime_lists.take_out_slice, container, index)
    else:
        lists.pop(e, container, index)
