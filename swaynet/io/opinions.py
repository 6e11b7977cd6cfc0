"""Opinions given by the user: matched to nodes, checked, and rescaled if asked."""

import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from swaynet._errors import InputError, quote, suggestion
from swaynet.io.edge_lists import MAX_TITLE_ROWS
from swaynet.io.network import Network
from swaynet.io.rows import Rows, find_column, unguard
from swaynet.io.text import composed

_NODE_NAMES = ("node", "id", "node id", "node_id", "nodeid", "agent", "user", "name", "label")
_OPINION_NAMES = ("opinion", "opinions")
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")

Scale = tuple[float, float]


@dataclass
class Entries:
    """Values by node, as they were given."""

    source: str
    nodes: Sequence[Hashable]
    values: Sequence[Any]
    lines: Sequence[int] | np.ndarray | None = None

    def error(self, entry: int, message: str) -> InputError:
        line = "" if self.lines is None else f", line {self.lines[entry]:,}"
        return InputError(f"{self.source}{line}: node {quote(self.nodes[entry])} {message}")


def entries_of_values(given: Any, labels: Sequence[Hashable]) -> Entries:
    """From a sequence in node order, or a mapping (or Series) by node."""
    if isinstance(given, Mapping | pd.Series):
        return Entries("opinions", list(given.keys()), [value for _, value in given.items()])
    if not isinstance(given, Iterable) or isinstance(given, str | Set | pd.DataFrame):
        raise InputError(f"opinions must be a sequence or a mapping by node, not {quote(given)}.")
    if len(values := list(given)) != len(labels):
        raise InputError(f"opinions holds {len(values):,} values for {len(labels):,} agents.")
    return Entries("opinions", labels, values)


def entries_of_attribute(network: Network | None, name: str) -> Entries:
    attributes = network.attributes if network else {}
    if name not in attributes:
        held = quote(list(attributes)) if attributes else "none"
        hint = suggestion(name, map(str, attributes))
        raise InputError(f"The nodes have no attribute {quote(name)}; they have {held}.{hint}")
    return Entries(
        f"The attribute {quote(name)}", list(attributes[name]), list(attributes[name].values())
    )


def has_opinion_column(rows: Rows) -> bool:
    return any(
        cell.lower() in _OPINION_NAMES for row in rows.head()[:MAX_TITLE_ROWS] for cell in row
    )


def entries_of_rows(rows: Rows, options: Mapping[str, Any], labels: Sequence[Hashable]) -> Entries:
    head, known = rows.head(), {_spelling(label) for label in labels}
    wanted = [options["node_column"], options["opinion_column"]]
    names = {*_OPINION_NAMES, *(name.lower() for name in wanted if name and not name.isdecimal())}
    # The header is the row that names a column, or else the one above the first value or node.
    top = head[: MAX_TITLE_ROWS + 2]
    named = (
        place + 1
        for place, row in enumerate(top)
        if names & {c.lower() for c in row} and _width(row) > 1
    )
    filled = (
        place
        for place, row in enumerate(top)
        if _width(row) > 1
        and (
            _spelling(next(filter(None, row))) in known
            or _number([*filter(None, row)][1]) is not None
        )
    )
    start = next(filled, None)
    first = max((place for place in named if start is None or place <= start + 1), default=start)
    if first is None:
        raise rows.error(0, "opinions need a column of node ids and a column of numbers.")
    header = head[first - 1] if first and _width(head[first - 1]) > 1 else None
    rows = rows.after(first)
    if header and (row := pc.index(pc.not_equal(rows.column(len(header)), ""), True).as_py()) >= 0:
        raise rows.error(
            row, "there are more cells than the header has names. Is a comma unquoted?"
        )
    nodes, values = map(rows.column, _find_columns(rows, header, wanted))
    return Entries(rows.name, unguard(nodes), values.to_pylist(), rows.lines)


def _width(row: list[str]) -> int:
    return sum(map(bool, row))


def _find_columns(rows: Rows, header: list[str] | None, wanted: list[str | None]) -> list[int]:
    names = [name.lower() for name in header or ()]
    places = [
        find_column(rows, header, given, option)
        if given
        else next((names.index(n) for n in usual if n in names), None)
        for given, option, usual in zip(
            wanted, ("node_column", "opinion_column"), (_NODE_NAMES, _OPINION_NAMES), strict=True
        )
    ]
    used = {place for row in rows.head() for place, cell in enumerate(row) if cell}
    left = sorted(used - set(places))
    if None in places and len(left) > places.count(None):
        raise InputError(
            f"{rows.name} has {len(used)} columns. Say which hold the ids and the opinions with "
            "node_column and opinion_column (--node-column, --opinion-column)."
        )
    left += [max(used, default=0) + 1] * 2  # an empty column, reported cell by cell
    return [left.pop(0) if place is None else place for place in places]


def _spelling(node: Hashable) -> str:
    return composed(str(node))


def _number(value: Any) -> float | None:
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
    return float(value) if isinstance(value, numbers.Real | np.bool_) else None


def _finder(labels: Sequence[Hashable]) -> Callable[[Hashable], int | None]:
    """Finds a node by its label or, since ids in files are text, by how that is written."""
    exact = {label: place for place, label in enumerate(labels)}
    spelt: dict[str, int] = {}

    def find(node: Hashable) -> int | None:
        if node in exact:
            return exact[node]
        if not spelt:
            spelt.update((_spelling(label), place) for label, place in exact.items())
        return spelt.get(_spelling(node))

    return find


def unknown_nodes(entries: Entries, labels: Sequence[Hashable]) -> list[Hashable]:
    find = _finder(labels)
    return list(dict.fromkeys(node for node in entries.nodes if node != "" and find(node) is None))


def in_node_order(
    entries: Entries, labels: Sequence[Hashable], scale: Scale = (-1, 1)
) -> np.ndarray:
    """`scale` holds the values that stand for the opinions -1 and +1."""
    opinions, find, (low, high) = np.full(len(labels), np.nan), _finder(labels), sorted(scale)
    for entry, (node, value) in enumerate(zip(entries.nodes, entries.values, strict=True)):
        place, number = find(node), _number(value)
        if place is None:
            raise entries.error(
                entry,
                "is not in the network. If it has no links, set add_isolated (--add-isolated).",
            )
        if not np.isnan(opinions[place]):
            raise entries.error(entry, "is given twice.")
        if number is None or np.isnan(number):
            raise entries.error(entry, f"has {quote(value)}, which is not a number.")
        if not low <= number <= high:
            raise entries.error(
                entry,
                f"has {quote(value)}, outside {low:g} to {high:g}. For another scale, set "
                "opinion_min and opinion_max (--opinion-min, --opinion-max).",
            )
        opinions[place] = number
    if len(missing := np.flatnonzero(np.isnan(opinions))):
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"{entries.source} has no value for the node {quote(labels[missing[0]])}{others}."
        )
    if scale == (-1, 1):
        return opinions
    return (2 * (opinions - scale[0]) / (scale[1] - scale[0]) - 1).clip(-1, 1)
