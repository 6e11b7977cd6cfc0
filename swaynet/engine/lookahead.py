"""The next opinions without noise, and how one move would change them.

A move changes two agents by about 1e-5 and the mean by about 1e-8, so changes are worked
out directly and never as the difference of two totals. Positions are measured from
`tally.origin`. All care about rounding is here, so that a rule can simply ask `change < 0`.
"""

from typing import NamedTuple

from swaynet.engine.opinions import clip
from swaynet.engine.pulls import gain, link_effect, speed
from swaynet.engine.state import BLOCK, IN_DEGREE, VOTER, Node, State
from swaynet.jit.calls import is_rare
from swaynet.jit.functions import inline, kernel
from swaynet.jit.lanes import LANES, clip_lanes, load, repeat, total

ROUNDING = 2.0**-46
LOSING, GAINING = -1.0, 1.0  # the `sign` of what happens to a listener's link


class Outlook(NamedTuple):
    """The numbers in a `swaynet.Lookahead`, which describes them."""

    own_opinion: float
    mean_opinion: float
    mean_change: float
    variance_change: float
    old_target_opinion: float
    old_target_change: float
    new_target_opinion: float
    new_target_change: float
    distance_change: float
    goal_distance_change: float
    gap_change: float


@inline
def outlook(
    state: State,
    agent: Node,
    old: Node,
    new: Node,
    old_shift: float,
    new_shift: float,
    routine: bool,
) -> Outlook:
    """What it means that agent→old becomes agent→new, which shifts those two so far."""
    origin, n, change = state.tally.origin, state.settings.n, net(old_shift, new_shift)
    if not routine and is_rare(state.code.looks_far):
        leverage, row = state.sums.leverage, n * (agent >= n)
        change = net(leverage[row + old] * old_shift, leverage[row + new] * new_shift)
    own, at_old, at_new = position(state, agent), position(state, old), position(state, new)
    mean = state.tally.lookahead_sum / n
    # Measured from the midpoint of the old and the new mean, the cross term vanishes.
    centre = mean + (old_shift + new_shift) / (2 * n)
    from_old = old_shift * (2 * (at_old - centre) + old_shift)
    from_new = new_shift * (2 * (at_new - centre) + new_shift)
    return Outlook(
        own_opinion=origin + own,
        mean_opinion=origin + mean,
        mean_change=change / n,
        variance_change=net(from_old, from_new) / n,
        old_target_opinion=origin + at_old,
        old_target_change=old_shift,
        new_target_opinion=origin + at_new,
        new_target_change=new_shift,
        distance_change=_distance_change(state, own, change),
        goal_distance_change=_distance_change(state, state.nodes.goals[agent] - origin, change),
        gap_change=_gap_change(state, agent, old, new),
    )


@inline
def _gap_change(state: State, agent: Node, old: Node, new: Node) -> float:
    """How much farther from the agent the new target is than the old one."""
    if state.settings.dynamics == VOTER:  # voters on one level are alike, wherever they may go
        now = state.nodes.opinions
        gaps = abs(now[new] - now[agent]) - abs(now[old] - now[agent])
        return gaps if abs(gaps) > 1e-9 else 0.0
    own = position(state, agent)
    return net(abs(position(state, new) - own), -abs(position(state, old) - own))


@inline
def _distance_change(state: State, aim: float, change: float) -> float:
    """The change in |X − aim|, when the sum of all opinions changes by so much."""
    gap = state.tally.lookahead_sum - state.settings.n * aim
    # |a| − |b| has the sign of (a − b)(a + b), and the size of the smaller factor.
    both = net(2 * gap, change)
    size = min(abs(change), abs(both)) * (1 / state.settings.n)
    return -size if change * both < 0 else size


@inline
def net(a: float, b: float) -> float:
    """a + b, but exactly 0 where they cancel up to rounding, so that a tie stays a tie."""
    return a + b if abs(a + b) > ROUNDING * abs(a) else 0.0


@inline
def drift(state: State, node: Node, plain: bool) -> float:
    """The next step without noise or bounds. A controller's is always 0."""
    step = state.sums.gains[node] * state.sums.pulls[node]
    return step if plain else step + state.sums.returns[node]


@inline
def position(state: State, node: Node) -> float:
    """The node's opinion in the lookahead."""
    origin = state.tally.origin
    unclipped = (state.nodes.opinions[node] - origin) + drift(state, node, plain=False)
    return clip(unclipped, -1.0 - origin, 1.0 - origin)


@inline
def shift(
    state: State, speaker: Node, listener: Node, sign: float, weight: float, plain: bool
) -> float:
    """How far the listener's lookahead moves on gaining or losing the link."""
    pull, within = link_effect(state, speaker, listener, weight, plain)
    sums, opinion = state.sums, state.nodes.opinions[listener]
    if plain or state.settings.coupling < IN_DEGREE:
        change = sign * sums.gains[listener] * pull
    else:
        heard = weight if state.settings.coupling == IN_DEGREE else within
        before, after = sums.heard[listener], divisor_after(state, listener, sign * heard)
        if after == 0:
            change = -sums.gains[listener] * sums.pulls[listener]
        else:
            average = sums.pulls[listener] / before if before > 0 else 0.0
            change = sign * speed(state, listener) * net(pull, -heard * average) / after
    step = drift(state, listener, plain)
    room_below, room_above = (-1.0 - opinion) - step, (1.0 - opinion) - step
    return clip(change, room_below, room_above) - clip(0.0, room_below, room_above)


@inline
def divisor_after(state: State, listener: Node, change: float) -> float:
    """What is less than any one link weighs is only rounding."""
    after = state.sums.heard[listener] + change
    return after if after > state.settings.lightest / 2 else 0.0


@inline
def count_link(
    state: State, speaker: Node, listener: Node, sign: float, weight: float, plain: bool
) -> None:
    """Add a link to its listener's F and D, or take it away."""
    sums = state.sums
    pull, within = link_effect(state, speaker, listener, weight, plain)
    sums.pulls[listener] = net(sums.pulls[listener], sign * pull)
    if not plain and state.settings.coupling >= IN_DEGREE:
        heard = weight if state.settings.coupling == IN_DEGREE else within
        sums.heard[listener] = divisor_after(state, listener, sign * heard)
        sums.gains[listener] = gain(speed(state, listener), sums.heard[listener])


@kernel
def total_lookahead(state: State) -> None:
    """Sum all agents' next opinions afresh, for the mean that a lookahead starts from."""
    opinions, gains, pulls = state.nodes.opinions, state.sums.gains, state.sums.pulls
    origin, whole, returns, varied = opinions[0], 0.0, state.sums.returns, state.tally.varied
    low, high = -1.0 - origin, 1.0 - origin
    for agent in range(0, state.settings.n, BLOCK):
        end, running = min(agent + BLOCK, state.settings.n), repeat(0.0)
        while agent + LANES <= end:
            steps = load(gains, agent) * load(pulls, agent)
            if varied:
                steps += load(returns, agent)
            ahead = (load(opinions, agent) - repeat(origin)) + steps
            running += clip_lanes(ahead, repeat(low), repeat(high))
            agent += LANES
        block_sum = total(running)
        for i in range(agent, end):
            block_sum += clip((opinions[i] - origin) + drift(state, i, plain=False), low, high)
        whole += block_sum
    state.tally.origin, state.tally.lookahead_sum = origin, whole
