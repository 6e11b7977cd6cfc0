"""What differs between agents, kept in the arrays that the engine reads."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.engine.state import Nodes
from swaynet.io.reading.cells import number
from swaynet.parameters.traits import BUILT_IN, check_name, refusal

# Those that change the opinion update, and their arrays.
IN_THE_UPDATE = {
    "tolerance": "tolerances",
    "susceptibility": "susceptibilities",
    "stubbornness": "stubbornness",
    "zealot": "zealots",
}
_ARRAYS = IN_THE_UPDATE | {"active": "active", "goal": "goals"}


def check_values(
    name: str, values: np.ma.MaskedArray, labels: Sequence[Hashable], in_meetings: bool
) -> None:
    given = values.compressed()
    # The extremes come first, and all that is allowed lies between two allowed values.
    is_flag = name in BUILT_IN and BUILT_IN[name].kind is bool
    suspects = np.unique(given) if is_flag or not len(given) else [given.min(), given.max()]
    for value in suspects:
        if problem := refusal(name, float(value), in_meetings):
            is_it = np.isnan(values) if np.isnan(value) else values == value
            node = labels[np.flatnonzero(is_it.filled(fill_value=False))[0]]
            raise InputError(f"The node {quote(node)} has {name} {value:g}, but {problem}")


class TraitTable:
    def __init__(self, nodes: Nodes, labels: Sequence[Hashable], in_meetings: bool) -> None:
        self._nodes, self._labels, self._in_meetings = nodes, labels, in_meetings
        self.own: list[str] = []  # the user's, in the order of `nodes.own_traits`
        self.used: dict[str, None] = {}  # all that were ever set, in order

    def column(self, name: str) -> np.ndarray:
        """An entry for each node, and not a copy."""
        count = len(self._labels)
        if name in _ARRAYS:
            return getattr(self._nodes, _ARRAYS[name])[:count]
        if name not in self.own:
            hint = suggestion(name, [*BUILT_IN, *self.own])
            raise AttributeError(f"There is no trait {quote(name)}.{hint}")
        return self._nodes.own_traits[self.own.index(name) * count :][:count]

    def set(self, name: str, where: int | np.ndarray, values: float | np.ndarray) -> None:
        if name not in _ARRAYS and name not in self.own:
            self.own.append(name)
            self._nodes.own_traits = np.append(self._nodes.own_traits, np.zeros(len(self._labels)))
        self.column(name)[where], self.used[name] = values, None
        if name == "tolerance":
            self._nodes.has_own_tolerance[where] = True

    def set_one(self, index: int, name: str, value: object) -> None:
        found = None if isinstance(value, str) else number(value)
        if (problem := refusal(name, found, self._in_meetings)) or found is None:
            raise InputError(
                f"The node {quote(self._labels[index])} has {quote(value)}, but {problem}"
            )
        self.set(name if name in self.used else check_name(name), index, found)

    @property
    def change_the_update(self) -> bool:
        return not self.used.keys().isdisjoint(IN_THE_UPDATE)

    def load(self, traits: Mapping[str, np.ma.MaskedArray]) -> None:
        for name, values in traits.items():
            self.set(name, np.flatnonzero(~np.ma.getmaskarray(values)), values.compressed())

    def save(self) -> dict[str, np.ma.MaskedArray]:
        follows = {"tolerance": ~self._nodes.has_own_tolerance[: len(self._labels)]}
        columns = {name: self.column(name).astype(float) for name in self.used}
        return {
            name: np.ma.array(column, mask=follows.get(name, False))
            for name, column in columns.items()
        }
