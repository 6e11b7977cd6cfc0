"""The kinds of value in a compiled rule. They are Numba's types, and two of our own."""

import functools
from collections.abc import Iterable
from typing import TypeAlias

from numba import types
from numba.extending import models, register_model

from swaynet.agents._moves import Move
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.views import AGENT, SELF, View

Kind: TypeAlias = types.Type
BOOL, INT, FLOAT, TEXT, NONE = (
    types.boolean,
    types.int64,
    types.float64,
    types.unicode_type,
    types.none,
)
COMPLEX = types.complex128
MOVE = types.NamedUniTuple(AGENT, 2, Move)
NUMBERS = (BOOL, INT, FLOAT)  # Python's own, each of which can stand for those before it

# What has no value: the result of a step that raises, or an item of a list that stays empty.
NEVER = types.Opaque("nothing")
# A whole number that has just had a minus put before it. As a power, it is taken to give a float.
NEGATED = types.Integer("negated", 64, signed=True)


class Wrapped(types.Type):
    """Is stored as `base`, but behaves as its `role` says. Those of most interest are:

    "tuple"          a list that Python has as a tuple, such as `targets`
    "set", "dict"    a list of the items, or a pair of lists, in the order of insertion
    "outside list"   a list from the class, the module or the model, which can only be read
    "outside"        a module, function, class or dictionary; `detail` is its `Source`
    "method"         a value with one of its methods, whose name is `detail`
    """

    def __init__(self, base: Kind, role: str, detail: object = None) -> None:
        self.base, self.role, self.detail = base, role, detail
        super().__init__(f"{role}({base})")

    @property
    def key(self) -> tuple[object, ...]:
        return self.base, self.role, self.detail


@register_model(Wrapped)
class _Layout(models.StructModel):
    def __init__(self, manager: object, kind: Wrapped) -> None:
        super().__init__(manager, kind, [("base", kind.base)])


def role_of(kind: Kind) -> str:
    return kind.role if isinstance(kind, Wrapped) else ""


def general(kind: Kind) -> Kind:
    """Without the constants that are known of it."""
    if isinstance(kind, types.BaseTuple):
        return tuple_of(map(general, kind), getattr(kind, "instance_class", None))
    return {SELF: AGENT, NEGATED: INT}.get(kind) or types.unliteral(kind)


def tuple_of(parts: Iterable[Kind], named: type | None = None) -> Kind:
    return types.BaseTuple.from_types(list(parts), named)


def list_of(item: Kind) -> Kind:
    return types.List(general(item))


def set_of(item: Kind) -> Kind:
    return Wrapped(list_of(item), "set")


def dict_of(key: Kind, value: Kind) -> Kind:
    return Wrapped(tuple_of([list_of(key), list_of(value)]), "dict")


def is_number(kind: Kind) -> bool:
    return general(kind) in NUMBERS


def is_whole(kind: Kind) -> bool:
    return isinstance(general(kind), types.Integer | types.Boolean) and kind != types.uint64


def is_scalar(kind: Kind) -> bool:
    """A number of Python's, or of one of NumPy's narrower types."""
    return is_whole(kind) or isinstance(kind, types.Float)


def is_agent(kind: Kind) -> bool:
    return kind in (SELF, AGENT)


def is_tuple(kind: Kind) -> bool:
    return isinstance(kind, types.BaseTuple)


def is_mutable(kind: Kind) -> bool:
    """So that a copy of it, with items of a wider kind, would not be the same thing."""
    return isinstance(kind, types.List) or role_of(kind) in ("set", "dict")


def join(one: Kind, other: Kind) -> Kind:
    """The kind that can hold both."""
    if NEVER in (one, other) or one == other:
        return other if one == NEVER else one
    one, other = general(one), general(other)
    if one == other:
        return one
    if any(kind == NONE or isinstance(kind, types.Optional) for kind in (one, other)):
        return types.Optional(join(_less_none(one), _less_none(other)))
    if is_scalar(one) and is_scalar(other):
        return INT if is_whole(one) and is_whole(other) else FLOAT
    if is_tuple(one) and is_tuple(other) and len(one) == len(other):
        named = {getattr(kind, "instance_class", None) for kind in (one, other)}
        if len(named) == 1:
            return tuple_of(map(join, one, other), named.pop())
    if isinstance(one, types.List) and isinstance(other, types.List):
        return list_of(join(one.dtype, other.dtype))
    are_arrays = isinstance(one, types.Array) and isinstance(other, types.Array)
    if are_arrays and (one.dtype, one.ndim) == (other.dtype, other.ndim):
        return one.copy(layout="A", readonly=not (one.mutable and other.mutable))
    if role_of(one) and (role_of(one), one.detail) == (role_of(other), getattr(other, "detail", 0)):
        return Wrapped(join(one.base, other.base), one.role, one.detail)
    bases = [k.base if role_of(k) in ("tuple", "sequence") else k for k in (one, other)]
    if all(isinstance(base, types.List) for base in bases):
        return Wrapped(join(*bases), "sequence")
    raise Refusal(f"both {describe(one)} and {describe(other)}")


def _less_none(kind: Kind) -> Kind:
    return NEVER if kind == NONE else kind.type if isinstance(kind, types.Optional) else kind


def common(kinds: Iterable[Kind]) -> Kind:
    """For the items of one container."""
    try:
        return general(functools.reduce(join, kinds, NEVER))
    except Refusal as both:
        raise Refusal(f"one list or set would hold {both.reason}.") from None


_WORDS = {
    BOOL: "a truth value", INT: "a whole number", FLOAT: "a float", TEXT: "text", NONE: "None",
    AGENT: "an agent", MOVE: "a move", NEVER: "nothing",
}  # fmt: skip
_ROLES = {"sequence": "list or tuple", "unordered": "set", "agents": "set of all agents"}


def describe(kind: Kind) -> str:
    if (kind := general(kind)) in _WORDS:
        return _WORDS[kind]
    if isinstance(kind, types.Optional):
        return f"{describe(kind.type)} or None"
    if isinstance(kind, View):
        return f"the {kind}"
    if role_of(kind) == "outside":
        return kind.detail.name
    if isinstance(kind, Wrapped):
        name = _ROLES.get(kind.role, kind.role)
        return f"a {name.removeprefix('outside ')}" + " from outside" * name.startswith("outside")
    names = {
        types.List: "list",
        types.BaseTuple: "tuple",
        types.RangeType: "range",
        types.Number: kind,
    }
    name = next((name for cls, name in names.items() if isinstance(kind, cls)), "loop's iterator")
    return "an array" if isinstance(kind, types.Array) else f"a {name}"
