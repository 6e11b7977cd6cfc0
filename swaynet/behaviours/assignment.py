"""From the agents' classes to an address for each agent's attempt, pull and hooks."""

import warnings
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import BEHAVIOUR, HOOKS, RECONSIDERING
from swaynet.behaviours import by_class
from swaynet.behaviours.by_class import ClassBehaviour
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
    roles: dict[type, ClassBehaviour]
    attempts: Integers
    pulls: Integers
    hooks: Integers  # a row for each of HOOKS

    @property
    def programs(self) -> list[Program]:
        return [program for role in self.roles.values() for program in role.programs]

    @property
    def read_by_class(self) -> set[str]:
        """What compiled rules take from the classes of other agents."""
        return {name for program in self.programs for name in program.names_by_class}

    @property
    def unforeseeable(self) -> str | None:
        """The name of an own pull or hook, if there is one."""
        for cls, role in self.roles.items():
            for name in [*["pull"] * bool(role.pull), *role.hooks]:
                return f"{cls.__name__}.{name}"
        return "an agent's own hook" if self.hooks.any() else None

    @property
    def passes(self) -> dict[int, int]:
        return {r.pull.address: r.pull.pass_address for r in self.roles.values() if r.pull}


def cast(
    environment: Environment, state: State, agents: list[Influencer], by_python: bool
) -> Assignment:
    """With `by_python`, even compiled attempts and hooks are called from Python."""
    groups: defaultdict[type, list[int]] = defaultdict(list)
    for index, agent in enumerate(agents):
        groups[type(agent)].append(index)
    n_nodes = len(state.nodes.goals)
    found = Assignment(
        {cls: by_class.role_of(cls, environment) for cls in groups},
        attempts=np.full(n_nodes, BUILT_IN),
        pulls=np.zeros(n_nodes, np.int64),
        hooks=np.zeros((len(HOOKS), state.settings.n if agents else 0), np.int64),
    )
    for cls, role in found.roles.items():
        role.check_company(found.roles)
        _fill_in(found, role, groups[cls], by_python)
        for index in groups[cls]:
            if own := role.watched & vars(agents[index]).keys():
                _make_exception(found, agents[index], role, own)
    _check_none_differs(agents, found.read_by_class)
    _check_pulls(found, state)
    for number, row in enumerate(found.hooks):
        for index in np.flatnonzero(row)[:1]:
            _check_hook(f"{type(agents[index]).__name__}.{HOOKS[number]}", number, state)
    return found


def _fill_in(found: Assignment, role: ClassBehaviour, members: list[int], by_python: bool) -> None:
    if role.attempt or role.in_python:
        is_direct = role.attempt and not by_python
        found.attempts[members] = role.attempt.address if role.attempt and is_direct else IN_PYTHON
    if role.pull:
        found.pulls[members] = role.pull.address
    for name, program in role.hooks.items():
        address = program.address if program and not by_python else HOOK_IN_PYTHON
        found.hooks[HOOKS.index(name), members] = address


def _make_exception(
    found: Assignment, agent: Influencer, role: ClassBehaviour, names: set[str]
) -> None:
    """An agent that differs from its class acts in Python, where that can be honoured."""
    cls = type(agent).__name__
    if role.pull and (in_pull := names & {"pull", *role.pull.names}):
        raise InputError(
            f"{agent} has its own {min(in_pull)}, but the compiled {cls}.pull can only read its "
            "class's. Keep what differs between agents in traits."
        )
    if role.programs and names.isdisjoint(BEHAVIOUR + HOOKS + RECONSIDERING):
        warnings.warn(
            f"Agents of {cls} that have their own {min(names)} act in Python, and so more slowly: "
            "compiled rules read the class's. Keep what differs between agents in traits.",
            stacklevel=1,
        )
    if role.attempt or not names.isdisjoint(BEHAVIOUR):
        found.attempts[agent._index] = IN_PYTHON
    for name in role.hook_names if role.listens else ():
        number = HOOKS.index(name)
        if name in role.hooks or names & {*(RECONSIDERING if number == RECONSIDER else [name])}:
            found.hooks[number, agent._index] = HOOK_IN_PYTHON


def _check_none_differs(agents: list[Influencer], names: set[str]) -> None:
    for agent in agents if names else ():
        if own := (names - {"model", "unique_id"}) & vars(agent).keys():
            raise InputError(
                f"{agent} has its own {min(own)}, but other agents' compiled rules can only read "
                "its class's. Keep what differs between agents in traits."
            )


def _check_pulls(found: Assignment, state: State) -> None:
    if found.passes and state.settings.dynamics == VOTER:
        cls = next(cls for cls, role in found.roles.items() if role.pull)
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
