"""Going through the items of something.

An iterator is a tuple of what it needs, and a function that takes those parts and gives the next
item and whether there is one. So a `map` or a `zip` works item by item, as Python's does.
"""

import contextlib
import operator
from collections.abc import Callable, Iterator
from typing import cast

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    Kind,
    PythonType,
    as_numpy_kind,
    common,
    describe,
    foreign_of,
    is_array,
)
from swaynet.compiler.local_variables import LocalVariable
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import (
    items,
    list_memory,
)
from swaynet.compiler.subset.families import WRAPPED_SEQUENCES, Native, Operation
from swaynet.compiler.values import Value

Next = tuple[Value, Value]  # an item, and whether there is one

_LONGEST_WITHOUT_A_LIST = 8  # of tuples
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


def watched(e: Emitter, iterator: Value, keys: Value) -> Value:
    return made_of(e, _next_unless_changed, iterator, keys, e.plain(items.length(e, keys)))


@Operation
def iterator(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """`iter(value)`. With `in_any_order`, a set may be gone through that has no order."""
    raise Refusal(f"a loop cannot go through {describe(value.kind)}.")


@iterator.register(PythonType.ITERATOR)
def _as_it_is(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    return value


@iterator.register(Native.LIST, Native.RANGE)
def _of_list_or_range(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    return iterator_of_numbas(e, value)


@iterator.register(Native.ARRAY)
def _of_array(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    kind = value.kind
    row = kind.copy(ndim=kind.ndim - 1) if kind.ndim > 1 else kind.dtype
    return iterator_of_numbas(e, value, as_numpy_kind(row))


@iterator.register(Native.TUPLE)
def _of_tuple(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    if not 0 < len(value.kind) <= _LONGEST_WITHOUT_A_LIST:
        return iterator_of_numbas(e, list_memory.of(e, e.parts(value)))
    item = common(value.kind)
    parts = e.pack([e.cast(part, item) for part in e.parts(value)])
    places = iterator_of_numbas(e, e.native(range, len(value.kind)))
    return made_of(e, _next_of_tuple, parts, places)


@iterator.register(*WRAPPED_SEQUENCES, PythonType.UNORDERED)
def _of_what_is_stored(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    held = e.unwrap(value)
    if is_array(held.kind):  # a captured list of numbers
        return iterator_of_numbas(e, held, value.kind.detail)
    return iterator(e, held)


@iterator.register(Native.TEXT)
def _of_text(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    return iterator_of_numbas(e, python_calls.ask_for_items(e, "a loop over text", str, value))


@iterator.register(PythonType.FOREIGN)
def _of_foreign(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    return cast(Foreign, foreign_of(value.kind)).iterator(e, value)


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


# Other steps
