"""Letting lists of targets compete in the full model, and testing the winner on fresh runs."""

import contextlib
import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from swaynet._errors import InputError
from swaynet._quiet import no_warnings
from swaynet.jit.structs import Floats
from swaynet.model._parts import parts_of
from swaynet.model.campaigns import _rankings
from swaynet.model.campaigns._planning import (
    MAX_RUNS,
    NO_GAIN,
    TICKS,
    index_of_controller,
    plan_campaign,
    shares_of,
)
from swaynet.model.campaigns._rankings import RANDOM
from swaynet.model.campaigns._recommendation import (
    FAR_SIGHTED,
    NOTHING,
    PAPERS,
    PLAN,
    Recommendation,
    why_no_effect,
)
from swaynet.model.campaigns._rehearsal import CHOOSING, PLANNING, REPORTING, Rehearsal, TargetList
from swaynet.model.campaigns._worth import best_of, worth_along
from swaynet.model.measures._time_series import mean_interval
from swaynet.parameters.parameter import Parameter

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

RECORDED_RUNS = 12
ROUND = 5  # runs for each list, between two looks at who is clearly behind
RUNS = Parameter("runs", int, 20, "", 2, MAX_RUNS)


def recommend_campaign(
    model: "OpinionModel",
    ticks: int,
    controller: int = 0,
    *,
    runs: int = 20,
    horizon: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Recommendation:
    """Find the best fixed targets for a controller that we can, in the model as it will run.

    Several plans and simple lists compete over up to `runs` paired runs. The winner's gain then
    comes from as many fresh ones. The model is left as it is, and other controllers keep their
    links. `horizon` is that of the far-sighted controller with which the winner is compared, by
    default half of `ticks`. `progress` is told the share that is done.

    Examples:
        >>> import networkx as nx
        >>> from swaynet import OpinionModel
        >>> star = nx.DiGraph([("hub", leaf) for leaf in "abcd"])
        >>> settings = {"tolerance": 2, "rewires": 0, "leap": "auto", "rng": 1}
        >>> model = OpinionModel(network=star, n_controllers=1, controller_degree=1, **settings)
        >>> recommend_campaign(model, ticks=20_000, runs=5).targets
        ['hub']
    """
    trial = _Trial(model, controller, TICKS.check(ticks), RUNS.check(runs), progress)
    moving = trial.moving_controllers(horizon)
    lists = trial.make_lists()
    scores = trial.compete(lists)
    finalists = [name for name in scores if len(scores[name]) == max(map(len, scores.values()))]
    winner = max(finalists, key=lambda name: scores[name].mean())
    finals = trial.report_on(lists, winner, moving)
    table = _table(finals, trial.rehearsal.message)
    trial.report(1)
    return Recommendation(
        winner,
        trial.describe(lists[winner], table["gain"][0]),
        table,
        trial.describe_all(lists, scores, winner),
        trial.rehearsal.message,
        runs,
        why_no_effect(parts_of(model).society, trial.rehearsal.message),
    )


class _Trial:
    """The stages of `recommend_campaign`, and what they share."""

    def __init__(
        self,
        model: "OpinionModel",
        number: int,
        ticks: int,
        runs: int,
        progress: Callable[[float], object] | None,
    ) -> None:
        self._model, self._number, self._runs = model, number, runs
        self._society, index = parts_of(model).society, index_of_controller(model, number)
        self._present = tuple(self._society.targets(index).tolist())
        if not self._present:
            raise InputError(
                "A campaign needs at least one target, but the controller has no link."
            )
        self.report, done = progress or (lambda share: None), itertools.count(1)
        at_most = 2 * RECORDED_RUNS + 14 * runs
        self.rehearsal = Rehearsal(model, index, ticks, lambda: self.report(next(done) / at_most))
        self._worth = np.ones(self._society.n_agents)
        self._can_foresee = parts_of(model).behaviours.can_foresee

    def moving_controllers(self, horizon: int | None) -> dict[str, int]:
        """Their horizons. One that is impossible is refused now, before any planning."""
        values = parts_of(self._model).arguments.values
        if horizon is None and values["controller_horizon"] > 1:
            horizon = values["controller_horizon"]
        if not values["controller_rewires"]:
            if horizon is not None:
                raise InputError("A horizon has no effect, as controller_rewires is 0.")
            return {}
        found = {PAPERS: 1}
        if horizon is not None or (self._can_foresee and not values["mutual"]):
            found[FAR_SIGHTED] = max(self.rehearsal.ticks // 2, 1) if horizon is None else horizon
            with no_warnings():
                self.rehearsal.copy(0, self._present).update(controller_horizon=found[FAR_SIGHTED])
        return found

    def make_lists(self) -> dict[str, TargetList]:
        """The simple ones come first, and so win a tie."""
        budget, society = len(self._present), self._society
        simple = _rankings.simple_choices(society, budget, self._model.seed)
        lists = {name: tuple(targets) for name, targets in simple.items() if name != RANDOM}
        if parts_of(self._model).arguments.values["controller_targets"]:
            lists["the targets that you gave"] = self._present
        if not self._can_foresee:
            return lists
        # On frozen links there may be no plan: if nobody hears, say, or meetings are mutual.
        with contextlib.suppress(InputError), no_warnings():
            frozen = plan_campaign(self._model, self.rehearsal.ticks, self._number)
            if sum(frozen.gains) >= NO_GAIN:
                lists["planned on frozen links"] = tuple(map(society.index_of, frozen.targets))
        seeds = self.rehearsal.seeds(PLANNING, 2 * RECORDED_RUNS)
        alone = worth_along(self.rehearsal, seeds[:RECORDED_RUNS]).by_agent
        lists["planned along runs"] = first = best_of(alone, budget)
        together = worth_along(self.rehearsal, seeds[RECORDED_RUNS:], first).by_agent
        self._worth = (alone + together) / 2
        lists["planned along runs a second time"] = best_of(together, budget)
        lists["planned along runs of both kinds"] = best_of(self._worth, budget)
        return lists

    def compete(self, lists: dict[str, TargetList]) -> dict[str, Floats]:
        """Each list's closeness to the controller, in as many runs as it has stayed in."""
        rehearsal, seeds = self.rehearsal, self.rehearsal.seeds(CHOOSING, self._runs)
        scores = {tuple(sorted(targets)): np.empty(0) for targets in lists.values()}
        left = list(scores)
        for start in range(0, self._runs, ROUND):
            tasks = list(itertools.product(seeds[start : start + ROUND], left))
            means = np.array(rehearsal.each(lambda task: rehearsal.final_mean(*task), tasks))
            for targets, own in zip(left, means.reshape(-1, len(left)).T, strict=True):
                scores[targets] = np.append(scores[targets], -np.abs(own - rehearsal.message))
            leader = max(left, key=lambda targets: scores[targets].mean())
            left = [t for t in left if not mean_interval(scores[t] - scores[leader])[2] < 0]
            if len(left) == 1:
                break
        return {name: scores[tuple(sorted(targets))] for name, targets in lists.items()}

    def report_on(
        self, lists: dict[str, TargetList], winner: str, moving: dict[str, int]
    ) -> dict[str, Floats]:
        """By strategy, the final X in each of the fresh runs."""
        tasks: dict[str, list[tuple[int, TargetList, int | None]]] = {}
        for seed in self.rehearsal.seeds(REPORTING, self._runs):
            rng = np.random.default_rng(seed)
            drawn = rng.choice(self._society.n_agents, len(self._present), replace=False).tolist()
            chosen = {PLAN: lists[winner], RANDOM: drawn} | {n: lists[n] for n in _rankings.RANKED}
            for name, targets in (chosen | dict.fromkeys(moving, drawn) | {NOTHING: ()}).items():
                tasks.setdefault(name, []).append((seed, tuple(sorted(targets)), moving.get(name)))
        distinct = list(dict.fromkeys(itertools.chain(*tasks.values())))
        means = self.rehearsal.each(lambda task: self.rehearsal.final_mean(*task), distinct)
        found = dict(zip(distinct, means, strict=True))
        return {name: np.array([found[task] for task in own]) for name, own in tasks.items()}

    def describe(self, targets: TargetList, gain: float) -> pd.DataFrame:
        """The table `about_targets`, in which the gain is shared out by worth."""
        society, links = self._society, self._society.links
        places = sorted(targets, key=lambda place: -self._worth[place])
        in_degrees = np.bincount(links.targets[: links.n_own], minlength=society.n_agents)
        return pd.DataFrame(
            {
                "node": pd.Series([society.labels[place] for place in places], dtype=object),
                "adds": gain * shares_of(self._worth[places]),
                "opinion": society.opinions[places],
                "out_degree": [len(society.targets(place)) for place in places],
                "in_degree": in_degrees[places],
            }
        )

    def describe_all(
        self, lists: dict[str, TargetList], scores: dict[str, Floats], winner: str
    ) -> pd.DataFrame:
        """The table `candidates`, with a row for each target of each list."""
        rows = [
            (
                name,
                len(own),
                np.mean(scores[winner][: len(own)] - own),
                rank,
                self._society.labels[place],
            )
            for name, own in scores.items()
            for rank, place in enumerate(lists[name], 1)
        ]
        return pd.DataFrame(rows, columns=["list", "runs", "behind_by", "rank", "node"])


def _table(finals: dict[str, Floats], message: float) -> pd.DataFrame:
    """A gain is how much closer to the controller's opinion X ends than without a campaign."""
    gains = {n: np.abs(finals[NOTHING] - message) - np.abs(x - message) for n, x in finals.items()}
    rows = []
    for strategy, gain in gains.items():
        row: dict[str, object] = {"strategy": strategy}
        found = {"mean_opinion": finals[strategy], "gain": gain, "plans_lead": gains[PLAN] - gain}
        for name, values in found.items():
            mean, low, high = mean_interval(values)
            row |= {name: mean, f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    return pd.DataFrame(rows)
