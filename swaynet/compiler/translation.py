"""A function while it is being compiled, with all that it calls and all that the code assumes."""

import builtins
import contextlib
import dataclasses
import inspect
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from types import FunctionType
from typing import TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import typing
from numba.extending import intrinsic

from swaynet._definitions import MISSING
from swaynet.compiler import runtime
from swaynet.compiler.captured import Look, Source, form_of
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    FLOAT,
    NEVER,
    Kind,
    describe,
    general,
    is_mutable,
    is_real,
    join,
    without_none,
)
from swaynet.compiler.protocol import Host
from swaynet.compiler.refusals import Line, Refusal, complaint
from swaynet.compiler.routines import RESULT, Routine
from swaynet.compiler.steps import steps_of
from swaynet.compiler.steps.reading import CHANGES_A_GLOBAL
from swaynet.compiler.steps.step import Blocks
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.values import Value
from swaynet.jit.calls import Intrinsic
from swaynet.jit.structs import Builder, Context

Kept = TypeVar("Kept")
MAX_DEPTH = 40  # of calls among a rule's helpers


@dataclasses.dataclass(frozen=True)
class _Use:
    """A function is compiled once for each of these."""

    function: FunctionType
    kinds: tuple[Kind, ...]
    line: Line | None = None  # that errors name, if it is a function of `runtime/`
    result: Kind = NEVER  # where the caller needs a wider list than the function would make


class Translation:
    """Make one for each function that is to be compiled, and then call `result_of` and `entry`."""

    def __init__(self, host: Host, wider_items: Mapping[Kind, Kind] | None = None) -> None:
        """`wider_items` is for a second try; see `items_to_widen`."""
        self.host = host
        self.sources: dict[Hashable, Source] = {}
        self.functions: dict[FunctionType, Blocks] = {}
        self.slow_lines: dict[Line, dict[str, None]] = {}  # and what each leaves to Python
        self.makes_arrays = False
        self.may_pass = False  # a refusal may, as the rule has read an attribute that is still None
        self.wider_items = dict(wider_items or {})  # a list for the one is made for the other
        self.narrow_items = dict(self.wider_items)  # the same, should there be a second try
        self._kept: list[object] = []
        self._routines: dict[_Use, Routine] = {}
        self._under_way: list[Routine] = []
        self._provisional: set[Routine] = set()

    def keep(self, value: Kept) -> Kept:
        """For what the code knows by its address."""
        self._kept.append(value)
        return value

    def finish(self) -> list[Source]:
        """Lets go of the environment, and returns what may outdate the code."""
        self.host.environment = None
        changeable = [source for source in self.sources.values() if not source.is_fixed]
        for source in self.sources.values():
            source.value = None
        return changeable

    def note_narrow(self, held: Kind, needed: Kind) -> None:
        """A list of Python's floats, say, has been given one of NumPy's."""
        if describe(held) == describe(needed):
            with contextlib.suppress(Refusal):
                self.narrow_items[held] = join(self.narrow_items.get(held, held), needed)

    def items_to_widen(self) -> dict[Kind, Kind] | None:
        """After a refusal, whether another try may do better, and with what.

        That is so where a list's narrowness could not be traced to where the list is made.
        """
        if self.narrow_items.items() <= self.wider_items.items():
            return None
        return self.wider_items | self.narrow_items

    # Captured values

    def source(
        self, key: Hashable, name: str, look: Look, is_of_environment: bool = False
    ) -> Source:
        if key not in self.sources:
            value = look(self.host.environment)
            self.sources[key] = Source(
                name, look, is_of_environment, value, form_of(value, is_of_environment)
            )
        return self.sources[key]

    def source_within(self, whole: Source, suffix: str, look: Callable[[object], object]) -> Source:
        name = whole.name + suffix
        part = self.source(
            (whole, suffix), name, lambda m: look(whole.look(m)), whole.is_of_environment
        )
        part.is_fixed = whole.is_fixed
        return part

    def fixed(self, name: str, value: object) -> Source:
        """For a value that can only be the one that it is."""
        source = self.source(id(value), name, lambda _: value)
        source.is_fixed = True
        return source

    def assume(self, name: str, look: Look) -> object:
        """Something that the code depends on, though it does not read it."""
        self.source(("assumed", name), name, lambda environment: repr(look(environment)))
        return look(self.host.environment)

    def variable(self, function: FunctionType, name: str) -> Source:
        """One that a function takes from its module, or from the function around it."""
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))

        def look(_: object) -> object:
            with contextlib.suppress(ValueError):  # a cell may be empty
                if name in cells:
                    return cells[name].cell_contents
                return function.__globals__.get(name, vars(builtins).get(name, MISSING))
            return MISSING

        if runtime.is_runtime(function):
            return self.fixed(name, look(None))
        return self.source(
            (id(cells.get(name) if name in cells else function.__globals__), name), name, look
        )

    # Functions

    def call(
        self, e: Emitter, function: FunctionType, arguments: Sequence[Value], wanted: Kind = NEVER
    ) -> Value:
        """With a value for each of its parameters, in their order."""
        if e.routine.is_recursive or any(each.function is function for each in self._under_way):
            arguments = [e.plain(v) if isinstance(v.kind, types.Literal) else v for v in arguments]
        names_a_line = runtime.is_runtime(function) and not runtime.is_trusted(function)
        use = _Use(function, tuple(v.kind for v in arguments), e.line if names_a_line else None)
        routine = self.routine(use, e.line)
        if is_mutable(wanted) and is_mutable(routine.result) and routine.result != wanted:
            with contextlib.suppress(Refusal):
                routine = self.routine(
                    dataclasses.replace(use, result=join(routine.result, wanted)), e.line
                )
        for value, needed in zip(arguments, routine.argument_kinds(), strict=True):
            if is_mutable(needed) and needed != general(without_none(value.kind)):
                with contextlib.suppress(Refusal):
                    e.widen(value, needed)

        def write() -> ir.Value:
            room = e.routine.parameters(e.builder, e.context)[-1]
            return routine.call(e.context, e.builder, [*(value.code for value in arguments), room])

        return e.make_new(routine.result, write)

    def routine(self, use: _Use, line: Line | None = None) -> Routine:
        """A function for these kinds of argument, with the kinds of its variables worked out."""
        routine = self._routines.get(use)
        if routine in self._under_way:
            cycle = self._under_way[self._under_way.index(routine) :]
            self._provisional.update(cycle[1:])  # they have seen a result that may yet change
            for each in cycle:
                each.is_recursive = True
        elif routine is None or routine in self._provisional:
            if len(self._under_way) > MAX_DEPTH:
                raise Refusal("each of these calls passes on a new kind of value.")
            routine = routine or self._new_routine(use, line)
            self._infer(routine, use)
        return routine

    def _new_routine(self, use: _Use, line: Line | None) -> Routine:
        names = inspect.signature(use.function, follow_wrapped=False).parameters
        arguments = dict(zip(names, use.kinds, strict=True))
        line = line if runtime.is_runtime(use.function) else None
        routine = Routine(self, use.function, self._steps(use.function), arguments, line)
        routine.widen(RESULT, use.result)
        return routine

    def _infer(self, routine: Routine, use: _Use) -> None:
        self._routines[use] = routine
        self._provisional.discard(routine)
        self._under_way.append(routine)
        try:
            routine.infer()
        except Exception:
            del self._routines[use]
            raise
        finally:
            self._under_way.pop()

    def _steps(self, function: FunctionType) -> Blocks:
        if function not in self.functions:
            try:
                self.functions[function] = steps_of(function.__code__)
            except Refusal as refusal:
                if refusal.reason == CHANGES_A_GLOBAL:
                    refusal.reason += self.host.advice.on_globals
                raise complaint(function, function.__code__.co_firstlineno, refusal) from None
        return self.functions[function]

    def number_of(self, routine: Routine) -> int:
        return list(self._routines.values()).index(routine)

    def result_of(self, function: Callable[..., object], *kinds: Kind) -> Kind:
        """Called before `entry`, it keeps a refusal from passing through Numba."""
        return self.routine(_Use(cast(FunctionType, function), kinds)).result

    def entry(self, function: Callable[..., Kept], *kinds: Kind) -> Callable[..., Kept]:
        """Makes it callable from Numba's code, as `entry((a, b))`. It gives a float, or NaN."""

        @intrinsic
        def enter(_: object, arguments: types.BaseTuple) -> Intrinsic:
            routine = self.routine(_Use(cast(FunctionType, function), kinds))

            def generate(
                context: Context, builder: Builder, _: typing.Signature, values: Sequence[ir.Value]
            ) -> ir.Value:
                e = Emitter(routine, Line(routine.function, 0), FLOAT, context, builder)
                given = [builder.extract_value(values[0], place) for place in range(len(kinds))]
                found = routine.call(context, builder, [*given, memory.new_room(e)])
                result = e.content(Value(routine.result, found))
                return e.cast(result if is_real(result.kind) else e.constant(math.nan), FLOAT).code

            return FLOAT(arguments), generate

        return enter
