"""Step 2 of a tick: attempts to move a link, each seeing the ones before."""

from typing import Any

import numpy as np

from swaynet.engine.compiler import inline, kernel
from swaynet.engine.inlinks import strike
from swaynet.engine.links import draw_free_target, draw_link, has_move, redirect
from swaynet.engine.lookahead import mean_position, net, position, shift, variance_change
from swaynet.engine.opinions import gain, link_effect
from swaynet.engine.randomness import draw_below
from swaynet.engine.rules import accepts
from swaynet.engine.state import IN_DEGREE, Side, State

NOBODY = -1


@kernel
def make_attempts(state: State, side: Side, count: int) -> tuple[int, int]:
    """Make attempts until they run out or one falls to a scripted node.

    Returns that node (or NOBODY) and the number of attempts left after it.
    """
    links, n, stream = state.links, state.settings.n, state.move_stream
    if len(side.members) == 0:
        return NOBODY, 0
    for made in range(count):
        state.tally[0].attempts += 1
        agent = side.members[draw_below(stream, len(side.members))]
        if state.nodes.scripted[agent]:
            return np.int64(agent), count - made - 1  # type: ignore[return-value]
        if not has_move(links, n, agent):
            continue
        link = draw_link(links, agent, stream)
        old = links.targets[link]
        new, free_place = draw_free_target(links, n, agent, stream)
        old_shift, new_shift = shift(state, agent, old, -1.0), shift(state, agent, new, 1.0)
        if accepts(state, side.rule, agent, old, new, old_shift, new_shift):
            _move(state, link, new, free_place, old_shift + new_shift)
    return NOBODY, 0


@inline
def _move(state: State, link: Any, new: Any, free_place: Any, total_shift: float) -> None:
    links, tally = state.links, state.tally[0]
    _count_link(state, links.sources[link], links.targets[link], -1.0)
    _count_link(state, links.sources[link], new, 1.0)
    redirect(links, link, new, free_place)
    strike(state, link)
    tally.lookahead_sum += total_shift
    tally.peak_in_degree = max(tally.peak_in_degree, links.in_degrees[new])
    tally.accepted += 1


@inline
def _count_link(state: State, speaker: Any, listener: Any, sign: float) -> None:
    nodes = state.nodes
    pull, heard = link_effect(state, speaker, listener)
    nodes.pulls[listener] = net(nodes.pulls[listener], sign * pull)
    if state.settings.coupling >= IN_DEGREE:
        nodes.heard[listener] += sign * heard
        nodes.gains[listener] = gain(state.settings.rate, nodes.heard[listener])


# The same attempt in three pieces, for agents written in Python.


@kernel
def propose(state: State, agent: int) -> tuple[Any, Any, Any]:
    """A link (or NOBODY), a new target, and that target's place among the free ones."""
    links, n = state.links, state.settings.n
    if not has_move(links, n, agent):
        return NOBODY, np.uint32(0), np.uint32(0)
    link = draw_link(links, agent, state.move_stream)
    new, free_place = draw_free_target(links, n, agent, state.move_stream)
    return np.int64(link), new, free_place


@kernel
def score(state: State, rule: int, agent: int, moves: np.ndarray, scores: np.ndarray) -> None:
    """Fill one column of scores, in the order of `Lookahead`'s fields, per (old, new) pair."""
    origin = state.tally[0].origin
    for k in range(len(moves)):
        old, new = moves[k, 0], moves[k, 1]
        old_shift, new_shift = shift(state, agent, old, -1.0), shift(state, agent, new, 1.0)
        scores[0, k] = accepts(state, rule, agent, old, new, old_shift, new_shift)
        scores[1, k] = origin + position(state, agent)
        scores[2, k] = origin + mean_position(state)
        scores[3, k] = net(old_shift, new_shift) / state.settings.n
        scores[4, k] = variance_change(state, old, new, old_shift, new_shift)
        scores[5, k], scores[6, k] = origin + position(state, old), old_shift
        scores[7, k], scores[8, k] = origin + position(state, new), new_shift


@kernel
def move(state: State, link: int, new: int, free_place: int) -> None:
    agent, old = state.links.sources[link], state.links.targets[link]
    total_shift = shift(state, agent, old, -1.0) + shift(state, agent, new, 1.0)
    _move(state, link, new, free_place, total_shift)
