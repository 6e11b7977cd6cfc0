"""Habits of tables that hide their real rows and columns."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from swaynet.io.reading.cells import NUMBER, plain
from swaynet.io.reading.dialect import SPACES
from swaynet.io.reading.rows import Rows


def without_qualtrics_headers(rows: Rows) -> Rows:
    """Below its header, Qualtrics writes the questions' wording, and then their internal ids."""
    head = rows.head()[:12]
    of_ids = (k for k, row in enumerate(head) if any(c.startswith('{"ImportId"') for c in row))
    of_wording = (
        place + 1
        for place, (names, wording) in enumerate(pairwise(head))
        for name, words in zip(names, wording, strict=False)
        if plain(name) == plain(words) in ("startdate", "responseid")
    )
    last = next(of_ids, 0)
    top = last - 2
    if top < 0:  # its workbooks have no row of ids
        last = next(of_wording, 0)
        top = last - 1
    if top < 0:
        return rows
    return replace(
        rows,
        cells=pa.chunked_array([*rows.cells[top : top + 1].chunks, *rows.cells[last + 1 :].chunks]),
        lines=np.append(rows.lines[top], rows.lines[last + 1 :]),
        notes=[*rows.notes, "Qualtrics' extra header rows skipped"],
        has_header=True,
    )


def with_full_names(rows: Rows) -> Rows:
    """`Ada Lund Ben Moss` is one link, if the same pairs of words turn up at both ends."""
    head = rows.head()
    if rows.delimiter != SPACES or any(len(row) < 4 for row in head):
        return rows
    given, family = ({row[k] for row in head for k in places} for places in ((0, 2), (1, 3)))
    sources, targets = ({tuple(row[k : k + 2]) for row in head} for k in (0, 2))
    are_words = not any(map(NUMBER.fullmatch, given | family))
    if not (are_words and sources & targets and len(given & family) <= len(given) / 10):
        return rows
    table = rows.trimmed(len(rows))
    for place, row in enumerate(table):
        if len(row) < 4 or not all(map(NUMBER.fullmatch, row[4:])):
            raise rows.error(place, "names hold spaces here. Put commas or tabs between the cells.")
    joined = [[" ".join(row[:2]), " ".join(row[2:4]), *row[4:]] for row in table]
    notes = [*rows.notes, "each name taken as two words"]
    return replace(
        rows, cells=pa.chunked_array([joined]), delimiter="\t", notes=notes, has_header=False
    )
