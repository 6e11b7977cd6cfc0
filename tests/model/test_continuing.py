"""A checkpoint continues as it was saved, whatever a subclass does."""

from collections import Counter

import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel
from swaynet.model._mesa import HAS_EVENTS
from tests.helpers import snapshot

SMALL = {"n_agents": 30, "mean_degree": 2, "rate": 0.003, "ticks_per_step": 100, "rng": 1}
needs_events = pytest.mark.skipif(not HAS_EVENTS, reason="Mesa 3.3 has no events")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.npz"


def continue_both(model, loaded, steps=6):
    for each in (model, loaded):
        for _ in range(steps):
            each.step()
    assert snapshot(model) == snapshot(loaded) and model.steps == loaded.steps


class Tiring(EndogenousAgent):
    def __init__(self, *args):
        super().__init__(*args)
        self.energy, self.seen, self.rival = 5, Counter(), None

    def accepts(self, move):
        self.energy -= 1
        self.seen[move.new_target.node] += 1
        fresh = self.seen[move.new_target.node] == 1 and move.old_target is not self.rival
        self.rival = move.new_target
        return fresh and self.energy % 3 > 0


class Meddling(OpinionModel):
    def __init__(self, cooling=0.9):
        super().__init__(**SMALL, agent_class=Tiring)
        self.cooling, self.heat = cooling, np.array([0.01])
        self.tolerance, self.rule = 0.4, "random"
        self.agent(0).targets = [self.agent(5), self.agent(6)]
        self.agent(1).opinion = 1
        self.step()

    def step(self):
        self.heat *= self.cooling
        self.noise = float(self.heat[0])
        super().step()


def test_the_saved_state_wins_over_init(path):
    model = Meddling()
    model.run(500)
    model.update(tolerance=1.1, rule="optimal")
    model.save(path)
    loaded = Meddling.load(path)
    assert (loaded.parameters, snapshot(loaded)) == (model.parameters, snapshot(model))
    continue_both(model, loaded)
    with pytest.warns(UserWarning, match=r"saved with cooling = 0\.9"):
        Meddling.load(path, cooling=0.5)


def test_classes_are_checked_node_for_node(path):
    OpinionModel(**SMALL, agent_class={0: Tiring}).save(path)
    for other in Tiring, {1: Tiring}:
        with pytest.raises(InputError, match=r"the node \d is a \w+, not a"):
            OpinionModel.load(path, agent_class=other)


def test_a_method_set_on_one_agent_is_missed_aloud(path):
    model = OpinionModel(**SMALL)
    model.agent(3).accepts = lambda move: False
    model.save(path)
    with pytest.warns(UserWarning, match="set the accepts of <EndogenousAgent 3> again"):
        OpinionModel.load(path)


class Eventful(OpinionModel):
    def __init__(self):
        from mesa.time import Schedule

        super().__init__(**SMALL)
        self.schedule_event(self.flip, at=2)
        self.schedule_event(self.flip, at=7.5)
        self.doomed = self.schedule_event(self.calm, at=6)
        self.schedule_recurring(self.shrink, Schedule(interval=2, count=3))

    def flip(self):
        self.opinions = -self.opinions

    def shrink(self):
        self.opinions = self.opinions / 2

    def calm(self):
        self.noise = 0


@needs_events
def test_events_fire_once(path):
    model = Eventful()
    model.run_for(4.5)
    model.doomed.cancel()
    model.save(path)
    loaded = Eventful.load(path)
    assert (loaded.time, snapshot(loaded)) == (4.5, snapshot(model))
    continue_both(model, loaded)


@needs_events
def test_an_event_that_init_does_not_schedule_is_missed_aloud(path):
    model = Eventful()
    model.schedule_event(model.calm, at=9)
    model.save(path)
    with pytest.warns(UserWarning, match="schedule these again: calm at time 9"):
        Eventful.load(path)
