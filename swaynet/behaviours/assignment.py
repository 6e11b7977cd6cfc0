"""From the agents' classes to an address for each agent's attempt, pull and hooks."""

import warnings
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import BEHAVIOUR, HOOKS, RECONSIDERING
from swaynet.behaviours.by_class import ClassBehaviour, behaviour_of
from swaynet.bindings.programs import Program
from swaynet.bindings.rule import Environment
from swaynet.engine.engine import MAX_OWN_PULLS
from swaynet.engine.state import (
    ACT,
    AVERAGING,
    HOOK_IN_PYTHON,
    IN_PYTHON,
    MEET,
    NEXT_OPINION,
    RECONSIDER,
    TOGETHER,
    TURNS,
    VOTER,
    State,
)
from swaynet.jit.structs import Integers
from swaynet.parameters.dynamics import UNUSED_OPINIONS

BUILT_IN = -1  # in place of an attempt's address, until it is known which one is needed


@dataclass
class Assignment:
    """For each node, the addresses of the code that the engine calls."""

    by_class: dict[type, ClassBehaviour]
    attempts: Integers
    pulls: Integers
    hooks: Integers  # a row for each of HOOKS

    @property
    def programs(self) -> list[Program]:
        return [program for behaviour in self.by_class.values() for program in behaviour.programs]

    @property
    def read_by_class(self) -> set[str]:
        """What compiled rules take from the classes of other agents."""
        return {name for program in self.programs for name in program.names_by_class}

    @property
    def unforeseeable(self) -> str | None:
        """The name of an own pull or hook, if there is one."""
        for cls, behaviour in self.by_class.items():
            if behaviour.pull:
                return f"{cls.__name__}.pull"
            if behaviour.hooks:
                return f"{cls.__name__}.{next(iter(behaviour.hooks))}"
        return "an agent's own hook" if self.hooks.any() else None

    @property
    def passes(self) -> dict[int, int]:
        """From the address of each own pull to that of its pass over the links."""
        pulls = (behaviour.pull for behaviour in self.by_class.values())
        return {pull.address: pull.pass_address for pull in pulls if pull}


def assign(
    environment: Environment,
    state: State,
    agents: list[Influencer],
    *,
    by_python: bool,
    can_compile: bool,
) -> Assignment:
    """With `by_python`, even compiled attempts and hooks are called from Python."""
    groups: defaultdict[type, list[int]] = defaultdict(list)
    for index, agent in enumerate(agents):
        groups[type(agent)].append(index)
    n_nodes = len(state.nodes.goals)
    found = Assignment(
        {cls: behaviour_of(cls, environment, can_compile) for cls in groups},
        attempts=np.full(n_nodes, BUILT_IN),
        pulls=np.zeros(n_nodes, np.int64),
        hooks=np.zeros((len(HOOKS), state.settings.n if agents else 0), np.int64),
    )
    for cls, behaviour in found.by_class.items():
        behaviour.check_company(found.by_class)
        _fill_in(found, behaviour, groups[cls], by_python)
        for index in groups[cls]:
            if own := behaviour.watched & vars(agents[index]).keys():
                _make_exception(found, agents[index], behaviour, own)
    _check_none_differs(agents, found.read_by_class)
    _check_pulls(found, state)
    for number, row in enumerate(found.hooks):
        if row.any():
            first_with_it = agents[np.flatnonzero(row)[0]]
            _check_hook(f"{type(first_with_it).__name__}.{HOOKS[number]}", number, state)
    return found


def _fill_in(
    found: Assignment, behaviour: ClassBehaviour, members: list[int], by_python: bool
) -> None:
    """Gives all members of a class its addresses."""
    if behaviour.attempt and not by_python:
        found.attempts[members] = behaviour.attempt.address
    elif behaviour.attempt or behaviour.in_python:
        found.attempts[members] = IN_PYTHON
    if behaviour.pull:
        found.pulls[members] = behaviour.pull.address
    for name, program in behaviour.hooks.items():
        address = program.address if program and not by_python else HOOK_IN_PYTHON
        found.hooks[HOOKS.index(name), members] = address


def _make_exception(
    found: Assignment, agent: Influencer, behaviour: ClassBehaviour, names: set[str]
) -> None:
    """An agent that differs from its class acts in Python, where that can be honoured."""
    cls = type(agent).__name__
    if behaviour.pull and (in_pull := names & {"pull", *behaviour.pull.names}):
        raise InputError(
            f"{agent} has its own {min(in_pull)}, but the compiled {cls}.pull can only read its "
            "class's. Keep what differs between agents in traits."
        )
    if behaviour.programs and names.isdisjoint(BEHAVIOUR + HOOKS + RECONSIDERING):
        warnings.warn(
            f"Agents of {cls} that have their own {min(names)} act in Python, and so more slowly: "
            "compiled rules read the class's. Keep what differs between agents in traits.",
            stacklevel=1,
        )
    if behaviour.attempt or not names.isdisjoint(BEHAVIOUR):
        found.attempts[agent._index] = IN_PYTHON
    for name in behaviour.hook_names:
        number = HOOKS.index(name)
        parts = RECONSIDERING if number == RECONSIDER else (name,)
        if name in behaviour.hooks or not names.isdisjoint(parts):
            found.hooks[number, agent._index] = HOOK_IN_PYTHON


def _check_none_differs(agents: list[Influencer], names: set[str]) -> None:
    if not names:
        return
    for agent in agents:
        if own := (names - {"model", "unique_id"}) & vars(agent).keys():
            raise InputError(
                f"{agent} has its own {min(own)}, but other agents' compiled rules can only read "
                "its class's. Keep what differs between agents in traits."
            )


def _check_pulls(found: Assignment, state: State) -> None:
    if found.passes and state.settings.dynamics == VOTER:
        cls = next(cls for cls, behaviour in found.by_class.items() if behaviour.pull)
        raise InputError(f"{cls.__name__}.pull has no meaning for voters, who only copy.")
    if found.passes and state.settings.has_state:
        raise InputError(f"A pull moves opinions, but {UNUSED_OPINIONS}.")
    if len(found.passes) > MAX_OWN_PULLS:
        raise InputError(f"At most {MAX_OWN_PULLS} classes may have a pull of their own.")


def update_hook(state: State) -> int:
    """The one that the dynamics calls."""
    hooks = {AVERAGING: NEXT_OPINION, TOGETHER: NEXT_OPINION, TURNS: ACT}
    return hooks.get(state.settings.dynamics, MEET)


def _check_hook(name: str, number: int, state: State) -> None:
    settings = state.settings
    if number == RECONSIDER:
        return
    if number != update_hook(state):
        needed = "'averaging'" if number == NEXT_OPINION else "'pairwise' or 'voter'"
        raise InputError(f"Nothing would call {name}: it needs dynamics={needed}.")
    if number == NEXT_OPINION and settings.leap > 1 and not settings.adapts_leap:
        raise InputError(f"leap={settings.leap} cannot be honoured: {name} is asked every tick.")
