import bz2
import gzip
import io

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

from swaynet import InputError, OpinionModel
from swaynet.batch import load_opinions, sweep
from swaynet.io.inputs import load_inputs
from swaynet.io.reading.text import Upload
from swaynet.io.writing import write_csv
from swaynet.model._parts import parts_of
from swaynet.parameters.table import DEFAULTS, RANDOM_NETWORKS
from tests.helpers import ROOT

LINKS = [("007", "7"), ("7", "NA"), ("NA", "Zoë"), ("Zoë", "007")]
CLEAN = "source,target\n007,7\n7,NA\nNA,Zoë\nZoë,007\n"
BARE = CLEAN.partition("\n")[2]
SHARED = ROOT.parent / "shared" / "networks"


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return OpinionModel(network=Upload("links", content), rng=1, **options)


def links(model):
    return sorted(model.to_networkx().edges)


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


FORMS = {
    "no header": BARE,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "an accent in two forms": CLEAN.replace("ë", "e\u0308", 1),
    "old Mac": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "semicolons and decimal commas": BARE.replace(",", ";").replace("\n", ";0,5\n"),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,\n\n"),
    "a title": "Who talks to whom, 2019\n\nSource,TARGET\n" + BARE,
    "a title and no header": "Our village\n" + BARE,
    "stray spaces": CLEAN.replace(",", " ,\u00a0").replace("\n", "  \n "),
    "quotes": "".join(f'"{a}" , "{b}"\n' for a, b in [("from", "to"), *LINKS]),
    "SNAP": "# Directed graph\n# FromNodeId\tToNodeId\n" + BARE.replace(",", "\t"),
    "KONECT": "% asym positive\n% 4 4 4\n" + BARE.replace(",", "  ").replace("\n", " 1 99\n"),
    "NetworkX": BARE.replace(",", " ").replace("\n", " {'weight': 1, 'kind': 'x'}\n"),
    "other columns first": "id,Target,Source\n" + "".join(f"1,{b},{a}\n" for a, b in LINKS),
    "an unknown header": "caller,callee,weight\n" + BARE.replace("\n", ",2\n"),
    "an empty first column": "".join(f",{line}\n" for line in BARE.split()),
    "joined files": CLEAN + CLEAN,
    "repeats and self-links": CLEAN + "7,NA\n7,7",
    "xlsx": workbook(
        Notes=[["made in 2019"]],
        Links=[["Village"], [], ["Source", "Target"], ["007", 7], [7.0, "NA"], *LINKS[2:]],
    ),
    "Pajek": '*Vertices 4\n1 "007"\n2 "7"\n3 NA\n4 "Zoë"\n*Arcs\n1 2 1\n2 3\n*Arcslist\n3 4\n4 1\n',
    "GML": "\n".join(nx.generate_gml(nx.DiGraph(LINKS))),
    "GraphML": (
        "<?xml version='1.0' encoding='utf-8'?>" + "\n".join(nx.generate_graphml(nx.DiGraph(LINKS)))
    ).encode("utf-16"),
    "GEXF": "\n".join(nx.generate_gexf(nx.DiGraph(LINKS))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_run(form):
    model, clean = read(FORMS[form]), read(CLEAN)
    assert (model.nodes, links(model)) == (["007", "7", "NA", "Zoë"], sorted(LINKS))
    model.run(100)
    clean.run(100)
    assert model.opinions.tolist() == clean.opinions.tolist()


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("who,whom\nann,bob", "line 1.*header", {"header": True}, [("ann", "bob")]),
        ("al,cy\nann,bob", "line 1.*header", {"header": False}, [("al", "cy"), ("ann", "bob")]),
        (
            "year,who,whom\n1999,1,2",
            "source_column",
            {"source_column": "Who", "target_column": 3},
            [("1", "2")],
        ),
        ("from,to\n#me,too", "line 2.*comments", {"comments": False}, [("#me", "too")]),
        ("a,b,x;y\nb,a,x;z", "delimiter", {"delimiter": ","}, [("a", "b"), ("b", "a")]),
        (
            "from,to\nИван,Ян".encode("cp1251"),
            "line 2.*encoding",
            {"encoding": "cp1251"},
            [("Иван", "Ян")],
        ),
        (workbook(A=[[1, 2]], B=[[3, 4]]), "sheet", {"sheet": "B"}, [("3", "4")]),
    ],
    ids=["header", "link", "columns", "hashtag", "delimiter", "code page", "sheets"],
)
def test_an_ambiguity_names_the_option_that_settles_it(content, message, options, expected):
    with pytest.raises(InputError, match=message):
        read(content)
    assert links(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("source,target\n", "no nodes"),
        ("a\nb\n", "two columns"),
        ("1,2\n\n3\n4,5", "line 3: the link has no target"),
        ('from,to\n"a,b\nc,d\n', "line 2: a quotation mark"),
        ("from,to\nLee, Ann,Bob\n", "line 2: there are more cells"),
        ("Ann Bob\nBob Cy Young\n", "line 2: rows differ in length"),
        ("0,1,0\n1,0,1\n0,1,0\n", "adjacency matrix"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ('{"nodes": [], "links": []}', "formats that we read"),
        ("<graphml><graph", "not valid GraphML"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml></graphml>', "entities"),
        ("*Vertices 2\n*Arcs\n1 3", "line 3"),
        ("*Vertices 999999999999\n", "the limit is"),
        ("%%MatrixMarket matrix coordinate pattern general\n99999999 99999999 0\n", "the limit is"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        (b"\x01\x00\x00\x02 binary and more binary", "not a text file"),
    ],
)
def test_what_cannot_be_read_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_size_limit_holds_after_unpacking():
    bomb = Upload("bomb.gz", gzip.compress(b"1 2\n" * 10**6))
    with pytest.raises(InputError, match="more than 1 MB"):
        load_inputs(DEFAULTS | {"network": bomb}, limit=10**6)


def test_the_line_on_standard_error(capsys):
    read("1 2 0,5\n1 2 0,5\n2 2 1\n2 3 1\n")
    assert capsys.readouterr().err == (
        "links: 3 nodes, 2 links, 1 repeat merged, 1 self-link dropped, columns 1 and 2, "
        "weights and other columns ignored, direction assumed: source influences target\n"
    )


def test_similar_ids_are_kept_and_pointed_out(capsys):
    assert read("from,to\nBob,al\nal,BOB").n_agents == 3
    assert "'Bob' and 'BOB' kept apart" in capsys.readouterr().err


def test_directions():
    both = [("1", "2"), ("2", "1")]
    assert links(read("1 2", reverse=True)) == both[1:]
    for content in "% sym\n1 2", "# Undirected graph\n1 2", "Source,Target,Type\n1,2,Undirected":
        assert links(read(content)) == links(read("1 2", undirected=True)) == both
    assert links(read("*Vertices 3\n*Edges\n1 2\n*Arcs\n3 1")) == [*both, ("3", "1")]


def test_matrices_and_frames(tmp_path):
    graph = nx.gnp_random_graph(9, 0.3, seed=1, directed=True)
    matrix = nx.to_scipy_sparse_array(graph)
    for network in matrix, nx.to_pandas_edgelist(graph), pd.DataFrame(list(graph.edges)):
        assert links(OpinionModel(network=network)) == sorted(graph.edges)
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix)
    assert links(OpinionModel(network=tmp_path / "m.mtx")) == sorted(
        (str(a + 1), str(b + 1)) for a, b in graph.edges
    )


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "csv"])
def test_round_trips(suffix, tmp_path):
    names = ["007", "7", "NA", "=1+1", "'=x", "@a", "-3", "#b", 'say "hi", <i>', "Zoë;", "a\nb"]
    graph = nx.cycle_graph(names, nx.DiGraph)
    graph.add_node("alone")
    model = OpinionModel(network=graph, rewires=0, n_controllers=1, controller_degree=2, rng=1)
    model.run(50)
    model.write_network(path := tmp_path / f"network.{suffix}")
    options = {"opinion_attribute": "opinion"}
    if suffix == "csv":
        write_csv(parts_of(model).society.node_table(), tmp_path / "opinions.csv")
        options = {"opinions": tmp_path / "opinions.csv", "add_isolated": True}
        assert {"'=1+1", "'@a", "-3"} < set(pd.read_csv(path).source)
    before, after = model.to_networkx(), OpinionModel(network=path, **options).to_networkx()
    assert set(after.edges) == set(before.edges)
    assert dict(after.nodes(data="opinion")) == dict(before.nodes(data="opinion"))


def test_controllers_and_a_minority_join_a_loaded_network():
    opinions = {"007": 1, 7: 0, "NA": 0, "Zoë": 0}
    graph = read(
        CLEAN, opinions=opinions, minority_threshold=0.5, n_controllers=1, controller_degree=4
    ).to_networkx()
    assert dict(graph.out_degree) == {"007": 3, "7": 1, "NA": 1, "Zoë": 1, "controller-1": 4}


def test_a_spec_finds_its_files_and_notices_when_they_change(tmp_path, pool):
    (tmp_path / "links.csv").write_text(CLEAN, "utf-8")
    spec = tmp_path / "spec.toml"
    spec.write_text(
        'ticks = 10\nkeep = ["opinions"]\n[parameters]\nnetwork = "links.csv"', "utf-8-sig"
    )
    sweep(spec, tmp_path / "out", scheduler=pool)
    assert load_opinions(tmp_path / "out").node.tolist() == ["007", "7", "NA", "Zoë"]
    (tmp_path / "links.csv").write_text(CLEAN + "7,007", "utf-8")
    with pytest.raises(InputError, match="another spec"):
        sweep(spec, tmp_path / "out", scheduler=pool)


@pytest.mark.parametrize("name", RANDOM_NETWORKS)
def test_generated_networks(name):
    graph, again, other = (OpinionModel(network=name, rng=seed).to_networkx() for seed in (1, 1, 2))
    assert list(graph.edges) == list(again.edges) != list(other.edges)
    assert graph.number_of_edges() == pytest.approx(10_000, rel=0.03)
    out_degrees = np.array([degree for _, degree in graph.out_degree])
    crossing = np.mean([(a < 500) != (b < 500) for a, b in graph.edges])
    assert {
        "fixed-out-degree": out_degrees.std() == 0 and crossing > 0.45,
        "erdos-renyi": out_degrees.var() == pytest.approx(9.9, rel=0.15),
        "scale-free": out_degrees.max() > 80,
        "small-world": nx.transitivity(graph.to_undirected()) > 0.35,
        "two-communities": crossing == pytest.approx(0.05, abs=0.01),
    }[name]
    for n in range(1, 8):
        for degree in range(n):
            tiny = OpinionModel(network=name, n_agents=n, mean_degree=degree, rng=n)
            assert len(links(tiny)) == tiny.n_links and all(a != b for a, b in links(tiny))


@pytest.mark.skipif(not SHARED.exists(), reason="the public data sets are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "nodes", "count"),
    [
        ("polblogs.gml", 1490, 19_021),
        ("retweet-digraph.edges.gz", 18_470, 48_365),
        ("celegansneural.edges", 297, 2345),
        ("karate_club.graphml", 34, 156),
    ],
)
def test_public_data(name, nodes, count):
    model = OpinionModel(network=SHARED / name)
    assert (model.n_agents, model.n_links) == (nodes, count)
