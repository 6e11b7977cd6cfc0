"""The compiled loop: the whole model on one core."""

from swaynet.engine.compiler import kernel
from swaynet.engine.inlinks import tidy
from swaynet.engine.leaps import UNSAFE, next_leap
from swaynet.engine.lookahead import finish_lookahead, sum_lookahead
from swaynet.engine.opinions import deal_turns, finish_pulls, sum_pulls, update_opinions
from swaynet.engine.rewiring import make_attempts
from swaynet.engine.state import State


@kernel
def run(state: State, until: int, max_leaps: int) -> bool:
    """Do whole leaps that end by tick `until`. Returns whether more are left to do."""
    tally, blocks = state.tally[0], len(state.nodes.block_sums)
    first = blocks - blocks  # a literal 0 would make Numba compile every kernel twice
    for _ in range(max_leaps):
        leap = next_leap(state)
        if leap == UNSAFE or tally.tick + leap > until:
            return False
        deal_turns(state, leap)
        update_opinions(state, first, blocks, leap)
        tidy(state)
        # One pass over the links serves both these attempts and the next update.
        sum_pulls(state, first, blocks)
        finish_pulls(state)
        sum_lookahead(state, first, blocks)
        finish_lookahead(state)
        make_attempts(state, state.population, state.population.rewires * leap)
        make_attempts(state, state.controllers, state.controllers.rewires * leap)
        tally.tick += leap
        tally.longest_leap = max(tally.longest_leap, leap)
    return True
