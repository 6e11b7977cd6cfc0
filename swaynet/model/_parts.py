"""The way into a model for swaynet's other packages.

The parts are not attributes, because any public name may already belong to a user's subclass.
"""

from typing import TYPE_CHECKING, NamedTuple

from swaynet.agents._roster import Roster
from swaynet.engine.engine import Engine
from swaynet.model._clock import Clock
from swaynet.model._history import History
from swaynet.society.society import Society

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


class Parts(NamedTuple):
    society: Society
    engine: Engine
    roster: Roster
    history: History
    clock: Clock


def parts_of(model: "OpinionModel") -> Parts:
    return Parts(model._society, model._engine, model._cast, model._seen(), model._run_clock)
