"""Step 1 of a tick in the paper's dynamics: everyone moves towards those whom it hears, at once."""

from swaynet.engine.links.inlinks import tidy
from swaynet.engine.lookahead import drift
from swaynet.engine.opinions import deal_turns, update_opinions
from swaynet.engine.refreshing import refresh
from swaynet.engine.state import UPDATING, Node, State, n_blocks
from swaynet.jit.calls import call_python
from swaynet.jit.functions import inline, kernel


@kernel
def average(state: State, leap: int) -> None:
    """One leap of the update, for all agents or for those whose turn it is."""
    state.tally.has_hubs &= state.settings.leap > 1
    refresh(state)
    if state.settings.updates_per_tick != state.settings.n:
        deal_turns(state, leap)
    move_all(state, leap)


@inline
def move_all(state: State, leap: int) -> None:
    """Update the opinions, and sum the pulls afresh."""
    _update_all(state, leap)
    tidy(state)
    # One pass over the links serves both the coming attempts and the next update.
    state.tally.stale = True
    refresh(state)


@inline
def _update_all(state: State, leap: int) -> None:
    if state.code.threads > 1:
        call_python(state.code.share, (UPDATING, leap))
    else:
        update_opinions(state, first=0, stop=n_blocks(state), leap=leap)


@kernel
def usual_next_opinion(state: State, agent: Node) -> float:
    """Where the paper's update takes an agent in a tick, before the noise and the clip."""
    if state.tally.stale:
        call_python(state.code.refresh, ())
    return state.nodes.opinions[agent] + drift(state, agent, plain=False)
