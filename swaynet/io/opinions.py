"""Opinions given by the user: matched to nodes, checked, and rescaled if asked."""

import json
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import ALL_DEFAULTS
from swaynet._values import Values
from swaynet.io.formats.edge_lists import MAX_TITLE_ROWS
from swaynet.io.network import Network
from swaynet.io.reading import ids
from swaynet.io.reading.cells import is_missing, number, number_or_nan
from swaynet.io.reading.rows import Rows, find_column
from swaynet.io.reading.text import composed

_NODE_NAMES = ("node", "id", "node id", "node_id", "nodeid", "agent", "user", "name", "label")
_OPINION_NAMES = ("opinion", "opinions")
_ALIASES = ("label", "name", "id", "number")
_ASKED = (
    "which holds the ids with node_column (--node-column)",
    "which holds the opinions with opinion_column (--opinion-column)",
)
_PAIR = r"([^=]*)=([^,=]+)(?:,|$)"


@dataclass
class Entries:
    """Values by node, as they were given."""

    source: str
    nodes: Sequence[Hashable]
    values: Sequence[object]
    lines: Sequence[int] | np.ndarray | None = None

    def error(self, entry: int, message: str) -> InputError:
        line = "" if self.lines is None else f", line {self.lines[entry]:,}"
        return InputError(f"{self.source}{line}: node {quote(self.nodes[entry])} {message}")


def entries_of_values(
    given: object, labels: Sequence[Hashable], source: str = "opinions"
) -> Entries:
    """From a sequence in node order, or a mapping (or Series) by node."""
    if isinstance(given, Mapping | pd.Series):
        return Entries(source, list(given.keys()), [value for _, value in given.items()])
    if not isinstance(given, Iterable) or isinstance(given, str | Set | pd.DataFrame):
        raise InputError(f"{source} must be a sequence or a mapping by node, not {quote(given)}.")
    if len(values := list(given)) != len(labels):
        raise InputError(f"{source} holds {len(values):,} values for {len(labels):,} agents.")
    return Entries(source, labels, values)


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


def entries_of_rows(rows: Rows, options: Values, labels: Sequence[Hashable]) -> Entries:
    """`labels` are all the names by which nodes may go."""
    head, known = rows.head(), {_spelling(label) for label in labels}
    wanted = [options["node_column"], options["opinion_column"]]
    names = {*_OPINION_NAMES, *(name.lower() for name in wanted if name and not name.isdecimal())}
    # The header is the row that names a column, or else the one above the first value or node.
    top = head[: MAX_TITLE_ROWS + 2]
    named: Iterable[int] = (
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
            or number([*filter(None, row)][1]) is not None
        )
    )
    naming = (k for k, row in enumerate(top) if _width(row) > 1 and known & {*map(_spelling, row)})
    start = next(chain(filled, naming), None)
    if rows.has_header is not None:
        start, named = int(rows.has_header), ()
    first = max((place for place in named if start is None or place <= start + 1), default=start)
    if first is None:
        raise rows.error(0, "opinions need a column of node ids and a column of numbers.")
    header = head[first - 1] if first and _width(head[first - 1]) > 1 else None
    rows, header = rows.after(first), header or (rows.remark if first == 0 else None) or None
    is_one_short = header and all(len(row) == len(header) + 1 for row in rows.head())
    if header and is_one_short and rows.is_quoted:
        header = ["", *header]  # R's row names
    if header and (row := pc.index(pc.not_equal(rows.column(len(header)), ""), True).as_py()) >= 0:
        raise rows.error(
            row, "there are more cells than the header has names. Is a comma unquoted?"
        )
    nodes, values = map(rows.column, _find_columns(rows, header, wanted, labels))
    return Entries(rows.name, rows.ids(nodes), values.to_pylist(), rows.lines)


def node_column(header: list[str]) -> int | None:
    names = [name.lower() for name in header]
    return next((names.index(name) for name in _NODE_NAMES if name in names), None)


def column_of_nodes(rows: Rows, labels: Sequence[Hashable]) -> int | None:
    """The only column whose cells are all different nodes, which go by name and not by number."""
    head, known = rows.head(), {_spelling(label) for label in labels}
    found = [
        place
        for place, cells in enumerate(zip(*head, strict=False))
        if all(_spelling(cell) in known and number(cell) is None for cell in cells)
        and len({*cells}) == len(cells)
    ]
    return found[0] if len(found) == 1 else None


def _width(row: list[str]) -> int:
    return sum(map(bool, row))


def _find_columns(
    rows: Rows, header: list[str] | None, wanted: list[str | None], labels: Sequence[Hashable]
) -> list[int]:
    names = [name.lower() for name in header or ()]
    places = [
        find_column(rows, header, given, option)
        if given
        else next((names.index(n) for n in usual if n in names), None)
        for given, option, usual in zip(
            wanted, ("node_column", "opinion_column"), (_NODE_NAMES, _OPINION_NAMES), strict=True
        )
    ]
    if places[0] is None and (found := column_of_nodes(rows, labels)) != places[1]:
        places[0] = found
    used = {place for row in rows.head() for place, cell in enumerate(row) if cell}
    left = sorted(used - set(places))
    if names[:1] == [""] and left[:1] == [0] and len(left) > places.count(None):
        del left[0]  # row numbers
    if None in places and len(left) > places.count(None):
        unknown = [option for option, place in zip(_ASKED, places, strict=True) if place is None]
        raise InputError(f"{rows.name} has {len(used)} columns. Say {', and '.join(unknown)}.")
    left += [max(used, default=0) + 1] * 2  # an empty column, reported cell by cell
    return [left.pop(0) if place is None else place for place in places]


def _spelling(node: Hashable) -> str:
    return composed(str(node))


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


def aliases(network: Network | None) -> list[str]:
    attributes = network.attributes if network else {}
    named = [values for name, values in attributes.items() if str(name).lower() in _ALIASES]
    return [str(alias).strip() for values in named for alias in values.values()]


def by_alias(entries: Entries, network: Network, match_by: str | None) -> Entries:
    """Where the entries name nodes by an attribute, such as a graph's labels, and not by id."""
    if entries.lines is None:  # not a table, and so by the nodes' own ids if it can be
        match_by = None
    # Nodes that go by their labels keep the file's ids as an attribute.
    is_labelled = any(str(x) != str(node) for node, x in network.attributes.get("id", {}).items())
    namings = {"label" if is_labelled else "id": network.labels}
    for name, values in network.attributes.items():
        if str(name).lower() in _ALIASES or name == match_by:
            key = f"own-{name}" if name in namings else str(name)
            namings[key] = [str(values.get(label, "")).strip() for label in network.labels]
    if len(namings) == 1 and match_by is None:
        return entries
    if match_by is not None and match_by not in namings:
        raise InputError(f"match_by must be one of {quote(list(namings))}, not {quote(match_by)}.")
    found = {
        name: list(map(_finder(names), entries.nodes))
        for name, names in namings.items()
        if match_by in (None, name)
    }
    best = min(found, key=lambda name: found[name].count(None))
    for rival, places in found.items() if entries.lines is not None else ():
        if None not in places and places != found[best] and _are_distinct(namings[rival]):
            raise InputError(
                f"{entries.source} may name the nodes by their {best} or by their {rival}, and "
                f"those differ. Settle it with match_by (--match-by {best} or --match-by {rival})."
            )
    if not _are_distinct(namings[best]):
        twice = Counter(namings[best]).most_common(1)[0][0]
        raise InputError(
            f"{entries.source} names nodes by their {best}, but several have {quote(twice)}. "
            "Name them by their ids."
        )
    pairs = zip(entries.nodes, found[best], strict=True)
    return replace(entries, nodes=[n if k is None else network.labels[k] for n, k in pairs])


def _are_distinct(names: Sequence[Hashable]) -> bool:
    return len({*names}) == len(names)


def places_of(entries: Entries, labels: Sequence[Hashable], advice: str) -> list[int]:
    find, places = _finder(labels), []
    for entry, node in enumerate(entries.nodes):
        if (place := find(node)) is None:
            alike = [label for label in labels if ids.folded(str(label)) == ids.folded(str(node))]
            if alike:
                advice = f"It has {quote(alike[0])}: spell them alike."
            raise entries.error(entry, f"is not in the network. {advice}".strip())
        places.append(place)
    return places


def in_node_order(
    entries: Entries, labels: Sequence[Hashable], options: Values = ALL_DEFAULTS
) -> np.ndarray:
    """On the scale from −1 to 1."""
    scale, combine = (options["opinion_min"], options["opinion_max"]), options["opinion_combine"]
    places = places_of(entries, labels, "If it has no links, set add_isolated (--add-isolated).")
    values = _numbers(entries, options)
    opinions, (low, high) = np.full(len(labels), np.nan), sorted(scale)
    for entry in np.flatnonzero(pd.Index(places).duplicated() & (combine is None))[:1]:
        advice = "To make one of several, set opinion_combine (--opinion-combine)."
        raise entries.error(entry, f"is given twice. {advice}")
    for entry in np.flatnonzero((values < low) | (values > high))[:1]:
        raise entries.error(
            entry,
            f"has {quote(entries.values[entry])}, outside {low:g} to {high:g}. "
            + _rescaling(np.nanmin(values), np.nanmax(values)),
        )
    if combine:
        combined = pd.Series(values).groupby(np.array(places)).agg(combine)
        places, values = combined.index, combined.to_numpy()
    opinions[places] = values
    if len(missing := np.flatnonzero(np.isnan(opinions))):
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"{entries.source} has no value for the node {quote(labels[missing[0]])}{others}."
        )
    if scale == (-1, 1):
        return opinions
    return (2 * (opinions - scale[0]) / (scale[1] - scale[0]) - 1).clip(-1, 1)


def _rescaling(low: float, high: float) -> str:
    return (
        f"If your scale runs from {low:g} to {high:g}, as the values do, set opinion_min and "
        f"opinion_max (--opinion-min {low:g} --opinion-max {high:g})."
    )


def doubts(opinions: np.ndarray, options: Values) -> list[str]:
    is_scaled = (options["opinion_min"], options["opinion_max"]) != (-1, 1) or options[
        "opinion_map"
    ]
    if is_scaled or len(opinions) < 3 or np.unique(opinions).tolist() != [0, 1]:
        return []
    return [f"the opinions are all 0 or 1, and 0 is the middle of −1 to 1. {_rescaling(0, 1)}"]


def _numbers(entries: Entries, options: Values) -> np.ndarray:
    """NaN for an answer that is missing, where another row may make up for it."""
    meanings = _meanings(options["opinion_map"]) if options["opinion_map"] else None
    values = np.empty(len(entries.values))
    for entry, value in enumerate(entries.values):
        found = number(value) if meanings is None else meanings.get(_category(value))
        values[entry] = np.nan if found is None else found
        if np.isnan(values[entry]) and not (options["opinion_combine"] and is_missing(value)):
            kinds = list(dict.fromkeys(str(x) for x in entries.values if not is_missing(x)))
            problem = "is not a number" if meanings is None else "opinion_map does not name"
            example = ",".join(f"{kind}=…" for kind in kinds[:7])
            advice = (
                f" Give each category a number with opinion_map (--opinion-map {quote(example)})."
            )
            raise entries.error(
                entry, f"has {quote(value)}, which {problem}.{advice * (not is_missing(value))}"
            )
    return values


def _category(value: object) -> Hashable:
    as_number = number(value)
    return composed(str(value)).strip().casefold() if as_number is None else as_number


def _meanings(text: str) -> dict[Hashable, float]:
    """From `left=-1,right=1`, or from a dictionary in JSON. A category may hold commas."""
    try:
        pairs = list(json.loads(text).items()) if text.startswith("{") else []
    except json.JSONDecodeError:
        pairs = []
    if not pairs and re.fullmatch(f"(?:{_PAIR})+", text):
        pairs = re.findall(_PAIR, text)
    meanings = {_category(name): number_or_nan(value) for name, value in pairs}
    if not pairs or len(meanings) < len(pairs) or np.isnan(list(meanings.values())).any():
        raise InputError(
            "opinion_map must give each category one number, as in left=-1,right=1, "
            f"not {quote(text)}."
        )
    return meanings
