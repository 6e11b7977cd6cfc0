"""Numba's types for an agent, the model and its generators: each a state and a node's index."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.core import boxing, cgutils
from numba.cpython.listobj import ListInstance
from numba.extending import box, intrinsic, models, register_model

from swaynet.agents._moves import Move
from swaynet.compiler.kinds import DESCRIPTIONS, INT
from swaynet.compiler.protocol import Foreign, ForeignKind
from swaynet.engine.state import State
from swaynet.jit.calls import Intrinsic
from swaynet.jit.structs import Builder, Context

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer

STATE = State._numba_type_


# How the compiler treats each view, by its name. The other modules here fill it.
FOREIGN: dict[str, Foreign] = {}


class View(ForeignKind):
    """`cls` is the class of another agent, where the code has looked."""

    def __init__(self, name: str, cls: type | None = None) -> None:
        self.cls = cls
        super().__init__(name)

    @property
    def key(self) -> tuple[str, type | None]:
        return self.name, self.cls

    @property
    def foreign(self) -> Foreign:  # type: ignore[override]
        return FOREIGN[self.name]

    def general(self) -> "View":
        return AGENT if is_agent(self) else self


# `SELF` is known to be of the class being compiled, and `AGENT` may be anyone.
VIEWS = SELF, AGENT, MODEL, RANDOM, RNG, TRAITS, ENVIRONMENT = tuple(
    map(View, ("self", "agent", "model", "random", "rng", "traits", "environment"))
)
MOVE = types.NamedUniTuple(AGENT, 2, Move)
DESCRIPTIONS[MOVE] = "a move"


def is_agent(kind: types.Type) -> bool:
    return isinstance(kind, View) and kind.name in ("self", "agent")


@register_model(View)
class _ViewLayout(models.StructModel):
    """A view is a pointer to the state and an index, so making one costs nothing."""

    def __init__(self, manager: object, kind: View) -> None:
        members = [("state", STATE), ("index", types.uint32), ("routine", types.boolean)]
        super().__init__(manager, kind, members)


@box(View)
def _box_view(kind: View, value: ir.Value, c: "boxing._BoxContext") -> ir.Value:
    """Asks the engine's `object_of` for the Python object."""
    state, index = (c.builder.extract_value(value, place) for place in range(2))
    code = c.context.get_getattr(STATE, "code")(c.context, c.builder, STATE, state, "code")
    of_code = STATE.struct._fields["code"].compiled
    hook = c.context.get_getattr(of_code, "object_of")(
        c.context, c.builder, of_code, code, "object_of"
    )
    numbers = [
        c.box(INT, c.context.get_constant(INT, VIEWS.index(kind.general()))),
        c.box(types.uint32, index),
    ]
    found = c.pyapi.call_function_objargs(c.builder.inttoptr(hook, c.pyapi.pyobj), numbers)
    for number in numbers:
        c.pyapi.decref(number)
    return found


def _maker(view: View, routine: bool = False) -> "Callable[[State, int], Influencer]":
    @intrinsic
    def make(_: object, state: types.Type, index: types.Type) -> Intrinsic:
        def generate(
            _: Context, builder: Builder, __: object, values: Sequence[ir.Value]
        ) -> ir.Value:
            return cgutils.make_anonymous_struct(builder, [*values, cgutils.bool_t(routine)])

        return view(STATE, types.uint32), generate

    return make


def _part(place: int, kind: types.Type) -> Callable:
    @intrinsic
    def read(_: object, view: View) -> Intrinsic:
        return kind(view), lambda _, builder, __, values: builder.extract_value(values[0], place)

    return read


@intrinsic
def room_for_agents(_: object, count: types.Type) -> Intrinsic:
    """A list of that length, to be filled. `[agent] * count` would make two."""

    def generate(
        context: Context, builder: Builder, _: object, values: Sequence[ir.Value]
    ) -> ir.Value:
        made = ListInstance.allocate(context, builder, types.List(AGENT), values[0])
        made.size = values[0]
        return made.value

    return types.List(AGENT)(types.int64), generate


self_at, agent_at = _maker(SELF), _maker(AGENT)
# For the built-in attempt in the paper's own case, where nothing needs to be checked.
routine_self_at = _maker(SELF, routine=True)
state_of: Callable[[object], State] = _part(0, STATE)
index_of: Callable[[object], int] = _part(1, types.uint32)
is_routine: Callable[[object], bool] = _part(2, types.boolean)
