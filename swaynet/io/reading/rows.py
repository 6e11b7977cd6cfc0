"""Delimited text as rows of text cells that know their line numbers."""

import csv
import functools
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError, quote, suggestion
from swaynet.io.reading.dialect import (
    LINE_BREAK,
    SPACES,
    blank_comments,
    find_delimiter,
    on_one_line,
    with_pairs_quoted,
)
from swaynet.io.writing import FORMULA

HEAD = 200
_BLOCK_CHARACTERS = 1 << 22
_BLOCK_ROWS = 100_000
_PADDING = " \t\u00a0\u2009\u202f\u3000\u200b\ufeff"


@dataclass
class Rows:
    """The rows that are neither blank nor comments."""

    name: str
    cells: pa.ChunkedArray  # a list of text per row
    lines: np.ndarray
    delimiter: str
    notes: list[str]
    remark: list[str] = field(default_factory=list)  # a comment that may be the header
    hollow: Sequence[int] = ()  # lines that hold nothing but separators
    is_quoted: bool = False
    has_header: bool | None = None  # where the format says so
    is_guarded: bool = True  # whether an apostrophe may be there only for a spreadsheet's sake

    def __len__(self) -> int:
        return len(self.lines)

    def trimmed(self, count: int) -> list[list[str]]:
        return [[cell.strip(_PADDING) for cell in row] for row in self.cells[:count].to_pylist()]

    @functools.cached_property
    def _head(self) -> list[list[str]]:
        return self.trimmed(HEAD)

    def head(self) -> list[list[str]]:
        return self._head

    def first(self, count: int) -> "Rows":
        return replace(self, cells=self.cells[:count], lines=self.lines[:count])

    def after(self, count: int) -> "Rows":
        return replace(self, cells=self.cells[count:], lines=self.lines[count:]) if count else self

    def only(self, is_kept: np.ndarray) -> "Rows":
        return replace(self, cells=self.cells.filter(is_kept), lines=self.lines[is_kept])

    def with_hollow_rows(self) -> "Rows":
        """In a matrix that leaves zeros blank, those are nodes without links."""
        if not self.hollow:
            return self
        lines = np.concatenate([self.lines, self.hollow])
        blanks = pa.array([[""] * len(self.head()[-1])] * len(self.hollow), self.cells.type)
        cells = pa.chunked_array([*self.cells.chunks, blanks]).take(np.argsort(lines))
        return replace(self, cells=cells, lines=np.sort(lines), hollow=())

    def ids(self, column: pa.Array | pa.ChunkedArray) -> list[str]:
        return unguard(column) if self.is_guarded else column.to_pylist()

    def column(self, place: int) -> pa.ChunkedArray:
        """Trimmed cells, empty where a row is too short."""
        chunks = []
        for rows in self.cells.chunks:
            starts = rows.offsets.to_numpy()
            places = pa.array(starts[:-1] + place, mask=np.diff(starts) <= place)
            chunks.append(pc.utf8_trim(rows.values.take(places).fill_null(""), _PADDING))
        return pa.chunked_array(chunks, pa.string())

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {self.lines[row]:,}: {message}")


def unguard(ids: pa.Array | pa.ChunkedArray) -> list[str]:
    """Ids without the apostrophe that our own CSV puts before what looks like a formula."""
    return pc.replace_substring_regex(ids, f"^'({FORMULA})", r"\1").to_pylist()


def find_column(rows: Rows, header: list[str] | None, wanted: str, option: str) -> int:
    """A column's place, from its name in any case or its number counted from 1."""
    names = [name.lower() for name in header or ()]
    if names.count(wanted.lower()) == 1:
        return names.index(wanted.lower())
    if wanted.isdecimal() and 1 <= int(wanted) <= max(map(len, rows.head())):
        return int(wanted) - 1
    raise InputError(
        f"{rows.name} has no single column {quote(wanted)} for {option}. Give a name from the "
        f"header or a number from 1.{suggestion(wanted, names)}"
    )


def find_columns(rows: Rows, header: list[str] | None, wanted: str, option: str) -> list[int]:
    return [find_column(rows, header, name, option) for name in several(wanted, header or ())]


def several(wanted: str, header: Sequence[str]) -> list[str]:
    """Names with commas between them. A name in the header may hold commas too."""
    pieces, known, found = wanted.split(","), {name.lower() for name in header}, []
    while pieces:
        joined = (",".join(pieces[:count]).strip() for count in range(len(pieces), 0, -1))
        found.append(next((name for name in joined if name.lower() in known), pieces[0].strip()))
        del pieces[: found[-1].count(",") + 1]
    return found


def rows_of_text(text: str, name: str, delimiter: str | None, comments: bool | None) -> Rows:
    if hint := re.match(r'\s*"?sep=(.)"?[,;]*$', text[:50], re.MULTILINE):  # Excel's way to say
        delimiter, text = delimiter or hint[1], "\n" * hint[0].count("\n") + text[hint.end() :]
    if text[:50].lstrip().startswith("```"):  # copied from Markdown
        text = re.sub(r"(?m)^```.*", "", text)
    text = with_pairs_quoted(on_one_line(text))
    start, text = text[:20_000].split("\n"), blank_comments(text, name, comments)
    rows = split(text, name, find_delimiter(text, name, delimiter))
    above = [line for line in start[: rows.lines[0] - 1] if line.strip(" \t#%")]
    if above and above[-1].lstrip()[0] in "#%":
        words = above[-1].lstrip(" #%").split(None if rows.delimiter == SPACES else rows.delimiter)
        if len(words) == len(rows.head()[0]):
            rows.remark = [word.strip(_PADDING + '"') for word in words]
    return rows


def split(text: str, name: str, delimiter: str) -> Rows:
    blocks = list(_quoted(text, name, delimiter) if '"' in text else _plain(text, delimiter))
    if not any(len(lines) for _, lines in blocks):
        raise InputError(f"{name} holds no rows.")
    cells, lines = zip(*blocks, strict=True)
    rows = Rows(name, pa.chunked_array(cells), np.concatenate(lines), delimiter, [])
    rows.is_quoted = text[:1000].lstrip()[:1] == '"'
    if delimiter != SPACES and len(rows) <= len(rows.head()[0]) + len(rows.head()[-1]):
        hollow = re.compile(f'[ "]*({re.escape(delimiter)}[ "]*)+')
        rows.hollow = [k for k, line in enumerate(text.split("\n"), 1) if hollow.fullmatch(line)]
    return rows


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _plain(text: str, delimiter: str) -> Iterator[tuple[pa.Array, np.ndarray]]:
    first_line = 1
    for block in _blocks(text):
        lines = pc.split_pattern(pa.array([block]), "\n").values
        filled = pc.not_equal(pc.utf8_trim(lines, _PADDING + delimiter), "")
        kept = lines.filter(filled)
        if delimiter == SPACES:
            cells = pc.utf8_split_whitespace(pc.utf8_trim(kept, _PADDING))
        else:
            cells = pc.split_pattern(kept, delimiter)
        yield cells, (first_line + np.flatnonzero(filled)).astype(np.uint32)
        first_line += len(lines) - 1


def _quoted(text: str, name: str, delimiter: str) -> Iterator[tuple[pa.Array, np.ndarray]]:
    def lines() -> Iterator[str]:
        for block in _blocks(text):
            if delimiter == SPACES:
                yield from (line.strip() + "\n" for line in io.StringIO(block.replace("\t", " ")))
            else:
                yield from io.StringIO(re.sub(f'" +(?={re.escape(delimiter)}|\n|$)', '"', block))

    def numbered() -> Iterator[tuple[list[str], int]]:
        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
        line, n_hidden, has_hidden = 1, 0, LINE_BREAK in text
        try:
            for row in reader:
                if has_hidden:
                    n_hidden += sum(cell.count(LINE_BREAK) for cell in row)
                    row = [cell.replace(LINE_BREAK, "\n") for cell in row]
                if "".join(row).strip(_PADDING):
                    yield row, line
                line = reader.line_num + n_hidden + 1
        except csv.Error:
            raise InputError(
                f"{name}, line {line:,}: a quotation mark is not closed properly."
            ) from None

    rows = numbered()
    while batch := list(islice(rows, _BLOCK_ROWS)):
        cells, numbers = zip(*batch, strict=True)
        yield pa.array(cells, pa.list_(pa.string())), np.array(numbers, np.uint32)
