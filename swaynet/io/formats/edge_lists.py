"""Links from a table: finding its header and its two columns, and never guessing silently."""

import functools
import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError, quote
from swaynet.io import relations, ties
from swaynet.io.columns import Column
from swaynet.io.network import NOBODY, InColumns, RawLinks, check_size, counted, with_mutual
from swaynet.io.options import Layout
from swaynet.io.reading import ids
from swaynet.io.reading.cells import MISSING, NUMBER, plain
from swaynet.io.reading.dialect import SPACES
from swaynet.io.reading.rows import Rows, find_column
from swaynet.io.where import conditions_in

MAX_TITLE_ROWS = 10
COLUMNS = "source_column and target_column (--source-column, --target-column)"

_SOURCE = re.compile(
    r"(source|src|from|sender|tail|origin|ego)(node)?(id|name)?|(node|vertex|v|id)(id)?(1|a)"
)
_TARGET = re.compile(
    r"(target|dst|dest(ination)?|to|receiver|recipient|head|alter)(node)?(id|name)?"
    r"|(node|vertex|v|id)(id)?(2|b)"
)
_EXTRA = re.compile(rf"{ties.TIE_NAME.pattern}|time(stamp)?|date|type|label|")
# Gephi's column Type holds the direction, in the user's language.
_UNDIRECTED = (
    "undirected", "mutual", "non orienté", "non dirigé", "ungerichtet", "no dirigida",
    "no dirigido", "não dirigido", "não direcionado", "non orientato", "неориентированное",
    "无向", "无向的", "無向",
)  # fmt: skip


def picks_rows(title: str, options: Layout) -> bool:
    """Whether the user means this column to, so that it holds no links."""
    is_named = title.lower() in map(str.lower, conditions_in(options.where))
    return is_named or bool(options.part and relations.answers_to_part(title))


def is_time_or_index(name: str) -> bool:
    return plain(name) in ("t", "time", "timestamp", "date", "datetime")


def named_ends(header: Sequence[object]) -> tuple[int, int] | None:
    """The places of the source and the target, if this row names them."""
    sources, targets = (
        [place for place, name in enumerate(header) if pattern.fullmatch(plain(name))]
        for pattern in (_SOURCE, _TARGET)
    )
    # Beside a source and a target, origin and destination are something else.
    for places in sources, targets:
        if len(places) > 1:
            rarer = ("origin", "ego", "destination", "recipient", "alter")
            places[:] = [k for k in places if not plain(header[k]).startswith(rarer)]
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def has_named_ends(rows: Rows) -> bool:
    return any(map(named_ends, [rows.remark, *rows.head()[: MAX_TITLE_ROWS + 1]]))


def stated_direction(text: str, name: str) -> bool | None:
    """What a comment at the top says, as in SNAP and KONECT."""
    stated = re.match(r"\s*[#%]\s*(undirected|directed|asym|sym|bip)\b", text[:200], re.IGNORECASE)
    if stated and stated[1] == "bip":
        raise InputError(f"{name} is bipartite: its two columns number different kinds of node.")
    if stated:
        return stated[1].lower() in ("directed", "asym")
    first = re.match(r"\s*[#%](.*)", text[:200])
    words = re.findall(r"\w+", first[1].lower()) if first else []
    found = {"directed", "undirected", "not", "non"} & {*words}
    return found == {"directed"} if found in ({"directed"}, {"undirected"}) else None


def links_of_rows(rows: Rows, options: Layout, skip: int = 0) -> RawLinks:
    """`skip` columns, such as a time, come before the two that usually hold the links."""
    first, header = _find_header(rows, options)
    titles = first - bool(header and header is not rows.remark)
    notes = rows.notes + [counted(titles, "title line") + " skipped"] * bool(titles)
    above, rows = rows.after(titles), rows.after(first)
    if header and _has_row_names(rows, header):
        header = ["", *header]
    places = _find_ends(above, header, options, skip)
    if header:
        notes.append("columns " + " and ".join(quote((header + [""] * p)[p]) for p in places))
    elif skip or max(map(len, rows.head()), default=0) > 2:
        notes.append(f"columns {places[0] + 1} and {places[1] + 1}")
    if not options.has_columns:
        _check_shape(rows, header)
    if header and max(places) < len(header):
        rows = _without_header_again(rows, header, places)
    sources, targets = map(rows.column, places)
    is_lone = _names_nobody(rows, places)
    for column, end, is_excused in (sources, "source", False), (targets, "target", is_lone):
        for row in np.flatnonzero(pc.equal(column, "").to_numpy() & ~np.asarray(is_excused))[:1]:
            advice = "If each row lists a node's targets, set shape (--shape adjacency)."
            raise rows.error(row, f"the link has no {end}. {advice}")
    if is_lone.any():
        targets = pc.if_else(is_lone, sources, targets)
        notes.append(f"{counted(int(is_lone.sum()), 'row')} without a target kept for the node")
    found, codes = ids.in_order_of_appearance(sources, targets)
    codes[1, is_lone] = NOBODY
    check_size(len(found), 0, rows.name)
    labels = rows.ids(found)
    if len(set(labels)) < len(labels):
        raise InputError(f"{rows.name} has ids that differ only by a leading apostrophe.")
    links = RawLinks(
        labels, codes[0], codes[1], None, notes=notes, source=rows.name, form="edge list"
    )
    links.warnings += ids.look_alikes(found, notes)
    links.columns, links.lists_its_nodes = _further_columns(rows, header, places), False
    links.ends = tuple("".join((header or [])[k : k + 1]) or str(k + 1) for k in places)
    links.says_it_has_links = bool(named_ends(header or ()))
    for title in [title for title in links.columns if plain(title) == "type"]:
        kinds = pc.utf8_lower(links.columns[title].texts())
        if pc.any(pc.is_in(kinds, pa.array(["directed", *_UNDIRECTED]))).as_py():
            links = with_mutual(links, pc.is_in(kinds, pa.array(_UNDIRECTED)).to_numpy())
            links = links.without_column(title)
    # Without a header, only the column that follows the two ends can be a tie.
    follows = not skip and next(iter(links.columns), "") == str(max(places) + 2)
    links.ties = InColumns(
        bool(header), header or (), bool(header or follows), weights_are_ties=True
    )
    return links


def _without_header_again(rows: Rows, header: list[str], ends: tuple[int, int]) -> Rows:
    """Files that are joined end to end repeat it."""
    if not pc.any(is_again := pc.equal(rows.column(ends[0]), header[ends[0]])).as_py():
        return rows
    return rows.only(~pc.and_(is_again, pc.equal(rows.column(ends[1]), header[ends[1]])).to_numpy())


def _names_nobody(rows: Rows, ends: tuple[int, int]) -> np.ndarray:
    """The rows whose target is blank, or is NA as is all that follows it."""
    widths, targets = pc.list_value_length(rows.cells).to_numpy(), rows.column(ends[1])
    found = pc.equal(targets, "").to_numpy() & (widths > ends[1])
    is_na = pc.equal(targets, "NA").to_numpy() & (widths > max(ends) + 1)
    for row in np.flatnonzero(is_na).tolist():
        following = rows.cells[row].as_py()[max(ends) + 1 :]
        found[row] = all(cell.strip().lower() in MISSING for cell in following)
    return found


def _further_columns(
    rows: Rows, header: list[str] | None, ends: tuple[int, int]
) -> dict[str, Column]:
    if any(cell.startswith("{") for cell in rows.head()[0][2:3]) if len(rows) else False:
        keys = re.findall(r"['\"](\w+)['\"]:", " ".join(map(" ".join, rows.head())))
        return {k: Column.of_objects(functools.partial(_in_dictionaries, rows, k)) for k in keys}
    names = header or []
    used = {place for row in rows.head() for place, cell in enumerate(row) if cell}
    # A column may be blank for a long way down.
    used |= {
        k
        for k in range(len(names))
        if k not in used and pc.any(pc.not_equal(rows.column(k), "")).as_py()
    }
    return {
        "".join(names[k : k + 1]) or str(k + 1): Column(functools.partial(rows.column, k))
        for k in sorted(used)
        if k not in ends and (k >= len(names) or names[k])
    }


def _in_dictionaries(rows: Rows, key: str) -> list[str | None]:
    """NetworkX ends a line with {'weight': 2}."""
    pattern = re.compile(rf"['\"]{key}['\"]:\s*(?:np\.\w+\()?('[^']*'|[^\s,)}}]+)")
    found = (pattern.search(" ".join(row[2:])) for row in rows.cells.to_pylist())
    return [match and match[1].strip("'") for match in found]


def _has_row_names(rows: Rows, header: list[str]) -> bool:
    """R's write.table numbers the rows, and gives that column no name."""
    head = rows.head()
    if not head or any(len(row) != len(header) + 1 or not row[-1] for row in head):
        return False
    numbers = [int(row[0]) for row in head if row[0].isdecimal()]
    is_rising = len(numbers) == len(head) and numbers == sorted({*numbers})
    first, second, third = ({row[k] for row in head} for k in range(3))
    return is_rising and (rows.is_quoted or (first.isdisjoint(second) and bool(second & third)))


def _find_header(rows: Rows, options: Layout) -> tuple[int, list[str] | None]:
    """The first row of links, and the header above it if there is one."""
    head = rows.head()
    wanted = {
        n.lower() for n in (options.source_column, options.target_column) if n and not n.isdecimal()
    }
    if options.header is not False:
        for place, row in enumerate(head[: MAX_TITLE_ROWS + 1]):
            if wanted <= {cell.lower() for cell in row} if wanted else named_ends(row):
                return place + 1, row
        if rows.has_header:
            return 1, head[0]
        if wanted <= {cell.lower() for cell in rows.remark} if wanted else named_ends(rows.remark):
            return 0, rows.remark
        if len(head[0]) > 2 and (is_time_or_index(head[0][0]) or _is_corner(head)):
            return 1, head[0]
    # A title fills one cell, or is words above a table of numbers.
    filled = [[cell for cell in row if cell] for row in head]
    start = next((place for place, row in enumerate(filled) if len(row) > 1), None)
    if start is None or start > MAX_TITLE_ROWS:
        raise rows.error(
            0,
            "an edge list needs two columns. If it has, set delimiter (--delimiter), "
            "and for another kind of table, shape (--shape).",
        )
    if options.header is False:
        return start, None
    numeric = [all(map(NUMBER.fullmatch, row[:2])) for row in filled]
    if (
        any(numeric)
        and start < (first := numeric.index(True)) <= MAX_TITLE_ROWS
        and all(numeric[first:])
    ):
        if options.header or not _could_be_link(rows, start, filled):
            return first, head[first - 1] if 1 < len(filled[first - 1]) <= len(
                filled[first]
            ) else None
        return start, None
    if options.header or wanted or _is_header(rows, start, filled):
        return start + 1, head[start]
    return start, None


def _is_corner(head: list[list[str]]) -> bool:
    """The blank cell above the row names that R and pandas write."""
    return not head[0][0] and len(head) > 1 and all(row[0] for row in head[1:])


def _could_be_link(rows: Rows, start: int, filled: list[list[str]]) -> bool:
    """Whether one of the row's first two cells is a node elsewhere in the table."""
    ends, rest = pa.array(filled[start][:2]), rows.after(start + 1)
    places = [place for place, cell in enumerate(rows.head()[start]) if cell][:2]
    return any(pc.any(pc.is_in(rest.column(place), ends)).as_py() for place in places)


def _is_header(rows: Rows, start: int, filled: list[list[str]]) -> bool:
    first, others = filled[start], filled[start + 1 :]
    if not others or all(map(NUMBER.fullmatch, first[:2])) or _could_be_link(rows, start, filled):
        return False
    for place in range(2, len(first)):
        if all(len(row) > place and NUMBER.fullmatch(row[place]) for row in others):
            if NUMBER.fullmatch(first[place]):
                return False
            if len(first) == len(others[0]):
                return True
    shapes = [{re.sub(r"\d+", "0", cell) for cell in row[:2]} for row in (first, *others)]
    if shapes[0] <= set().union(*shapes[1:]):  # n1 is shaped like n204
        return False
    raise rows.error(
        start,
        f"{quote(first[:2])} may be a header or a link. Settle it with header (--header or "
        "--no-header).",
    )


def _find_ends(rows: Rows, header: list[str] | None, options: Layout, skip: int) -> tuple[int, int]:
    used = sorted({place for row in rows.head() for place, cell in enumerate(row) if cell})
    has_row_names = header and header[0] == "" and used[:1] == [0] and len(header) > 2
    used = used[int(bool(has_row_names or skip)) :]
    titles = dict(enumerate(header or ()))
    used = [k for k in used if not picks_rows(titles.get(k, str(k + 1)), options)]
    given = [options.source_column, options.target_column]
    ends = named_ends(header or [])
    if not ends and not all(given):
        # A column that never varies holds nobody.
        varying = [k for k in used[2:] if k in titles and not _is_constant(rows.head()[1:], k)]
        unnamed = header and not all(header[place : place + 1] != [""] for place in used[:2])
        if unnamed or not all(_EXTRA.fullmatch(plain(titles[k])) for k in varying):
            raise rows.error(
                0,
                f"which of {quote(header)} hold the links? Name them with {COLUMNS}, "
                "or set shape (--shape).",
            )
    usual = ends or (*used, 0, 1)[:2]
    source, target = (
        find_column(rows, header, wanted, option) if wanted else place
        for wanted, option, place in zip(
            given, ("source_column", "target_column"), usual, strict=True
        )
    )
    if source == target:
        raise InputError(f"{rows.name}: source and target are the same column. Set both {COLUMNS}.")
    return source, target


def _is_constant(table: list[list[str]], place: int) -> bool:
    return len(table) > 1 and len({"".join(row[place : place + 1]) for row in table}) == 1


def _check_shape(rows: Rows, header: list[str] | None) -> None:
    """Refuse tables whose first two columns are probably not the links."""
    advice = f"If this is an edge list all the same, confirm its columns with {COLUMNS}."
    if header:
        if (row := pc.index(pc.not_equal(rows.column(len(header)), ""), True).as_py()) >= 0:
            raise rows.error(row, f"there are more cells than the header has names. {advice}")
        return
    head = [[cell for cell in row if cell] for row in rows.head()]
    other = "If each row lists a node's targets, set shape (--shape adjacency)."
    # Remarks and NetworkX's attribute dictionaries may follow a link.
    extras = [re.split(r"[#%{]", " ".join(row[2:]))[0].split() for row in head]
    widths = {len(extra) for extra in extras}
    wordy = rows.delimiter == SPACES and not all(
        NUMBER.fullmatch(c) for extra in extras for c in extra
    )
    if (wordy and len(widths) > 1) or (rows.delimiter == SPACES and len(widths) > 2):
        row = max(range(len(head)), key=lambda row: len(extras[row]))
        raise rows.error(
            row, f"rows differ in length, as with names that hold spaces. {advice} {other}"
        )
