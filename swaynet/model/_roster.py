"""A Mesa model whose agent objects are made when first needed.

The state lives in arrays, so a run that never looks at an agent need not pay for a
million Python objects.
"""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import mesa

from swaynet._errors import InputError, quote
from swaynet.agents._agents import Controller, EndogenousAgent, Influencer, MinorityAgent
from swaynet.model._mesa import MesaModel
from swaynet.model._start import Start

ClassChoice = type | Mapping[Hashable, type] | Callable[[Hashable], type | None] | None

_DEFAULT_CLASS = {
    "endogenous": EndogenousAgent,
    "minority": MinorityAgent,
    "controller": Controller,
}


class RosterModel(MesaModel):
    _start: Start
    _class_choices: dict[str, ClassChoice]
    _roster: list[Any] | None = None
    _places: dict[Hashable, int] | None = None

    @property
    def agents(self) -> Any:
        """All agents as a Mesa AgentSet: the population in node order, then the controllers."""
        self._members()
        return super().agents

    @property
    def agents_by_type(self) -> Any:
        self._members()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        return list(self.agents_by_type)

    def agent(self, node: Hashable) -> Influencer:
        """The agent at a node of the network."""
        if self._places is None:
            self._places = {label: place for place, label in enumerate(self._start.labels)}
        if node not in self._places:
            raise InputError(f"The network has no node {quote(node)}.")
        return self._members()[self._places[node]]

    def register_agent(self, agent: mesa.Agent) -> None:
        self._members()
        super().register_agent(agent)

    def _members(self) -> list[Any]:
        if self._roster is None:
            self._roster = []
            for index in range(len(self._start.labels)):
                self._roster.append(self._class_of(index)(self, index))
        return self._roster

    def _choose_classes(self, **choices: ClassChoice) -> None:
        self._class_choices = choices
        n, labels = self._start.n_agents, self._start.labels
        for (name, choice), nodes in zip(choices.items(), (labels[:n], labels[n:]), strict=True):
            if isinstance(choice, Mapping) and (strangers := set(choice) - set(nodes)):
                stranger = quote(min(strangers, key=str))
                raise InputError(f"{name} names the node {stranger}, which it does not cover.")
            if not (choice is None or isinstance(choice, Mapping) or callable(choice)):
                raise InputError(
                    f"{name} must be a class, a mapping from node to class or a function "
                    f"from node to class, not {quote(choice)}."
                )
        if any(choice is not None for choice in choices.values()):
            self._members()

    def _class_of(self, index: int) -> type:
        kind, node = self._start.kind(index), self._start.labels[index]
        name, base = "agent_class", _DEFAULT_CLASS["endogenous"]
        if kind == "controller":
            name, base = "controller_class", Controller
        choice: Any = self._class_choices[name]
        if isinstance(choice, Mapping):
            choice = choice.get(node)
        elif choice is not None and not isinstance(choice, type):
            choice = choice(node)
        if choice is None:
            return _DEFAULT_CLASS[kind]
        if not (isinstance(choice, type) and issubclass(choice, base)):
            raise InputError(f"{name} must be a subclass of {base.__name__}, not {quote(choice)}.")
        return choice
