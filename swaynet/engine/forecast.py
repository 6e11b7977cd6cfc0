"""The update without noise on frozen links, with one controller's targets left open.

It runs forwards in long steps, and then once backwards. That tells for every agent at once roughly
what it would do to the final sum of opinions to add it as a target, or to drop it.
"""

import numpy as np

from swaynet.engine.leverage import speeds_of
from swaynet.engine.links.outlinks import starts_of
from swaynet.engine.opinions import clip
from swaynet.engine.pulls import gain
from swaynet.engine.state import IN_DEGREE, IN_TOLERANCE, State, span
from swaynet.jit.functions import inline, long_kernel
from swaynet.jit.structs import Flags, Floats, Indices, Singles, Struct

SNAPSHOTS = 50
LINKS_PER_CALL = 30_000_000  # between two returns to Python, where Ctrl-C is noticed
AT_REST = 1e-15  # no opinion moves further than this in a step


class Forecast(Struct):
    """A frozen copy of the society, and the arrays that the two passes work in."""

    n: int
    coupling: int
    message: float  # the controller's opinion
    starts: Indices  # the other links, by listener
    speakers: Indices
    weights: Floats
    strengths: Floats
    tolerances: Floats
    speeds: Floats
    firmness: Floats
    anchors: Floats
    is_target: Flags
    first: Floats  # the opinions now, controllers included
    opinions: Floats
    next_opinions: Floats
    offsets: Floats  # how far each would be from `opinions`, if it alone were added or dropped
    seen: Singles  # `opinions` at each snapshot
    pushes: Singles  # what that would add to each agent's steps, from one snapshot to the next
    leverage: Floats
    next_leverage: Floats
    effects: Floats  # of adding or dropping each, on the final sum


def make_forecast(state: State, controller: int) -> Forecast:
    """Freeze the state as it is, less the links of this controller."""
    settings, nodes, links, n = state.settings, state.nodes, state.links, state.settings.n
    is_own = links.sources[: links.count] == controller
    weights = links.weights[: links.count] if len(links.weights) else np.ones(links.count)
    others = np.flatnonzero(~is_own)
    others = others[np.argsort(links.targets[others], kind="stable")]
    listeners, (speeds, firmness) = links.targets[others], speeds_of(state)
    held = firmness + settings.jump_rate  # on average, a jump is a return to 0
    first, is_free = nodes.opinions[:-1].copy(), ~nodes.zealots[:n]
    return Forecast(
        n=n, coupling=settings.coupling, message=first[controller],
        starts=starts_of(np.bincount(listeners, minlength=n)), speakers=links.sources[others],
        weights=weights[others], strengths=np.bincount(listeners, weights[others], n).astype(float),
        tolerances=nodes.tolerances[:n].copy(), speeds=speeds * is_free, firmness=held * is_free,
        anchors=nodes.anchors[:n] * np.divide(firmness, held, out=np.zeros(n), where=held > 0),
        is_target=np.zeros(n, np.bool_),
        first=first, opinions=first.copy(), next_opinions=first.copy(), offsets=np.zeros(n),
        seen=np.zeros(SNAPSHOTS * len(first), np.float32),
        pushes=np.zeros(SNAPSHOTS * n, np.float32),
        leverage=np.zeros(len(first)), next_leverage=np.zeros(len(first)), effects=np.zeros(n),
    )  # fmt: skip


@inline
def _listen(f: Forecast, opinions: Floats | Singles, agent: int) -> tuple[float, float]:
    """F and the weight heard, from all but the controller."""
    own, tolerance, pull, heard = opinions[agent], f.tolerances[agent], 0.0, 0.0
    for link in span(f.starts[agent], f.starts[agent + 1]):
        gap = opinions[f.speakers[link]] - own
        weight = f.weights[link] * (abs(gap) <= tolerance)
        pull, heard = pull + weight * gap, heard + weight
    return pull, heard


@inline
def _gain(
    f: Forecast, agent: int, own: float, heard: float, is_target: bool
) -> tuple[float, float]:
    """rate · s / D, and the weight with which the controller is heard."""
    added = is_target * (abs(f.message - own) <= f.tolerances[agent]) * 1.0
    if f.coupling < IN_DEGREE:
        return f.speeds[agent], added
    divisor = heard + added if f.coupling == IN_TOLERANCE else f.strengths[agent] + is_target
    return gain(f.speeds[agent], divisor), added


@inline
def _length(leap: float, stiffness: float) -> float:
    """A quick agent arrives at its resting point within a step, and does not overshoot it."""
    return leap if leap * stiffness <= 1 or leap == 1 else 1 / stiffness


@inline
def _step(
    f: Forecast, agent: int, own: float, pull: float, heard: float, is_target: bool, leap: float
) -> float:
    """How far an agent moves in one long step."""
    factor, added = _gain(f, agent, own, heard, is_target)
    drift = factor * (pull + added * (f.message - own))
    drift += f.firmness[agent] * (f.anchors[agent] - own)
    return drift * _length(leap, factor * (heard + added) + f.firmness[agent])


def _stretches(f: Forecast, steps: int) -> list[tuple[int, int]]:
    """Each but the last has an even length, so that the two arrays swap back."""
    length = 2 * (LINKS_PER_CALL // (2 * (len(f.speakers) + 5 * f.n)) + 1)
    return [(first, min(first + length, steps)) for first in range(0, steps, length)]


def run_forwards(f: Forecast, ticks: int, steps: int, takes_notes: bool) -> float:
    """The final mean opinion."""
    f.opinions[:] = f.first
    for first, stop in _stretches(f, steps):
        mean, is_at_rest = _forwards(f, ticks, steps, first, stop, takes_notes)
        if is_at_rest:
            break
    return mean


@long_kernel
def _forwards(
    f: Forecast, ticks: int, steps: int, first: int, stop: int, takes_notes: bool
) -> tuple[float, bool]:
    """Take the steps from `first` to `stop`, with notes for the way back if asked."""
    now, then, leap, is_at_rest = f.opinions, f.next_opinions, ticks / steps, False
    for step in range(first, stop):
        snapshot, longest = step * SNAPSHOTS // steps, 0.0
        if takes_notes and snapshot != (step - 1) * SNAPSHOTS // steps:
            _begin_snapshot(f, now, snapshot)
        for agent in range(f.n):
            pull, heard = _listen(f, now, agent)
            moved = _step(f, agent, now[agent], pull, heard, f.is_target[agent], leap)
            then[agent], longest = clip(now[agent] + moved, -1.0, 1.0), max(longest, abs(moved))
            if takes_notes:
                f.pushes[snapshot * f.n + agent] += _push(f, agent, now[agent], pull, heard, leap)
        now, then = then, now
        is_at_rest = longest < AT_REST and not takes_notes
        if is_at_rest:
            break
    total = 0.0
    for agent in range(f.n):
        total += now[agent]
    return total / f.n, is_at_rest


@inline
def _begin_snapshot(f: Forecast, opinions: Floats, snapshot: int) -> None:
    """Note the opinions that the way back will use for the coming steps."""
    for node in range(len(opinions)):
        f.seen[snapshot * len(opinions) + node] = opinions[node]
    for agent in range(f.n):
        f.pushes[snapshot * f.n + agent] = 0.0
        f.offsets[agent] *= snapshot > 0


@inline
def _push(f: Forecast, agent: int, own: float, pull: float, heard: float, leap: float) -> float:
    """A target that has come closer is pulled less, so each agent's offset is followed too."""
    offset, is_target = f.offsets[agent], f.is_target[agent]
    there, pull_there = own + offset, pull - heard * offset
    otherwise = _step(f, agent, there, pull_there, heard, not is_target, leap)
    f.offsets[agent] += otherwise - _step(f, agent, own, pull, heard, is_target, leap)
    return otherwise - _step(f, agent, there, pull_there, heard, is_target, leap)


def run_backwards(f: Forecast, ticks: int, steps: int) -> None:
    """Call this after a run forwards that took notes."""
    f.leverage[: f.n], f.effects[:] = 1.0, 0.0
    for first, stop in _stretches(f, steps):
        _backwards(f, ticks, steps, first, stop)


@long_kernel
def _backwards(f: Forecast, ticks: int, steps: int, first: int, stop: int) -> None:
    """Carry the leverage back over some steps, and add up each agent's effect."""
    later, earlier, leap, size = f.leverage, f.next_leverage, ticks / steps, len(f.first)
    for step in range(steps - 1 - first, steps - 1 - stop, -1):
        snapshot = step * SNAPSHOTS // steps
        seen = f.seen[snapshot * size : (snapshot + 1) * size]
        n_steps = _first_step(snapshot + 1, steps) - _first_step(snapshot, steps)
        for node in range(size):
            earlier[node] = 0.0
        for agent in range(f.n):
            f.effects[agent] += later[agent] * f.pushes[snapshot * f.n + agent] / n_steps
            _pass_back(f, seen, agent, later[agent], earlier, leap)
        later, earlier = earlier, later


@inline
def _first_step(snapshot: int, steps: int) -> int:
    """The first of the steps that a snapshot covers."""
    return (snapshot * steps + SNAPSHOTS - 1) // SNAPSHOTS


@inline
def _pass_back(
    f: Forecast, seen: Singles, agent: int, leverage: float, earlier: Floats, leap: float
) -> None:
    """An agent's leverage goes to those whom it hears, in the shares in which it follows them."""
    heard = _listen(f, seen, agent)[1]
    factor, added = _gain(f, agent, seen[agent], heard, f.is_target[agent])
    stiffness = factor * (heard + added) + f.firmness[agent]
    length = _length(leap, stiffness)
    earlier[agent] += leverage * (1 - length * stiffness)
    for link in span(f.starts[agent], f.starts[agent + 1]):
        is_heard = abs(seen[f.speakers[link]] - seen[agent]) <= f.tolerances[agent]
        earlier[f.speakers[link]] += leverage * length * factor * f.weights[link] * is_heard
