"""Making the views of the links, and room in them. Kernels call some of this, but seldom."""

import numpy as np

from swaynet.engine.links import inlinks, odds, rows
from swaynet.engine.state import AVERAGING, Links, State
from swaynet.jit.structs import Indices


def list_in_links(links: Links, order: Indices | None = None) -> None:
    """Make each listener's row, with the links in this order if one is given."""
    if order is None:
        order = np.argsort(links.targets[: links.count], kind="stable").astype(np.uint32)
    rows.spread(links.ins, links.in_degrees, order, links.sources)
    links.has_rows = True


def loosen(state: State, numbers: Indices | None = None) -> None:
    """From now on, links may come and go. `numbers` renumbers them, as a checkpoint needs."""
    links = state.links
    if links.is_loose:
        return
    if numbers is None:
        numbers = np.arange(links.count, dtype=np.uint32)
    for array in links.sources, links.targets, links.weights:
        array[numbers[: len(array)]] = array.copy()
    rows.spread(links.outs, np.diff(links.starts), numbers, links.targets)
    if not links.has_rows:
        list_in_links(links)
        state.odds.heaviest = odds.heaviest_in_links(links)
    links.free_starts[:] = links.hash_starts[:] = 0  # they rest on fixed out-degrees
    links.is_loose, state.code.plain = True, False


def weigh(state: State) -> None:
    """From now on, loose links have weights. Each starts at 1."""
    links, table = state.links, state.inlinks
    links.weights, links.heaviest = np.ones(len(links.targets)), 1
    state.odds.heaviest = odds.heaviest_in_links(links)
    if state.settings.dynamics == AVERAGING:
        slots, table.weights = table.slots[: links.count], np.zeros(len(table.speakers))
        table.weights[slots[slots < inlinks.MOVED]] = 1


def tidy_rows(links: Links) -> None:
    """Lay all rows out again, in the same order and with room to spare."""
    list_in_links(links, rows.in_order(links.ins))
    if links.is_loose:
        rows.spread(links.outs, links.outs.counts, rows.in_order(links.outs), links.targets)


def grow(state: State, capacity: int) -> None:
    """Enlarge every array by link, to hold this many."""
    links, table = state.links, state.inlinks
    links.sources, links.targets = (_longer(a, capacity) for a in (links.sources, links.targets))
    if len(links.weights):
        links.weights = _longer(links.weights, capacity)
    tidy_rows(links)
    if state.settings.dynamics == AVERAGING:
        n_slots = inlinks.slots_for(state.settings.n, len(state.nodes.goals), capacity)
        table.slots, table.moved = _longer(table.slots, capacity), _longer(table.moved, capacity)
        table.speakers = _longer(table.speakers, n_slots, kept=table.group_starts[-1])
        if len(links.weights):
            table.weights = _longer(table.weights, n_slots, kept=table.group_starts[-1])


def _longer(array: np.ndarray, length: int, kept: int | None = None) -> np.ndarray:
    """A copy of the first `kept` entries, or of all, padded with zeros."""
    new, old = np.zeros(length, array.dtype), array[:kept]
    new[: len(old)] = old
    return new
