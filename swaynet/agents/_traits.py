"""`agent.traits`"""

from typing import TYPE_CHECKING, Any

from swaynet._whole_rows import watched

if TYPE_CHECKING:
    from swaynet.agents._roster import Roster


class Traits:
    """One agent's traits as attributes: `tolerance`, `susceptibility`, `stubbornness`, `zealot`,
    `active`, `goal`, and any number of your own. Setting a new name gives the others 0.

    A trait with a row for each agent gives that row, and writing to the row writes the trait.
    """

    _roster: "Roster"
    _index: int

    def __init__(self, roster: "Roster", index: int) -> None:
        self.__dict__.update(_roster=roster, _index=index)

    def __getattr__(self, name: str) -> Any:  # a number or a row, as only the run can tell
        if name.startswith("_"):
            raise AttributeError(name)
        column = self._roster.society.traits.column(name)
        if column.ndim == 1:
            return column.item(self._index)
        row = column[self._index]
        if self._roster.actions.keeps_state(self._index, name):
            return row.copy()
        return watched(row, name) if row.dtype.kind == "i" else row

    def __setattr__(self, name: str, value: object) -> None:
        self._roster.actions.set_trait(self._index, name, value)

    def __dir__(self) -> list[str]:
        return self._roster.society.traits.names

    def __repr__(self) -> str:
        return f"Traits({', '.join(f'{name}={getattr(self, name)!r}' for name in self.__dir__())})"
