"""The built-in attempt: `Influencer.step`, compiled as a user's would be, and cached."""

import functools

from swaynet.agents._agents import Influencer
from swaynet.compiling.translation import Translation
from swaynet.compiling.views import agent_at, routine_agent_at
from swaynet.engine.jit.functions import Kernel, inline
from swaynet.engine.rewiring import attempt_in_turn
from swaynet.engine.state import Node, Side, State


@inline
def _any_attempt(state: State, node: Node) -> None:
    agent_at(state, node).step()


@inline
def _routine_attempt(state: State, node: Node) -> None:
    routine_agent_at(state, node).step()


def _any_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _any_attempt)


def _routine_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _routine_attempt)


_ANY, _ROUTINE = Kernel(_any_attempts, _nrt=False), Kernel(_routine_attempts, _nrt=False)


@functools.cache
def address(routine: bool) -> int:
    """A `routine` one checks nothing: it is for the paper's own case, with no class of a user's."""
    with Translation(Influencer, None).in_force():
        return (_ROUTINE if routine else _ANY).address
