"""A campaign's rehearsals are the runs that the user would get, and disturb nothing."""

import copy
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from swaynet import CustomModel, Listener, OpinionModel, classics, plan_campaign, recommend_campaign
from swaynet.model.campaigns._rehearsal import Rehearsal
from tests.helpers import snapshot

STEERED = {"n_controllers": 1, "controller_degree": 3, "controller_rewires": 0, "rng": 1}


class Small(CustomModel):
    n_agents, mean_degree, rate, tolerance, noise = 12, 3, 0.05, 2.0, 0.01


class Stopping(Small):
    def after_tick(self):
        self.running = self.tick < 7


class Counting(Small):
    ticks_per_step = 3

    def after_tick(self):
        rows = len(self.datacollector.model_vars["tick"])
        self.opinions = self.opinions * (1 - (self.steps + rows) / self.max_ticks / 10)


class WithALambda(Small):
    def setup(self):
        self.fade = lambda: setattr(self, "opinions", self.opinions * 0.9)

    def after_tick(self):
        self.fade()


class Drawing(Small):
    model_reporters = {"sample": lambda model: model.random.random()}  # noqa: RUF012

    def after_tick(self):
        self.opinions = self.opinions * self.random.uniform(0.9, 1)


@pytest.mark.parametrize("cls", [Stopping, Counting, WithALambda, Drawing])
def test_a_rehearsal_is_the_users_own_run(cls):
    model, own = cls(max_ticks=20, **STEERED), cls(max_ticks=20, **STEERED)
    before, targets = snapshot(model), tuple(agent.node for agent in model.agent(12).targets)
    own.reset_rng(5)
    own.run()
    assert Rehearsal(model, 12, 20, lambda: None).final_mean(5, targets) == own.mean_opinion
    recommend_campaign(model, 20, runs=2)
    assert snapshot(model) == before


def test_the_runs_that_a_plan_looks_into_keep_their_steps():
    steps = []

    class Watching(Small):
        ticks_per_step = 50

        def after_tick(self):
            if self.tick == 100:
                steps.append(self.steps)

    plan_campaign(Watching(**STEERED), 100, along_runs=1)
    assert steps == [2, 2]


class Fickle(Listener):
    def next_opinion(self):
        return np.mean([self.random.uniform(-1, 1), *(each.opinion for each in self.sources)])


def test_fresh_runs_differ_where_chance_comes_from_mesas_random():
    model = Small(agent_class=Fickle, noise=0, rate=1e-4, tolerance=1.5, **STEERED)
    table = recommend_campaign(model, 5, runs=5).strategies
    assert (table["mean_opinion_high"] - table["mean_opinion"] > 0.001).all()


@pytest.mark.parametrize(
    "name", ["Sasahara", "AdaptiveConfidence", "CoevolvingVoter", "SignedTies"]
)
def test_a_classic_that_changes_links_keeps_and_hears_a_controller(name):
    settings = STEERED | {"n_agents": 30, "controller_degree": 25, "controller_position": 1.0}
    model = getattr(classics, name)(**settings)
    targets, twin = model.agent(30).targets, copy.deepcopy(model)
    twin.agent(30).opinion = -1
    for each in model, twin:
        each.run(60)
    assert model.agent(30).targets == targets and model.mean_opinion > twin.mean_opinion
    assert recommend_campaign(getattr(classics, name)(**settings), 10, runs=2).verdict


def test_campaigns_leave_other_threads_warnings_alone():
    """The first to begin is the first to end, which `catch_warnings` would not survive."""
    begun, may_end = [threading.Event(), threading.Event()], [threading.Event(), threading.Event()]

    def campaign(number):
        def wait(_):
            begun[number].set()
            assert may_end[number].wait(60)

        model = OpinionModel(n_agents=12, mean_degree=3, rewires=0, **STEERED)
        return plan_campaign(model, 50, along_runs=1, progress=wait)

    with (
        warnings.catch_warnings(record=True, action="always") as said,
        ThreadPoolExecutor() as pool,
    ):
        filters, futures = list(warnings.filters), []
        for number in range(2):
            futures.append(pool.submit(campaign, number))
            assert begun[number].wait(60)
        warnings.warn("meanwhile", stacklevel=1)
        for event, future in zip(may_end, futures, strict=True):
            event.set()
            future.result()
        warnings.warn("afterwards", stacklevel=1)
        assert warnings.filters == filters
    assert [str(warning.message) for warning in said] == ["meanwhile", "afterwards"]
