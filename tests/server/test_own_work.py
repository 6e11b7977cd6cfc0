import json

import networkx as nx
import pytest

from swaynet import Controller, EndogenousAgent, InputError, Move, OpinionModel, compiled
from swaynet.server import App, make_views
from swaynet.server._explain import explain
from swaynet.server._handlers import frame_of
from swaynet.server._notebook import setup_of
from swaynet.server._session import Session
from tests.helpers import snapshot


class Moody(EndogenousAgent):
    asked = 0

    def accepts(self, move):
        self.asked += 1
        return self.random.random() < 2 * (move.new_target.opinion > 0)


class Climber(EndogenousAgent):
    @compiled
    def rewire(self):
        top = self.model.agent(0)
        if top is not self and top not in self.targets:
            self.apply(Move(self.targets[0], top))


class Thawing(OpinionModel):
    def __init__(self, thaw=0.1, seed=None):
        super().__init__(n_agents=30, tolerance=0.2, seed=seed)
        self.thaw = thaw

    def step(self):
        super().step()
        self.tolerance += self.thaw


def session_of(scenario=None, model_class=OpinionModel, compare=(), **parameters):
    return Session(lambda: setup_of(scenario, model_class, compare, parameters), None)


def test_the_app_runs_the_very_model_that_python_would():
    club = nx.karate_club_graph()
    given = {"network": club, "opinions": [n / 40 for n in club], "agent_class": Moody, "rng": 5}
    given |= {"traits": {"zealot": {0: True}}, "weights": True, "leap": 1, "max_ticks": 500}
    session, model = session_of(**given), OpinionModel(**given)
    assert not session.advance(1000, seconds=60)
    model.run()
    assert snapshot(session.models[0]) == snapshot(model)
    session.load("controllers")
    assert (session.message, session.models[0].n_agents) == ("", 34)
    assert json.loads(frame_of(session))["now"]["runs"][0]["network"]["kinds"].endswith("ecc")


def test_a_model_class_keeps_its_settings_and_its_steps():
    session = session_of(model_class=Thawing, thaw=0.25, rng=3, compare="random")
    assert session.setup.values["tolerance"] == 0.2
    session.advance(400)
    session.choose(lambda: session.draft.changed({"noise": 0}))
    assert [(m.rule, m.tick, m.tolerance, m.seed, m.noise) for m in session.models] == [
        (rule, 1000, 0.45, 3, 0) for rule in ("influence", "random")
    ]
    session.choose(lambda: session.draft.changed({"n_agents": 50}))
    assert "n_agents" in session.message and session.models[0].tick == 1000


def test_own_classes_are_compared_by_name():
    session = session_of(agent_class=Moody, compare=["influence", Climber], n_agents=30)
    labels = [run["label"] for run in json.loads(frame_of(session))["runs"]]
    assert labels == ["Moody", "influence", "Climber"]
    spy = session_of("controllers", compare=type("Spy", (Controller,), {})).models[1]
    assert type(spy.agent(998)).__name__ == "Spy"


def test_explain_asks_the_own_class_and_leaves_no_trace():
    watched, unwatched = (session_of(agent_class=Moody, n_agents=30).models[0] for _ in range(2))
    answers = [explain(watched.agent(3), draw) for draw in range(12)]
    assert all(a.accepted == (a.move.new_target.opinion > 0) for a in answers)
    assert {a.accepted for a in answers} == {True, False} and watched.agent(3).asked == 0
    assert watched.random.random() == unwatched.random.random()

    model = session_of(agent_class=Climber, n_agents=30, mean_degree=2).models[0]
    agent = next(a for a in model.agents if a.node and model.agent(0) not in a.targets)
    answer = explain(agent, 1)
    assert answer.accepted and answer.move == (agent.targets[0], model.agent(0))


def test_a_played_agent_moves_only_when_the_visitor_says_so():
    session = session_of("dozen")
    agent = session.models[0].agent(4)
    move = explain(agent, 0).move
    session.decide(agent, move)
    chosen = agent.targets
    session.advance(2000, seconds=60)
    assert move.new_target in chosen and agent.targets == chosen


def test_a_students_mistake_becomes_a_message():
    session = session_of(agent_class=type("Bad", (EndogenousAgent,), {"accepts": lambda *_: 1 / 0}))
    assert not session.advance(200) and session.message.startswith("ZeroDivisionError")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"tolerence": 1}, "Did you mean 'tolerance'"),
        ({"compare": [int]}, "compare takes"),
        ({"compare": "rnadom"}, "Did you mean 'random'"),
        ({"model_class": int}, "model_class must be"),
        ({"rng": 1, "seed": 2}, "give only one"),
    ],
)
def test_what_the_app_cannot_take_is_named(given, words):
    with pytest.raises(InputError, match=words):
        App(**given)


def test_an_unknown_view_is_named():
    with pytest.raises(InputError, match="Did you mean 'density'"):
        make_views("densty")


def test_a_model_class_may_bring_its_own_data():
    class Club(OpinionModel):
        def __init__(self, rng):
            zealots = {"zealot": {0: True}}
            super().__init__(
                network=nx.karate_club_graph(), traits=zealots, dynamics="voter", rng=rng
            )

    (model,), alone = session_of(model_class=Club, rng=2).models, Club(2)
    assert snapshot(model) == snapshot(alone)
