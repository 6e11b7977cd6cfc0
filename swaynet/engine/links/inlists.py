"""Each agent's in-links as a row that can be drawn from, for the dynamics of meetings.

Rows have room to spare. One that is full moves to the end of the pool, and when that is full too,
all are laid out again. Neither changes the order within a row, on which draws depend.
"""

import numpy as np

from swaynet.engine.jit.functions import allocating_kernel, kernel
from swaynet.engine.jit.structs import Floats, Indices
from swaynet.engine.state import InLists, Link, Links, Node, State, signed


def make_inlists(links: Links, is_needed: bool) -> InLists:
    n, n_links = len(links.in_degrees) * is_needed, len(links.targets) * is_needed
    weights = links.weights[:n_links]
    lists = InLists(
        pool=np.empty(2 * n_links + 2 * n + 2 * len(links.starts) * is_needed, np.uint32),
        starts=np.zeros(n, np.uint32),
        room=np.zeros(n, np.uint32),
        places=np.empty(n_links, np.uint32),
        in_order=np.argsort(links.targets[:n_links], kind="stable").astype(np.uint32),
        heaviest=np.zeros(n if len(weights) else 0),
        chances=weights * len(weights) / (weights.sum() or 1),
        aliases=np.arange(len(weights), dtype=np.uint32),
    )
    if len(weights):
        np.maximum.at(lists.heaviest, links.targets, weights)
        _pair_off(lists.chances, lists.aliases)
    return lists


@allocating_kernel
def _pair_off(chances: Floats, aliases: Indices) -> None:
    """Walker's alias method: each light link is topped up to the mean weight by a heavy one."""
    light = [link for link in range(len(chances)) if chances[link] < 1]
    heavy = [link for link in range(len(chances)) if chances[link] >= 1]
    while len(light) and len(heavy):
        topped = light.pop()
        aliases[topped] = heavy[-1]
        chances[heavy[-1]] -= 1 - chances[topped]
        if chances[heavy[-1]] < 1:
            light.append(heavy.pop())


@kernel
def gather_rows(state: State) -> None:
    """Into `in_order`, one after another."""
    lists, written = state.inlists, 0
    for agent in range(state.settings.n):
        for place in range(state.links.in_degrees[agent]):
            lists.in_order[written] = lists.pool[lists.starts[agent] + place]
            written += 1


@kernel
def spread_rows(state: State) -> None:
    """From `in_order`."""
    lists, read, end = state.inlists, 0, 0
    for agent in range(state.settings.n):
        count = signed(state.links.in_degrees[agent])
        lists.starts[agent], lists.room[agent] = end, count + count // 2 + 2
        for place in range(count):
            link = lists.in_order[read + place]
            lists.pool[end + place], lists.places[link] = link, place
        read, end = read + count, end + lists.room[agent]
    lists.end = end


@kernel
def relist(state: State, link: Link, old: Node, new: Node) -> None:
    """Call this just before the link is redirected."""
    lists, in_degrees = state.inlists, state.links.in_degrees
    if in_degrees[new] == lists.room[new]:
        _make_room(state, new)
    last = lists.pool[lists.starts[old] + in_degrees[old] - np.uint32(1)]
    lists.pool[lists.starts[old] + lists.places[link]], lists.places[last] = (
        last,
        lists.places[link],
    )
    lists.pool[lists.starts[new] + in_degrees[new]], lists.places[link] = link, in_degrees[new]
    if len(lists.heaviest):
        lists.heaviest[new] = max(lists.heaviest[new], state.links.weights[link])


@kernel
def _make_room(state: State, agent: Node) -> None:
    lists, count = state.inlists, signed(state.inlists.room[agent])
    if lists.end + 2 * count > len(lists.pool):
        gather_rows(state)
        spread_rows(state)
        return
    for place in range(count):
        lists.pool[lists.end + place] = lists.pool[lists.starts[agent] + place]
    lists.starts[agent], lists.room[agent] = lists.end, 2 * count
    lists.end += 2 * count
