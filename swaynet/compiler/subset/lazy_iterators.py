"""`map` and `filter`, which call their function only when an item is asked for.

An iterator is a `_next_` function and the values that it needs; see `loops.made_of`. That function
gives the next item, and whether there was one.
"""

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    NEVER,
    NONE,
)
from swaynet.compiler.local_variables import LocalVariable
from swaynet.compiler.subset import (
    callables,
    loops,
    operators,
)
from swaynet.compiler.values import Value


def _applied(e: Emitter, function: Value, *arguments: Value) -> Value:
    """The result of calling the function. Over an always empty list, no call is compiled."""
    if any(each.kind == NEVER for each in arguments):
        return e.blank(NEVER)
    with e.wanting(NEVER):
        return callables.call(e, function, arguments, {})


def _next_mapped(e: Emitter, function: Value, source: Value) -> loops.Next:
    """The next item of a `map`. `source` gives a tuple of arguments for each call."""
    arguments, is_there = loops.advance(e, source)
    result_kind = e.trial(_applied, function, *e.parts(arguments))
    found = LocalVariable(e, e.blank(result_kind))
    with e.when(is_there):
        found.set(_applied(e, function, *e.parts(arguments)))
    return found.result(), is_there


def mapped(e: Emitter, function: Value, first: Value, /, *more: Value) -> Value:
    """The entry for `map`."""
    return loops.made_of(e, _next_mapped, function, loops.zipped(e, first, *more))


def _next_kept(e: Emitter, test: Value, source: Value) -> loops.Next:
    """The next item of a `filter`."""
    found = LocalVariable(e, e.blank(loops.item_kind(e, source)))
    is_there = LocalVariable(e, e.constant(value=False))
    goes_on = LocalVariable(e, e.constant(value=False))
    with e.repeat(goes_on):
        item, has_one = loops.advance(e, source)
        found.set(item)
        is_there.set(has_one)
        goes_on.set(e.constant(value=False))
        with e.when(has_one):
            verdict = item if test.kind == NONE else _applied(e, test, item)
            goes_on.set(e.negated(operators.truth(e, verdict)))
    return found.result(), is_there.get()


def filtered(e: Emitter, test: Value, value: Value, /) -> Value:
    """The entry for `filter`. If `test` is None, each item's own truth decides."""
    return loops.made_of(e, _next_kept, test, loops.iterator(e, value))
