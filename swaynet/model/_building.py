"""Putting a model's parts together."""

from typing import TYPE_CHECKING

from swaynet.agents._agents import Influencer
from swaynet.agents._roster import Roster
from swaynet.behaviours.behaviours import Director
from swaynet.model import _settings
from swaynet.model._clock import Clock
from swaynet.model._mesa import Stepper
from swaynet.model._parts import Parts
from swaynet.model.arguments._gathering import Choices
from swaynet.model.measures import _network_measures
from swaynet.model.measures._history import AGENT_COLUMNS, COLUMNS, MINORITY_COLUMNS, History
from swaynet.society.society import Society
from swaynet.society.start import Start, engine_keys

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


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
