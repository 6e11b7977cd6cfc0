"""Going through the items of something."""

import inspect
import operator

import numpy as np
from numba import types

from swaynet._errors import InputError
from swaynet.compiling import listener_words, outside, python_calls, vocabulary
from swaynet.compiling.emitter import Emitter, Value, is_text
from swaynet.compiling.kinds import (
    NEVER,
    NONE,
    NUMBERS,
    Kind,
    common,
    describe,
    is_tuple,
    role_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import rarities

SEQUENCES = ("tuple", "sequence", "outside list")
SETS = ("set", "outside set", "unordered")
DEFERRED = ("map", "filter")
_NO_ORDER = (
    "the order of this set cannot be Python's here. Go through sorted(...) of it, or a list."
)


def is_collection(kind: Kind) -> bool:
    return isinstance(kind, types.List) or is_tuple(kind) or role_of(kind) in SEQUENCES + SETS


def is_dict(kind: Kind) -> bool:
    return role_of(kind) == "dict" or (
        role_of(kind) == "outside" and isinstance(kind.detail.value, dict)
    )


def keys_and_values(e: Emitter, table: Value, which: str) -> Value:
    if role_of(table.kind) == "dict":
        return e.parts(e.unwrap(table))[which == "values"]
    return iterable(
        e, outside.read_part(e, table, f".{which}()", lambda d: list(getattr(d, which)()))
    )


def iterable(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """As something that Numba goes through in Python's order. It is a copy only where need be."""
    value = e.sure(value)
    kind, role = value.kind, role_of(value.kind)
    if is_tuple(kind):
        return list_from(e, e.parts(value))
    if isinstance(kind, types.List | types.Array | types.RangeType | types.IteratorType):
        return value
    if role == "set" and not in_any_order:
        return _in_pythons_order(e, value)
    if role in SEQUENCES + SETS:
        return iterable(e, e.unwrap(value))
    if role == "agents":
        return e.call(vocabulary.everyone, e.unwrap(value))
    if is_dict(kind):
        return keys_and_values(e, value, "keys")
    if role == "dict view" and kind.detail == "items":
        table = e.unwrap(value)
        return e.native(zip, keys_and_values(e, table, "keys"), keys_and_values(e, table, "values"))
    if role == "dict view":
        return keys_and_values(e, e.unwrap(value), kind.detail)
    if is_text(value):
        return python_calls.ask_for_items(e, str, value)
    if role in DEFERRED:
        return rarities.worked_out(e, value)
    if role == "watched":
        return e.parts(e.unwrap(value))[0]
    raise Refusal(f"a loop cannot go through {describe(kind)}.")


def item_by_item(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """As `iterable`, for what may stop early or do other things between the items."""
    if role_of(value.kind) in DEFERRED:
        function = value.kind.base[0]
        if function != NONE and not inspect.isbuiltin(getattr(function.detail, "value", None)):
            raise Refusal(f"put list(...) around this {value.kind.role}, or use a comprehension.")
    return iterable(e, value, in_any_order)


def item_kind(e: Emitter, items: Value) -> Kind:
    """Of what `iterable` gave."""
    kind = items.kind
    return (
        kind.yield_type if isinstance(kind, types.IteratorType) else kind.iterator_type.yield_type
    )


def list_from(e: Emitter, values: list[Value], item: Kind = NEVER) -> Value:
    made = e.new_list(common([item, *(value.kind for value in values)]))
    for value in values:
        e.append(made, value)
    return made


def copied(e: Emitter, value: Value, item: Kind = NEVER, in_any_order: bool = False) -> Value:
    """A new list of its items, wide enough for `item` too."""
    source = iterable(e, value, in_any_order)
    made = e.new_list(common([item, item_kind(e, source)]))
    with e.each(source) as each:
        e.append(made, each)
    return made


def as_list(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """For reading only."""
    source = iterable(e, value, in_any_order)
    return source if isinstance(source.kind, types.List) else copied(e, source)


def _in_pythons_order(e: Emitter, items: Value) -> Value:
    """A set of numbers to which items were only added has the order that Python gives those."""
    item, translation = items.kind.base.dtype, e.translation
    if item not in (*NUMBERS, NEVER):
        raise Refusal(_NO_ORDER)
    if item == NEVER:
        return e.unwrap(items)
    message, dtype = str(e.refusal(_NO_ORDER)), np.dtype(str(item))

    def in_order(numbers: set[float]) -> np.ndarray:
        if translation.disturbs_sets and len(numbers) > 1:
            raise InputError(message)
        return np.array(list(numbers), dtype)

    return python_calls.call(e, in_order, items, result=types.Array(item, 1, "A"))


def iterate(e: Emitter, order: str | None, value: Value) -> Value:
    value = e.sure(value)
    if role_of(value.kind) in ("watched", "in a row"):
        return value
    if role_of(value.kind) == "row":
        listener, row = e.parts(e.unwrap(value))
        return e.wrap(e.pack([listener, e.native("getiter", row)]), "in a row")
    iterator = e.native("getiter", item_by_item(e, value, in_any_order=bool(order)))
    holder = e.unwrap(value) if role_of(value.kind) == "dict view" else value
    if role_of(holder.kind) not in ("set", "dict"):
        return iterator
    keys = e.unwrap(holder) if role_of(holder.kind) == "set" else keys_and_values(e, holder, "keys")
    return e.wrap(e.pack([iterator, keys, e.length(keys)]), "watched")


def advance(e: Emitter, iterator: Value) -> Value:
    if role_of(iterator.kind) == "in a row":
        listener, row = e.parts(e.unwrap(iterator))
        index, is_there = e.parts(e.next(row))
        return e.pack([e.call(listener_words.agent_numbered, listener, index), is_there])
    if role_of(iterator.kind) == "watched":
        iterator, keys, size = e.parts(e.unwrap(iterator))
        has_changed = e.native(operator.ne, e.length(keys), size)
        e.fail_if(has_changed, RuntimeError("a set or dictionary changed size during iteration"))
    return e.next(iterator)


def unpack(e: Emitter, count: int, value: Value) -> Value:
    value = e.sure(value)
    if role_of(value.kind) == "outside list" and is_tuple(value.kind.base):
        value = e.unwrap(value)
    error = ValueError(f"expected {count} values to unpack")
    if is_tuple(value.kind):
        return value if len(value.kind) == count else e.fail(error)
    items = as_list(e, value)
    e.fail_if(e.native(operator.ne, e.length(items), e.constant(count)), error)
    return e.pack([e.at(items, e.constant(place)) for place in range(count)])


def items_for_a_key(e: Emitter, value: Value) -> Value:
    """From a set, they are marked as being in no order, so that a tie can be refused."""
    value = e.sure(value)
    items = copied(e, value, in_any_order=True)
    return e.wrap(items, "unordered") if role_of(value.kind) == "set" else items
