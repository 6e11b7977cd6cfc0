"""Sets. `runtime/tables.py` has their algorithms."""

import operator
from collections.abc import Callable

from numba import types

from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    FLOAT,
    INT,
    NEVER,
    NONE,
    TEXT,
    Kind,
    PythonType,
    Wrapped,
    common,
    describe,
    general,
    has_identity,
    is_real,
    is_tuple,
    is_whole,
    list_of,
    python_type_of,
    tuple_of,
    without_none,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import tables
from swaynet.compiler.subset import families, items, list_memory, lists, loops
from swaynet.compiler.subset.families import SETS
from swaynet.compiler.values import Entry, Value, is_text
from swaynet.jit.functions import cached_inline

_ROOMY = 32


def _no_order(e: Emitter) -> Refusal:
    advice = e.host.advice
    return Refusal(
        f"the order of this set depends on where Python keeps its {advice.objects}."
        f"{advice.on_order}"
    )


def _has_table(kind: Kind) -> bool:
    """All sets have, except a captured one whose items are not numbers."""
    return families.is_set(kind) and getattr(kind.base, "instance_class", None) is tables.Table


# Keys


def _leaves(kind: Kind) -> list[Kind]:
    kind = general(without_none(kind))
    return [leaf for part in kind for leaf in _leaves(part)] if is_tuple(kind) else [kind]


def check_key(kind: Kind) -> None:
    for leaf in _leaves(kind):
        if not (is_real(leaf) or has_identity(leaf) or leaf in (TEXT, NEVER)):
            raise Refusal(f"{describe(leaf)} cannot be in a set, or be a key.")


def has_order(key: Kind) -> bool:
    return not any(map(has_identity, _leaves(key)))


@case_by_case
def hash_of(e: Emitter, value: Value) -> Value:
    """Python's, except for foreign values. What is no key gets 0, and is then not found."""
    kind = value.kind
    if isinstance(kind, types.Optional):
        return e.branch(
            e.is_none(value),
            lambda e: e.constant(hash(None)),
            lambda e: hash_of(e, e.content(value)),
        )
    if has_identity(kind):
        return e.cast(kind.foreign.identity(e, value), INT)
    if is_tuple(kind) and len(kind):
        hashes = [e.plain(hash_of(e, part)) for part in e.parts(value)]
        return e.call_runtime(tables.hash_of_tuple, e.pack(hashes))
    if is_real(kind) and kind != types.uint64:
        value = e.cast(value, INT if is_whole(kind) else FLOAT)
    if is_real(kind) or is_text(value):
        return e.call(_hash, value)
    return e.constant(hash(None) if kind == NONE else hash(()) if is_tuple(kind) else 0)


@cached_inline
def _hash(value: object) -> int:
    return hash(value)


# Tables


def table_kind(key: Kind) -> Kind:
    return tuple_of([list_of(key), list_of(INT)], tables.Table)


def key_kind(table: Kind) -> Kind:
    return table[0].dtype


def new_table(e: Emitter, key: Kind, shows_order: bool) -> Value:
    """One whose order nobody can see need not begin as small as CPython's."""
    check_key(key)
    size = tables.SMALLEST if shows_order else _ROOMY
    slots = list_memory.new_exactly(e, INT, capacity=tables.START + _ROOMY)
    e.call_runtime(tables.begin, slots, e.constant(size))
    return e.pack([list_memory.new(e, key), slots], tables.Table)


def _table_of(e: Emitter, value: Value) -> Value:
    """For reading only."""
    return e.unwrap(value if _has_table(value.kind) else _new_from(e, value))


def members(e: Emitter, value: Value, in_any_order: bool) -> Value:
    """A set's items, as something that a loop can go through."""
    table = e.unwrap(value)
    if not _has_table(value.kind):
        return table
    keys = e.parts(table)[0]
    if python_type_of(value.kind) is PythonType.CAPTURED_SET:
        return keys
    if has_order(key_kind(table.kind)):
        return e.call_runtime(tables.in_order, table)
    if not in_any_order:
        raise _no_order(e)
    return keys


@items.contains.register(*SETS)
def contains(e: Emitter, self: Value, item: Value) -> Value:
    if not _has_table(self.kind):
        return items.contains(e, e.unwrap(self), item)
    return e.native(operator.ge, e.call_runtime(tables.find, e.unwrap(self), item), 0)


@loops.iterator.register(*SETS)
def _iterator(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    found = loops.iterator(e, members(e, value, in_any_order))
    may_change = python_type_of(value.kind) is PythonType.SET
    return loops.watched(e, found, e.parts(value)[0]) if may_change else found


# Making and changing


def _new(e: Emitter, *key_kinds: Kind) -> Value:
    wanted = without_none(e.wanted)
    more = key_kind(wanted.base) if python_type_of(wanted) is PythonType.SET else NEVER
    key = common([more, *key_kinds])
    return e.wrap(new_table(e, key, has_order(key)), PythonType.SET)


def _new_from(e: Emitter, value: Value) -> Value:
    with e.wanting(NEVER):
        return made_from(e, value)


def made_from(e: Emitter, value: Value | None = None, /, *more: Kind) -> Value:
    """`set(value)`, with room for `more` kinds."""
    made = _new(e, loops.item_kind(e, value) if value else NEVER, *more)
    if value:
        update(e, made, value)
    return made


def of(e: Emitter, *values: Value) -> Value:
    made = _new(e, *(value.kind for value in values))
    for value in values:
        add(e, made, value)
    return made


def _with_room_for(e: Emitter, self: Value, item: Kind) -> Value:
    """Its table."""
    check_key(item)
    e.cast(self, Wrapped(table_kind(common([key_kind(self.kind.base), item])), PythonType.SET))
    return e.unwrap(self)


def add(e: Emitter, self: Value, item: Value, /) -> None:
    e.call_runtime(tables.add, _with_room_for(e, self, item.kind), item)


def update(e: Emitter, self: Value, /, *others: Value) -> None:
    for other in map(e.not_none, others):
        table = _with_room_for(e, self, loops.item_kind(e, other))
        if _has_table(other.kind):
            e.call_runtime(tables.merge, table, e.unwrap(other))
            continue
        if families.is_set(other.kind) or families.is_plain_dict(other.kind):
            e.call_runtime(tables.expect, table, items.length(e, other))
        e.call_runtime(tables.add_all, table, loops.iterator(e, other, in_any_order=True))


def _remove(e: Emitter, self: Value, item: Value, /) -> None:
    was_there = e.plain(e.call_runtime(tables.discard, e.unwrap(self), item))
    e.fail_if(e.negated(was_there), KeyError("that item is not in the set"))


def _pop(e: Emitter, self: Value) -> Value:
    if not has_order(key_kind(self.kind.base)):
        raise _no_order(e)
    return e.call_runtime(tables.pop, e.unwrap(self))


def _union(e: Emitter, self: Value, /, *others: Value) -> Value:
    made = made_from(e, self, *(loops.item_kind(e, other) for other in others))
    update(e, made, *others)
    return made


def _intersection(e: Emitter, self: Value, other: Value, /) -> Value:
    made, own = _new(e, loops.item_kind(e, self), loops.item_kind(e, other)), _table_of(e, self)
    if families.is_set(other.kind) and has_order(key_kind(made.kind.base)):
        e.call_runtime(tables.add_shared, e.unwrap(made), own, _table_of(e, other))
    else:
        keys = loops.iterator(e, other, in_any_order=True)
        e.call_runtime(tables.add_those, e.unwrap(made), keys, own, e.constant(value=True))
    return made


def _in_any_order(e: Emitter, value: Value) -> Value:
    return lists.copied(e, value, in_any_order=True)  # a copy, as it may be the set that changes


def _difference(e: Emitter, self: Value, other: Value, /) -> Value:
    if not families.is_set(other.kind):
        _difference_update(e, made := made_from(e, self), other)
        return made
    made = _new(e, loops.item_kind(e, self))
    e.call_runtime(tables.add_difference, e.unwrap(made), _table_of(e, self), _table_of(e, other))
    return made


def _symmetric_difference(e: Emitter, self: Value, other: Value, /) -> Value:
    _symmetric_difference_update(e, made := made_from(e, other, loops.item_kind(e, self)), self)
    return made


def _intersection_update(e: Emitter, self: Value, other: Value, /) -> None:
    shared = _intersection(e, self, other)
    e.call_runtime(
        tables.become, _with_room_for(e, self, loops.item_kind(e, shared)), e.unwrap(shared)
    )


def _difference_update(e: Emitter, self: Value, other: Value, /) -> None:
    e.call_runtime(tables.discard_all, e.unwrap(self), _in_any_order(e, other))


def _symmetric_difference_update(e: Emitter, self: Value, other: Value, /) -> None:
    keys = e.call_runtime(tables.in_order, _table_of(e, other))
    e.call_runtime(tables.toggle_all, _with_room_for(e, self, keys.kind.dtype), keys)


def compared(e: Emitter, comparison: Callable[..., object], one: Value, other: Value) -> Value:
    tables_ = _table_of(e, one), _table_of(e, other)
    sizes = [items.length(e, e.parts(table)[0]) for table in tables_]
    smaller = sizes[comparison in (operator.gt, operator.ge)]
    is_within = e.native(operator.eq, e.call_runtime(tables.count_shared, *tables_), smaller)
    return e.both(is_within, e.native(comparison, *sizes))


_OPERATORS: dict[object, tuple[Entry, Entry]] = {
    operator.and_: (_intersection, _intersection_update),
    operator.or_: (_union, update),
    operator.sub: (_difference, _difference_update),
    operator.xor: (_symmetric_difference, _symmetric_difference_update),
}


def operate(e: Emitter, function: object, left: Value, right: Value, in_place: bool) -> Value:
    if function not in _OPERATORS:
        raise Refusal("this operator does not work on two sets.")
    if in_place and python_type_of(left.kind) is PythonType.CAPTURED_SET:
        lists.check_changeable(left, "this operator")
    return _OPERATORS[function][in_place](e, left, right) or left


READING: dict[str, Entry] = {
    "copy": lambda e, self: made_from(e, self),
    "difference": _difference,
    "intersection": _intersection,
    "isdisjoint": lambda e, self, other, /: e.native(
        operator.eq, e.call_runtime(tables.count_shared, _table_of(e, self), _table_of(e, other)), 0
    ),
    "issubset": lambda e, self, other, /: compared(e, operator.le, self, other),
    "issuperset": lambda e, self, other, /: compared(e, operator.ge, self, other),
    "symmetric_difference": _symmetric_difference,
    "union": _union,
}
CHANGING: dict[str, Entry] = {
    "add": add,
    "clear": lambda e, self: e.call_runtime(tables.clear, e.unwrap(self)),
    "difference_update": _difference_update,
    "discard": lambda e, self, item, /: (
        e.call_runtime(tables.discard, e.unwrap(self), item) and None
    ),
    "intersection_update": _intersection_update,
    "pop": _pop,
    "remove": _remove,
    "symmetric_difference_update": _symmetric_difference_update,
    "update": update,
}
