"""The parts of a model, and how they are put together.

A model keeps them all under one name, since any other may belong to a user's subclass.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from swaynet.agents._agents import Influencer
from swaynet.agents._classes import is_own
from swaynet.agents._roster import Roster
from swaynet.agents._usage import Usage
from swaynet.compiling.director import Director
from swaynet.engine.engine import Engine
from swaynet.model import _network_measures, _settings
from swaynet.model._arguments import Choices
from swaynet.model._clock import Clock
from swaynet.model._history import AGENT_COLUMNS, COLUMNS, MINORITY_COLUMNS, History
from swaynet.model._mesa import Stepper
from swaynet.society.society import Society
from swaynet.society.start import Start, engine_keys

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


@dataclass
class Parts:
    choices: Choices
    society: Society
    engine: Engine
    director: Director
    roster: Roster
    history: History
    clock: Clock
    stepper: Stepper
    given_traits: set[str] | None = None  # while `setup` runs, those that it must not replace
    # For warning of settings that have no effect.
    usage: Usage | None = None  # of the user's code, once that has been looked into
    notes: list[str] = field(default_factory=list)
    n_traits_checked: int = 0
    has_told_of_drift: bool = False
    has_read_weights: bool = False  # from a network, as opposed to those that hooks set


def build(model: "OpinionModel", choices: Choices, start: Start, stepper: Stepper) -> Parts:
    values, agents = choices.values, list[Influencer]()
    society = Society(start, values["dynamics"], values["n_opinions"], values["state"])
    engine = _settings.make_engine(values, society, engine_keys(choices.seed), choices.is_new)
    director = Director(model, society, engine, agents)
    roster = Roster(model, society, engine, agents, director)
    history = _history(choices, society)
    parts = Parts(choices, society, engine, director, roster, history, Clock(), stepper)
    parts.has_read_weights = len(start.weights) > 0
    return parts


def _history(choices: Choices, society: Society) -> History:
    values, code = choices.values, choices.code
    of_network = _network_measures.REPORTERS if values["collect_network"] else {}
    return History(
        society,
        COLUMNS + (() if values["minority_threshold"] is None else MINORITY_COLUMNS),
        AGENT_COLUMNS if values["collect_agents"] else (),
        {**of_network, **(code.model_reporters or {})},
        code.agent_reporters or {},
    )


def parts_of(model: "OpinionModel") -> Parts:
    """The way in for swaynet's other packages. The first row follows any edit of the start."""
    parts = model._swaynet
    if parts.clock.tick == 0 and not parts.director.is_running and parts.given_traits is None:
        parts.history.amend_start(model, parts.engine.edits)
    return parts


def has_after_tick(model: "OpinionModel") -> bool:
    return model._swaynet.choices.catalogue.is_custom and is_own(type(model), "after_tick")
