"""What a Mesa user sets is honoured, or refused by name."""

import copy
import warnings

import mesa
import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel
from swaynet.model._mesa import HAS_EVENTS
from tests.helpers import snapshot

SMALL = {"n_agents": 30, "rate": 0.003, "ticks_per_step": 100}


def ran(model, steps=3):
    for _ in range(steps):
        model.step()
    return snapshot(model)


class Loyal(EndogenousAgent):
    def accepts(self, move):
        return False


class Narrow:
    tolerance = 0.1


def test_parameters_as_class_attributes():
    class Declared(Narrow, OpinionModel):
        seed, agent_class, header = 1, Loyal, "a title of its own"

    model = Declared(**SMALL)
    plain = OpinionModel(**SMALL, tolerance=0.1, agent_class=Loyal, rng=1)
    assert ran(model) == ran(plain) and model.seed == 1
    model.tolerance = plain.tolerance = 0.9
    assert ran(model) == ran(plain) and model.parameters["tolerance"] == model.tolerance == 0.9
    assert (Declared.tolerance, Declared(tolerance=1.5).tolerance) == (0.1, 1.5)
    assert model.header == "a title of its own"


def test_parameters_set_before_the_base_init():
    class Early(OpinionModel):
        def __init__(self):
            self.tolerance, self.seed, self.opinions = 0.3, 4, "two-camps"
            super().__init__(**SMALL)

    assert ran(Early()) == ran(OpinionModel(**SMALL, tolerance=0.3, opinions="two-camps", rng=4))


def test_class_attributes_that_cannot_be_honoured_are_named():
    with pytest.raises(InputError, match=r"M\.opinions would hide"):
        type("M", (OpinionModel,), {"opinions": "normal"})()
    with pytest.warns(UserWarning, match=r"M\.noise is a property"):
        type("M", (OpinionModel,), {"noise": property(lambda model: 0)})()
    with pytest.warns(UserWarning, match=r"M\.rule does not set.*Did you mean 'random'"):
        type("M", (OpinionModel,), {"rule": "randon"})()
    for value in 1.0, property(lambda agent: 1.0):
        with pytest.raises(InputError, match=r"A\.opinion .*zealot"):
            OpinionModel(agent_class=type("A", (EndogenousAgent,), {"opinion": value}))


def test_an_agent_classs_goal_and_activity_are_honoured():
    idealist = type("Idealist", (EndogenousAgent,), {"goal": 1.0})
    own, plain = (
        OpinionModel(**SMALL, rule="goal", agent_class=c, rng=1) for c in (idealist, None)
    )
    plain.agents.set("goal", 1.0)
    assert ran(own) == ran(plain)
    idle = OpinionModel(**SMALL, agent_class=type("Idle", (EndogenousAgent,), {"active": False}))
    assert ran(idle) and idle.acceptance_rate == 0


def test_a_parameter_set_on_agents_warns_once_unless_their_class_uses_it():
    class Owner(EndogenousAgent):
        def accepts(self, move):
            return abs(move.new_target.opinion - self.opinion) < self.tolerance

    with warnings.catch_warnings(record=True, action="always") as caught:
        OpinionModel(**SMALL).agents.set("tolerance", 0)
        OpinionModel(**SMALL, agent_class=Owner).agents.set("tolerance", 0)
    (warning,) = caught
    assert "agent.traits.tolerance" in str(warning.message)


@pytest.mark.parametrize("one_by_one", [False, True])
def test_opinions_set_at_tick_0_are_the_first_row(one_by_one):
    opinions = np.linspace(-0.2, 0.2, 30)
    given, late = OpinionModel(**SMALL, opinions=opinions, rng=1), OpinionModel(**SMALL, rng=1)
    if one_by_one:
        for agent, opinion in zip(late.agents, opinions, strict=True):
            agent.opinion = opinion
    else:
        late.opinions = opinions
    assert late.datacollector.model_vars == given.datacollector.model_vars
    assert ran(late, 30) == ran(given, 30) and late.summary() == given.summary()


@pytest.mark.parametrize("method", ["reset_rng", "reset_randomizer"])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_futures_branch_from_one_state(method, tmp_path):
    model = OpinionModel(**SMALL, rng=1)
    ran(model)
    twins = [copy.deepcopy(model) for _ in range(3)]
    for twin, seed in zip(twins, (5, 5, 6), strict=True):
        getattr(twin, method)(seed)
    twins[0].save(tmp_path / "twin.npz")
    first, same, other = map(ran, twins)
    assert first == same == ran(OpinionModel.load(tmp_path / "twin.npz")) != other != ran(model)
    assert twins[0].summary()["reseeded"] == "5 at tick 300"


def test_seeds():
    class Noting(OpinionModel):
        def __init__(self, seed=None):
            super().__init__(**SMALL, seed=seed)
            self.seed = seed

    assert snapshot(Noting(" 7")) == snapshot(Noting(7)) and Noting().seed >= 0
    assert OpinionModel(rng="").seed != OpinionModel(rng="").seed
    with pytest.raises(InputError, match=r"seed is fixed.*reset_rng\(8\)"):
        Noting(7).seed = 8
    with pytest.raises(InputError, match="seed must be"):
        OpinionModel(rng="seven")


def test_stepping_all_agents_leaves_the_inactive_alone():
    model = OpinionModel(**SMALL, rule="random", active_fraction=0.5, rng=1)
    before = [agent.targets for agent in model.agents]
    model.agents.shuffle_do("step")
    moved = [agent.targets != old for agent, old in zip(model.agents, before, strict=True)]
    assert moved == model.agents.get("active")


def test_a_step_without_super_is_caught_at_once():
    class Forgetful(OpinionModel):
        def step(self):
            self.agents.shuffle_do("step")

    class Patient(OpinionModel):
        def step(self):
            if self.steps > 1:
                super().step()

    with pytest.raises(RuntimeError, match=r"must call super\(\)\.step\(\)"):
        Forgetful(**SMALL).step()
    assert ran(Patient(**SMALL))[0] == 200


@pytest.mark.parametrize("collects", [False, True])
def test_a_replaced_datacollector(collects, tmp_path):
    class Own(OpinionModel):
        def __init__(self):
            super().__init__(**SMALL, rng=1)
            self.datacollector = mesa.DataCollector({"when": "tick"}, tables={"log": ["note"]})

        def step(self):
            super().step()
            self.datacollector.add_table_row("log", {"note": self.steps})
            if collects:
                self.datacollector.collect(self)

    model, plain = Own(), OpinionModel(**SMALL, rng=1)
    assert ran(model, 5) == ran(plain, 5) and model.summary() == plain.summary()
    model.save(tmp_path / "model.npz")
    for collector in model.datacollector, Own.load(tmp_path / "model.npz").datacollector:
        assert collector.model_vars == {"when": [100, 200, 300, 400, 500]}
        assert collector.tables["log"]["note"] == [1, 2, 3, 4, 5]


def test_plain_mesa_agents_get_ids_of_their_own():
    model = OpinionModel(**SMALL)
    extras = [mesa.Agent(model) for _ in range(2)]
    assert [agent.unique_id for agent in extras] == [31, 32]
    assert sorted(model.agents.get("unique_id")) == list(range(1, 33))


def test_scenarios():
    if not HAS_EVENTS:
        with pytest.raises(InputError, match=r"Scenario of Mesa 3\.5"):
            OpinionModel(scenario={"tolerance": 0.3})
        return
    from mesa.experimental.scenarios import Scenario

    model = OpinionModel(scenario=Scenario(**SMALL, tolerance=0.3, mood="calm", rng=4))
    assert ran(model) == ran(OpinionModel(**SMALL, tolerance=0.3, rng=4))
    assert model.scenario.mood == "calm"
    with pytest.raises(InputError, match="tolerance is given twice"):
        OpinionModel(scenario=Scenario(tolerance=0.3), tolerance=0.4)
    with pytest.warns(UserWarning, match="Did you mean 'tolerance'"):
        OpinionModel(scenario=Scenario(tolerence=0.3))
