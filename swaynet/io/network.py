"""A network as flat arrays, whatever it came from."""

import contextlib
import functools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx
import numpy as np

from swaynet._errors import InputError
from swaynet._parameters import MAX_AGENTS, MAX_LINKS


@dataclass
class Links:
    """Links as they were given: in any order, perhaps repeated, perhaps undirected."""

    labels: Sequence[Hashable]
    sources: np.ndarray
    targets: np.ndarray
    directed: bool | None  # None where the source does not say
    attributes: Mapping[str, Mapping[Hashable, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Network:
    """Clean links: `targets` lists each node's targets, one node after another."""

    labels: Sequence[Hashable]
    out_degrees: np.ndarray
    targets: np.ndarray
    attributes: Mapping[str, Mapping[Hashable, Any]] = field(default_factory=dict)
    report: str = ""  # what cleaning did

    def with_isolated(self, labels: list[Hashable]) -> "Network":
        return replace(
            self,
            labels=[*self.labels, *labels],
            out_degrees=np.pad(self.out_degrees, (0, len(labels))),
            report=f"{self.report}, {counted(len(labels), 'isolated node')} added",
        )

    @functools.cached_property
    def peak_in_degree(self) -> int:
        return int(np.bincount(self.targets, minlength=1).max())


_limits = ContextVar("limits", default=(MAX_AGENTS, MAX_LINKS))


@contextlib.contextmanager
def size_limits(n_nodes: int, n_links: int) -> Iterator[None]:
    """Lower the limits for a while, as a shared server must."""
    token = _limits.set((n_nodes, n_links))
    try:
        yield
    finally:
        _limits.reset(token)


def check_size(n_nodes: int, n_links: int, what: str = "The network") -> None:
    for count, limit, noun in zip(
        (n_nodes, n_links), _limits.get(), ("nodes", "links"), strict=True
    ):
        if count > limit:
            raise InputError(f"{what} has {count:,} {noun}; the limit is {limit:,}.")


def from_networkx(graph: nx.Graph) -> Links:
    check_size(len(graph), graph.number_of_edges())
    index = {label: place for place, label in enumerate(graph)}
    ends = np.fromiter((index[end] for edge in graph.edges() for end in edge), np.int32)
    attributes: dict[str, dict[Hashable, Any]] = {}
    for label, values in graph.nodes(data=True):
        for name, value in values.items():
            attributes.setdefault(name, {})[label] = value
    weighted = any("weight" in data or "value" in data for *_, data in graph.edges(data=True))
    notes = ["weights ignored"] if weighted else []
    return Links(list(index), ends[::2], ends[1::2], graph.is_directed(), attributes, notes)


def clean(links: Links, undirected: bool = False, reverse: bool = False) -> Network:
    """Drop self-links, merge repeats, and count undirected ties both ways."""
    n = len(links.labels)
    if n == 0:
        raise InputError("The network has no nodes.")
    both_ways = undirected or links.directed is False
    check_size(n, len(links.sources) * (1 + both_ways))
    proper = links.sources != links.targets
    sources, targets = links.sources[proper], links.targets[proper]
    if reverse:
        sources, targets = targets, sources
    codes = sources.astype(np.int64) * n + targets
    if both_ways:
        codes = np.concatenate([codes, targets.astype(np.int64) * n + sources])
    codes.sort()
    distinct = codes[np.diff(codes, prepend=-1) > 0]
    repeats = (len(codes) - len(distinct)) // (1 + both_ways)

    notes = [counted(n, "node"), counted(len(distinct), "link")]
    if repeats:
        notes.append(counted(repeats, "repeat") + " merged")
    if len(sources) < len(proper):
        notes.append(counted(len(proper) - len(sources), "self-link") + " dropped")
    notes += links.notes
    if both_ways:
        notes.append("undirected, so each tie counts both ways")
    else:
        assumed = "direction assumed" if links.directed is None else "directed"
        way = "target influences source" if reverse else "source influences target"
        notes.append(f"{'direction reversed' if reverse else assumed}: {way}")
    out_degrees = np.bincount(distinct // n, minlength=n)
    targets = (distinct % n).astype(np.uint32)
    return Network(links.labels, out_degrees, targets, links.attributes, ", ".join(notes))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
