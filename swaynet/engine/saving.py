"""What, besides the settings and the society, a run needs to continue bit for bit."""

from collections.abc import Mapping

import numpy as np

from swaynet.engine.links import inlinks, odds, room, rows
from swaynet.engine.state import AVERAGING, NOBODY, State

_SIDES_PROGRESS = ("due", "carried", "made")
_OF_LOOSE_LINKS = ("weight", "heaviest")


def save(state: State) -> dict[str, np.ndarray]:
    """The engine's counters, sums and orders, as arrays by name."""
    chance, links = state.chance, state.links
    sides = state.population, state.controllers, state.listeners
    parts = state.tally.values() | state.sums.values()
    parts |= {
        "keys": [chance.noise_key[0], chance.moves[0], chance.turns[0]],
        "positions": [chance.moves[1], chance.turns[1]],
        "turns_due": chance.turns_due[: state.settings.n * state.tally.is_updating],
        **{name: [getattr(side, name) for side in sides] for name in _SIDES_PROGRESS},
        "moved": state.inlinks.moved[: state.tally.n_moved],
        "in_order": rows.in_order(links.ins),
        "heaviest": state.odds.heaviest,
        "carried_meetings": [state.meetings.carried, state.returns.carried],
        "free_targets": links.free_targets,
    }
    if links.is_loose:
        parts["link_numbers"] = rows.in_order(links.outs)
        parts["is_weighted"] = len(links.weights) > 0
        parts["loose"] = [getattr(links, name) for name in _OF_LOOSE_LINKS]
    return {name: np.asarray(value) for name, value in parts.items()}


def make_views(state: State) -> None:
    """Of links that are not loose yet."""
    links, n, meets = state.links, state.settings.n, state.settings.dynamics != AVERAGING
    state.inlinks = inlinks.make_inlinks(
        n, len(state.nodes.goals), links.count * (not meets), len(links.weights) > 0
    )
    state.odds = odds.make_odds(links, meets)
    if meets:
        room.list_in_links(links)
    else:
        inlinks.lay_out(state)


def restore(state: State, saved: Mapping[str, np.ndarray]) -> None:
    """Call this once the society is as it was saved. What an older version lacks is 0."""
    _restore_links(state, saved)
    chance, sides = state.chance, (state.population, state.controllers, state.listeners)
    state.tally.assign({name: saved.get(name, 0) for name in state.tally.values()})
    chance.moves[1], chance.turns[1] = saved["positions"]
    chance.last_turn[:], state.proposal.agent = -1, NOBODY
    if state.tally.is_updating:
        chance.turns_due[:] = saved["turns_due"]
    for name in _SIDES_PROGRESS:
        for side, value in zip(sides, [*saved.get(name, ()), 0, 0, 0], strict=False):
            setattr(side, name, value)
    state.meetings.carried, state.returns.carried = saved.get("carried_meetings", (0, 0))
    for name in state.sums.values():
        getattr(state.sums, name)[:] = saved.get(name, 0)


def _restore_links(state: State, saved: Mapping[str, np.ndarray]) -> None:
    """Make the views of the links again, in the order that they had."""
    links = state.links
    links.is_loose = links.has_rows = False  # if the settings have made them so, it is done again
    make_views(state)
    if "link_numbers" in saved:
        room.loosen(state, saved["link_numbers"])
        if saved["is_weighted"] and not links.count:  # which empty weights cannot show
            links.weights, state.odds.heaviest = np.ones(1), np.zeros(state.settings.n)
            room.grow(state, 1)
        links.assign(dict(zip(_OF_LOOSE_LINKS, saved["loose"], strict=True)))
    else:
        links.free_targets[:] = saved["free_targets"]
    if links.has_rows:
        room.list_in_links(links, saved["in_order"])
        state.odds.heaviest[:] = saved["heaviest"]
    if state.settings.dynamics == AVERAGING:
        inlinks.lay_out(state)
        inlinks.strike_all(state, saved["moved"])
