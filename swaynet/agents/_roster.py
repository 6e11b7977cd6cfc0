"""Making the agent objects.

The state lives in arrays, so the objects are made when first needed. A run that never looks at
an agent does not pay for a million of them.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Protocol, Self, SupportsIndex

import mesa

from swaynet._errors import InputError, quote
from swaynet._pickling import Recipe, is_pickled_whole
from swaynet.agents import _habits
from swaynet.agents._actions import Actions
from swaynet.agents._agents import Controller, EndogenousAgent, Influencer, MinorityAgent
from swaynet.agents._classes import BEHAVIOUR, HOOKS
from swaynet.agents._listening import Listening
from swaynet.engine.engine import Engine
from swaynet.society.society import Society

ClassChoice = type | Mapping[Hashable, type] | Callable[[Hashable], type | None] | None

_NOT_OWN = {"_index", "_roster", "model", "unique_id"}
_DEFAULT_CLASS = {
    "endogenous": EndogenousAgent,
    "minority": MinorityAgent,
    "controller": Controller,
}


class RosterIndex(int):
    """An agent's index, which also tells it whose roster it is on."""

    roster: "Roster"

    def on(self, roster: "Roster") -> Self:
        self.roster = roster
        return self


class BehaviourAssigner(Protocol):
    """What a roster needs of `swaynet.behaviours`, which tells the engine how each agent acts."""

    is_running: bool

    def reassign(self) -> None: ...
    def notice(self, agent: Influencer, name: str) -> None: ...
    def prepare_early(self) -> None: ...
    def prepare_unless_running(self) -> None: ...


class Roster:
    """A model's agent objects. `made` stays empty until someone needs an agent."""

    def __init__(
        self,
        model: mesa.Model,
        society: Society,
        engine: Engine,
        made: list[Influencer],
        behaviours: BehaviourAssigner,
    ) -> None:
        self.model, self.society, self.made, self.behaviours = model, society, made, behaviours
        self.actions = Actions(self, engine)
        self.listening = Listening(self, engine)
        self._class_choices: dict[str, ClassChoice] = {}
        self._begun = False
        self._checked: set[tuple[type, str]] = set()

    def choose_classes(self, agent_class: ClassChoice, controller_class: ClassChoice) -> None:
        """Take the user's classes. If there are any, the agents are made at once."""
        choices = {"agent_class": agent_class, "controller_class": controller_class}
        n, labels = self.society.n_agents, self.society.labels
        for (name, choice), nodes in zip(choices.items(), (labels[:n], labels[n:]), strict=True):
            if isinstance(choice, Mapping) and (unknown := set(choice) - set(nodes)):
                node = quote(min(unknown, key=str))
                raise InputError(f"{name} names the node {node}, which it does not cover.")
            if not (choice is None or isinstance(choice, Mapping) or callable(choice)):
                raise InputError(
                    f"{name} must be a class, a mapping from node to class or a function "
                    f"from node to class, not {quote(choice)}."
                )
        self._class_choices = choices
        if self.has_own_classes:
            self.members()

    @property
    def has_own_classes(self) -> bool:
        return any(choice is not None for choice in self._class_choices.values())

    def members(self) -> list[Influencer]:
        """The population in node order, then the controllers."""
        if not self._begun:
            self._begun = True
            for index in range(len(self.society.labels)):
                self.made.append(self._make(self._class_of(index), index))
            self.behaviours.reassign()
        return self.made

    def _make(self, cls: type[Influencer], index: int) -> Influencer:
        """One agent. Its class is checked when its first agent is made."""
        if (cls, "") not in self._checked:
            self._checked.add((cls, ""))
            _habits.check_class(cls)
        self._pass_goal_on(index, cls.goal)
        agent = cls(self.model, RosterIndex(index).on(self))
        if cls.opinion is not Influencer.opinion:
            _habits.check_opinion(agent, self.society.nodes.opinions[index])
        return agent

    def _class_of(self, index: int) -> type:
        """The user's choice for this node, or else the default for its kind."""
        kind, node = self.society.kind(index), self.society.labels[index]
        name, base = "agent_class", _DEFAULT_CLASS["endogenous"]
        if kind == "controller":
            name, base = "controller_class", Controller
        choice = self._class_choices.get(name)
        if isinstance(choice, Mapping):
            choice = choice.get(node)
        elif choice is not None and not isinstance(choice, type):
            choice = choice(node)
        if choice is None:
            return _DEFAULT_CLASS[kind]
        if not (isinstance(choice, type) and issubclass(choice, base)):
            raise InputError(f"{name} must be a subclass of {base.__name__}, not {quote(choice)}.")
        return choice

    def index_of(self, agent: Influencer) -> int:
        return agent._index

    def __reduce_ex__(self, protocol: SupportsIndex) -> Recipe:
        """An agent that is pickled by itself must come back on its model's own roster."""
        if is_pickled_whole(self.model):
            return _roster_of, (self.model,)
        return super().__reduce_ex__(protocol)

    def notice(self, agent: Influencer, name: str, value: object) -> None:
        """An attribute is about to be set on an agent."""
        if name in _habits.LOOK_LIKE_SETTINGS and (type(agent), name) not in self._checked:
            self._checked.add((type(agent), name))
            _habits.warn_of_setting(type(agent), name)
        if name == "goal" and type(agent).goal is not Influencer.goal:
            self._pass_goal_on(agent._index, value)
        self.behaviours.notice(agent, name)

    def _pass_goal_on(self, index: int, value: object) -> None:
        """A class attribute hides the property, but the `goal` rule should still follow it."""
        if isinstance(value, int | float) and abs(value) <= 1:
            self.actions.set_goal(index, float(value))

    # For checkpoints

    def class_names(self) -> list[str]:
        return [type(agent).__name__ for agent in self.made]

    def own_attributes(self) -> Iterator[tuple[int, dict[str, object]]]:
        """The index and the user's attributes of each agent that has any."""
        for index, agent in enumerate(self.made):
            own = {n: v for n, v in vars(agent).items() if n not in _NOT_OWN}
            if len(own) > 1 or own.get("pos") is not None:
                yield index, own

    def own_methods(self) -> list[str]:
        """Those that were set on one agent."""
        pairs = ((agent, name) for agent in self.made for name in BEHAVIOUR + HOOKS)
        return [f"the {name} of {a}" for a, name in pairs if callable(vars(a).get(name))]


def _roster_of(model: mesa.Model) -> Roster:
    return next(iter(model.agents))._roster
