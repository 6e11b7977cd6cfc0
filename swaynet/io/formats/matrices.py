"""Adjacency matrices. A cell that is not 0 is a link from its row to its column."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError, quote
from swaynet.io.columns import Column
from swaynet.io.formats import edge_lists, nominations
from swaynet.io.network import InCells, RawLinks, check_size, counted
from swaynet.io.reading import ids
from swaynet.io.reading.cells import is_missing, number, number_or_nan
from swaynet.io.reading.rows import Rows, unguard

if TYPE_CHECKING:
    from scipy.sparse import sparray

_DIAGONAL_MARKS = ("x", "*", "—", "–", "--")
_GENERIC = re.compile(r"(V|X|Var|Column|col|\[,?)?\s?(\d+),?\]?")


class MatrixLayout(NamedTuple):
    """Where the numbers are."""

    body: Rows
    left: int  # the first column of numbers
    header: list[str] | None
    has_row_names: bool
    corner: str = ""  # the header's cell above the row names

    def block(self) -> list[list[str]]:
        n = len(self.body)
        return [(row[self.left :] + [""] * n)[:n] for row in self.body.head()]

    def diagonal(self) -> set[float]:
        order = _column_order(self) or list(range(len(self.body)))
        columns = {node: self.left + place for place, node in enumerate(order)}
        rows = enumerate(self.body.head())
        return {number("".join(row[columns[node] :][:1])) or 0 for node, row in rows}

    def is_full(self) -> bool:
        return min(map(len, self.body.head())) >= self.left + len(self.body)


def _layouts(rows: Rows, header: bool | None) -> Iterator[MatrixLayout]:
    """Each way in which a square of numbers fits the table."""
    if len(rows) > max(map(len, rows.head())) + edge_lists.MAX_TITLE_ROWS + 1:
        return
    for table in rows, rows.with_hollow_rows():
        head = table.head()
        titles = next((k for k, row in enumerate(head) if not _is_title(row)), 0)
        margin = min((_blanks_before(row) for row in head[titles:] if any(row)), default=0)
        for has_header in (True, False) if header is None else (header,):
            # With one node, or in a triangle, a row that looks like a title is none.
            for top in dict.fromkeys([titles, 0]):
                for left in dict.fromkeys([margin + 1, margin, 1, 0]):
                    names = _column_names(head[top]) if has_header else None
                    is_named = left in (1, margin + 1) and left != margin
                    body = table.after(top + has_header)
                    layout = MatrixLayout(body, left, names, is_named)
                    if names and is_named and len(names) == len(body) + 1:
                        layout = layout._replace(header=names[1:], corner=names[0])
                    if len(body) and _fits(layout):
                        yield layout


def _is_title(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) == 1 and number(filled[0]) is None


def _blanks_before(row: list[str]) -> int:
    return next((place for place, cell in enumerate(row) if cell), len(row))


def _column_names(row: list[str]) -> list[str]:
    return row[_blanks_before(row) : len(row) - _blanks_before(row[::-1])]


def _fits(layout: MatrixLayout) -> bool:
    n, head, names = len(layout.body), layout.body.head(), layout.header
    if names is not None and (len(names) != n or not all(names)):
        return False
    # Only a triangle under a row of names may have short rows.
    steps = {len(below) - len(row) for row, below in pairwise(head)}
    is_triangle = (
        names and steps == {1} and len(head[0]) <= layout.left + 1 and _names_agree(layout)
    )
    if not (layout.is_full() or is_triangle):
        return False
    if number(layout.corner) is not None and not (n > 3 and _names_agree(layout)):
        return False
    if any(any(row[layout.left + n :]) for row in head):
        return False
    if layout.has_row_names and not all(any(row[layout.left - 1 : layout.left]) for row in head):
        return False
    cells = {cell for row in head[:20] for cell in row[layout.left :]}
    words = {c for c in cells if number(c) is None and not is_missing(c)}
    if words & {*(names or ())} or not (layout.is_full() or any(map(number, cells))):
        return False
    # Names on both sides make it a matrix, so that a stray word is an error and not a doubt.
    return {word.lower() for word in words} <= {*_DIAGONAL_MARKS} or _names_agree(layout)


def _row_names(layout: MatrixLayout) -> list[str] | None:
    return unguard(layout.body.column(layout.left - 1)) if layout.has_row_names else None


def _as_r_writes(name: str) -> str:
    """R turns `Ann Lee` into `Ann.Lee`, and `7` into `X7`."""
    return re.sub(r"\W", ".", name if re.match(r"[^\W\d_]", name) else f"X{name}")


def _names_agree(layout: MatrixLayout) -> bool:
    return _column_order(layout) is not None


def _column_order(layout: MatrixLayout) -> list[int] | None:
    if (names := _row_names(layout)) is None or layout.header is None:
        return None
    return _order_of_columns(names, unguard(pa.array(layout.header)))


def _order_of_columns(rows: list[str], columns: list[str]) -> list[int] | None:
    for spelling in str, _as_r_writes, ids.folded:
        places = {spelling(name): place for place, name in enumerate(rows)}
        if len(places) == len(rows) and {*map(spelling, columns)} == places.keys():
            return [places[spelling(name)] for name in columns]
    return None


def _is_generic(names: list[str]) -> bool:
    numbers = [int(match[2]) for name in names if (match := _GENERIC.fullmatch(name))]
    return numbers in (list(range(len(names))), list(range(1, len(names) + 1)))


def _best_layout(rows: Rows, header: bool | None) -> MatrixLayout | None:
    def merit(layout: MatrixLayout) -> tuple[int, ...]:
        labels = [names for names in (layout.header, _row_names(layout)) if names]
        are_distinct = all(len({*names}) == len(names) for names in labels)
        is_hollow = layout.diagonal() == {0}
        agree = are_distinct and _names_agree(layout) and is_hollow and len(layout.body) > 1
        size = len(layout.body) * is_hollow
        return layout.is_full(), agree, are_distinct, size, len(layout.body)

    return max(_layouts(rows, header), key=merit, default=None)


def is_matrix(rows: Rows, has_header: bool | None) -> bool | None:
    if (layout := _best_layout(rows, has_header)) is None:
        return _is_oblong(rows)
    n, block, header = len(layout.body), layout.block(), layout.header
    values = [number(cell) for row in block for cell in row]
    is_hollow, is_binary = layout.diagonal() == {0}, {*values} <= {0, 1, None}
    labels = [names for names in (header, _row_names(layout)) if names]
    if any(len({*names}) < len(names) for names in labels) and not (is_hollow and n > 3):
        return _is_oblong(rows)
    if _names_agree(layout) and n > 1:
        return True if is_hollow or n > 2 or not _is_generic(sorted(header or ())) else None
    groups = nominations.numbered_groups(header or [])
    if n > 3 and is_hollow and is_binary and groups == [list(range(n))]:  # id1, id2, …
        return True
    if n < 2 or (edge_lists.has_named_ends(rows) and not (header and _is_generic(header))):
        return False
    if header and not layout.has_row_names and groups and groups[0][0] == 1:
        return False
    if header and layout.has_row_names and not (_is_generic(header) or is_hollow):
        return _is_oblong(rows)
    width = max(len(row) - _blanks_before(row[::-1]) for row in layout.body.head())
    if n > 3 and width > 3:
        is_sparse = sum(not value for value in values) >= len(values) / 4
        if is_hollow or is_binary or layout.diagonal() == {1} or n > 8:
            return True if is_hollow or is_binary or _are_fractions(values) or is_sparse else None
        return None if is_sparse or _are_fractions(values) else False
    if n == 3 and is_hollow and (layout.has_row_names or (header and is_binary)):
        return True
    if block == [["0", "1"], ["1", "0"]] and not (header or layout.has_row_names):
        return False  # the same network either way
    return None if is_hollow or (is_binary and n > 2) else False


def _are_fractions(values: list[float | None]) -> bool:
    return any(value % 1 for value in values[:2] if value)


def _is_oblong(rows: Rows) -> bool | None:
    """A wide table that is mostly zeros is a matrix of some kind, even if it is not square."""
    first, *others = [row for row in rows.head() if sum(map(bool, row)) > 1] or [[]]
    named = [row for row in others if row[0] in first[1:] and number(row[-2]) is not None]
    if len(first) > 3 and len({row[0] for row in named}) >= max(3, 0.7 * len(others)):
        return None  # its rows are named like its columns
    body = [row[1:] for row in rows.head()[1:]]
    cells = [number(cell) for row in body for cell in row if cell]
    is_wide = len(body) > 1 and min(map(len, body)) >= 3
    if not is_wide or None in cells or edge_lists.has_named_ends(rows):
        return False
    ends = {number(cell) for row in body for cell in row[:1]}
    return None if len(ends) <= 3 and cells.count(0) >= len(cells) / 3 > 0 else False


def links_of_rows(rows: Rows, has_header: bool | None) -> RawLinks:
    if (layout := _best_layout(rows, has_header)) is None:
        width = max(map(len, rows.head()))
        if width == len(rows) and "" in rows.head()[0][1:]:
            raise rows.error(0, "a node has a blank label. Give it a name, in its row and column.")
        raise InputError(
            f"{rows.name} has {counted(len(rows), 'row')} and {counted(width, 'column')}, which "
            "make no square matrix of numbers, with or without names. A table of people and "
            "events must be projected first."
        )
    labels, order = _labels(layout)
    check_size(len(labels), 0, rows.name)
    sources, columns, values, n_missing = _entries(layout)
    ties = InCells(n_missing)
    links = _links(labels, sources, np.array(order)[columns], values, ties)
    links.source, links.notes = rows.name, list(rows.notes)
    if not (layout.header or layout.has_row_names):
        links.notes.append("nodes numbered from 1")
    links.warnings += ids.look_alikes(pa.array(labels), links.notes)
    return links


def _labels(layout: MatrixLayout) -> tuple[list[str], list[int]]:
    """The nodes, and which of them each column is."""
    n, name = len(layout.body), layout.body.name
    rows, columns = _row_names(layout), layout.header and unguard(pa.array(layout.header))
    for names in filter(None, (rows, columns)):
        if len({*names}) < n:
            twice = next(x for x in names if names.count(x) > 1)
            raise InputError(f"{name} has two rows or columns named {quote(twice)}.")
    if rows and columns:
        if order := _order_of_columns(rows, columns):
            return rows, order
        if not (_is_generic(rows) or _is_generic(columns)):
            stranger = next(column for column in columns if column not in rows)
            raise InputError(
                f"{name} has a column {quote(stranger)} but no such row. In an adjacency matrix, "
                "rows and columns name the same nodes."
            )
        rows = rows if _is_generic(columns) else columns
    return rows or columns or [str(node + 1) for node in range(n)], list(range(n))


def _entries(layout: MatrixLayout) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Rows, columns and values of the cells that are not 0, and how many are missing."""
    found, n_missing, first, n = [], 0, 0, len(layout.body)
    for chunk in layout.body.cells.chunks:
        rows = pc.list_parent_indices(chunk).to_numpy()
        offsets = chunk.offsets.to_numpy()
        columns = np.arange(len(rows)) - (offsets[rows] - offsets[0]) - layout.left
        coded = chunk.flatten().dictionary_encode()
        texts, codes = coded.dictionary.to_pylist(), coded.indices.to_numpy()
        values = np.array([*map(number_or_nan, texts)])[codes]
        is_blank = np.array([*map(is_missing, texts)], np.bool_)[codes]
        rows, counts = rows + first, (columns >= 0) & (columns != rows + first)
        is_wrong = counts & ~is_blank & (np.isnan(values) | (columns >= n))
        for cell in np.flatnonzero(is_wrong)[:1]:
            what = "is not a number" if columns[cell] < n else "lies beyond the last column"
            raise layout.body.error(rows[cell], f"{quote(texts[codes[cell]])} {what}.")
        n_missing += int(np.sum(counts & is_blank & (columns < n)))
        kept = (columns >= 0) & ~np.isnan(values) & (values != 0)
        found.append((rows[kept], columns[kept], values[kept]))
        first += len(chunk)
    rows, columns, values = map(np.concatenate, zip(*found, strict=True))
    return rows, columns, values, n_missing


def links_of_matrix(
    matrix: "np.ndarray | sparray", labels: Sequence[Hashable] | None = None
) -> RawLinks:
    import scipy.sparse

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"A network's matrix must be square, not of shape {matrix.shape}.")
    check_size(matrix.shape[0], int(np.count_nonzero(matrix)) if _is_whole(matrix) else 0)
    try:
        if hasattr(matrix, "check_format"):  # a damaged file must not reach SciPy's loops
            matrix.check_format(full_check=True)
        entries = scipy.sparse.coo_array(matrix)
    except ValueError:
        raise InputError("The sparse matrix is damaged: its indices do not fit.") from None
    values = np.abs(entries.data) if entries.dtype.kind == "c" else entries.data.astype(float)
    is_missing = np.isnan(values)
    kept = (values != 0) & ~is_missing
    ends = entries.row[kept], entries.col[kept]
    n_missing = int(np.sum(is_missing & (entries.row != entries.col)))
    nodes = range(matrix.shape[0]) if labels is None else labels
    return _links(nodes, *ends, values[kept], InCells(n_missing))


def _is_whole(matrix: object) -> bool:
    return isinstance(matrix, np.ndarray) and matrix.dtype.kind in "biu"


def _links(
    labels: Sequence[Hashable],
    sources: np.ndarray,
    targets: np.ndarray,
    values: np.ndarray,
    ties: InCells,
) -> RawLinks:
    columns = {"value": Column.of_numbers(values)}
    return RawLinks(
        labels, sources, targets, directed=None, columns=columns, ties=ties, form="matrix"
    )
