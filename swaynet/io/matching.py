"""Values that are given by node: finding the node that each belongs to."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote, suggestion
from swaynet.io.network import Network
from swaynet.io.reading import ids
from swaynet.io.reading.text import composed

BY_ORDER = "order"
_ALIASES = ("label", "name", "id", "number")


@dataclass
class Entries:
    """Values by node, as they were given."""

    source: str
    nodes: Sequence[Hashable]
    values: Sequence[object]
    lines: Sequence[int] | np.ndarray | None = None
    group: tuple[str, str] | None = None  # a column that parts a node's rows, and a value of it

    def without(self, left_out: Set[Hashable]) -> "Entries":
        gone = {*map(spelling, left_out)}
        if not gone:
            return self
        kept = [entry for entry, node in enumerate(self.nodes) if spelling(node) not in gone]
        lines = None if self.lines is None else [self.lines[entry] for entry in kept]
        nodes, values = ([column[k] for k in kept] for column in (self.nodes, self.values))
        return replace(self, nodes=nodes, values=values, lines=lines)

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


def spelling(node: Hashable) -> str:
    return composed(str(node))


def _finder(labels: Sequence[Hashable]) -> Callable[[Hashable], int | None]:
    """Finds a node by its label or, since ids in files are text, by how that is written."""
    exact = {label: place for place, label in enumerate(labels)}
    spelt: dict[str, int] = {}

    def find(node: Hashable) -> int | None:
        if node in exact:
            return exact[node]
        if not spelt:
            spelt.update((spelling(label), place) for label, place in exact.items())
        return spelt.get(spelling(node))

    return find


def unknown_nodes(entries: Entries, labels: Sequence[Hashable]) -> list[Hashable]:
    find = _finder(labels)
    return list(dict.fromkeys(node for node in entries.nodes if node != "" and find(node) is None))


def aliases(network: Network | None) -> list[str]:
    attributes = network.attributes if network else {}
    named = [values for name, values in attributes.items() if str(name).lower() in _ALIASES]
    return [str(alias).strip() for values in named for alias in values.values()]


def in_network(entries: Entries, network: Network | None, match_by: str | None) -> Entries:
    """By the nodes' own labels, and less those that have been left out."""
    if network is None:
        return entries
    if match_by != BY_ORDER:
        entries = _by_alias(
            entries, replace(network, labels=[*network.labels, *network.left_out]), match_by
        )
    return entries.without(network.left_out)


def _by_alias(entries: Entries, network: Network, match_by: str | None) -> Entries:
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
        raise InputError(
            f"match_by must be one of {quote([*namings, BY_ORDER])}, not {quote(match_by)}."
        )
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
