"""What the entries of `subset/` are written with.

An entry runs in two rounds. In the first there is no builder, and only the kinds of its values are
worked out. In the second the very same lines write LLVM's instructions.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, NoReturn, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils, registry
from numba.core.typing import Signature, signature
from numba.cpython.listobj import ListInstance

from swaynet._errors import InputError
from swaynet.compiling import refusals
from swaynet.compiling.kinds import (
    BOOL,
    INT,
    NEVER,
    NONE,
    TEXT,
    Kind,
    Wrapped,
    describe,
    general,
    is_mutable,
    is_tuple,
    list_of,
    role_of,
    tuple_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.views import View
from swaynet.engine.jit.calls import emit_call
from swaynet.engine.jit.functions import Piece, call_piece, result_of
from swaynet.engine.jit.structs import Builder, Context

if TYPE_CHECKING:
    from swaynet.compiling.routines import Routine


class Value(NamedTuple):
    kind: Kind
    code: ir.Value = None  # None in the first round
    variable: str = ""  # that it was read from


class Stop(Exception):
    """The step always raises an error, so it has no result."""


@functools.cache
def _resolved(function: object, kinds: tuple[Kind, ...]) -> tuple[object, Signature | None]:
    typing = registry.cpu_target.typing_context
    callee = function if isinstance(function, str) else typing.resolve_value_type(function)
    return callee, typing.resolve_function_type(callee, kinds, {})


class Emitter:
    """For one step. `wanted` is the kind of the variable that its result goes to."""

    def __init__(
        self, routine: "Routine", line: int, wanted: Kind, context: Context, builder: Builder
    ) -> None:
        self.routine, self.translation, self.line = routine, routine.translation, line
        self.wanted, self.context, self.builder = wanted, context, builder
        self.is_only_gone_through = False  # its result is, by loops and len, and so needs no list
        self._owned: list[Value] = []

    def make(self, kind: Kind, write: Callable[[], ir.Value]) -> Value:
        """A value that owns no memory, or borrows it from another."""
        return Value(kind, write() if self.builder else None)

    def make_new(self, kind: Kind, write: Callable[[], ir.Value]) -> Value:
        """A value whose reference is ours, and is given up at the end of the step."""
        self._owned.append(self.make(kind, write))
        return self._owned[-1]

    def release(self, keep: int = 0) -> None:
        while len(self._owned) > keep:
            kind, code, _ = self._owned.pop()
            if self.builder:
                self.context.nrt.decref(self.builder, kind, code)

    # Simple values

    def constant(self, value: bool | int | float | str | None) -> Value:
        if value is None:
            return self.make(NONE, lambda: self.context.get_dummy_value())
        if isinstance(value, str):  # it is written out only where it is cast
            return self.blank(types.literal(value))
        kind = types.float64 if isinstance(value, float) else types.literal(value)
        return self.make(
            kind, lambda: self.context.get_constant_generic(self.builder, general(kind), value)
        )

    def blank(self, kind: Kind) -> Value:
        return self.make(kind, lambda: self.context.get_constant_null(kind))

    def pack(self, parts: Sequence[Value], named: type | None = None) -> Value:
        kind = tuple_of((part.kind for part in parts), named)
        codes = [part.code for part in parts]
        return self.make(kind, lambda: self.context.make_tuple(self.builder, kind, codes))

    def parts(self, whole: Value) -> list[Value]:
        return [
            self.make(kind, lambda k=k: self.builder.extract_value(whole.code, k))  # type: ignore[misc]
            for k, kind in enumerate(whole.kind)
        ]

    def wrap(self, base: Value, role: str, detail: object = None) -> Value:
        kind = Wrapped(base.kind, role, detail)
        return self.make(
            kind, lambda: self.builder.insert_value(self.blank(kind).code, base.code, 0)
        )

    def unwrap(self, value: Value) -> Value:
        return self.make(value.kind.base, lambda: self.builder.extract_value(value.code, 0))

    def choose(self, condition: Value, one: Value, other: Value) -> Value:
        """Of two values of one kind."""
        return self.make(
            one.kind, lambda: self.builder.select(condition.code, one.code, other.code)
        )

    # None

    def is_none(self, value: Value) -> Value:
        if not isinstance(value.kind, types.Optional):
            return self.constant(value.kind == NONE)
        return self.make(BOOL, lambda: self.builder.not_(self.builder.extract_value(value.code, 1)))

    def content(self, value: Value) -> Value:
        """What it holds unless it is None. Then it is blank."""
        if not isinstance(value.kind, types.Optional):
            return value
        found = self.make(value.kind.type, lambda: self.builder.extract_value(value.code, 0))
        return found._replace(variable=value.variable)

    def sure(self, value: Value, error: Exception | None = None) -> Value:
        """The value, where None is an error."""
        if value.kind == NONE or isinstance(value.kind, types.Optional):
            self.fail_if(self.is_none(value), error or TypeError("None cannot be used like this"))
        if self.content(value).kind in (NONE, NEVER):
            raise Stop
        return self.content(value)

    def cast(self, value: Value, kind: Kind) -> Value:
        """To a kind that `join` has given, or from one number to another."""
        if value.kind == kind:
            return value
        if value.kind == NEVER or (value.kind == NONE and isinstance(kind, types.Optional)):
            return self.blank(kind)
        if isinstance(kind, types.Optional):
            inner, absent = self.cast(self.content(value), kind.type), self.is_none(value)
            return self.make(
                kind,
                lambda: cgutils.make_anonymous_struct(
                    self.builder, [inner.code, self.builder.not_(absent.code)]
                ),
            )
        if is_tuple(kind):
            parts = list(map(self.cast, self.parts(value), kind))
            return self.pack(parts, getattr(kind, "instance_class", None))
        if isinstance(kind, Wrapped):
            base = self.unwrap(value) if role_of(value.kind) else value
            self.widen(value, kind.base if base is value else kind)
            return self.wrap(self.cast(base, kind.base), kind.role, kind.detail)
        if is_mutable(kind):
            self.widen(value, kind)
            raise Refusal(
                f"{describe(value.kind)} that was made for {describe(value.kind.dtype)} cannot "
                f"take {describe(kind.dtype)}. Start it with an item of that kind, such as 0.0."
            )
        if isinstance(value.kind, types.StringLiteral):
            text = value.kind.literal_value
            return self.make(
                TEXT, lambda: self.context.get_constant_generic(self.builder, TEXT, text)
            )
        if isinstance(kind, View) or general(value.kind) == kind:
            return Value(kind, value.code)
        source = general(value.kind)
        return self.make(kind, lambda: self.context.cast(self.builder, value.code, source, kind))

    def plain(self, value: Value) -> Value:
        return self.cast(value, general(value.kind))

    def widen(self, container: Value, kind: Kind) -> None:
        """Ask that a list be made for wider items in the first place."""
        if container.variable and not self.builder:
            self.routine.widen(container.variable, kind)

    # Calls

    def call(self, function: Callable[..., object], *arguments: Value) -> Value:
        """An inline function of ours."""
        piece, (kinds, codes) = cast(Piece, function), self._plain_arguments(arguments)
        return self.make_new(
            result_of(piece, *kinds),
            lambda: call_piece(self.context, self.builder, piece, kinds, codes),
        )

    def native(self, function: object, *arguments: Value) -> Value:
        """Numba's own version of a function, where that is known to be Python's."""
        kinds, codes = self._plain_arguments(arguments)
        callee, form = _resolved(function, kinds)
        if form is None:
            raise Refusal(f"this is not available for {' and '.join(map(describe, kinds))}.")

        def write() -> ir.Value:
            given = map(self.context.cast, [self.builder] * len(kinds), codes, kinds, form.args)
            result = self.context.get_function(callee, form)(self.builder, list(given))
            return self.context.get_dummy_value() if result is None else result

        return self.make_new(form.return_type, write)

    def _plain_arguments(
        self, arguments: Sequence[Value]
    ) -> tuple[tuple[Kind, ...], list[ir.Value]]:
        values = list(map(self.plain, arguments))
        return tuple(value.kind for value in values), [value.code for value in values]

    # Errors

    def fail_if(self, condition: Value, error: BaseException) -> None:
        if self.builder:
            with cgutils.if_unlikely(self.builder, condition.code):
                self.context.call_conv.return_user_exc(self.builder, type(error), error.args)

    def fail(self, error: BaseException) -> NoReturn:
        self.fail_if(self.constant(value=True), error)
        raise Stop

    def refusal(self, reason: str) -> InputError:
        """For what can be told only while the rule runs."""
        function = self.routine.function
        return InputError(refusals.message(function, self.line, reason, "go on in compiled code"))

    # Branches and loops

    @contextlib.contextmanager
    def when(self, condition: Value, is_rare: bool = False) -> Iterator[None]:
        """What is made inside must stay there, or go into a `Cell`."""
        likely, n_owned = False if is_rare else None, len(self._owned)
        with (
            self.builder.if_then(condition.code, likely)
            if self.builder
            else contextlib.nullcontext()
        ):
            yield
            self.release(keep=n_owned)

    @contextlib.contextmanager
    def each(self, iterable: Value) -> Iterator[Value]:
        """A loop over something that Numba can iterate."""
        iterator = self.native("getiter", iterable)
        if self.builder:
            top, body, end = (self.builder.append_basic_block(n) for n in ("top", "body", "end"))
            self.builder.branch(top)
            self.builder.position_at_end(top)
        n_owned = len(self._owned)
        item, is_there = self.parts(self.next(iterator))
        if self.builder:
            self.builder.cbranch(is_there.code, body, end)
            self.builder.position_at_end(body)
        yield item
        self.release(keep=n_owned)
        if self.builder:
            self.builder.branch(top)
            self.builder.position_at_end(end)

    def next(self, iterator: Value) -> Value:
        """A pair: the next item, and whether there is one."""
        pair = self.native("iternext", iterator)
        item = self.make(
            iterator.kind.yield_type,
            lambda: self.context.pair_first(self.builder, pair.code, pair.kind),
        )
        has_one = self.make(
            BOOL, lambda: self.context.pair_second(self.builder, pair.code, pair.kind)
        )
        return self.pack([item, has_one])

    # Lists, with no checks

    def _shared(
        self, write: Callable[..., ir.Value], form: Signature, codes: list[ir.Value]
    ) -> ir.Value:
        """Calls code that stands once in the module, so that LLVM has less to go through."""
        module, convention = self.builder.module, self.context.call_conv
        name = f"swaynet.{write.__name__}.{form}"
        if name not in module.globals:
            function = ir.Function(
                module, convention.get_function_type(form.return_type, form.args), name
            )
            function.linkage = "internal"
            function.attributes.add("noinline")
            builder = ir.IRBuilder(function.append_basic_block())
            convention.return_value(
                builder, write(builder, *convention.decode_arguments(builder, form.args, function))
            )
        return emit_call(self.context, self.builder, module.globals[name], form, codes)

    def new_list(self, item: Kind) -> Value:
        kind = list_of(item)

        def allocate(builder: Builder) -> ir.Value:
            made = ListInstance.allocate(self.context, builder, kind, 16)
            made.size = self.context.get_constant(INT, 0)
            return made.value

        return self.make_new(kind, lambda: self._shared(allocate, signature(kind), []))

    def append(self, items: Value, item: Value) -> None:
        def grow(builder: Builder, code: ir.Value) -> ir.Value:
            full = ListInstance(self.context, builder, items.kind, code)
            full.resize(builder.add(builder.shl(full.size, full.size.type(1)), full.size.type(1)))
            return full.size

        item = self.cast(item, items.kind.dtype)
        if self.builder:
            instance = ListInstance(self.context, self.builder, items.kind, items.code)
            size = instance.size
            is_full = self.builder.icmp_signed(">=", size, instance._payload.allocated)
            with self.builder.if_then(is_full, likely=False):
                self._shared(grow, signature(INT, items.kind), [items.code])
            instance.size = self.builder.add(size, size.type(1))
            instance.inititem(size, item.code, incref=True)

    def length(self, items: Value) -> Value:
        return self.native(len, items)

    def at(self, items: Value, place: Value) -> Value:
        def write() -> ir.Value:
            instance = ListInstance(self.context, self.builder, items.kind, items.code)
            code = instance.getitem(place.code)
            self.context.nrt.incref(self.builder, items.kind.dtype, code)
            return code

        return self.make_new(items.kind.dtype, write)

    def put(self, items: Value, place: Value, item: Value) -> None:
        item = self.cast(item, items.kind.dtype)
        if self.builder:
            instance = ListInstance(self.context, self.builder, items.kind, items.code)
            self.context.nrt.incref(self.builder, item.kind, item.code)
            instance.setitem(place.code, item.code, incref=False)

    def drop_last(self, items: Value) -> None:
        if self.builder:
            instance = ListInstance(self.context, self.builder, items.kind, items.code)
            last = self.builder.sub(instance.size, instance.size.type(1))
            self.context.nrt.decref(self.builder, items.kind.dtype, instance.getitem(last))
            instance.size = last


class Cell:
    """A variable of an entry's own, for its loops and branches. It holds a reference."""

    def __init__(self, e: Emitter, first: Value) -> None:
        self._e, self.kind = e, general(first.kind)
        if e.builder:
            first = e.plain(first)
            self._place = cgutils.alloca_once_value(e.builder, first.code)
            e.context.nrt.incref(e.builder, self.kind, first.code)

    def get(self) -> Value:
        return self._e.make(self.kind, lambda: self._e.builder.load(self._place))

    def set(self, value: Value) -> None:
        e, value = self._e, self._e.cast(value, self.kind)
        if e.builder:
            e.context.nrt.incref(e.builder, self.kind, value.code)
            e.context.nrt.decref(e.builder, self.kind, self.get().code)
            e.builder.store(value.code, self._place)

    def result(self) -> Value:
        """Call this once, at the end."""
        return self._e.make_new(self.kind, lambda: self.get().code)


def known(value: Value) -> object:
    """The constant that it is, or else the value itself."""
    return None if value.kind == NONE else getattr(value.kind, "literal_value", value)


def is_text(value: Value) -> bool:
    return general(value.kind) == TEXT
