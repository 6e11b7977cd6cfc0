"""Each node's in-links or out-links, as a row that can grow and be drawn from.

Rows have room to spare. One that is full moves to the end of the pool, and when that is full too,
all are laid out again. Neither changes the order within a row, on which draws depend.
"""

import numpy as np

from swaynet.engine.state import Link, LinkRows, Node, State, signed, unsigned
from swaynet.jit.calls import call_python, is_rare
from swaynet.jit.functions import inline, kernel
from swaynet.jit.lanes import LANES, holds
from swaynet.jit.structs import Indices


def no_rows() -> LinkRows:
    empty = np.empty(0, np.uint32)
    return LinkRows(pool=empty, ends=empty, starts=empty, room=empty, counts=empty, places=empty)


def in_order(rows: LinkRows) -> Indices:
    """All links, one row after another."""
    return rows.pool[np.repeat(rows.starts, rows.counts) + _places(rows.counts)]


def spread(rows: LinkRows, counts: Indices, links: Indices, ends: Indices) -> None:
    """The inverse of `in_order`. `ends` is by link, and there is room for as many."""
    room, places = counts + counts // 2 + 2, _places(counts)
    if len(rows.room):  # a row that has grown once will do so again
        room = np.clip(rows.room, room, 2 * room + 8)
    rows.counts, rows.room, rows.end = counts, room, room.sum()
    rows.starts = np.cumsum(room, dtype=np.uint32) - room
    rows.pool, rows.ends = np.empty((2, rows.end + len(ends) + 2 * len(counts)), np.uint32)
    slots = np.repeat(rows.starts, counts) + places
    rows.pool[slots], rows.ends[slots] = links, ends[links]
    rows.places = np.zeros(len(ends), np.uint32)
    rows.places[links] = places


def _places(counts: Indices) -> Indices:
    """Each entry's place within its row, for rows of these lengths end to end."""
    firsts = np.cumsum(counts, dtype=np.uint32) - counts
    return np.arange(counts.sum(), dtype=np.uint32) - np.repeat(firsts, counts)


@inline
def link_at(rows: LinkRows, node: Node, place: int) -> Link:
    """The link at this place in the node's row."""
    return rows.pool[unsigned(rows.starts[node] + unsigned(place))]


@inline
def end_at(rows: LinkRows, node: Node, place: int) -> Node:
    """The node at the far end of the link at this place in the node's row."""
    return rows.ends[unsigned(rows.starts[node] + unsigned(place))]


@inline
def has_end(rows: LinkRows, node: Node, other: Node) -> bool:
    """Whether a link in the node's row has the other at its far end."""
    first, count = signed(rows.starts[node]), signed(rows.counts[node])
    while is_rare(count > 2 * LANES):
        if holds(rows.ends, first, count, other):
            return True
        first, count = first + 2 * LANES, count - 2 * LANES
    return holds(rows.ends, first, count, other)


@inline
def make_room(state: State, rows: LinkRows, node: Node) -> None:
    """For one more link. This may raise, so call it before anything has changed."""
    if is_rare(rows.counts[node] == rows.room[node]):
        _enlarge(state, rows, node)


@kernel
def _enlarge(state: State, rows: LinkRows, node: Node) -> None:
    """Give a full row more room."""
    count = signed(rows.room[node])
    if rows.end + 2 * count > len(rows.pool):  # then each row gets room for at least two more
        call_python(state.code.tidy_rows, ())
        return
    for place in range(count):
        rows.pool[rows.end + place] = link_at(rows, node, place)
        rows.ends[rows.end + place] = end_at(rows, node, place)
    rows.starts[node], rows.room[node] = rows.end, 2 * count
    rows.end += 2 * count


@inline
def put(rows: LinkRows, node: Node, place: int, link: Link, end: Node) -> None:
    """Write a link and its far end to a place in the node's row."""
    slot, pool, ends, places = (
        unsigned(rows.starts[node] + place),
        rows.pool,
        rows.ends,
        rows.places,
    )
    pool[slot], ends[slot], places[link] = link, end, place


@inline
def enter(rows: LinkRows, node: Node, link: Link, end: Node) -> None:
    """Add a link at the end of the node's row, which must have room."""
    place = rows.counts[node]
    rows.counts[node] = place + 1
    put(rows, node, place, link, end)


@inline
def leave(rows: LinkRows, node: Node, link: Link) -> None:
    """The row's last link takes its place."""
    last = unsigned(rows.counts[node] - 1)
    place, moved, end = rows.places[link], link_at(rows, node, last), end_at(rows, node, last)
    rows.counts[node] = last
    put(rows, node, place, moved, end)
