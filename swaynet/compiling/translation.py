"""What the names in one class's rule mean, while Numba compiles it."""

import builtins
import contextlib
import functools
import inspect
import random
import sys
import warnings
from collections.abc import Callable, Iterator, Set
from types import CellType, FunctionType, ModuleType
from typing import NamedTuple, cast

import mesa
import numba
import numpy as np
from numba.core import compiler_lock, errors

from swaynet._errors import InputError, suggestion
from swaynet._parameters import PARAMETERS
from swaynet._traits import BUILT_IN
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import MISSING, definition, is_ours
from swaynet.agents._moves import Move
from swaynet.compiling import bytecodes, complaints, randoms, traits, views, vocabulary
from swaynet.compiling.stand_ins import STAND_INS
from swaynet.compiling.views import (
    AGENT,
    MODEL,
    RANDOM,
    SELF,
    TRAITS,
    Member,
    Refusal,
    View,
)
from swaynet.compiling.vocabulary import WORDS
from swaynet.engine.engine import MAX_MODEL_NUMBERS
from swaynet.engine.jit.functions import Piece, piece
from swaynet.society.society import Society

__all__ = ["randoms"]  # imported for the words that it adds

# A pull is worked out many times, in no set order, and only when opinions have changed.
_FOR_PULLS = {"opinion", "goal", "kind", "node", "unique_id", "active", "rule", "model", "agent"}
_FOR_PULLS |= {"traits"}
_LIBRARIES = {*sys.stdlib_module_names, "numpy", "scipy", "pandas", "networkx", "mesa", "numba"}
_slots: dict[str, int] = {}


class TooEarly(InputError):
    """A failure that may pass, once the model's own attributes are all set."""


class Fact(NamedTuple):
    """Something that is frozen into compiled code, and how to look at it again."""

    look: Callable[[mesa.Model], object]
    value: object


def slot_of(name: str) -> int:
    """Where in `code.model_numbers` an attribute of the model is."""
    if name not in _slots and len(_slots) == MAX_MODEL_NUMBERS:
        raise Refusal(f"compiled rules can read {MAX_MODEL_NUMBERS} numbers from models in all.")
    return _slots.setdefault(name, len(_slots))


def frozen(value: object) -> object:
    """A form of a constant that Numba can take, and that later changes do not reach."""
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, list | Set) or type(value) is tuple:
        return tuple(map(frozen, value))
    return value


class Translation:
    def __init__(self, cls: type, model: mesa.Model | None, is_pull: bool = False) -> None:
        self.cls, self.is_pull = cls, is_pull
        self.facts: list[Fact] = []
        self.names: set[str] = set()  # read from self, or that the vocabulary has
        self.names_on_others: set[str] = set()
        self.model_numbers: set[str] = set()
        self.functions: dict[FunctionType, Piece] = {}
        self._model = model
        self._members: dict[tuple[View, str], Member] = {}
        self._failure: tuple[FunctionType, Exception] | None = None
        self._may_pass = False

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        """Within this, Numba looks names up here."""
        with compiler_lock.global_compiler_lock:
            views.lookups.append(self.member)
            try:
                yield
            finally:
                views.lookups.pop()
                self._model = None

    @contextlib.contextmanager
    def compiling(self, method: FunctionType) -> Iterator[None]:
        """The same, and Numba's errors become one message."""
        with self.in_force(), warnings.catch_warnings():
            warnings.simplefilter("ignore", errors.NumbaWarning)
            try:
                yield
            except InputError:
                raise
            except Exception as error:  # Numba raises many kinds
                function, cause = self._failure or (method, error)
                line = complaints.line_of(function, cause)
                complaint = complaints.complaint(function, line, complaints.reason_for(cause))
                raise (TooEarly(*complaint.args) if self._may_pass else complaint) from None

    def _fact(self, look: Callable[[mesa.Model], object]) -> object:
        self.facts.append(Fact(look, frozen(look(self._model))))
        return self.facts[-1].value

    # Attributes

    def member(self, view: View, name: str) -> Member:
        if (view, name) not in self._members:
            find = {MODEL: self._of_model, RANDOM: self._word, TRAITS: self._of_traits}.get(
                view, self._of_agent
            )
            self._members[view, name] = find(view, name)
        return self._members[view, name]

    def _word(self, view: View, name: str) -> Member:
        words = WORDS[AGENT if view == SELF else view]
        if name not in words:
            offered = ", ".join(word for word in words if not word.startswith("_"))
            raise Refusal(f"{view} has no {name} in compiled code, only {offered}.")
        if self.is_pull and name not in _FOR_PULLS:
            raise Refusal(
                f"a pull may depend on the gap, its listener and constants, but not on {name}."
            )
        if name in ("node", "agent") and not self._fact(_has_whole_labels):
            raise Refusal("this network's labels are not whole numbers. Mark agents with a trait.")
        self.names.add(name)
        return Member(words[name].function, words[name].is_method) if self.is_pull else words[name]

    def _of_agent(self, view: View, name: str) -> Member:
        cls, after = self.cls if view == SELF else Influencer, None
        if name.startswith("super "):
            _, place, name = name.split()
            after = cls.__mro__[int(place)]
        (self.names if view == SELF else self.names_on_others).add(name)
        value = self._fact(lambda _: definition(cls, name, after)[1])
        owner = definition(cls, name, after)[0]
        if name in WORDS[AGENT] and (owner is None or is_ours(owner)):
            if name in _BY_OWN_RULE and not is_ours(definition(cls, "rule")[0]):
                return Member(
                    cast(Piece, self._usable(_BY_OWN_RULE[name])),
                    name == "lookahead",
                    takes_self=True,
                )
            return self._word(view, name)
        if isinstance(value, property) and inspect.isfunction(value.fget):
            setter = self.function(value.fset, owner) if inspect.isfunction(value.fset) else None
            return Member(self.function(value.fget, owner), setter=setter, takes_self=True)
        if inspect.isfunction(value):
            return Member(self.function(value, owner), is_method=True, takes_self=True)
        if isinstance(value, staticmethod):
            return Member(constant=self._usable(value.__func__))
        if value is not MISSING:
            return self._constant(name, value)
        hint = suggestion(name, [*WORDS[AGENT], *dir(cls)], cutoff=0.75)
        if view == AGENT:
            raise Refusal(f"other agents have no {name} there.{hint or ' Keep it in traits.'}")
        raise Refusal(
            f"the class has no {name}."
            + (hint or " Make it a class constant, or a trait if it differs between agents.")
        )

    def _of_traits(self, view: View, name: str) -> Member:
        def number(model: mesa.Model) -> int | None:
            return names.index(name) if name in (names := _trait_names(model)) else None

        if not isinstance(found := self._fact(number), int):
            self._may_pass = True
            hint = suggestion(name, _trait_names(cast(mesa.Model, self._model)), cutoff=0.75)
            raise Refusal(f"there is no trait {name}.{hint or f' Pass traits={{{name!r}: 0}}.'}")
        member = traits.member_for(found)
        return Member(member.function) if self.is_pull else member

    def _of_model(self, view: View, name: str) -> Member:
        cls = type(self._model)
        owner, declared = definition(cls, name)
        self._fact(lambda model: definition(type(model), name)[1])
        if name in WORDS[MODEL] and (owner is None or is_ours(owner)):
            return self._word(view, name)
        is_fixed = is_ours(owner) and name in (*PARAMETERS, "n_links", "seed")
        self._may_pass |= not is_fixed
        if hasattr(declared, "__get__") and not is_fixed:
            raise Refusal(
                f"the model's {name} is not available, only its parameters, plain attributes "
                f"and {', '.join(WORDS[MODEL])}."
            )
        if not hasattr(self._model, name):
            raise Refusal(f"the model has no {name}.{suggestion(name, dir(self._model))}")
        if kind := self._fact(lambda model: _kind_of_number(getattr(model, name, None))):
            self.model_numbers.add(name)
            return Member(_number_reader(slot_of(name), kind))
        return self._constant(name, self._fact(lambda model: getattr(model, name, MISSING)))

    def _constant(self, name: str, value: object) -> Member:
        try:
            numba.typeof(usable := self._usable(value))
        except (ValueError, errors.NumbaError):
            raise Refusal(_not_a_constant(name, value)) from None
        return Member(constant=usable)

    # Functions

    def function(self, original: FunctionType, owner: type | None = None) -> Piece:
        """A copy for Numba, in which all that the function reads from outside is made usable."""
        if original in self.functions:
            return self.functions[original]
        code = original.__code__
        for reason, line in bytecodes.unsupported(code):
            raise complaints.complaint(original, line, reason)
        if is_users := not str(original.__module__).startswith("swaynet."):
            place = self.cls.__mro__.index(owner) if owner else 0
            code = bytecodes.mended(code, f"super {place} ")
        cells = {name: CellType(None) for name in code.co_freevars}
        outside = {"__name__": original.__module__, "__builtins__": builtins}
        copy = FunctionType(code, outside, None, original.__defaults__, tuple(cells.values()))
        copy.__kwdefaults__ = original.__kwdefaults__
        # As in Python, an index out of range and a division by 0 are errors.
        result = self.functions[original] = piece(copy, boundscheck=True, error_model="python")
        if is_users:
            result.compile = functools.partial(self._noting_failure, original, result.compile)
        for use in bytecodes.uses(code):
            if (value := self._from_outside(original, use)) is not MISSING:
                outside[use.name] = cells.get(use.name, CellType()).cell_contents = value
        return result

    def _noting_failure(
        self, function: FunctionType, compile: Callable[[object], object], types: object
    ) -> object:
        try:
            return compile(types)
        except Exception as error:
            # The innermost failure is the cause, and its callers' reports repeat its reason.
            inner = self._failure and complaints.reason_for(self._failure[1])
            if inner != complaints.reason_for(error):
                self._failure = function, error
            raise

    def _from_outside(self, function: FunctionType, use: bytecodes.Use) -> object:
        value = reached = self._fact(lambda _: _value_of(function, use.name))
        for name in use.attributes:
            if isinstance(module := reached, ModuleType):
                reached = self._fact(lambda _, m=module, n=name: getattr(m, n, MISSING))  # type: ignore[misc]
        if _is_unseeded(reached):
            reason = "those random numbers would not follow the seed. Use self.random or self.rng."
            raise complaints.complaint(function, use.line, reason)
        if not (callable(value) or isinstance(value, ModuleType) or value is MISSING):
            try:
                self._constant(use.name, value)
            except Refusal:
                reason = _not_a_constant(use.name, value)
                raise complaints.complaint(function, use.line, reason) from None
        return self._usable(value)

    def _usable(self, value: object) -> object:
        if inspect.isfunction(value) and str(value.__module__).partition(".")[0] not in _LIBRARIES:
            return self.function(value)
        return STAND_INS.get(id(value), value)


_lookahead, _has_meetings = vocabulary.lookahead, vocabulary.has_meetings


def _lookahead_by_own_rule(self: Influencer, moves: Move, rule: str | None = None) -> object:
    if rule is None:
        return _lookahead(self, moves, self.rule)
    return _lookahead(self, moves, rule)


# For a class that names its own built-in rule.
_BY_OWN_RULE = {
    "lookahead": _lookahead_by_own_rule,
    "_decides_blindly": lambda self: _has_meetings(self) and self.rule in ("random", "none"),
    "_takes_any_move": lambda self: self.rule == "random",
}


def _value_of(function: FunctionType, name: str) -> object:
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    with contextlib.suppress(ValueError):  # a cell may be empty
        if name in cells:
            return cells[name].cell_contents
    return function.__globals__.get(name, vars(builtins).get(name, MISSING))


def _society(model: mesa.Model) -> "Society":
    return next(iter(model.agents))._roster.society


def _trait_names(model: mesa.Model) -> list[str]:
    return [*BUILT_IN, *_society(model).traits.own]


def _has_whole_labels(model: mesa.Model) -> bool:
    return len(_society(model).nodes.labels) > 0


def _is_unseeded(value: object) -> bool:
    generators = random.Random, np.random.RandomState, np.random.Generator
    is_bound = isinstance(getattr(value, "__self__", None), generators)
    return is_bound or isinstance(value, generators) or value is np.random.default_rng


def _not_a_constant(name: str, value: object) -> str:
    return (
        f"{name} is a {type(value).__name__}, and only numbers, text, arrays, and lists or "
        "tuples of those can be read from outside."
    )


def _kind_of_number(value: object) -> type | None:
    """Numbers are read afresh in every run, so that a sweep over one compiles once."""
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int if abs(int(value)) < 2**53 else None
    return float if isinstance(value, float) else None


@functools.cache
def _number_reader(slot: int, kind: type) -> Piece:
    state_of = views.state_of
    return piece(lambda view: kind(state_of(view).code.model_numbers[slot]))
