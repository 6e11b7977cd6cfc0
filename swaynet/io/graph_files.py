"""GraphML, GEXF, GML, Pajek and Matrix Market, told apart by their content."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.network import Links, check_size, from_networkx

# These formats are parsed into Python objects, at some twenty times their size.
MAX_CHARACTERS = 300_000_000
# Other XML, JSON, DOT and UCINET, which must not be taken for edge lists.
_OTHER_FORMATS = r'\s*(<[?!a-z]+[\s>]|\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b.*\{|dl\s+n\s*=)'


def links_of_graph_file(text: str, name: str) -> Links | None:
    """None if the text is in none of these formats."""
    start = text[:20_000]
    for title, (signature, read) in _FORMATS.items():
        if re.search(signature, start, re.IGNORECASE):
            if len(text) > MAX_CHARACTERS:
                raise InputError(
                    f"{name} is over the limit of 300 MB for {title}. Use an edge list."
                )
            if re.search(r"<!ENTITY", text):
                raise InputError(f"{name} defines XML entities, which we do not expand.")
            try:
                with warnings.catch_warnings(action="ignore"):
                    return read(text)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            except Exception as error:  # the parsers raise whatever they trip over
                raise InputError(f"{name} is not valid {title}: {str(error)[:200]!r}.") from error
    if re.match(
        _OTHER_FORMATS,
        start,
        re.IGNORECASE,
    ):
        raise InputError(
            f"{name} is in none of the formats that we read: edge list, xlsx, {', '.join(_FORMATS)}"
        )
    return None


def _without_declaration(text: str) -> str:
    # It may name an encoding that the text no longer has.
    return re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)


def _graphml(text: str) -> Links:
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError("it holds several or nested graphs. Save the one you want on its own.")
    graph = nx.parse_graphml(_without_declaration(text), force_multigraph=True)
    for _, attributes in graph.nodes(data=True):
        attributes.update(graph.graph.get("node_default", {}) | attributes)
    return from_networkx(graph)


def _gexf(text: str) -> Links:
    return from_networkx(nx.read_gexf(io.BytesIO(_without_declaration(text).encode())))


def _gml(text: str) -> Links:
    # NetworkX refuses repeated links unless the file admits to them.
    text = re.sub(r"\bmultigraph\s+[01]\b", "", text)
    graph = nx.parse_gml(
        re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 ", text, count=1), label=None
    )
    links = from_networkx(graph)
    names = [label for _, label in graph.nodes(data="label")]
    by_label = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    renamed = dict(zip(graph, names if by_label else map(str, graph), strict=True))
    links.labels = list(renamed.values())
    links.attributes = {
        name: {renamed[node]: value for node, value in values.items()}
        for name, values in links.attributes.items()
    }
    links.notes.append(f"nodes named by their {'label' if by_label else 'id'}")
    return links


def _pajek(text: str) -> Links:
    # NetworkX's reader loses links when a file has both arcs and edges, or lists of them.
    labels: list[str] = []
    pairs: dict[str, list[tuple[int, int]]] = {"*arcs": [], "*edges": []}
    section, row, weighted = "", 0, False
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if not words or words[0].startswith("%"):
            continue
        try:
            if words[0].startswith("*"):
                section, row = words[0].lower(), 0
                if section in ("*partition", "*vector", "*permutation"):
                    break
                if section == "*vertices":
                    check_size(int(words[1]), 0)
                    labels = [str(node + 1) for node in range(int(words[1]))]
            elif section == "*vertices":
                labels[_pajek_node(words[0], labels)] = words[:2][-1]
            elif section == "*matrix":
                row += 1
                if len(words) != len(labels) or row > len(labels):
                    raise ValueError
                pairs["*arcs"] += [
                    (row - 1, node) for node, cell in enumerate(words) if float(cell)
                ]
            else:
                listed = section.endswith("list")
                source, *targets = (
                    _pajek_node(w, labels) for w in (words if listed else (words[0], words[1]))
                )
                pairs[section.removesuffix("list")] += [(source, target) for target in targets]
                weighted |= len(words) > 2 and not listed
        except InputError:
            raise
        except (ValueError, IndexError, KeyError):
            raise InputError(f"line {number:,} is not valid Pajek: {quote(line)}.") from None
    arcs, edges = pairs.values()
    ends = np.array(arcs + edges + ([(b, a) for a, b in edges] if arcs else []), np.int32).reshape(
        -1, 2
    )
    notes = ["weights ignored"] * weighted
    if len(set(labels)) < len(labels):
        labels = [str(node + 1) for node in range(len(labels))]
        notes.append("nodes named by their number, as labels repeat")
    return Links(labels, ends[:, 0], ends[:, 1], bool(arcs), notes=notes)


def _pajek_node(word: str, labels: list[str]) -> int:
    if not 1 <= int(word) <= len(labels):
        raise ValueError
    return int(word) - 1


def _matrix_market(text: str) -> Links:
    import scipy.io

    content = text.strip().encode() + b"\n"
    n_rows, n_columns, entries, *_ = scipy.io.mminfo(io.BytesIO(content))
    check_size(max(n_rows, n_columns), entries)
    links = links_of_matrix(scipy.io.mmread(io.BytesIO(content)))
    links.labels = [str(node + 1) for node in range(n_rows)]
    return links


def links_of_matrix(matrix: Any) -> Links:
    """A non-zero entry (a, b) is a link a→b."""
    import scipy.sparse

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"A network's matrix must be square, not of shape {matrix.shape}.")
    check_size(matrix.shape[0], 0)
    entries = scipy.sparse.coo_array(matrix)
    present = entries.data != 0
    notes = ["weights ignored"] if np.any(entries.data[present] != 1) else []
    return Links(
        range(matrix.shape[0]), entries.row[present], entries.col[present], None, notes=notes
    )


_FORMATS: dict[str, tuple[str, Callable[[str], Links]]] = {
    "GraphML": (r"\A\s*(?=<)(?s:.*)<graphml[\s>]", _graphml),
    "GEXF": (r"\A\s*(?=<)(?s:.*)<gexf[\s>]", _gexf),
    "GML": (r"(?m)^[ \t]*graph\s*\[", _gml),
    "Pajek": (r"(?m)^[ \t]*\*vertices\s", _pajek),
    "Matrix Market": (r"\A\s*%%MatrixMarket", _matrix_market),
}
