"""`agent.traits` inside compiled rules. Traits are numbered with the built-in ones first."""

import math

from swaynet.bindings.views import index_of, state_of
from swaynet.engine.state import NOBODY, signed
from swaynet.jit.calls import call_python
from swaynet.jit.functions import cached_inline, inline
from swaynet.parameters.traits import BUILT_IN

_N_BUILT_IN = len(BUILT_IN)

READERS = {
    "tolerance": inline(lambda view: state_of(view).nodes.tolerances[index_of(view)]),
    "susceptibility": inline(lambda view: state_of(view).nodes.susceptibilities[index_of(view)]),
    "stubbornness": inline(lambda view: state_of(view).nodes.stubbornness[index_of(view)]),
    "zealot": inline(lambda view: state_of(view).nodes.zealots[index_of(view)]),
    "active": inline(lambda view: state_of(view).nodes.active[index_of(view)]),
    "goal": inline(lambda view: state_of(view).nodes.goals[index_of(view)]),
}


@cached_inline
def read_own(view: object, own: int) -> float:
    nodes = state_of(view).nodes
    return nodes.own_traits[own * len(nodes.goals) + index_of(view)]


@cached_inline
def write(view: object, number: int, value: float) -> None:
    state, node, own = state_of(view), index_of(view), number - _N_BUILT_IN
    # A built-in trait has consequences, and a bad value needs its message.
    if own < 0 or not math.isfinite(value):
        call_python(state.code.set_trait, (node, number, value))
    else:
        state.nodes.own_traits[own * len(state.nodes.goals) + node] = value
        state.tally.stale |= state.code.n_passes > 0


@cached_inline
def owner(view: object) -> int:
    return signed(index_of(view))


@cached_inline
def keeps_state(view: object) -> bool:
    state = state_of(view)
    return state.nodes.zealots[index_of(view)] and state.code.running_hook != NOBODY
