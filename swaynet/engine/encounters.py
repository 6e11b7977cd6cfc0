"""Who meets whom. Each draw takes constant time, unless few of an agent's links will do."""

import numpy as np

from swaynet.engine.jit.functions import inline, kernel
from swaynet.engine.pulls import weight_of
from swaynet.engine.randomness import draw_share, high_product
from swaynet.engine.state import IN_DEGREE, IN_TOLERANCE, Link, Node, State, signed, unsigned

NO_LINK = -1
TRIES = 8


@inline
def draw_link(state: State, bits: np.uint64, by_link: bool, simple: bool) -> int:
    """The link along which a meeting happens, or NO_LINK. `simple` rules out weights."""
    lists, links = state.inlists, state.links
    if by_link:
        link = unsigned(high_product(bits, np.uint64(len(links.targets))))
        if (
            not simple
            and len(lists.chances)
            and draw_share(state.chance.turns) >= lists.chances[link]
        ):
            link = lists.aliases[link]
        return signed(link)
    n = np.uint64(state.settings.n)
    listener = unsigned(high_product(bits, n))
    if links.in_degrees[listener] == 0:
        return NO_LINK
    # What the first draw leaves of the bits is as random as they were.
    link = _in_link(state, listener, high_product(bits * n, np.uint64(links.in_degrees[listener])))
    if simple or (state.settings.coupling == IN_DEGREE and len(lists.heaviest) == 0):
        return link
    return _by_weight(state, listener, link)


@inline
def _in_link(state: State, listener: Node, place: int) -> Link:
    return signed(state.inlists.pool[unsigned(state.inlists.starts[listener] + unsigned(place))])


@inline
def _chance(state: State, listener: Node, link: Link) -> float:
    gap = state.nodes.opinions[state.links.sources[link]] - state.nodes.opinions[listener]
    is_out = state.settings.coupling == IN_TOLERANCE and abs(gap) > state.nodes.tolerances[listener]
    return 0.0 if is_out else weight_of(state, link, plain=False)


@kernel
def _by_weight(state: State, listener: Node, link: Link) -> int:
    """Keep a uniformly drawn in-link by its chance, or draw again. At last, go through them all."""
    stream, count, heaviest = state.chance.turns, state.links.in_degrees[listener], 1.0
    if len(state.inlists.heaviest):
        heaviest = state.inlists.heaviest[listener]
    for _ in range(TRIES):
        if draw_share(stream) * heaviest < _chance(state, listener, link):
            return link
        link = _in_link(state, listener, int(draw_share(stream) * count))
    whole, chosen = 0.0, NO_LINK
    for place in range(count):
        link = _in_link(state, listener, place)
        chance = _chance(state, listener, link)
        whole += chance
        if chance > 0 and draw_share(stream) * whole < chance:
            chosen = link
    return chosen
