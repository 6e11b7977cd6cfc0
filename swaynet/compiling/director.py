"""Tells the engine where each agent's behaviour is: built in, compiled, or in Python."""

import contextlib
import math
import warnings
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import mesa
import numpy as np

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import BEHAVIOUR
from swaynet.agents._traits import Traits
from swaynet.compiling import built_in, interrupts, programs, twister
from swaynet.compiling.inputs import Inputs
from swaynet.compiling.programs import Program, Role
from swaynet.compiling.refusals import TooEarly
from swaynet.compiling.views import VIEWS
from swaynet.engine.engine import MAX_OWN_PULLS, Engine
from swaynet.engine.rewiring import NOBODY
from swaynet.engine.state import IN_PYTHON, VOTER
from swaynet.society.society import Society

OFTEN = 5
_BUILT_IN = -1  # in place of an address, until it is known which one is needed


class Watcher(NamedTuple):
    note: Callable[[Influencer], None]
    in_python: bool  # as if no attempt had @compiled


class Director:
    """`agents` is the roster's own list, which stays empty until someone needs an agent."""

    def __init__(
        self, model: mesa.Model, society: Society, engine: Engine, agents: list[Influencer]
    ) -> None:
        self._society = society
        self._model, self._engine, self._agents = model, engine, agents
        self._roles: dict[type, Role] = {}
        self._programs: list[Program] = []
        self._inputs = Inputs(engine)
        self._n_outdated = 0
        self._watcher: Watcher | None = None
        self._is_cast = self.is_running = self._uses_random = False
        self.all_built_in = True
        engine.state.code.attempt = self._attempt_in_python
        engine.state.code.object_of = self._object_of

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
        if self._is_cast:
            self._look_for_changes()
        if not self._is_cast:
            self._cast()
        if self._programs:
            self._inputs.renew(self._model, self._roles.values())

    def _look_for_changes(self) -> None:
        for changed in filter(
            None, (program.outdated_by(self._model) for program in self._programs)
        ):
            self._is_cast, self._n_outdated = False, self._n_outdated + 1
            if self._n_outdated == OFTEN:
                warnings.warn(
                    f"{changed.name} keeps changing, and each new value compiles a rule again. "
                    "A number or an array on the model would not.",
                    stacklevel=1,
                )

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
                attempts[groups[cls]] = (
                    role.attempt.address if role.attempt and not self._watcher else IN_PYTHON
                )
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
                attempts[attempts == _BUILT_IN] = built_in.ANY.address
            self._engine.install_attempts(attempts)
        self._roles, self._programs, self._is_cast = roles, compiled, True
        self._uses_random = any("random" in program.names for program in compiled)

    # For `verify`

    def watch(self, note: Callable[[Influencer], None], in_python: bool) -> None:
        """From now on, call `note` after each attempt that is not a built-in one."""
        self._watcher, self._is_cast = Watcher(note, in_python), False

    def compiles_attempts_of(self, cls: type) -> bool:
        return cls in self._roles and self._roles[cls].attempt is not None

    def arrays_in_use(self) -> dict[str, np.ndarray]:
        found = {s.name: s.look(self._model) for program in self._programs for s in program.inputs}
        return {name: value for name, value in found.items() if isinstance(value, np.ndarray)}

    # Running

    def next_leap(self) -> int:
        if self._engine.state.settings.leap == 1:
            return 1
        self.prepare_early()
        return self._engine.next_leap()

    def advance(self, until: int) -> bool:
        """One stretch of the engine's work. Returns whether more fit before `until`."""
        self._hand_over()
        interrupts.start_afresh()
        self.is_running, code = True, self._engine.state.code
        try:
            return self._engine.advance(until)
        except Exception as error:
            acting = self._agents[code.acting] if self._agents and code.acting != NOBODY else None
            if acting is None or self.all_built_in or code.attempts_at[code.acting] == IN_PYTHON:
                raise
            error.add_note(f"In the compiled attempt of {acting}. Remove @compiled to debug it.")
            raise
        finally:
            self.is_running, code.acting = False, NOBODY
            self._take_back()

    def _attempt_in_python(self, index: int) -> None:
        agent = self._agents[index]
        program = self._watcher and not self._watcher.in_python and self._roles[type(agent)].attempt
        if program:
            self._engine.attempt_once(program.address, index)
        self._take_back()
        try:
            if not program:
                agent.step()
        finally:
            if self._programs or not self._is_cast:
                self._hand_over()
        if self._watcher:
            self._watcher.note(agent)

    def _object_of(self, view: int, index: int) -> object:
        agent, name = self._agents[index], VIEWS[view].name
        if name in ("self", "agent"):
            return agent
        if name == "traits":
            return Traits(agent._roster, index)
        return self._model if name == "model" else getattr(self._model, name)

    def _hand_over(self) -> None:
        self.prepare()
        code = self._engine.state.code
        if self.all_built_in:
            is_routine = self._engine.is_routine and not self.is_running
            self._engine.install_attempts(
                (built_in.ROUTINE if is_routine else built_in.ANY).address
            )
        if self._programs:
            code.generator[:] = twister.addresses_of(self._model.rng)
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
