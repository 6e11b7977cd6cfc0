"""Excel's workbooks as rows of text cells."""

import csv
import io
import zipfile
from collections.abc import Callable

from swaynet._errors import InputError, quote
from swaynet._quiet import no_warnings
from swaynet.io.reading.rows import Rows, split
from swaynet.io.reading.text import Source, composed, too_large

Fits = Callable[[Rows], bool]


def is_workbook(content: bytes, source: Source) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or protected Excel file. Save it as .xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def pick(sheets: dict[str, Rows], name: str, sheet: str | None, option: str, fits: Fits) -> Rows:
    """The named sheet, the only one, or the only one that `fits`."""
    if sheet is not None:
        chosen = [rows for title, rows in sheets.items() if title.lower() == sheet.lower()]
    else:
        chosen = [rows for rows in sheets.values() if len(sheets) == 1 or fits(rows)]
    if len(chosen) != 1:
        raise InputError(
            f"{name} has data on the sheets {quote(list(sheets))}. Choose one with {option}."
            if sheets
            else f"{name} holds no rows."
        )
    if len(sheets) > 1:
        chosen[0].notes += [f"sheet {quote(t)}" for t, rows in sheets.items() if rows is chosen[0]]
    return chosen[0]


def sheets_of(content: bytes, name: str, limit: int) -> dict[str, Rows]:
    import openpyxl

    texts = {}
    try:
        if (
            sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > limit
        ):
            raise too_large(name, limit)
        with no_warnings():  # about styles that we do not read
            for sheet in openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            ):
                sheet.reset_dimensions()  # some programs state them wrongly
                text = io.StringIO()
                rows = ([_as_shown(cell) for cell in row] for row in sheet.iter_rows())
                csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
                texts[sheet.title] = composed(text.getvalue())
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for damage
        raise InputError(f"{name} is not a readable .xlsx workbook.") from error
    return {title: split(text, name, "\t") for title, text in texts.items() if text.strip('"\t\n ')}


def _as_shown(cell: object) -> object:
    value, shape = getattr(cell, "value", None), getattr(cell, "number_format", None) or ""
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return f"{int(value):0{len(shape)}}" if set(shape) == {"0"} else int(value)
    return value
