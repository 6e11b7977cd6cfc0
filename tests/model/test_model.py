import gc
import inspect
import subprocess
import sys
import typing
import weakref

import mesa
import networkx as nx
import numpy as np
import pytest

from swaynet import InputError, MinorityAgent, OpinionModel
from swaynet.model.arguments._keywords import Keywords
from swaynet.parameters import values as _values
from swaynet.parameters.table import DEFAULTS, PARAMETERS
from tests.helpers import snapshot


def test_the_constructor_shows_the_declared_defaults():
    shown = inspect.signature(OpinionModel).parameters
    assert {name: shown[name].default for name in DEFAULTS} == DEFAULTS


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"tolerance": float("nan")}, "tolerance must be a number of at least 0, not nan"),
        ({"tolerance": float("inf")}, "tolerance must be"),
        ({"tolerance": "0.5"}, "tolerance must be"),
        ({"rate": None}, "rate must be a number from 0 to 1"),
        ({"rewires": 1.5}, "rewires must be a whole number"),
        ({"rewires": True}, "rewires must be a whole number"),
        ({"n_agents": 10}, r"mean_degree must be from 0 to 9 \(n_agents − 1\)"),
        ({"n_agents": 10**9}, "n_agents must be a whole number from 1 to 10,000,000"),
        ({"n_agents": 10**7, "mean_degree": 50}, "the limit is 100,000,000"),
        ({"n_agents": 10**5, "minority_threshold": 0, "minority_degree": 10**5}, "the limit is"),
        ({"rule": "infuence"}, "Did you mean 'influence'"),
        ({"leap": 0}, "leap must be a whole number from 1 to 1,000, or auto"),
        ({"n_agents": 50, "n_controllers": 2}, "controller_degree must be from 0 to 50"),
        ({"controller_opinions": [0, 2]}, "controller_opinions must be a list of numbers from -1"),
        ({"controller_opinions": [0], "n_controllers": 2}, "holds 1 opinions"),
        ({"async_updates": 1001}, "async_updates must be from 0 to 1,000"),
        ({"rng": -1}, "seed must be"),
        ({"rng": 1, "seed": 1}, "give only one"),
        ({"opinions": [0, 0]}, "holds 2 values for 1,000 agents"),
        ({"network": nx.path_graph("ab"), "opinions": {"a": 0}}, "no value for the node 'b'"),
        ({"network": nx.path_graph("ab"), "opinions": [0, np.nan]}, "node 'b' has nan"),
        ({"network": nx.Graph()}, "no nodes"),
        ({"agent_class": int}, "subclass of EndogenousAgent"),
        ({"agent_class": {"nobody": MinorityAgent}}, "'nobody'"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    with pytest.raises(InputError, match=message):
        OpinionModel(**parameters)


def test_numpy_scalars_and_whole_floats():
    loose = OpinionModel(
        n_agents=np.float64(30), mean_degree=4.0, rule=np.str_("goal"), rng=np.int64(1)
    )
    assert snapshot(loose) == snapshot(OpinionModel(n_agents=30, mean_degree=4, rng=1))
    assert type(loose.n_agents) is int


def test_a_graph_keeps_its_labels_and_is_left_alone():
    graph = nx.MultiGraph([("b", (1, 2)), ("b", (1, 2)), ("b", "b")])
    graph.add_node("controller-1")
    model = OpinionModel(
        network=graph, opinions={"controller-1": 0.3, (1, 2): 0.2, "b": 0.1},
        controller_opinions=[-0.5], controller_degree=0,
    )  # fmt: skip
    result = model.to_networkx()
    assert set(result.edges) == {("b", (1, 2)), ((1, 2), "b")}
    assert result.nodes["controller-2"] == {"opinion": -0.5, "kind": "controller"}
    assert (model.nodes, model.opinions.tolist()) == (list(graph), [0.1, 0.2, 0.3])
    assert graph.number_of_edges() == 3


def test_controllers_are_evenly_spaced_after_the_population():
    graph = OpinionModel(n_controllers=3, controller_position=0.8, rng=1).to_networkx()
    assert [graph.nodes[node]["opinion"] for node in (1000, 1001, 1002)] == [0.8, 0, -0.8]
    assert graph.out_degree[1001] == 509


@pytest.mark.parametrize("degree", [3, 100, 1000])
def test_the_minority(degree):
    model = OpinionModel(minority_threshold=0.95, minority_degree=degree, rng=1)
    minority = model.agents_by_type[MinorityAgent]
    assert [agent.node for agent in minority] == np.flatnonzero(model.opinions > 0.95).tolist()
    assert {len(agent.targets) for agent in minority} == {min(degree, 999)}
    model.step()
    row = model.datacollector.get_model_vars_dataframe().iloc[-1]
    assert row.minority_mean_opinion == pytest.approx(minority.agg("opinion", np.mean))
    assert row.minority_in_degree == pytest.approx(minority.agg("in_degree", np.mean))


def test_collected_rows():
    model = OpinionModel(
        n_agents=20, rule="random", ticks_per_step=10, collect_agents=True, rng=1,
        model_reporters={"highest": lambda m: m.opinions.max()}, agent_reporters={"goal": "goal"},
    )  # fmt: skip
    model.step()
    model.run(15)
    rows = model.datacollector.get_model_vars_dataframe()
    assert rows.tick.tolist() == [0, 10, 20, 25]
    assert rows.acceptance_rate.tolist() == [0, 1, 1, 1]
    assert rows.highest.iloc[-1] == model.opinions.max()
    agents = model.datacollector.get_agent_vars_dataframe().loc[3]
    assert agents.opinion.tolist() == model.opinions.tolist()
    assert agents.index.tolist() == list(range(1, 21)) and "goal" in agents


def test_live_changes_take_hold_and_refused_ones_change_nothing():
    model = OpinionModel(n_agents=20, noise=0, rng=1)
    model.run(10)
    model.tolerance = 0
    before = model.opinions
    model.run(10)
    assert model.opinions.tolist() == before.tolist()
    with pytest.raises(InputError, match="coupling is fixed"):
        model.update(noise=0.1, coupling="sum")
    assert model.noise == 0


@pytest.mark.parametrize("processes", [1, 2])
def test_batch_run_rows(processes):
    fixed = {"n_agents": 30, "ticks_per_step": 100}
    grid = {"tolerance": [0.5, 1.5], "rng": [1, 2]}
    rows = mesa.batch_run(
        OpinionModel, fixed | grid, processes, data_collection_period=1, max_steps=3,
        display_progress=False,
    )  # fmt: skip
    assert len(rows) == 16
    for row in rows:
        model = OpinionModel(**fixed, tolerance=row["tolerance"], rng=row["rng"])
        model.run(100 * int(row["Step"]))
        assert (row["tick"], row["spread"]) == (model.tick, model.spread)


def test_a_run_goes_on_after_an_interruption_in_mid_step():
    def interrupt(tick):
        raise KeyboardInterrupt

    model, whole = (OpinionModel(ticks_per_step=9000, rng=1) for _ in range(2))
    with pytest.raises(KeyboardInterrupt):
        model.run(9000, progress=interrupt)
    assert 0 < model.tick < 9000
    model.step()
    whole.run(model.tick)
    assert model.tick > 9000 and snapshot(model) == snapshot(whole)


def test_a_dropped_model_is_freed():
    model = OpinionModel(n_agents=20, collect_agents=True)
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None


def test_the_model_loads_no_heavy_extras():
    code = "import sys, swaynet; swaynet.OpinionModel; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "mesa" in loaded and not loaded & {"solara", "matplotlib", "dask"}


@pytest.mark.parametrize(
    ("group", "kind"),
    [("Whole", int), ("Number", float), ("Numbers", tuple), ("Switch", bool), ("Text", str)],
)
def test_mypy_is_told_each_parameters_real_kind(group, kind):
    for suffix in "", "OrNone":
        for name in typing.get_args(getattr(_values, group + suffix, None)):
            parameter = PARAMETERS[name]
            assert (parameter.kind, parameter.default is None) == (kind, bool(suffix)), name


def test_every_parameter_is_a_typed_keyword():
    assert [name for name in Keywords.__annotations__ if name in PARAMETERS] == list(PARAMETERS)
    with pytest.raises(TypeError, match="Did you mean 'undirected'"):
        OpinionModel(undirectd=True)
