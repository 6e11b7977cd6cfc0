"""A class's body, `setup` and `after_tick`."""

import pickle
import warnings

import mesa
import networkx as nx
import numpy as np
import pytest

from swaynet import CustomModel, InputError, Listener, OpinionModel, compiled, parameter
from swaynet.classics import Axelrod


class Counting(Listener):
    @compiled
    def meet(self, speaker):
        self.traits.seen += self.model.worth

    @compiled
    def act(self):
        self.meet(self)


class Tally(CustomModel):
    agent_class, n_agents, dynamics, opinions = Counting, 20, "turns", "two-camps"
    worth = parameter(1.0, low=0, high=9, live=True)
    mood = parameter("calm", choices=["calm", "wild"])

    def setup(self):
        self.set_traits(seen=0)
        self.log = []

    def after_tick(self):
        self.log.append((self.tick, self.worth))


def model_with(**body):
    return type("Own", (CustomModel,), {"n_agents": 20} | body)


def test_the_body_gives_defaults_and_keywords_override_them():
    model, wilder = Tally(), type("Wilder", (Tally,), {"mood": "wild", "n_agents": 30})
    assert (Tally.worth, Tally.n_agents, model.worth, model.parameters["mood"]) == (
        1,
        20,
        1,
        "calm",
    )
    assert (model.opinions[:10] < 0).all() and (model.opinions[10:] > 0).all()
    assert (model.rewires, model.noise, model.ticks_per_step) == (0, 0, 1)
    assert (wilder().mood, wilder().n_agents, wilder(mood="calm").mood) == ("wild", 30, "calm")
    model.worth, model.tolerance = 2, 0.5
    assert (model.parameters["worth"], model.parameters["tolerance"]) == (2, 0.5)
    assert pickle.loads(pickle.dumps(model)).worth == 2


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Tally(worth=10), "worth must be a number from 0 to 9"),
        (lambda: Tally(mood="wilt"), "Did you mean 'wild'"),
        (lambda: setattr(Tally(), "mood", "wild"), "mood is fixed"),
        (lambda: Tally(interventions="5:mood=wild"), "tick 5: mood is not one"),
        (lambda: Tally(leap=5), "leap=5 cannot be honoured"),
        (lambda: model_with(size=parameter(2, choices=[2, 4]))(size=3), "one of 2, 4"),
        (lambda: model_with(size=parameter(2, low=3))(), "Own.size: size must be"),
        (lambda: model_with(size=parameter(None))(), "a default must be"),
        (lambda: model_with(spread=parameter(1))(), "Own.spread: swaynet needs this name"),
        (lambda: model_with(out=parameter(1))(), "Own.out: swaynet needs this name"),
        (lambda: model_with(rule=parameter("majority"))(), "a parameter of this name"),
        (lambda: model_with(tolerance=parameter(0.2, high=1))(tolerance=1.2), "from 0 to 1"),
        (lambda: model_with(dynamics="pairwize")(), "Own.dynamics.*Did you mean 'pairwise'"),
        (lambda: model_with(rate=property(lambda _: 1))(), "must be a plain value"),
        (lambda: model_with(after_tick=compiled(lambda _: None)), "remove @compiled"),
        (lambda: type("Old", (OpinionModel,), {"x": parameter(1)})(), "belongs in a CustomModel"),
        (lambda: Axelrod(mean_degree=6), "does not apply to the network 'lattice'"),
    ],
)
def test_what_cannot_be_is_named(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: model_with(n_agent=5)(), "does not read Own.n_agent. Did you mean 'n_agents'"),
        (lambda: Axelrod(tolerance=0.3), "tolerance has no effect"),
        (lambda: Tally(dynamics="voter"), "act is not called"),
        (lambda: model_with(noise=parameter(0.1), setup=lambda m: m.noise)(), "Rename your own"),
    ],
)
def test_what_would_mislead_is_warned_of(attempt, words):
    with pytest.warns(UserWarning, match=words):
        attempt()


class Meeting(Listener):
    meet = Counting.meet


@pytest.mark.parametrize(
    "settings",
    [{}, {"mean_degree": 0}]
    + [{"agent_class": Meeting, "dynamics": name} for name in ("pairwise", "voter")]
    + [{"agent_class": Meeting, "dynamics": "pairwise", "interventions": "5:compromise=0.1"}],
)
def test_a_tick_has_one_meeting_or_turn_for_each_agent(settings):
    model = Tally(**settings, rng=1)
    model.run(500)
    seen = model.get_trait("seen")
    assert seen.sum() == 500 * 20 and (settings.get("dynamics") or abs(seen - 500).max() < 90)


@pytest.mark.parametrize("ticks_per_step", [1, 4, 100])
def test_after_tick_runs_once_a_tick_however_the_run_is_cut(ticks_per_step, tmp_path):
    model = Tally(ticks_per_step=ticks_per_step, interventions={3: {"worth": 2}}, leap="auto")
    model.run(2)
    model.save(tmp_path / "model.npz")
    model = Tally.load(tmp_path / "model.npz")
    model.run(3)
    assert model.log == [(1, 1), (2, 1), (3, 1), (4, 2), (5, 2)]
    assert model.get_trait("seen").sum() == 20 * (3 + 2 * 2)


def test_after_tick_may_end_the_run():
    model = model_with(after_tick=lambda m: setattr(m, "running", m.tick < 7))(ticks_per_step=50)
    model.run()
    assert model.tick == 7 == model.datacollector.model_vars["tick"][-1]


def test_loading_runs_setup_again_only_for_what_was_not_kept(tmp_path):
    def setup(self):
        calls.append(self.tick)
        self.score = abs if self.has_code else None

    calls, cls = [], model_with(setup=setup, has_code=parameter(False))
    for has_code in False, True:
        cls(has_code=has_code).save(tmp_path / "model.npz")
        with warnings.catch_warnings(action="error"):
            assert cls.load(tmp_path / "model.npz").score is (abs if has_code else None)
    assert len(calls) == 3
    with pytest.raises(InputError, match=r"a run of Own, not of OpinionModel.*Own\.load"):
        OpinionModel.load(tmp_path / "model.npz")


def test_a_trait_that_the_user_gives_wins_over_setups():
    alike = np.ones((100, 3), int)
    assert np.array_equal(Axelrod(traits={"culture": alike}).get_trait("culture"), alike)
    doubling = model_with(setup=lambda m: m.set_traits(age=2 * m.get_trait("age")))
    assert set(doubling(traits="age=3").get_trait("age")) == {6}
    with pytest.warns(UserWarning, match="setup replaces the links"):
        model_with(setup=lambda m: m.set_network([]))(network=nx.path_graph(3, nx.DiGraph))


def test_mesas_batch_run():
    parameters = {"n_options": [2, 40], "n_agents": 16, "rng": [1]}
    rows = mesa.batch_run(Axelrod, parameters, max_steps=50, display_progress=False)
    assert rows[0]["regions"] <= 2 and rows[1]["regions"] > 8


def test_released_subclasses_keep_the_names_that_they_had():
    class Actor(Listener):
        def act(self, script):
            return script

    class Stage(OpinionModel):
        def __init__(self):
            super().__init__(n_agents=20, agent_class=Actor, rewire_rate=1e-4)
            self.state, self.alignment = {"scene": 1}, "left"

        def setup(self):
            raise AssertionError

        after_tick = setup

    with warnings.catch_warnings(action="error"):
        (model := Stage()).run(10)
    assert (model.state, model.alignment, model.agent(0).act(5)) == ({"scene": 1}, "left", 5)
    assert model.regime and model.parameters["state"] is None
