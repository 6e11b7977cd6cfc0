"""A class's attempt and pull as machine code, compiled once for all models that use them."""

import functools
import inspect
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self

import mesa
from numba import types
from numba.core import compiler_lock

from swaynet._errors import InputError, suggestion
from swaynet._garbage import no_collecting
from swaynet.agents._agents import Controller, Influencer
from swaynet.agents._classes import BEHAVIOUR, definition, is_ours
from swaynet.agents._marks import is_compiled
from swaynet.compiling.kinds import FLOAT, describe, is_scalar
from swaynet.compiling.outside import Source
from swaynet.compiling.refusals import Complaint, Refusal, TooEarly, complaint
from swaynet.compiling.translation import Translation
from swaynet.compiling.views import SELF, STATE, self_at
from swaynet.engine.jit.calls import call_python
from swaynet.engine.jit.functions import address_of, compile_now, piece
from swaynet.engine.own_pulls import sum_own_pull
from swaynet.engine.rewiring import attempt_in_turn
from swaynet.engine.state import PULL, Node, Side, State

_NODE = STATE, types.int64


@dataclass
class Program:
    address: int = 0
    pass_address: int = 0
    names: set[str] = field(default_factory=set)
    names_on_others: set[str] = field(default_factory=set)
    functions: set[object] = field(default_factory=set)
    sources: list[Source] = field(default_factory=list)
    writes_arrays: bool = False
    kept: list[object] = field(default_factory=list)  # so that the code stays loaded

    @functools.cached_property
    def inputs(self) -> list[Source]:
        return [source for source in self.sources if source.is_input]

    def outdated_by(self, model: mesa.Model) -> Source | None:
        """Something that was frozen into the code, and is no longer so."""
        return next((source for source in self.sources if not source.still_holds(model)), None)

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Program, ()


@dataclass
class Role:
    """How a class's agents act. With nothing set, they act as built in."""

    cls: type
    in_python: bool = False
    attempt: Program | None = None
    pull: Program | None = None

    @functools.cached_property
    def watched(self) -> set[str]:
        """Names that, if set on one agent, make it differ from its class."""
        read = {name for program in (self.attempt, self.pull) if program for name in program.names}
        own = {name for name in read if not is_ours(definition(self.cls, name)[0] or Influencer)}
        return {*BEHAVIOUR, *own, *["pull"] * bool(self.pull), *{"traits"} & read}

    def check_company(self, roles: Mapping[type, "Role"]) -> None:
        """Compiled code takes other agents to be plain ones, so none may have changed that."""
        read = {name for p in (self.attempt, self.pull) if p for name in p.names_on_others}
        for name in sorted(read | ({"rule"} if "lookahead" in read else set())):
            for other in roles:
                if not is_ours(definition(other, name)[0] or Influencer):
                    raise InputError(
                        f"{self.cls.__name__} reads {name} from other agents in compiled code, "
                        f"but {other.__name__} has its own {name}. Remove @compiled, or use "
                        "another name."
                    )


def role_of(cls: type, model: mesa.Model) -> Role:
    overridden = [name for name in BEHAVIOUR if not is_ours(definition(cls, name)[0])]
    marked = [name for name in dir(cls) if is_compiled(definition(cls, name)[1])]
    # An undecorated method runs in Python, and so does all that it calls.
    outermost = next((n for n in overridden if n in marked or n in BEHAVIOUR[:2]), None)
    if "accepts" in overridden and "accepts" not in marked and outermost not in BEHAVIOUR[:2]:
        outermost = None
    role = Role(cls, in_python=bool(overridden) and outermost not in marked)
    if outermost in marked:
        role.attempt = _program(cls, outermost, model, _compile_attempt)
    if "pull" in marked:
        if issubclass(cls, Controller):
            raise InputError(f"{cls.__name__}.pull would do nothing: controllers do not listen.")
        role.pull = _program(cls, "pull", model, _compile_pull)
    _check_marks(role, marked, overridden)
    return role


def _check_marks(role: Role, marked: list[str], overridden: list[str]) -> None:
    cls = role.cls
    used = {function for p in (role.attempt, role.pull) if p for function in p.functions}
    for name in marked:
        if definition(cls, name)[1] in used or (role.attempt and name in BEHAVIOUR):
            continue
        if role.in_python:
            warnings.warn(
                f"{cls.__name__}.{name} runs in Python despite @compiled, because "
                f"{overridden[0]} is not compiled. Put @compiled on that too.",
                stacklevel=1,
            )
        elif not (role.attempt or role.pull) or suggestion(name, [*BEHAVIOUR, "pull"], 0.8):
            raise InputError(
                f"Nothing would call {cls.__name__}.{name}: @compiled is for accepts, rewire "
                f"and pull.{suggestion(name, ['accepts', 'rewire', 'pull'])}"
            )


_programs: defaultdict[tuple[type, str], list[Program]] = defaultdict(list)


def _program(
    cls: type, name: str, model: mesa.Model, build: Callable[[Translation], Program]
) -> Program:
    for known in _programs[cls, name]:
        if not known.outdated_by(model):
            return known
    _check_arguments(cls, name)
    translation = Translation(cls, model, is_pull=name == "pull")
    try:
        with compiler_lock.global_compiler_lock, no_collecting():
            program = build(translation)
    except Complaint as error:
        raise (
            TooEarly(*error.args) if translation.may_pass else error.with_traceback(None)
        ) from None
    program.names, program.names_on_others = translation.names, translation.names_on_others
    program.functions, program.writes_arrays = set(translation.functions), translation.writes_arrays
    program.sources = translation.finish()
    program.kept.append(translation)
    _programs[cls, name].append(program)
    return program


def _check_arguments(cls: type, name: str) -> None:
    wanted = {"pull": ["gap"], "accepts": ["move"], "rewire": []}
    try:
        if name in wanted:
            inspect.signature(getattr(cls, name)).bind("self", *wanted[name])
    except TypeError:
        arguments = ", ".join(["self", *wanted[name]])
        raise InputError(f"{cls.__name__}.{name} must take ({arguments}).") from None


def _step(self: Influencer) -> None:
    self.step()


def _pull(self: Influencer, gap: float) -> float:
    return self.pull(gap)


def _compile_attempt(translation: Translation) -> Program:
    translation.result_of(_step, SELF)
    step = translation.entry(_step, SELF)

    @piece
    def attempt(state: State, node: Node) -> None:
        step((self_at(state, node),))

    def attempts(state: State, side: Side, agent: int) -> int:
        return attempt_in_turn(state, side, agent, attempt)

    code = compile_now(attempts, STATE, Side._numba_type_, types.int64)
    return Program(address_of(code), kept=[code])


def _compile_pull(translation: Translation) -> Program:
    if not is_scalar(result := translation.result_of(_pull, SELF, FLOAT)):
        method, reason = translation.cls.pull, f"a pull must give a number, not {describe(result)}."  # type: ignore[attr-defined]
        raise complaint(method, method.__code__.co_firstlineno, Refusal(reason))
    own_pull = translation.entry(_pull, SELF, FLOAT)

    @piece
    def pull(state: State, node: int, gap: float) -> float:
        return 1.0 * own_pull((self_at(state, node), gap))

    def checked_pull(state: State, node: int, gap: float) -> float:
        result = pull(state, node, gap)
        if not math.isfinite(result):
            call_python(state.code.refuse, (node, PULL, gap))
        return result

    def over_links(state: State, address: int) -> None:
        sum_own_pull(state, address, pull)

    code = compile_now(checked_pull, *_NODE, types.float64), compile_now(over_links, *_NODE)
    return Program(address_of(code[0]), address_of(code[1]), kept=[code])
