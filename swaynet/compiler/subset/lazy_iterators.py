"""`map` and `filter`, which call their function only when an item is asked for."""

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
    if any(each.kind == NEVER for each in arguments):
        return e.blank(NEVER)
    with e.wanting(NEVER):
        return callables.call(e, function, arguments, {})


def _next_mapped(e: Emitter, function: Value, source: Value) -> loops.Next:
    arguments, is_there = loops.advance(e, source)
    found = LocalVariable(e, e.blank(e.trial(_applied, function, *e.parts(arguments))))
    with e.when(is_there):
        found.set(_applied(e, function, *e.parts(arguments)))
    return found.result(), is_there


def mapped(e: Emitter, function: Value, first: Value, /, *more: Value) -> Value:
    return loops.made_of(e, _next_mapped, function, loops.zipped(e, first, *more))


def _next_kept(e: Emitter, test: Value, source: Value) -> loops.Next:
    """The next item of a `filter`."""
    found, is_there = (
        LocalVariable(e, e.blank(loops.item_kind(e, source))),
        LocalVariable(e, e.constant(value=False)),
    )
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
    return loops.made_of(e, _next_kept, test, loops.iterator(e, value))
