"""Changing one opinion. That costs the agent's degree while the sums are fresh, or nothing."""

from swaynet.engine.links.outlinks import out_degree, out_link
from swaynet.engine.links.rows import link_at
from swaynet.engine.lookahead import GAINING, LOSING, count_link, position
from swaynet.engine.pulls import add_link, gain, speed, weight_of
from swaynet.engine.state import IN_TOLERANCE, NOBODY, Node, State
from swaynet.jit.functions import inline, kernel


@inline
def set_opinion(state: State, agent: Node, opinion: float) -> None:
    """For a rule, or a user. In a hook, zealots and controllers stay as they are."""
    is_inside = agent < state.settings.n
    if state.code.running_hook != NOBODY:
        if is_inside:
            change_opinion(state, agent, opinion)
    elif state.links.is_loose and is_inside:
        _change(state, agent, opinion)
    else:
        state.nodes.opinions[agent], state.tally.stale = opinion, True


@kernel
def set_one(state: State, agent: Node, opinion: float) -> None:
    """`set_opinion` as a kernel, for Python."""
    set_opinion(state, agent, opinion)


@inline
def change_opinion(state: State, agent: Node, opinion: float) -> None:
    """As the dynamics does it, which leaves a zealot alone."""
    if not state.nodes.zealots[agent]:
        _change(state, agent, opinion)


@inline
def _change(state: State, agent: Node, opinion: float) -> None:
    nodes, tally = state.nodes, state.tally
    if not tally.stale and opinion == nodes.opinions[agent]:
        return
    # Rounding builds up in the sums, so they are taken afresh once all have had a turn.
    tally.stale |= tally.changes >= state.settings.n
    if tally.stale:
        nodes.opinions[agent] = opinion
    else:
        _change_with_sums(state, agent, opinion)


@kernel
def _change_with_sums(state: State, agent: Node, opinion: float) -> None:
    """Change an opinion, and mend the sums of the agent and of all who hear it."""
    nodes, sums = state.nodes, state.sums
    before = position(state, agent) + _speak(state, agent, LOSING)
    nodes.opinions[agent] = opinion
    sums.pulls[agent] = sums.within[agent] = sums.strengths[agent] = 0.0
    for place in range(state.links.in_degrees[agent]):
        add_link(state, link_at(state.links.ins, agent, place), counting=True, plain=False)
    if state.settings.coupling == IN_TOLERANCE:
        sums.heard[agent] = sums.within[agent]
        sums.gains[agent] = gain(speed(state, agent), sums.heard[agent])
    sums.returns[agent] = sums.firmness[agent] * (nodes.anchors[agent] - opinion)
    state.tally.lookahead_sum += position(state, agent) + _speak(state, agent, GAINING) - before
    state.tally.changes += 1


@inline
def _speak(state: State, agent: Node, sign: float) -> float:
    """Add or take away the agent's pulls. Returns its targets' lookaheads with them in."""
    links, whole = state.links, 0.0
    for place in range(out_degree(links, agent)):
        link = out_link(links, agent, place)
        if sign == LOSING:
            whole += position(state, links.targets[link])
        weight = weight_of(state, link, plain=False)
        count_link(state, agent, links.targets[link], sign, weight, plain=False)
        if sign == GAINING:
            whole += position(state, links.targets[link])
    return whole
