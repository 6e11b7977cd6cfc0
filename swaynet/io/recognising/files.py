"""Telling a file's format by its content."""

import re
from collections.abc import Callable
from dataclasses import replace

from swaynet._errors import InputError
from swaynet._values import Values
from swaynet.io import opinions
from swaynet.io.formats import (
    edge_lists,
    gml,
    matrix_market,
    node_link,
    pajek,
    ucinet,
    xml_graphs,
    zips,
)
from swaynet.io.network import Links
from swaynet.io.reading import parquet, rows, workbooks
from swaynet.io.reading.text import Source, decode, read_bytes
from swaynet.io.recognising import shapes

# These formats are parsed into Python objects, at some twenty times their size.
MAX_CHARACTERS = 300_000_000
# Other XML, JSON and DOT, which must not be taken for edge lists.
_OTHER_FORMATS = r'\s*(<[?!a-z]+[\s>]|\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b.*\{)'


def links_of_file(source: Source, values: Values, limit: int, may_be_zip: bool = True) -> Links:
    content, name = read_bytes(source, limit), str(source)
    if may_be_zip and zips.is_zip(content):
        of_links, of_nodes = zips.unzip(content, name, values["part"], limit)
        links = links_of_file(of_links, values | {"part": None}, limit, may_be_zip=False)
        links.form = f"zip with {links.form}"
        if of_nodes:
            links = zips.with_node_table(links, read_table(of_nodes, values, limit))
        return links
    if is_binary_table(content, source):
        sheet = values["sheet"], "sheet (--sheet)", edge_lists.has_named_ends
        return shapes.links_of_rows(_binary_table(content, name, limit, *sheet), values)
    text, note = decode(content, name, values["encoding"])
    del content
    if found := _links_of_graph_file(text, name, values):
        links = found
    else:
        directed = edge_lists.stated_direction(text, name)
        table = rows.rows_of_text(text, name, values["delimiter"], values["comments"])
        del text
        links = shapes.links_of_rows(table, values, directed)
    return replace(links, notes=[*links.notes, *filter(None, [note])])


def is_binary_table(content: bytes, source: Source) -> bool:
    return workbooks.is_workbook(content, source) or content[:4] == content[-4:] == b"PAR1"


def _binary_table(
    content: bytes, name: str, limit: int, sheet: str | None, option: str, fits: workbooks.Fits
) -> rows.Rows:
    if content.startswith(b"PAR1"):
        return parquet.rows_of_parquet(content, name, limit)
    return workbooks.rows_of_workbook(content, name, limit, sheet, option, fits)


def read_table(source: Source, values: Values, limit: int, sheet: str | None = None) -> rows.Rows:
    """A table with a row for each node."""
    content, name = read_bytes(source, limit), str(source)
    if is_binary_table(content, source):
        option = "opinion_sheet (--opinion-sheet)"
        return _binary_table(content, name, limit, sheet, option, opinions.has_opinion_column)
    text, _ = decode(content, name, values["encoding"])
    return rows.rows_of_text(text, name, values["delimiter"], values["comments"])


def _links_of_graph_file(text: str, name: str, options: Values) -> Links | None:
    """None if the text is in none of these formats."""
    start = text[:20_000]
    for title, (signature, read) in _FORMATS.items():
        if not re.search(signature, start, re.IGNORECASE):
            continue
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"{name} is over the limit of 300 MB for {title}. Use an edge list.")
        try:
            links = read(text, options)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        except RecursionError:
            raise InputError(f"{name} is nested too deeply to be {title}.") from None
        if links:
            links.form, links.source = title, name
            return links
    if re.match(_OTHER_FORMATS, start, re.IGNORECASE):
        raise InputError(
            f"{name} is in none of the formats that we read: tables, {', '.join(_FORMATS)}."
        )
    return None


_FORMATS: dict[str, tuple[str, Callable[[str, Values], Links | None]]] = {
    "GraphML": (r"\A\s*(?=<)(?s:.*)<(\w+:)?graphml[\s>]", xml_graphs.graphml),
    "GEXF": (r"\A\s*(?=<)(?s:.*)<(\w+:)?gexf[\s>]", xml_graphs.gexf),
    "node-link JSON": (r'\A\s*\{\s*"', node_link.node_link),
    "GML": (r"(?m)^[ \t]*graph\s*\[", gml.gml),
    "Pajek": (r"(?m)^[ \t]*\*vertices\s", pajek.pajek),
    "Matrix Market": (r"\A\s*%%?\s?MatrixMarket\s+matrix", matrix_market.matrix_market),
    "UCINET DL": (r"\A\s*dl[\s,]+(?s:.*?)\b(n|nr)\s*[= ]\s*\d(?s:.*)(data|labels)\s*:", ucinet.dl),
}
