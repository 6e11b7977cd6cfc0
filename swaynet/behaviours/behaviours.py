"""Tells the engine where each agent's behaviour is: built in, compiled, or in Python."""

import contextlib
import math
import numbers
import warnings
from collections.abc import Callable
from typing import NamedTuple

import mesa
import numpy as np

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import HOOKS, is_own
from swaynet.agents._listener import Listener
from swaynet.agents._traits import Traits
from swaynet.behaviours import assignment
from swaynet.behaviours.by_class import ClassBehaviour
from swaynet.behaviours.captured_values import CapturedValues
from swaynet.behaviours.spot_checks import SpotChecks
from swaynet.bindings import built_in
from swaynet.bindings.programs import Program
from swaynet.bindings.rule import Environment
from swaynet.bindings.views import VIEWS
from swaynet.compiler import interrupts, twister
from swaynet.compiler.refusals import TooEarly
from swaynet.engine.engine import Engine
from swaynet.engine.state import ACT, HOOK_IN_PYTHON, IN_PYTHON, NEXT_OPINION, NOBODY, TURNS
from swaynet.parameters.dynamics import UNUSED_OPINIONS
from swaynet.society.society import Society

OFTEN = 5


class Watcher(NamedTuple):
    note: Callable[[Influencer], None]
    in_python: bool  # as if no attempt had @compiled


class Behaviours:
    """`agents` is the roster's own list, which stays empty until someone needs an agent."""

    def __init__(
        self, model: mesa.Model, society: Society, engine: Engine, agents: list[Influencer]
    ) -> None:
        self._society = society
        self._model, self._engine, self._agents = model, engine, agents
        self._roles: dict[type, ClassBehaviour] = {}
        self._programs: list[Program] = []
        self._read_by_class: set[str] = set()
        self._inputs, self._spot_checks = CapturedValues(engine), SpotChecks(model, society)
        has_turns = engine.state.settings.dynamics == TURNS
        self._environment = Environment(model, society, agents, has_turns)
        self._n_outdated = 0
        self._unforeseeable: str | None = None
        self._watcher: Watcher | None = None
        self._is_assigned = self.is_running = self._uses_random = self._uses_rng = False
        self.all_built_in, self.has_hooks = True, False  # the first is about attempts only
        engine.state.code.twister = np.zeros(twister.N_WORDS, np.uint32)
        engine.state.code.hook = self._hook_in_python
        engine.state.code.attempt = self._attempt_in_python
        engine.state.code.object_of = self._object_of

    def __getstate__(self) -> dict[str, object]:
        # Addresses mean nothing in another process.
        return vars(self) | {"_is_assigned": False, "is_running": False}

    def reassign(self) -> None:
        self._is_assigned = False

    def notice(self, agent: Influencer, name: str) -> None:
        role = self._roles.get(type(agent))
        is_watched = (role and name in role.watched) or name in self._read_by_class
        if name == "__class__" or (is_watched and name not in vars(agent)):
            self._is_assigned = False

    def prepare_early(self) -> None:
        """Compile now, unless a rule needs what the model's own __init__ has yet to set."""
        with contextlib.suppress(TooEarly):
            self.prepare_unless_running()

    def prepare_unless_running(self) -> None:
        if not self.is_running:
            self.prepare()

    def prepare(self) -> None:
        """Bring the engine up to date with the classes, and with all that their rules read."""
        if self._is_assigned:
            self._look_for_changes()
        if not self._is_assigned:
            self._cast()
        if self._programs:
            self._inputs.renew(self._environment, self._roles.values())

    def _look_for_changes(self) -> None:
        for changed in filter(
            None, (program.outdated_by(self._environment) for program in self._programs)
        ):
            self._is_assigned, self._n_outdated = False, self._n_outdated + 1
            if self._n_outdated == OFTEN:
                warnings.warn(
                    f"{changed.name} keeps changing, and each new value compiles a rule again. "
                    "A number or an array on the model would not.",
                    stacklevel=1,
                )

    def _cast(self) -> None:
        engine, classes = self._engine, list(map(type, self._agents))
        self._environment.classes = tuple(dict.fromkeys(classes))
        engine.state.code.classes = np.array(list(map(id, classes)), np.int64)
        settings, hook = engine.state.settings, HOOKS[assignment.update_hook(engine.state)]
        all_have_it = all(
            issubclass(cls, Listener) and is_own(cls, hook) for cls in {*classes[: settings.n]}
        )
        has_no_other = settings.has_state or hook == "act"
        engine.state.code.takes_any_weight = has_no_other or (bool(classes) and all_have_it)
        cast = assignment.cast(
            self._environment, engine.state, self._agents, by_python=bool(self._watcher)
        )
        self._unforeseeable = cast.unforeseeable
        self.check_horizons(*(side.horizon for side in engine.sides))
        # After unpickling, the pulls are the same ones at other addresses.
        is_comparable = self._roles and all(program.address for program in self._programs)
        has_new_pulls = np.any(cast.pulls != engine.state.code.pulls_at)
        if (is_comparable or not engine.tally.tick) and has_new_pulls:
            engine.pulls_changed()
        engine.install_pulls(cast.pulls, cast.passes)
        engine.install_hooks(cast.hooks)
        is_built_in = cast.attempts == assignment.BUILT_IN
        self.all_built_in, self.has_hooks = bool(is_built_in.all()), bool(cast.hooks.any())
        if not self.all_built_in:
            if is_built_in.any():
                cast.attempts[is_built_in] = built_in.ANY.address
            engine.install_attempts(cast.attempts)
        self._roles, self._programs, self._is_assigned = cast.roles, cast.programs, True
        self._read_by_class = cast.read_by_class
        self._uses_random = any("random" in program.names for program in cast.programs)
        self._uses_rng = any("rng" in program.names for program in cast.programs)

    @property
    def can_foresee(self) -> bool:
        self.prepare_unless_running()
        return not (self._unforeseeable or self._society.traits.state)

    def check_foresight(self, what: str) -> None:
        self.prepare_unless_running()
        self._refuse_foresight(what)

    def check_horizons(self, *horizons: int) -> None:
        if max(horizons) > 1:
            self._refuse_foresight("A horizon")

    def _refuse_foresight(self, what: str) -> None:
        if self._society.traits.state:
            raise InputError(f"{what} rests on the opinions, but {UNUSED_OPINIONS}.")
        if self._unforeseeable:
            raise InputError(
                f"{what} rests on the built-in update, so it cannot go with {self._unforeseeable}."
            )

    # For `verify`

    def watch(self, note: Callable[[Influencer], None], in_python: bool) -> None:
        """From now on, call `note` after each attempt or hook that is not a built-in one."""
        self._watcher, self._is_assigned = Watcher(note, in_python), False

    def compiles_attempts_of(self, cls: type) -> bool:
        role = self._roles.get(cls)
        return bool(role and (role.attempt or any(role.hooks.values())))

    def arrays_in_use(self) -> dict[str, np.ndarray]:
        found = {
            s.name: s.look(self._environment) for program in self._programs for s in program.inputs
        }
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
            if what := self._compiled_at_work():
                agent = self._agents[code.acting]
                error.add_note(f"In the compiled {what} of {agent}. Remove @compiled to debug it.")
            raise
        finally:
            self.is_running, code.acting, code.running_hook = False, NOBODY, NOBODY
            self._take_back()

    def _compiled_at_work(self) -> str | None:
        code = self._engine.state.code
        if code.acting == NOBODY or not self._agents:
            return None
        if code.running_hook != NOBODY:
            address = code.hooks_at[code.running_hook * self._society.n_agents + code.acting]
            return HOOKS[code.running_hook] if address > HOOK_IN_PYTHON else None
        return (
            None if self.all_built_in or code.attempts_at[code.acting] == IN_PYTHON else "attempt"
        )

    def _attempt_in_python(self, index: int) -> None:
        agent = self._agents[index]
        program = self._runs_compiled and self._roles[type(agent)].attempt
        if program:
            self._engine.attempt_once(program.address, index)
        self._in_python(agent, None if program else agent.step)

    def _hook_in_python(self, number: int, index: int, speaker: int) -> None:
        agent, name, code = self._agents[index], HOOKS[number], self._engine.state.code
        program = self._runs_compiled and self._roles[type(agent)].hooks.get(name)
        if program:
            answer = self._engine.hook_once(program.address, index, speaker)
            code.answer = answer if number == NEXT_OPINION else code.answer

        def call() -> None:
            if number == NEXT_OPINION:
                self._ask(agent)
            else:
                getattr(agent, name)(*() if number == ACT else [self._agents[speaker]])

        self._in_python(agent, None if program else call)

    def _ask(self, agent: Influencer) -> None:
        checks = self._spot_checks
        with checks.around(agent) if checks.is_due() else contextlib.nullcontext():
            wanted = agent.next_opinion()
        if self._society.traits.state:
            self._society.traits.answer(agent._index, wanted)
        else:
            is_number = isinstance(wanted, numbers.Real)
            self._engine.state.code.answer = float(wanted) if is_number else math.nan

    @property
    def _runs_compiled(self) -> bool:
        """Whether Python is called only so that `verify` can watch."""
        return bool(self._watcher and not self._watcher.in_python)

    def _in_python(self, agent: Influencer, work: Callable[[], None] | None) -> None:
        self._take_back()
        try:
            if work:
                work()
        finally:
            if self._programs or not self._is_assigned or self._lacks_listener:
                self._hand_over()
        if self._watcher:
            self._watcher.note(agent)

    @property
    def _lacks_listener(self) -> bool:
        state = self._engine.state
        return bool(state.listeners.per_link) and not state.code.built_in_listener

    def _object_of(self, view: int, index: int) -> object:
        agent, name = self._agents[index], VIEWS[view].name
        if name in ("self", "agent"):
            return agent
        if name == "traits":
            return Traits(agent._roster, index)
        if name == "environment":
            return self._environment
        return self._model if name == "model" else getattr(self._model, name)

    def _hand_over(self) -> None:
        self.prepare()
        code = self._engine.state.code
        if self.all_built_in:
            is_routine = self._engine.is_routine and not (self.is_running or self.has_hooks)
            self._engine.install_attempts(
                (built_in.ROUTINE if is_routine else built_in.ANY).address
            )
        if (held := self._society.state) is not None:
            wanted = self._society.traits.next_state
            code.held, code.wanted = (array.ravel().view(np.int64) for array in (held, wanted))
        listeners = self._engine.state.listeners
        is_needed = listeners.per_link or listeners.due
        code.built_in_listener = built_in.LISTENER.address if is_needed else 0
        if self._uses_rng:
            code.generator = self._model.rng.bit_generator.ctypes.bit_generator.value
        if self._uses_random:
            twister.copy_in(self._model.random, code.twister)

    def _take_back(self) -> None:
        if self._uses_random:
            twister.copy_out(self._engine.state.code.twister, self._model.random)
