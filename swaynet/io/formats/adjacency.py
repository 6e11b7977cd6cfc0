"""A row for each node, followed by its targets: adjacency lists, nominations, and SIF."""

import functools
import re
from collections import Counter

import numpy as np
import pyarrow as pa

from swaynet._errors import quote
from swaynet.io.columns import Column
from swaynet.io.formats import edge_lists, nominations
from swaynet.io.network import NOBODY, InNames, RawLinks, check_size
from swaynet.io.options import Layout
from swaynet.io.reading import ids
from swaynet.io.reading.cells import NUMBER, is_missing
from swaynet.io.reading.rows import Rows, several, unguard

SAMPLE = 20_000


def nomination_columns(header: list[str]) -> list[int]:
    return next(iter(nominations.numbered_groups(header)), [])


def _header_of(rows: Rows, options: Layout) -> int | None:
    """The row that names the columns, if one does."""
    if options.header is not None:
        return 0 if options.header else None
    head = rows.head()
    if wanted := options.source_column or options.target_column:
        for place, row in enumerate(head[: edge_lists.MAX_TITLE_ROWS + 1]):
            name = several(wanted, row)[0].lower()
            if not name.isdecimal() and name in map(str.lower, row):
                return place
    cells = [{*row} - {""} for row in head]
    for place, row in enumerate(head[: edge_lists.MAX_TITLE_ROWS + 1]):
        is_apart = not any(cells[place] & other for other in cells[place + 1 :])
        numbers = [int(re.findall(r"\d+", row[k])[-1][-9:]) for k in nomination_columns(row)]
        counts_up = numbers and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        # Ids such as n1, n2 are numbered too, but then the rows below look just the same.
        stem = numbers and re.sub(r"\d+", "0", row[nomination_columns(row)[0]])
        below = {re.sub(r"\d+", "0", cell) for other in cells[place + 1 :] for cell in other}
        if is_apart and counts_up and numbers[0] <= 1 and below and stem not in below:
            return place
        if len(cells[place]) > 1:
            break
    return None


def is_adjacency_list(rows: Rows, options: Layout) -> bool | None:
    place, head = _header_of(rows, options), rows.head()
    if place is not None and (columns := nomination_columns(head[place])) and columns[0] > 0:
        groups, body = nominations.numbered_groups(head[place]), rows.after(place + 1)
        is_named = edge_lists.named_ends(head[place])
        return not is_named and (_some_name_nodes(body, groups) or None)
    widths = {sum(map(bool, row)) for row in head}
    if widths == {2} or (place is None and edge_lists.has_named_ends(rows)):
        return False
    table = [
        [c for c in row if c]
        for row in rows.after(0 if place is None else place + 1).trimmed(SAMPLE)
    ]
    if table and all(row[0].endswith(":") for row in table):
        return True
    return _by_ids(table, is_whole=len(rows) <= SAMPLE)


def _some_name_nodes(rows: Rows, groups: list[list[int]]) -> bool:
    """Numbered columns may also be waves of a weight. Nodes are listed in an earlier column."""
    sample, first_seen = rows.first(SAMPLE), dict[str, int]()
    for place in range(max(group[0] for group in groups)):
        first_seen |= dict.fromkeys({*sample.column(place).to_pylist()} - first_seen.keys(), place)
    for group in groups:
        counts = Counter(cell for place in group for cell in sample.column(place).to_pylist())
        named = {cell: count for cell, count in counts.items() if not is_missing(cell)}
        n_known = sum(n for cell, n in named.items() if first_seen.get(cell, group[0]) < group[0])
        if 2 * n_known >= sum(named.values()):
            return True
    return False


def _by_ids(table: list[list[str]], is_whole: bool) -> bool | None:
    heads = {row[0] for row in table}
    if len(heads) < len(table) or len(table) < 2:
        return False
    lists = [[row[0], *(c for c in row[1:] if not _is_blank(c, heads))] for row in table]
    lengths, further = {len(row) for row in lists}, [c for row in lists for c in row[2:]]
    is_ragged = len(lengths - {1}) > 2 or (len(lengths) > 2 and len(table) > 10)
    if not further:
        # Lone nodes at the top would otherwise pass for a title.
        targets, lone = {c for row in lists for c in row[1:]}, [r[0] for r in lists if len(r) == 1]
        alike = {re.sub(r"\d+", "0", cell) for cell in targets}
        is_node = [cell in targets or re.sub(r"\d+", "0", cell) in alike for cell in lone]
        is_late = any(
            len(row) == 1 for row in lists[[len(r) > 1 for r in lists].index(bool(targets)) :]
        )
        if not (lone and targets and targets <= heads):
            return False
        return True if is_late or any(is_node) else None if " " not in lone[0] else False
    known = heads | {row[1] for row in lists if len(row) > 1}
    are_numbers = all(map(NUMBER.fullmatch, further))
    if not is_whole and is_ragged and are_numbers:
        return None
    if is_whole and not is_ragged and heads.isdisjoint(c for row in lists for c in row[1:]):
        return False
    if sum(cell in known for cell in further) < len(further) / 2:
        return None if is_ragged and all(cell.isdecimal() for cell in further) else False
    if any(len({*row}) < len(row) for row in lists):
        return None if is_ragged else False
    return True if is_ragged or not are_numbers or (1 in lengths and max(lengths) > 2) else None


def _may_be_header(rows: Rows) -> bool:
    """Its names are found in no other row, and do not look like the ids there."""
    first, *others = ({c.rstrip(":") for c in row if c} for row in rows.trimmed(SAMPLE))
    looks = [{re.sub(r"\d+", "0", cell) for cell in row} for row in (first, set().union(*others))]
    return len(first) > 1 and len(others) > 0 and looks[0].isdisjoint(looks[1])


def _is_blank(cell: str, heads: set[str]) -> bool:
    """Questionnaires fill unused nominations with NA or 0."""
    return cell not in heads and (is_missing(cell) or cell in ("0", "0.0"))


def links_of_rows(rows: Rows, options: Layout, has_relation: bool) -> RawLinks:
    place = _header_of(rows, options)
    header = None if place is None else rows.head()[place]
    if place is None and options.header is None and _may_be_header(rows):
        raise rows.error(
            0, "this row may be a header. Settle it with header (--header or --no-header)."
        )
    rows = rows.after(0 if place is None else place + 1)
    own = int(bool(header and not header[0] and len(header) > 1))  # past R's row names
    columns: list[int] = []
    if not has_relation:
        own, columns = nominations.columns_of(rows, header, options)
    table = rows.trimmed(len(rows))
    margin = 0 if header else min(next(k for k, c in enumerate(row) if c) for row in table)
    own = max(own, margin)
    for number, row in enumerate(table):
        if not any(row[own : own + 1]):
            raise rows.error(number, "the row names no node.")
    heads = [row[own].removesuffix(":") for row in table]
    places, known = {head: k for k, head in enumerate(dict.fromkeys(heads))}, {*heads}
    targets, counts = [], []
    for row in table:
        named = (
            [row[k] for k in columns if k < len(row)] if columns else row[own + 1 + has_relation :]
        )
        # pandas writes 2.0 in a column that has gaps.
        named = [n[:-2] if n.endswith(".0") and n[:-2] in known else n for n in named if n]
        named = [name for name in named if has_relation or not _is_blank(name, known)]
        lone = [NOBODY] * (not (has_relation and named))
        targets += [*lone, *(places.setdefault(name, len(places)) for name in named)]
        counts.append(len(lone) + len(named))
        check_size(len(places), 0, rows.name)
    of_link, names = np.repeat(np.arange(len(table)), counts), pa.array(list(places), pa.string())
    sources = np.array([places[head] for head in heads], np.int32)[of_link]
    links = RawLinks(
        unguard(names), sources, np.array(targets, np.int32), None, notes=[*rows.notes]
    )
    titles = {own + 1: "relation"} if has_relation else dict(enumerate(header or ()))
    for place in {own, *columns}:
        titles.pop(place, None)
    links.columns = {
        title: Column(functools.partial(rows.column, place)).only(of_link)
        for place, title in titles.items()
        if title
    }
    links.ties, links.source = InNames(len(known)), rows.name
    links.ends = tuple((header or [])[own : own + 1])
    links.form = "relations" if has_relation else "adjacency lists"
    links.lists_its_nodes = links.says_it_has_links = False
    if columns:
        own_name, *others = (quote(header[k]) if header else str(k + 1) for k in (own, *columns))
        links.notes.append(f"column {own_name} names those in {', '.join(others)}")
    elif not has_relation:
        links.notes.append("a node's targets in each row")
    links.warnings += ids.look_alikes(names, links.notes)
    return links
