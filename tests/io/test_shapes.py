"""Networks as social scientists keep them are read right, or the settling option is named."""

import io
import json
import zipfile

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from typer.testing import CliRunner

from swaynet import InputError, OpinionModel
from swaynet.cli import _app
from swaynet.io.reading.text import Upload
from tests.helpers import FIXTURES, slow_after
from tests.io.reading import links, read, written

FILES = FIXTURES / "networks"
EXPECTED = json.loads((FILES / "expected.json").read_text())
SETTLED_BY = {
    "contacts_t_i_j.dat": ["--shape", "contacts"],
    "matrix_siena_codes.dat": ["--no-tie", "0"],
    "nominations.txt": ["--shape", "adjacency"],
    "two_networks.paj": ["--part", "friends"],
}


@pytest.mark.parametrize("name", EXPECTED)
def test_files_after_the_manner_of_public_ones(name, monkeypatch):
    monkeypatch.chdir(FILES)
    case = EXPECTED[name]
    command = ["run", "--ticks", "0", "--json", "--network", name, *case.get("flags", [])]
    result = CliRunner().invoke(_app, command)
    if name in SETTLED_BY:
        assert case["may_ask"] and SETTLED_BY[name][0] in str(result.exception)
        result = CliRunner().invoke(_app, command + SETTLED_BY[name])
    assert result.exception is None
    summary = json.loads(result.stdout)
    # That file has seven cells that are not 0, so no reading gives the eight listed for it.
    count = 7 if name == "matrix_siena_codes.dat" else case["links"]
    assert (summary["n_agents"], summary["n_links"]) == (case["nodes"], count)


def by_igraph(graph, form, path):
    converted = igraph.Graph.from_networkx(graph)
    converted.vs["name"] = converted.vs["label"] = converted.vs["id"] = list(map(str, graph))
    if form != "pajek":
        del converted.vs["id"]
    del converted.vs["_nx_name"]
    converted.write(str(path), form)
    return path.read_bytes()


def forms_of(graph, path):
    """Each form's content, its true shape, how it names nodes, and whether it has lone ones."""
    own, places = list(map(str, graph)), [str(k) for k in range(len(graph))]
    counted = [str(k + 1) for k in range(len(graph))]
    matrix, edges = nx.to_pandas_adjacency(graph, dtype=int), nx.to_pandas_edgelist(graph)
    blanks, r_style = matrix.where(matrix > 0), {"quoting": 2, "sep": " "}
    dyads = matrix.stack().rename_axis(["i", "j"]).rename("friends").reset_index().query("i != j")
    nominated = pd.DataFrame([[a, *graph[a]] for a in graph], dtype=object)
    nominated.columns = ["pupil", *(f"friend{k}" for k in range(1, nominated.shape[1]))]
    triples = edges.assign(relation="likes")[["source", "relation", "target"]]
    timed = pd.concat([edges[["source", "target"]]] * 2, ignore_index=True)
    timed.index = 20 * timed.index + 1000
    yield from (
        (name, content, "matrix", labels, True)
        for name, content, labels in [
            ("pandas", matrix.to_csv(), own),
            ("pandas, blanks", blanks.to_csv(sep=";", decimal=","), own),
            ("pandas, NA", blanks.to_csv(na_rep="NA", sep="\t"), own),
            ("pandas, no index", matrix.to_csv(index=False), own),
            ("pandas, no header", matrix.to_csv(header=False), own),
            ("pandas, bare blanks", blanks.to_csv(header=False, index=False), counted),
            ("pandas, truths", (matrix > 0).to_csv(), own),
            ("pandas, columns reversed", matrix.iloc[:, ::-1].to_csv(), own),
            ("as R's write.table", matrix.to_csv(index_label=False, **r_style), own),
            ("Excel", written(blanks.to_excel), own),
            ("NumPy", written(lambda file: np.savetxt(file, matrix)), counted),
            ("NumPy, whole", written(lambda file: np.savetxt(file, matrix, "%d", ",")), counted),
            ("array", matrix.to_numpy(), places),
            ("DataFrame", blanks, own),
        ]
    )
    yield from (
        (name, content, shape, own, shape == "adjacency" or "pairs" in name)
        for name, content, shape in [
            ("edges", edges.to_csv(index=False), "edges"),
            ("edges, index", edges.to_csv(), "edges"),
            ("edges, as R's", edges.to_csv(index_label=False, **r_style), "edges"),
            ("edges, Parquet", written(edges.to_parquet), "edges"),
            ("NetworkX's edges", written(lambda file: nx.write_edgelist(graph, file)), "edges"),
            ("weighted", written(lambda file: nx.write_weighted_edgelist(graph, file)), "edges"),
            ("all pairs", dyads.set_axis(["from", "to", "friends"], axis=1).to_csv(), "edges"),
            ("all pairs, bare", dyads.to_csv(header=False, index=False), "edges"),
            ("contacts", timed.to_csv(header=False, sep="\t"), "contacts"),
            ("triples", triples.to_csv(header=False, index=False), "relations"),
            ("adjacency", "\n".join(nx.generate_adjlist(graph)), "adjacency"),
            ("nominations", nominated.to_csv(index=False), "adjacency"),
        ]
    )  # fmt: skip
    sparse = scipy.sparse.coo_array(matrix.to_numpy())
    yield from (
        (name, content, None, labels, True)
        for name, content, labels in [
            ("SciPy", written(lambda file: scipy.io.mmwrite(file, sparse)), counted),
            (
                "SciPy, dense",
                written(lambda file: scipy.io.mmwrite(file, sparse.toarray())),
                counted,
            ),
            ("JSON", json.dumps(nx.node_link_data(graph, edges="links")), own),
            ("Cytoscape", json.dumps(nx.cytoscape_data(graph)), own),
            *(
                (write.__name__, written(lambda file, write=write: write(graph, file)), own)
                for write in (nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek)
            ),
            ("igraph's GML", by_igraph(graph, "gml", path), own),
            ("igraph's Pajek", by_igraph(graph, "pajek", path), own),
            ("igraph's GraphML", by_igraph(graph, "graphml", path), [f"n{k}" for k in places]),
        ]
    )


HEADLESS = ("pandas, no header", "contacts", "weighted", "all pairs, bare", "NetworkX's edges")
HEADLESS += ("triples",)


def random_graph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([2, 3, 3, 4, 4, 5, 6, 9, 14]))
    names = [
        range(n), range(1, n + 1), rng.permutation(900)[:n].tolist(), [f"p{k}" for k in range(n)],
        [f"{start}{end}" for start in "ABCDEFG" for end in ("ro", "nna")][:n],
    ][rng.integers(5)]  # fmt: skip
    graph, heaviest = nx.empty_graph(names, nx.DiGraph), rng.choice([1, 5])
    pairs = [(a, b) for a in names for b in names if a != b]
    for pair in rng.permutation(len(pairs))[: 1 + int(len(pairs) * rng.uniform(0.1, 0.6))]:
        graph.add_edge(*pairs[pair], weight=int(rng.integers(heaviest) + 1))
    return graph


@pytest.mark.filterwarnings("ignore")
@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize("seed", slow_after(4, range(40)))
def test_what_other_libraries_write_is_never_misread(seed, tmp_path):
    graph, asked = random_graph(seed), []
    for name, content, shape, labels, has_lone_nodes in forms_of(graph, tmp_path / "file"):
        options = {}
        while True:
            try:
                nodes, found = read(content, **options).network.labels, links(content, **options)
                break
            except InputError as error:
                answers = {"shape": shape, "tie_column": "3", "header": name not in HEADLESS}
                option = next((o for o in answers if o in str(error) and o not in options), None)
                assert option, f"{name}: {error}\n{content}"
                options[option] = answers[option]
                asked.append(name)
        naming = dict(zip(graph, labels, strict=True))
        expected = {(naming[a], naming[b]) for a, b in graph.edges}
        if len(graph) == 2 == len(expected):  # the same network, whatever its nodes are called
            assert len(nodes) == len(found) == 2, f"{name}\n{content}"
            continue
        assert {(str(a), str(b)) for a, b in found} == expected, f"{name}\n{content}"
        assert len(nodes) == len(graph) or not has_lone_nodes, f"{name}\n{content}"
    assert len(graph) < 9 or len(asked) <= 2


RING = {("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann")}


def zipped(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"data/{name}.csv", text)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "DL n=3\nlabels:\nAnn,Bo,Cy\ndata:\n0 1 0\n0 0 1\n1 0 0",
        "dl n 3 format=fullmatrix diagonal absent\nlabels:\nAnn Bo Cy\ndata:\n1 0\n0 1\n1 0",
        "dl n=3\nlabels embedded\ndata:\nCy Ann Bo\nAnn 0 0 1\nBo 1 0 0\nCy 0 1 0",
        "DL\nN=3\nFORMAT = EDGELIST1\nlabels embedded:\ndata:\nAnn Bo 2\nBo Cy\nCy Ann 1\nAnn Cy 0",
        'dl n=3, format=nodelist1\nlabels:\n"Ann","Bo","Cy"\ndata:\n1 2\n2 3\n3 1',
        '{"nodes":[{"name":"Ann"},{"name":"Bo"},{"name":"Cy"}],"links":[{"source":0,"target":1},'
        '{"source":1,"target":2},{"source":2,"target":0}]}',
        "Who likes whom\n\nname,Ann,Bo,Cy\nAnn,-,1,\nBo,,-,1\nCy,1,NA,x",
        ",,Ann,Bo,Cy,\n,Ann,0,1,0,\n,Bo,0,0,1,\n,Cy,1,0,0,",
        "time,i,j\n0,Ann,Bo\n0,Bo,Cy\n5,Cy,Ann",
        "# Target\tSource\nBo\tAnn\nCy\tBo\nAnn\tCy",
        '"","a","b"\n"1","Ann","Bo"\n"2","Bo","Cy"\n"3","Cy","Ann"',
        "ego,age,alter1,alter2\nAnn,11,Bo,NA\nBo,12,Cy,\nCy,11,Ann,",
        "Ann: Bo\nBo: Cy\nCy: Ann Cy",
        zipped(
            README="about",
            ties="from,to\nAnn,Bo\nBo,Cy\nCy,Ann",
            actors="id,name\n1,Cy\n2,Bo\n3,Ann",
        ),
    ],
)
def test_more_of_the_same_kinds(content):
    assert links(content) == RING


def test_what_was_made_of_values_is_said_and_can_be_changed():
    content = (FILES / "matrix_siena_codes.dat").read_bytes()
    assert (
        "values other than 0 and 1 (9, 10) taken as links" in read(content, no_tie=0).network.report
    )
    assert len(links(content, no_tie=[9, 10])) == 5
    assert len(links("1 2 3\n2 3 0\n3 4 1\n4 1 1")) == 3
    assert len(links("1 2 3\n2 3 0\n3 4 1\n4 1 1", tie_column="none")) == 4
    assert len(links("".join(f"{k % 7} {k % 5 + 7} {k}\n" for k in range(35)), shape="edges")) == 35


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (",a,b\nx,0,1\ny,1,0\nz,1,1", {"shape": "matrix"}, "no square matrix"),
        (",a,b,c,d\nw,0,1,0,0\nx,1,0,0,0\ny,1,1,0,0\nz,0,0,1,0", {}, "column 'a' but no such row"),
        (",a,b,c\na,0,1,0\nb,0,0,yes\nc,1,0,0", {}, "line 3: 'yes' is not a number"),
        ("".join("0 1 0 0 1\n0 0 1 0 0\n" for _ in range(9)), {}, "may be an adjacency matrix"),
        (
            "a,b,friend,foe\n1,2,0,1\n1,3,1,0\n2,3,0,0",
            {"source_column": 1, "target_column": 2},
            "tie_column",
        ),
        ("id,a,b,c,note\na,0,1,0,x\nb,0,0,1,y\nc,1,0,0,z", {}, "may be an adjacency matrix"),
        ("dl nr=2 nc=3\ndata:\n1 0 1\n0 1 1", {}, "two-mode"),
        (
            "dl n=2 nm=2\nmatrix labels:\nlike,hate\ndata:\n0 1 0 0 0 0 1 0",
            {},
            "'like', 'hate'.*--part",
        ),
        (
            '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 7}]}',
            {},
            "'7', which is no node",
        ),
        ('{"nodes": [', {}, "line 1 is not valid JSON"),
        ("graph [ node [ id 1 ]", {}, r"a \[ is never closed"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 5\n1 2 1",
            {},
            "do not fit its banner",
        ),
        (zipped(a="1,2", b="3,4"), {}, r"'a\.csv', 'b\.csv'.*--part"),
        (zipped(edges="1,2\n" * 10**6), {"limit": 10**6}, "unpacks to more than 1 MB"),
        ("1 2", {"part": 2}, "part does not apply"),
        ("*Vertices 2\n*Arcs\n1 2", {"shape": "matrix"}, "shape does not apply"),
    ],
)
def test_refusals(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1\n1,0\n" * 25, "50 rows gave only 2 nodes"),
        ("".join(f"{k % 4},{k % 4 + 1}\n" for k in range(60)), "56 of 60 rows were repeats"),
        ("from,to\n1,2\n2.0,3", r"'2' and '2\.0' are two nodes"),
        ("from,to\nAnn Lee,Bo\nBo,Ann\u00a0Lee", r"'Ann Lee' and 'Ann\\xa0Lee' are two"),
    ],
)
def test_implausible_results_are_warnings(content, message):
    with pytest.warns(UserWarning, match=message):
        OpinionModel(network=Upload("data", content.encode()))


def test_inspect():
    command = ["inspect", str(FILES / "partition_first.paj"), "--opinion-attribute", "camps"]
    command += ["--opinion-map", "1=-1,2=1"]
    facts = json.loads(CliRunner().invoke(_app, [*command, "--json"]).stdout)
    assert facts["first_links"] == [["Ann", "Bo"], ["Bo", "Cy"]]
    assert (facts["format"], facts["components"], facts["hear_nobody"]) == ("Pajek", 1, 1)
    assert facts["opinions"] == pytest.approx({"min": -1, "mean": -1 / 3, "max": 1})
    assert "Node attributes  'number', 'camps'" in CliRunner().invoke(_app, command).stdout


def test_parquet_keeps_ids_exactly(tmp_path):
    names = ["@handle", "'@quoted", "=1+1"]
    OpinionModel(network=nx.cycle_graph(names, nx.DiGraph)).write_network(tmp_path / "a.parquet")
    assert pd.read_parquet(tmp_path / "a.parquet").source.tolist() == names
    assert OpinionModel(network=tmp_path / "a.parquet").nodes == names
