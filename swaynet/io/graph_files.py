"""The formats that are not tables, told apart by their content."""

import io
import re
from collections.abc import Callable

from swaynet._errors import InputError
from swaynet._values import Values
from swaynet.io import gml, matrices, node_link, pajek, ucinet, xml_graphs
from swaynet.io.network import Links, check_size

# These formats are parsed into Python objects, at some twenty times their size.
MAX_CHARACTERS = 300_000_000
# Other XML, JSON and DOT, which must not be taken for edge lists.
_OTHER_FORMATS = r'\s*(<[?!a-z]+[\s>]|\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b.*\{)'


def links_of_graph_file(text: str, name: str, options: Values) -> Links | None:
    """None if the text is in none of these formats."""
    start = text[:20_000]
    for title, (signature, read) in _FORMATS.items():
        if not re.search(signature, start, re.IGNORECASE):
            continue
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"{name} is over the limit of 300 MB for {title}. Use an edge list.")
        try:
            links = read(text, options)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        except RecursionError:
            raise InputError(f"{name} is nested too deeply to be {title}.") from None
        if links:
            links.form = title
            return links
    if re.match(_OTHER_FORMATS, start, re.IGNORECASE):
        raise InputError(
            f"{name} is in none of the formats that we read: tables, {', '.join(_FORMATS)}."
        )
    return None


def _matrix_market(text: str, options: Values) -> Links:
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
    return matrices.links_of_matrix(matrix, options, [str(node + 1) for node in range(n_rows)])


def _with_size(comments: str, body: str) -> str:
    """Some collections put the size behind a %, as entries, rows and columns or the reverse."""
    count = len(re.findall(r"(?m)^[ \t]*\d", body))
    if body.partition("\n")[0].split()[2:] == [str(count - 1)]:
        return body
    for a, b, c in re.findall(r"(?m)^%+\s*(\d+)\s+(\d+)\s+(\d+)\s*$", comments):
        for entries, rows, columns in (a, b, c), (c, a, b):
            if entries == str(count) and rows == columns:
                return f"{rows} {columns} {entries}\n{body}"
    return body


_FORMATS: dict[str, tuple[str, Callable[[str, Values], Links | None]]] = {
    "GraphML": (r"\A\s*(?=<)(?s:.*)<(\w+:)?graphml[\s>]", xml_graphs.graphml),
    "GEXF": (r"\A\s*(?=<)(?s:.*)<(\w+:)?gexf[\s>]", xml_graphs.gexf),
    "node-link JSON": (r'\A\s*\{\s*"', node_link.node_link),
    "GML": (r"(?m)^[ \t]*graph\s*\[", gml.gml),
    "Pajek": (r"(?m)^[ \t]*\*vertices\s", pajek.pajek),
    "Matrix Market": (r"\A\s*%%?\s?MatrixMarket\s+matrix", _matrix_market),
    "UCINET DL": (r"\A\s*dl[\s,]+(?s:.*?)\b(n|nr)\s*[= ]\s*\d(?s:.*)(data|labels)\s*:", ucinet.dl),
}
