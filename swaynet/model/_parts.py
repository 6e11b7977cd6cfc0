"""The parts of a model. `_building.py` puts them together.

A model keeps them all under one name, since any other may belong to a user's subclass.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from swaynet.agents._classes import is_own

# Every folder of the model imports this file, so it imports none of them.
if TYPE_CHECKING:
    from swaynet.agents._roster import Roster
    from swaynet.agents._usage import Usage
    from swaynet.behaviours.behaviours import Behaviours
    from swaynet.engine.engine import Engine
    from swaynet.model import OpinionModel
    from swaynet.model._clock import Clock
    from swaynet.model._mesa import Stepper
    from swaynet.model.arguments._gathering import Arguments
    from swaynet.model.measures._history import History
    from swaynet.society.society import Society


@dataclass
class Parts:
    """All that a model holds besides Mesa's attributes and the user's."""

    arguments: Arguments
    society: Society
    engine: Engine
    behaviours: Behaviours
    roster: Roster
    history: History
    clock: Clock
    stepper: Stepper
    given_traits: set[str] | None = None  # while `setup` runs, those that it must not replace
    # For warning of settings that have no effect.
    usage: Usage | None = None  # of the user's code, once that has been looked into
    notes: list[str] = field(default_factory=list)
    awaits_check: bool = False
    n_traits_checked: int = 0
    has_told_of_drift: bool = False
    has_read_weights: bool = False  # from a network, as opposed to those that hooks set


def parts_of(model: OpinionModel) -> Parts:
    """The way in for swaynet's other packages. The first row follows any edit of the start."""
    parts = model._swaynet
    if parts.clock.tick == 0 and not parts.behaviours.is_running and parts.given_traits is None:
        parts.history.amend_start(model, parts.engine.edits)
    return parts


def has_after_tick(model: OpinionModel) -> bool:
    """Whether the model is a `CustomModel` with an `after_tick` of its own."""
    return model._swaynet.arguments.catalogue.has_model_hooks and is_own(type(model), "after_tick")
