"""A class's attempt, pull and hooks as machine code, compiled once for all models that use them.

An attempt is a speaker's `step`, in which it tries to move a link. A pull is what one link adds to
its listener's update. Hooks are the methods of a `Listener` that `HOOKS` names.
"""

import functools
import inspect
import math
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self, cast

from numba import types
from numba.core import compiler_lock

from swaynet._errors import InputError
from swaynet._garbage import no_collecting
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import HOOKS
from swaynet.agents._listener import Listener
from swaynet.bindings import traits
from swaynet.bindings.rule import Environment, Rule
from swaynet.bindings.views import AGENT, SELF, STATE, agent_at, self_at
from swaynet.compiler.captured import Source
from swaynet.compiler.kinds import FLOAT, Kind, describe, is_real
from swaynet.compiler.refusals import Complaint, Refusal, TooEarly, complaint, warn_once
from swaynet.compiler.translation import Translation
from swaynet.engine.own_pulls import sum_own_pull
from swaynet.engine.rewiring import attempt_in_turn
from swaynet.engine.state import PULL, Node, Side, State
from swaynet.jit.calls import call_python
from swaynet.jit.functions import address_of, compile_now, piece

NEWEST_PYTHON = (3, 14)  # on which the compiler has been tested
_NODE = STATE, types.int64  # the types of the arguments (state, node)


@dataclass
class Program:
    """One compiled method: where its code is, and what that code takes for granted."""

    address: int = 0
    pass_address: int = 0  # of a pull's pass over all links
    # The attributes that it uses: of self, of others as built in, and of others by their class.
    names: set[str] = field(default_factory=set)
    names_on_others: set[str] = field(default_factory=set)
    names_by_class: set[str] = field(default_factory=set)
    functions: set[object] = field(default_factory=set)  # that were compiled into it
    sources: list[Source] = field(default_factory=list)  # of its captured values
    writes_arrays: bool = False
    kept: list[object] = field(default_factory=list)  # so that the code stays loaded

    @functools.cached_property
    def inputs(self) -> list[Source]:
        """The captured values that the code reads as it runs, so that they may change."""
        return [source for source in self.sources if source.is_input]

    def outdated_by(self, environment: Environment) -> Source | None:
        """Something that was frozen into the code, and is no longer so."""
        return next(
            (source for source in self.sources if not source.still_holds(environment)), None
        )

    def __deepcopy__(self, _: object) -> Self:
        """Copies of a model share the code."""
        return self

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """Addresses mean nothing in another process, so a pickle holds an empty program."""
        return Program, ()


_programs: defaultdict[tuple[type, str], list[Program]] = defaultdict(list)


def attempt_of(cls: type, outermost: str, environment: Environment) -> Program:
    """The class's compiled attempt. `outermost` names the marked method that holds the rest."""
    return _program(cls, outermost, environment, _compile_attempt)


def pull_of(cls: type, environment: Environment) -> Program:
    """The class's compiled `pull`."""
    return _program(cls, "pull", environment, _compile_pull)


def hook_of(cls: type, name: str, environment: Environment) -> Program:
    """The class's compiled hook of this name."""
    return _program(cls, name, environment, functools.partial(_compile_hook, name))


def _program(
    cls: type, name: str, environment: Environment, build: Callable[[Translation], Program]
) -> Program:
    """A known program that still holds in this environment, or else a new one from `build`."""
    for known in _programs[cls, name]:
        if not known.outdated_by(environment):
            return known
    check_arguments(cls, name)
    if sys.version_info[:2] > NEWEST_PYTHON:
        warnings.warn(
            "@compiled is unchecked on Python {}.{}. Hold your class against Python with "
            "swaynet.verify.".format(*sys.version_info),
            stacklevel=1,
        )
    translation, program = _translated(functools.partial(Rule, cls, environment, name), build)
    rule = cast(Rule, translation.host)
    program.names_by_class = rule.names_by_class
    program.names, program.names_on_others = rule.names, rule.names_on_others
    program.functions, program.writes_arrays = set(translation.functions), rule.writes_arrays
    program.sources = translation.finish()
    program.kept.append(translation)
    _programs[cls, name].append(program)
    for line, calls in translation.slow_lines.items():
        reason = f"{' and '.join(calls)} cannot be compiled, and so costs microseconds each time."
        warn_once(line, "calls Python", reason)
    return program


class _RowsMayChange(Exception):
    """The rule changes links, perhaps while it goes through a row that it has borrowed."""


def _translated(
    new_rule: Callable[..., Rule], build: Callable[[Translation], Program]
) -> tuple[Translation, Program]:
    """Run `build`, and start again for as long as a failure shows how to do better.

    The next try may have to copy an agent's sources instead of borrowing the engine's row of them,
    or make lists for a wider kind of item.
    """
    borrows_rows, wider_items = True, None
    while True:
        translation = Translation(new_rule(borrows_rows), wider_items)
        try:
            with compiler_lock.global_compiler_lock, no_collecting():
                return translation, build(translation)
        except _RowsMayChange:
            borrows_rows = False
        except Complaint as error:
            if (wider_items := translation.items_to_widen()) is not None:
                continue
            if translation.may_pass:
                raise TooEarly(*error.args) from None
            raise error.with_traceback(None) from None


def _infer(translation: Translation, function: Callable[..., object], *kinds: Kind) -> Kind:
    """The kind of the function's result. Raises `_RowsMayChange` if borrowing is unsafe."""
    result, rule = translation.result_of(function, *kinds), cast(Rule, translation.host)
    if rule.has_borrowed and rule.changes_links:
        raise _RowsMayChange
    return result


def check_arguments(cls: type, name: str) -> None:
    """Raise an InputError if the method cannot take the arguments that it will be given."""
    wanted = {"pull": ["gap"], "accepts": ["move"], "rewire": [], "next_opinion": []}
    wanted |= {"meet": ["speaker"], "reconsider": ["speaker"], "act": []}
    try:
        if name in wanted:
            inspect.signature(getattr(cls, name)).bind("self", *wanted[name])
    except TypeError:
        arguments = ", ".join(["self", *wanted[name]])
        raise InputError(f"{cls.__name__}.{name} must take ({arguments}).") from None


# The compiler starts from these, and finds the user's method on `self`. Those for hooks all take a
# speaker and give a number, whether or not the hook does.


def _step(self: Influencer) -> None:
    self.step()


def _pull(self: Influencer, gap: float) -> float:
    return self.pull(gap)


def _next_opinion(self: Listener, _: Influencer) -> object:
    wanted = self.next_opinion()
    return math.nan if wanted is None else wanted


def _next_state(self: Listener, _: Influencer) -> float:
    self.traits._next_state = self.next_opinion()
    return 0.0


def _act(self: Listener, _: Influencer) -> float:
    self.act()
    return 0.0


def _meet(self: Listener, speaker: Influencer) -> float:
    self.meet(speaker)
    return 0.0


def _reconsider(self: Listener, speaker: Influencer) -> float:
    self.reconsider(speaker)
    return 0.0


def _compile_hook(name: str, translation: Translation) -> Program:
    """Compile a hook, with the one signature with which the engine calls them all."""
    has_state = name == "next_opinion" and traits.state_of(translation)
    update = _next_state if has_state else _next_opinion
    functions = update, _meet, _act, _reconsider  # in the order of HOOKS
    function = functions[HOOKS.index(name)]
    _infer(translation, function, SELF, AGENT)
    own = translation.entry(function, SELF, AGENT)

    def hook(state: State, listener: int, speaker: int) -> float:
        return own((self_at(state, listener), agent_at(state, speaker)))  # type: ignore[return-value]

    code = compile_now(hook, *_NODE, types.int64)
    return Program(address_of(code), kept=[code])


def _compile_attempt(translation: Translation) -> Program:
    """The engine's loop over attempts, with the class's `step` inside."""
    _infer(translation, _step, SELF)
    step = translation.entry(_step, SELF)

    @piece
    def attempt(state: State, node: Node) -> None:
        step((self_at(state, node),))

    def attempts(state: State, side: Side, agent: int) -> int:
        return attempt_in_turn(state, side, agent, attempt)

    code = compile_now(attempts, STATE, Side._numba_type_, types.int64)
    return Program(address_of(code), kept=[code])


def _compile_pull(translation: Translation) -> Program:
    """Compile `pull` twice: for a single link, and inside the pass over all links."""
    if not is_real(result := _infer(translation, _pull, SELF, FLOAT)):
        method = cast(Rule, translation.host).cls.pull  # type: ignore[attr-defined]
        reason = f"a pull must give a number, not {describe(result)}."
        raise complaint(method, method.__code__.co_firstlineno, Refusal(reason))
    own_pull = translation.entry(_pull, SELF, FLOAT)

    @piece
    def pull(state: State, node: int, gap: float) -> float:
        return own_pull((self_at(state, node), gap))

    def checked_pull(state: State, node: int, gap: float) -> float:
        result = pull(state, node, gap)
        if not math.isfinite(result):
            call_python(state.code.refuse, (node, PULL, gap))
        return result

    def over_links(state: State, address: int) -> None:
        sum_own_pull(state, address, pull)

    code = compile_now(checked_pull, *_NODE, types.float64), compile_now(over_links, *_NODE)
    return Program(address_of(code[0]), address_of(code[1]), kept=[code])
