"""Whom a listener is offered instead. Never a controller, itself, or one whom it hears already."""

import math

from swaynet.engine.encounters import draw_own_link
from swaynet.engine.links.outlinks import NO_LINK, is_source
from swaynet.engine.links.rows import end_at
from swaynet.engine.randomness import take_below
from swaynet.engine.state import NOBODY, SIMILAR_OPINION, VOTER, Node, State, signed, unsigned
from swaynet.engine.ties import loosen
from swaynet.jit.calls import call_python
from swaynet.jit.functions import inline, kernel

RANDOM, SIMILAR, FRIENDS, POPULAR = range(4)


@inline
def widest_gap(state: State, listener: Node) -> float:
    """That the listener puts up with: `unfollow_gap`, or else its tolerance or a voter's 0."""
    if state.settings.unfollow_gap >= 0:
        return state.settings.unfollow_gap
    return 0.0 if state.settings.dynamics == VOTER else state.nodes.tolerances[listener]


@kernel
def recommend(state: State, listener: Node, how: int) -> int:
    """An agent, or NOBODY."""
    if listener >= state.settings.n:
        return NOBODY
    if how == SIMILAR and state.settings.has_state:
        call_python(state.code.refuse, (listener, SIMILAR_OPINION, 0.0))
    loosen(state)
    if how <= SIMILAR:
        return _anyone_within(
            state, listener, widest_gap(state, listener) if how == SIMILAR else math.inf
        )
    if how == FRIENDS:
        friend = _any_source(state, listener)
        other = NOBODY if friend == NOBODY else _any_source(state, unsigned(friend))
    else:
        link = draw_own_link(state, by_weight=False)
        other = NOBODY if link == NO_LINK else signed(state.links.sources[link])
    return other if other != NOBODY and _is_new(state, listener, unsigned(other)) else NOBODY


@inline
def _is_new(state: State, listener: Node, other: Node) -> bool:
    return other != listener and not is_source(state.links, listener, other)


@inline
def _suits(state: State, listener: Node, other: Node, gap: float) -> bool:
    """Whether the other is within the gap, and new to the listener."""
    opinions = state.nodes.opinions
    return abs(opinions[other] - opinions[listener]) <= gap and _is_new(state, listener, other)


@inline
def _anyone_within(state: State, listener: Node, gap: float) -> int:
    """Draw until one suits. Once that has cost as much as looking at all, look at all."""
    stream, n = state.chance.moves, state.settings.n
    for _ in range(8 + n // 4):
        other = take_below(stream, n)
        if _suits(state, listener, other, gap):
            return signed(other)
    chosen, n_seen = NOBODY, 0
    for each in range(n):
        if _suits(state, listener, unsigned(each), gap):
            n_seen += 1
            if take_below(stream, n_seen) == 0:
                chosen = each
    return chosen


@inline
def _any_source(state: State, listener: Node) -> int:
    """Of those in the population."""
    links, n, stream = state.links, state.settings.n, state.chance.moves
    count = signed(links.in_degrees[listener])
    for place in range(count):
        if end_at(links.ins, listener, place) < n:  # so the draws will end
            while True:
                source = end_at(links.ins, listener, take_below(stream, count))
                if source < n:
                    return signed(source)
    return NOBODY


@kernel
def widest_gap_of(state: State, listener: Node) -> float:
    """`widest_gap` as a kernel, for Python."""
    return widest_gap(state, listener)
