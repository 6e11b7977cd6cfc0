"""What differs between agents, kept in the arrays that the engine reads."""

import re
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.engine.state import Nodes
from swaynet.io.distributions import draw
from swaynet.io.reading.cells import number
from swaynet.io.traits import Trait
from swaynet.parameters.traits import BUILT_IN, check_name, misfit, refusal

# Those that change the opinion update, and their arrays.
IN_THE_UPDATE = {
    "tolerance": "tolerances",
    "susceptibility": "susceptibilities",
    "stubbornness": "stubbornness",
    "zealot": "zealots",
}
_ARRAYS = IN_THE_UPDATE | {"active": "active", "goal": "goals"}
_WHOLE_CHOICE = re.compile(r"\s*choice\s*\([-\d\s,]+\)\s*")


def by_node(
    name: str,
    trait: Trait,
    rng: np.random.Generator,
    labels: Sequence[Hashable],
    n_agents: int,
    keeps_whole: bool = True,
) -> np.ndarray:
    """A trait's value for each node, from an array, a distribution or one number.

    Nodes that it says nothing of are masked.
    """
    if isinstance(trait, np.ndarray):
        return trait
    column = np.ma.masked_all(len(labels))
    if isinstance(trait, str):
        column[:n_agents] = draw(f"The trait {name}", trait, rng, n_agents)
        if keeps_whole and _WHOLE_CHOICE.fullmatch(trait) and name not in BUILT_IN:
            return np.ma.filled(column, 0).astype(np.int64)
    else:
        column[: n_agents if name in BUILT_IN else None] = trait
    return column


def check_values(
    name: str, values: np.ndarray, labels: Sequence[Hashable], in_meetings: bool
) -> None:
    """Refuse a value that the trait cannot have, and name a node that has it."""
    if not isinstance(values, np.ma.MaskedArray):
        return
    given = values.compressed()
    # The extremes come first, and all that is allowed lies between two allowed values.
    is_flag = name in BUILT_IN and BUILT_IN[name].kind is bool
    suspects = np.unique(given) if is_flag or not len(given) else [given.min(), given.max()]
    for value in suspects:
        if problem := refusal(name, float(value), in_meetings):
            is_it = np.isnan(values) if np.isnan(value) else values == value
            node = labels[np.flatnonzero(np.ma.filled(is_it, fill_value=False))[0]]
            raise InputError(f"The node {quote(node)} has {name} {value:g}, but {problem}")


class TraitTable:
    """All traits by name. Most are columns of `Nodes`.

    A trait that has rows, holds whole numbers or is the state has an array of its own.
    """

    def __init__(
        self, nodes: Nodes, labels: Sequence[Hashable], in_meetings: bool, state: str | None
    ) -> None:
        self._nodes, self._labels, self._in_meetings = nodes, labels, in_meetings
        self.own: list[str] = []  # the user's others, in the order of `nodes.own_traits`
        self.arrays: dict[str, np.ndarray] = {}
        self.used: dict[str, None] = {}  # all that were ever set, in order
        self.state = state
        self.next_state = np.zeros(0)  # what `next_opinion` has answered so far in this tick

    @property
    def names(self) -> list[str]:
        return [*BUILT_IN, *self.own, *self.arrays]

    def column(self, name: str) -> np.ndarray:
        """An entry for each node, and not a copy."""
        count = len(self._labels)
        if name in _ARRAYS:
            return getattr(self._nodes, _ARRAYS[name])[:count]
        if name in self.own:
            return self._nodes.own_traits[self.own.index(name) * count :][:count]
        if name not in self.arrays:
            raise AttributeError(f"There is no trait {quote(name)}.{suggestion(name, self.names)}")
        return self.arrays[name]

    def flat_columns(self, name: str) -> dict[str, np.ndarray]:
        """For a table. A row becomes the columns name_1, name_2 and so on."""
        if (column := self.column(name)).ndim == 1:
            return {name: column}
        return {f"{name}_{place}": entries for place, entries in enumerate(column.T, 1)}

    def check(self, name: str, values: np.ndarray) -> None:
        """Raise the error, if any, that stands in the way of setting these values."""
        check_values(
            name if name in self.used else check_name(name), values, self._labels, self._in_meetings
        )
        if name in self.used and (self.column(name).ndim, values.ndim) in ((1, 2), (2, 1)):
            held = "a row" if values.ndim == 1 else "one number"
            raise InputError(f"The trait {name} has {held} for each agent, and must keep to that.")

    def set(self, name: str, values: np.ndarray) -> None:
        """For all nodes that are not masked."""
        is_masked = isinstance(values, np.ma.MaskedArray)
        if name in self.own or (is_masked and name not in (*self.arrays, self.state)):
            given = np.flatnonzero(~np.ma.getmaskarray(values))
            self._set_numbers(name, given, np.ma.compressed(values))
            return
        old = self.arrays.get(name)
        if old is None or old.shape != values.shape:
            self._keep(name, np.array(np.ma.filled(values, 0), order="C"))
            return
        values = np.where(np.ma.getmaskarray(values), old, np.ma.getdata(values))
        if old.dtype.kind == "f" or np.all(values % 1 == 0):
            old[...] = values  # so that the rows which agents have taken stay theirs
        else:
            self._keep(name, values)

    def _keep(self, name: str, array: np.ndarray) -> None:
        """Give the trait an array of its own."""
        self.arrays[name], self.used[name] = array, None
        if name == self.state:
            self.next_state = np.zeros_like(array)

    def _set_numbers(self, name: str, where: int | np.ndarray, values: float | np.ndarray) -> None:
        """Write to a column of `Nodes`, which is added if the trait is new."""
        if name not in _ARRAYS and name not in self.own:
            self.own.append(name)
            self._nodes.own_traits = np.append(self._nodes.own_traits, np.zeros(len(self._labels)))
        self.column(name)[where], self.used[name] = values, None
        if name == "tolerance":
            self._nodes.has_own_tolerance[where] = True

    def set_one(self, index: int, name: str, value: object) -> None:
        """Check and set one agent's trait. A new trait is 0 for all others."""
        is_new = name not in self.used and name not in BUILT_IN
        if is_new and (name == self.state or isinstance(value, list | tuple | np.ndarray)):
            self._make_like(check_name(name), np.asarray(value))
        if name in self.arrays:
            self.arrays[name][index] = _fitted(name, self.arrays[name], value, is_answer=False)
            return
        found = None if isinstance(value, str) else number(value)
        if (problem := refusal(name, found, self._in_meetings)) or found is None:
            raise InputError(
                f"The node {quote(self._labels[index])} has {quote(value)}, but {problem}"
            )
        self._set_numbers(name if name in self.used else check_name(name), index, found)

    def _make_like(self, name: str, first: np.ndarray) -> None:
        """Start a trait with zeros of the shape and type of its first value."""
        if first.size and first.ndim in ((0, 1) if name == self.state else (1,)):
            dtype = np.int64 if first.dtype.kind in "biu" else np.float64
            self._keep(name, np.zeros((len(self._labels), *first.shape), dtype))

    def answer(self, index: int, wanted: object) -> None:
        """Take what `next_opinion` gives for the state."""
        self.next_state[index] = _fitted(str(self.state), self.next_state, wanted, is_answer=True)

    @property
    def change_the_update(self) -> bool:
        """Whether any trait is in use that the opinion update reads."""
        return not self.used.keys().isdisjoint(IN_THE_UPDATE)

    def load(self, traits: Mapping[str, np.ndarray]) -> None:
        for name, values in traits.items():
            self.set(name, values)

    def save(self) -> dict[str, np.ndarray]:
        """In the form that `load` takes. A tolerance that follows the model's is masked."""
        follows = {"tolerance": ~self._nodes.has_own_tolerance[: len(self._labels)]}
        return {
            name: self.arrays[name]
            if name in self.arrays
            else np.ma.array(self.column(name).astype(float), mask=follows.get(name, False))
            for name in self.used
        }


def _fitted(name: str, array: np.ndarray, value: object, is_answer: bool) -> np.ndarray:
    """For one agent. A number fills a whole row, unless it is an answer."""
    given, is_whole = np.asarray(value), array.dtype.kind == "i"
    has_shape = given.shape == array.shape[1:] or not (given.ndim or is_answer)
    are_numbers = given.dtype.kind in "biuf" and np.isfinite(given).all()
    if not (has_shape and are_numbers) or (is_whole and np.any(given % 1)):
        raise misfit(name, array.ndim == 2, is_whole, is_answer)
    return given
