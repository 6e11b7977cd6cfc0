"""Step 1 of a tick: x_i ← clip(x_i + rate · F_i / D_i + noise · η_i).

Functions with `first` and `stop` work on that range of blocks, so threads can share them.
"""

import math
from typing import Any

import numpy as np

from swaynet.engine.compiler import inline, kernel
from swaynet.engine.lanes import LANES, gather, repeat, scatter, where_within
from swaynet.engine.randomness import draw_below, fill_normal
from swaynet.engine.state import BLOCK, IN_DEGREE, IN_TOLERANCE, State


@inline
def clip(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@inline
def link_effect(state: State, speaker: Any, listener: Any) -> tuple[float, float]:
    """What one link adds to its listener's F, and to a D that counts links."""
    gap = state.nodes.opinions[speaker] - state.nodes.opinions[listener]
    within = np.float64(abs(gap) <= state.settings.tolerance)
    return gap * within, within if state.settings.coupling == IN_TOLERANCE else 1.0


@inline
def gain(rate: float, divisor: float) -> float:
    return rate / divisor if divisor > 0 else 0.0


@inline
def _sum_over_table(state: State, first: int, stop: int, sums: np.ndarray, count: bool) -> None:
    opinions, table = state.nodes.opinions, state.inlinks
    tolerance = repeat(state.settings.tolerance)
    groups = BLOCK // LANES
    for group in range(first * groups, min(stop * groups, len(table.group_starts) - 1)):
        own = gather(opinions, table.listeners, group * LANES)
        running = repeat(0.0)
        slot, end = np.int64(table.group_starts[group]), np.int64(table.group_starts[group + 1])
        while slot < end:
            gaps = gather(opinions, table.speakers, slot) - own
            running += where_within(gaps, tolerance, repeat(1.0) if count else gaps)
            slot += LANES
        scatter(sums, table.listeners, group * LANES, running)


@kernel
def sum_pulls(state: State, first: int, stop: int) -> None:
    """F over the links in the table."""
    _sum_over_table(state, first, stop, state.nodes.pulls, False)
    if state.settings.coupling == IN_TOLERANCE:
        _sum_over_table(state, first, stop, state.nodes.heard, True)


@kernel
def finish_pulls(state: State) -> None:
    """Add the links that moved out of the table, and work out rate / D."""
    nodes, links, settings = state.nodes, state.links, state.settings
    for link in state.inlinks.moved[: state.tally[0].n_moved]:
        pull, heard = link_effect(state, links.sources[link], links.targets[link])
        nodes.pulls[links.targets[link]] += pull
        if settings.coupling == IN_TOLERANCE:
            nodes.heard[links.targets[link]] += heard
    if settings.coupling == IN_DEGREE:
        for agent in range(settings.n):
            nodes.heard[agent] = links.in_degrees[agent]
    if settings.coupling >= IN_DEGREE:
        for agent in range(settings.n):
            nodes.gains[agent] = gain(settings.rate, nodes.heard[agent])


@kernel
def deal_turns(state: State, leap: int) -> None:
    """For asynchronous updates, pick distinct agents for each tick (Floyd's sampling)."""
    nodes, n = state.nodes, state.settings.n
    if state.settings.updates_per_tick == n:
        return
    nodes.turns[:] = 0
    for tick in range(state.tally[0].tick, state.tally[0].tick + leap):
        for limit in range(n - state.settings.updates_per_tick, n):
            agent = draw_below(state.turn_stream, limit + 1)
            if nodes.last_turn[agent] == tick:
                agent = np.uint32(limit)
            nodes.last_turn[agent] = tick
            nodes.turns[agent] += 1


@kernel
def update_opinions(state: State, first: int, stop: int, leap: int) -> None:
    nodes, settings = state.nodes, state.settings
    for block in range(first, stop):
        start, end = block * BLOCK, min((block + 1) * BLOCK, settings.n)
        normals = nodes.normals[start : start + BLOCK]
        if settings.noise > 0:
            position = (state.tally[0].tick * len(nodes.normals) + start) // 2
            fill_normal(normals, nodes.bits[start:], state.noise_key, position)
        opinions, pulls, gains = nodes.opinions[start:end], nodes.pulls[start:], nodes.gains[start:]
        if settings.updates_per_tick == settings.n:
            for i in range(len(opinions)):
                drift = gains[i] * pulls[i]
                opinions[i] = _updated(opinions[i], drift, settings.noise, normals[i], leap)
        else:
            turns = nodes.turns[start:]
            for i in range(len(opinions)):
                drift = gains[i] * pulls[i]
                opinions[i] = _updated(opinions[i], drift, settings.noise, normals[i], turns[i])


@inline
def _updated(opinion: float, drift: float, noise: float, normal: float, ticks: int) -> float:
    return clip(opinion + ticks * drift + noise * math.sqrt(ticks) * normal, -1.0, 1.0)
