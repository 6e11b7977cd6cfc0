"""`@compiled` changes a rule's speed and nothing else."""

import copy
import math
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from swaynet import Controller, EndogenousAgent, InputError, Move, OpinionModel, compiled
from swaynet.agents._agents import Influencer
from swaynet.bindings.agents import is_member
from swaynet.parameters.table import RULES
from tests.compiler.rules import Choosy, in_python
from tests.helpers import slow_after, snapshot

SMALL = {"n_agents": 40, "mean_degree": 4, "rate": 0.003, "tolerance": 0.8, "rewires": 3, "rng": 2}
OUTSIDERS = {"n_controllers": 2, "controller_degree": 15}
WEIGHTS = np.linspace(0, 1, 50)


def after(ticks, **parameters):
    model = OpinionModel(**SMALL | parameters)
    model.run(ticks)
    goals = [agent.goal for agent in model.agents]
    return snapshot(model), goals, model.random.getstate(), model.rng.random()


def squared(x):
    return x * x


class Modest(EndogenousAgent):
    limit = 5

    @compiled
    def accepts(self, move):
        return move.new_target.in_degree < self.limit and super().accepts(move)


class Gambler(EndogenousAgent):
    @compiled
    def accepts(self, move):
        dice, rng = self.random, self.model.rng
        luck = dice.random() + dice.uniform(-1, 1) + dice.gauss(0, 1) + dice.expovariate(2.0)
        luck += dice.randrange(3) + dice.randint(-2, 2) + dice.randrange(5, 2**40) % 2
        luck += self.rng.random() + rng.normal() + rng.integers(0, 3) + dice.choice((1, -5))
        return luck > 2


class Networker(EndogenousAgent):
    """Friends of friends, and moves that were never proposed."""

    shunned = [3, 4]  # noqa: RUF012

    @compiled
    def rewire(self):
        mine = list(self.targets)
        self.random.shuffle(mine)
        known = [z for y in mine for z in y.targets if z is not self and z not in mine]
        moves = [Move(mine[0], z) for z in known if z.node not in self.shunned]
        if len(moves) and not any([self in y.targets for y in mine]):  # noqa: C419
            ahead = self.lookahead(moves, rule="optimal")
            if ahead.accepted.any():
                self.apply(moves[ahead.variance_change.argmin()])


class Restless(EndogenousAgent):
    """Writes as well as reads, and has helpers and a property."""

    rule = "goal"

    @property
    def fervour(self):
        return math.sqrt(abs(self.opinion)) * WEIGHTS[self.node]

    def nudged(self, by=0.01):
        return max(-1.0, min(1.0, self.opinion + by * squared(self.fervour)))

    @compiled
    def rewire(self):
        idol = self.model.agent(self.model.tick % self.model.n_agents)
        if self.kind == "minority" or idol.unique_id % 7 == 0:
            self.opinion = self.nudged()
            idol.goal = self.model.mean_opinion * self.model.spread * self.model.opinions[0]
        elif idol != self and idol.active and self.model.rule != "none":
            self.goal = -self.goal
        super().rewire()


class Fan(EndogenousAgent):
    @compiled
    def rewire(self):
        idol, wanted = self.model.agent(0), list(self.targets)
        if idol is not self and idol not in wanted:
            wanted[-1] = idol
            self.targets = wanted


class Lobbyist(Controller):
    @compiled
    def accepts(self, move):
        old, new = move
        return abs(new.opinion - self.opinion) > abs(old.opinion - self.opinion)


class Coin(EndogenousAgent):
    def accepts(self, move):
        return self.random.gauss(0, 1) < self.rng.random()


@pytest.mark.parametrize("cls", [Modest, Gambler, Choosy, Networker, Fan])
@pytest.mark.parametrize(
    "more", slow_after(1, [{}, {"leap": 10, "coupling": "in-degree", "mean_degree": 12}])
)
def test_the_decorator_does_not_change_the_trajectory(cls, more):
    fast = after(200, agent_class=cls, **more)
    assert fast == after(200, agent_class=in_python(cls), **more) != after(200, **more)


def test_every_attribute_of_an_agent_has_a_compiled_twin():
    public = {name for name in vars(Influencer) if not name.startswith("_")}
    assert {name for name in public if not is_member(name)} == {
        "step",
        "rewire",
        "accepts",
        "remove",
    }
    more = {"minority_threshold": 0.5, "minority_degree": 8}
    assert after(200, agent_class=Restless, **more) == after(
        200, agent_class=in_python(Restless), **more
    )


def test_compiled_built_in_and_python_agents_share_a_society_and_its_dice(tmp_path):
    def cast(change):
        classes = [change(Modest), change(Gambler), Coin, None]
        return OUTSIDERS | {
            "agent_class": lambda node: classes[node % 4],
            "controller_class": {40: change(Lobbyist)},
        }

    fast = cast(lambda cls: cls)
    expected = after(300, **cast(in_python))
    assert after(300, **fast, ticks_per_step=7) == expected

    model = OpinionModel(**SMALL | fast)
    model.run(123)
    model.save(tmp_path / "model.npz")
    classes = {name: fast[name] for name in ("agent_class", "controller_class")}
    for other in OpinionModel.load(tmp_path / "model.npz", **classes), copy.deepcopy(model):
        other.run(177)
        assert snapshot(other) == expected[0]


def test_a_pickled_model_compiles_its_rule_again():
    model = OpinionModel(**SMALL, agent_class=Modest)
    model.run(50)
    twin = pickle.loads(pickle.dumps(model))
    for each in model, twin:
        each.run(50)
    assert snapshot(model) == snapshot(twin)


def closer(ahead, aim):
    return abs(ahead.mean_opinion + ahead.mean_change - aim) < abs(ahead.mean_opinion - aim)


class Rewritten(EndogenousAgent):
    """The six rules as the paper words them."""

    @compiled
    def accepts(self, move):
        ahead, rule = self.lookahead(move), self.model.mimics
        if rule == 0:
            return closer(ahead, ahead.own_opinion)
        if rule == 1:
            return closer(ahead, self.goal)
        if rule == 2:
            return ahead.variance_change < 0
        if rule == 4:
            own = ahead.own_opinion
            return abs(ahead.new_target_opinion - own) < abs(ahead.old_target_opinion - own)
        return rule == 3


@pytest.mark.parametrize("rule", slow_after(1, RULES))
def test_the_six_rules_as_a_user_would_write_them(rule):
    own = OpinionModel(agent_class=Rewritten, rule="none", leap=50, tolerance=0.7, rng=1)
    own.mimics = RULES.index(rule)
    built_in = OpinionModel(rule=rule, leap=50, tolerance=0.7, rng=1)
    for model in own, built_in:
        model.run(20_000)
    assert snapshot(own) == snapshot(built_in)


def test_constants_are_never_stale():
    class Picky(Modest):
        limit = 0

    model = OpinionModel(**SMALL, rule="random", agent_class=Picky)
    model.step()
    assert model.acceptance_rate == 0
    Picky.limit = 1000
    model.step()
    assert model.acceptance_rate == 1
    model.agents.set("limit", 0)
    with pytest.warns(UserWarning, match="own limit act in Python"):
        model.step()
    assert model.acceptance_rate == 0


@pytest.mark.slow
def test_it_works_at_the_prompt():
    typed = (
        "from swaynet import *\n"
        "class A(EndogenousAgent):\n"
        "    @compiled\n"
        "    def accepts(self, move): return super().accepts(move) and self.opinion < 9\n\n"
        "a, b = OpinionModel(agent_class=A, rng=1), OpinionModel(rng=1)\n"
        "a.step(); b.step(); print('same', a.spread == b.spread)\n"
    )
    result = subprocess.run([sys.executable, "-i"], input=typed, capture_output=True, text=True)
    assert "same True" in result.stdout


class Clumsy(EndogenousAgent):
    @compiled
    def rewire(self):
        slip, move = self.model.slip, self.propose()
        if slip == 0:
            self.apply(Move(self.targets[0], self))
        elif slip == 1:
            self.apply(move)
            self.lookahead(move)
        elif slip == 2:
            self.opinion = 1.5
        elif slip == 3:
            self.targets = self.targets[1:]
        elif slip == 4:
            self.model.agent(99)
        elif slip == 5:
            raise KeyError("mine", self.opinion)
        elif slip == 6:
            self.goal = 1 / (self.opinion - self.opinion)
        elif slip == 7:
            self.goal = self.targets[50].opinion + WEIGHTS[0]
        elif slip == 8:
            self.goal = WEIGHTS[self.node + 50]
        elif slip == 9 and math.log(-abs(self.opinion)) > 0:
            return
        elif slip == 10:
            self.random.choice(self.targets[:0])
        elif slip == 11:
            self.goal = move.new_target.opinion
        elif slip == 12:
            raise ValueError(f"agent {self.node} is at {self.opinion}")


@pytest.mark.parametrize("slip", range(13))
def test_errors_are_those_of_python_and_the_run_can_go_on(slip):
    errors, ends = [], []
    for cls in in_python(Clumsy), Clumsy:
        model = OpinionModel(**SMALL | {"mean_degree": 39 if slip == 11 else 4}, agent_class=cls)
        model.slip = slip
        with pytest.raises(Exception) as caught:
            model.run(5)
        errors.append(caught.value)
        model.slip = -1
        model.run(5)
        ends.append(snapshot(model))
    assert isinstance(errors[1], type(errors[0])) and ends[0] == ends[1]
    if slip in (0, 1, 2, 3, 4, 5, 12):
        assert errors[0].args == errors[1].args
    assert "compiled attempt of <Clumsy" in errors[1].__notes__[0]


def test_text_labels_cannot_be_read():
    class ByName(EndogenousAgent):
        @compiled
        def accepts(self, move):
            return self.node > 3

    OpinionModel(network=nx.path_graph([7, 3, 5]), agent_class=ByName).step()
    with pytest.raises(InputError, match="labels are not whole numbers"):
        OpinionModel(network=nx.path_graph("abc"), agent_class=ByName)
