"""Keeping the leverage up to date for the sides that look further than one tick ahead."""

from swaynet.engine.leverage import leverage
from swaynet.engine.state import State

STALE_AFTER = 0.2  # divided by the rate, in ticks
PRECISION = 1e-5  # far finer than what goes stale in between


def look_ahead(state: State) -> None:
    """Work out each agent's leverage at the horizon of either side."""
    sides, known = (state.population, state.controllers), {}
    for row, side in zip(state.sums.leverage.reshape(2, -1), sides, strict=True):
        if side.horizon > 1 and side.horizon not in known:
            known[side.horizon] = leverage(state, side.horizon - 1, PRECISION)
        row[:] = known.get(side.horizon, 1.0)


def renew(state: State, leap: int) -> None:
    """For the leap that begins now, and those up to the next fixed tick."""
    look_ahead(state)
    rate, tally = state.settings.rate, state.tally
    period = max(int(min(STALE_AFTER / rate * (1 + 1e-9), 2**50)), 1) if rate else 2**50
    tally.foreseen_until = ((tally.tick + leap - 1) // period + 1) * period
