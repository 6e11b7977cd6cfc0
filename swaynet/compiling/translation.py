"""One class's rule while it is being compiled, and all that the code then assumes."""

import builtins
import contextlib
import inspect
from collections.abc import Callable, Hashable, Sequence
from types import FunctionType
from typing import TypeVar, cast

import mesa
from llvmlite import ir
from numba import types
from numba.core import typing
from numba.extending import intrinsic

from swaynet.agents._classes import MISSING
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import NEVER, Kind, general
from swaynet.compiling.outside import Look, Source, form_of
from swaynet.compiling.refusals import Refusal, complaint
from swaynet.compiling.routines import Routine
from swaynet.compiling.steps import steps_of
from swaynet.compiling.steps.step import Blocks
from swaynet.engine.jit.calls import Intrinsic
from swaynet.engine.jit.structs import Builder, Context

Kept = TypeVar("Kept")
MAX_DEPTH = 40  # of calls among a rule's helpers


class Translation:
    def __init__(self, cls: type, model: mesa.Model | None, is_pull: bool = False) -> None:
        self.cls, self.model, self.is_pull = cls, model, is_pull
        self.sources: dict[Hashable, Source] = {}
        self.names: set[str] = set()  # read from self, or that the vocabulary has
        self.names_on_others: set[str] = set()
        self.functions: dict[FunctionType, Blocks] = {}
        # NumPy's numbers differ from Python's in a few corners, and compiled code cannot tell them
        # apart. Sets have Python's order only as long as items are merely added.
        self.uses_numpy = self.disturbs_sets = self.writes_arrays = False
        self.only_reads = False  # as next_opinion must
        self.may_pass = False  # a refusal may, as the rule has read an attribute that is still None
        self._kept: list[object] = []
        self._routines: dict[tuple[FunctionType, tuple[Kind, ...]], Routine] = {}
        self._under_way: list[Routine] = []
        self._provisional: set[Routine] = set()

    def keep(self, value: Kept) -> Kept:
        """For what the code knows by its address."""
        self._kept.append(value)
        return value

    def finish(self) -> list[Source]:
        """Lets go of the model, and returns what may outdate the code."""
        self.model = None
        changeable = [
            source
            for key, source in self.sources.items()
            if not isinstance(key, int) or source.is_input
        ]
        for source in self.sources.values():
            source.value = None
        return changeable

    # What comes from outside

    def source(self, key: Hashable, name: str, look: Look, is_of_model: bool = False) -> Source:
        if key not in self.sources:
            value = look(self.model)
            self.sources[key] = Source(name, look, is_of_model, value, form_of(value, is_of_model))
        return self.sources[key]

    def source_within(self, whole: Source, suffix: str, look: Callable[[object], object]) -> Source:
        name = whole.name + suffix
        return self.source((whole, suffix), name, lambda m: look(whole.look(m)), whole.is_of_model)

    def fixed(self, name: str, value: object) -> Source:
        """For a value that can only be the one that it is."""
        return self.source(id(self.keep(value)), name, lambda _: value)

    def assume(self, name: str, look: Callable[[mesa.Model], Hashable]) -> object:
        """Something that the code depends on, though it does not read it."""
        self.source(("assumed", name), name, lambda model: repr(look(model)))
        return look(self.model)

    def variable(self, function: FunctionType, name: str) -> Source:
        """One that a function takes from its module, or from the function around it."""
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))

        def look(_: object) -> object:
            with contextlib.suppress(ValueError):  # a cell may be empty
                if name in cells:
                    return cells[name].cell_contents
                return function.__globals__.get(name, vars(builtins).get(name, MISSING))
            return MISSING

        return self.source(
            (id(cells.get(name) if name in cells else function.__globals__), name), name, look
        )

    # Functions

    def call(self, e: Emitter, function: FunctionType, arguments: Sequence[Value]) -> Value:
        """With a value for each of its parameters, in their order."""
        if (
            any(routine.function is function for routine in self._under_way)
            or e.routine.is_recursive
        ):
            arguments = [e.plain(v) if isinstance(v.kind, types.Literal) else v for v in arguments]
        routine = self.routine(function, tuple(value.kind for value in arguments))
        for value, needed in zip(arguments, routine.argument_kinds(), strict=True):
            if general(needed) != general(value.kind) and not isinstance(needed, types.Optional):
                with contextlib.suppress(Refusal):
                    if isinstance(needed, types.List) or getattr(needed, "role", "") in (
                        "set",
                        "dict",
                    ):
                        e.widen(value, needed)
        codes = [value.code for value in arguments]
        return e.make_new(routine.result, lambda: routine.call(e.context, e.builder, codes))

    def routine(self, function: FunctionType, kinds: tuple[Kind, ...]) -> Routine:
        routine = self._routines.get((function, kinds))
        if routine in self._under_way:
            cycle = self._under_way[self._under_way.index(routine) :]
            self._provisional.update(cycle[1:])  # they have seen a result that may yet change
            for each in cycle:
                each.is_recursive = True
        elif routine is None or routine in self._provisional:
            if len(self._under_way) > MAX_DEPTH:
                raise Refusal("each of these calls passes on a new kind of value.")
            names = inspect.signature(function, follow_wrapped=False).parameters
            routine = routine or Routine(
                self, function, self._steps(function), dict(zip(names, kinds, strict=True))
            )
            self._infer(routine, (function, kinds))
        return routine

    def _infer(self, routine: Routine, key: tuple[FunctionType, tuple[Kind, ...]]) -> None:
        self._routines[key] = routine
        self._provisional.discard(routine)
        self._under_way.append(routine)
        try:
            routine.infer()
        except Exception:
            del self._routines[key]
            raise
        finally:
            self._under_way.pop()

    def _steps(self, function: FunctionType) -> Blocks:
        if function not in self.functions:
            try:
                self.functions[function] = steps_of(function.__code__)
            except Refusal as refusal:
                raise complaint(function, function.__code__.co_firstlineno, refusal) from None
        return self.functions[function]

    def number_of(self, routine: Routine) -> int:
        return list(self._routines.values()).index(routine)

    def result_of(self, function: Callable[..., object], *kinds: Kind) -> Kind:
        """Called before `entry`, it keeps a refusal from passing through Numba."""
        return self.routine(cast(FunctionType, function), kinds).result

    def entry(self, function: Callable[..., Kept], *kinds: Kind) -> Callable[..., Kept]:
        """Makes a function of the subset callable from Numba's code, as `entry((a, b))`."""

        @intrinsic
        def enter(_: object, arguments: types.BaseTuple) -> Intrinsic:
            routine = self.routine(cast(FunctionType, function), kinds)

            def generate(
                context: Context, builder: Builder, _: typing.Signature, values: Sequence[ir.Value]
            ) -> ir.Value:
                given = [builder.extract_value(values[0], place) for place in range(len(kinds))]
                return routine.call(context, builder, given)

            return (types.none if routine.result == NEVER else routine.result)(arguments), generate

        return enter
