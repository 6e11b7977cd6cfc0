"""Choosing whom a controller should talk to.

A controller is an outside speaker, and its `message` is its opinion. Its targets are the agents
that it links to. X is the population's mean opinion.
"""

import itertools
import math
import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.engine import forecast, leverage
from swaynet.engine.state import IN_DEGREE, State
from swaynet.jit.structs import Floats, Integers
from swaynet.model import _intervening
from swaynet.model._parts import parts_of
from swaynet.model.campaigns import _rankings
from swaynet.model.campaigns._rehearsal import PLANNING, Rehearsal
from swaynet.model.campaigns._worth import best_of, worth_along
from swaynet.parameters.dynamics import NO_LOOKAHEAD
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import MAX_TICKS

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

# The share of the way to its neighbours that a typical agent covers in one step.
SEARCH_STEP, FINAL_STEP = 0.1, 0.005
# A small network gets more steps than it needs, until a run visits this many links and agents.
CHEAP_SEARCH, CHEAP_FINAL = 200_000, 30_000_000
ROUNDS = 15  # in which targets are added
SHORT_LIST = 3  # how many of the most promising agents get a forecast of their own
NO_GAIN = 1e-12
MAX_RUNS = 10_000
TICKS = Parameter("ticks", int, 1, "", 1, MAX_TICKS)

TargetSet = frozenset[int]


@dataclass(frozen=True)
class Campaign:
    """What `plan_campaign` returns.

    Attributes:
        targets: the nodes' labels, the most valuable first
        mean_opinion: the X that is predicted with them
        gains: each target's share in how much closer X comes to the controller's opinion
        without_campaign: the X that is predicted if the controller had no links
    """

    targets: list[Hashable]
    mean_opinion: float
    gains: list[float]
    without_campaign: float


def plan_campaign(
    model: "OpinionModel",
    ticks: int,
    controller: int = 0,
    *,
    along_runs: int = 0,
    progress: Callable[[float], object] | None = None,
) -> Campaign:
    """Choose fixed targets for a controller, so that X after `ticks` is nearest to its opinion.

    It gets as many targets as it has links. The plan rests on the update without noise, with all
    other links frozen, and the model is left as it is. `progress` is told the share that is done.

    With `along_runs=12` it rests on that many runs of the full model instead, with its noise,
    rewiring and interventions. `recommend_campaign` tries both ways, and picks the better.

    Examples:
        >>> import networkx as nx
        >>> from swaynet import OpinionModel
        >>> star = nx.DiGraph([("hub", leaf) for leaf in "abcd"])
        >>> model = OpinionModel(network=star, n_controllers=1, controller_degree=1, tolerance=2)
        >>> plan_campaign(model, ticks=50_000).targets
        ['hub']
    """
    parts, report = parts_of(model), progress or (lambda share: None)
    society, index = parts.society, index_of_controller(model, controller)
    ticks = TICKS.check(ticks)
    parts.behaviours.check_foresight("A campaign")
    if count := Parameter("along_runs", int, 0, "", 0, MAX_RUNS).check(along_runs):
        return _along_runs(model, index, ticks, count, report)
    if parts.engine.state.settings.mutual:
        raise InputError(f"A campaign cannot be planned: {NO_LOOKAHEAD}.")
    present = society.targets(index).tolist()
    search = Search(parts.engine.state, index, ticks)
    alone = search.values_at(frozenset())
    if not search.is_heard():
        raise InputError(
            f"Nobody who could be swayed comes within earshot of the controller "
            f"{quote(society.labels[index])}, at {search.message:g}. Bring its opinion closer to "
            "the population's, or raise the tolerance."
        )
    simple = [present, *_rankings.simple_choices(society, len(present), model.seed).values()]
    best, mean = search.best(len(present), [frozenset(each) for each in simple], report)
    without = search.predict(frozenset())
    gain = abs(without - search.message) - abs(mean - search.message)
    chosen, shares = _shares(alone, search.values_at(best), best)
    report(1)
    advice = "To plan for the model as it will run, use recommend_campaign."
    if gain < NO_GAIN and present:
        warnings.warn(
            f"On frozen links no target gains anything, so these are arbitrary. {advice}",
            stacklevel=2,
        )
    elif (due := _intervening.next_tick(parts)) is not None and due < parts.clock.tick + ticks:
        warnings.warn(f"A plan on frozen links does not see interventions. {advice}", stacklevel=2)
    return Campaign([society.labels[i] for i in chosen], mean, (gain * shares).tolist(), without)


def index_of_controller(model: "OpinionModel", number: int) -> int:
    """The node's index of the controller with this number, or an InputError."""
    parts = parts_of(model)
    if not (count := parts.arguments.values["n_controllers"]):
        raise InputError("A campaign needs a controller. Give the model n_controllers=1.")
    return parts.society.n_agents + Parameter("controller", int, 0, "", 0, count - 1).check(number)


def _along_runs(
    model: "OpinionModel", index: int, ticks: int, count: int, report: Callable[[float], object]
) -> Campaign:
    """A plan from each agent's worth in `count` runs of the full model."""
    society, done = parts_of(model).society, itertools.count(1)
    rehearsal = Rehearsal(model, index, ticks, lambda: report(next(done) / (2 * count)))
    seeds = rehearsal.seeds(PLANNING, count)
    worth, without = worth_along(rehearsal, seeds)
    targets = best_of(worth, len(society.targets(index)))
    mean = float(np.mean(rehearsal.each(lambda seed: rehearsal.final_mean(seed, targets), seeds)))
    gain = abs(without - rehearsal.message) - abs(mean - rehearsal.message)
    gains = gain * shares_of(worth[list(targets)])
    return Campaign([society.labels[i] for i in targets], mean, gains.tolist(), without)


def shares_of(worth: Floats) -> Floats:
    """Each one's share of the total worth, or equal shares if nobody is worth anything."""
    worth = np.maximum(worth, 0)
    if worth.any():
        return worth / worth.sum()
    return worth + 1 / (len(worth) or 1)


def _shares(alone: Floats, together: Floats, targets: TargetSet) -> tuple[Integers, Floats]:
    """The targets, the most valuable first, and each one's share of the gain.

    A target's worth is halfway between what it would add by itself and what would be lost without
    it. `alone` and `together` are `Search.values_at` with no targets and with all. The latter holds
    the good of dropping a target, so it is subtracted.
    """
    chosen = np.array(sorted(targets), np.int64)
    worth = np.maximum(alone[chosen] - together[chosen], 0)
    order = np.argsort(-worth, kind="stable")
    return chosen[order], shares_of(worth[order])


class Search:
    """Looks for the best targets on frozen links, in greedy rounds and then by swaps.

    One backward pass estimates every agent's value and so makes a short list. A forecast for each
    candidate on that list decides.
    """

    def __init__(self, state: State, controller: int, ticks: int) -> None:
        self._forecast = f = forecast.make_forecast(state, controller)
        self.message, self._ticks = f.message, ticks
        # From IN_DEGREE on, a coupling divides by the agent's own links, so they do not add up.
        strengths = f.strengths + 1 if f.coupling < IN_DEGREE else 1
        # The share of the way to its resting point that a typical agent covers in a tick.
        stiffness = np.mean(f.speeds * strengths + f.firmness)
        size = len(f.speakers) + f.n  # the links and agents that one step visits
        leverage.check_reach(ticks, stiffness / SEARCH_STEP)

        def count_steps(step: float, cheap: int) -> int:
            needed = math.ceil(ticks * stiffness / step)
            return min(max(needed, cheap // size, 10), ticks)

        self._steps = count_steps(SEARCH_STEP, CHEAP_SEARCH)
        self._final_steps = count_steps(FINAL_STEP, CHEAP_FINAL)
        is_cheap = size * self._steps <= 10 * CHEAP_SEARCH
        self._n_swaps = 20 if is_cheap else 3
        self._distances: dict[TargetSet, float] = {}

    def _run(self, targets: TargetSet, steps: int, takes_notes: bool = False) -> float:
        """The final X with these targets. A backward pass needs a run that `takes_notes`."""
        self._forecast.is_target[:] = False
        self._forecast.is_target[list(targets)] = True
        return forecast.run_forwards(self._forecast, self._ticks, steps, takes_notes)

    def predict(self, targets: TargetSet) -> float:
        """The final X with these targets, in short and so accurate steps."""
        return self._run(targets, self._final_steps)

    def distance(self, targets: TargetSet) -> float:
        """Roughly, how far from the controller's opinion X ends with these targets."""
        if targets not in self._distances:
            self._distances[targets] = abs(self._run(targets, self._steps) - self.message)
        return self._distances[targets]

    def values_at(self, targets: TargetSet) -> Floats:
        """Roughly, the good that it would do to add each other agent, or to drop each target."""
        mean = self._run(targets, self._steps, takes_notes=True)
        self._distances[targets] = abs(mean - self.message)
        forecast.run_backwards(self._forecast, self._ticks, self._steps)
        return self._forecast.effects * (1 if self.message >= mean else -1)

    def is_heard(self) -> bool:
        """Whether anyone who can be swayed hears the controller, in the last run with notes."""
        f = self._forecast
        count = min(self._steps, forecast.SNAPSHOTS)
        # A run with fewer steps than snapshots fills only these, which are evenly spread.
        filled = np.arange(count) * forecast.SNAPSHOTS // count
        opinions = f.seen.reshape(forecast.SNAPSHOTS, -1)[filled, : f.n]
        gaps = np.abs(opinions - np.float32(f.message))
        return bool(np.any((gaps <= f.tolerances + 1e-7) & (f.speeds > 0)))

    def best(
        self, budget: int, rivals: Sequence[TargetSet], report: Callable[[float], object]
    ) -> tuple[TargetSet, float]:
        """`budget` targets that are no worse than any of the rival sets, and their predicted X."""
        targets: TargetSet = frozenset()
        for rounds_left in range(min(budget, ROUNDS), 0, -1):
            targets = self._with_more(targets, math.ceil((budget - len(targets)) / rounds_left))
            report(0.6 * len(targets) / budget)
        targets = min([targets, *rivals], key=self.distance)
        for _ in range(self._n_swaps):
            if (swapped := self._with_a_swap(targets)) == targets:
                break
            targets = swapped
        report(0.8)
        # Long steps may put close rivals in the wrong order.
        gain = abs(self.distance(frozenset()) - self.distance(targets))
        close = [
            each for each in rivals if self.distance(each) <= self.distance(targets) + gain / 4
        ]
        means = {each: self.predict(each) for each in dict.fromkeys([targets, *close])}
        return min(means.items(), key=lambda pair: abs(pair[1] - self.message))

    def _ranked(self, targets: TargetSet) -> tuple[list[int], list[int]]:
        """The other agents and the targets, each with the most promising change first."""
        order = np.argsort(-self.values_at(targets), kind="stable")
        is_in = self._forecast.is_target[order]
        return order[~is_in].tolist(), order[is_in].tolist()

    def _with_more(self, targets: TargetSet, count: int) -> TargetSet:
        """The targets and the `count` most promising others."""
        others = self._ranked(targets)[0]
        if count > 1:
            return targets.union(others[:count])
        return min((targets | {other} for other in others[:SHORT_LIST]), key=self.distance)

    def _with_a_swap(self, targets: TargetSet) -> TargetSet:
        """The best of a few swaps, or the same targets if none is better."""
        others, weakest = self._ranked(targets)
        pairs = itertools.product(weakest[:SHORT_LIST], others[:SHORT_LIST])
        trials = [targets - {old} | {new} for old, new in pairs]
        # In a large plan, many of the weakest can go at once.
        for count in (size for size in (4, 16, 64) if size <= min(len(weakest), len(others))):
            trials.append(targets.difference(weakest[:count]).union(others[:count]))
        return min([targets, *trials], key=self.distance)
