"""Going through the items of something.

An iterator is a tuple of what it needs, and a function that takes those parts and gives the next
item and whether there is one. So a `map` or a `zip` works item by item, as Python's does.
"""

import contextlib
import operator
from collections.abc import Callable, Iterator

from numba import types

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    NEVER,
    NONE,
    Kind,
    PythonType,
    common,
    describe,
    foreign_of,
    is_array,
    is_list,
    is_tuple,
    numpys,
    python_type_of,
)
from swaynet.compiler.local_variables import LocalVariable
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import calls, dicts, items, lists, operators, sets
from swaynet.compiler.subset.arrays import making
from swaynet.compiler.values import Value, is_text

Next = tuple[Value, Value]  # an item, and whether there is one

SOON_ENDING: list[Callable[..., Next]] = []


def made_of(e: Emitter, step: Callable[..., Next], *parts: Value) -> Value:
    return e.wrap(e.pack(parts), PythonType.ITERATOR, step)


def advance(e: Emitter, iterator: Value) -> Next:
    return iterator.kind.detail(e, *e.parts(iterator))


def _next_of_numbas(e: Emitter, iterator: Value, like: Value) -> Next:
    """The item is of the kind of `like`."""
    pair = e.native("iternext", iterator)
    item = e.make(
        iterator.kind.yield_type, lambda: e.context.pair_first(e.builder, pair.code, pair.kind)
    )
    is_there = e.make(BOOL, lambda: e.context.pair_second(e.builder, pair.code, pair.kind))
    return e.cast(item, like.kind), is_there


def iterator_of_numbas(e: Emitter, value: Value, item: Kind | None = None) -> Value:
    iterator = e.native("getiter", value)
    return made_of(e, _next_of_numbas, iterator, e.blank(item or iterator.kind.yield_type))


def _next_of_tuple(e: Emitter, parts: Value, places: Value) -> Next:
    place, is_there = advance(e, places)
    item, *others = e.parts(parts)
    for number, other in enumerate(others, 1):
        item = e.choose(e.native(operator.eq, place, number), other, item)
    return item, is_there


def soon_ends(step: Callable[..., Next]) -> Callable[..., Next]:
    """Marks an iterator whose loops are so short that they need not look for Ctrl-C."""
    SOON_ENDING.append(step)
    return step


def _next_unless_changed(e: Emitter, iterator: Value, keys: Value, size: Value) -> Next:
    has_changed = e.native(operator.ne, items.length(e, keys), size)
    e.fail_if(has_changed, RuntimeError("a set or dictionary changed size during iteration"))
    return advance(e, iterator)


def _watched(e: Emitter, iterator: Value, keys: Value) -> Value:
    return made_of(e, _next_unless_changed, iterator, keys, e.plain(items.length(e, keys)))


def iterator(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    value = e.sure(value)
    kind, python_type = value.kind, python_type_of(value.kind)
    if python_type is PythonType.ITERATOR:
        return value
    if is_list(kind) or isinstance(kind, types.RangeType):
        return iterator_of_numbas(e, value)
    if is_array(kind):
        row = kind.copy(ndim=kind.ndim - 1) if kind.ndim > 1 else kind.dtype
        return iterator_of_numbas(e, value, numpys(row))
    if is_tuple(kind) and 0 < len(kind) <= 8:  # it needs no list
        item = common(kind)
        parts = e.pack([e.cast(part, item) for part in e.parts(value)])
        return made_of(e, _next_of_tuple, parts, iterator_of_numbas(e, e.native(range, len(kind))))
    if is_tuple(kind):
        return iterator_of_numbas(e, lists.of(e, e.parts(value)))
    if items.is_sequence(kind) or python_type is PythonType.UNORDERED:
        held = e.unwrap(value)
        return (
            iterator_of_numbas(e, held, kind.detail) if is_array(held.kind) else iterator(e, held)
        )
    if sets.is_set(kind):
        members = iterator(e, sets.members(e, value, in_any_order))
        return _watched(e, members, e.parts(value)[0]) if python_type is PythonType.SET else members
    if dicts.is_dict(kind) or python_type is PythonType.DICT_VIEW:
        return _of_dict(
            e,
            *(
                (e.unwrap(value), kind.detail)
                if python_type is PythonType.DICT_VIEW
                else (value, "keys")
            ),
        )
    if foreign := foreign_of(kind):
        return foreign.iterator(e, value)
    if python_type is PythonType.FLAT:
        return iterator(e, making.as_row(e, e.unwrap(value)))
    if is_text(value):
        return iterator_of_numbas(e, python_calls.ask_for_items(e, "a loop over text", str, value))
    raise Refusal(f"a loop cannot go through {describe(kind)}.")


def _of_dict(e: Emitter, table: Value, which: str) -> Value:
    if which == "items":
        found = zipped(e, dicts.column(e, table, "keys"), dicts.column(e, table, "values"))
    else:
        found = iterator(e, dicts.column(e, table, which))
    is_own = python_type_of(table.kind) is PythonType.DICT
    return _watched(e, found, dicts.column(e, table, "keys")) if is_own else found


def item_kind(e: Emitter, value: Value) -> Kind:
    return e.trial(lambda e: advance(e, iterator(e, value, in_any_order=True))[0])


@contextlib.contextmanager
def each(e: Emitter, value: Value) -> Iterator[Value]:
    source, goes_on = iterator(e, value), LocalVariable(e, e.constant(value=False))
    with e.repeat(goes_on):
        item, is_there = advance(e, source)
        goes_on.set(is_there)
        with e.when(is_there):
            yield item


# Iterators that are made of others


def _next_of_all(e: Emitter, *iterators: Value) -> Next:
    found = [LocalVariable(e, e.blank(item_kind(e, each))) for each in iterators]
    is_there = LocalVariable(e, e.constant(value=True))
    for source, cell in zip(iterators, found, strict=True):
        with e.when(is_there.get()):
            item, has_one = advance(e, source)
            cell.set(item)
            is_there.set(has_one)
    return e.pack([cell.result() for cell in found]), is_there.get()


def zipped(e: Emitter, *values: Value) -> Value:
    return made_of(e, _next_of_all, *(iterator(e, value) for value in values))


def numbered(e: Emitter, value: Value, start: Value | None = None) -> Value:
    first = e.cast(start or e.constant(0), INT)
    return zipped(e, e.native(range, first, e.native(operator.add, first, 2**62)), value)


def _applied(e: Emitter, function: Value, *arguments: Value) -> Value:
    if any(each.kind == NEVER for each in arguments):
        return e.blank(NEVER)
    with e.wanting(NEVER):
        return calls.call(e, function, arguments, {})


def _next_mapped(e: Emitter, function: Value, source: Value) -> Next:
    arguments, is_there = advance(e, source)
    found = LocalVariable(e, e.blank(e.trial(_applied, function, *e.parts(arguments))))
    with e.when(is_there):
        found.set(_applied(e, function, *e.parts(arguments)))
    return found.result(), is_there


def mapped(e: Emitter, function: Value, first: Value, /, *more: Value) -> Value:
    return made_of(e, _next_mapped, function, zipped(e, first, *more))


def _next_kept(e: Emitter, test: Value, source: Value) -> Next:
    found, is_there = (
        LocalVariable(e, e.blank(item_kind(e, source))),
        LocalVariable(e, e.constant(value=False)),
    )
    goes_on = LocalVariable(e, e.constant(value=False))
    with e.repeat(goes_on):
        item, has_one = advance(e, source)
        found.set(item)
        is_there.set(has_one)
        goes_on.set(e.constant(value=False))
        with e.when(has_one):
            verdict = item if test.kind == NONE else _applied(e, test, item)
            goes_on.set(e.negated(operators.truth(e, verdict)))
    return found.result(), is_there.get()


def filtered(e: Emitter, test: Value, value: Value, /) -> Value:
    return made_of(e, _next_kept, test, iterator(e, value))


# Other steps


def unpack(e: Emitter, count: int, value: Value) -> Value:
    value = e.sure(value)
    if python_type_of(value.kind) is PythonType.CAPTURED_LIST and is_tuple(value.kind.base):
        value = e.unwrap(value)
    error = ValueError(f"expected {count} values to unpack")
    if is_tuple(value.kind):
        return value if len(value.kind) == count else e.fail(error)
    source = value if is_array(value.kind) else lists.as_list(e, value)
    e.fail_if(e.native(operator.ne, items.length(e, source), count), error)
    with e.wanting(NEVER):
        return e.pack([items.read(e, source, e.constant(place)) for place in range(count)])


def items_for_a_key(e: Emitter, value: Value) -> Value:
    """From a set of foreign values they are marked as unordered, so that a tie can be refused."""
    found = lists.copied(e, value, in_any_order=True)
    is_unordered = sets.is_set(e.content(value).kind) and not sets.has_order(found.kind.dtype)
    return e.wrap(found, PythonType.UNORDERED) if is_unordered else found
