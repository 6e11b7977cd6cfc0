"""Things that would go wrong in silence: lost fractions, and a table that is read otherwise."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from swaynet import CustomModel, InputError, Listener, OpinionModel, compiled, verify
from swaynet.classics import Baumann


def add_a_half(self):
    self.traits.counts[0] += 0.5


def scale_by_a_mask(self):
    row = self.traits.counts
    row[row >= 0] = (row + 1) / 4


def fill_from_a_list(self):
    self.traits.counts[:] = [0.5, 1.0]


def add_a_whole_float(self):
    self.traits.counts[0] += 1.0
    scratch = self.traits.counts.copy()
    scratch[1] = 0.5


def counting(act, is_compiled):
    # A function of its own, since the mark stays on it.
    act = type(act)(act.__code__, act.__globals__)

    class Counting(CustomModel):
        agent_class = type("Counter", (Listener,), {"act": compiled(act) if is_compiled else act})
        n_agents, mean_degree, dynamics = 5, 1, "turns"

        def setup(self):
            self.set_traits(counts=np.zeros((5, 2), int))

    return Counting


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("act", [add_a_half, scale_by_a_mask, fill_from_a_list])
def test_a_fraction_that_a_row_of_whole_numbers_drops_is_objected_to(act, is_compiled):
    cls = counting(act, is_compiled)
    with pytest.warns(UserWarning, match="whole numbers.*start it from floats"):
        cls(rng=1).run(2)
    if is_compiled:
        with pytest.raises(InputError, match="The trait counts holds whole numbers"):
            verify(cls)


@pytest.mark.parametrize("is_compiled", [False, True])
def test_a_row_of_whole_numbers_is_otherwise_a_plain_array(is_compiled):
    with warnings.catch_warnings(action="error"):
        (model := counting(add_a_whole_float, is_compiled)(rng=1)).run(2)
    row = model.agent(0).traits.counts
    assert model.get_trait("counts").sum() == 10
    assert (type(row.sum()), type(row + 1), repr(row * 0)) == (
        np.int64,
        np.ndarray,
        "array([0, 0])",
    )


CONTACTS = pd.DataFrame({"time": [0, 0, 1, 2], "a": [1, 2, 3, 0], "b": [2, 3, 0, 1]})
RING = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 0), (1, 0)])
nx.set_edge_attributes(RING, dict(zip(RING.edges, [1, 2, 3, 9, 5], strict=True)), "weight")


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (CONTACTS, {"source_column": "b", "target_column": "a"}),
        (CONTACTS, {"source_column": "a", "target_column": "b", "undirected": True}),
        (CONTACTS, {"source_column": "a", "target_column": "b", "tie_column": "time"}),
        (CONTACTS.set_axis(["time", "from", "to"], axis=1), {"reverse": True}),
        (CONTACTS.set_axis(["wave", "from", "to"], axis=1), {"where": "wave=0"}),
        ("contacts.csv", {"source_column": "b", "target_column": "a", "delimiter": "|"}),
        (RING, {"reverse": True, "weights": True}),
        (nx.to_numpy_array(RING), {"undirected": True, "weights": True}),
        (sparse.csr_array(nx.to_numpy_array(RING)), {"reverse": True, "no_tie": [9]}),
        (np.array(RING.edges), {"reverse": True}),
    ],
)
def test_set_network_reads_as_network_does(network, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CONTACTS.to_csv("contacts.csv", index=False, sep="|")
    model = OpinionModel(network=network, rewires=0, **options)
    links = sorted(model.to_networkx().edges(data="weight"))
    model.set_network([])
    model.set_network(network)
    assert sorted(model.to_networkx().edges(data="weight")) == links != []


def test_set_network_asks_which_columns_hold_the_links_unless_that_is_plain():
    model = OpinionModel(network=RING, rewires=0)
    with pytest.raises(InputError, match=r"Which of \['time', 'a', 'b'\] hold the links"):
        model.set_network(CONTACTS)
    model.set_network(pd.DataFrame({"u": [0], "v": [2], "how": ["met"]}))
    assert list(model.to_networkx().edges) == [(0, 2)]


def test_columns_of_the_first_table_do_not_stand_in_the_way_of_plain_pairs():
    model = OpinionModel(network=CONTACTS, source_column="a", target_column="b", rewires=0)
    for pairs in [(0, 2)], pd.DataFrame({"u": [0], "v": [2]}), nx.DiGraph([(0, 2)]):
        model.set_network(pairs)
        assert list(model.to_networkx().edges) == [(0, 2)]


@pytest.mark.filterwarnings("ignore:setup replaces")
def test_reverse_does_not_turn_the_contacts_that_baumann_draws():
    models = [Baumann(network=nx.path_graph(50), reverse=turns, rng=1) for turns in (False, True)]
    assert (models[0].to_matrix() != models[1].to_matrix()).nnz == 0 < models[0].n_links


@pytest.mark.parametrize("form", ["to_matrix", "to_networkx"])
def test_a_models_own_links_go_back_in_as_they_are(form):
    model = OpinionModel(network=RING, reverse=True, rewires=0, controller_targets=[[0]])
    links = sorted(model.to_networkx().edges)
    model.set_network(getattr(model, form)())
    assert sorted(model.to_networkx().edges) == links


def test_a_fraction_is_also_noticed_in_a_slice_and_in_fill():
    row = counting(add_a_half, is_compiled=False)(rng=1).agent(0).traits.counts
    with pytest.warns(UserWarning, match="whole numbers") as said:
        row[:1][0] += 0.5
        row.fill(0.5)
    assert len(said) == 2
