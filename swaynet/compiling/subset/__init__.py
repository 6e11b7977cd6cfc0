"""The Python that compiled rules may use. docs/compiled.md describes it for users.

Each entry gives Python's result, or Python's error, or refuses. Nothing is passed on to Numba in
the hope that it does the same.
"""

from collections.abc import Callable

from numba import types
from numba.core import errors

from swaynet.compiling import outside
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import describe
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.steps.step import Step
from swaynet.compiling.subset import attributes, calls, containers, items, loops, operators

Entry = Callable[..., Value | None]


def _variable(e: Emitter, name: str) -> Value:
    return outside.read(e, e.translation.variable(e.routine.function, name))


def _constant(e: Emitter, value: object) -> Value:
    return outside.read(e, e.translation.fixed(getattr(value, "__name__", repr(value)), value))


# These take the step's detail, and then its inputs.
_WITH_DETAIL: dict[str, Entry] = {
    "constant": _constant,
    "global": _variable,
    "captured": _variable,
    "attribute": attributes.read,
    "set attribute": attributes.write,
    "call": calls.call_step,
    "function": calls.function_value,
    "check built-in": calls.check_built_in,
    "binary": operators.binary,
    "unary": operators.unary,
    "iterate": loops.iterate,
    "unpack": loops.unpack,
    "part": lambda e, place, whole: e.parts(whole)[place],
}
_PLAIN: dict[str, Entry] = {
    "truth": operators.truth,
    "raise": calls.throw,
    "next": loops.advance,
    "first": lambda e, pair: e.parts(pair)[0],
    "second": lambda e, pair: e.parts(pair)[1],
    "items": loops.items_for_a_key,
    "item": items.read,
    "set item": items.write,
    "delete item": items.delete,
    "tuple": lambda e, *parts: e.pack(parts),
    "freeze": lambda e, parts: e.wrap(parts, "tuple"),
    "list": containers.make_list,
    "set": containers.make_set,
    "dict": containers.make_dict,
    "append": containers.append,
    "keep only": containers.keep_only,
}


def perform(e: Emitter, step: Step, inputs: list[Value]) -> Value | None:
    if step.action != "set item":  # whatever else is done with an array may give NumPy's numbers
        kinds = (getattr(value.kind, "type", value.kind) for value in inputs)
        e.translation.uses_numpy |= any(isinstance(kind, types.Array) for kind in kinds)
    try:
        if step.action in _WITH_DETAIL:
            return _WITH_DETAIL[step.action](e, step.detail, *inputs)
        return _PLAIN[step.action](e, *inputs)
    except errors.NumbaError:  # from one of our own helpers, whose wording would not help
        what = " and ".join(describe(value.kind) for value in inputs[step.action == "call" :])
        raise Refusal(f"this is not available for {what}.") from None
