"""`Influencer.step` and `Listener.reconsider`, compiled as a user's would be, and cached."""

from swaynet.agents._agents import Influencer
from swaynet.agents._listener import Listener
from swaynet.bindings.rule import Rule
from swaynet.bindings.views import AGENT, SELF, agent_at, routine_self_at, self_at
from swaynet.compiler.translation import Translation
from swaynet.engine.rewiring import attempt_in_turn
from swaynet.engine.state import Node, Side, State
from swaynet.jit.functions import Kernel, piece

_step = Translation(Rule(Influencer, environment=None)).entry(Influencer.step, SELF)
_reconsider = Translation(Rule(Listener, environment=None)).entry(Listener.reconsider, SELF, AGENT)


@piece
def _any_attempt(state: State, node: Node) -> None:
    _step((self_at(state, node),))


@piece
def _routine_attempt(state: State, node: Node) -> None:
    _step((routine_self_at(state, node),))


def _any_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _any_attempt)


def _routine_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _routine_attempt)


@piece
def _reconsider_one(state: State, listener: int, speaker: int) -> None:
    _reconsider((self_at(state, listener), agent_at(state, speaker)))


def _listener(state: State, listener: int, speaker: int) -> float:
    _reconsider_one(state, listener, speaker)
    return 0.0


LISTENER = Kernel(_listener, _nrt=False)
ANY = Kernel(_any_attempts, _nrt=False)
# It checks nothing: it is for the paper's own case, with no class of a user's.
ROUTINE = Kernel(_routine_attempts, _nrt=False)
