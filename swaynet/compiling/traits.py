"""`agent.traits` inside compiled rules."""

import functools
import math

from swaynet._traits import BUILT_IN
from swaynet.compiling.views import Member, index_of, state_of
from swaynet.engine.jit.calls import call_python
from swaynet.engine.jit.functions import piece

_READERS = {
    "tolerance": lambda view: state_of(view).nodes.tolerances[index_of(view)],
    "susceptibility": lambda view: state_of(view).nodes.susceptibilities[index_of(view)],
    "stubbornness": lambda view: state_of(view).nodes.stubbornness[index_of(view)],
    "zealot": lambda view: state_of(view).nodes.zealots[index_of(view)],
    "active": lambda view: state_of(view).nodes.active[index_of(view)],
    "goal": lambda view: state_of(view).nodes.goals[index_of(view)],
}


@functools.cache
def member_for(number: int) -> Member:
    """Traits are numbered with the built-in ones first."""
    own = number - len(BUILT_IN)

    def read(view: object) -> float:
        nodes = state_of(view).nodes
        return nodes.own_traits[own * len(nodes.goals) + index_of(view)]

    def write(view: object, value: float) -> None:
        state, node = state_of(view), index_of(view)
        # A built-in trait has consequences, and a bad value needs its message.
        if own < 0 or not math.isfinite(1.0 * value):
            call_python(state.code.set_trait, (node, number, 1.0 * value))
        else:
            state.nodes.own_traits[own * len(state.nodes.goals) + node] = value
            state.tally.stale |= state.code.n_passes > 0

    return Member(piece(read if own >= 0 else _READERS[[*BUILT_IN][number]]), setter=piece(write))
