"""Putting a model's parts together."""

from typing import TYPE_CHECKING

from swaynet.agents._agents import Influencer
from swaynet.agents._roster import Roster
from swaynet.behaviours.behaviours import Behaviours
from swaynet.model import _settings
from swaynet.model._clock import Clock
from swaynet.model._mesa import Stepper
from swaynet.model._parts import Parts
from swaynet.model.arguments._gathering import Arguments
from swaynet.model.measures import _network_measures
from swaynet.model.measures._history import AGENT_COLUMNS, COLUMNS, MINORITY_COLUMNS, History
from swaynet.society.society import Society
from swaynet.society.start import Start, engine_keys

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def build(model: "OpinionModel", arguments: Arguments, start: Start, stepper: Stepper) -> Parts:
    """The parts of a model at this start. No agent object is made yet."""
    values, agents = arguments.values, list[Influencer]()
    society = Society(start, values["dynamics"], values["n_opinions"], values["state"])
    engine = _settings.make_engine(values, society, engine_keys(arguments.seed), arguments.is_new)
    behaviours = Behaviours(model, society, engine, agents)
    roster = Roster(model, society, engine, agents, behaviours)
    history = _history(arguments, society)
    parts = Parts(arguments, society, engine, behaviours, roster, history, Clock(), stepper)
    parts.has_read_weights = len(start.weights) > 0
    return parts


def _history(arguments: Arguments, society: Society) -> History:
    """An empty one, with the columns that the arguments ask for."""
    values, code = arguments.values, arguments.code
    of_network = _network_measures.REPORTERS if values["collect_network"] else {}
    return History(
        society,
        COLUMNS + (() if values["minority_threshold"] is None else MINORITY_COLUMNS),
        AGENT_COLUMNS if values["collect_agents"] else (),
        {**of_network, **(code.model_reporters or {})},
        code.agent_reporters or {},
    )
