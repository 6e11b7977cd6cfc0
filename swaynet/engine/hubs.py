"""Agents who follow their neighbours too quickly for a long leap.

Left alone they would overshoot, so everyone's leap would have to be short. But with the others
held still, such an agent relaxes to a resting point at a known rate λ, and a whole leap of
that (an Ornstein–Uhlenbeck process) has a closed form. They take that step instead.
"""

import math

from swaynet.engine.links.outlinks import out_degree, out_link
from swaynet.engine.pulls import weight_of
from swaynet.engine.state import IN_TOLERANCE, Node, State, signed, unsigned
from swaynet.jit.functions import inline, kernel
from swaynet.jit.lanes import LANES, clip_lanes, largest, load, repeat, total

STIFF = 0.1  # of the way to its neighbours, in the longest leap


@inline
def _are_cut_off(state: State) -> bool:
    """Whether D counts just the links that pull."""
    return state.settings.coupling == IN_TOLERANCE and not state.code.n_passes


@inline
def stiffness(state: State, agent: Node) -> float:
    """λ: the share of the way to its resting point that the agent covers in a tick."""
    sums = state.sums
    pulling = sums.within[agent] if _are_cut_off(state) else sums.strengths[agent]
    return sums.gains[agent] * pulling + sums.firmness[agent]


@inline
def _is_hub(state: State, agent: Node) -> bool:
    return stiffness(state, agent) * state.settings.leap > STIFF


@kernel
def survey(state: State) -> None:
    """Note what limits the leap, now that agents differ or some are hubs."""
    tally, sums, n, agent = state.tally, state.sums, state.settings.n, 0
    pulling = sums.within if _are_cut_off(state) else sums.strengths
    # A hub is looked after, so it counts towards the mean no more than any other agent could.
    cap, peaks, wholes = STIFF / state.settings.leap, repeat(0.0), repeat(0.0)
    while agent + LANES <= n:
        own = load(sums.gains, agent) * load(pulling, agent) + load(sums.firmness, agent)
        peaks = clip_lanes(own, peaks, repeat(math.inf))
        wholes += clip_lanes(own, repeat(0.0), repeat(cap))
        agent += LANES
    peak, whole = largest(peaks), total(wholes)
    for rest in range(agent, n):
        peak, whole = max(peak, stiffness(state, rest)), whole + min(stiffness(state, rest), cap)
    tally.peak_stiffness, tally.mean_stiffness = peak, whole / n
    tally.core_stiffness = _among_hubs(state) if tally.has_hubs else 0.0


@inline
def _among_hubs(state: State) -> float:
    """The closed form holds the others still, which fails for hubs that mostly hear each other."""
    links, among, peak = state.links, state.sums.among_hubs, 0.0
    among[:] = 0.0
    for agent in range(state.settings.n):
        if _is_hub(state, agent):
            for place in range(out_degree(links, unsigned(agent))):
                link = out_link(links, unsigned(agent), place)
                listener = links.targets[link]
                if _is_hub(state, listener):
                    among[listener] += state.sums.gains[listener] * weight_of(
                        state, link, plain=False
                    )
                    peak = max(peak, among[listener])
    return peak


@kernel
def soften(state: State, start: int, end: int, leap: int) -> None:
    """Scale the hubs' drift and noise so that the usual update takes their exact step."""
    sums, is_async = state.sums, state.settings.updates_per_tick != state.settings.n
    for agent in range(start, end):
        if _is_hub(state, agent):
            ticks = signed(state.chance.turns_due[agent]) if is_async else leap
            decay = ticks * (sums.gains[agent] * sums.within[agent] + sums.firmness[agent])
            if decay > 0 and ticks > 1:
                sums.pulls[agent] *= _share_of_straight_line(decay)
                sums.returns[agent] *= _share_of_straight_line(decay)
                state.chance.normals[agent] *= math.sqrt(_share_of_straight_line(2 * decay))


@inline
def _share_of_straight_line(decay: float) -> float:
    """(1 − exp(−decay)) / decay, in plain arithmetic so that all machines agree to the last bit."""
    part = min(decay, 40.0) / 64
    lost = part * (1 - part / 2 * (1 - part / 3 * (1 - part / 4 * (1 - part / 5))))
    for _ in range(6):
        lost *= 2 - lost
    return lost / decay
