"""The entry for each kind of step."""

from numba.core import errors

from swaynet.compiler import captured
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import PythonType, describe
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.steps.step import Step
from swaynet.compiler.subset import (
    attributes,
    calls,
    dicts,
    items,
    list_memory,
    lists,
    loops,
    operators,
    ordering,
    sets,
    stores,
)
from swaynet.compiler.values import Entry, Value


def _variable(e: Emitter, name: str) -> Value:
    return captured.read(e, e.translation.variable(e.routine.function, name))


# These take the step's detail, and then its inputs.
_WITH_DETAIL: dict[str, Entry] = {
    "constant": captured.fixed,
    "global": _variable,
    "captured": _variable,
    "attribute": attributes.read,
    "set attribute": attributes.write,
    "call": calls.call_step,
    "function": calls.function_value,
    "check built-in": calls.check_built_in,
    "binary": operators.binary,
    "unary": operators.unary,
    "iterate": lambda e, order, value: loops.iterator(e, value, in_any_order=bool(order)),
    "unpack": lists.unpack,
    "part": lambda e, place, whole: e.parts(whole)[place],
}
_PLAIN: dict[str, Entry] = {
    "truth": operators.truth,
    "raise": calls.throw,
    "next": lambda e, iterator: e.pack(loops.advance(e, iterator)),
    "first": lambda e, pair: e.parts(pair)[0],
    "second": lambda e, pair: e.parts(pair)[1],
    "items": ordering.items_for_a_key,
    "item": items.read,
    "set item": stores.write,
    "delete item": stores.delete,
    "tuple": lambda e, *parts: e.pack(parts),
    "freeze": lambda e, parts: e.wrap(parts, PythonType.TUPLE),
    "list": lambda e, *values: list_memory.of(e, values, list_memory.wanted_item(e)),
    "set": sets.of,
    "dict": dicts.of,
    "append": lists.append,
    "keep only": lists.keep_only,
}


def perform(e: Emitter, step: Step, inputs: list[Value]) -> Value | None:
    try:
        if step.action in _WITH_DETAIL:
            return _WITH_DETAIL[step.action](e, step.detail, *inputs)
        return _PLAIN[step.action](e, *inputs)
    except errors.NumbaError:  # from one of our own helpers, whose wording would not help
        what = " and ".join(describe(value.kind) for value in inputs[step.action == "call" :])
        raise Refusal(f"this is not available for {what}.") from None
