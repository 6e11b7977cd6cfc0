"""`agent.traits`"""

from typing import TYPE_CHECKING

from swaynet.parameters.traits import BUILT_IN

if TYPE_CHECKING:
    from swaynet.agents._roster import Roster


class Traits:
    """One agent's traits as attributes: `tolerance`, `susceptibility`, `stubbornness`, `zealot`,
    `active`, `goal`, and any number of your own. Setting a new name gives the others 0.
    """

    _roster: "Roster"
    _index: int

    def __init__(self, roster: "Roster", index: int) -> None:
        self.__dict__.update(_roster=roster, _index=index)

    def __getattr__(self, name: str) -> float:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._roster.society.traits.column(name).item(self._index)

    def __setattr__(self, name: str, value: float) -> None:
        self._roster.actions.set_trait(self._index, name, value)

    def __dir__(self) -> list[str]:
        return [*BUILT_IN, *self._roster.society.traits.own]

    def __repr__(self) -> str:
        return f"Traits({', '.join(f'{name}={getattr(self, name)!r}' for name in self.__dir__())})"
