"""Links from a table: finding its header and its two columns, and never guessing silently."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError, quote
from swaynet.io.dialect import SPACES
from swaynet.io.network import Links, check_size, counted
from swaynet.io.rows import Rows, find_column, unguard

MAX_TITLE_ROWS = 10

_SOURCE = re.compile(r"(source|src|from|sender|tail)(node)?(id|name)?|(node|vertex|v|id)(id)?(1|a)")
_TARGET = re.compile(
    r"(target|dst|dest|to|receiver|head)(node)?(id|name)?|(node|vertex|v|id)(id)?(2|b)"
)
_EXTRA = re.compile(r"weights?|w|value|count|time(stamp)?|date|type|label|")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_COLUMNS = "source_column and target_column (--source-column, --target-column)"

Options = Mapping[str, Any]


def _plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def named_ends(header: list[Any]) -> tuple[int, int] | None:
    """The places of the source and the target, if this row names them."""
    sources, targets = (
        [place for place, name in enumerate(header) if pattern.fullmatch(_plain(name))]
        for pattern in (_SOURCE, _TARGET)
    )
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def has_named_ends(rows: Rows) -> bool:
    return any(map(named_ends, rows.head()[: MAX_TITLE_ROWS + 1]))


def stated_direction(text: str, name: str) -> bool | None:
    """What a SNAP or KONECT comment at the top says."""
    stated = re.match(r"\s*[#%]\s*(undirected|directed|asym|sym|bip)\b", text[:200], re.IGNORECASE)
    if stated and stated[1] == "bip":
        raise InputError(f"{name} is bipartite: its two columns number different kinds of node.")
    return stated[1].lower() in ("directed", "asym") if stated else None


def links_of_rows(rows: Rows, options: Options, directed: bool | None = None) -> Links:
    check_size(0, len(rows), rows.name)
    first, header = _find_header(rows, options)
    notes = rows.notes + [
        counted(titles, "title line") + " skipped" for titles in [first - bool(header)] if titles
    ]
    places = _find_ends(rows.after(first - bool(header)), header, options)
    rows = rows.after(first)
    if header:
        notes.append("columns " + " and ".join(quote((header + [""] * p)[p]) for p in places))
    if not (options["source_column"] and options["target_column"]):
        _check_shape(rows, header)
    sources, targets = map(rows.column, places)
    for column, end in (sources, "source"), (targets, "target"):
        if (row := pc.index(column, "").as_py()) >= 0:
            raise rows.error(row, f"the link has no {end}.")
    if any(len(list(filter(None, row))) > 2 for row in rows.head()):
        notes.append("weights and other columns ignored")

    kept = np.ones(len(rows), np.bool_)
    if header and max(places) < len(header):  # files joined end to end repeat it
        again = pc.and_(pc.equal(sources, header[places[0]]), pc.equal(targets, header[places[1]]))
        kept = ~again.to_numpy()
        sources, targets = sources.filter(kept), targets.filter(kept)
    ends = pa.chunked_array(sources.chunks + targets.chunks, pa.string()).dictionary_encode()
    ends = ends.combine_chunks()
    check_size(len(ends.dictionary), 0, rows.name)
    labels, codes = _in_order_of_appearance(ends.dictionary, ends.indices.to_numpy().reshape(2, -1))
    if len(set(labels)) < len(labels):
        raise InputError(f"{rows.name} has ids that differ only by a leading apostrophe.")
    notes += _look_alikes(ends.dictionary)
    if "type" in (names := list(map(_plain, header or ()))):  # Gephi's column
        mutual = pc.equal(pc.utf8_lower(rows.column(names.index("type"))), "undirected").to_numpy()[
            kept
        ]
        if mutual.all() and len(mutual):
            directed = False
        elif mutual.any():
            codes = np.hstack([codes, codes[::-1, mutual]])
            notes.append(counted(int(mutual.sum()), "undirected tie") + " counted both ways")
    return Links(labels, codes[0], codes[1], directed, notes=notes)


def _look_alikes(ids: pa.Array) -> list[str]:
    """A note on ids that may be one node typed in two ways."""
    folded = pc.utf8_rtrim(pc.utf8_lower(pc.utf8_normalize(ids, "NFKC")), ".")
    if folded.equals(ids) or len(counts := pc.value_counts(folded)) == len(ids):
        return []
    repeated = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    first, second, *_ = map(quote, ids.filter(pc.equal(folded, repeated[0])).to_pylist())
    return [f"similar ids such as {first} and {second} kept apart"]


def _in_order_of_appearance(ids: pa.Array, codes: np.ndarray) -> tuple[list[str], np.ndarray]:
    order = pd.unique(codes.T.ravel())
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    return unguard(ids.take(order)), ranks[codes]


def _find_header(rows: Rows, options: Options) -> tuple[int, list[str] | None]:
    """The first row of links, and the header above it if there is one."""
    head = rows.head()
    wanted = {
        n.lower()
        for n in (options["source_column"], options["target_column"])
        if n and not n.isdecimal()
    }
    if options["header"] is not False:
        for place, row in enumerate(head[: MAX_TITLE_ROWS + 1]):
            if wanted <= {cell.lower() for cell in row} if wanted else named_ends(row):
                return place + 1, row
    # A title fills one cell, or is words above a table of numbers.
    filled = [[cell for cell in row if cell] for row in head]
    start = next((place for place, row in enumerate(filled) if len(row) > 1), None)
    if start is None or start > MAX_TITLE_ROWS:
        raise rows.error(
            0, "an edge list needs two columns. If it has, set delimiter (--delimiter)."
        )
    if options["header"] is False:
        return start, None
    numeric = [all(map(_NUMBER.fullmatch, row[:2])) for row in filled]
    if (
        any(numeric)
        and start < (first := numeric.index(True)) <= MAX_TITLE_ROWS
        and all(numeric[first:])
    ):
        if options["header"] or not _could_be_link(rows, start, filled):
            return first, head[first - 1] if 1 < len(filled[first - 1]) <= len(
                filled[first]
            ) else None
        return start, None
    if options["header"] or wanted or _is_header(rows, start, filled):
        return start + 1, head[start]
    return start, None


def _could_be_link(rows: Rows, start: int, filled: list[list[str]]) -> bool:
    """Whether one of the row's first two cells is a node elsewhere in the table."""
    ends, rest = pa.array(filled[start][:2]), rows.after(start + 1)
    places = [place for place, cell in enumerate(rows.head()[start]) if cell][:2]
    return any(pc.any(pc.is_in(rest.column(place), ends)).as_py() for place in places)


def _is_header(rows: Rows, start: int, filled: list[list[str]]) -> bool:
    first, others = filled[start], filled[start + 1 :]
    if not others or all(map(_NUMBER.fullmatch, first[:2])) or _could_be_link(rows, start, filled):
        return False
    for place in range(2, len(first)):
        if all(len(row) > place and _NUMBER.fullmatch(row[place]) for row in others):
            if _NUMBER.fullmatch(first[place]):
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


def _find_ends(rows: Rows, header: list[str] | None, options: Options) -> tuple[int, int]:
    used = sorted({place for row in rows.head() for place, cell in enumerate(row) if cell})
    given = [options["source_column"], options["target_column"]]
    ends = named_ends(header or [])
    if not ends and not all(given):
        others = [header[place] for place in used[2:] if place < len(header)] if header else []
        unnamed = header and not all(header[place : place + 1] != [""] for place in used[:2])
        if unnamed or not all(_EXTRA.fullmatch(_plain(name)) for name in others):
            raise rows.error(
                0, f"which of {quote(header)} hold the links? Name them with {_COLUMNS}."
            )
    usual = ends or (*used, 0, 1)[:2]
    source, target = (
        find_column(rows, header, wanted, option) if wanted else place
        for wanted, option, place in zip(
            given, ("source_column", "target_column"), usual, strict=True
        )
    )
    if source == target:
        raise InputError(
            f"{rows.name}: source and target are the same column. Set both {_COLUMNS}."
        )
    return source, target


def _check_shape(rows: Rows, header: list[str] | None) -> None:
    """Refuse tables whose first two columns are probably not the links."""
    advice = f"If this is an edge list all the same, confirm its columns with {_COLUMNS}."
    if header:
        if (row := pc.index(pc.not_equal(rows.column(len(header)), ""), True).as_py()) >= 0:
            raise rows.error(row, f"there are more cells than the header has names. {advice}")
        return
    head = [[cell for cell in row if cell] for row in rows.head()]
    if len(rows) > 2 and all(
        len(row) == len(rows) and {*row} <= {"0", "1", "0.0", "1.0"} for row in head
    ):
        raise rows.error(0, f"this looks like an adjacency matrix, which we do not read. {advice}")
    # Remarks and NetworkX's attribute dictionaries may follow a link.
    extras = [re.split(r"[#%{]", " ".join(row[2:]))[0].split() for row in head]
    widths = {len(extra) for extra in extras}
    wordy = rows.delimiter == SPACES and not all(
        _NUMBER.fullmatch(c) for extra in extras for c in extra
    )
    if (wordy and len(widths) > 1) or (rows.delimiter == SPACES and len(widths) > 2):
        row = max(range(len(head)), key=lambda row: len(extras[row]))
        raise rows.error(row, f"rows differ in length, as with names that hold spaces. {advice}")


def links_of_frame(frame: pd.DataFrame, options: Options) -> Links:
    """Ids keep their Python types."""
    names = list(map(str, frame.columns))
    given = [options["source_column"], options["target_column"]]
    usual = named_ends(names) or ((0, 1) if len(names) == 2 else (None, None))
    places = [
        default if wanted is None else names.index(wanted) if wanted in names else None
        for wanted, default in zip(given, usual, strict=True)
    ]
    if None in places or places[0] == places[1]:
        raise InputError(f"Which of {quote(names)} hold the links? Name them with {_COLUMNS}.")
    ends = frame.iloc[:, places]
    if (missing := ends.isna().any(axis=1)).any():
        raise InputError(f"Row {quote(missing.idxmax())} of the network has no source or target.")
    codes, labels = pd.factorize(ends.to_numpy().ravel())
    notes = ["weights and other columns ignored"] if len(names) > 2 else []
    return Links(labels.tolist(), codes[::2], codes[1::2], None, notes=notes)
