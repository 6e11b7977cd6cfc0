"""Taking the sums afresh, once opinions have changed."""

from swaynet.engine.hubs import survey
from swaynet.engine.lookahead import total_lookahead
from swaynet.engine.pulls import finish_pulls, sum_link_by_link, sum_pulls
from swaynet.engine.state import AVERAGING, SUMMING, State, n_blocks
from swaynet.jit.calls import call_python
from swaynet.jit.functions import kernel


@kernel
def refresh(state: State) -> None:
    """Make the pulls and the lookahead match the opinions."""
    tally, averages = state.tally, state.settings.dynamics == AVERAGING
    if not tally.stale:
        return
    if averages:
        if state.code.threads > 1:
            call_python(state.code.share, (SUMMING, 0))
        else:
            sum_pulls(state, first=0, stop=n_blocks(state))
        finish_pulls(state)
    else:
        sum_link_by_link(state)
    total_lookahead(state)
    if averages and state.settings.leap > 1 and (tally.varied or tally.has_hubs):
        survey(state)
    tally.stale, tally.changes = False, 0
