"""The order of a tick. Every run goes through here, whatever its rules and threads."""

from swaynet.engine.calls import call_python
from swaynet.engine.compiler import inline, kernel
from swaynet.engine.hubs import STIFF, survey
from swaynet.engine.inlinks import tidy
from swaynet.engine.leaps import UNSAFE, hub_stiffness, next_leap
from swaynet.engine.lookahead import total_lookahead
from swaynet.engine.meetings import hold_meetings, sum_afresh
from swaynet.engine.opinions import deal_turns, update_opinions
from swaynet.engine.own_pulls import probe_if_due
from swaynet.engine.pulls import finish_pulls, sum_pulls
from swaynet.engine.rewiring import allot, make_attempts
from swaynet.engine.state import AVERAGING, BLOCK, State

UPDATING, SUMMING = range(2)


@kernel
def run(state: State, until: int, max_leaps: int) -> bool:
    """Do whole leaps that end by tick `until`. Returns whether more are left to do."""
    tally = state.tally
    for _ in range(max_leaps):
        # A leap is still open if a rule raised an exception in the middle of it.
        if not tally.open_leap:
            leap = 1 if state.settings.leap == 1 else choose_leap(state)
            if leap == UNSAFE or tally.tick + leap > until:
                return False
            if state.settings.dynamics == AVERAGING:
                _average(state, leap)
            else:
                hold_meetings(state, leap)
            allot(state.population, leap)
            allot(state.controllers, leap)
            tally.open_leap = leap
        elif tally.tick + tally.open_leap > until:
            return False
        make_attempts(state, state.population)
        make_attempts(state, state.controllers)
        tally.longest_leap = max(tally.longest_leap, tally.open_leap)
        tally.tick += tally.open_leap
        tally.open_leap = 0
    return True


@inline
def _average(state: State, leap: int) -> None:
    state.tally.has_hubs &= state.settings.leap > 1
    refresh(state)
    deal_turns(state, leap)
    _on_all_blocks(state, UPDATING, leap)
    tidy(state)
    # One pass over the links serves both the coming attempts and the next update.
    state.tally.stale = True
    refresh(state)


@kernel
def choose_leap(state: State) -> int:
    tally, settings = state.tally, state.settings
    if settings.dynamics != AVERAGING or tally.open_leap:
        return next_leap(state)
    probe_if_due(state)
    refresh(state)
    if tally.treats_hubs and settings.adapts_leap and settings.leap > 1 and not state.code.n_passes:
        has_hubs = settings.leap * hub_stiffness(state) > STIFF
    else:
        has_hubs = False
    if has_hubs != tally.has_hubs:
        tally.has_hubs, tally.stale = has_hubs, has_hubs
        refresh(state)
    return next_leap(state)


@kernel
def refresh(state: State) -> None:
    """Make the pulls and the lookahead match the opinions."""
    if state.tally.stale and state.settings.dynamics != AVERAGING:
        sum_afresh(state)
        total_lookahead(state)
        state.tally.stale = False
    elif state.tally.stale:
        _on_all_blocks(state, SUMMING, 0)
        finish_pulls(state)
        total_lookahead(state)
        if state.settings.leap > 1 and (state.tally.varied or state.tally.has_hubs):
            survey(state)
        state.tally.stale = False


@inline
def _on_all_blocks(state: State, task: int, leap: int) -> None:
    blocks = -(-state.settings.n // BLOCK)
    if state.code.threads > 1:
        call_python(state.code.share, (task, leap))
    elif task == UPDATING:
        # A literal 0 would make Numba compile these kernels twice.
        update_opinions(state, blocks - blocks, blocks, leap + blocks - blocks)
    else:
        sum_pulls(state, blocks - blocks, blocks)
