"""Formats that we do not read. Each is named, with a way out, before it can pass for a table."""

import re

from swaynet._errors import InputError

_BY_IGRAPH = "Convert it with igraph: Graph.Read(FILE, '{}').write_graphml('network.graphml')."
_BINARY = {
    rb"\$FL[23]@": "an SPSS file. In SPSS, choose File, Export, CSV Data, or save it for Stata.",
    rb"\x80[\x02-\x05][\x95c\]}(]": (
        "a Python pickle, which could run any code, so we never open one. If you trust it, load it "
        "yourself and pass the graph or table, or save it as GraphML or CSV."
    ),
    rb"MATLAB 7\.3": "a MATLAB 7.3 file. Save it again with save(..., '-v7').",
    rb"\x89HDF": "an HDF5 file. Export the table or matrix as CSV.",
    rb"\xe2\x9b\xbe gt": "in graph-tool's format. Save it with g.save('network.graphml').",
    rb"SQLite format": "an SQLite database. Export the table as CSV.",
    rb"ARROW1": "a Feather file. Save it as Parquet.",
    rb"\0{12}\xc2\xea\x81\x60": "a SAS file. Export it as CSV.",
    rb"(?s)PK.{28}mimetypeapplication/vnd\.oasis": "an OpenDocument file. Save it as .xlsx or CSV.",
}
_TEXT = {
    r'(?:\s|//.*\n|#.*\n|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b\s*("[^"]*"|\w+)?\s*\{': (
        "in Graphviz's DOT format. Convert it with Graphviz: gv2gml FILE > network.gml."
    ),
    r"\s*(node|edge)def>": "in GUESS's GDF format. Open it in Gephi, and export GraphML or GEXF.",
    r"\s*\*(node|tie) (data|properties)": (
        "in NetDraw's VNA format. Save it from NetDraw as Pajek or UCINET DL."
    ),
    r'\s*"?export-world data': "a NetLogo world. Save its network with nw:save-graphml.",
    r"(?s).{0,200}SPSS PORT FILE": "an SPSS file. In SPSS, choose File, Export, CSV Data.",
}
_PICKLES = (".pkl", ".pickle", ".gpickle")


def refuse_binary(content: bytes, name: str) -> None:
    start = b"\x80\x04\x95" if name.lower().endswith(_PICKLES) else content[:200]
    for signature, what in _BINARY.items():
        if re.match(signature, start):
            raise InputError(f"{name} is {what}")


def refuse_text(text: str, name: str) -> None:
    start = text[:20_000]
    for signature, what in _TEXT.items():
        if re.match(signature, start, re.IGNORECASE):
            raise InputError(f"{name} is {what}")
    suffix = re.sub(r"\.(gz|bz2|xz)$", "", name.lower()).rpartition(".")[2]
    if _is_lgl(start, is_named_so=suffix == "lgl"):
        raise InputError(f"{name} is in the LGL format. {_BY_IGRAPH.format('lgl')}")
    if _is_metis(text, is_named_so=suffix in ("graph", "metis")):
        raise InputError(
            f"{name} is in the METIS format. Convert it with NetworKit: "
            "writeGraph(readGraph(FILE, Format.METIS), 'network.graphml', Format.GraphML)."
        )


def _is_lgl(start: str, is_named_so: bool) -> bool:
    """A line `# node`, and then a line for each of its neighbours."""
    lines = [line for line in start.split("\n")[:-1] if line.strip()]
    heads = [place for place, line in enumerate(lines) if re.fullmatch(r"# \S+\s*", line)]
    others = [line.split() for line in lines if line[0] != "#"]
    if heads[:1] != [0] or len(heads) + len(others) < len(lines) or any(w[2:] for w in others):
        return False
    names = {words[0] for words in others}
    is_interleaved = heads[-1] >= len(heads)
    return is_named_so or (is_interleaved and any(lines[k].split()[1] in names for k in heads))


def _is_metis(text: str, is_named_so: bool) -> bool:
    """A line with the numbers of nodes and ties, and then each node's neighbours on a line."""
    head = re.match(r"(?:%.*\n)*+ *(\d{1,12}) +(\d{1,12})( +[01]{1,3})?(?: +\d+)? *\n", text)
    if not head:
        return False
    n, n_ties, n_lines = int(head[1]), int(head[2]), text.count("\n", head.end())
    if abs(n_lines - n) > 1:
        return False
    if is_named_so:
        return True
    widths = [len(line.split()) for line in text[head.end() :].split("\n")[:n]]
    return sum(widths) == 2 * n_ties and len({*widths}) > 1
