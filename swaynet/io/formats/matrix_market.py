"""Matrix Market, which SciPy reads once its size line is in place."""

import io
import re

from swaynet._errors import InputError
from swaynet.io.formats import matrices
from swaynet.io.network import RawLinks, check_size
from swaynet.io.parts import Choice


def matrix_market(text: str, choice: Choice) -> RawLinks:
    import scipy.io

    banner, _, rest = text.strip().partition("\n")
    remarks = re.match(r"(?:[ \t]*(?:%.*)?\n)*", rest)
    comments, body = (remarks[0], rest[remarks.end() :]) if remarks else ("", rest)
    if "coordinate" in banner.lower():
        body = _with_size(comments, body)
    content = f"%%MatrixMarket {' '.join(banner.lower().split()[1:5])}\n{body}\n".encode()
    try:
        n_rows, n_columns, entries, *_ = scipy.io.mminfo(io.BytesIO(content))
        check_size(max(n_rows, n_columns), entries)
        matrix = scipy.io.mmread(io.BytesIO(content))
    except InputError:
        raise
    except (ValueError, RuntimeError, OverflowError):
        raise InputError(
            "it is not valid Matrix Market: its entries do not fit its banner and its size line."
        ) from None
    return matrices.links_of_matrix(matrix, [str(node + 1) for node in range(n_rows)])


def _with_size(comments: str, body: str) -> str:
    """Some collections put the size behind a %, as entries, rows and columns or the reverse."""
    count = len(re.findall(r"(?m)^[ \t]*\d", body))
    if body.partition("\n")[0].split()[2:] == [str(count - 1)]:
        return body
    for a, b, c in re.findall(r"(?m)^%+\s*(\d+)\s+(\d+)\s+(\d+)\s*$", comments):
        for entries, rows, columns in (a, b, c), (c, a, b):
            if entries == str(count) and rows == columns:
                return f"{rows} {columns} {entries}\n{body}"
    if len(body.partition("\n")[0].split()) < 3:
        raise InputError(
            "its size line is missing. Below the first line, add one with the numbers of rows, "
            "columns and entries."
        )
    return body
