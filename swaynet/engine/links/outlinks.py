"""Out-links, and drawing a node that is not yet a target in constant time.

A node with few links draws until it misses them, checking each draw against its short
row. One with many checks against a hash table. One that links to much of the population
would seldom miss, so it draws from a list of the nodes that are left.
"""

import numpy as np

from swaynet.engine.links.rows import end_at, has_end, link_at, no_rows
from swaynet.engine.randomness import take_below
from swaynet.engine.state import NOBODY, Link, Links, Node, Place, signed, unsigned
from swaynet.jit.calls import is_rare
from swaynet.jit.functions import inline, kernel, long_kernel
from swaynet.jit.lanes import LANES, holds
from swaynet.jit.structs import Indices, Integers, Stream

SHORT_ROW = 32
EMPTY = unsigned(2**32 - 1)
NO_LINK = -1


def make_links(n: int, out_degrees: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> Links:
    """Index the targets of all nodes, given one node after another."""
    nodes = np.arange(len(out_degrees), dtype=np.uint32)
    crowded = 4 * (out_degrees + 1) > n
    free_starts = starts_of(np.where(crowded & (out_degrees > 0), n - out_degrees - (nodes < n), 0))
    # A power of two, at most half full.
    hash_sizes = 2 ** np.ceil(np.log2(2 * out_degrees + 1)).astype(np.int64)
    hash_starts = starts_of(np.where(~crowded & (out_degrees > SHORT_ROW), hash_sizes, 0))
    weights = np.array(weights, np.float64)
    weight = np.abs(weights).sum() if len(weights) else len(targets)
    links = Links(
        count=len(targets),
        n_own=out_degrees[:n].sum(),
        starts=starts_of(out_degrees),
        sources=np.repeat(nodes, out_degrees),
        targets=targets.astype(np.uint32),
        weights=weights,
        in_degrees=np.bincount(targets, minlength=n).astype(np.uint32),
        free_starts=free_starts,
        free_targets=np.empty(free_starts[-1], np.uint32),
        hash_starts=hash_starts,
        hashed_targets=np.full(hash_starts[-1], EMPTY),
        ins=no_rows(),
        outs=no_rows(),
        weight=weight,
        first_weight=weight,
        last_missing=NOBODY,
        heaviest=np.abs(weights).max(initial=0),
    )
    if len(links.free_targets) or len(links.hashed_targets):
        _fill_indexes(links, claimed_by=np.full(n, -1))
    return links


def starts_of(lengths: np.ndarray) -> np.ndarray:
    """Where each row starts if rows of these lengths lie end to end, and then the total."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.uint32)


def out_degrees_of(links: Links) -> Indices:
    return links.outs.counts if links.is_loose else np.diff(links.starts)


@inline
def out_degree(links: Links, node: Node) -> int:
    if links.is_loose:
        return signed(links.outs.counts[node])
    return signed(links.starts[node + 1] - links.starts[node])


@inline
def out_link(links: Links, node: Node, place: int) -> Link:
    """The link at this place among the node's out-links."""
    if links.is_loose:
        return link_at(links.outs, node, place)
    return unsigned(links.starts[node] + place)


@inline
def find_link(links: Links, speaker: Node, listener: Node) -> int:
    """Its number, or NO_LINK."""
    last = unsigned(links.last_found)
    if last < links.count and links.sources[last] == speaker and links.targets[last] == listener:
        return signed(last)
    return _search(links, speaker, listener)


@inline
def find_next_link(links: Links, speaker: Node, listener: Node) -> int:
    """The same, but quick for a listener who goes through its sources in order."""
    last = unsigned(links.last_found)
    if links.has_rows and last < links.count and links.targets[last] == listener:
        place = links.ins.places[last] + 1
        if place < links.in_degrees[listener] and end_at(links.ins, listener, place) == speaker:
            links.last_found = signed(link_at(links.ins, listener, place))
            return links.last_found
    link = find_link(links, speaker, listener)
    links.last_found = max(link, 0)
    return link


@kernel
def _search(links: Links, speaker: Node, listener: Node) -> int:
    """The shorter of the two rows."""
    if listener >= len(links.in_degrees):
        return NO_LINK
    if links.has_rows and links.in_degrees[listener] <= out_degree(links, speaker):
        for place in range(links.in_degrees[listener]):
            if end_at(links.ins, listener, place) == speaker:
                return signed(link_at(links.ins, listener, place))
    else:
        for place in range(out_degree(links, speaker)):
            link = out_link(links, speaker, place)
            if links.targets[link] == listener:
                return signed(link)
    return NO_LINK


@inline
def is_linked(links: Links, speaker: Node, listener: Node) -> bool:
    if not links.is_loose:
        return is_target(links, speaker, listener)
    return listener < len(links.in_degrees) and is_source(links, listener, speaker)


@inline
def is_source(links: Links, listener: Node, speaker: Node) -> bool:
    """For loose links."""
    pair = signed(speaker) << 32 | signed(listener)
    if pair == links.last_missing:
        return False
    if is_rare(links.in_degrees[listener] > SHORT_ROW) and _speaks_to_few(links, speaker):
        return has_end(links.outs, speaker, listener)
    if has_end(links.ins, listener, speaker):
        return True
    links.last_missing = pair
    return False


@inline
def _speaks_to_few(links: Links, speaker: Node) -> bool:
    return links.outs.counts[speaker] <= SHORT_ROW


# From here on, for links that are not loose


@long_kernel
def _fill_indexes(links: Links, claimed_by: Integers) -> None:
    """Fill the hash tables and the lists of free targets, for the nodes that have them."""
    for node in range(len(links.starts) - 1):
        table = links.hashed_targets[links.hash_starts[node] : links.hash_starts[node + 1]]
        for target in links.targets[links.starts[node] : links.starts[node + 1]]:
            claimed_by[target] = node
            if len(table):
                table[_find(table, target)] = target
        place = signed(links.free_starts[node])
        if place < links.free_starts[node + 1]:
            for other in range(len(claimed_by)):
                if other != node and claimed_by[other] != node:
                    links.free_targets[place] = other
                    place += 1


@inline
def _find(table: Indices, target: Node) -> int:
    """The place that holds the target, or the empty place where it belongs."""
    mask = len(table) - 1
    place = (signed(target) * 0x9E3779B1 >> 16) & mask
    while table[place] != target and table[place] != EMPTY:
        place = (place + 1) & mask
    return place


@inline
def _forget(table: Indices, target: Node) -> None:
    """Remove a target from a hash table."""
    mask = len(table) - 1
    hole = _find(table, target)
    table[hole] = EMPTY
    # Entries after the hole may have been pushed past it, so they are placed again.
    place = (hole + 1) & mask
    while table[place] != EMPTY:
        displaced, table[place] = table[place], EMPTY
        table[_find(table, displaced)] = displaced
        place = (place + 1) & mask


@inline
def is_target(links: Links, node: Node, other: Node) -> bool:
    """Whether the node links to the other. For links that are not loose."""
    first, count = links.starts[node], links.starts[node + 1] - links.starts[node]
    if is_rare(count > 2 * LANES):
        return _is_among_many(links, node, other)
    return holds(links.targets, first, count, other)


@kernel
def _is_among_many(links: Links, node: Node, other: Node) -> bool:
    if links.hash_starts[node] < links.hash_starts[node + 1]:
        table = links.hashed_targets[links.hash_starts[node] : links.hash_starts[node + 1]]
        return table[_find(table, other)] == other
    stop = signed(links.starts[node + 1])
    for first in range(links.starts[node], stop, 2 * LANES):
        if holds(links.targets, first, stop - first, other):
            return True
    return False


@inline
def has_move(links: Links, n: int, node: Node) -> bool:
    """Whether the node has both an out-link and somewhere else to point it."""
    degree = signed(links.starts[node + 1] - links.starts[node])
    return 0 < degree < n - (node < n)


@inline
def draw_link(links: Links, node: Node, stream: Stream) -> Link:
    """One of the node's out-links, at random."""
    first = links.starts[node]
    return unsigned(first + take_below(stream, links.starts[node + 1] - first))


@inline
def draw_free_target(links: Links, n: int, node: Node, stream: Stream) -> tuple[Node, Place]:
    """A uniform new target, and its place in the list of free targets if there is one."""
    first, stop = links.free_starts[node], links.free_starts[node + 1]
    if first < stop:
        place = unsigned(first + take_below(stream, stop - first))
        return links.free_targets[place], place
    while True:
        other = take_below(stream, n)
        if other != node and not is_target(links, node, other):
            return other, EMPTY


@kernel
def locate(links: Links, node: Node, old: Node, new: Node) -> tuple[Link, Place]:
    """A legal move's link, and its new target's place among the free ones."""
    link, place = find_link(links, node, old), signed(links.free_starts[node])
    if place == links.free_starts[node + 1]:
        return unsigned(link), EMPTY
    while links.free_targets[place] != new:
        place += 1
    return unsigned(link), unsigned(place)


@inline
def retarget(links: Links, link: Link, new: Node, free_place: Place) -> None:
    """Point a link at `new`, and keep its speaker's hash table or free list right."""
    node, old = links.sources[link], links.targets[link]
    links.targets[link] = new
    if free_place != EMPTY:
        links.free_targets[free_place] = old
    elif is_rare(links.hash_starts[node] < links.hash_starts[node + 1]):
        _rehash(links, node, old, new)


@kernel
def _rehash(links: Links, node: Node, old: Node, new: Node) -> None:
    table = links.hashed_targets[links.hash_starts[node] : links.hash_starts[node + 1]]
    _forget(table, old)
    table[_find(table, new)] = new
