"""The order of a tick. Every run goes through here, whatever its rules and threads."""

from swaynet.engine import hooks
from swaynet.engine.averaging import average
from swaynet.engine.leaps import UNSAFE, choose_leap
from swaynet.engine.meetings import hold_meetings
from swaynet.engine.pacing import allot, follow_the_links
from swaynet.engine.rewiring import make_attempts
from swaynet.engine.state import AVERAGING, State
from swaynet.jit.calls import call_python, is_rare
from swaynet.jit.functions import long_kernel


@long_kernel
def run(state: State, until: int, max_leaps: int) -> bool:
    """Do whole leaps that end by tick `until`. Returns whether more are left to do."""
    tally = state.tally
    for _ in range(max_leaps):
        # A leap is still open if a rule raised an exception in the middle of it.
        if not tally.open_leap:
            leap = 1 if state.settings.leap == 1 else choose_leap(state)
            leap = min(leap, state.code.barrier - tally.tick)
            if leap == UNSAFE or tally.tick + leap > until:
                return False
            if is_rare(state.code.looks_far) and tally.tick + leap > tally.foreseen_until:
                call_python(state.code.foresee, (leap,))
            if is_rare(state.links.is_loose):
                follow_the_links(state)
            if is_rare(state.code.has_own_update):
                hooks.begin_update(state, leap)
            elif state.settings.dynamics == AVERAGING:
                average(state, leap)
            else:
                hold_meetings(state, leap)
            allot(state.population, leap)
            allot(state.controllers, leap)
            allot(state.listeners, leap)
            tally.open_leap = leap
        elif tally.tick + tally.open_leap > until:
            return False
        if is_rare(tally.is_updating):
            hooks.finish_update(state)
        make_attempts(state, state.population)
        make_attempts(state, state.controllers)
        if is_rare(state.listeners.due > 0):
            hooks.let_listeners_reconsider(state)
        tally.longest_leap = max(tally.longest_leap, tally.open_leap)
        tally.tick += tally.open_leap
        tally.open_leap = 0
    return True
