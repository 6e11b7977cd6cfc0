"""Telling when voters' opinions can no longer change."""

import numpy as np

from swaynet.engine import meetings
from swaynet.engine.links.outlinks import out_degrees_of
from swaynet.engine.state import Side, State
from swaynet.parameters.table import RULES


def is_stuck(state: State, all_built_in: bool) -> bool:
    """Whether no opinion can ever change again."""
    if meetings.has_live_link(state):
        return False
    nodes, n = state.nodes, state.settings.n
    is_free = ~nodes.zealots[:n]
    is_away = (nodes.stubbornness[:n] > 0) & (nodes.anchors[:n] != nodes.opinions[:n])
    if np.any(is_free & (is_away | (state.settings.jump_rate > 0))):
        return False
    if state.listeners.per_link and _may_leave_for_a_live_link(state):
        return False
    return not any(
        _may_find_a_listener(state, side, all_built_in)
        for side in (state.population, state.controllers)
    )


def _may_leave_for_a_live_link(state: State) -> bool:
    """No link can change an opinion now, but a listener may still leave one across a gap."""
    nodes, links = state.nodes, state.links
    listeners = links.targets[: links.n_own]
    gaps = np.abs(nodes.opinions[links.sources[: links.n_own]] - nodes.opinions[listeners])
    is_open = nodes.active & ~nodes.zealots[:-1]
    return bool(np.any(is_open[listeners] & (gaps > max(state.settings.unfollow_gap, 0))))


def _may_find_a_listener(state: State, side: Side, all_built_in: bool) -> bool:
    """Whether a speaker on this side could move a link to someone whom it would sway."""
    nodes, links, n = state.nodes, state.links, state.settings.n
    speakers = side.members[: side.n_members]
    speakers = speakers[out_degrees_of(links)[speakers] > 0]
    rule = RULES[side.rule] if all_built_in else "own"
    if not side.pace or rule == "none":
        return False
    if rule == "homophily":  # which only ever gives up a link across a gap
        sources, targets = links.sources[: links.count], links.targets[: links.count]
        across = nodes.opinions[sources] != nodes.opinions[targets]
        speakers = np.intersect1d(speakers, sources[across])
    is_open = ~nodes.zealots[:n] & (nodes.susceptibilities[:n] > 0)
    gaps = (np.abs(nodes.opinions[:n] - said) for said in np.unique(nodes.opinions[speakers]))
    return any(np.any(is_open & (gap > 0) & (gap <= nodes.tolerances[:n])) for gap in gaps)


def is_kept_in_motion(state: State) -> bool:
    """By jumps, or by fixed opinions that differ, so that there is no end to wait for."""
    nodes, n = state.nodes, state.settings.n
    is_fixed = nodes.zealots[:-1] | (np.arange(len(nodes.goals)) >= n)
    held = [*nodes.opinions[:-1][is_fixed], *nodes.anchors[nodes.stubbornness[:-1] > 0]]
    return state.settings.jump_rate > 0 or len(set(held)) > 1
