"""What the entries of `subset/` are written with.

An entry runs in two rounds. In the first there is no builder, and only the kinds of its values are
worked out. In the second the very same lines write LLVM's instructions.
"""

import contextlib
import functools
import inspect
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import FunctionType
from typing import TYPE_CHECKING, NoReturn, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils, registry
from numba.core.typing import Signature

from swaynet._errors import InputError
from swaynet.compiler import casts
from swaynet.compiler.kinds import (
    BOOL,
    FLOAT,
    NEVER,
    NONE,
    Kind,
    PythonType,
    Wrapped,
    as_numba_kind,
    common,
    describe,
    general,
    holds_memory,
    is_mutable,
    python_type_of,
    tuple_of,
)
from swaynet.compiler.local_variables import LocalVariable
from swaynet.compiler.refusals import Line, Refusal
from swaynet.compiler.values import Entry, Stop, Value
from swaynet.jit.functions import Piece, call_piece, result_of
from swaynet.jit.structs import Builder, Context

if TYPE_CHECKING:
    from swaynet.compiler.routines import Routine


@functools.cache
def _resolved(function: object, kinds: tuple[Kind, ...]) -> tuple[object, Signature | None]:
    """Numba's type for a function, and its signature for these kinds if it has one."""
    registry.cpu_target.target_context.refresh()  # loads what Numba knows of NumPy
    typing = registry.cpu_target.typing_context
    callee = function if isinstance(function, str) else typing.resolve_value_type(function)
    return callee, typing.resolve_function_type(callee, kinds, {})


class Emitter:
    """Writes the code for one step of a function. Entries take it as `e`.

    `wanted` is the kind of the variable that the step's result goes to. `builder` is None in the
    first round.
    """

    def __init__(
        self, routine: "Routine", line: Line, wanted: Kind, context: Context, builder: Builder
    ) -> None:
        self.routine, self.translation, self.line = routine, routine.translation, line
        self.host = routine.translation.host
        self.wanted, self.context, self.builder = wanted, context, builder
        # The step reads one of the host's lent attributes, and only loops and len use the result.
        self.is_only_gone_through = False
        self._owned: list[Value] = []

    def make(self, kind: Kind, write: Callable[[], ir.Value]) -> Value:
        """A value that owns no memory, or borrows it from another."""
        return Value(kind, write() if self.builder else None)

    def make_new(self, kind: Kind, write: Callable[[], ir.Value]) -> Value:
        """A value whose reference is ours, and is given up at the end of the step."""
        self._owned.append(self.make(kind, write))
        return self._owned[-1]

    @property
    def owns_memory(self) -> bool:
        """Whether the step holds a reference that it must give up."""
        return any(holds_memory(value.kind) for value in self._owned)

    def release(self, keep: int = 0) -> None:
        """Give up the step's references, apart from the first `keep`."""
        while len(self._owned) > keep:
            kind, code, _ = self._owned.pop()
            if self.builder:
                self.context.nrt.decref(self.builder, kind, code)

    def trial(self, entry: Entry, /, *arguments: object, **keywords: object) -> Kind:
        """The kind that an entry would give. Nothing is written."""
        dry = Emitter(self.routine, self.line, self.wanted, context=None, builder=None)
        try:
            return (entry(dry, *arguments, **keywords) or Value(NONE)).kind
        except Stop:
            return NEVER

    def compiled_or(self, entry: Entry, fallback: Entry) -> Value:
        """The result of the entry, or of the fallback if the entry refuses."""
        try:
            if not self.builder:
                return entry(self) or self.constant(None)
            self.trial(entry)  # so that a refusal leaves nothing half written
        except Refusal:
            entry = fallback
        return entry(self) or self.constant(None)

    def enter(
        self, entry: Entry, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        """Run an entry with the arguments of the user's call to `name`, or refuse a misfit."""
        try:
            inspect.signature(entry).bind(self, *arguments, **keywords)
        except TypeError:
            raise Refusal(f"{name} does not take these arguments in compiled code.") from None
        return entry(self, *arguments, **keywords) or self.constant(None)

    def note_slow(self, name: str) -> None:
        """Note that this line calls `name` in Python, so that the user can be warned."""
        if self.builder:
            self.translation.slow_lines.setdefault(self.line, {})[name] = None

    def excuse_slowness(self) -> None:
        """Drop such notes for the arguments of a `print` or `raise`, which were just written."""
        own, slow = self.line, self.translation.slow_lines
        for line in [*slow]:
            if line.function is own.function and line.number >= own.number:
                del slow[line]

    @contextlib.contextmanager
    def wanting(self, kind: Kind) -> Iterator[None]:
        """Change `wanted` for a while, for a value on the way to the step's result."""
        final, self.wanted = self.wanted, kind
        try:
            yield
        finally:
            self.wanted = final

    # Simple values

    def constant(self, value: bool | int | float | str | None) -> Value:
        """A value that is known while compiling. Except for a float, its kind records it."""
        if value is None:
            return self.make(NONE, lambda: self.context.get_dummy_value())
        if isinstance(value, str):  # it is written out only where it is cast
            return self.blank(types.literal(value))
        kind = FLOAT if isinstance(value, float) else types.literal(value)
        return self.make(
            kind, lambda: self.context.get_constant_generic(self.builder, general(kind), value)
        )

    def blank(self, kind: Kind) -> Value:
        """A placeholder of this kind, with all bits zero."""
        return self.make(kind, lambda: self.context.get_constant_null(kind))

    def pack(self, parts: Sequence[Value], named: type | None = None) -> Value:
        """A tuple of the parts, or a named tuple of the class `named`."""
        kind = tuple_of((part.kind for part in parts), named)
        codes = [part.code for part in parts]
        return self.make(kind, lambda: self.context.make_tuple(self.builder, kind, codes))

    def field(self, whole: Value, place: int, kind: Kind) -> Value:
        """The part at this index of a tuple or other record, which has the given kind."""
        return self.make(kind, lambda: self.builder.extract_value(whole.code, place))

    def parts(self, whole: Value) -> list[Value]:
        """The items of a tuple, or of what is stored as one."""
        kinds = whole.kind.base if python_type_of(whole.kind) else whole.kind
        return [self.field(whole, place, kind) for place, kind in enumerate(kinds)]

    def wrap(self, base: Value, python_type: PythonType, detail: object = None) -> Value:
        """The same data, marked as a `python_type`; see `Wrapped`."""
        return Value(Wrapped(base.kind, python_type, detail), base.code)

    def unwrap(self, value: Value) -> Value:
        """A wrapped value as what it is stored as."""
        return Value(value.kind.base, value.code)

    def choose(self, condition: Value, one: Value, other: Value) -> Value:
        """`one if condition else other`, where both have already been worked out."""
        kind = common([one.kind, other.kind])
        codes = self.cast(one, kind).code, self.cast(other, kind).code
        return self.make(kind, lambda: self.builder.select(condition.code, *codes))

    def negated(self, truth: Value) -> Value:
        """`not truth`, for a BOOL."""
        return self.make(BOOL, lambda: self.builder.not_(truth.code))

    def both(self, one: Value, other: Value) -> Value:
        """`one and other`, for two BOOLs that have already been worked out."""
        return self.make(BOOL, lambda: self.builder.and_(one.code, other.code))

    def either(self, one: Value, other: Value) -> Value:
        """`one or other`, for two BOOLs that have already been worked out."""
        return self.make(BOOL, lambda: self.builder.or_(one.code, other.code))

    # None

    def is_none(self, value: Value) -> Value:
        """`value is None`, as a BOOL."""
        if not isinstance(value.kind, types.Optional):
            return self.plain(self.constant(value.kind == NONE))
        return self.negated(self.field(value, 1, BOOL))

    def content(self, value: Value) -> Value:
        """What an optional value holds, with no check. It is blank where the value is None."""
        if not isinstance(value.kind, types.Optional):
            return value
        return self.field(value, 0, value.kind.type)._replace(variable=value.variable)

    def not_none(self, value: Value, error: Exception | None = None) -> Value:
        """What an optional value holds. The compiled code raises `error` if it is None."""
        if value.kind == NONE or isinstance(value.kind, types.Optional):
            self.fail_if(self.is_none(value), error or TypeError("None cannot be used like this"))
        if self.content(value).kind in (NONE, NEVER):
            raise Stop
        return self.content(value)

    # From one kind to another

    def cast(self, value: Value, kind: Kind) -> Value:
        """Convert to a kind that `join` has given, or between numbers as C would."""
        return casts.cast(self, value, kind)

    def plain(self, value: Value) -> Value:
        """The value in its `general` kind, which no longer records a constant."""
        return self.cast(value, general(value.kind))

    def widen(self, container: Value, kind: Kind) -> None:
        """Ask that a list be made for wider items in the first place."""
        if container.variable and not self.builder and is_mutable(container.kind):
            self.routine.widen(container.variable, kind)

    # Calls

    def call_runtime(self, function: Callable[..., object], *arguments: Value) -> Value:
        """Call a function of `runtime/`, which is compiled as a rule's own would be."""
        values = list(map(self.plain, arguments))
        return self.translation.call(self, cast(FunctionType, function), values)

    def call(self, function: Callable[..., object], *arguments: Value | float) -> Value:
        """Call an inline function of ours, which Numba compiles."""
        piece, (kinds, codes) = cast(Piece, function), self._for_numba(arguments)
        return self.make_new(
            result_of(piece, *kinds),
            lambda: call_piece(self.context, self.builder, piece, kinds, codes),
        )

    def native(self, function: object, *arguments: Value | float) -> Value:
        """Call Numba's own version of a function. Use it only where that agrees with Python's."""
        kinds, codes = self._for_numba(arguments)
        callee, form = _resolved(function, kinds)
        if form is None:
            raise Refusal(f"this is not available for {' and '.join(map(describe, kinds))}.")

        def write() -> ir.Value:
            fitted = map(self.context.cast, [self.builder] * len(kinds), codes, kinds, form.args)
            result = self.context.get_function(callee, form)(self.builder, list(fitted))
            return self.context.get_dummy_value() if result is None else result

        return self.make_new(form.return_type, write)

    def _for_numba(
        self, arguments: Sequence[Value | float]
    ) -> tuple[tuple[Kind, ...], list[ir.Value]]:
        """The kinds and the code of the arguments, in types that Numba knows."""
        values = [each if isinstance(each, Value) else self.constant(each) for each in arguments]
        values = [self.cast(value, as_numba_kind(value.kind)) for value in values]
        return tuple(value.kind for value in values), [value.code for value in values]

    # Errors

    def fail_if(self, condition: Value, error: BaseException) -> None:
        """Make the compiled code raise the error where the condition holds."""
        if self.builder:
            with cgutils.if_unlikely(self.builder, condition.code):
                self.context.call_conv.return_user_exc(self.builder, type(error), error.args)

    def fail(self, error: BaseException) -> NoReturn:
        """Make the compiled code raise the error, and end the entry with `Stop`."""
        self.fail_if(self.constant(value=True), error)
        raise Stop

    def refusal(self, reason: str) -> InputError:
        """An error for `fail_if`, to refuse what can be told only while the rule runs."""
        return InputError(self.line.refuses(reason, "go on in compiled code"))

    # Branches and loops. What is made inside one must stay there, or go into a `LocalVariable`.

    @contextlib.contextmanager
    def _inside(self, block: Callable[[], contextlib.AbstractContextManager]) -> Iterator[ir.Value]:
        """Write into a block that `block` opens, and give up its references at its end."""
        n_owned = len(self._owned)
        with block() if self.builder else contextlib.nullcontext() as opened:
            with contextlib.suppress(Stop):  # only this way through the step ends here
                yield opened
            self.release(keep=n_owned)

    def when(self, condition: Value, is_rare: bool = False) -> contextlib.AbstractContextManager:
        """`with e.when(condition):` writes an `if`. `is_rare` is a hint for LLVM."""
        return self._inside(
            lambda: self.builder.if_then(condition.code, False if is_rare else None)
        )

    @contextlib.contextmanager
    def count(self, size: Value) -> Iterator[Value]:
        """`with e.count(size) as place:` writes `for place in range(size)`."""
        place, goes_on = (
            LocalVariable(self, self.constant(0)),
            LocalVariable(self, self.constant(value=True)),
        )
        with self.when(self.native(operator.gt, size, 0)), self.repeat(goes_on):
            current = place.get()
            place.set(self.native(operator.add, current, 1))
            goes_on.set(self.native(operator.lt, place.get(), size))
            yield current

    def repeat(self, goes_on: "LocalVariable") -> contextlib.AbstractContextManager:
        """`with e.repeat(goes_on):` writes a loop that runs once, and then while that is True."""

        @contextlib.contextmanager
        def loop() -> Iterator[None]:
            body, end = self.builder.append_basic_block(), self.builder.append_basic_block()
            self.builder.branch(body)
            self.builder.position_at_end(body)
            yield
            mark_as_short(self.builder.cbranch(goes_on.get().code, body, end))
            self.builder.position_at_end(end)

        return self._inside(loop)

    def cases(self, *ways: tuple[Value, Callable[["Emitter"], Value | None]]) -> Value:
        """The result of the one way whose condition holds."""
        found = LocalVariable(self, self.blank(common(self.trial(way) for _, way in ways)))
        if self.builder:
            for condition, way in ways:
                with self.when(condition):
                    found.set(way(self) or self.constant(None))
        if found.kind == NEVER:
            raise Stop
        return found.result()

    def branch(self, condition: Value, then: Entry, otherwise: Entry) -> Value:
        """The result of `then` where the condition holds, and else that of `otherwise`."""
        return self.cases((condition, then), (self.negated(condition), otherwise))


def mark_as_short(jump_back: ir.Instruction) -> None:
    """Keep LLVM from unrolling and vectorising a loop, which makes a short one slower."""
    module = jump_back.module
    loop = ir.MDValue(module, [], name=str(len(module.metadata)))
    loop.operands = loop, module.add_metadata(["llvm.loop.disable_nonforced"])
    jump_back.set_metadata("llvm.loop", loop)
