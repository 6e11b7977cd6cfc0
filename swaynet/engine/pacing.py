"""How often things happen in a tick. Fractions are counted in PARTS, and carry over."""

from fractions import Fraction

from swaynet._errors import InputError
from swaynet.engine.state import AVERAGING, MEAN_DEGREE, PARTS, SUM, TOGETHER, TURNS, Side, State
from swaynet.jit.functions import inline, kernel

MAX_PER_TICK = 10**10


def _exactly(number: float) -> Fraction:
    """As it was typed, so that 1e-4 times 10,000 is 1."""
    return Fraction(str(number))


def _in_parts(per_tick: Fraction) -> tuple[int, int]:
    """A rate as a whole number and a remainder in PARTS. Too high a one is refused."""
    if per_tick > MAX_PER_TICK:
        raise InputError(
            f"These settings ask for {float(per_tick):.3g} meetings or attempts in a tick, and the "
            f"limit is {MAX_PER_TICK:,}. Lower the rate."
        )
    return divmod(round(per_tick * PARTS), PARTS)


def pace_attempts(side: Side, rewires: int, per_link: float) -> None:
    """Set a side's attempts per tick, or unless it is negative, per link and tick."""
    side.rewires, side.part, side.per_link = rewires, 0, per_link
    if per_link >= 0:
        side.rewires, side.part = _in_parts(_exactly(per_link) * side.movable)


def pace_meetings(state: State) -> None:
    """So that the mean step is that of averaging."""
    settings, weight = state.settings, state.links.weight
    if settings.dynamics in (AVERAGING, TOGETHER):
        return
    if settings.dynamics == TURNS:
        state.meetings.whole, state.meetings.part = _in_parts(_exactly(settings.rate) * settings.n)
        return
    drawn = {MEAN_DEGREE: len(state.nodes.goals), SUM: weight}.get(settings.coupling, settings.n)
    each = _exactly(settings.rate) / _exactly(settings.compromise)
    state.returns.most = state.nodes.stubbornness[: settings.n].max()
    for pace, count in (
        (state.meetings, drawn * (weight > 0)),
        (state.returns, settings.n * state.returns.most),
    ):
        pace.whole, pace.part = _in_parts(each * _exactly(count))


@kernel
def follow_the_links(state: State) -> None:
    """Whatever counts per link, now that their number may have changed."""
    settings, links = state.settings, state.links
    state.listeners.movable = links.n_own
    _pace_per_link(state.listeners)
    _pace_per_link(state.population)
    if settings.dynamics not in (AVERAGING, TURNS, TOGETHER):
        per_tick = settings.rate * settings.n * (links.count > 0)
        if settings.coupling <= SUM:
            per_tick = settings.shared_gain * links.weight
        state.meetings.whole, state.meetings.part = _split(per_tick / settings.compromise)


@inline
def _pace_per_link(side: Side) -> None:
    """If the side's rate is per link, work out its attempts per tick."""
    if side.per_link >= 0:
        side.rewires, side.part = _split(side.per_link * side.movable)


@inline
def _split(per_tick: float) -> tuple[int, int]:
    """A rate as a whole number and a remainder in PARTS."""
    return int(per_tick), int((per_tick - int(per_tick)) * PARTS + 0.5)


@inline
def allot(side: Side, leap: int) -> None:
    """Set how many attempts the side has in this leap."""
    side.due = side.rewires * leap
    if side.part:
        more, side.carried = divmod(side.carried + side.part * leap, PARTS)
        side.due += more
