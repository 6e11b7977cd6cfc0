"""Which of a class's methods are its own, and which of those are compiled."""

import functools
import inspect
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field

from swaynet._definitions import definition
from swaynet._errors import InputError, suggestion
from swaynet.agents._agents import Controller
from swaynet.agents._classes import (
    BEHAVIOUR,
    HOOKS,
    NEWER_MEMBERS,
    RECONSIDERING,
    hooks_under,
    is_own,
)
from swaynet.agents._habits import mentions
from swaynet.agents._listener import Listener
from swaynet.agents._marks import is_compiled
from swaynet.bindings import programs
from swaynet.bindings.programs import Program
from swaynet.bindings.rule import Environment
from swaynet.compiler.refusals import Complaint, TooEarly, warn_once


@dataclass
class ClassBehaviour:
    """How a class's agents act. With nothing set, they act as built in."""

    cls: type
    hook_names: tuple[str, ...]  # that the model would call, and none unless it listens
    in_python: bool = False
    attempt: Program | None = None
    pull: Program | None = None
    hooks: dict[str, Program | None] = field(default_factory=dict)  # None for one in Python

    @property
    def listens(self) -> bool:
        return issubclass(self.cls, Listener)

    @property
    def programs(self) -> list[Program]:
        return [each for each in (self.attempt, self.pull, *self.hooks.values()) if each]

    @functools.cached_property
    def watched(self) -> set[str]:
        """Names that, if set on one agent, make it differ from its class."""
        read = {name for program in self.programs for name in program.names}
        own = {name for name in read if is_own(self.cls, name)}
        names = {*BEHAVIOUR, *self.hook_names, *own, *(read & NEWER_MEMBERS)}
        if self.listens:
            names.update(RECONSIDERING)
        if self.pull:
            names.add("pull")
        return names

    def check_company(self, by_class: Mapping[type, "ClassBehaviour"]) -> None:
        """Compiled code takes other agents to be plain ones, so none may have changed that."""
        read = {name for program in self.programs for name in program.names_on_others}
        if "lookahead" in read:
            read.add("rule")
        for name in sorted(read):
            for other in by_class:
                if is_own(other, name):
                    raise InputError(
                        f"{self.cls.__name__} reads {name} from other agents in compiled code, "
                        f"but {other.__name__} has its own {name}. Remove @compiled, or use "
                        "another name."
                    )


def behaviour_of(cls: type, environment: Environment, can_compile: bool) -> ClassBehaviour:
    """Compiles the methods that have `@compiled`, if that can be done."""
    marked = [name for name in dir(cls) if is_compiled(definition(cls, name)[1])]
    if not can_compile:
        if "pull" in marked:
            raise InputError(
                f"{cls.__name__}.pull only runs compiled, and this version of Numba does not "
                "let swaynet compile it."
            )
        marked = []
    try:
        return _behaviour_with(cls, environment, marked)
    except Complaint as error:
        if isinstance(error, TooEarly) or not error.refusal.once_ran or marked == ["pull"]:
            raise
        behaviour = _behaviour_with(cls, environment, [name for name in marked if name == "pull"])
        slow = f"{error.refusal.reason} So the class acts in Python, and more slowly."
        warn_once(error.line, "cannot be compiled", slow)
        return behaviour


def _behaviour_with(cls: type, environment: Environment, marked: list[str]) -> ClassBehaviour:
    """If just the `marked` methods are compiled."""
    overridden = [name for name in BEHAVIOUR if is_own(cls, name)]
    # An undecorated method runs in Python, and so does all that it calls.
    outermost = next((n for n in overridden if n in marked or n in BEHAVIOUR[:2]), None)
    if "accepts" in overridden and "accepts" not in marked and outermost not in BEHAVIOUR[:2]:
        outermost = None
    hook_names = hooks_under(environment.has_turns) if issubclass(cls, Listener) else ()
    behaviour = ClassBehaviour(
        cls, hook_names, in_python=bool(overridden) and outermost not in marked
    )
    if outermost in marked:
        behaviour.attempt = programs.attempt_of(cls, outermost, environment)
    if "pull" in marked:
        if issubclass(cls, Controller):
            raise InputError(f"{cls.__name__}.pull would do nothing: controllers do not listen.")
        behaviour.pull = programs.pull_of(cls, environment)
    for name, is_marked in _own_hooks(behaviour, marked).items():
        behaviour.hooks[name] = programs.hook_of(cls, name, environment) if is_marked else None
    _check_marks(behaviour, marked, overridden)
    return behaviour


def _own_hooks(behaviour: ClassBehaviour, marked: list[str]) -> dict[str, bool]:
    """Whether each is compiled. The built-in `reconsider` is a class's own if a part of it is."""
    if not behaviour.listens:
        return {}
    cls = behaviour.cls
    hooks = {name: name in marked for name in behaviour.hook_names if is_own(cls, name)}
    if "act" in hooks:  # which may well pick a partner, and hand it to `meet`
        helpers = [name for name in ("meet", "next_opinion") if mentions([cls], name)]
        hooks = {name: is_marked for name, is_marked in hooks.items() if name not in helpers}
    parts = [name for name in RECONSIDERING if is_own(cls, name)]
    if parts and "reconsider" not in hooks:
        methods = [name for name in parts if hasattr(definition(cls, name)[1], "__get__")]
        hooks["reconsider"] = all(name in marked for name in methods)
    for name in hooks:
        if inspect.isfunction(getattr(cls, name)):
            programs.check_arguments(cls, name)
    return hooks


def _check_marks(behaviour: ClassBehaviour, marked: list[str], overridden: list[str]) -> None:
    """Tells the user of each `@compiled` that has no effect."""
    cls, known = behaviour.cls, ["accepts", "rewire", "pull", *HOOKS]
    used = {function for program in behaviour.programs for function in program.functions}
    callers = [name for name, program in behaviour.hooks.items() if not program]
    if behaviour.in_python:
        callers = overridden + callers
    for name in marked:
        if definition(cls, name)[1] in used or (behaviour.attempt and name in BEHAVIOUR):
            continue
        if callers:
            warnings.warn(
                f"{cls.__name__}.{name} runs in Python despite @compiled, because "
                f"{callers[0]} is not compiled. Put @compiled on that too.",
                stacklevel=1,
            )
        elif name == "act" and behaviour.listens and not behaviour.programs:
            raise InputError(f"Nothing would call {cls.__name__}.act: it needs dynamics='turns'.")
        elif name in HOOKS and not behaviour.programs:
            raise InputError(f"Nothing would call {cls.__name__}.{name}: it must be a Listener.")
        elif not behaviour.programs or suggestion(
            name, [*BEHAVIOUR, "pull", *behaviour.hook_names], 0.8
        ):
            raise InputError(
                f"Nothing would call {cls.__name__}.{name}: @compiled is for accepts, rewire "
                f"and pull, and for a Listener's hooks.{suggestion(name, known)}"
            )
