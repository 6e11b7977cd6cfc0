"""Users' own interaction functions: summing them, and measuring how steep they are."""

import math
from collections.abc import Callable

import numpy as np

from swaynet.engine.state import PAPERS_PULL, Node, State, signed, unsigned
from swaynet.jit.calls import call_pull
from swaynet.jit.functions import inline, kernel
from swaynet.jit.lanes import LANES

# A pull may depend on its listener's opinion, so its steepness can change on the way.
TICKS_BETWEEN_PROBES = 10_000

_HALF = np.concatenate([np.geomspace(1e-4, 0.02, 6, endpoint=False), np.linspace(0.02, 2, 100)])
_GAPS = np.concatenate([-_HALF[::-1], _HALF])


@inline
def sum_own_pull(state: State, address: int, pull: Callable[[State, int, float], float]) -> None:
    """F over the table's links, in its order, for the agents whose pull is at this address."""
    table, opinions, nobody = state.inlinks, state.nodes.opinions, len(state.nodes.goals)
    speakers, weights = table.speakers, table.weights
    for rank in range(state.settings.n):
        listener, group = table.listeners[rank], rank // LANES
        if state.code.pulls_at[listener] == address:
            first, stop = table.group_starts[group] + rank % LANES, table.group_starts[group + 1]
            slot, own, running = unsigned(first), opinions[listener], 0.0
            while slot < stop:
                if speakers[slot] != nobody:
                    added = pull(state, signed(listener), opinions[speakers[slot]] - own)
                    running += weights[slot] * added if len(weights) else added
                slot = unsigned(slot + LANES)
            state.sums.pulls[listener] = running
            if not math.isfinite(running):
                _find_fault(state, listener, first, stop)


@kernel
def _find_fault(state: State, listener: Node, first: int, stop: int) -> None:
    """Ask again, this time through the pull's own check."""
    opinions = state.nodes.opinions
    for speaker in state.inlinks.speakers[first:stop:LANES]:
        gap = opinions[speaker] - opinions[listener]
        if not math.isnan(gap):
            call_pull(state.code.pulls_at[listener], state, listener, gap)


@inline
def probe_if_due(state: State) -> None:
    """Measure the steepness again, if there are own pulls and it is time."""
    if state.code.n_passes and state.tally.tick >= state.tally.next_probe:
        probe(state)


@kernel
def probe(state: State) -> None:
    """Find the steepest rise of any agent's pull, or its greatest size beside the gap.

    A fall, like the paper's at the tolerance, cannot make an agent overshoot.
    """
    steepest = 1.0
    for agent in range(state.settings.n if state.settings.leap > 1 else 0):
        address = state.code.pulls_at[agent]
        last_gap, last_pull = -3.0, np.inf
        for gap in _GAPS:
            # Only gaps that can occur, since a pull may be undefined elsewhere.
            if address != PAPERS_PULL and abs(state.nodes.opinions[agent] + gap) <= 1:
                pull = call_pull(address, state, agent, gap)
                rise = (pull - last_pull) / (gap - last_gap)
                steepest = max(steepest, rise, abs(pull) / max(abs(gap), 0.02))
                last_gap, last_pull = gap, pull
    state.tally.steepness = np.rint(steepest * 1e6) / 1e6
    state.tally.next_probe = state.tally.tick + TICKS_BETWEEN_PROBES
