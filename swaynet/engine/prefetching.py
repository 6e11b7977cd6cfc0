"""In a large network, waiting for memory takes longer than changing a link.

Draws can be worked out ahead of time, so what the next events will touch is sent for early. A
wrong guess changes nothing but the speed.
"""

import numpy as np

from swaynet.engine.encounters import draw_link
from swaynet.engine.links.outlinks import NO_LINK
from swaynet.engine.randomness import guess_below, random_bits
from swaynet.engine.state import IN_DEGREE, LinkRows, Node, State, signed
from swaynet.jit.calls import prefetch
from swaynet.jit.functions import inline, kernel

LARGE = 50_000  # links


@kernel
def send_for_next_meetings(state: State) -> None:
    """Prefetch in stages: the links four meetings ahead, nodes two ahead, rows one ahead."""
    links = state.links
    later, sooner = _link_in(state, 4), _link_in(state, 2)
    if later != NO_LINK:
        prefetch(links.sources, later)
        prefetch(links.targets, later)
        prefetch(links.ins.places, later)
        prefetch(links.outs.places, later)
    if sooner != NO_LINK:
        _send_for_node(state, links.ins, links.targets[sooner])
        _send_for_node(state, links.outs, links.sources[sooner])
    link = _link_in(state, 1)
    if link != NO_LINK:
        _send_for_row(links.ins, links.targets[link])
        _send_for_row(links.outs, links.sources[link])
    # Whom a recommender will try first.
    _send_for_node(state, links.outs, guess_below(state.chance.moves, 4, state.settings.n))
    _send_for_row(links.outs, guess_below(state.chance.moves, 2, state.settings.n))


@inline
def _link_in(state: State, ahead: int) -> int:
    """A guess at the link that will be drawn this many meetings from now."""
    stream, by_link = state.chance.turns, state.settings.coupling < IN_DEGREE
    bits = random_bits(stream[0], stream[1] + np.uint64(ahead))
    return draw_link(state, bits, by_link, simple=True)


@inline
def _send_for_node(state: State, rows: LinkRows, node: Node) -> None:
    prefetch(state.nodes.opinions, node)
    prefetch(rows.starts, node)
    prefetch(rows.counts, node)
    prefetch(rows.room, node)


@inline
def _send_for_row(rows: LinkRows, node: Node) -> None:
    first = signed(rows.starts[node])
    for slot in first, first + signed(rows.counts[node]):
        prefetch(rows.ends, slot)
        prefetch(rows.pool, slot)
