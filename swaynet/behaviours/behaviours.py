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
from swaynet.bindings.built_in import CompilerBroken
from swaynet.bindings.programs import Program
from swaynet.bindings.rule import Environment
from swaynet.bindings.views import VIEWS
from swaynet.compiler import interrupts, twister
from swaynet.compiler.refusals import Complaint, TooEarly
from swaynet.engine.engine import Engine
from swaynet.engine.state import ACT, HOOK_IN_PYTHON, IN_PYTHON, MEET, NEXT_OPINION, NOBODY, TURNS
from swaynet.parameters.dynamics import UNUSED_OPINIONS
from swaynet.society.society import Society

OFTEN = 5  # times that a rule may be compiled anew before the user is told


class Watcher(NamedTuple):
    """What `verify` asks of a run."""

    note: Callable[[Influencer], None]
    in_python: bool  # as if no attempt had @compiled


class Behaviours:
    """Keeps the engine's addresses true to the classes, and answers its calls into Python.

    `agents` is the roster's own list, which stays empty until someone needs an agent.
    """

    def __init__(
        self, model: mesa.Model, society: Society, engine: Engine, agents: list[Influencer]
    ) -> None:
        self._society = society
        self._model, self._engine, self._agents = model, engine, agents
        self._by_class: dict[type, ClassBehaviour] = {}
        self._programs: list[Program] = []
        self._read_by_class: set[str] = set()
        self._captured, self._spot_checks = CapturedValues(engine), SpotChecks(model, society)
        has_turns = engine.state.settings.dynamics == TURNS
        self._environment = Environment(model, society, agents, has_turns)
        self._n_outdated = 0
        self._unforeseeable: str | None = None
        self._watcher: Watcher | None = None
        self._can_compile = True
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
        """Look at all agents again before the next one acts."""
        self._is_assigned = False

    def notice(self, agent: Influencer, name: str) -> None:
        """This attribute is about to be set on an agent, which may then differ from its class."""
        behaviour = self._by_class.get(type(agent))
        is_watched = (behaviour and name in behaviour.watched) or name in self._read_by_class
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
            try:
                self._assign()
            except CompilerBroken as error:
                self._fall_back(error)
        if self._programs:
            self._captured.renew(self._environment, self._by_class.values())

    def _look_for_changes(self) -> None:
        """In the values that were frozen into compiled rules."""
        for program in self._programs:
            changed = program.outdated_by(self._environment)
            if changed is None:
                continue
            self._is_assigned, self._n_outdated = False, self._n_outdated + 1
            if self._n_outdated == OFTEN:
                warnings.warn(
                    f"{changed.name} keeps changing, and each new value compiles a rule again. "
                    "A number or an array on the model would not.",
                    stacklevel=1,
                )

    def _assign(self) -> None:
        """Works out how each agent acts, and installs that in the engine."""
        engine, classes = self._engine, list(map(type, self._agents))
        self._environment.classes = tuple(dict.fromkeys(classes))
        engine.state.code.classes = np.array(list(map(id, classes)), np.int64)
        settings, hook = engine.state.settings, HOOKS[assignment.update_hook(engine.state)]
        all_have_it = all(
            issubclass(cls, Listener) and is_own(cls, hook) for cls in {*classes[: settings.n]}
        )
        has_no_other = settings.has_state or hook == "act"
        engine.state.code.takes_any_weight = has_no_other or (bool(classes) and all_have_it)
        assigned = self._assignment()
        self._unforeseeable = assigned.unforeseeable
        self.check_horizons(*(side.horizon for side in engine.sides))
        # After unpickling, the pulls are the same ones at other addresses.
        is_comparable = self._by_class and all(program.address for program in self._programs)
        has_new_pulls = np.any(assigned.pulls != engine.state.code.pulls_at)
        if (is_comparable or not engine.tally.tick) and has_new_pulls:
            engine.pulls_changed()
        engine.install_pulls(assigned.pulls, assigned.passes)
        engine.install_hooks(assigned.hooks)
        is_built_in = assigned.attempts == assignment.BUILT_IN
        self.all_built_in, self.has_hooks = bool(is_built_in.all()), bool(assigned.hooks.any())
        if not self._can_compile:
            engine.install_attempts(np.full_like(assigned.attempts, IN_PYTHON))
        elif not self.all_built_in:
            if is_built_in.any():
                assigned.attempts[is_built_in] = built_in.address_of(built_in.ANY)
            engine.install_attempts(assigned.attempts)
        self._by_class, self._programs, self._is_assigned = (
            assigned.by_class,
            assigned.programs,
            True,
        )
        self._read_by_class = assigned.read_by_class
        self._uses_random = any("random" in program.names for program in assigned.programs)
        self._uses_rng = any("rng" in program.names for program in assigned.programs)

    def _assignment(self) -> assignment.Assignment:
        """An error that is no refusal may mean that the compiler itself is broken."""
        try:
            return assignment.assign(
                self._environment,
                self._engine.state,
                self._agents,
                by_python=bool(self._watcher),
                can_compile=self._can_compile,
            )
        except (InputError, Complaint, Warning):
            raise
        except Exception:
            built_in.check_compiler()
            raise

    def _fall_back(self, error: CompilerBroken) -> None:
        """From now on all agents act in Python, which gives the same trajectory."""
        built_in.warn_once_of(error)
        self._can_compile = False
        self._model.agents  # noqa: B018 (reading it makes them)
        self._assign()

    @property
    def can_foresee(self) -> bool:
        """Whether all opinions follow the built-in update, on which looking ahead rests."""
        self.prepare_unless_running()
        return not (self._unforeseeable or self._society.traits.state)

    def check_foresight(self, what: str) -> None:
        """Refuses `what`, unless the model can foresee."""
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
        behaviour = self._by_class.get(cls)
        return bool(behaviour and (behaviour.attempt or any(behaviour.hooks.values())))

    def arrays_in_use(self) -> dict[str, np.ndarray]:
        """The user's arrays that compiled rules read or write, by name."""
        found = {
            s.name: s.look(self._environment) for program in self._programs for s in program.inputs
        }
        return {name: value for name, value in found.items() if isinstance(value, np.ndarray)}

    # Running

    def next_leap(self) -> int:
        """How many ticks the engine will take at once."""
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
        """The name of the user's compiled method that is running, if one is."""
        code = self._engine.state.code
        if code.acting == NOBODY or not self._agents:
            return None
        if code.running_hook != NOBODY:
            address = self._hook_address(code.running_hook, code.acting)
            return HOOKS[code.running_hook] if address > HOOK_IN_PYTHON else None
        if self.all_built_in or code.attempts_at[code.acting] == IN_PYTHON:
            return None
        return "attempt"

    def _attempt_in_python(self, index: int) -> None:
        agent = self._agents[index]
        if self._runs_compiled and (program := self._by_class[type(agent)].attempt):
            self._engine.attempt_once(program.address, index)
            self._in_python(agent, None)
        else:
            self._in_python(agent, agent.step)

    def _hook_in_python(self, number: int, index: int, speaker: int) -> None:
        agent, name, code = self._agents[index], HOOKS[number], self._engine.state.code
        if self._runs_compiled and (program := self._by_class[type(agent)].hooks.get(name)):
            answer = self._engine.hook_once(program.address, index, speaker)
            if number == NEXT_OPINION:
                code.answer = answer
            self._in_python(agent, None)
        else:
            self._in_python(agent, lambda: self._call_hook(number, agent, speaker))

    def _call_hook(self, number: int, agent: Influencer, speaker: int) -> None:
        if number == NEXT_OPINION:
            self._ask_next_opinion(agent)
        elif number == ACT:
            agent.act()
        elif number == MEET:
            agent.meet(self._agents[speaker])
        elif self._can_compile or self._hook_address(number, agent._index):
            agent.reconsider(self._agents[speaker])
        else:
            _as_plain_listener(agent).reconsider(self._agents[speaker])

    def _hook_address(self, number: int, index: int) -> int:
        return int(self._engine.state.code.hooks_at[number * self._society.n_agents + index])

    def _ask_next_opinion(self, agent: Influencer) -> None:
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
        """The Python object for a value of compiled code, which is about to call Python."""
        agent, name = self._agents[index], VIEWS[view].name
        if name in ("self", "agent"):
            return agent
        if name == "traits":
            return Traits(agent._roster, index)
        if name == "environment":
            return self._environment
        return self._model if name == "model" else getattr(self._model, name)

    def _hand_over(self) -> None:
        """Before compiled code runs, give it all that Python may have changed."""
        self.prepare()
        code = self._engine.state.code
        try:
            self._install_built_in_code()
        except CompilerBroken as error:
            self._fall_back(error)
            self._install_built_in_code()
        if (held := self._society.state) is not None:
            wanted = self._society.traits.next_state
            code.held, code.wanted = (array.ravel().view(np.int64) for array in (held, wanted))
        if self._uses_rng:
            code.generator = self._model.rng.bit_generator.ctypes.bit_generator.value
        if self._uses_random:
            twister.copy_in(self._model.random, code.twister)

    def _install_built_in_code(self) -> None:
        engine = self._engine
        if self.all_built_in and self._can_compile:
            is_routine = engine.is_routine and not (self.is_running or self.has_hooks)
            kernel = built_in.ROUTINE if is_routine else built_in.ANY
            engine.install_attempts(built_in.address_of(kernel))
        code, listeners = engine.state.code, engine.state.listeners
        if not (listeners.per_link or listeners.due):
            code.built_in_listener = 0
        elif self._can_compile:
            code.built_in_listener = built_in.address_of(built_in.LISTENER)
        else:
            code.built_in_listener = HOOK_IN_PYTHON

    def _take_back(self) -> None:
        """Before Python runs, give it the state of `model.random`."""
        if self._uses_random:
            twister.copy_out(self._engine.state.code.twister, self._model.random)


def _as_plain_listener(agent: Influencer) -> Listener:
    """Another view of the same node, which Mesa is not told of."""
    listener = object.__new__(Listener)
    listener.__dict__.update({name: vars(agent)[name] for name in ("_index", "_roster", "model")})
    return listener
