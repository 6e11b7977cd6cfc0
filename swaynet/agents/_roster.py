"""The agent objects, and what happens behind their methods.

The state lives in arrays, so the objects are made when first needed. A run that never looks at
an agent does not pay for a million of them.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NoReturn, Self

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._parameters import RULES, Parameter, lookup
from swaynet._traits import BUILT_IN
from swaynet.agents import _habits, _rules
from swaynet.agents._agents import Controller, EndogenousAgent, Influencer, MinorityAgent
from swaynet.agents._moves import Lookahead, Move
from swaynet.compiling import vocabulary
from swaynet.compiling.director import Director
from swaynet.compiling.programs import BEHAVIOUR
from swaynet.engine.engine import Engine
from swaynet.engine.lookahead import Outlook
from swaynet.engine.state import AVERAGING

if TYPE_CHECKING:
    from swaynet.model import OpinionModel
    from swaynet.society.society import Society

ClassChoice = type | Mapping[Hashable, type] | Callable[[Hashable], type | None] | None

_OPINION = Parameter("opinion", float, 0.0, "", -1, 1)
_GOAL = Parameter("goal", float, 0.0, "", -1, 1)
_NOT_OWN = {"_index", "_roster", "model", "unique_id"}
_DEFAULT_CLASS = {
    "endogenous": EndogenousAgent,
    "minority": MinorityAgent,
    "controller": Controller,
}


class Seat(int):
    """An agent's index, which also tells it whose roster it is on."""

    roster: "Roster"

    def on(self, roster: "Roster") -> Self:
        self.roster = roster
        return self


class Roster:
    def __init__(self, model: "OpinionModel", society: "Society", engine: Engine) -> None:
        self.model, self.society, self.engine = model, society, engine
        self.made: list[Influencer] = []
        self.director = Director(model, engine, self.made)
        self._choices: dict[str, ClassChoice] = {}
        self._begun = False
        self._checked: set[tuple[type, str]] = set()
        engine.state.code.assign({"refuse_move": self._refuse_move, "refuse": self._refuse})
        engine.state.code.assign(
            {"set_trait": self._set_numbered_trait, "set_opinion": self.set_opinion}
        )
        self.has_meetings = engine.state.settings.dynamics != AVERAGING

    # Making the agents

    def choose_classes(self, **choices: ClassChoice) -> None:
        n, labels = self.society.n_agents, self.society.labels
        for (name, choice), nodes in zip(choices.items(), (labels[:n], labels[n:]), strict=True):
            if isinstance(choice, Mapping) and (strangers := set(choice) - set(nodes)):
                stranger = quote(min(strangers, key=str))
                raise InputError(f"{name} names the node {stranger}, which it does not cover.")
            if not (choice is None or isinstance(choice, Mapping) or callable(choice)):
                raise InputError(
                    f"{name} must be a class, a mapping from node to class or a function "
                    f"from node to class, not {quote(choice)}."
                )
        self._choices = choices
        if any(choice is not None for choice in choices.values()):
            self.members()
            self.director.prepare_early()

    def members(self) -> list[Influencer]:
        """The population in node order, then the controllers."""
        if not self._begun:
            self._begun = True
            for index in range(len(self.society.labels)):
                self.made.append(self._make(self._class_of(index), index))
            self.director.recast()
        return self.made

    def _make(self, cls: type[Influencer], index: int) -> Influencer:
        if (cls, "") not in self._checked:
            self._checked.add((cls, ""))
            _habits.check_class(cls)
        self._pass_goal_on(index, cls.goal)
        agent = cls(self.model, Seat(index).on(self))
        if cls.opinion is not Influencer.opinion:
            _habits.check_opinion(agent, self.society.nodes.opinions[index])
        return agent

    def _class_of(self, index: int) -> type:
        kind, node = self.society.kind(index), self.society.labels[index]
        name, base = "agent_class", _DEFAULT_CLASS["endogenous"]
        if kind == "controller":
            name, base = "controller_class", Controller
        choice = self._choices.get(name)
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

    def notice(self, agent: Influencer, name: str, value: object) -> None:
        """An attribute is about to be set on an agent."""
        if name in _habits.LOOK_LIKE_SETTINGS and (type(agent), name) not in self._checked:
            self._checked.add((type(agent), name))
            _habits.warn_of_setting(type(agent), name)
        if name == "goal" and type(agent).goal is not Influencer.goal:
            self._pass_goal_on(agent._index, value)
        self.director.notice(agent, name)

    def _pass_goal_on(self, index: int, value: object) -> None:
        """A class attribute hides the property, but the `goal` rule should still follow it."""
        if isinstance(value, int | float) and abs(value) <= 1:
            self.set_goal(index, float(value))

    # For checkpoints

    def class_names(self) -> list[str]:
        return [type(agent).__name__ for agent in self.made]

    def own_attributes(self) -> Iterator[tuple[int, dict[str, object]]]:
        for index, agent in enumerate(self.made):
            own = {n: v for n, v in vars(agent).items() if n not in _NOT_OWN}
            if len(own) > 1 or own.get("pos") is not None:
                yield index, own

    def own_methods(self) -> list[str]:
        """Those that were set on one agent."""
        pairs = ((agent, name) for agent in self.made for name in BEHAVIOUR)
        return [f"the {name} of {a}" for a, name in pairs if callable(vars(a).get(name))]

    # Behind an agent's methods

    def rule_of(self, index: int) -> str:
        return RULES[self.engine.sides[index >= self.society.n_agents].rule]

    def propose(self, index: int) -> Move | None:
        pair = self.engine.propose(index)
        return None if pair is None else Move(self.made[pair[0]], self.made[pair[1]])

    def lookahead(self, index: int, moves: Move | Iterable[Move], rule: str) -> Lookahead:
        judge = _rules.BY_NAME[rule if rule in RULES else lookup("rule").check(rule)]
        self.director.prepare_unless_running()
        # Filled in directly, which takes a third of the time of a frozen class's constructor.
        ahead = object.__new__(Lookahead)
        if isinstance(moves, Move):
            numbers = self.engine.look(index, *self._ends(moves))
            vars(ahead).update(zip(Outlook._fields, numbers, strict=True))
            vars(ahead)["accepted"] = judge(ahead)
        else:
            columns = self.engine.look_at_many(index, [self._ends(move) for move in moves])
            vars(ahead).update(zip(Outlook._fields, columns, strict=True))
            vars(ahead)["accepted"] = np.full(columns.shape[1], judge(ahead))
        return ahead

    def apply(self, index: int, move: Move) -> None:
        self.director.prepare_unless_running()
        self.engine.move(index, *self._ends(move))

    def targets(self, index: int) -> tuple[Influencer, ...]:
        return tuple([self.made[target] for target in self.society.targets(index).tolist()])

    def set_targets(self, index: int, wanted: list[Influencer]) -> None:
        current = self.targets(index)
        if not len(wanted) == len(set(wanted)) == len(current):
            self._refuse(index, vocabulary.TARGETS, 0)
        dropped, added = set(current) - set(wanted), set(wanted) - set(current)
        moves = list(
            map(Move, (a for a in current if a in dropped), (a for a in wanted if a in added))
        )
        for move in moves:  # all or none
            self.engine.check(index, *self._ends(move))
        for move in moves:
            self.apply(index, move)

    def set_opinion(self, index: int, value: float) -> None:
        checked = self.society.allowed(np.array([_OPINION.check(value)]), index)
        self.engine.set_opinions(index, checked[0])

    def set_goal(self, index: int, value: float) -> None:
        self.society.nodes.goals[index] = _GOAL.check(value)
        self.engine.edits += 1
        if self.engine.state.code.n_passes:  # an own pull may depend on it
            self.engine.tally.stale = True

    def set_trait(self, index: int, name: str, value: object) -> None:
        self.society.traits.set_one(index, name, value)
        self.engine.edits += 1
        if name == "active":
            self.engine.enlist()
        elif name in BUILT_IN and name != "goal":
            self.engine.vary()
        if self.engine.state.code.n_passes:  # an own pull may depend on it
            self.engine.tally.stale = True
            self.engine.tally.next_probe *= self.director.is_running

    def _set_numbered_trait(self, index: int, number: int, value: float) -> None:
        self.set_trait(index, [*BUILT_IN, *self.society.traits.own][number], value)

    def _ends(self, move: Move) -> tuple[int, int]:
        old, new = move
        are_agents = isinstance(old, Influencer) and isinstance(new, Influencer)
        if not (are_agents and old._roster is self and new._roster is self):
            raise InputError("Both ends of a move must be agents of the same model.")
        return old._index, new._index

    # The kernels call these, so that compiled code fails just as Python does.

    def _refuse_move(self, index: int, old: int, new: int) -> NoReturn:
        agents = self.members()
        raise InputError(
            f"{agents[index]} cannot move a link from {agents[old]} to {agents[new]}: the "
            "first must be one of its targets, and the second an agent of the population "
            "that is neither a target nor itself."
        )

    def _refuse(self, index: int, what: int, value: float) -> None:
        agent = self.members()[index]
        if what == vocabulary.TARGETS:
            count = len(self.society.targets(index))
            raise InputError(f"Out-degrees are fixed: {agent} needs {count} distinct targets.")
        if what == vocabulary.PULL:
            raise InputError(
                f"{type(agent).__name__}.pull must give a finite number, and for {agent} it "
                f"does not at the gap {value:.6g}."
            )
        if what == vocabulary.NODE:
            self.society.index_of(int(value))
        _GOAL.check(value)
