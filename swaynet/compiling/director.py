"""Tells the engine where each agent's behaviour is: built in, compiled, or in Python."""

import contextlib
import math
import warnings
from collections import defaultdict

import mesa
import numpy as np

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import BEHAVIOUR
from swaynet.compiling import built_in, programs, randoms
from swaynet.compiling.programs import Program, Role
from swaynet.compiling.translation import TooEarly, slot_of
from swaynet.engine.engine import MAX_OWN_PULLS, Engine
from swaynet.engine.rewiring import NOBODY
from swaynet.engine.state import IN_PYTHON, VOTER
from swaynet.society.society import Society

_BUILT_IN = -1  # in place of an address, until it is known which one is needed


class NoneUsed(AttributeError, TypeError):
    """Python raises one or the other for a None, where compiled code cannot tell."""


class Director:
    """`agents` is the roster's own list, which stays empty until someone needs an agent."""

    def __init__(
        self, model: mesa.Model, society: Society, engine: Engine, agents: list[Influencer]
    ) -> None:
        self._society = society
        self._model, self._engine, self._agents = model, engine, agents
        self._roles: dict[type, Role] = {}
        self._programs: list[Program] = []
        self._numbers: dict[str, float] = {}
        self._is_cast = self.is_running = self._uses_random = False
        self.all_built_in = True
        engine.state.code.attempt = self._attempt_in_python

    def __getstate__(self) -> dict[str, object]:
        # Addresses mean nothing in another process.
        return vars(self) | {"_is_cast": False, "is_running": False}

    def recast(self) -> None:
        self._is_cast = False

    def notice(self, agent: Influencer, name: str) -> None:
        role = self._roles.get(type(agent))
        if name == "__class__" or (role and name in role.watched and name not in vars(agent)):
            self._is_cast = False

    def prepare_early(self) -> None:
        """Compile now, unless a rule needs what the model's own __init__ has yet to set."""
        with contextlib.suppress(TooEarly):
            self.prepare_unless_running()

    def prepare_unless_running(self) -> None:
        if not self.is_running:
            self.prepare()

    def prepare(self) -> None:
        """Bring the engine up to date with the classes, and with all that their rules read."""
        if not (self._is_cast and all(p.is_current(self._model) for p in self._programs)):
            self._cast()
        for program in self._programs:
            for name in program.model_numbers:
                value = getattr(self._model, name)
                if self._numbers.get(name, value) != value:
                    self._number_changed(name)
                self._engine.state.code.model_numbers[slot_of(name)] = self._numbers[name] = value

    def _number_changed(self, name: str) -> None:
        if any(role.pull and name in role.pull.model_numbers for role in self._roles.values()):
            self._engine.pulls_changed()

    def _cast(self) -> None:
        groups: defaultdict[type, list[int]] = defaultdict(list)
        for index, agent in enumerate(self._agents):
            groups[type(agent)].append(index)
        roles = {cls: programs.role_of(cls, self._model) for cls in groups}
        compiled = [p for role in roles.values() for p in (role.attempt, role.pull) if p]
        n_nodes = len(self._society.labels)
        attempts, pulls = np.full(n_nodes, _BUILT_IN), np.zeros(n_nodes, np.int64)
        for cls, role in roles.items():
            role.check_company(roles)
            if role.attempt or role.in_python:
                attempts[groups[cls]] = role.attempt.address if role.attempt else IN_PYTHON
            if role.pull:
                pulls[groups[cls]] = role.pull.address
            for index in groups[cls]:
                if own := role.watched & vars(self._agents[index]).keys():
                    attempts[index] = _with_own_attributes(self._agents[index], role, own)
        passes = {r.pull.address: r.pull.pass_address for r in roles.values() if r.pull}
        if passes and self._engine.state.settings.dynamics == VOTER:
            cls = next(cls for cls, role in roles.items() if role.pull)
            raise InputError(f"{cls.__name__}.pull has no meaning for voters, who only copy.")
        if len(passes) > MAX_OWN_PULLS:
            raise InputError(f"At most {MAX_OWN_PULLS} classes may have a pull of their own.")
        before = self._engine.state.code.pulls_at
        # After unpickling, the pulls are the same ones at other addresses.
        is_comparable = self._roles and all(program.address for program in self._programs)
        if (is_comparable or not self._engine.tally.tick) and np.any(pulls != before):
            self._engine.pulls_changed()
        self._engine.install_pulls(pulls, passes)
        self.all_built_in = bool(np.all(attempts == _BUILT_IN))
        if not self.all_built_in:
            if np.any(attempts == _BUILT_IN):
                attempts[attempts == _BUILT_IN] = built_in.address(routine=False)
            self._engine.install_attempts(attempts)
        self._roles, self._programs, self._is_cast = roles, compiled, True
        self._uses_random = any("random" in program.names for program in compiled)

    # Running

    def next_leap(self) -> int:
        if self._engine.state.settings.leap == 1:
            return 1
        self.prepare_early()
        return self._engine.next_leap()

    def advance(self, until: int) -> bool:
        """One stretch of the engine's work. Returns whether more fit before `until`."""
        self._hand_over()
        self.is_running, code = True, self._engine.state.code
        try:
            return self._engine.advance(until)
        except Exception as error:
            acting = self._agents[code.acting] if self._agents and code.acting != NOBODY else None
            if acting is None or self.all_built_in or code.attempts_at[code.acting] == IN_PYTHON:
                raise
            if isinstance(error, TypeError) and str(error).endswith("got None"):
                error = NoneUsed("'NoneType' object was used as a move, an agent or a number")
            error.add_note(f"In the compiled attempt of {acting}. Remove @compiled to debug it.")
            raise error from None
        finally:
            self.is_running, code.acting = False, NOBODY
            self._take_back()

    def _attempt_in_python(self, index: int) -> None:
        self._take_back()
        try:
            self._agents[index].step()
        finally:
            if self._programs or not self._is_cast:
                self._hand_over()

    def _hand_over(self) -> None:
        self.prepare()
        code = self._engine.state.code
        if self.all_built_in:
            is_routine = self._engine.is_routine and not self.is_running
            self._engine.install_attempts(built_in.address(is_routine))
        if self._programs:
            code.generator[:] = randoms.addresses_of(self._model.rng)
        if self._uses_random:
            _, code.twister[:], gauss = self._model.random.getstate()
            code.next_gauss = math.nan if gauss is None else gauss

    def _take_back(self) -> None:
        if self._uses_random:
            code = self._engine.state.code
            gauss = None if math.isnan(code.next_gauss) else code.next_gauss
            self._model.random.setstate((3, tuple(code.twister.tolist()), gauss))


def _with_own_attributes(agent: Influencer, role: Role, names: set[str]) -> int:
    """An agent that differs from its class acts in Python, where that can be honoured."""
    name, cls = min(names), type(agent).__name__
    if role.pull and (in_pull := names & {"pull", *role.pull.names}):
        raise InputError(
            f"{agent} has its own {min(in_pull)}, but the compiled {cls}.pull can only read its "
            "class's. Keep what differs between agents in traits."
        )
    if role.attempt and names.isdisjoint(BEHAVIOUR):
        warnings.warn(
            f"Agents of {cls} that have their own {name} act in Python, and so more slowly: "
            "compiled rules read the class's. Keep what differs between agents in traits.",
            stacklevel=1,
        )
    return IN_PYTHON
