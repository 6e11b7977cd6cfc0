"""Numba's types for an agent, the model and its generators: each a state and a node's index."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.listobj import ListInstance
from numba.extending import intrinsic, models, register_model

from swaynet.engine.state import State
from swaynet.jit.calls import Intrinsic
from swaynet.jit.structs import Builder, Context

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer

STATE = State._numba_type_


class View(types.Type):
    """`cls` is the class of another agent, where the code has looked."""

    def __init__(self, name: str, cls: type | None = None) -> None:
        self.cls = cls
        super().__init__(name)

    @property
    def key(self) -> tuple[str, type | None]:
        return self.name, self.cls


# `SELF` is known to be of the class being compiled, and `AGENT` may be anyone.
VIEWS = SELF, AGENT, MODEL, RANDOM, RNG, TRAITS = tuple(
    map(View, ("self", "agent", "model", "random", "rng", "traits"))
)


@register_model(View)
class _Layout(models.StructModel):
    def __init__(self, manager: object, kind: View) -> None:
        members = [("state", STATE), ("index", types.uint32), ("routine", types.boolean)]
        super().__init__(manager, kind, members)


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
