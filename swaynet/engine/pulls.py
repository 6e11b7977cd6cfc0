"""F and D: what each agent's in-links add up to.

`plain` means the paper's own case: no traits, weights or own pulls, and one D for all. Where a
caller passes a constant for such a flag, the code for the other case is left out.
"""

import numpy as np

from swaynet.engine.state import (
    BLOCK,
    IN_DEGREE,
    IN_TOLERANCE,
    PAPERS_PULL,
    Link,
    Node,
    State,
    signed,
    span,
)
from swaynet.jit.calls import call, call_pull
from swaynet.jit.functions import inline, kernel, long_kernel
from swaynet.jit.lanes import LANES, gather, load, repeat, scatter, where_within


@inline
def weight_of(state: State, link: Link, plain: bool) -> float:
    return 1.0 if plain or len(state.links.weights) == 0 else state.links.weights[link]


@inline
def link_effect(
    state: State, speaker: Node, listener: Node, weight: float, plain: bool
) -> tuple[float, float]:
    """What one link adds to its listener's F, and to the weight that it hears."""
    gap = state.nodes.opinions[speaker] - state.nodes.opinions[listener]
    tolerance = state.settings.tolerance if plain else state.nodes.tolerances[listener]
    within = np.float64(abs(gap) <= tolerance)
    pull = gap if abs(gap) <= tolerance else 0.0
    if not plain and state.code.n_passes and state.code.pulls_at[listener] != PAPERS_PULL:
        pull = call_pull(state.code.pulls_at[listener], state, listener, gap)
    return weight * pull, weight * within


@inline
def speed(state: State, agent: Node) -> float:
    """rate · s, or 0 for a zealot."""
    return state.settings.rate * openness(state, agent)


@inline
def openness(state: State, agent: Node) -> float:
    """The agent's susceptibility, or 0 for a zealot."""
    return 0.0 if state.nodes.zealots[agent] else state.nodes.susceptibilities[agent]


@inline
def gain(rate: float, divisor: float) -> float:
    """rate / D, or 0 for an agent who hears nobody."""
    return rate / divisor if divisor > 0 else 0.0


@inline
def _sum_over_table(
    state: State, first: int, stop: int, counting: bool, varied: bool, weighted: bool
) -> None:
    """Sum the pulls in the table of in-links, for the blocks from `first` to `stop`."""
    opinions, table, sums = state.nodes.opinions, state.inlinks, state.sums
    listeners, speakers, group_starts = table.listeners, table.speakers, table.group_starts
    by_slot = table.weights
    tolerance, groups = repeat(state.settings.tolerance), BLOCK // LANES
    for group in range(first * groups, min(stop * groups, len(group_starts) - 1)):
        own = gather(opinions, listeners, group * LANES)
        if varied:
            tolerance = gather(state.nodes.tolerances, listeners, group * LANES)
        pulls = within = strengths = repeat(0.0)
        slot, end = signed(group_starts[group]), signed(group_starts[group + 1])
        while slot < end:
            gaps = gather(opinions, speakers, slot) - own
            weights = load(by_slot, slot) if weighted else repeat(1.0)
            pulls += where_within(gaps, tolerance, weights * gaps if weighted else gaps)
            within += where_within(gaps, tolerance, weights)
            strengths += weights
            slot += LANES
        scatter(sums.pulls, listeners, group * LANES, pulls)
        if counting:
            scatter(sums.within, listeners, group * LANES, within)
        if counting and weighted:
            scatter(sums.strengths, listeners, group * LANES, strengths)


@inline
def _needs_counts(state: State) -> bool:
    """Whether anything reads `within` and `strengths`."""
    if state.settings.coupling == IN_TOLERANCE or state.tally.has_hubs:
        return True
    return state.tally.varied and (state.settings.coupling == IN_DEGREE or state.settings.leap > 1)


@long_kernel
def sum_pulls(state: State, first: int, stop: int) -> None:
    """Over the links in the table, for a range of blocks so that threads can share them."""
    if _needs_counts(state) or state.tally.varied:
        _sum_unlike_pulls(state, first, stop)
    elif state.code.any_papers_pull:
        _sum_over_table(state, first, stop, counting=False, varied=False, weighted=False)


@kernel
def _sum_unlike_pulls(state: State, first: int, stop: int) -> None:
    """`_sum_over_table` for every case but the plain one."""
    counting = _needs_counts(state)
    if not (counting or state.code.any_papers_pull):
        return
    if len(state.links.weights):
        _sum_over_table(state, first, stop, counting, varied=True, weighted=True)
    elif state.tally.varied:
        _sum_over_table(state, first, stop, counting, varied=True, weighted=False)
    else:
        _sum_over_table(state, first, stop, counting=True, varied=False, weighted=False)


@inline
def add_link(state: State, link: Link, counting: bool, plain: bool) -> None:
    """Add one link's pull to its listener's sums."""
    sums, listener, weight = state.sums, state.links.targets[link], weight_of(state, link, plain)
    pull, heard = link_effect(state, state.links.sources[link], listener, weight, plain)
    sums.pulls[listener] += pull
    if counting:
        sums.within[listener] += heard
        sums.strengths[listener] += weight


@inline
def finish_pulls(state: State) -> None:
    """Add what the table lacks: the links that have moved out of it, and own pulls."""
    if state.code.plain and not _needs_counts(state):
        sources, targets, pulls = state.links.sources, state.links.targets, state.sums.pulls
        for link in state.inlinks.moved[: state.tally.n_moved]:
            listener = targets[link]
            pulls[listener] += link_effect(state, sources[link], listener, 1.0, plain=True)[0]
    else:
        _finish_unlike_pulls(state)


@kernel
def _finish_unlike_pulls(state: State) -> None:
    """Add the users' own pulls and the moved links, and work out the gains."""
    passes, counting = state.code.passes, _needs_counts(state)
    for number in range(state.code.n_passes):
        call(passes[2 * number], state, passes[2 * number + 1])
    for place in span(0, state.tally.n_moved):
        add_link(state, state.inlinks.moved[place], counting, plain=False)
    work_out_gains(state)


@kernel
def sum_link_by_link(state: State) -> None:
    """For meetings, which keep no table."""
    state.sums.pulls[:], state.sums.within[:], state.sums.strengths[:] = 0.0, 0.0, 0.0
    for link in range(state.links.count):
        add_link(state, link, counting=True, plain=False)
    work_out_gains(state)


@kernel
def work_out_gains(state: State) -> None:
    """D, rate · s / D, and the pull back to the first opinion."""
    sums, nodes, settings, n = state.sums, state.nodes, state.settings, state.settings.n
    rate = settings.rate
    if len(state.links.weights) == 0 and (_needs_counts(state) or settings.coupling == IN_DEGREE):
        for agent in range(n):
            sums.strengths[agent] = state.links.in_degrees[agent]
    if settings.coupling >= IN_DEGREE:
        divisors = sums.strengths if settings.coupling == IN_DEGREE else sums.within
        for agent in range(n):
            sums.heard[agent] = divisors[agent]
            sums.gains[agent] = gain(rate * openness(state, agent), divisors[agent])
    if state.tally.new_traits:
        _take_in_traits(state)
    returns, firmness, anchors, opinions = (
        sums.returns,
        sums.firmness,
        nodes.anchors,
        nodes.opinions,
    )
    for agent in range(n if state.tally.varied else 0):
        returns[agent] = firmness[agent] * (anchors[agent] - opinions[agent])


@inline
def _take_in_traits(state: State) -> None:
    """Work out what follows from the traits, after they have changed."""
    sums, nodes, settings, reach = state.sums, state.nodes, state.settings, 0.0
    for agent in range(settings.n):
        if settings.coupling < IN_DEGREE:
            sums.gains[agent] = settings.shared_gain * openness(state, agent)
        sums.firmness[agent] = (
            0 if nodes.zealots[agent] else settings.rate * nodes.stubbornness[agent]
        )
        reach += nodes.tolerances[agent] if 0 < nodes.tolerances[agent] < 2 else 2.0
    state.tally.mean_reach, state.tally.new_traits = reach / settings.n, False
