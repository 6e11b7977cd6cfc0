"""Writing tables: CSV that is safe to open in a spreadsheet, and Parquet."""

import csv
import re
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd

from swaynet.io.atomic import atomic_write

# A spreadsheet runs a cell that starts like this as a formula, unless it is a plain number.
# Text that starts with apostrophes and then looks like one is guarded too, so that
# removing one apostrophe always restores what was written.
FORMULA = r"'*[=+\-@\t\r]"
NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"


def _guard(cell: object) -> object:
    if isinstance(cell, np.ndarray):
        return str(cell.tolist())
    if not isinstance(cell, Hashable):  # such as a reporter's list or set
        cell = str(cell)
    risky = isinstance(cell, str) and re.match(FORMULA, cell) and not re.fullmatch(NUMBER, cell)
    return f"'{cell}" if risky else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    guarded = table.rename(columns=_guard)
    quoting: int = csv.QUOTE_MINIMAL
    for name in guarded.columns:
        if not pd.api.types.is_numeric_dtype(guarded[name]):
            guarded[name] = guarded[name].map(_guard)
            # Unquoted, these would start a comment or a new cell for some readers.
            if any(
                re.search(r"^[#%]|[;\t\r|]", str(cell)) for cell in guarded[name].drop_duplicates()
            ):
                quoting = csv.QUOTE_NONNUMERIC
    text = guarded.to_csv(index=False, lineterminator="\n", quoting=quoting)
    # Without the mark, Excel reads accents in the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with atomic_write(path) as file:
        file.write(csv_bytes(table))


def write_parquet(table: pd.DataFrame, path: Path) -> None:
    """For other programs: no spreadsheet opens it, so text stays exactly as it is."""
    mixed = [name for name in table if pd.api.types.infer_dtype(table[name]).startswith("mixed")]
    is_text = [n for n in mixed if not any(isinstance(cell, np.ndarray) for cell in table[n])]
    table = table.copy(deep=False)
    for name in is_text:
        table[name] = table[name].map(str, na_action="ignore")
    with atomic_write(path) as file:
        table.to_parquet(file, index=False)
