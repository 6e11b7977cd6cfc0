"""Step 1 of a tick:

x_i ← clip(x_i + rate · (s_i · F_i / D_i + g_i · (x_i(0) − x_i)) + noise · η_i)
"""

import math

from swaynet.engine.compiler import inline, kernel
from swaynet.engine.hubs import soften
from swaynet.engine.randomness import draw_below, fill_normal
from swaynet.engine.state import BLOCK, State, unsigned


@inline
def clip(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@kernel
def deal_turns(state: State, leap: int) -> None:
    """For asynchronous updates, pick distinct agents for each tick (Floyd's sampling)."""
    chance, n = state.chance, state.settings.n
    if state.settings.updates_per_tick == n:
        return
    chance.turns_due[:] = 0
    for tick in range(state.tally.tick, state.tally.tick + leap):
        for limit in range(n - state.settings.updates_per_tick, n):
            agent = draw_below(chance.turns, limit + 1)
            if chance.last_turn[agent] == tick:
                agent = unsigned(limit)
            chance.last_turn[agent] = tick
            chance.turns_due[agent] += 1


@kernel
def update_opinions(state: State, first: int, stop: int, leap: int) -> None:
    """Works on a range of blocks, so that threads can share them."""
    chance, sums, n, noise = state.chance, state.sums, state.settings.n, state.settings.noise
    for block in range(first, stop):
        start, end = block * BLOCK, min((block + 1) * BLOCK, n)
        normals = chance.normals[start : start + BLOCK]
        if noise > 0:
            position = (state.tally.tick * len(chance.normals) + start) // 2
            fill_normal(normals, chance.bits[start:], chance.noise_key[0], position)
        if state.tally.has_hubs:
            soften(state, start, end, leap)
        opinions, pulls = state.nodes.opinions[start:end], sums.pulls[start:]
        gains, returns = sums.gains[start:], sums.returns[start:]
        if state.tally.varied:
            zealots = state.nodes.zealots[start:]
            for i in range(len(opinions)):
                normals[i] = 0 if zealots[i] else normals[i]
        if state.settings.updates_per_tick != n:
            turns = chance.turns_due[start:]
            for i in range(len(opinions)):
                drift = gains[i] * pulls[i] + returns[i]
                opinions[i] = _updated(opinions[i], drift, noise, normals[i], turns[i])
        elif state.tally.varied:
            for i in range(len(opinions)):
                drift = gains[i] * pulls[i] + returns[i]
                opinions[i] = _updated(opinions[i], drift, noise, normals[i], leap)
        else:
            for i in range(len(opinions)):
                opinions[i] = _updated(opinions[i], gains[i] * pulls[i], noise, normals[i], leap)


@inline
def _updated(opinion: float, drift: float, noise: float, normal: float, ticks: int) -> float:
    return clip(opinion + ticks * drift + noise * math.sqrt(ticks) * normal, -1.0, 1.0)
