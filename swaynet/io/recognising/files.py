"""Telling a file's format by its content."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io import answers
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
from swaynet.io.network import RawLinks
from swaynet.io.options import Layout, Text
from swaynet.io.parts import Choice
from swaynet.io.reading import rows, surveys, workbooks
from swaynet.io.reading.frames import rows_of_frame, rows_of_parquet
from swaynet.io.reading.text import Source, decode, read_bytes
from swaynet.io.recognising import shapes, unsupported
from swaynet.io.where import Where

# These formats are parsed into Python objects, at some twenty times their size.
MAX_CHARACTERS = 300_000_000
# Other XML and JSON, which must not be taken for edge lists.
_OTHER_FORMATS = r'\s*(<[?!a-z]+[\s>]|\{\s*"|\[\s*[\[{])'
_OPINION_SHEET = "opinion_sheet (--opinion-sheet)"


@dataclass
class Reading:
    """What it takes to get links out of a file. Each format is given only its own part of this."""

    text: Text
    layout: Layout
    sheet: str | None
    choice: Choice
    where: Where
    limit: int


def links_of_file(source: Source, how: Reading, may_unpack: bool = True) -> RawLinks:
    content, name, limit = read_bytes(source, how.limit), str(source), how.limit
    unsupported.refuse_binary(content, name)
    if kind := stored.kind_of(content):
        links = _links_of_stored(stored.tables_in(content, name, limit), name, how)
        return replace(links, form=f"{kind} file with {links.form}", source=name)
    if may_unpack and (kind := archives.kind_of(content)):
        found = archives.unpack(content, name, how.choice, limit)
        links = links_of_file(found.links, how, may_unpack=False)
        links.form = f"{kind} with {links.form}"
        links.directed = found.directed if links.directed is None else links.directed
        if found.nodes:
            nodes = read_table(found.nodes, how.text, limit)
            links = archives.with_node_table(links, nodes, how.where, found.way_out)
        return links
    if is_binary_table(content, source):
        sheet = how.sheet, "sheet (--sheet)", edge_lists.has_named_ends
        return shapes.links_of_rows(_binary_table(content, name, limit, *sheet), how.layout)
    text, note = decode(content, name, how.text.encoding)
    del content
    if found_links := _links_of_graph_file(text, name, how.choice):
        links = found_links
    else:
        directed = edge_lists.stated_direction(text, name)
        table = _rows_of_text(text, name, how.text)
        del text
        links = shapes.links_of_rows(table, how.layout, directed)
    return replace(links, notes=[*links.notes, *filter(None, [note])])


def _links_of_stored(tables: dict[str, stored.Table], name: str, how: Reading) -> RawLinks:
    fitting = [(title, table) for title, table in tables.items() if _may_be_links(table)]
    try:
        table = how.choice.choose(fitting or list(tables.items()), "table or matrix")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    n, has_columns = table.shape[0], how.layout.source_column or how.layout.shape == "edges"
    if not isinstance(table, pd.DataFrame):
        labels = getattr(table, "labels", None)
        links = matrices.links_of_matrix(table, None if labels is None else list(map(str, labels)))
    elif n == table.shape[1] > 3 and frames.is_plain_matrix(table) and not has_columns:
        links = frames.links_of_square(table)  # without the detour through text
    else:
        links = shapes.links_of_rows(rows_of_frame(table, name, how.limit), how.layout)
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
    unsupported.refuse_binary(content, str(source))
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


def _rows_of_text(text: str, name: str, options: Text) -> rows.Rows:
    unsupported.refuse_text(text, name)
    table = rows.rows_of_text(text, name, options.delimiter, options.comments)
    return surveys.without_qualtrics_headers(table)


def read_table(source: Source, options: Text, limit: int, sheet: str | None = None) -> rows.Rows:
    """A table with a row for each node."""
    content, name = read_bytes(source, limit), str(source)
    if is_binary_table(content, source):
        fits = answers.has_opinion_column
        return _binary_table(content, name, limit, sheet, _OPINION_SHEET, fits)
    return _rows_of_text(decode(content, name, options.encoding)[0], name, options)


def _links_of_graph_file(text: str, name: str, choice: Choice) -> RawLinks | None:
    """None if the text is in none of these formats."""
    start = text[:20_000]
    for title, (signature, read) in _FORMATS.items():
        if not re.search(signature, start, re.IGNORECASE):
            continue
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"{name} is over the limit of 300 MB for {title}. Use an edge list.")
        try:
            links = read(text, choice)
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


_FORMATS: dict[str, tuple[str, Callable[[str, Choice], RawLinks | None]]] = {
    "GraphML": (r"\A\s*(?=<)(?s:.*)<(\w+:)?graphml[\s>]", xml_graphs.graphml),
    "GEXF": (r"\A\s*(?=<)(?s:.*)<(\w+:)?gexf[\s>]", xml_graphs.gexf),
    "node-link JSON": (r'\A\s*\{\s*"', node_link.node_link),
    "GML": (r"(?m)^[ \t]*graph\s*\[", gml.gml),
    "Pajek": (r"(?m)^[ \t]*\*vertices\s", pajek.pajek),
    "Matrix Market": (r"\A\s*%%?\s?MatrixMarket\s+matrix", matrix_market.matrix_market),
    "UCINET DL": (r"\A\s*dl[\s,]+(?s:.*?)\b(n|nr)\s*[= ]\s*\d(?s:.*)(data|labels)\s*:", ucinet.dl),
}
