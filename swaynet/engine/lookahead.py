"""The next opinions without noise, and how one move would change them.

A move changes two agents by about 1e-5 and the mean by about 1e-8, so changes are worked
out directly and never as the difference of two totals. Positions are measured from
`tally.origin`.
"""

from typing import Any

from swaynet.engine.compiler import inline, kernel
from swaynet.engine.lanes import LANES, clip_lanes, load, repeat, total
from swaynet.engine.opinions import clip, link_effect
from swaynet.engine.state import BLOCK, IN_DEGREE, State

ROUNDING = 2.0**-46


@inline
def net(a: float, b: float) -> float:
    """a + b, but exactly 0 where they cancel up to rounding, so that a tie stays a tie."""
    return a + b if abs(a + b) > ROUNDING * abs(a) else 0.0


@inline
def position(state: State, node: Any) -> float:
    """The node's opinion in the lookahead. A controller's pull is always 0."""
    nodes, origin = state.nodes, state.tally[0].origin
    unclipped = (nodes.opinions[node] - origin) + nodes.gains[node] * nodes.pulls[node]
    return clip(unclipped, -1.0 - origin, 1.0 - origin)


@inline
def mean_position(state: State) -> float:
    return state.tally[0].lookahead_sum / state.settings.n


@inline
def shift(state: State, speaker: Any, listener: Any, sign: float) -> float:
    """How far the listener's lookahead moves on gaining (+1) or losing (-1) the link."""
    nodes = state.nodes
    pull, heard = link_effect(state, speaker, listener)
    drift = nodes.gains[listener] * nodes.pulls[listener]
    if state.settings.coupling < IN_DEGREE:
        change = sign * nodes.gains[listener] * pull
    else:
        before, after = nodes.heard[listener], nodes.heard[listener] + sign * heard
        if after == 0:
            change = -drift
        else:
            average = nodes.pulls[listener] / before if before > 0 else 0.0
            change = sign * state.settings.rate * net(pull, -heard * average) / after
    room_below = (-1.0 - nodes.opinions[listener]) - drift
    room_above = (1.0 - nodes.opinions[listener]) - drift
    return clip(change, room_below, room_above) - clip(0.0, room_below, room_above)


@inline
def variance_change(state: State, old: Any, new: Any, old_shift: float, new_shift: float) -> float:
    """The change in r² when two agents' lookaheads shift."""
    n = state.settings.n
    # Measured from the midpoint of the old and the new mean, the cross term vanishes.
    centre = mean_position(state) + (old_shift + new_shift) / (2 * n)
    from_old = old_shift * (2 * (position(state, old) - centre) + old_shift)
    from_new = new_shift * (2 * (position(state, new) - centre) + new_shift)
    return net(from_old, from_new) / n


@kernel
def sum_lookahead(state: State, first: int, stop: int) -> None:
    nodes = state.nodes
    origin = nodes.opinions[0]
    low, high = -1.0 - origin, 1.0 - origin
    for block in range(first, stop):
        agent, end = block * BLOCK, min((block + 1) * BLOCK, state.settings.n)
        running = repeat(0.0)
        while agent + LANES <= end:
            drift = load(nodes.gains, agent) * load(nodes.pulls, agent)
            ahead = (load(nodes.opinions, agent) - repeat(origin)) + drift
            running += clip_lanes(ahead, repeat(low), repeat(high))
            agent += LANES
        block_sum = total(running)
        for i in range(agent, end):
            drift = nodes.gains[i] * nodes.pulls[i]
            block_sum += clip((nodes.opinions[i] - origin) + drift, low, high)
        nodes.block_sums[block] = block_sum


@kernel
def finish_lookahead(state: State) -> None:
    tally = state.tally[0]
    tally.origin = state.nodes.opinions[0]
    tally.lookahead_sum = 0.0
    for block_sum in state.nodes.block_sums:
        tally.lookahead_sum += block_sum
