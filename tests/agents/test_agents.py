import mesa
import networkx as nx
import pytest

from swaynet import EndogenousAgent, InputError, Move, OpinionModel


@pytest.fixture
def model():
    graph = nx.DiGraph([("a", "b"), ("a", "c"), ("d", "e")])
    opinions = {"a": 0.8, "b": 0.6, "c": 0, "d": -0.4, "e": -1}
    return OpinionModel(
        network=graph, opinions=opinions, rate=0.1, noise=0, coupling="sum", rewires=0,
        controller_opinions=[1], controller_degree=0,
    )  # fmt: skip


def test_a_lookahead_solved_by_hand(model):
    a, b, d = map(model.agent, "abd")
    ahead = a.lookahead(Move(b, d))
    assert isinstance(a, mesa.Agent) and ahead.accepted is True
    assert (ahead.old_target_opinion, ahead.old_target_change) == pytest.approx((0.62, -0.02))
    assert (ahead.new_target_opinion, ahead.new_target_change) == pytest.approx((-0.4, 0.12))
    assert (ahead.mean_opinion, ahead.mean_change) == pytest.approx((0.032, 0.02))


def test_attributes_write_through_to_the_dynamics(model):
    a, c, d = map(model.agent, "acd")
    a.opinion, a.goal, a.targets = 1, -0.5, [d, c]
    model.run(1)
    assert model.opinions == pytest.approx([1, 0.6, 0.1, -0.26, -0.94])
    assert (a.goal, set(a.targets)) == (-0.5, {c, d})


@pytest.mark.parametrize("ends", ["de", "bc", "ba", ("b", "controller-1")])
def test_illegal_moves_are_refused(model, ends):
    with pytest.raises(InputError, match="cannot move a link"):
        model.agent("a").apply(Move(*map(model.agent, ends)))


def test_bad_attributes_are_refused_whole(model):
    a, b, c, d = map(model.agent, "abcd")
    for name, value in ("opinion", 2), ("targets", [d]), ("targets", [d, d]), ("targets", [d, a]):
        with pytest.raises(InputError):
            setattr(a, name, value)
    assert (a.opinion, a.targets) == (0.8, (b, c))


def test_a_move_cannot_be_made_twice(model):
    a = model.agent("a")
    move = a.propose()
    a.apply(move)
    with pytest.raises(InputError):
        a.apply(move)


class Loyal(EndogenousAgent):
    def accepts(self, move):
        return False


def test_only_some_agents_follow_their_own_rule():
    model = OpinionModel(n_agents=30, rule="random", agent_class={3: Loyal, 4: Loyal}, rng=1)
    model.agent(5).accepts = lambda move: False
    before = model.to_networkx()
    model.run(600)
    after = model.to_networkx()
    assert [node for node in after if set(after[node]) == set(before[node])] == [3, 4, 5]
