"""How many ticks may be done as one update, which is called a leap.

The `stiffness` of an agent is rate · in-degree / D: the share of the way to its neighbours that it
covers in a tick. D is the divisor that the coupling sets. An own pull, which is a user's `pull`
method, multiplies that by its steepness. Hubs are agents too stiff for a long leap; `hubs.py` moves
them in another way. A society is `varied` if traits or weights make its agents differ.

UNSAFE_ limits refuse a leap that the user has fixed, and AUTO_ limits bound `leap="auto"`.
docs/performance.md measures the bias behind them. Factors of 1 + 1e-9 keep rounding from ruling out
a leap that is just at its limit.
"""

import math

from swaynet.engine.hubs import STIFF
from swaynet.engine.own_pulls import probe_if_due
from swaynet.engine.refreshing import refresh
from swaynet.engine.state import AVERAGING, IN_DEGREE, IN_TOLERANCE, State
from swaynet.jit.functions import inline, kernel

# The lengths of automatic leaps. All divide 1000, so they end on round ticks.
LADDER = (200, 100, 50, 40, 25, 20, 10, 5, 2, 1)

UNSAFE_STIFFNESS = 0.5
UNSAFE_NOISE_SHARE = 0.25  # of the tolerance

AUTO_CORE_STIFFNESS = 0.25
AUTO_MEAN_STIFFNESS = 0.0055
AUTO_NOISE_SHARE = 0.05
AUTO_NOISE = 0.0071  # in absolute terms too, because clipping at ±1 is biased by one leap's noise
AUTO_ATTEMPTS = 1.0  # per link; with more, links settle on opinions that are out of date

UNSAFE = 0  # in place of a leap's length


def longest_safe_leap(hub_stiffness: float, noise: float, tolerance: float) -> float:
    """The limit for a fixed leap, past which hubs overshoot or noise jumps the tolerance."""
    noise_limit = UNSAFE_NOISE_SHARE * _reach(tolerance)
    return max(1, min(_ratio(UNSAFE_STIFFNESS, hub_stiffness), _noise_ticks(noise_limit, noise)))


def automatic_ceiling(
    mean_stiffness: float, noise: float, tolerance: float, attempts_per_link: float
) -> int:
    """The longest leap that `leap="auto"` may choose under these settings."""
    limit = min(
        _ratio(AUTO_MEAN_STIFFNESS, mean_stiffness),
        _noise_ticks(min(AUTO_NOISE, AUTO_NOISE_SHARE * _reach(tolerance)), noise),
        _ratio(AUTO_ATTEMPTS, attempts_per_link),
    )
    return next((leap for leap in LADDER if leap <= limit), 1)


def _reach(tolerance: float) -> float:
    """The distance against which a leap's noise is measured."""
    # At tolerance 0 there is no threshold for noise to jump over, only the bounds.
    return tolerance if 0 < tolerance < 2 else 2.0


def _ratio(limit: float, per_tick: float) -> float:
    """The number of ticks that it takes to reach the limit."""
    return limit / per_tick * (1 + 1e-9) if per_tick > 0 else math.inf


def _noise_ticks(limit: float, noise: float) -> float:
    """The number of ticks in which the noise adds up to the limit."""
    return _ratio(limit * limit, noise * noise)


@kernel
def hub_stiffness(state: State) -> float:
    """The stiffness of the quickest agent."""
    settings, tally = state.settings, state.tally
    if settings.dynamics != AVERAGING:  # a meeting cannot overshoot
        return 0.0
    if tally.varied:
        return tally.peak_stiffness * tally.steepness
    # An own pull may sum over links that an in-tolerance D does not count.
    if settings.coupling == IN_TOLERANCE and state.code.n_passes:
        return settings.rate * tally.peak_in_degree * tally.steepness
    if settings.coupling >= IN_DEGREE:
        return settings.rate * tally.steepness
    return settings.shared_gain * tally.peak_in_degree * tally.steepness


@kernel
def choose_leap(state: State) -> int:
    """The length of the coming leap, or UNSAFE if the society has outgrown a fixed one."""
    tally, settings = state.tally, state.settings
    if settings.dynamics == AVERAGING and state.code.has_own_update:
        return 1
    if settings.dynamics == AVERAGING and not tally.open_leap:  # so, between two leaps
        probe_if_due(state)
        refresh(state)
        # Hubs are treated apart once they alone would cut the leap short, unless a class has its
        # own pull (`n_passes`).
        may_have_hubs = tally.treats_hubs and settings.adapts_leap and not state.code.n_passes
        has_hubs = (
            may_have_hubs and settings.leap > 1 and settings.leap * hub_stiffness(state) > STIFF
        )
        if has_hubs != tally.has_hubs:
            tally.has_hubs, tally.stale = has_hubs, has_hubs
            refresh(state)
    return _longest_leap(state)


@inline
def _longest_leap(state: State) -> int:
    """The longest leap that can be taken from this tick, or UNSAFE if a fixed one cannot."""
    longest, tally = state.settings.leap, state.tally
    if longest == 1:
        return 1
    if not state.settings.adapts_leap:
        is_safe = longest * hub_stiffness(state) <= UNSAFE_STIFFNESS * (1 + 1e-9)
        return longest if is_safe and _is_quiet(state, longest, UNSAFE_NOISE_SHARE) else UNSAFE
    stiffness, limit = hub_stiffness(state), STIFF
    if tally.has_hubs:
        stiffness, limit = tally.core_stiffness, AUTO_CORE_STIFFNESS
    for leap in LADDER:
        allowed = leap <= longest and leap * stiffness <= limit and tally.tick % leap == 0
        if allowed and _suits_most(state, leap) and _is_quiet(state, leap, AUTO_NOISE_SHARE):
            return leap
    return 1


# `automatic_ceiling` has applied the next two limits from the parameters alone. They need another
# look only where traits, weights or own pulls change the agents.


@inline
def _suits_most(state: State, leap: int) -> bool:
    """Whether the leap is short enough for an agent of the mean stiffness."""
    settings, tally = state.settings, state.tally
    mean = settings.rate  # where D is each agent's own in-degree
    if settings.dynamics != AVERAGING:
        return True
    if tally.varied:
        mean = tally.mean_stiffness
    elif tally.steepness == 1:
        return True
    elif settings.coupling < IN_DEGREE:
        mean = settings.shared_gain * state.links.count / settings.n
    return leap * mean * tally.steepness <= AUTO_MEAN_STIFFNESS * (1 + 1e-9)


@inline
def _is_quiet(state: State, leap: int, share: float) -> bool:
    """Whether a leap's noise stays within this share of the mean tolerance."""
    limit = (share * state.tally.mean_reach) ** 2 * (1 + 1e-9)
    needs_check = state.tally.varied and state.settings.dynamics == AVERAGING
    return not needs_check or leap * state.settings.noise**2 <= limit
