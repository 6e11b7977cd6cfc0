"""Telling a file's format by its content."""

import re
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from swaynet._errors import InputError, quote
from swaynet._values import Values
from swaynet.io import opinions
from swaynet.io.formats import (
    archives,
    edge_lists,
    frames,
    gml,
    matrices,
    matrix_market,
    node_link,
    pajek,
    stored,
    ucinet,
    xml_graphs,
)
from swaynet.io.network import Links
from swaynet.io.parts import choose
from swaynet.io.reading import rows, surveys, workbooks
from swaynet.io.reading.frames import rows_of_frame, rows_of_parquet
from swaynet.io.reading.text import Source, decode, read_bytes
from swaynet.io.recognising import shapes, strangers

# These formats are parsed into Python objects, at some twenty times their size.
MAX_CHARACTERS = 300_000_000
# Other XML and JSON, which must not be taken for edge lists.
_OTHER_FORMATS = r'\s*(<[?!a-z]+[\s>]|\{\s*"|\[\s*[\[{])'
_OPINION_SHEET = "opinion_sheet (--opinion-sheet)"


def links_of_file(source: Source, values: Values, limit: int, may_unpack: bool = True) -> Links:
    content, name = read_bytes(source, limit), str(source)
    strangers.refuse_binary(content, name)
    if kind := stored.kind_of(content):
        links = _links_of_stored(stored.tables_in(content, name, limit), name, values, limit)
        return replace(links, form=f"{kind} file with {links.form}", source=name)
    if may_unpack and (kind := archives.kind_of(content)):
        found = archives.unpack(content, name, values, limit)
        links = links_of_file(found.links, values, limit, may_unpack=False)
        links.form = f"{kind} with {links.form}"
        links.directed = found.directed if links.directed is None else links.directed
        if found.nodes:
            links = archives.with_node_table(links, read_table(found.nodes, values, limit))
        return links
    if is_binary_table(content, source):
        sheet = values["sheet"], "sheet (--sheet)", edge_lists.has_named_ends
        return shapes.links_of_rows(_binary_table(content, name, limit, *sheet), values)
    text, note = decode(content, name, values["encoding"])
    del content
    if found_links := _links_of_graph_file(text, name, values):
        links = found_links
    else:
        directed = edge_lists.stated_direction(text, name)
        table = _rows_of_text(text, name, values)
        del text
        links = shapes.links_of_rows(table, values, directed)
    return replace(links, notes=[*links.notes, *filter(None, [note])])


def _links_of_stored(
    tables: dict[str, stored.Table], name: str, values: Values, limit: int
) -> Links:
    fitting = [(title, table) for title, table in tables.items() if _may_be_links(table)]
    try:
        table = choose(fitting or list(tables.items()), values, "table or matrix")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    n, has_columns = table.shape[0], values["source_column"] or values["shape"] == "edges"
    if not isinstance(table, pd.DataFrame):
        labels = getattr(table, "labels", None)
        links = matrices.links_of_matrix(table, None if labels is None else list(map(str, labels)))
    elif n == table.shape[1] > 3 and frames.is_plain_matrix(table) and not has_columns:
        links = frames.links_of_square(table)  # without the detour through text
    else:
        links = shapes.links_of_rows(rows_of_frame(table, name, limit), values)
    if len(tables) > 1:
        links.notes += [f"object {quote(title)}" for title in tables if tables[title] is table]
    if isinstance(links.labels, range):
        links.notes.append("nodes numbered from 1")
        return replace(links, labels=[str(node + 1) for node in links.labels])
    return replace(links, labels=list(map(str, links.labels)))


def _may_be_links(table: stored.Table) -> bool:
    """A matrix without names must be square, or else a list of pairs."""
    has_names = isinstance(table, pd.DataFrame) and not isinstance(table.columns, pd.RangeIndex)
    return table.shape[1] > 1 and (has_names or table.shape[1] in (2, 3, table.shape[0]))


def is_binary_table(content: bytes, source: Source) -> bool:
    strangers.refuse_binary(content, str(source))
    is_parquet = content[:4] == content[-4:] == b"PAR1"
    return bool(stored.kind_of(content)) or workbooks.is_workbook(content, source) or is_parquet


def _binary_table(
    content: bytes, name: str, limit: int, sheet: str | None, option: str, fits: workbooks.Fits
) -> rows.Rows:
    if content.startswith(b"PAR1"):
        return rows_of_parquet(content, name, limit)
    if stored.kind_of(content):
        tables = stored.tables_in(content, name, limit).items()
        sheets = {
            k: rows_of_frame(t, name, limit) for k, t in tables if isinstance(t, pd.DataFrame)
        }
    else:
        sheets = workbooks.sheets_of(content, name, limit)
    return surveys.without_qualtrics_headers(workbooks.pick(sheets, name, sheet, option, fits))


def _rows_of_text(text: str, name: str, values: Values) -> rows.Rows:
    strangers.refuse_text(text, name)
    table = rows.rows_of_text(text, name, values["delimiter"], values["comments"])
    return surveys.without_qualtrics_headers(table)


def read_table(source: Source, values: Values, limit: int, sheet: str | None = None) -> rows.Rows:
    """A table with a row for each node."""
    content, name = read_bytes(source, limit), str(source)
    if is_binary_table(content, source):
        fits = opinions.has_opinion_column
        return _binary_table(content, name, limit, sheet, _OPINION_SHEET, fits)
    return _rows_of_text(decode(content, name, values["encoding"])[0], name, values)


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
