"""Relations, signs, codes and survey columns are kept, or asked about."""

import io
import json
import pickle
import re
import shlex
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rdata
import scipy.io
import scipy.sparse

from swaynet import InputError, OpinionModel
from swaynet.io.inputs import read_inputs
from swaynet.io.reading.text import Upload
from tests.helpers import FIXTURES
from tests.io.reading import links, options_of, read, written

MEANING, TOOLS = FIXTURES / "networks" / "meaning", FIXTURES / "networks" / "tools"
EXPECTED = json.loads((MEANING / "expected.json").read_text())


SETTLED_BY = {
    "pajek_relations.net": "--part likes",
    "survey_items_before.csv": "--source-column id --target-column friend1,friend2",
    "siena_codes.net": "--no-tie 9,10",
    "igraph_numeric_names.gml": "--match-by name",
}
UNREAD = ("numeric.lgl", "matrix_blank_name.csv", "mtx_no_size.mtx", "gephi.gdf", "commented.dot")
UNREAD += ("edges.sav", "metis.graph")


@pytest.mark.parametrize("name", EXPECTED)
def test_files_whose_meaning_was_once_lost(name, monkeypatch):
    monkeypatch.chdir(MEANING)
    case = EXPECTED[name]
    options = options_of(case.get("flags", [])) | {"network": name}
    if name in UNREAD or name in SETTLED_BY:
        cause = SETTLED_BY.get(name, case.get("refusal_says", "blank")).split()[0]
        with pytest.raises(InputError, match=cause):
            read_inputs(options)
        if name in UNREAD:
            return
        options |= options_of(SETTLED_BY[name].split())
    if "may_warn_of" in case:
        assert "--no-tie=-99" in read_inputs(options).warnings[0]
        options["no_tie"] = [-99]
    found = read_inputs(options)
    assert (len(found.network.labels), len(found.network.targets)) == (case["nodes"], case["links"])
    assert case.get("says", "") in found.network.report
    assert case.get("says_not", "?") not in found.network.report
    if "opinions_in_node_order" in case:
        assert found.opinions.tolist() == case["opinions_in_node_order"]


# One network, through every format that can hold it

NAMES = ["1", "2", "3", "4"]
TABLE = pd.DataFrame(
    [("1", "2", "likes", 1), ("2", "3", "likes", -1), ("3", "4", "likes", 9),
     ("4", "1", "likes", 1), ("1", "3", "helps", 1)],
    columns=["source", "target", "relation", "weight"],
)  # fmt: skip
GRAPH = nx.from_pandas_edgelist(TABLE, edge_attr=True, create_using=nx.DiGraph)
RELATIONS = dict(iter(TABLE.groupby("relation", sort=False)))
MATRICES = {
    name: rows.pivot(index="source", columns="target", values="weight")
    .reindex(index=NAMES, columns=NAMES)
    .fillna(0)
    .to_numpy()
    for name, rows in RELATIONS.items()
}


def lines_of(rows):
    return rows.drop(columns="relation").to_csv(sep=" ", header=False, index=False)


def zipped(content):
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("study.net", content)

    return written(write)


def tarred(content):
    def write(file):
        with tarfile.open(fileobj=file, mode="w:gz") as archive:
            member = tarfile.TarInfo("study/edges.csv")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))

    return written(write)


def by_r(value, folder):
    rdata.write_rda(folder / "study.rda", value)
    return (folder / "study.rda").read_bytes()


PAJEK = "*Vertices 4\n" + "".join(
    f'*Arcs :{k} "{name}"\n{lines_of(rows)}' for k, (name, rows) in enumerate(RELATIONS.items(), 1)
)
DL = "dl n=4 nm=2 format={}\nmatrix labels:\nlikes,helps\ndata:\n{}"
FORMATS = {
    "CSV": lambda _: TABLE.to_csv(index=False),
    "xlsx": lambda _: written(lambda file: TABLE.to_excel(file, index=False)),
    "Parquet": lambda _: written(TABLE.to_parquet),
    "Stata": lambda _: written(lambda file: TABLE.to_stata(file, write_index=False, version=118)),
    "R": lambda folder: by_r(
        {"ties": TABLE.astype(dict.fromkeys(TABLE.columns[:3], "category"))}, folder
    ),
    "MATLAB": lambda _: written(lambda file: scipy.io.savemat(file, MATRICES, do_compression=True)),
    "npz": lambda _: written(lambda file: np.savez(file, **MATRICES)),
    "GML": lambda _: "\n".join(nx.generate_gml(GRAPH)),
    "GraphML": lambda _: "\n".join(nx.generate_graphml(GRAPH)),
    "GEXF": lambda _: "\n".join(nx.generate_gexf(GRAPH)),
    "JSON": lambda _: json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "Pajek": lambda _: PAJEK,
    "DL matrices": lambda _: DL.format("fm", " ".join(map(str, np.ravel([*MATRICES.values()])))),
    "DL lists": lambda _: DL.format("edgelist1", "!\n".join(map(lines_of, RELATIONS.values()))),
    "zip": lambda _: zipped(PAJEK),
    "tar": lambda _: tarred(TABLE.to_csv(index=False).encode()),
}


KEPT_APART = ("MATLAB", "npz", "Pajek", "DL matrices", "DL lists", "zip")


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_and_asks_only_where_nothing_has_a_name(form, tmp_path):
    content = FORMATS[form](tmp_path)
    if form in KEPT_APART:
        with pytest.raises(InputError, match=r"holds these: 'likes', 'helps'.*\(--part likes\)"):
            read(content)
        with pytest.raises(InputError, match="--no-tie 9 drops them"):
            read(content, part="likes")
    else:
        assert "all 2 kinds in 'relation'" in read(content).network.report
        assert "--no-tie 9 drops them" in read(content, part="likes").network.report
    if form not in ("MATLAB", "npz"):
        assert links(content, where="relation=helps") == {("1", "3")}
    options = {"part": "likes", "no_tie": [9]}
    assert (
        "1 negative tie taken as links (--drop-negative" in read(content, **options).network.report
    )
    assert links(content, **options) == {("1", "2"), ("2", "3"), ("4", "1")}
    assert links(content, **options, drop_negative=True) == {("1", "2"), ("4", "1")}
    assert links(content, part="helps") == {("1", "3")}
    assert len(read(content, part="helps").network.labels) == 4


def test_choices_within_choices_never_lead_in_a_circle():
    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a.paj", f"*Network x\n{PAJEK}*Network y\n{PAJEK}")
            archive.writestr("b.paj", PAJEK)

    options, questions = {}, []
    while True:
        try:
            found = links(written(write), **options)
            break
        except InputError as error:
            assert str(error) not in questions
            questions.append(str(error))
            options |= options_of(shlex.split(re.search(r"\((--\S+ [^\s)]+)", str(error))[1]))
    assert (options["part"], len(questions), len(found)) == ("a.paj/x/likes", 4, 3)


def test_a_graph_in_python_keeps_all_its_links_unless_told(capsys):
    assert OpinionModel(network=GRAPH, rewires=0).n_links == 5
    assert "all 2 kinds in 'relation'" in capsys.readouterr().err
    assert links(GRAPH, part="helps") == {("1", "3")} and len(links(TABLE, part="all")) == 5


# As R and survey tools write them

BY_TOOLS = {
    **dict.fromkeys(["frame.rds", "factors.rds", "matrix.rds", "logical.rds", "pairs.rds"], ""),
    **dict.fromkeys(["survey.rds", "sparse.rds", "survey.dta", "survey.csv"], ""),
    **dict.fromkeys(
        ["forms_checkboxes.csv", "forms_grid.csv", "qualtrics.csv", "qualtrics.tsv"], ""
    ),
    "list.rds": "--part first",
    "waves.rds": "--part 1",
    "waves.csv": "--part 1",
    "study.RData": "--part edges",
    "coded.rda": "--no-tie 9",
    "two_questions.csv": "--target-column friend1,friend2",
}


@pytest.mark.parametrize("name", BY_TOOLS)
def test_what_tools_write(name):
    if (flags := BY_TOOLS[name].split()) and name == "waves.csv":
        assert "--where wave=1" in read(TOOLS / name).warnings[0]
    elif flags:
        with pytest.raises(InputError, match=flags[0]):
            links(TOOLS / name)
    numbers = {"Ada": "1", "Ben": "2", "Cas": "3", "Dov": "4"}
    found = {
        "".join(numbers.get(x, x) for x in link)
        for link in links(TOOLS / name, **options_of(flags))
    }
    assert found == {"12", "13", "21", "34", "41"}


def test_a_code_that_would_be_a_hub():
    assert (
        "'999' is taken for a node, with 3 links" in read(TOOLS / "missing_codes.csv").warnings[0]
    )
    assert len(links(TOOLS / "missing_codes.csv", no_tie=999)) == 5
    assert "'NA' is taken for a node" in read("from,to\na,NA\nb,NA\na,b").warnings[0]
    assert links("from,to\n1,-99\n2,1", no_tie=-99) == {("2", "1")}


@pytest.mark.parametrize(
    ("network", "opinions", "options"),
    [
        ("matrix.rds", "opinions.rds", {}),
        ("matrix.rds", "study.RData", {}),
        ("survey.dta", "survey.dta", {}),
        (
            "qualtrics.csv",
            "qualtrics.tsv",
            {"opinion_column": "Q3", "opinion_min": 1, "opinion_max": 5},
        ),
        (
            "forms_grid.csv",
            "forms_grid.csv",
            {"opinion_column": "6", "opinion_min": 1, "opinion_max": 5},
        ),
    ],
)
def test_the_tables_serve_for_opinions(network, opinions, options):
    found = read(TOOLS / network, opinions=TOOLS / opinions, **options)
    assert found.opinions.tolist() == [1, 0.5, 0, -1]


def test_and_for_traits():
    model = OpinionModel(network=TOOLS / "frame.rds", traits=TOOLS / "study.RData", rewires=0)
    assert [agent.traits.tolerance for agent in model.agents] == [1, 1, 0.5, 2]


@pytest.mark.parametrize("given", [["friend1", "friend2"], "friend1,friend2"])
def test_several_target_columns(given):
    table = pd.read_csv(TOOLS / "two_questions.csv")
    for network in table, TOOLS / "two_questions.csv":
        assert len(links(network, source_column="id", target_column=given)) == 5


def test_ratings_and_times_never_pass_for_people():
    ratings = pd.DataFrame(
        np.random.default_rng(1).integers(1, 6, (40, 3)), range(1, 41), ["q1", "q2", "q3"]
    )
    with pytest.raises(InputError, match="hold the links"):
        read(ratings.to_csv(index_label="id"))
    with pytest.raises(InputError, match="is a time, not a node"):
        read("2025-03-01,Ada\n2025-03-02,Ben\n2025-03-02,Ada", header=False)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (pickle.dumps(nx.path_graph(3)), "pickle"),
        (pickle.dumps([(1, 2)], protocol=2), "pickle"),
        ("*Node data\nID\nAda\n*Tie data\nfrom to\nAda Ben", "VNA"),
        ('"export-world data (NetLogo 6.4.0)"\n"a.nlogo"', "NetLogo"),
        ("/* a */\nstrict graph {\n a -- b\n}", "DOT"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("% made up\n4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (written(lambda file: np.savez(file, a=np.array([{}]))), "cannot read"),
    ],
)
def test_what_we_do_not_read_is_named(content, name):
    with pytest.raises(InputError, match=name):
        read(content)
    with pytest.raises(InputError, match=name):
        read(
            "from,to\na,b",
            opinions=Upload("data", content if isinstance(content, bytes) else content.encode()),
        )


@pytest.mark.parametrize(
    "content",
    [
        (TOOLS / "endless.rds").read_bytes(),
        written(
            lambda file: scipy.io.savemat(file, {"A": np.zeros((500, 500))}, do_compression=True)
        ),
        written(lambda file: np.savez_compressed(file, A=np.zeros((500, 500)))),
        written(lambda file: scipy.sparse.save_npz(file, scipy.sparse.coo_array((10**9, 10**9)))),
        tarred(b"1 2\n" * 500_000),
    ],
    ids=["R", "MATLAB", "npz", "sparse", "tar"],
)
def test_the_new_formats_keep_the_limits(content):
    assert len(content) < 100_000
    with pytest.raises(InputError, match="the limit"):
        read(content, limit=10**6)
