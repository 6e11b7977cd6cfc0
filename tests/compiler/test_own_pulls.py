import math

import networkx as nx
import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel, compiled
from swaynet.parameters.table import COUPLINGS
from tests.brute_force import BruteForce
from tests.compiler.rules import Repelled
from tests.helpers import snapshot


class AsThePaper(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap if abs(gap) <= self.model.tolerance else 0


class Steep(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return math.tanh(self.model.slope * gap)


class WithSlope(OpinionModel):
    def __init__(self, slope, **parameters):
        self.slope = slope
        super().__init__(**parameters, agent_class=Steep, rng=1)


class Truth(BruteForce):
    """Odd nodes are repelled."""

    def pull(self, i, gap):
        if i % 2 == 0:
            return super().pull(i, gap)
        return gap if abs(gap) <= 1 - abs(self.x[i]) / 2 else -gap / 2


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_the_papers_pull_written_out_gives_the_papers_run(coupling):
    parameters = {"n_agents": 200, "tolerance": 0.5, "rewires": 5, "coupling": coupling, "rng": 1}
    models = [OpinionModel(**parameters, agent_class=cls, leap=5) for cls in (None, AsThePaper)]
    for model in models:
        model.run(1000)
        model.tolerance = 0.9
        model.run(1000)
    assert snapshot(models[0]) == snapshot(models[1])


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("rule", ["influence", "optimal"])
def test_the_update_and_the_lookahead_follow_it(coupling, rule):
    model = OpinionModel(
        n_agents=11, mean_degree=3, tolerance=0.7, rate=0.05, noise=0, rewires=4, rule=rule,
        coupling=coupling, agent_class=lambda node: Repelled if node % 2 else None, rng=3,
    )  # fmt: skip
    for _ in range(6):
        truth = Truth(model)
        for agent in model.agents:
            move = agent.propose()
            expected = truth.accepts(rule, agent.node, move.old_target.node, move.new_target.node)
            assert agent.accepts(move) == expected
        model.run(1)
        assert model.opinions == pytest.approx(truth.lookahead().astype(float), abs=1e-15)


def test_a_checkpoint_continues_with_it(tmp_path):
    model = OpinionModel(n_agents=50, agent_class=Repelled, leap="auto", rng=1)
    model.run(1234)
    model.save(tmp_path / "model.npz")
    loaded = OpinionModel.load(tmp_path / "model.npz", agent_class=Repelled)
    for each in model, loaded:
        each.run(20_000)
    assert snapshot(model) == snapshot(loaded)


def test_a_steep_pull_shortens_automatic_leaps_and_refuses_fixed_ones():
    assert OpinionModel(agent_class=AsThePaper, leap="auto", rng=1).leap_used == 50
    assert [WithSlope(slope, leap="auto").leap_used for slope in (1, 10, 300)] == [50, 5, 1]
    with pytest.raises(InputError, match=r"leap=50 is unsafe.*300 times as steep"):
        WithSlope(300, leap=50).step()

    model = WithSlope(1, leap="auto", n_agents=100, noise=0, rewires=0)
    model.run(1000)
    model.slope = 300
    exact = WithSlope(300, n_agents=100, noise=0, rewires=0, opinions=model.opinions)
    for each in model, exact:
        each.run(3000)
    assert np.array_equal(model.opinions, exact.opinions)


def test_a_pull_must_be_finite_and_may_not_gamble():
    class Infinite(EndogenousAgent):
        @compiled
        def pull(self, gap):
            return np.log(gap)

    class Random(EndogenousAgent):
        @compiled
        def pull(self, gap):
            return gap * self.random.random()

    with pytest.raises(InputError, match=r"Infinite\.pull must give a finite number.*gap -1"):
        OpinionModel(network=nx.DiGraph([(0, 1)]), opinions=[0, 1], agent_class=Infinite).step()
    with pytest.raises(InputError, match="but not on random"):
        OpinionModel(agent_class=Random)
