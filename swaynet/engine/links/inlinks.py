"""A table of in-links that lets eight agents sum their pulls at once.

Each block's agents are sorted by in-degree and taken in groups of eight. A group's in-links
are stored interleaved: everyone's first speaker, then everyone's second, and so on, with the
padding node where an agent has run out. Sorting keeps that padding rare.

A rewired link is struck from the table and listed as moved, to be summed on its own.
Once those detours have cost as much as a fresh table, the table is laid out again.
"""

import numpy as np

from swaynet.engine.state import BLOCK, InLinks, Link, State, fill, unsigned
from swaynet.jit.functions import inline, kernel
from swaynet.jit.lanes import LANES
from swaynet.jit.structs import Indices

MOVED = unsigned(2**31)


def slots_for(n: int, n_nodes: int, n_links: int) -> int:
    """A sorted block wastes less than one group of its highest in-degree."""
    return n_links + LANES * min(-(-n // BLOCK) * n_nodes, n_links)


def make_inlinks(n: int, n_nodes: int, n_links: int, weighted: bool) -> InLinks:
    """An empty table, for `lay_out` to fill."""
    groups, slots = -(-n // LANES), slots_for(n, n_nodes, n_links)
    return InLinks(
        listeners=np.full(groups * LANES, n_nodes, np.uint32),
        group_starts=np.zeros(groups + 1, np.uint32),
        speakers=np.empty(slots, np.uint32),
        weights=np.empty(slots * weighted),
        slots=np.empty(n_links, np.uint32),
        moved=np.empty(n_links, np.uint32),
        cursors=np.empty(n_nodes + 1, np.uint32),
    )


@inline
def _sort_by_falling_in_degree(table: InLinks, in_degrees: Indices, first: int) -> int:
    """A counting sort of one block into `listeners`. Returns the highest in-degree."""
    peak = 0
    for degree in in_degrees:
        peak = max(peak, degree)
    ranks = table.cursors
    fill(ranks, 0, stop=peak + 1)
    for degree in in_degrees:
        ranks[degree] += 1
    placed = first
    for degree in range(peak, -1, -1):
        ranks[degree], placed = placed, placed + ranks[degree]
    for agent, degree in enumerate(in_degrees):
        table.listeners[ranks[degree]] = first + agent
        ranks[degree] += 1
    return peak


@kernel
def lay_out(state: State) -> None:
    """Fill the table afresh, so that no link is listed as moved."""
    links, table, tally = state.links, state.inlinks, state.tally
    tally.n_moved = tally.detours = tally.peak_in_degree = 0
    for first in range(0, state.settings.n, BLOCK):
        peak = _sort_by_falling_in_degree(table, links.in_degrees[first : first + BLOCK], first)
        tally.peak_in_degree = max(tally.peak_in_degree, peak)
    for group in range(len(table.group_starts) - 1):
        longest = links.in_degrees[table.listeners[group * LANES]]
        table.group_starts[group + 1] = table.group_starts[group] + LANES * longest
    fill(table.speakers, len(state.nodes.opinions) - 1, stop=table.group_starts[-1])
    for rank in range(state.settings.n):
        table.cursors[table.listeners[rank]] = table.group_starts[rank // LANES] + rank % LANES
    sources, targets, slots, speakers = links.sources, links.targets, table.slots, table.speakers
    for link in range(links.count):
        slot = table.cursors[targets[link]]
        table.cursors[targets[link]] = slot + LANES
        slots[link], speakers[slot] = slot, sources[link]
    if len(links.weights):
        _lay_out_weights(state)


@kernel
def _lay_out_weights(state: State) -> None:
    links, table = state.links, state.inlinks
    fill(table.weights, 0.0, stop=table.group_starts[-1])
    for link in range(links.count):
        table.weights[table.slots[link]] = links.weights[link]


@inline
def strike(state: State, link: Link) -> None:
    """Take a link out of the table and list it as moved, unless it is so already."""
    table, slot = state.inlinks, state.inlinks.slots[link]
    if slot < MOVED:
        table.speakers[slot] = len(state.nodes.opinions) - 1
        if len(table.weights):
            table.weights[slot] = 0.0
        list_as_moved(state, link)


@inline
def list_as_moved(state: State, link: Link) -> None:
    _put(state.inlinks, unsigned(state.tally.n_moved), link)
    state.tally.n_moved += 1


@inline
def _put(table: InLinks, place: int, link: Link) -> None:
    table.moved[place], table.slots[link] = link, MOVED + place


@inline
def forget(state: State, link: Link) -> None:
    """Drop a link from both the table and the list of moved ones."""
    strike(state, link)
    table = state.inlinks
    state.tally.n_moved -= 1
    _put(table, unsigned(table.slots[link] - MOVED), table.moved[unsigned(state.tally.n_moved)])


@inline
def renumber(state: State, old: Link, new: Link) -> None:
    """It leaves the table, whose sums must go by the links' numbers however old the table is."""
    strike(state, old)
    _put(state.inlinks, unsigned(state.inlinks.slots[old] - MOVED), new)


@kernel
def strike_all(state: State, links: Indices) -> None:
    for link in links:
        strike(state, link)


@inline
def tidy(state: State) -> None:
    """Call once in a pass. It lays the table out again when the detours have cost enough."""
    tally = state.tally
    tally.detours += tally.n_moved
    if tally.detours > 2 * state.links.count:
        lay_out(state)
