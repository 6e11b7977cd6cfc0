"""Who meets whom. Each draw takes constant time, unless few of an agent's links will do.

A negative weight counts by its size.
"""

import numpy as np

from swaynet.engine.links.outlinks import NO_LINK
from swaynet.engine.links.rows import link_at
from swaynet.engine.pulls import weight_of
from swaynet.engine.randomness import draw_below, draw_share, high_product, random_bits
from swaynet.engine.state import IN_DEGREE, IN_TOLERANCE, Link, Node, State, signed, unsigned
from swaynet.jit.functions import inline, kernel

TRIES = 8
MANY_TRIES = 100_000


@inline
def draw_link(state: State, bits: np.uint64, by_link: bool, simple: bool) -> int:
    """The link along which a meeting happens, or NO_LINK. `simple` rules out weights."""
    odds, links = state.odds, state.links
    if by_link:
        link = unsigned(high_product(bits, np.uint64(links.count)))
        if not simple and len(links.weights):
            if links.is_loose:
                return _keep_by_weight(state, link, links.count)
            if draw_share(state.chance.turns) >= odds.chances[link]:
                link = odds.aliases[link]
        return signed(link)
    n = np.uint64(state.settings.n)
    listener = unsigned(high_product(bits, n))
    if links.in_degrees[listener] == 0:
        return NO_LINK
    # What the first draw leaves of the bits is as random as they were.
    place = high_product(bits * n, np.uint64(links.in_degrees[listener]))
    link = link_at(links.ins, listener, place)
    if simple or (state.settings.coupling == IN_DEGREE and len(links.weights) == 0):
        return signed(link)
    return _by_weight(state, listener, link, links.count)


@inline
def draw_next_meeting(state: State) -> int:
    """The link along which the next meeting happens, or NO_LINK."""
    stream = state.chance.turns
    if state.links.count == 0:
        return NO_LINK
    stream[1] += np.uint64(1)
    by_link = state.settings.coupling < IN_DEGREE
    return draw_link(state, random_bits(stream[0], stream[1]), by_link, simple=False)


@inline
def draw_unfollowing(state: State) -> int:
    """As for a meeting, but within the population."""
    links, stream = state.links, state.chance.turns
    if state.settings.coupling < IN_DEGREE:
        return draw_own_link(state, by_weight=True)
    listener = draw_below(stream, state.settings.n)
    if links.in_degrees[listener] == 0:
        return NO_LINK
    link = link_at(links.ins, listener, draw_below(stream, links.in_degrees[listener]))
    return _by_weight(state, listener, link, links.n_own)


@inline
def draw_own_link(state: State, by_weight: bool) -> int:
    """A random link within the population, or NO_LINK."""
    links = state.links
    if links.n_own == 0:
        return NO_LINK
    link = draw_below(state.chance.turns, links.n_own)
    if by_weight and len(links.weights):
        return _keep_by_weight(state, link, links.n_own)
    return signed(link)


@kernel
def _keep_by_weight(state: State, link: Link, count: int) -> int:
    """Loose links have no table of aliases, so a light one is often drawn again."""
    links, stream, tries = state.links, state.chance.turns, 0
    while draw_share(stream) * links.heaviest >= abs(links.weights[link]):
        link, tries = draw_below(stream, count), tries + 1
        if tries == MANY_TRIES and _all_weigh_nothing(state, count):
            return NO_LINK
    return signed(link)


@inline
def _all_weigh_nothing(state: State, count: int) -> bool:
    heaviest = 0.0
    for link in range(count):
        heaviest = max(heaviest, abs(state.links.weights[link]))
    return heaviest == 0


@inline
def _chance(state: State, listener: Node, link: Link, stop: int) -> float:
    """A link's weight in a draw: 0 from `stop` on, or if in-tolerance leaves it out."""
    gap = state.nodes.opinions[state.links.sources[link]] - state.nodes.opinions[listener]
    is_out = state.settings.coupling == IN_TOLERANCE and abs(gap) > state.nodes.tolerances[listener]
    return 0.0 if is_out or link >= stop else abs(weight_of(state, link, plain=False))


@kernel
def _by_weight(state: State, listener: Node, link: Link, stop: int) -> int:
    """Keep a uniformly drawn in-link by its chance, or draw again. At last, go through them all.

    Only links with a number below `stop` count.
    """
    stream, rows, count = state.chance.turns, state.links.ins, state.links.in_degrees[listener]
    heaviest = state.odds.heaviest[listener] if len(state.links.weights) else 1.0
    for _ in range(TRIES):
        if draw_share(stream) * heaviest < _chance(state, listener, link, stop):
            return signed(link)
        link = link_at(rows, listener, int(draw_share(stream) * count))
    whole, chosen = 0.0, NO_LINK
    for place in range(count):
        link = link_at(rows, listener, place)
        chance = _chance(state, listener, link, stop)
        whole += chance
        if chance > 0 and draw_share(stream) * whole < chance:
            chosen = signed(link)
    return chosen
