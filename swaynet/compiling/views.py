"""Numba's types for an agent, the model and its `random`: each a state and a node's index."""

import functools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.core import cgutils, dispatcher, errors, imputils, typing
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
)

from swaynet.engine.jit.calls import Intrinsic
from swaynet.engine.jit.functions import Piece, call_piece, result_of
from swaynet.engine.jit.structs import Builder, Context
from swaynet.engine.state import State

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer

STATE = State._numba_type_


class View(types.Type):
    pass


class AgentView(View):
    """`SELF` is known to be of the class being compiled, and `AGENT` may be anyone."""

    def unify(self, _: object, other: types.Type) -> types.Type | None:
        return AGENT if isinstance(other, AgentView) else None

    def can_convert_to(self, _: object, other: types.Type) -> int | None:
        return typing.context.Conversion.safe if other == AGENT else None


SELF, AGENT = AgentView("self"), AgentView("agent")
MODEL, RANDOM, TRAITS = View("model"), View("random"), View("traits")


@dataclass(frozen=True)
class Member:
    """A method, a property or, without a function, a constant."""

    function: Piece | None = None
    is_method: bool = False
    setter: Piece | None = None
    takes_self: bool = False  # else any agent will do, which lets the function be cached
    constant: object = None

    def owner(self, view: View) -> View:
        return AGENT if view == SELF and not self.takes_self else view


class Refusal(errors.TypingError):
    """Our own reason, marked so that it can be found again inside Numba's report."""

    def __init__(self, reason: str, **options: object) -> None:
        super().__init__(reason if "⟦" in reason else f"⟦{reason}⟧", **options)


# What names mean depends on whose rule is being compiled. The last entry says.
lookups: list[Callable[[View, str], Member]] = []


@register_model(View)
@register_model(AgentView)
class _Layout(models.StructModel):
    def __init__(self, manager: object, kind: View) -> None:
        super().__init__(
            manager, kind, [("state", STATE), ("index", types.uint32), ("routine", types.boolean)]
        )


lower_cast(AgentView, AgentView)(lambda context, builder, source, target, value: value)


def _maker(view: View, routine: bool = False) -> "Callable[[State, int], Influencer]":
    @intrinsic
    def make(_: object, state: types.Type, index: types.Type) -> Intrinsic:
        def generate(
            _: Context, builder: Builder, __: object, values: Sequence[ir.Value]
        ) -> ir.Value:
            return cgutils.make_anonymous_struct(builder, [*values, cgutils.bool_t(routine)])

        return view(STATE, types.uint32), generate

    return make


def _part(place: int, kind: types.Type) -> dispatcher.Dispatcher:
    @intrinsic
    def read(_: object, view: types.Type) -> Intrinsic | None:
        known = view.type if isinstance(view, types.Optional) else view
        if not isinstance(known, View):
            return None
        return kind(known), lambda _, builder, __, values: builder.extract_value(values[0], place)

    return read


self_at, agent_at, model_at, random_at, traits_at = map(
    _maker, (SELF, AGENT, MODEL, RANDOM, TRAITS)
)
# For the built-in attempt in the paper's own case, where nothing needs to be checked.
routine_agent_at = _maker(AGENT, routine=True)
is_routine: Callable[[object], bool] = _part(2, types.boolean)
state_of: Callable[[object], State] = _part(0, STATE)
index_of: Callable[[object], int] = _part(1, types.uint32)


# Attributes and methods


@functools.cache
def _key_for(function: Piece, owner: View) -> object:
    """Numba finds a method's code by a key."""

    def call(
        context: Context, builder: Builder, signature: typing.Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return call_piece(context, builder, function, (owner, *signature.args[1:]), values)

    lower_builtin(key := object(), types.VarArg(types.Any))(call)
    return key


def _surely_a_move(kind: types.Type) -> types.Type:
    """What `propose` gave is checked for None once, on the way in."""
    maybe = isinstance(kind, types.Optional) and isinstance(kind.type, types.BaseNamedTuple)
    return kind.type if maybe else kind


@infer_getattr
class _Members(typing.templates.AttributeTemplate):
    key = View

    def generic_resolve(self, view: View, name: str) -> types.Type:
        member = lookups[-1](view, name)
        if member.function is None:
            return self.context.resolve_value_type_prefer_literal(member.constant)
        if not member.is_method:
            return result_of(member.function, member.owner(view))

        class Call(typing.templates.AbstractTemplate):
            key, prefer_literal = _key_for(member.function, member.owner(view)), True

            def generic(self, arguments: tuple[types.Type, ...], keywords: dict) -> object:
                callee = types.Dispatcher(member.function)
                if name.endswith(("accepts", "lookahead", "apply")):
                    arguments = tuple(map(_surely_a_move, arguments))
                whole = member.owner(view), *arguments
                found = callee.get_call_type(self.context, whole, keywords)
                return found.as_method().replace(recvr=view)

        return types.BoundFunction(Call, view)


@lower_getattr_generic(View)
def _read(context: Context, builder: Builder, view: View, value: ir.Value, name: str) -> ir.Value:
    member = lookups[-1](view, name)
    if member.function is None:
        kind = context.typing_context.resolve_value_type_prefer_literal(member.constant)
        constant = context.get_constant_generic(builder, kind, member.constant)
        return imputils.impl_ret_borrowed(context, builder, kind, constant)
    return call_piece(context, builder, member.function, (member.owner(view),), [value])


@lower_setattr_generic(View)
def _write(
    context: Context,
    builder: Builder,
    signature: typing.Signature,
    values: Sequence[ir.Value],
    name: str,
) -> None:
    view, kind = signature.args
    if (setter := (member := lookups[-1](view, name)).setter) is None:
        raise Refusal(f"{name} cannot be set here. Keep what changes in traits.")
    call_piece(context, builder, setter, (member.owner(view), kind), values)


# Two agents are the same if their indices are.


def _is_agent(kind: types.Type) -> bool:
    return isinstance(kind.type if isinstance(kind, types.Optional) else kind, AgentView)


@overload(operator.eq, jit_options={"forceinline": True})
def _equal(one, other):  # type: ignore[no-untyped-def]  # Numba compares annotations
    return (lambda one, other: one is other) if _is_agent(one) and _is_agent(other) else None


@overload(operator.ne, jit_options={"forceinline": True})
def _unequal(one, other):  # type: ignore[no-untyped-def]
    return (lambda one, other: one is not other) if _is_agent(one) and _is_agent(other) else None


@lower_builtin(operator.is_, AgentView, AgentView)
@lower_builtin(operator.is_, AgentView, types.Optional)
@lower_builtin(operator.is_, types.Optional, AgentView)
def _same(
    context: Context, builder: Builder, signature: typing.Signature, values: Sequence[ir.Value]
) -> ir.Value:
    same, indices = cgutils.true_bit, []
    for kind, value in zip(signature.args, values, strict=True):
        if not _is_agent(kind):
            return cgutils.false_bit
        if isinstance(kind, types.Optional):
            optional = context.make_helper(builder, kind, value)
            same, value = builder.and_(same, optional.valid), optional.data
        indices.append(builder.extract_value(value, 1))
    return builder.and_(same, builder.icmp_unsigned("==", *indices))


@overload(bool, jit_options={"forceinline": True})
def _truth(value):  # type: ignore[no-untyped-def]
    return (lambda value: True) if isinstance(value, View) else None
