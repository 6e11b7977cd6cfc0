"""A table with a row for each node: its header, its column of ids, and that of the opinions."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import pyarrow.compute as pc

from swaynet._errors import InputError, quote
from swaynet.io.formats.edge_lists import MAX_TITLE_ROWS
from swaynet.io.matching import Entries, spelling
from swaynet.io.reading.cells import is_missing, number
from swaynet.io.reading.rows import Rows, find_column
from swaynet.io.where import Where

_NODE_NAMES = ("node", "id", "node id", "node_id", "nodeid", "agent", "user", "name", "label")
_OPINION_NAMES = ("opinion", "opinions")
_SAMPLE = 20_000
_ASK_FOR_IDS = "which holds the ids with node_column (--node-column)"
_ASK_FOR_OPINIONS = "which holds the opinions with opinion_column (--opinion-column)"


class Wanted(NamedTuple):
    node_column: str | None
    opinion_column: str | None
    is_opinion: Callable[[str], bool]  # whether a cell holds one


def has_opinion_column(rows: Rows) -> bool:
    return any(
        cell.lower() in _OPINION_NAMES for row in rows.head()[:MAX_TITLE_ROWS] for cell in row
    )


def _width(row: list[str]) -> int:
    return sum(map(bool, row))


def _first_row(rows: Rows, wanted: Wanted, known: set[str]) -> int:
    """The one below the row that names a column, or else the first with a value or a node."""
    if rows.has_header is not None:
        return int(rows.has_header)
    given = [name.lower() for name in wanted[:2] if isinstance(name, str) and not name.isdecimal()]
    top = {k: row for k, row in enumerate(rows.head()[: MAX_TITLE_ROWS + 2]) if _width(row) > 1}
    named = [k + 1 for k, row in top.items() if {*_OPINION_NAMES, *given} & {*map(str.lower, row)}]
    filled = (
        place
        for place, row in top.items()
        if spelling(next(filter(None, row))) in known or number([*filter(None, row)][1]) is not None
    )
    naming = (place for place, row in top.items() if known & {*map(spelling, row)})
    start = next(chain(filled, naming), None)
    first = max((place for place in named if start is None or place <= start + 1), default=start)
    if first is None:
        raise rows.error(
            0,
            "opinions need a column of node ids and a column of numbers. For values in the order "
            "of the nodes, set match_by (--match-by order).",
        )
    # A node that is not in the network is told from a header by its having an opinion.
    while (
        first - 1 in top
        and first not in named
        and _is_like_data(top[first - 1], rows.after(first), wanted)
    ):
        first -= 1
    return first


def _is_like_data(row: list[str], below: Rows, wanted: Wanted) -> bool:
    """It has an opinion in every column in which the rows below it have only those."""
    columns = [{*cells} for cells in zip(*below.head(), strict=False)]
    places = [k for k, cells in enumerate(columns) if _are_opinions(cells, wanted)]
    cells = ["".join(row[k : k + 1]) for k in places]
    return (
        any(map(wanted.is_opinion, cells))
        and _are_opinions(cells, wanted)
        and _width(row) >= _width(below.head()[0])
    )


def _are_opinions(cells: Iterable[str], wanted: Wanted) -> bool:
    answers = [cell for cell in cells if not is_missing(cell)]
    return bool(answers) and all(map(wanted.is_opinion, answers))


def _body(rows: Rows, first: int, where: Where) -> tuple[Rows, list[str] | None]:
    """And its header."""
    head = rows.head()
    header = (
        head[first - 1] if first and (_width(head[first - 1]) > 1 or len(head[-1]) == 1) else None
    )
    rows, header = rows.after(first), header or (rows.remark if first == 0 else None) or None
    if header and rows.is_quoted and all(len(row) == len(header) + 1 for row in rows.head()):
        header = ["", *header]  # R's row names
    if header and (row := pc.index(pc.not_equal(rows.column(len(header)), ""), True).as_py()) >= 0:
        raise rows.error(
            row, "there are more cells than the header has names. Is a comma unquoted?"
        )
    return where.of_rows(rows, header or []), header


def column_of_nodes(
    rows: Rows, header: list[str] | None, known: set[str], among: list[int]
) -> int | None:
    """The one that holds the most nodes. Only between equals does its name count."""
    sample, titles = rows.first(_SAMPLE), dict(enumerate(map(str.lower, header or ())))
    cells = {place: sample.ids(sample.column(place)) for place in among}
    counts = {place: len(known.intersection(column)) for place, column in cells.items()}
    best = [place for place in among if counts[place] == max(counts.values())]
    named = [place for name in _NODE_NAMES for place in best if titles.get(place) == name]
    if len(best) > 1 and titles.get(best[0]) == "":
        del best[0]  # row numbers
    is_clear = best and counts[best[0]] and all(cells[k] == cells[best[0]] for k in best)
    # A few small ids are among the answers on any scale.
    is_clear = is_clear and 2 * counts[best[0]] > min(
        len({*cells[best[0]]}), len(known), len(sample)
    )
    return named[0] if named else best[0] if is_clear else None


def _column_of_opinions(rows: Rows, header: list[str] | None, wanted: Wanted) -> int | None:
    if wanted.opinion_column:
        return find_column(rows, header, wanted.opinion_column, "opinion_column")
    titles = [title.lower() for title in header or ()]
    return next((titles.index(name) for name in _OPINION_NAMES if name in titles), None)


def _unclaimed(rows: Rows, header: list[str] | None, where: Where, *taken: int | None) -> list[int]:
    used = {place for row in rows.head() for place, cell in enumerate(row) if cell}
    picking = {(header or []).index(title) for title in where.among(header or []).values()}
    return sorted(used - picking - {*taken})


def _the_only_opinions(
    rows: Rows, header: list[str] | None, left: list[int], wanted: Wanted
) -> int | None:
    left = left[1:] if len(left) > 1 and left[0] == 0 and header and not header[0] else left
    if len(left) > 1:
        left = [
            k for k in left if _are_opinions(rows.first(200).column(k).to_pylist(), wanted)
        ] or left
    # Without any, an empty column is reported cell by cell.
    return None if len(left) > 1 else left[0] if left else max(map(len, rows.head()), default=0)


def entries_of_rows(
    rows: Rows, wanted: Wanted, where: Where, labels: Iterable[Hashable]
) -> Entries:
    """`labels` are all the names by which nodes may go."""
    known = {*map(spelling, labels)}
    rows, header = _body(rows, _first_row(rows, wanted, known), where)
    values = _column_of_opinions(rows, header, wanted)
    left = _unclaimed(rows, header, where, values)
    if wanted.node_column:
        nodes: int | None = find_column(rows, header, wanted.node_column, "node_column")
    else:
        nodes = column_of_nodes(rows, header, known, left)
    if nodes is None:  # the usual order, if there is no other column
        left = left[1:] if header and not header[0] and len(left) > 1 + (values is None) else left
        nodes = next(iter(left), 0) if len(left) <= 1 + (values is None) else None
    if values is None and nodes is not None:
        values = _the_only_opinions(rows, header, [k for k in left if k != nodes], wanted)
    if nodes is None or values is None:
        asked = [_ASK_FOR_IDS] * (nodes is None) + [_ASK_FOR_OPINIONS] * (values is None)
        raise InputError(f"{_columns_of(rows, header)} Say {', and '.join(asked)}.")
    ids = rows.ids(rows.column(nodes))
    titles = {
        k: title for k, title in enumerate(header or ()) if title and k not in (nodes, values)
    }
    group = group_that_parts(rows, ids, titles)
    return Entries(rows.name, ids, rows.column(values).to_pylist(), rows.lines, group)


def group_that_parts(rows: Rows, ids: list[str], titles: dict[int, str]) -> tuple[str, str] | None:
    """Where ids repeat: the column that best tells them apart, and its first value."""
    n_ids, merits = len({*ids}), {}
    for place, title in titles.items() if n_ids < len(ids) else ():
        cells = rows.column(place).to_pylist()
        n_kinds, n_parted = len({*cells}), len({*zip(ids, cells, strict=True)})
        if n_parted > n_ids and n_kinds <= max(len(ids) / 2, 2):
            merits[title, cells[0]] = n_parted / n_kinds
    return max(merits, key=merits.__getitem__, default=None)


def _columns_of(rows: Rows, header: list[str] | None) -> str:
    titles = f": {quote(header)}" if header else ""
    return f"{rows.name} has {max(map(len, rows.head()))} columns{titles}."


def entries_in_order(
    rows: Rows, wanted: Wanted, where: Where, labels: Sequence[Hashable]
) -> Entries:
    """From a column of values without ids. A blank line in a lone column is a missing answer."""
    if wanted.node_column:
        raise InputError("Give node_column or match_by='order', not both.")
    top = rows.head()[: MAX_TITLE_ROWS + 2]
    is_data = [any(map(wanted.is_opinion, row)) or all(map(is_missing, row)) for row in top]
    first = int(rows.has_header or 0) or (
        is_data.index(True) if any(is_data) else int(len(rows) > len(labels))
    )
    above = rows.lines[first - 1] if first else 0
    rows, header = _body(rows, first, where)
    place = _column_of_opinions(rows, header, wanted)
    if (
        place is None
        and (place := _the_only_opinions(rows, header, _unclaimed(rows, header, where), wanted))
        is None
    ):
        raise InputError(f"{_columns_of(rows, header)} Say {_ASK_FOR_OPINIONS}.")
    by_line = dict(zip(rows.lines.tolist(), rows.column(place).to_pylist(), strict=True))
    lines = list(by_line)
    if 0 < len(lines) < len(labels) == lines[-1] - above and max(map(len, top)) == 1:
        lines = list(range(above + 1, lines[-1] + 1))
    if len(lines) != len(labels):
        raise InputError(f"{rows.name} holds {len(lines):,} values for {len(labels):,} agents.")
    return Entries(rows.name, labels, [by_line.get(line, "") for line in lines], lines)


def has_node_column(header: list[str]) -> bool:
    return not {*map(str.lower, header)}.isdisjoint(_NODE_NAMES)
