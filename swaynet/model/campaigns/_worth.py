"""What each agent would be worth as a target, along runs of the full model.

A run is recorded at a few dozen moments. Going forwards gives the push that the controller would
have on each agent, and going backwards gives how much of such a push is left at the end.
"""

from typing import NamedTuple

import numpy as np

from swaynet.engine.leverage import Frozen, speeds_of
from swaynet.engine.state import IN_DEGREE, IN_TOLERANCE, State
from swaynet.jit.structs import Floats
from swaynet.model._parts import parts_of
from swaynet.model.campaigns._rehearsal import Rehearsal, TargetList

MOMENTS = 40
MOST_LINKS_KEPT = 50_000_000  # over all moments of a run
PRECISION = 1e-3


class Worth(NamedTuple):
    by_agent: Floats  # how much closer X would end to the controller
    mean_opinion: float  # where it did end


def worth_along(rehearsal: Rehearsal, seeds: list[int], targets: TargetList = ()) -> Worth:
    """The mean over runs in which the controller has these targets."""
    found = rehearsal.each(lambda seed: _along_one(rehearsal, seed, targets), seeds)
    by_agent, means = zip(*found, strict=True)
    return Worth(np.mean(by_agent, axis=0), float(np.mean(means)))


def best_of(worth: Floats, budget: int) -> TargetList:
    """The `budget` agents who are worth most, in that order."""
    return tuple(np.argsort(-worth, kind="stable")[:budget].tolist())


def _along_one(rehearsal: Rehearsal, seed: int, targets: TargetList) -> Worth:
    """Record one run, and then go backwards through its moments."""
    copy = rehearsal.copy(seed, targets)
    state, n = parts_of(copy).engine.state, len(copy.opinions)
    count = min(MOMENTS, rehearsal.ticks, max(MOST_LINKS_KEPT // (state.links.count + n), 4))
    ends = np.linspace(0, rehearsal.ticks, count + 1).astype(int)
    recorder = _Recorder(state, rehearsal.message, targets, lengths=np.diff(ends).tolist())
    stepper = parts_of(copy).stepper
    stepper.pauses.extend((copy.tick + ends[:-1] + np.diff(ends) // 2).tolist())
    stepper.on_pause = recorder.take_moment
    rehearsal.run(copy)
    leverage, worth = (~state.nodes.zealots[:n]).astype(np.float64), np.zeros(n)
    for frozen, length, pushed in reversed(recorder.moments):
        later, leverage = leverage, frozen.earlier(leverage, length, PRECISION)
        worth += pushed * (later + leverage) / 2
    towards = 1 if rehearsal.message >= copy.mean_opinion else -1
    return Worth(towards * worth / n, copy.mean_opinion)


class _Recorder:
    """Takes a moment in the middle of each stretch of a run. `lengths` are the stretches'."""

    def __init__(
        self, state: State, message: float, targets: TargetList, lengths: list[int]
    ) -> None:
        self._state, self._message, self._lengths = state, message, lengths
        self._is_new = ~np.isin(np.arange(state.settings.n), targets)
        self._offsets = np.zeros(state.settings.n)  # how far each would have come as a target
        self.moments: list[tuple[Frozen, int, Floats]] = []  # with the length, and the push

    def take_moment(self) -> None:
        """Freeze the society, and note the push on each agent over this stretch."""
        is_new, offsets, length = self._is_new, self._offsets, self._lengths[len(self.moments)]
        frozen = Frozen(self._state)
        grip, push = _push(self._state, self._message, offsets, is_new)
        # A target that has come closer is pulled less, so that is followed too.
        closing = frozen.given_up + grip + 1e-300
        settled = (push + grip * offsets) / closing
        closed = -np.expm1(-closing * length)
        on_average = settled + (offsets - settled) * closed / (closing * length)
        pushed = length * (push - is_new * grip * (on_average - offsets))
        self.moments.append((frozen, length, pushed))
        self._offsets = is_new * (offsets + (settled - offsets) * closed)


def _push(
    state: State, message: float, offsets: Floats, is_new: np.ndarray
) -> tuple[Floats, Floats]:
    """For each as a target: how much its step shrinks as it comes closer, and that step."""
    nodes, links, n = state.nodes, state.links, state.settings.n
    gaps = message - nodes.opinions[:n] - offsets
    hears = np.abs(gaps) <= nodes.tolerances[:n]
    speeds = speeds_of(state)[0] * ~nodes.zealots[:n]
    if state.settings.coupling < IN_DEGREE:
        return speeds * hears, speeds * hears * gaps
    # Here the controller's voice also thins out the others'.
    speakers, listeners = links.sources[: links.count], links.targets[: links.count]
    weights = links.weights[: links.count] if len(links.weights) else np.ones(links.count)
    across = nodes.opinions[speakers] - nodes.opinions[listeners]
    heard = weights * (np.abs(across) <= nodes.tolerances[listeners])
    counts_all = state.settings.coupling != IN_TOLERANCE
    divisors = np.bincount(listeners, weights if counts_all else heard, n)
    sums = np.array([np.bincount(listeners, each, n) for each in (heard * across, heard)])
    usual, share_heard = sums / np.where(divisors > 0, divisors, 1)
    shares = speeds * (hears | counts_all) / np.where(divisors + is_new > 0, divisors + is_new, 1)
    return shares * (hears - share_heard), shares * (hears * gaps - usual + share_heard * offsets)
