"""Dictionaries: a rule's own, with `Counter` and `defaultdict`, and captured ones."""

import operator
from collections import Counter

from swaynet.compiler import captured, python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    NEVER,
    Kind,
    PythonType,
    Wrapped,
    captured_value,
    common,
    describe,
    is_mutable,
    list_of,
    python_type_of,
    tuple_of,
    without_none,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.runtime import tables
from swaynet.compiler.subset import (
    callables,
    families,
    items,
    list_memory,
    lists,
    loops,
    operators,
    sets,
)
from swaynet.compiler.values import Entry, Value, given, known

FROM_KEYS = dict.fromkeys  # each look at a class method makes a new object
LONGEST_SEARCH = 64  # captured keys that are not numbers; Python looks among more


def is_counter(kind: Kind) -> bool:
    return getattr(kind, "detail", None) is Counter or isinstance(captured_value(kind), Counter)


def column(e: Emitter, self: Value, which: str) -> Value:
    """Its "keys" or "values", as a sequence."""
    if python_type_of(self.kind) is PythonType.CAPTURED:
        return captured.read_part(
            e, self, f".{which}()", lambda whole: list(getattr(whole, which)())
        )
    table, values = e.parts(self)
    return values if which == "values" else e.parts(table)[0]


# Looking up


def _is_left_to_python(e: Emitter, self: Value) -> bool:
    held = captured_value(self.kind)
    return isinstance(held, dict) and len(held) > LONGEST_SEARCH and not captured.item_kind(held)


def _place_of(e: Emitter, self: Value, key: Value) -> Value:
    """Negative if it is missing."""
    if python_type_of(self.kind) is PythonType.DICT:
        return e.call_runtime(tables.find, e.parts(self)[0], key)
    if captured.item_kind(self.kind.detail.value):
        return e.call_runtime(
            tables.find, captured.table_of(e, self.kind.detail, e.unwrap(self)), key
        )
    return e.plain(e.call_runtime(runtime_lists.find, column(e, self, "keys"), key))


@items.contains.register(PythonType.DICT)
def contains(e: Emitter, self: Value, key: Value) -> Value:
    if _is_left_to_python(e, self):
        return python_calls.slowly(e, "`in`", operator.contains, self, key, result=BOOL)
    return e.native(operator.ge, _place_of(e, self, key), 0)


def _value_or(e: Emitter, self: Value, key: Value, otherwise: Entry) -> Value:
    """The key's value, or else what `otherwise` gives."""
    held, constant = captured_value(self.kind), known(key)
    if isinstance(held, dict) and not isinstance(constant, Value) and constant in held:
        return captured.read_part(e, self, f"[{constant!r}]", lambda whole: whole[constant])
    if is_mutable(e.wanted) and python_type_of(self.kind) is PythonType.DICT:
        _with_room_for(e, self, NEVER, e.wanted)  # as for `groups[side].append(agent)`
    if _is_left_to_python(e, self):
        kind = loops.item_kind(e, column(e, self, "values"))
        return e.branch(
            contains(e, self, key),
            lambda e: python_calls.call(e, operator.getitem, self, key, result=kind),
            otherwise,
        )
    place = _place_of(e, self, key)
    return e.branch(
        e.native(operator.ge, place, 0),
        lambda e: items.read(e, column(e, self, "values"), place),
        otherwise,
    )


def _missing(e: Emitter, key: Value) -> Value:
    python_calls.call(e, {}.__getitem__, key)
    return e.blank(NEVER)


@items.read.register(PythonType.DICT)
def read(e: Emitter, self: Value, key: Value) -> Value:
    """`self[key]`"""
    if is_counter(self.kind):
        return _get(e, self, key, e.constant(0))
    if hasattr(captured_value(self.kind), "__missing__"):
        raise Refusal("this dictionary makes up values for missing keys. Use its get method.")
    if python_type_of(self.kind) is PythonType.CAPTURED or self.kind.detail is None:
        return _value_or(e, self, key, lambda e: _missing(e, key))

    def make_up(e: Emitter) -> Value:
        with e.wanting(self.kind.base[1].dtype):
            value = callables.call(e, captured.read(e, self.kind.detail), [], {})
        write(e, self, key, value)
        return value

    return _value_or(e, self, key, make_up)


def _get(e: Emitter, self: Value, key: Value, default: Value | None = None, /) -> Value:
    return _value_or(e, self, key, lambda e: default)


# Making and changing


def _new(e: Emitter, missing: object, key: Kind = NEVER, value: Kind = NEVER) -> Value:
    keys, values = [key], [value]
    if python_type_of(wanted := without_none(e.wanted)) is PythonType.DICT:
        keys, values = [key, sets.key_kind(wanted.base[0])], [value, wanted.base[1].dtype]
    return e.wrap(
        e.pack([sets.new_table(e, common(keys), shows_order=False), list_memory.new(e, *values)]),
        PythonType.DICT,
        missing,
    )


def _with_room_for(e: Emitter, self: Value, key: Kind, value: Kind) -> list[Value]:
    """Its table and its values."""
    sets.check_key(key)
    table, values = self.kind.base
    wider = (
        sets.table_kind(common([sets.key_kind(table), key])),
        list_of(common([values.dtype, value])),
    )
    e.cast(self, Wrapped(tuple_of(wider), PythonType.DICT, self.kind.detail))
    return e.parts(self)


def write(e: Emitter, self: Value, key: Value, value: Value, /) -> None:
    table, values = _with_room_for(e, self, key.kind, value.kind)
    e.call_runtime(tables.put, table, values, key, e.cast(value, values.kind.dtype))


def of(e: Emitter, *pairs: Value) -> Value:
    keys, values = pairs[::2], pairs[1::2]
    made = _new(e, None, *(common(each.kind for each in part) for part in (keys, values)))
    for key, value in zip(keys, values, strict=True):
        write(e, made, key, value)
    return made


def _pairs(e: Emitter, source: Value) -> Value:
    source = e.not_none(source)
    return (
        e.wrap(source, PythonType.DICT_VIEW, "items") if families.is_dict(source.kind) else source
    )


def _update(e: Emitter, self: Value, other: Value, /) -> None:
    with loops.each(e, _pairs(e, other)) as pair:
        write(e, self, *e.parts(lists.unpack(e, 2, pair)))


def _filled(e: Emitter, missing: object, source: Value | None) -> Value:
    if source is None:
        return _new(e, missing)
    pair = e.trial(lists.unpack, 2, Value(loops.item_kind(e, _pairs(e, source))))
    _update(e, made := _new(e, missing, *(() if pair == NEVER else pair)), source)
    return made


def made_from(e: Emitter, source: Value | None = None, /) -> Value:
    return _filled(e, None, source)


def with_default(e: Emitter, factory: Value, source: Value | None = None, /) -> Value:
    if not callable(captured_value(factory.kind)) or factory.kind.detail.is_of_environment:
        raise Refusal(f"{describe(factory.kind)} cannot make a defaultdict's values here.")
    return _filled(e, factory.kind.detail, source)


def from_keys(e: Emitter, keys: Value, value: Value | None = None, /) -> Value:
    value = value or e.constant(None)
    made = _new(e, None, loops.item_kind(e, keys), value.kind)
    with loops.each(e, keys) as key:
        write(e, made, key, value)
    return made


def pop(e: Emitter, self: Value, key: Value, default: Value | None = None, /) -> Value:
    place = _place_of(e, self, key)
    return e.branch(
        e.native(operator.ge, place, 0),
        lambda e: _last_part(e, e.call_runtime(tables.take_out_pair, *e.parts(self), place)),
        lambda e: default or _missing(e, key),
    )


def _last_part(e: Emitter, pair: Value) -> Value:
    return pair if pair.kind == NEVER else e.parts(pair)[1]


def _pop_item(e: Emitter, self: Value) -> Value:
    last = e.native(operator.sub, items.length(e, self), 1)
    e.fail_if(e.native(operator.lt, last, 0), KeyError("popitem(): dictionary is empty"))
    return e.call_runtime(tables.take_out_pair, *e.parts(self), last)


def _set_default(e: Emitter, self: Value, key: Value, default: Value, /) -> Value:
    return _value_or(e, self, key, lambda e: write(e, self, key, default) or default)  # type: ignore[func-returns-value]


def _clear(e: Emitter, self: Value) -> None:
    table, values = e.parts(self)
    e.call_runtime(tables.clear, table)
    e.call_runtime(runtime_lists.clear, values)


# Counter


def counter(e: Emitter, source: Value | None = None, /) -> Value:
    if not (source := given(source)) or families.is_dict(source.kind):
        return _filled(e, Counter, source)
    _counting(operator.add)(e, made := _new(e, Counter, loops.item_kind(e, source), INT), source)
    return made


def _counting(change: object) -> Entry:
    def entry(e: Emitter, self: Value, source: Value, /) -> None:
        has_counts = families.is_dict((source := e.not_none(source)).kind)
        with loops.each(e, _pairs(e, source)) as each:
            key, count = e.parts(each) if has_counts else (each, e.constant(1))
            with e.wanting(NEVER):
                write(e, self, key, operators.binary(e, change, read(e, self, key), count))  # type: ignore[arg-type]

    return entry


def _most_common(e: Emitter, self: Value, n: Value | None = None) -> Value:
    pairs = e.call_runtime(tables.most_common, self, given(n) or items.length(e, self))
    return lists.copied(e, pairs, list_memory.wanted_item(e))


def _view(name: str) -> Entry:
    return lambda e, self: e.wrap(self, PythonType.DICT_VIEW, name)


def _copy(e: Emitter, self: Value) -> Value:
    own = self.kind.detail if python_type_of(self.kind) is PythonType.DICT else None
    return _filled(e, Counter if is_counter(self.kind) else own, self)


READING: dict[str, Entry] = {
    "copy": _copy,
    "get": _get,
    **{name: _view(name) for name in ("keys", "values", "items")},
}
CHANGING: dict[str, Entry] = {
    "__setitem__": write,
    "clear": _clear,
    "pop": pop,
    "popitem": _pop_item,
    "setdefault": _set_default,
    "update": _update,
}
READING_COUNTS: dict[str, Entry] = {
    "elements": lambda e, self: loops.iterator(e, e.call_runtime(tables.elements, self)),
    "most_common": _most_common,
    "total": lambda e, self: e.call_runtime(tables.total, self),
}
CHANGING_COUNTS: dict[str, Entry] = {
    "subtract": _counting(operator.sub),
    "update": _counting(operator.add),
}


def _of_dict(e: Emitter, table: Value, which: str) -> Value:
    if which == "items":
        found = loops.zipped(e, column(e, table, "keys"), column(e, table, "values"))
    else:
        found = loops.iterator(e, column(e, table, which))
    is_own = python_type_of(table.kind) is PythonType.DICT
    return loops.watched(e, found, column(e, table, "keys")) if is_own else found


@loops.iterator.register(PythonType.DICT)
def _iterator(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    return _of_dict(e, value, "keys")


@loops.iterator.register(PythonType.DICT_VIEW)
def _iterator_of_view(e: Emitter, view: Value, in_any_order: bool = False) -> Value:
    return _of_dict(e, e.unwrap(view), view.kind.detail)


@items.length.register(PythonType.DICT)
def _length(e: Emitter, value: Value) -> Value:
    return items.length(e, column(e, value, "keys"))


@items.contains.register(PythonType.DICT_VIEW)
def _view_contains(e: Emitter, view: Value, item: Value) -> Value:
    if view.kind.detail == "keys":
        return contains(e, e.unwrap(view), item)
    return items.contains.otherwise(e, view, item)
