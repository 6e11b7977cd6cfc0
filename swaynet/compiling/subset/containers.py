"""Lists, sets and dictionaries that a rule makes itself.

A set or dictionary is searched item by item, which is quickest for the few that a rule has.
"""

import operator
from collections.abc import Callable

from numba import types

from swaynet.compiling.emitter import Cell, Emitter, Value
from swaynet.compiling.kinds import (
    NEVER,
    NONE,
    Kind,
    common,
    describe,
    dict_of,
    general,
    is_agent,
    is_scalar,
    is_tuple,
    is_whole,
    list_of,
    role_of,
    set_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import items, loops, operators, ordering
from swaynet.compiling.subset.arithmetic import Operator, negated, test, whole


def wanted_item(e: Emitter) -> Kind:
    """A new container is made for all that its variable will later be given."""
    kind = e.wanted.type if isinstance(e.wanted, types.Optional) else e.wanted
    base = kind.base if role_of(kind) in ("set", "tuple", "sequence") else kind
    return base.dtype if isinstance(base, types.List) else NEVER


def check_changeable(value: Value, action: str) -> None:
    if role_of(value.kind).startswith("outside"):
        raise Refusal(
            f"{describe(value.kind)} can be read, but {action} would change it. Use an array."
        )
    if not isinstance(value.kind, types.List):
        raise Refusal(f"{action} does not work on {describe(value.kind)}.")


def make_room_for(e: Emitter, container: Value, item: Kind) -> None:
    is_set = role_of(container.kind) == "set"
    held = (container.kind.base if is_set else container.kind).dtype
    e.cast(container, (set_of if is_set else list_of)(common([held, item])))


# Lists


def make_list(e: Emitter, *values: Value) -> Value:
    return loops.list_from(e, list(values), wanted_item(e))


def append(e: Emitter, self: Value, item: Value, /) -> None:
    make_room_for(e, self, item.kind)
    e.append(self, item)


def extend(e: Emitter, self: Value, more: Value, /) -> None:
    source = loops.copied(e, more)  # which may be the list itself
    make_room_for(e, self, source.kind.dtype)
    with e.each(source) as item:
        e.append(self, item)


def clear(e: Emitter, self: Value, /) -> None:
    with e.each(e.native(range, e.length(self))):
        e.drop_last(self)


def keep_only(e: Emitter, self: Value, item: Value) -> None:
    make_room_for(e, self, item.kind)
    clear(e, self)
    e.append(self, item)


def keep_where(e: Emitter, self: Value, places: Value) -> None:
    before = loops.copied(e, self)
    clear(e, self)
    with e.each(places) as place:
        e.append(self, e.at(before, place))


def pop(e: Emitter, self: Value, index: Value | None = None, /) -> Value:
    size = e.length(self)
    e.fail_if(test(e, operator.eq, size, 0), IndexError("pop from empty list"))
    place = items.place_in(e, size, index or e.constant(-1), "pop index out of range")
    item = e.at(self, place)
    with e.each(e.native(range, e.native(operator.add, place, e.constant(1)), size)) as later:
        e.put(self, e.native(operator.sub, later, e.constant(1)), e.at(self, later))
    e.drop_last(self)
    return item


def insert(e: Emitter, self: Value, index: Value, item: Value, /) -> None:
    size, index = e.length(self), whole(e, index, "insert")
    append(e, self, item)
    place = e.choose(test(e, operator.lt, index, 0), e.native(operator.add, index, size), index)
    place = e.choose(test(e, operator.lt, place, 0), e.plain(e.constant(0)), place)
    with e.each(e.native(range, size, place, e.constant(-1))) as later:
        earlier = e.native(operator.sub, later, e.constant(1))
        e.put(self, later, e.at(self, earlier))
        e.put(self, earlier, item)


def index(e: Emitter, self: Value, item: Value, /) -> Value:
    place = items.find(e, loops.iterable(e, self), item)
    e.fail_if(test(e, operator.lt, place, 0), ValueError("that item is not in the list"))
    return place


def count(e: Emitter, self: Value, item: Value, /) -> Value:
    found = Cell(e, e.constant(0))
    with e.each(loops.iterable(e, self)) as each:
        found.set(e.native(operator.add, found.get(), whole(e, operators.equal(e, each, item))))
    return found.result()


def remove(e: Emitter, self: Value, item: Value, /) -> None:
    pop(e, self, index(e, self, item))


def backwards(e: Emitter, size: Value) -> Value:
    return e.native(
        range, e.native(operator.sub, size, e.constant(1)), e.constant(-1), e.constant(-1)
    )


def sort(e: Emitter, self: Value, /, *, reverse: Value | None = None, **keys: Value) -> None:
    keep_where(e, self, ordering.order(e, ordering.keys_from(keys) or self, reverse))


def _repeated(e: Emitter, value: Value, times: Value) -> Value:
    source = loops.as_list(e, value)
    made = e.new_list(common([source.kind.dtype, wanted_item(e)]))
    with e.each(e.native(range, whole(e, times))), e.each(source) as item:
        e.append(made, item)
    return made


def operate(e: Emitter, function: Operator, left: Value, right: Value, in_place: bool) -> Value:
    """+ and * on lists and tuples, and the operators of sets."""
    if function is operator.mul and is_whole(left.kind):
        left, right, in_place = right, left, False
    family, other = _family(left.kind), _family(right.kind)
    if in_place and family in ("list", "set") and role_of(left.kind).startswith("outside"):
        check_changeable(left, "this operator")
    if family == other == "set" and function in _SET_OPERATORS:
        result = _SET_OPERATORS[function](e, left, right)
        return _refilled(e, left, result) if in_place else result
    if function is operator.add and family == "list" and in_place:
        extend(e, left, right)
        return left
    if function is operator.add and is_tuple(left.kind) and is_tuple(right.kind):
        return e.pack([*e.parts(left), *e.parts(right)])
    if function is operator.add and family == other and family in ("list", "tuple"):
        more = loops.as_list(e, right)
        extend(e, made := loops.copied(e, left, common([more.kind.dtype, wanted_item(e)])), more)
    elif function is operator.mul and family in ("list", "tuple") and is_whole(right.kind):
        made = _repeated(e, left, right)
    else:
        raise Refusal(
            f"this operator does not work on {describe(left.kind)} and {describe(right.kind)}."
        )
    return (
        e.wrap(made, "tuple")
        if family == "tuple"
        else _refilled(e, left, made)
        if in_place
        else made
    )


def _family(kind: Kind) -> str:
    if isinstance(kind, types.List) or is_tuple(kind):
        return "tuple" if is_tuple(kind) else "list"
    return role_of(kind).removeprefix("outside ")


def _refilled(e: Emitter, container: Value, new: Value) -> Value:
    is_set = role_of(container.kind) == "set"
    own, new = (e.unwrap(container), e.unwrap(new)) if is_set else (container, new)
    make_room_for(e, container, new.kind.dtype)
    clear(e, own)
    with e.each(new) as item:
        e.append(own, item)
    return container


# Sets


def _check_key(kind: Kind) -> None:
    if is_tuple(kind):
        for part in kind:
            _check_key(part)
    elif isinstance(kind, types.Optional):
        _check_key(kind.type)
    elif not (
        is_scalar(kind) or is_agent(kind) or general(kind) in (types.unicode_type, NONE, NEVER)
    ):
        raise Refusal(f"{describe(kind)} cannot be in a set, or be a key.")


def make_set(e: Emitter, *values: Value) -> Value:
    return set_from(e, loops.list_from(e, list(values)))


def set_from(e: Emitter, value: Value, item: Kind = NEVER) -> Value:
    source = loops.iterable(e, value, in_any_order=True)
    e.translation.disturbs_sets |= role_of(e.content(value).kind) in loops.SETS or loops.is_dict(
        value.kind
    )
    made = e.wrap(e.new_list(common([loops.item_kind(e, source), item, wanted_item(e)])), "set")
    with e.each(source) as each:
        add(e, made, each)
    return made


def add(e: Emitter, self: Value, item: Value, /) -> None:
    _check_key(item.kind)
    make_room_for(e, self, item.kind)
    with e.when(negated(e, items.contains(e, self, item))):
        e.append(e.unwrap(self), item)


def update(e: Emitter, self: Value, more: Value, /) -> None:
    source = loops.copied(e, more, in_any_order=True)
    e.translation.disturbs_sets |= role_of(more.kind) in loops.SETS or loops.is_dict(more.kind)
    make_room_for(e, self, source.kind.dtype)
    with e.each(source) as item:
        add(e, self, item)


def _discarding(is_needed: bool) -> Callable[[Emitter, Value, Value], None]:
    def discard(e: Emitter, self: Value, item: Value, /) -> None:
        e.translation.disturbs_sets = True
        place = items.find(e, e.unwrap(self), item)
        if is_needed:
            e.fail_if(test(e, operator.lt, place, 0), KeyError("that item is not in the set"))
        with e.when(test(e, operator.ge, place, 0)):
            pop(e, e.unwrap(self), place)

    return discard


def _filtered(e: Emitter, self: Value, other: Value, is_in: bool) -> Value:
    e.translation.disturbs_sets = True
    own, theirs = (loops.as_list(e, each, in_any_order=True) for each in (self, other))
    made = e.new_list(common([own.kind.dtype, wanted_item(e)]))
    with e.each(own) as item:
        found = items.contains(e, theirs, item)
        with e.when(found if is_in else negated(e, found)):
            e.append(made, item)
    return e.wrap(made, "set")


def intersection(e: Emitter, self: Value, other: Value, /) -> Value:
    return _filtered(e, self, other, is_in=True)


def difference(e: Emitter, self: Value, other: Value, /) -> Value:
    return _filtered(e, self, other, is_in=False)


def union(e: Emitter, self: Value, other: Value, /) -> Value:
    theirs = loops.as_list(e, other, in_any_order=True)
    update(e, made := set_from(e, self, theirs.kind.dtype), theirs)
    return made


def symmetric_difference(e: Emitter, self: Value, other: Value, /) -> Value:
    theirs = loops.as_list(e, other, in_any_order=True)
    return union(e, difference(e, self, theirs), difference(e, theirs, self))


def _is_empty(e: Emitter, value: Value) -> Value:
    return test(e, operator.eq, items.length(e, value), 0)


_SET_OPERATORS = {
    operator.and_: intersection,
    operator.or_: union,
    operator.sub: difference,
    operator.xor: symmetric_difference,
}


# Dictionaries


def make_dict(e: Emitter, *pairs: Value) -> Value:
    wanted = (
        [each.dtype for each in e.wanted.base] if role_of(e.wanted) == "dict" else [NEVER, NEVER]
    )
    lists = [
        e.new_list(common([wanted[k], *(value.kind for value in pairs[k::2])])) for k in range(2)
    ]
    made = e.wrap(e.pack(lists), "dict")
    for key, value in zip(pairs[::2], pairs[1::2], strict=True):
        set_item(e, made, key, value)
    return made


def set_item(e: Emitter, self: Value, key: Value, value: Value, /) -> None:
    _check_key(key.kind)
    keys, values = e.parts(e.unwrap(self))
    e.cast(
        self, dict_of(common([keys.kind.dtype, key.kind]), common([values.kind.dtype, value.kind]))
    )
    place = items.find(e, keys, key)
    with e.when(test(e, operator.ge, place, 0)):
        e.put(values, place, value)
    with e.when(test(e, operator.lt, place, 0)):
        e.append(keys, key)
        e.append(values, value)


def pop_key(e: Emitter, self: Value, key: Value, default: Value | None = None, /) -> Value:
    found, (keys, values) = items.look_up(e, self, key, default), e.parts(e.unwrap(self))
    place = items.find(e, keys, key)
    with e.when(test(e, operator.ge, place, 0)):
        pop(e, keys, place)
        pop(e, values, place)
    return found


def set_default(e: Emitter, self: Value, key: Value, default: Value, /) -> Value:
    set_item(e, self, key, found := items.look_up(e, self, key, default))
    return found


Method = Callable[..., Value | None]
_READING_SEQUENCES: dict[str, Method] = {"index": index, "count": count}
_COPY: dict[str, Method] = {"copy": lambda e, self: loops.copied(e, self, wanted_item(e))}
_READING_SETS: dict[str, Method] = {
    "intersection": intersection,
    "difference": difference,
    "union": union,
    "symmetric_difference": symmetric_difference,
    "issubset": lambda e, self, other: _is_empty(e, difference(e, self, other)),
    "issuperset": lambda e, self, other: _is_empty(e, difference(e, other, self)),
    "isdisjoint": lambda e, self, other: _is_empty(e, intersection(e, self, other)),
    "copy": set_from,
}
_READING_DICTS: dict[str, Method] = {
    "get": lambda e, self, key, default=None: items.look_up(
        e, self, key, default or e.constant(None)
    ),
    **{
        name: lambda e, self, name=name: e.wrap(self, "dict view", name)
        for name in ("keys", "values", "items")
    },
}
# By the kind of container.
METHODS: dict[str, dict[str, Method]] = {
    "list": _READING_SEQUENCES | _COPY | {
        "append": append, "extend": extend, "insert": insert, "pop": pop, "remove": remove,
        "clear": clear, "sort": sort,
        "reverse": lambda e, self: keep_where(e, self, backwards(e, e.length(self))),
    },
    "tuple": _READING_SEQUENCES,
    "sequence": _READING_SEQUENCES,
    "outside list": _READING_SEQUENCES | _COPY,
    "set": _READING_SETS | {
        "add": add, "update": update, "discard": _discarding(is_needed=False),
        "remove": _discarding(is_needed=True),
    },
    "outside set": _READING_SETS,
    "dict": _READING_DICTS | {"__setitem__": set_item, "pop": pop_key, "setdefault": set_default},
    "outside dict": _READING_DICTS,
}  # fmt: skip
