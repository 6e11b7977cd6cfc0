"""Square brackets, `in` and `len`."""

import operator

import numpy as np
from numba import types

from swaynet.compiling import outside, python_calls, vocabulary
from swaynet.compiling.emitter import Cell, Emitter, Value, is_text, known
from swaynet.compiling.kinds import BOOL, INT, NEVER, NONE, common, describe, is_tuple, role_of
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import arrays, containers, loops, operators
from swaynet.compiling.subset.arithmetic import both, either, test, whole
from swaynet.compiling.subset.loops import SEQUENCES, SETS, is_dict, keys_and_values

LONGEST_SEARCH = 64  # keys of a dictionary from outside; Python looks into a longer one


def length(e: Emitter, value: Value) -> Value:
    value = e.sure(value)
    kind, role = value.kind, role_of(value.kind)
    if is_tuple(kind):
        return e.constant(len(kind))
    if isinstance(kind, types.List | types.Array | types.RangeType) or is_text(value):
        return e.native(len, value)
    if role in (*SEQUENCES, *SETS, "dict view"):
        return length(e, e.unwrap(value))
    if role == "row":
        return length(e, e.parts(e.unwrap(value))[1])
    if role == "agents":
        return e.call(vocabulary.n_nodes, e.unwrap(value))
    if is_dict(kind):
        return length(e, keys_and_values(e, value, "keys"))
    raise Refusal(f"{describe(kind)} has no length.")


def find(e: Emitter, items: Value, wanted: Value) -> Value:
    """The first place of an item in something that Numba can go through, or -1."""
    found, place = Cell(e, e.constant(-1)), Cell(e, e.constant(0))
    with e.each(items) as item:
        with e.when(
            both(e, operators.equal(e, item, wanted), test(e, operator.lt, found.get(), 0))
        ):
            found.set(place.get())
        place.set(e.native(operator.add, place.get(), e.constant(1)))
    return found.result()


def contains(e: Emitter, container: Value, item: Value) -> Value:
    if is_tuple(container.kind):
        found = e.plain(e.constant(value=False))
        for part in e.parts(container):
            found = either(e, found, operators.equal(e, part, item))
        return found
    is_wide = isinstance(container.kind, types.Array) and container.kind.ndim > 1
    if is_text(container) or is_wide or _is_long(e, container):
        return python_calls.call(e, operator.contains, container, item, result=BOOL)
    return test(e, operator.ge, find(e, loops.iterable(e, container, in_any_order=True), item), 0)


def _is_long(e: Emitter, table: Value) -> bool:
    is_outside = role_of(table.kind) == "outside" and is_dict(table.kind)
    return is_outside and len(table.kind.detail.value) > LONGEST_SEARCH


def place_in(e: Emitter, size: Value, index: Value, error: str) -> Value:
    index = whole(e, index, "an index")
    index = e.choose(test(e, operator.lt, index, 0), e.native(operator.add, index, size), index)
    is_outside = either(e, test(e, operator.lt, index, 0), test(e, operator.ge, index, size))
    e.fail_if(is_outside, IndexError(error))
    return index


def native_slice(e: Emitter, index: Value) -> Value:
    parts = [
        part if part.kind == NONE else whole(e, part, "a slice")
        for part in e.parts(e.unwrap(index))
    ]
    return e.native(slice, *parts)


def read(e: Emitter, container: Value, index: Value) -> Value:
    container = e.sure(container)
    kind, role, is_slice = container.kind, role_of(container.kind), role_of(index.kind) == "slice"
    if isinstance(kind, types.Array):
        return arrays.read(e, container, index)
    if is_dict(kind):
        return look_up(e, container, index)
    if is_text(container):
        return python_calls.call(e, operator.getitem, container, index, result=types.unicode_type)
    if is_tuple(kind) or (role == "outside list" and is_tuple(kind.base)):
        return _of_tuple(e, container, index)
    if role == "agents" and not is_slice:
        place = place_in(e, length(e, container), index, "list index out of range")
        return e.call(vocabulary.agent_number, e.unwrap(container), place)
    if not (isinstance(kind, types.List | types.RangeType) or role in SEQUENCES):
        raise Refusal(f"{describe(kind)} has no items to index.")
    if is_slice:
        part = e.native(operator.getitem, loops.as_list(e, container), native_slice(e, index))
        return (
            e.wrap(part, role or "sequence")
            if role in ("tuple", "sequence") or isinstance(kind, types.RangeType)
            else part
        )
    base = e.unwrap(container) if role else loops.as_list(e, container)
    place = place_in(
        e, length(e, base), index, f"{'tuple' if role == 'tuple' else 'list'} index out of range"
    )
    return (
        e.at(base, place)
        if isinstance(base.kind, types.List)
        else e.native(operator.getitem, base, place)
    )


def _of_tuple(e: Emitter, container: Value, index: Value) -> Value:
    is_list = bool(role_of(container.kind))
    parts = e.parts(e.unwrap(container) if is_list else container)
    if role_of(index.kind) == "slice":
        bounds = list(map(known, e.parts(e.unwrap(index))))
        if (
            not is_list
            and not any(isinstance(bound, Value) for bound in bounds)
            and 0 not in bounds[2:]
        ):
            return e.pack(parts[slice(*bounds)])  # type: ignore[arg-type]
    elif isinstance(place := known(index), int):
        return (
            parts[place]
            if -len(parts) <= place < len(parts)
            else e.fail(IndexError("index out of range"))
        )
    whole_list = loops.list_from(e, parts)
    return read(e, whole_list if is_list else e.wrap(whole_list, "tuple"), index)


def look_up(e: Emitter, table: Value, key: Value, default: Value | None = None) -> Value:
    """A dictionary's value. Without a default, a missing key is an error."""
    is_outside = role_of(table.kind) == "outside"
    if is_outside and hasattr(table.kind.detail.value, "__missing__"):
        raise Refusal("this dictionary makes up values for missing keys. Use a plain dict.")
    if (
        is_outside
        and not isinstance(constant := known(key), Value)
        and constant in table.kind.detail.value
    ):
        return outside.read_part(e, table, f"[{constant!r}]", lambda whole: whole[constant])  # type: ignore[index]
    values = keys_and_values(e, table, "values")
    kind = common([loops.item_kind(e, values), default.kind if default else NEVER])
    if _is_long(e, table):
        function = dict.get if default else operator.getitem
        return python_calls.call(e, function, table, key, *filter(None, [default]), result=kind)
    place = find(e, keys_and_values(e, table, "keys"), key)
    found = Cell(e, e.cast(default, kind) if default else e.blank(kind))
    if default is None:
        with e.when(test(e, operator.lt, place, 0), is_rare=True):
            python_calls.call(e, {}.__getitem__, key)
    with e.when(test(e, operator.ge, place, 0)):
        is_list = isinstance(values.kind, types.List)
        found.set(e.at(values, place) if is_list else e.native(operator.getitem, values, place))
    return found.result()


def write(e: Emitter, container: Value, index: Value, value: Value) -> None:
    container = e.sure(container)
    if isinstance(container.kind, types.Array):
        arrays.write(e, container, index, value)
    elif role_of(container.kind) == "dict":
        containers.set_item(e, container, index, value)
    elif role_of(index.kind) == "slice":
        containers.check_changeable(container, "setting items")
        new = loops.as_list(e, value)
        containers.make_room_for(e, container, new.kind.dtype)
        e.native(
            operator.setitem,
            container,
            native_slice(e, index),
            loops.copied(e, new, container.kind.dtype),
        )
    else:
        containers.check_changeable(container, "setting an item")
        containers.make_room_for(e, container, value.kind)
        place = place_in(e, e.length(container), index, "list assignment index out of range")
        e.put(container, place, value)


def delete(e: Emitter, container: Value, index: Value) -> None:
    container = e.sure(container)
    if role_of(container.kind) == "dict":
        containers.pop_key(e, container, index)
        return
    containers.check_changeable(container, "del")
    if role_of(index.kind) == "slice":
        containers.keep_where(
            e,
            container,
            python_calls.call(
                e, _left_by, e.length(container), index, result=types.Array(INT, 1, "A")
            ),
        )
    else:
        containers.pop(e, container, index)


def _left_by(size: int, part: slice) -> np.ndarray:
    return np.delete(np.arange(size, dtype=np.int64), part)
