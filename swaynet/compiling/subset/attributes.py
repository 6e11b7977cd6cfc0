"""The dot."""

import enum
import inspect
import operator
from types import ModuleType

import numpy as np
from numba import types

from swaynet._errors import suggestion
from swaynet.agents._classes import MISSING, definition
from swaynet.compiling import outside, python_calls
from swaynet.compiling.emitter import Emitter, Value, is_text
from swaynet.compiling.kinds import TEXT, describe, general, is_agent, is_scalar, is_tuple, role_of
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.steps.reading import COLLECT, FORMAT, SUPER
from swaynet.compiling.subset import agents, arrays, calls, containers, dice, loops
from swaynet.compiling.views import MODEL, RANDOM, RNG, TRAITS


def read(e: Emitter, name: str, owner: Value) -> Value:
    if name.startswith(SUPER):
        _, cls, self = e.parts(owner)
        return read(e, name.removeprefix(SUPER), calls.make_super(e, cls, self))
    if name.startswith(FORMAT):
        return _formatted(e, int(name.removeprefix(FORMAT)), *e.parts(owner))
    if name == COLLECT:
        name = "add" if role_of(owner.kind) == "set" else "append"
    owner = e.sure(owner, AttributeError(f"'NoneType' object has no attribute {name!r}"))
    kind, role = owner.kind, role_of(owner.kind)
    if is_agent(kind):
        return agents.of_agent(e, owner, name)
    if kind in (MODEL, TRAITS):
        return (agents.of_model if kind == MODEL else agents.of_traits)(e, owner, name)
    if role == "super":
        return agents.of_agent(e, e.unwrap(owner), name, after=kind.detail)
    if role == "outside" and not loops.is_dict(kind):
        return _of_outside(e, owner, name)
    fields = getattr(kind.base if role == "lookahead" else kind, "fields", ())
    if name in fields:
        return e.parts(e.unwrap(owner) if role else owner)[fields.index(name)]
    if isinstance(kind, types.Array):
        return arrays.attribute(e, owner, name) or e.wrap(owner, "method", name)
    if name in ("real", "imag", "start", "stop", "step") and _is_number_or_range(owner):
        return python_calls.ask(e, name, operator.attrgetter(name), owner)
    offered = methods_of(owner)
    if name in offered:
        return e.wrap(owner, "method", name)
    if role.startswith("outside") and hasattr(
        {"outside list": list, "outside set": set}.get(role, dict), name
    ):
        containers.check_changeable(owner, name)
    if kind == RANDOM:
        raise Refusal(f"random has no {name} in compiled code, only {', '.join(offered)}.")
    raise Refusal(
        f"{describe(kind)} has no {name}.{suggestion(name, [*fields, *offered], cutoff=0.75)}"
    )


def _is_number_or_range(value: Value) -> bool:
    return isinstance(general(value.kind), types.Number | types.RangeType)


def family_of(value: Value) -> str:
    """Its key in `containers.METHODS`."""
    if isinstance(value.kind, types.List) or is_tuple(value.kind):
        return "tuple" if is_tuple(value.kind) else "list"
    return "outside dict" if role_of(value.kind) == "outside" else role_of(value.kind)


def methods_of(value: Value) -> list[str]:
    if value.kind == RANDOM:
        return list(dice.RANDOM_METHODS)
    if value.kind == RNG or is_text(value) or is_scalar(value.kind):
        cls = (
            np.random.Generator
            if value.kind == RNG
            else str
            if is_text(value)
            else float
            if isinstance(value.kind, types.Float)
            else int
        )
        return [name for name in dir(cls) if name[0] != "_" and callable(getattr(cls, name))]
    return list(containers.METHODS.get(family_of(value), ()))


def _of_outside(e: Emitter, owner: Value, name: str) -> Value:
    whole = owner.kind.detail
    if inspect.isclass(cls := whole.value) and not issubclass(cls, enum.Enum):
        source = e.translation.source_within(whole, f".{name}", lambda c: definition(c, name)[1])  # type: ignore[arg-type]
        return calls.member(e, None, cls, source)
    is_record = outside.has_fields(whole.value) and not isinstance(whole.value, np.finfo | np.iinfo)
    if is_record and hasattr(definition(type(whole.value), name)[1], "__get__"):
        source = e.translation.source_within(
            whole, f"'s {name}", lambda o: definition(type(o), name)[1]
        )
        if not inspect.ismemberdescriptor(source.value):
            return calls.member(e, owner, type(whole.value), source)
    if isinstance(whole.value, ModuleType) and not hasattr(whole.value, name):
        raise Refusal(
            f"{whole.name} has no {name}.{suggestion(name, dir(whole.value), cutoff=0.75)}"
        )
    return outside.read_part(e, owner, f".{name}", lambda whole: getattr(whole, name, MISSING))


def _formatted(e: Emitter, conversion: int, value: Value, form: Value | None = None) -> Value:
    """A field of an f-string. The conversions are none, !s, !r and !a."""
    convert = (lambda same: same, str, repr, ascii)[conversion]
    return python_calls.call(
        e, lambda v, f: format(convert(v), f), value, form or e.constant(""), result=TEXT
    )


def write(e: Emitter, name: str, owner: Value, value: Value) -> None:
    owner = e.sure(owner, AttributeError(f"'NoneType' object has no attribute {name!r}"))
    if is_agent(owner.kind):
        agents.set_on_agent(e, owner, name, value)
    elif owner.kind == TRAITS:
        agents.set_trait(e, owner, name, value)
    else:
        raise Refusal(f"{name} cannot be set here. Keep what changes in traits, or in an array.")
