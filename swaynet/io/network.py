"""A network as flat arrays, whatever it came from."""

import contextlib
import functools
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Self

import networkx as nx
import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import MAX_AGENTS, MAX_LINKS
from swaynet.io.cells import number_or_nan

Attributes = Mapping[str, Mapping[Hashable, object]]  # by name, then by node
Column = Callable[[], np.ndarray]  # a number or NaN for each link, worked out only if needed


@dataclass
class Links:
    """Links as they were given: in any order, perhaps repeated, perhaps undirected."""

    labels: Sequence[Hashable]
    sources: np.ndarray
    targets: np.ndarray
    directed: bool | None  # None where the source does not say
    attributes: Attributes = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    columns: Mapping[str, Column] = field(default_factory=dict)
    tie: str | None = None  # the column that holds a link's strength
    mutual: np.ndarray | None = None  # which links are undirected, where only some are
    form: str = ""
    warnings: list[str] = field(default_factory=list)

    def only(self, kept: np.ndarray) -> Self:
        columns = {name: lambda c=column: c()[kept] for name, column in self.columns.items()}
        mutual = None if self.mutual is None else self.mutual[kept]
        ends = self.sources[kept], self.targets[kept]
        return replace(self, sources=ends[0], targets=ends[1], columns=columns, mutual=mutual)


@dataclass(frozen=True)
class Network:
    """Clean links: `targets` lists each node's targets, one node after another."""

    labels: Sequence[Hashable]
    out_degrees: np.ndarray
    targets: np.ndarray
    attributes: Attributes = field(default_factory=dict)
    report: str = ""  # what cleaning did
    form: str = ""
    link_attributes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    weights: np.ndarray | None = None  # in the order of `targets`, if they were asked for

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


class GraphBuilder:
    """For formats that list nodes and links one by one. Nodes keep their order."""

    def __init__(self) -> None:
        self.places: dict[Hashable, int] = {}
        self.attributes: dict[str, dict[Hashable, object]] = {}
        self._ends: list[int] = []
        self._mutual: list[bool] = []
        self._values: dict[str, dict[int, object]] = {}

    def add_node(self, label: Hashable, values: Mapping[str, object] | None = None) -> int:
        for name, value in (values or {}).items():
            self.attributes.setdefault(name, {})[label] = value
        return self.places.setdefault(label, len(self.places))

    def add_link(
        self, source: Hashable, target: Hashable, is_mutual: bool, values: Mapping[str, object]
    ) -> None:
        for name, value in values.items():
            self._values.setdefault(str(name), {})[len(self._mutual)] = value
        self._ends += self.add_node(source), self.add_node(target)
        self._mutual.append(is_mutual)

    def links(self, directed: bool | None) -> Links:
        """`directed` counts where no link is mutual."""
        ends, mutual = np.array(self._ends, np.int32), np.array(self._mutual, np.bool_)
        links = Links(list(self.places), ends[::2], ends[1::2], directed, self.attributes)
        links.columns = {name: functools.partial(self._column, name) for name in self._values}
        links.tie = next((n for n in self._values if n.lower() == "weight"), None)
        links.tie = links.tie or next((n for n in self._values if n.lower() == "value"), None)
        return with_mutual(links, mutual)

    def _column(self, name: str) -> np.ndarray:
        column = np.full(len(self._mutual), np.nan)
        column[list(self._values[name])] = [*map(number_or_nan, self._values[name].values())]
        return column


def with_mutual(links: Links, mutual: np.ndarray) -> Links:
    if mutual.any():
        links.directed, links.mutual = (False, None) if mutual.all() else (True, mutual)
    return links


def from_networkx(graph: nx.Graph) -> Links:
    check_size(len(graph), graph.number_of_edges())
    builder, directed = GraphBuilder(), graph.is_directed()
    for label, values in graph.nodes(data=True):
        builder.add_node(label, values)
    for source, target, values in graph.edges(data=True):
        builder.add_link(source, target, False, values)
    return replace(builder.links(directed), form="NetworkX graph")


def clean(
    links: Links, undirected: bool = False, reverse: bool = False, weights: bool | str = False
) -> Network:
    """Drop self-links, merge repeats, and count undirected ties both ways."""
    n = len(links.labels)
    if n == 0:
        raise InputError("The network has no nodes.")
    both_ways = undirected or links.directed is False
    check_size(n, len(links.sources) * (1 + both_ways))
    proper = links.only(links.sources != links.targets)
    loops, column, summed = len(links.sources) - len(proper.sources), None, None
    if weights:
        proper, column = _weighted(proper, weights)
    sources, targets = proper.sources, proper.targets
    if reverse:
        sources, targets = targets, sources
    codes = sources.astype(np.int64) * n + targets
    mutual = slice(None) if both_ways else proper.mutual
    if mutual is not None:
        codes = np.concatenate([codes, targets[mutual].astype(np.int64) * n + sources[mutual]])
    if column is not None:
        given = proper.columns[column]()
        given = given if mutual is None else np.concatenate([given, given[mutual]])
        summed = np.bincount(np.unique(codes, return_inverse=True)[1], given)
    codes.sort()
    is_new = np.ones(len(codes), np.bool_)
    np.not_equal(codes[1:], codes[:-1], out=is_new[1:])
    distinct = codes[is_new]
    repeats = (len(codes) - len(distinct)) // (1 + both_ways)

    notes = [counted(n, "node"), counted(len(distinct), "link")]
    notes += [counted(repeats, "repeat") + " merged"] * bool(repeats)
    notes += [counted(loops, "self-link") + " dropped"] * bool(loops)
    notes += links.notes
    if column is not None:
        notes.append(f"weights from {quote(column)}")
    elif links.columns and links.form.endswith(("list", "DataFrame")):
        notes.append("weights and other columns ignored")
    elif links.tie:
        notes.append("weights ignored")
    if not both_ways and proper.mutual is not None:
        notes.append(counted(int(proper.mutual.sum()), "undirected tie") + " counted both ways")
    notes.append(_direction(links, both_ways, reverse))
    return Network(
        links.labels,
        np.bincount(distinct // n, minlength=n),
        (distinct % n).astype(np.uint32),
        links.attributes,
        ", ".join(notes),
        links.form,
        tuple(links.columns),
        (*links.warnings, *_doubts(links, n, len(distinct), repeats, loops)),
        summed,
    )


def _weighted(links: Links, wanted: bool | str) -> tuple[Links, str]:
    """The links without those that weigh 0, and the column of weights."""
    names = list(links.columns)
    if isinstance(wanted, str):
        name = next((name for name in names if wanted in (name, name.lower())), None)
    else:
        name = links.tie or ("value" if "value" in names else None)
    if name is None:
        raise InputError(
            f"weights={wanted!r} needs a column or attribute of weights, and the links have "
            f"{quote(names) if names else 'none'}.{suggestion(wanted, names)}"
        )
    values = links.columns[name]()
    for link in np.flatnonzero(~((values >= 0) & (values < 1e150)))[:1]:
        source, target = (
            quote(links.labels[ends[link]]) for ends in (links.sources, links.targets)
        )
        found = "no number" if np.isnan(values[link]) else f"{values[link]:g}"
        raise InputError(
            f"The link from {source} to {target} has {found} as its {quote(name)}, but weights "
            "must be positive."
        )
    return replace(links, columns={name: lambda: values}).only(values > 0), name


def _direction(links: Links, both_ways: bool, reverse: bool) -> str:
    if both_ways:
        return "undirected, so each tie counts both ways"
    assumed = "direction assumed" if links.directed is None else "directed"
    way = "target influences source" if reverse else "source influences target"
    return f"{'direction reversed' if reverse else assumed}: {way}"


def _doubts(links: Links, n: int, n_links: int, repeats: int, loops: int) -> list[str]:
    """Results that more often come from a misreading than from real data."""
    rows, doubt = len(links.sources), ""
    if links.form == "NetworkX graph":
        return []
    if n_links == 0 and n > 1:
        doubt = "there is no link at all"
    elif rows >= 10 and n <= 3:
        doubt = f"{rows:,} rows gave only {counted(n, 'node')}"
    elif rows >= 10 and repeats + loops >= 0.8 * rows:
        doubt = f"{repeats + loops:,} of {rows:,} rows were repeats or self-links"
    elif rows >= 10 and loops >= 0.5 * rows:
        doubt = f"{loops:,} of {rows:,} rows link a node to itself"
    elif n >= 5 and n_links == n * (n - 1):
        doubt = "everyone links to everyone, so no link can move"
    advice = "Check it with `swaynet inspect`, and set shape or the columns if it was misread."
    return [f"{doubt}. {advice}"] if doubt else []


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
