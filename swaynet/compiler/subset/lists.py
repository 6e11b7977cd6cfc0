"""Lists and tuples. A list is Numba's, and `runtime/lists.py` has most of its methods."""

import operator

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    INT,
    NEVER,
    Kind,
    PythonType,
    common,
    describe,
    is_array,
    is_list,
    is_mutable,
    is_tuple,
    is_whole,
    list_of,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.subset import (
    arithmetic,
    families,
    items,
    list_memory,
    loops,
)
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.subset.families import WRAPPED_SEQUENCES, Native
from swaynet.compiler.values import Entry, Value, known

# Making one


def copied(e: Emitter, value: Value, item: Kind = NEVER, in_any_order: bool = False) -> Value:
    """A new list of anything's items, wide enough for `item` too."""
    source = loops.iterator(e, value, in_any_order)
    made = list_memory.new(e, item, loops.item_kind(e, source))
    with loops.each(e, source) as each:
        list_memory.push(e, made, each)
    return made


def as_list(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """For reading only."""
    value = e.not_none(value)
    held = (
        e.unwrap(value)
        if python_type_of(value.kind)
        in (PythonType.TUPLE, PythonType.SEQUENCE, PythonType.UNORDERED)
        else value
    )
    return held if is_list(held.kind) else copied(e, value, in_any_order=in_any_order)


def picked(e: Emitter, source: Value, places: Value) -> Value:
    made = list_memory.new(e, loops.item_kind(e, source), list_memory.wanted_item(e))
    e.call_runtime(runtime_lists.pick, made, source, places)
    return made


# Changing one


def check_changeable(value: Value, action: str) -> None:
    if python_type_of(value.kind) in (
        PythonType.CAPTURED,
        PythonType.CAPTURED_LIST,
        PythonType.CAPTURED_SET,
    ):
        raise Refusal(
            f"{describe(value.kind)} can be read, but {action} would change it. Use an array."
        )
    if not is_list(value.kind):
        raise Refusal(f"{action} does not work on {describe(value.kind)}.")


def make_room_for(e: Emitter, self: Value, item: Kind) -> None:
    e.cast(self, list_of(common([self.kind.dtype, item])))


def append(e: Emitter, self: Value, item: Value, /) -> None:
    make_room_for(e, self, item.kind)
    list_memory.push(e, self, item)


def extend(e: Emitter, self: Value, more: Value, /) -> None:
    source = copied(e, more)  # which may be the list itself
    make_room_for(e, self, source.kind.dtype)
    e.call_runtime(runtime_lists.extend, self, source)


def keep_only(e: Emitter, self: Value, item: Value) -> None:
    e.call_runtime(runtime_lists.clear, self)
    append(e, self, item)


def rearrange(e: Emitter, self: Value, places: Value) -> None:
    before = copied(e, self)
    e.call_runtime(runtime_lists.clear, self)
    e.call_runtime(runtime_lists.pick, self, before, places)


def pop(e: Emitter, self: Value, index: Value | None = None, /) -> Value:
    size = items.length(e, self)
    e.fail_if(e.native(operator.eq, size, 0), IndexError("pop from empty list"))
    if index is None:
        return list_memory.take_last(e, self)
    return e.call_runtime(
        runtime_lists.take_out, self, items.place_in(e, size, index, "pop index out of range")
    )


def _insert(e: Emitter, self: Value, index: Value, item: Value, /) -> None:
    make_room_for(e, self, item.kind)
    e.call_runtime(runtime_lists.insert, self, arithmetic.whole(e, index, "insert"), item)


def _index(e: Emitter, self: Value, item: Value, /, *bounds: Value) -> Value:
    part = e.pack([*bounds, e.constant(None), e.constant(None)][:2])
    return e.call_runtime(
        runtime_lists.index, as_list(e, self), item, e.wrap(part, PythonType.SLICE)
    )


def operate(e: Emitter, function: object, left: Value, right: Value, in_place: bool) -> Value:
    """+ and *."""
    if function is operator.mul and is_whole(left.kind):
        left, right, in_place = right, left, False
    own = families.type_of(left.kind)
    changes_left = in_place and own is list
    if changes_left:
        check_changeable(left, "this operator")
    if function is operator.add and changes_left:
        extend(e, left, right)
        return left
    if function is operator.add and is_tuple(left.kind) and is_tuple(right.kind):
        return e.pack([*e.parts(left), *e.parts(right)])
    if function is operator.add and own and own is families.type_of(right.kind):
        made = copied(e, left, common([loops.item_kind(e, right), list_memory.wanted_item(e)]))
        e.call_runtime(runtime_lists.extend, made, right)
    elif function is operator.mul and own and is_whole(right.kind):
        made = _repeated(e, left, right, in_place)
    else:
        raise Refusal(
            f"this operator does not work on {describe(left.kind)} and {describe(right.kind)}."
        )
    return e.wrap(made, PythonType.TUPLE) if own is tuple else made


def _repeated(e: Emitter, sequence: Value, count: Value, in_place: bool) -> Value:
    part = copied(e, sequence) if in_place else as_list(e, sequence)
    if in_place and families.type_of(sequence.kind) is list:
        made = sequence
    else:
        made = list_memory.new(e, part.kind.dtype, list_memory.wanted_item(e))
    e.call_runtime(runtime_lists.clear, made)
    e.call_runtime(runtime_lists.repeat, made, part, arithmetic.whole(e, count))
    return made


READING: dict[str, Entry] = {
    "count": lambda e, self, item, /: e.call_runtime(runtime_lists.count, self, item),
    "index": _index,
}
COPYING: dict[str, Entry] = {"copy": lambda e, self: copied(e, self, list_memory.wanted_item(e))}
CHANGING: dict[str, Entry] = {
    "append": append,
    "clear": lambda e, self: e.call_runtime(runtime_lists.clear, self),
    "extend": extend,
    "insert": _insert,
    "pop": pop,
    "remove": lambda e, self, item, /: pop(e, self, _index(e, self, item)) and None,
    "reverse": lambda e, self: e.call_runtime(runtime_lists.reverse, self),
}


def unpack(e: Emitter, count: int, value: Value) -> Value:
    value = e.not_none(value)
    if python_type_of(value.kind) is PythonType.CAPTURED_LIST and is_tuple(value.kind.base):
        value = e.unwrap(value)
    error = ValueError(f"expected {count} values to unpack")
    if is_tuple(value.kind):
        return value if len(value.kind) == count else e.fail(error)
    source = value if is_array(value.kind) else as_list(e, value)
    e.fail_if(e.native(operator.ne, items.length(e, source), count), error)
    with e.wanting(NEVER):
        return e.pack([items.read(e, source, e.constant(place)) for place in range(count)])


def _known_part(e: Emitter, container: Value, index: Value) -> Value | None:
    """Of a tuple, whose parts may be of different kinds."""
    parts = e.parts(container)
    if families.is_slice_index(index) and not python_type_of(container.kind):
        bounds = list(map(known, e.parts(index)))
        if not any(isinstance(bound, Value) for bound in bounds) and 0 not in bounds[2:]:
            return e.pack(parts[slice(*bounds)])  # type: ignore[arg-type]
    elif isinstance(place := known(index), int):
        if place not in range(-len(parts), len(parts)):
            e.fail(IndexError("index out of range"))
        return parts[place]
    return None


@items.read.register(Native.TUPLE, Native.LIST, Native.RANGE, *WRAPPED_SEQUENCES)
def _read(e: Emitter, sequence: Value, index: Value) -> Value:
    """`sequence[index]`"""
    kind = sequence.kind
    stored = kind.base if python_type_of(kind) else kind
    if is_tuple(stored) and (found := _known_part(e, sequence, index)):
        return found
    if families.is_slice_index(index):
        return _sliced(e, sequence, index)
    error = f"{(families.type_of(kind) or list).__name__} index out of range"
    place = items.place_in(e, e.plain(items.length(e, sequence)), index, error)
    if families.is_range(kind):
        start, step = e.field(sequence, 0, INT), e.field(sequence, 2, INT)
        return e.native(operator.add, start, e.native(operator.mul, place, step))
    if is_array(stored):  # a captured list of numbers
        return e.cast(memory.at(e, e.unwrap(sequence), [place]), kind.detail)
    if is_list(kind) and is_mutable(e.wanted):
        make_room_for(e, sequence, e.wanted)  # as for `rows[0].append(0.5)`
    return list_memory.at(e, as_list(e, sequence), place)


def _sliced(e: Emitter, sequence: Value, index: Value) -> Value:
    part = e.native(operator.getitem, as_list(e, sequence), items.native_slice(e, index))
    own = families.type_of(sequence.kind)
    return part if own is list else e.wrap(part, PythonType.TUPLE if own else PythonType.SEQUENCE)
