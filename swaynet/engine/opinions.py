"""Step 1 of a tick:

x_i ← clip(x_i + rate · (s_i · F_i / D_i + g_i · (x_i(0) − x_i)) + noise · η_i)
"""

import math

from swaynet.engine.hubs import soften
from swaynet.engine.randomness import draw_below, fill_normal
from swaynet.engine.state import BLOCK, State, span, unsigned
from swaynet.jit.functions import inline, kernel, long_kernel


@inline
def clip(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@kernel
def deal_turns(state: State, leap: int) -> None:
    """For asynchronous updates, pick distinct agents for each tick (Floyd's sampling)."""
    chance, n = state.chance, state.settings.n
    chance.turns_due[:] = 0
    for tick in range(state.tally.tick, state.tally.tick + leap):
        for limit in range(n - state.settings.updates_per_tick, n):
            agent = draw_below(chance.turns, limit + 1)
            if chance.last_turn[agent] == tick:
                agent = unsigned(limit)
            chance.last_turn[agent] = tick
            chance.turns_due[agent] += 1


@long_kernel
def update_opinions(state: State, first: int, stop: int, leap: int) -> None:
    """Works on a range of blocks, so that threads can share them."""
    chance, sums, n, noise = state.chance, state.sums, state.settings.n, state.settings.noise
    for block in range(first, stop):
        start, end = block * BLOCK, min((block + 1) * BLOCK, n)
        if noise > 0:
            fill_noise(state, start, min(start + BLOCK, len(chance.normals)))
        if state.tally.has_hubs:
            soften(state, start, end, leap)
        if state.tally.varied or state.settings.updates_per_tick != n:
            _update_unlike(state, start, end, leap)
        else:
            opinions, normals = state.nodes.opinions, chance.normals
            for i in span(start, end):
                drift = sums.gains[i] * sums.pulls[i]
                opinions[i] = _updated(opinions[i], drift, noise, normals[i], leap)


@inline
def fill_noise(state: State, start: int, end: int) -> None:
    """This tick's normals for an even number of agents."""
    chance = state.chance
    position = (state.tally.tick * len(chance.normals) + start) // 2
    fill_normal(chance.normals[start:end], chance.bits[start:end], chance.noise_key[0], position)


@kernel
def _update_unlike(state: State, start: int, end: int, leap: int) -> None:
    """For agents with traits, or who do not all have a turn."""
    sums, noise, turns = state.sums, state.settings.noise, state.chance.turns_due
    opinions, normals = state.nodes.opinions, state.chance.normals
    if state.tally.varied:
        for i in span(start, end):
            normals[i] = 0 if state.nodes.zealots[i] else normals[i]
    if state.settings.updates_per_tick != state.settings.n:
        for i in span(start, end):
            drift = sums.gains[i] * sums.pulls[i] + sums.returns[i]
            opinions[i] = _updated(opinions[i], drift, noise, normals[i], turns[i])
    else:
        for i in span(start, end):
            drift = sums.gains[i] * sums.pulls[i] + sums.returns[i]
            opinions[i] = _updated(opinions[i], drift, noise, normals[i], leap)


@inline
def _updated(opinion: float, drift: float, noise: float, normal: float, ticks: int) -> float:
    """An opinion after this many ticks of drift and noise."""
    return clip(opinion + ticks * drift + noise * math.sqrt(ticks) * normal, -1.0, 1.0)
