"""Every row and column of a file is accounted for, and every question has an answer that works."""

import io
import json
import re
import shlex
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from swaynet import InputError, OpinionModel
from swaynet.batch import sweep
from swaynet.cli import _app
from swaynet.io.reading.text import Upload
from tests.helpers import FIXTURES, snapshot
from tests.io.reading import links, options_of, read, written

ROWS = FIXTURES / "networks" / "rows"
EXPECTED = json.loads((ROWS / "expected.json").read_text())
# What following the warning's advice gives.
ADVISED = {"ids_per_class.csv": (3, 4), "wide_waves.csv": (5, 3), "siena_codes.csv": (4, 4)}


def advice_in(message):
    """The options of the first command in brackets."""
    value = r"""'[^']*'|"[^"]*"|(?!or )[^\s);]+"""
    return options_of(shlex.split(re.search(rf"\((--[a-z-]+(?:[ =](?:{value}))?)", message)[1]))


def size(inputs):
    return len(inputs.network.labels), len(inputs.network.targets)


@pytest.mark.parametrize("name", EXPECTED)
def test_small_files_with_their_right_values(name, monkeypatch):
    monkeypatch.chdir(ROWS)
    case = EXPECTED[name]
    options = options_of(case.get("flags", []))
    if not case["nodes"]:
        with pytest.raises(InputError, match="probably not a network") as caught:
            read(ROWS / name)
        assert "decimal" in read(ROWS / name, **advice_in(str(caught.value))).warnings[0]
        return
    found = read(ROWS / name, **options)
    if name in ADVISED:
        (warning,) = found.warnings
        assert case["may_warn_of"] in warning
        found = read(ROWS / name, **advice_in(warning))
    assert size(found) == ADVISED.get(name, (case["nodes"], case["links"]))
    assert case.get("says", "") in found.network.report and not found.warnings
    if "opinions_in_node_order" in case:
        assert found.opinions.tolist() == case["opinions_in_node_order"]


# Random panels

TITLES = ["class", "Welle", "t", "kind", "Q1, first", "a=b", "école", "village_no", "type", "x y"]
MISSING = ["", "NA", "n/a"]


class Panel:
    """Pupils in groups name friends in waves. Their ids may start again in each group."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.group, self.wave = rng.choice(TITLES, 2, replace=False).tolist()
        groups, n_waves = list("ABC")[: rng.integers(1, 4)], rng.integers(1, 4)
        restarts, n = rng.random() < 0.5, rng.integers(6, 15)
        rows, answers = [], []
        for group in groups:
            ids = [str(k + 1) if restarts else f"{group.lower()}{k + 1}" for k in range(n)]
            friends = {}
            for wave in range(1, n_waves + 1):
                for pupil in ids:
                    if pupil not in friends or rng.random() < 0.4:
                        others = [other for other in ids if other != pupil]
                        friends[pupil] = rng.choice(others, rng.integers(1, 4), replace=False)
                    rows += [(group, wave, pupil, str(friend)) for friend in friends[pupil]]
                    view = rng.choice(MISSING) if rng.random() < 0.1 else rng.integers(1, 6)
                    answers.append((group, wave, pupil, str(view)))
        self.links = pd.DataFrame(rows, columns=[self.group, self.wave, "from", "to"])
        self.answers = pd.DataFrame(answers, columns=[self.group, self.wave, "pupil", "view"])
        if rng.random() < 0.5:
            self.links = self.links.sample(frac=1, random_state=seed)
        # Groups with ids of their own are one network. Anything else is several.
        self.is_several = n_waves > 1 or (restarts and len(groups) > 1)

    def nominations(self):
        named = self.links.groupby([self.group, self.wave, "from"], sort=False)["to"].agg(list)
        friends = pd.DataFrame([[*each, None, None][:3] for each in named], named.index)
        table = friends.set_axis(["friend1", "friend2", "friend3"], axis=1).reset_index()
        return table.to_csv(index=False, na_rep=self.rng.choice(MISSING))

    def graph(self):
        return nx.from_pandas_edgelist(self.links, "from", "to", True, nx.MultiDiGraph)

    def only(self, table, conditions):
        for title, value in conditions.items():
            table = table[table[title].astype(str) == value]
        return table


FORMS = {
    "CSV": lambda panel: panel.links.to_csv(index=False),
    "semicolons": lambda panel: panel.links.to_csv(sep=";"),
    "nominations": Panel.nominations,
    "xlsx": lambda panel: written(lambda file: panel.links.to_excel(file, index=False)),
    "Parquet": lambda panel: written(panel.links.reset_index(drop=True).to_parquet),
    "DataFrame": lambda panel: panel.links,
    "GraphML": lambda panel: "\n".join(nx.generate_graphml(panel.graph())),
    "JSON": lambda panel: json.dumps(nx.node_link_data(panel.graph(), edges="links")),
}


def conditions_of(flags):
    pairs = (json.loads(f).items() if f[0] == "{" else [f.split("=")] for f in flags)
    return {title: value for each in pairs for title, value in each}


@pytest.mark.parametrize("seed", range(64))
def test_a_random_panel_is_read_right_or_warned_about(seed):
    panel = Panel(seed)
    content, flags = list(FORMS.values())[seed % len(FORMS)](panel), []
    while warnings := read(content, where=flags or None).warnings:
        flags.append(advice_in(warnings[0])["where"])
        assert len(flags) <= 2
    rows = panel.only(panel.links, conditions_of(flags))
    assert links(content, where=flags or None) == {*zip(rows["from"], rows["to"], strict=True)}
    assert bool(flags) == panel.is_several
    assert rows[panel.wave].nunique() == 1 == rows.groupby("from")[panel.group].nunique().max()


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("how", ["drop", "mean"])
def test_a_panels_answers_follow_its_links(seed, how):
    panel = Panel(seed)
    where = {panel.group: "A", panel.wave: "1"}
    answers = Upload("answers", panel.answers.to_csv(index=False).encode())
    found = read(
        panel.nominations(), where=where, opinions=answers, opinion_min=1, opinion_max=5,
        missing_opinions=how,
    )  # fmt: skip
    given = panel.only(panel.answers, where).set_index("pupil")["view"]
    views = (pd.to_numeric(given, errors="coerce") - 3) / 2
    expected = views.dropna() if how == "drop" else views.fillna(views.mean())
    by_node = dict(zip(found.network.labels, found.opinions, strict=True))
    assert by_node == pytest.approx(expected.to_dict())
    rows = panel.only(panel.links, where)
    assert size(found)[1] == (rows["from"].isin(by_node) & rows["to"].isin(by_node)).sum()
    assert ("missing opinion" in found.network.report) == views.isna().any()


# where

CLASSES = "class,from,to\nA,a,b\nB,d,c\nB,c,e\nA,b,a\nC,x,y\n"


def test_where_gives_the_run_of_a_file_with_those_rows_alone(tmp_path):
    (tmp_path / "all.csv").write_text(CLASSES)
    (tmp_path / "b.csv").write_text("from,to\nd,c\nc,e\n")
    runs = [
        OpinionModel(network=tmp_path / "all.csv", where="CLASS = b", rng=1),
        OpinionModel(network=tmp_path / "b.csv", rng=1),
    ]
    assert snapshot(runs[0]) == snapshot(runs[1])
    runs[0].save(tmp_path / "saved.npz")
    assert snapshot(OpinionModel.load(tmp_path / "saved.npz")) == snapshot(runs[1])


def test_where_may_be_repeated_and_swept(tmp_path):
    (path := tmp_path / "all.csv").write_text(CLASSES)
    flags = ["--where", "class=A", "--where", "class=B", "--where", "from=c,from=a"]
    result = CliRunner().invoke(_app, ["inspect", str(path), "--json", *flags])
    assert json.loads(result.stdout)["first_links"] == [["a", "b"], ["c", "e"]]
    grid, fixed = {"where": ["class=B", "class=C"]}, {"network": path, "max_ticks": 1}
    table = sweep({"grid": grid, "parameters": fixed, "replicates": 1}, workers=1)
    assert table.sort_values("where")["n_agents"].tolist() == [3, 2]
    assert "--where class=B" in " ".join(table["command"])


def test_where_on_the_nodes_keeps_the_links_among_them():
    club = nx.karate_club_graph()
    views = Upload("views", "".join(f"{node},{node / 40}\n" for node in club).encode())
    found = read(club, where="club=Officer", opinions=views)
    officers = club.subgraph(node for node, name in club.nodes(data="club") if name == "Officer")
    assert size(found) == (17, 2 * officers.number_of_edges())
    assert found.opinions.tolist() == [node / 40 for node in found.network.labels]


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("clas=A", "no such column.*Did you mean 'class'"),
        ("class=D", "no class 'D' for where, only 'A', 'B', 'C'"),
        ("class=A,from=x", "meets all the conditions"),
        ("class", "Write where as class=B"),
    ],
)
def test_a_condition_that_cannot_apply_is_named(where, words):
    with pytest.raises(InputError, match=words):
        read(CLASSES, where=where)


# What is no network


def test_a_star_or_a_tree_is_a_network_and_a_list_of_names_is_not():
    for graph in nx.star_graph(40), nx.balanced_tree(4, 3):
        found = read("\n".join(nx.generate_edgelist(graph, data=False)))
        assert size(found)[0] == len(graph) and not found.warnings
    names = "".join(f"p{k},q{k}\n" for k in range(20))
    with pytest.raises(InputError, match=r"20 of its 40 nodes.*name nobody.*--shape edges"):
        read(names)
    assert size(read(names, shape="edges")) == size(read("from,to\n" + names)) == (40, 20)


# Plain faults


@pytest.mark.parametrize("blank", MISSING)
def test_a_blank_tie_is_no_link(blank):
    table = f"from,to,weight\na,b,1\nb,c,{blank}\nc,d,2\nd,e,1"
    assert links(table) == links(table, weights=True) == {("a", "b"), ("c", "d"), ("d", "e")}


@pytest.mark.parametrize("title", ["weight", "calls"])
def test_a_row_of_totals_is_pointed_out(title):
    (warning,) = read(f"from,to,{title}\na,b,1\nb,c,2\nTotal,,3").warnings
    assert f"'Total' has a '{title}' but no target" in warning


def test_a_line_break_inside_quotes_keeps_later_line_numbers():
    with pytest.raises(InputError, match="line 6: the link has no source"):
        read('from,to,text\na,b,"one; two\n# three\n\nfour; five"\n,c,x\n')


def test_an_array_of_many_layers_is_refused():
    content = written(lambda file: np.savez_compressed(file, a=np.zeros((2, 2, 2_000_000), bool)))
    with pytest.raises(InputError, match="over 1,000 tables or layers"):
        read(content)


def canvas(*interviews, merged=False):
    """As Network Canvas exports: for each interview its people, its links and its ego."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in ["networkCanvas"] if merged else interviews:
            egos = interviews if merged else [name]
            people = "".join(f"{k},{ego},{ego}-{k},P{k}\n" for ego in egos for k in (1, 2, 3))
            edges = "".join(f"{k},{k},{k + 1},{ego}\n" for ego in egos for k in (1, 2))
            head = "nodeID,networkCanvasEgoUUID,networkCanvasUUID,name\n"
            archive.writestr(f"{name}_attributeList_Person.csv", head + people)
            archive.writestr(f"{name}_attributeList_Place.csv", f"{head}9,{egos[0]},z,Park\n")
            archive.writestr(
                f"{name}_edgeList_knows.csv", f"edgeID,from,to,networkCanvasEgoUUID\n{edges}"
            )
            archive.writestr(f"{name}_ego.csv", f"networkCanvasEgoUUID,age\n{egos[0]},30\n")
    return content.getvalue()


RING = "from,to\na,b\nb,c\nc,a\n"


def answers(text):
    return {"opinions": Upload("answers", text.encode())}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (canvas("c1"), {}),
        (canvas("c1", "c2"), {}),
        (canvas("c1", "c2", merged=True), {}),
        ("1 2 0\n2 3 0\n3 4 5\n4 1 7\n5 1 9", {}),
        ("from,to,friends\na,b,yes\nb,c,no\n", {"tie_column": "friends"}),
        ("Ann,Bo\nCy,Dov\nDov,Cy\n", {}),
        ("#a b\nb c\nc d\n", {}),
        ("0 1 9\n1 0 0\n1 -9 0", {"shape": "matrix"}),
        (RING, answers("id,view\na,1\nb,\nc,0")),
        (RING, answers("id,view\na,1\nc,0")),
        (RING, answers("view\n1\n0\n0.5")),
        (RING, answers("id,year,opinion\na,1,1\nb,1,0\nc,1,-1\na,2,1\nb,2,0\nc,2,-1")),
        (RING, answers("id,opinion\na,1\nb,0\nc,-1\na,0")),
        (RING, answers("id,opinion\na,1\nb,0\nc,-1\nd,0")),
    ],
    ids=lambda value: "zip" if isinstance(value, bytes) else str(value)[:30],
)
def test_following_the_advice_ends_in_a_network(content, options):
    questions = []
    while True:
        try:
            found = read(content, **options)
            break
        except InputError as error:
            assert str(error) not in questions
            questions.append(str(error))
            instead = {"tie_column": None} if "instead" in str(error) else {}
            options = options | instead | advice_in(str(error))
    assert questions and size(found)[1] > 0


# Opinions


def test_nodes_that_were_dropped_may_still_stand_in_a_table_of_traits():
    traits = pd.DataFrame({"id": list("abc"), "tolerance": [0.1, 0.2, 0.3]})
    for given in traits, {"tolerance": [0.1, 0.2, 0.3]}:
        model = OpinionModel(
            network=nx.cycle_graph("abc", nx.DiGraph), opinions=[0.5, None, -0.5],
            missing_opinions="drop", traits=given,
        )  # fmt: skip
        assert [a.traits.tolerance for a in model.agents] == [0.1, 0.3]


def test_a_blank_line_among_values_in_order_is_a_missing_answer():
    found = read(RING, **answers("view\n1\n\n0\n"), match_by="order", missing_opinions="mean")
    assert found.opinions.tolist() == [1, 0.5, 0]
    with pytest.raises(InputError, match="holds 2 values for 3 agents"):
        read(RING, **answers("1\n0\n"), match_by="order")


def test_a_category_may_stand_for_no_answer():
    given = answers("id,view\na,yes\nb,unsure\nc,no") | {"opinion_map": "yes=1,no=-1,unsure=NA"}
    assert read(RING, **given, missing_opinions="drop").opinions.tolist() == [1, -1]


def test_opinions_may_be_drawn_as_traits_are():
    drawn = OpinionModel(opinions="uniform(0.2, 0.6)", rng=1).opinions
    assert 0.2 <= drawn.min() < 0.21 and 0.59 < drawn.max() <= 0.6
    with pytest.raises(InputError, match="outside −1 to 1"):
        OpinionModel(opinions="normal(0, 1)", rng=1)
    with pytest.raises(InputError, match="Did you mean 'uniform'"):
        OpinionModel(opinions="unifrom(0, 1)")
    with pytest.raises(InputError, match="needs your own network"):
        OpinionModel(n_agents=2, mean_degree=1, opinions=[0, None], missing_opinions="drop")
