"""A network as flat arrays, whatever it came from."""

import contextlib
import functools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from swaynet._errors import InputError
from swaynet.io.columns import Column
from swaynet.parameters.table import MAX_AGENTS, MAX_LINKS

Attributes = Mapping[str, Mapping[Hashable, object]]  # by name, then by node
NOBODY = -1  # the target of a row that only lists a node


class InColumns(NamedTuple):
    """One of a list's further columns may say whether there is a tie."""

    are_named: bool  # or else they are named by their number
    header: Sequence[str] = ()  # where a column may also be chosen by its number
    may_guess: bool = True
    weights_are_ties: bool = False


class InAttributes(NamedTuple):
    """A graph lists real links, so one of weight 0 stays unless the user says otherwise."""


class InCells(NamedTuple):
    """The links are a matrix's cells that are not 0."""

    n_missing: int


class InNames(NamedTuple):
    """Each row lists a node, and then makes a link to each whom that names."""

    n_respondents: int  # they are the first nodes


@dataclass
class RawLinks:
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
    ties: InColumns | InAttributes | InCells | InNames = field(default_factory=InAttributes)
    ends: tuple[str, ...] = ()  # the titles of the two columns that hold them
    lists_its_nodes: bool = True  # or else a node is there only because some row has it
    left_out: frozenset[Hashable] = frozenset()  # nodes that `where` has passed over
    keeps_relations_apart: bool = False  # the format does, and the column "relation" names them
    says_it_has_links: bool = True  # by its format or its header, or the user has said so
    is_from_file: bool = False
    source: str = "The network"
    form: str = ""
    warnings: list[str] = field(default_factory=list)

    def only(self, kept: np.ndarray) -> Self:
        """The rows at these places, or under this mask."""
        return replace(
            self,
            sources=self.sources[kept],
            targets=self.targets[kept],
            columns={title: column.only(kept) for title, column in self.columns.items()},
            mutual=None if self.mutual is None else self.mutual[kept],
        )

    def with_nodes(self, kept: np.ndarray) -> Self:
        """The nodes at these places, in this order, and the links among them."""
        places = np.full(len(self.labels) + 1, NOBODY - 1, np.int32)
        places[kept], places[NOBODY] = np.arange(len(kept)), NOBODY
        rows = self.only((places[self.sources] >= 0) & (places[self.targets] >= NOBODY))
        labels = [self.labels[node] for node in kept.tolist()]
        return replace(
            rows,
            labels=labels,
            sources=places[rows.sources],
            targets=places[rows.targets],
            left_out=self.left_out | {*self.labels} - {*labels},
        )

    def without_column(self, title: str) -> Self:
        return replace(self, columns={t: each for t, each in self.columns.items() if t != title})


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
    left_out: frozenset[Hashable] = frozenset()  # nodes that tables may still name
    before_dropping: Sequence[Hashable] = ()  # the labels, if some have left for want of an opinion

    def with_isolated(self, labels: list[Hashable]) -> "Network":
        return replace(
            self,
            labels=[*self.labels, *labels],
            out_degrees=np.pad(self.out_degrees, (0, len(labels))),
            report=f"{self.report}, {counted(len(labels), 'isolated node')} added",
        )

    def only(self, is_kept: np.ndarray) -> "Network":
        sources = np.repeat(np.arange(len(is_kept)), self.out_degrees)
        stays, places = is_kept[sources] & is_kept[self.targets], np.cumsum(is_kept) - 1
        labels = [label for label, kept in zip(self.labels, is_kept, strict=True) if kept]
        return replace(
            self,
            labels=labels,
            out_degrees=np.bincount(places[sources[stays]], minlength=len(labels)),
            targets=places[self.targets[stays]].astype(np.uint32),
            weights=None if self.weights is None else self.weights[stays],
            left_out=self.left_out | {*self.labels} - {*labels},
            before_dropping=self.labels,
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


def link_limit() -> int:
    return _limits.get()[1]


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

    def links(self, directed: bool | None) -> RawLinks:
        """`directed` counts where no link is mutual."""
        ends, mutual = np.array(self._ends, np.int32), np.array(self._mutual, np.bool_)
        links = RawLinks(list(self.places), ends[::2], ends[1::2], directed, self.attributes)
        links.columns = {name: self._column(name) for name in self._values}
        links.tie = next((n for n in self._values if n.lower() == "weight"), None)
        links.tie = links.tie or next((n for n in self._values if n.lower() == "value"), None)
        return with_mutual(links, mutual)

    def _column(self, name: str) -> Column:
        return Column.of_objects(lambda: map(self._values[name].get, range(len(self._mutual))))


def with_mutual(links: RawLinks, mutual: np.ndarray) -> RawLinks:
    if mutual.any():
        links.directed, links.mutual = (False, None) if mutual.all() else (True, mutual)
    return links


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
