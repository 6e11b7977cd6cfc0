import networkx as nx
import pandas as pd
import pytest

from swaynet import InputError, OpinionModel
from swaynet.io.reading.text import Upload

GRAPH = nx.path_graph(["007", 7, "Zoë"])


def read(text, **options):
    return OpinionModel(
        network=GRAPH, opinions=Upload("views", text.encode()), **options
    ).opinions.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "007,-1\n7,0.5\nZoë,1",
        "Zoe\u0308 1\n7 .5\n007 −1",
        "Survey, 2019\n\nID;Opinion\n007;-1,0\n7;0,5\n;\nZoë;1\n",
        'person,leaning\n007,-1\n7,"0,5"\nZoë,1e0',
        "age,opinion,node\n30,-1,007\n40,0.5,7\n50,1,Zoë",
        "opinion\tnode\n-1\t007\n0.5\t7\n1\tZoë",
    ],
)
def test_tables(text):
    assert read(text) == [-1, 0.5, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("007,0\n7,0", "no value for the node 'Zoë'"),
        ("007,0\n07,0", "line 2: node '07' is not in the network"),
        ("bob,0\n007,0\n7,0\nZoë,0", "line 1: node 'bob' is not in the network"),
        ("id,x\n007,0\n\n7,", "line 4: node '7' has '', which is not a number"),
        ("007,NA\n7,0\nZoë,0", "line 1: node '007' has 'NA'"),
        ("007,0\n007,0", "line 2: node '007' is given twice"),
        ("007,4", "line 1: node '007' has '4', outside -1 to 1.*opinion_min"),
        ("node,opinion\n007,0,5", "line 2: there are more cells"),
        ("007,0,5\n7,0,5\nZoë,0,5", "opinion_column"),
    ],
)
def test_errors_name_node_and_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_rescaling():
    text = "who,age,q1\n007,30,1\n7,40,5.5\nZoë,50,7"
    columns = {"node_column": "who", "opinion_column": "Q1"}
    assert read(text, **columns, opinion_min=1, opinion_max=7) == [-1, 0.5, 1]
    assert read(text, **columns, opinion_min=7, opinion_max=1) == [1, -0.5, -1]


def test_attributes_and_frames():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 0, 1: 1, 2: "1"}, "party")
    assert OpinionModel(
        network=graph, opinion_attribute="party", opinion_min=0
    ).opinions.tolist() == [-1, 1, 1]
    with pytest.raises(InputError, match="Did you mean 'party'"):
        OpinionModel(network=graph, opinion_attribute="Parti")
    frame = pd.DataFrame({"node": [2, 1, 0], "opinion": [0.1, 0.2, 0.3]})
    for given in frame, frame.set_index("node"), frame.set_index("node").opinion:
        assert OpinionModel(network=graph, opinions=given).opinions.tolist() == [0.3, 0.2, 0.1]


def test_an_option_without_its_data_is_refused():
    with pytest.raises(InputError, match="undirected applies to your own network"):
        OpinionModel(undirected=True)


@pytest.mark.parametrize(
    ("name", "spread", "clusters"),
    [("uniform", 0.577, 1), ("normal", 0.3, 1), ("two-camps", 0.608, 2)],
)
def test_generated_opinions(name, spread, clusters):
    model = OpinionModel(n_agents=5000, opinions=name, rng=1)
    assert (model.spread, model.n_clusters) == (pytest.approx(spread, abs=0.01), clusters)


def test_categories():
    text = 'node,opinion\n007,Left\n7,"so, so"\nZoë, right'
    for mapping in "left=-1,so, so=0.5,right=1", {"left": -1, "so, so": 0.5, "right": 1}:
        assert read(text, opinion_map=mapping) == [-1, 0.5, 1]
    with pytest.raises(InputError, match=r'--opinion-map "Left=…,so, so=…,right=…"'):
        read(text)
    with pytest.raises(InputError, match="'so, so', which opinion_map does not name"):
        read(text, opinion_map="left=-1,right=1")
    with pytest.raises(InputError, match="opinion_map must give each category one number"):
        read(text, opinion_map="left,right")
    club = {"opinion_attribute": "club", "opinion_map": "Mr. Hi=-1,Officer=1"}
    model = OpinionModel(network=nx.karate_club_graph(), **club)
    assert (model.mean_opinion, model.spread, model.agent(0).opinion) == (0, 1, -1)


def test_a_pajek_partition():
    assert read("*Vertices 3\n1\n2\n1\n", opinion_min=1, opinion_max=2) == [-1, 1, -1]


@pytest.mark.parametrize(
    ("how", "expected"), [("mean", 0.25), ("median", 0), ("first", 1), ("last", -0.25)]
)
def test_several_rows_for_a_person(how, expected):
    text = "id,opinion\n007,1\n7,0\n007,0\nZoë,0\n007,-0.25\n007,NA"
    assert read(text, opinion_combine=how) == [expected, 0, 0]


def test_advice_on_scales_and_spelling():
    with pytest.warns(UserWarning, match="--opinion-min 0 --opinion-max 1"):
        read("007,0\n7,1\nZoë,1")
    with pytest.raises(InputError, match="--opinion-min 1 --opinion-max 7"):
        read("007,1\n7,4\nZoë,7")
    with pytest.raises(InputError, match=r"'7\.0' is not in the network\. It has 7"):
        read("007,1\n7.0,0\nZoë,0")
