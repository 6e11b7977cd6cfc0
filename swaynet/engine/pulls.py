"""F and D: what each agent's in-links add up to.

A function that takes `plain` is compiled twice, once without all that `code.plain` rules out.
"""

import numpy as np

from swaynet.engine.calls import call, call_pull
from swaynet.engine.compiler import inline, kernel
from swaynet.engine.lanes import LANES, gather, repeat, scatter, where_within
from swaynet.engine.state import (
    BLOCK,
    IN_DEGREE,
    IN_TOLERANCE,
    PAPERS_PULL,
    Node,
    State,
    signed,
)
from swaynet.engine.structs import Floats


@inline
def link_effect(state: State, speaker: Node, listener: Node, plain: bool) -> tuple[float, float]:
    """What one link adds to its listener's F, and to a D that counts links."""
    gap = state.nodes.opinions[speaker] - state.nodes.opinions[listener]
    within = np.float64(abs(gap) <= state.settings.tolerance)
    pull = gap * within
    if not plain and state.code.n_passes and state.code.pulls_at[listener] != PAPERS_PULL:
        pull = call_pull(state.code.pulls_at[listener], state, listener, gap)
    return pull, within if state.settings.coupling == IN_TOLERANCE else 1.0


@inline
def gain(rate: float, divisor: float) -> float:
    return rate / divisor if divisor > 0 else 0.0


@inline
def _sum_over_table(state: State, first: int, stop: int, sums: Floats, count: bool) -> None:
    opinions, table = state.nodes.opinions, state.inlinks
    listeners, speakers, group_starts = table.listeners, table.speakers, table.group_starts
    tolerance = repeat(state.settings.tolerance)
    groups = BLOCK // LANES
    for group in range(first * groups, min(stop * groups, len(group_starts) - 1)):
        own = gather(opinions, listeners, group * LANES)
        running = repeat(0.0)
        slot, end = signed(group_starts[group]), signed(group_starts[group + 1])
        while slot < end:
            gaps = gather(opinions, speakers, slot) - own
            running += where_within(gaps, tolerance, repeat(1.0) if count else gaps)
            slot += LANES
        scatter(sums, listeners, group * LANES, running)


@kernel
def sum_pulls(state: State, first: int, stop: int) -> None:
    """F over the links in the table, for a range of blocks so that threads can share them."""
    if state.code.any_papers_pull:
        _sum_over_table(state, first, stop, state.sums.pulls, False)
    if state.settings.coupling == IN_TOLERANCE:
        _sum_over_table(state, first, stop, state.sums.heard, True)


@inline
def _add_moved_links(state: State, plain: bool) -> None:
    sums, links = state.sums, state.links
    for link in state.inlinks.moved[: state.tally.n_moved]:
        pull, heard = link_effect(state, links.sources[link], links.targets[link], plain)
        sums.pulls[links.targets[link]] += pull
        if not plain and state.settings.coupling == IN_TOLERANCE:
            sums.heard[links.targets[link]] += heard


@kernel
def finish_pulls(state: State) -> None:
    """Add own pulls and the links that moved out of the table, and work out rate / D."""
    sums, links, settings, passes = state.sums, state.links, state.settings, state.code.passes
    for number in range(state.code.n_passes):
        call(passes[2 * number], state, passes[2 * number + 1])
    if state.code.plain:
        _add_moved_links(state, True)
    else:
        _add_moved_links(state, False)
    n, rate = settings.n, settings.rate
    if settings.coupling == IN_DEGREE:
        for agent in range(n):
            sums.heard[agent] = links.in_degrees[agent]
    if settings.coupling >= IN_DEGREE:
        for agent in range(n):
            sums.gains[agent] = gain(rate, sums.heard[agent])
