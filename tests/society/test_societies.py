"""Traits, weights, intensity and the measures of the network, as users reach them."""

import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from swaynet import EndogenousAgent, InputError, OpinionModel, compiled
from swaynet.batch import summarise
from swaynet.batch._spec import read_spec
from swaynet.cli import _app, _with_switches
from swaynet.io.reading.text import Upload
from swaynet.plots import network_layout, who_talks_to_whom
from tests.batch.in_process import here
from tests.compiler.rules import in_python
from tests.helpers import snapshot

RING = nx.cycle_graph("abc", nx.DiGraph)


def traits_of(model, name):
    return [getattr(agent.traits, name) for agent in model.agents]


@pytest.mark.parametrize(
    "traits",
    [
        {"tolerance": [0.2, 1.5, 0.4]},
        {"tolerance": {"c": 0.4, "a": 0.2}},
        {"tolerance": pd.Series({"c": 0.4, "a": 0.2})},
        pd.DataFrame({"tolerance": [0.4, 0.2]}, index=["c", "a"]),
        pd.DataFrame({"tolerance": [0.4, None, 0.2], "id": list("cba")}),
        Upload("traits", b"Survey\nname;Tolerance\nc;0,4\nb;\na;0,2"),
    ],
)
def test_ways_to_give_a_trait(traits):
    assert traits_of(OpinionModel(network=RING, traits=traits), "tolerance") == [0.2, 1.5, 0.4]


def test_distributions_follow_the_seed_and_leave_all_else_alone():
    text = "tolerance=uniform(0.3, 1.5), fame=normal(5, 2); zealot=share(0.05)"
    model, again = (
        OpinionModel(traits=text, rng=1),
        OpinionModel(traits={"fame": "normal(5,2)"}, rng=1),
    )
    tolerances, fame = (np.array(traits_of(model, name)) for name in ("tolerance", "fame"))
    assert (tolerances.min(), tolerances.max()) == pytest.approx((0.3, 1.5), abs=0.01)
    assert (fame.mean(), fame.std()) == pytest.approx((5, 2), abs=0.15)
    assert traits_of(again, "fame") == fame.tolist() and snapshot(model) == snapshot(
        OpinionModel(rng=1)
    )
    assert traits_of(model, "zealot") == traits_of(
        OpinionModel(zealot_fraction=0.05, rng=1), "zealot"
    )
    assert sum(traits_of(model, "zealot")) == 50


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"traits": {"tolerance": [1, -1, 1]}}, "node 'b' has -1, but tolerance must be"),
        ({"traits": {"goal": {"c": 2}}}, "node 'c' has 2, but goal must be a number from -1"),
        ({"traits": {"fame": [1, np.nan, 1]}}, "node 'b' has nan, but fame must be a number"),
        ({"traits": {"stubbornness": "normal(-5, 1)"}}, r"node '\w' has stubbornness -"),
        ({"traits": {"zealot": 0.05}}, r"node 'a' has zealot 0\.05.*share\(0\.05\)"),
        ({"traits": {"tolerance": [1, 1]}}, "tolerance holds 2 values for 3 agents"),
        ({"traits": {"tolerance": {"z": 1}}}, "tolerance: node 'z' is not in the network"),
        ({"traits": {"tolerance": "unifrom(0, 1)"}}, "Did you mean 'uniform'"),
        ({"traits": {"tolerance": "uniform(1)"}}, r"does not fit uniform\(low, high\)"),
        ({"traits": Upload("t", b"id,zealot\na,1\nb,maybe")}, "t, line 3: node 'b' has 'maybe'"),
        ({"traits": {"zealot": True}, "zealot_fraction": 0.5}, "not both"),
        ({"rewires": 3, "rewire_rate": 1e-4}, "give only one"),
        ({"weights": True}, "needs a column or attribute of weights"),
        ({"network": Upload("n", b"a b 1\nb c -2"), "weights": True}, "from 'b' to 'c' has -2"),
    ],
)
def test_bad_values_name_the_trait_and_the_node(parameters, message):
    with pytest.raises(InputError, match=message):
        OpinionModel(**{"network": RING} | parameters)


def test_traits_can_be_read_and_written():
    model = OpinionModel(network=RING, opinions=[0, 0.5, 1], rate=0.5, noise=0, rewires=0)
    a, b, c = model.agents
    b.traits.tolerance, c.traits.susceptibility, a.traits.fame, a.traits.active = 0.1, 2, 3, False
    model.tolerance = 1.2
    model.run(1)
    assert model.opinions.tolist() == [0.5, 0.5, 0.5] and not a.active
    assert (traits_of(model, "tolerance"), traits_of(model, "fame")) == ([1.2, 0.1, 1.2], [3, 0, 0])
    with pytest.raises(InputError, match="node 'a' has -1, but stubbornness"):
        a.traits.stubbornness = -1
    with pytest.warns(UserWarning, match="Did you mean 'tolerance'"):
        a.traits.tolerence = 1
    with pytest.warns(UserWarning, match="every agent has that trait"):
        OpinionModel(traits={"tolerance": 1}, tolerance=0.5)


class Hardening(EndogenousAgent):
    @compiled
    def accepts(self, move):
        self.traits.tries += 1
        move.new_target.traits.tolerance *= 0.99
        self.traits.zealot = self.traits.tries > 8
        self.traits.active = self.traits.tries < 12
        return move.new_target.traits.tries < self.traits.tries + self.traits.stubbornness


def test_own_rules_read_and_write_traits_alike_compiled_or_not(tmp_path):
    settings = {
        "n_agents": 30,
        "rate": 0.01,
        "traits": {"tries": 0},
        "rewire_rate": 0.005,
        "rng": 1,
    }
    slow, fast = (
        OpinionModel(**settings, agent_class=c) for c in (in_python(Hardening), Hardening)
    )
    slow.run(400)
    fast.run(150)
    fast.save(tmp_path / "model.npz")
    fast = OpinionModel.load(tmp_path / "model.npz", agent_class=Hardening)
    fast.run(250)
    assert snapshot(slow) == snapshot(fast) and max(traits_of(fast, "tries")) == 12
    assert traits_of(slow, "tolerance") == traits_of(fast, "tolerance")


def test_weights_add_up_and_move_with_their_links(tmp_path):
    table = Upload("links", b"from,to,calls\na,b,2\na,b,0.5\nb,c,4\nc,a,0\nc,d,1")
    model = OpinionModel(
        network=table, weights="calls", traits={"zealot": {"a": 1}}, rule="random",
        controller_opinions=[1], controller_degree=2, rng=1,
    )  # fmt: skip
    model.run(50)
    graph = model.to_networkx()
    weights = {a: [w for *_, w in graph.out_edges(a, "weight")] for a in graph}
    assert weights == {"a": [2.5], "b": [4], "c": [1], "d": [], "controller-1": [1, 1]}
    for name in "a.graphml", "a.gexf", "a.csv", "a.parquet":
        model.write_network(tmp_path / name)
        again = OpinionModel(network=tmp_path / name, weights=True).to_networkx()
        assert set(again.edges(data="weight")) == set(graph.edges(data="weight"))
    again = OpinionModel(network=tmp_path / "a.graphml", traits={"zealot": "attribute(zealot)"})
    assert traits_of(again, "zealot") == [True, False, False, False, False]


def test_rewire_rate():
    papers, by_rate = OpinionModel(rng=1), OpinionModel(rewire_rate=1e-4, rng=1)
    for model in papers, by_rate:
        model.run(2000)
    assert snapshot(papers) == snapshot(by_rate) and papers.summary()["intensity_note"] is None
    slow = OpinionModel(n_agents=100, active_fraction=0.3, rewire_rate=1e-4, ticks_per_step=7)
    slow.run(1000)
    assert slow.summary()["attempts_per_link"] == 30 / 300
    with pytest.warns(UserWarning, match="tried 1/20 as often as in the paper"):
        assert "rewire_rate=1e-4" in OpinionModel(n_agents=20_000).summary()["intensity_note"]


def test_the_measures_of_the_network():
    model = OpinionModel(
        n_agents=80, n_controllers=2, controller_degree=9, traits={"tolerance": "uniform(0, 1)"},
        collect_network=True, rng=1,
    )  # fmt: skip
    model.run(3000)
    links = [(a, b) for a in model.agents if a.kind != "controller" for b in a.targets]
    speakers, listeners = np.array([(a.opinion, b.opinion) for a, b in links]).T
    degrees = np.array(model.agents.get("in_degree")[:80])
    expected = {
        "link_gap": abs(speakers - listeners).mean(),
        "heard_share": np.mean(
            [abs(a.opinion - b.opinion) <= b.traits.tolerance for a, b in links]
        ),
        "assortativity": np.corrcoef(speakers, listeners)[0, 1],
        "in_degree_gini": abs(degrees[:, None] - degrees).mean() / (2 * degrees.mean()),
    }
    for name, value in expected.items():
        found = (
            getattr(model, name),
            model.summary()[name],
            model.datacollector.model_vars[name][-1],
        )
        assert found == pytest.approx([value] * 3)
    assert OpinionModel(n_agents=5, mean_degree=0).summary()["link_gap"] is None


def test_new_names_yield_to_a_subclasss_own(tmp_path):
    class Released(OpinionModel):
        def __init__(self, weights=(1, 2), rewire_rate="often", **parameters):
            self.traits = ["mine"]
            super().__init__(**parameters, model_reporters={"link_gap": lambda model: "wide"})
            self.weights, self.rewire_rate, self.assortativity = weights, rewire_rate, 7

    with warnings.catch_warnings(action="error"):
        model = Released(n_agents=20, rng=1)
    model.run(100)
    assert (model.traits, model.weights, model.rewire_rate) == (["mine"], (1, 2), "often")
    assert model.assortativity == 7 != model.summary()["assortativity"]
    spec = {"ticks": 10, "parameters": {"n_agents": 20}, "grid": {"rewire_rate": ["now", "never"]}}
    runs = here(spec, tmp_path, Released)
    assert (runs.rewire_rate.tolist(), set(runs.link_gap)) == (["now", "never"], {"wide"})


def test_a_spec_sweeps_distributions_and_shares(tmp_path):
    (tmp_path / "people.csv").write_text("node,stubbornness\n0,1\n1,2")
    (spec := tmp_path / "spec.toml").write_text(
        'ticks = 200\npaired = ["traits.tolerance"]\n[parameters]\nn_agents = 20\n[grid]\n'
        'traits.tolerance = ["uniform(0, 0.1)", "uniform(1, 2)"]\nzealot_fraction = [0, 0.5]\n'
        '[[cases]]\ntraits = "people.csv"'
    )
    runs = here(read_spec(spec), tmp_path / "out")
    assert runs.seed[0] == runs.seed[2] != runs.seed[1]
    assert runs.heard_share[0] < 0.2 < 0.8 < runs.heard_share[2]
    assert "link_gap_low" in summarise(tmp_path / "out")
    for row in runs.iloc[3:].itertuples():
        result = CliRunner().invoke(_app, f"{row.command.removeprefix('swaynet ')} --json")
        assert json.loads(result.stdout)["spread"] == row.spread
    (tmp_path / "people.csv").write_text("node,stubbornness\n0,1\n1,3")
    with pytest.raises(InputError, match="another spec"):
        here(read_spec(spec), tmp_path / "out")


def test_the_command_line(tmp_path):
    (links := tmp_path / "links.txt").write_text("a b 2\nb c 3\nc a 1\nd a 1")
    command = ["run", "--network", str(links), "--weights", "--ticks", "50", "--out", str(tmp_path)]
    command += ["--traits", "fame=2", "--traits", "tolerance=uniform(1, 2)"]
    result = CliRunner().invoke(_app, _with_switches(command))
    assert "attempts per link" in result.stdout and "heard" in result.stdout
    assert list(pd.read_csv(tmp_path / "opinions.csv"))[3:] == ["fame", "tolerance"]
    assert sorted(pd.read_csv(tmp_path / "links.csv").weight) == [1, 1, 2, 3]
    assert (tmp_path / "who-talks-to-whom.png").exists()


def test_the_pictures_show_the_links():
    model = OpinionModel(n_agents=100, network="two-communities", opinions="normal", rng=1)
    (talk,) = who_talks_to_whom(model).axes
    expected = sorted((a.opinion, b.opinion) for a in model.agents for b in a.targets)
    assert sorted(map(tuple, talk.collections[0].get_offsets().tolist())) == expected
    places = np.asarray(network_layout(model).axes[0].collections[1].get_offsets())
    first, second = places[:50], places[50:]
    assert np.linalg.norm(first.mean(0) - second.mean(0)) > 2.5 * first.std(0).max()


def test_the_layout_by_opinion_draws_what_each_listener_hears():
    tolerances = [0.0] * 700 + [2.0] * 300
    model = OpinionModel(traits={"tolerance": tolerances}, rng=1)
    heard = sum(target >= 700 for _, target in model.to_networkx().edges)
    lines = network_layout(model).axes[0].collections[0]
    assert len(lines.get_segments()) == heard
