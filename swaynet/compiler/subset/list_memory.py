"""Making, reading and writing lists, with no checks. A list is stored as Numba's.

`self` is the list, and a `place` is an index that is known to be in range. `e.builder` is None
while only kinds are worked out, so nothing is written then.
"""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba.core.typing import Signature, signature
from numba.cpython.listobj import ListInstance

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    INT,
    NEVER,
    Kind,
    PythonType,
    common,
    is_list,
    list_of,
    python_type_of,
    without_none,
)
from swaynet.compiler.values import Value
from swaynet.jit.calls import emit_call
from swaynet.jit.structs import Builder


def _shared(
    e: Emitter, write: Callable[..., ir.Value], form: Signature, codes: list[ir.Value]
) -> ir.Value:
    """Call the code that `write` makes, as a function with the signature `form`.

    It stands once in the module for each signature, so that LLVM has less to go through.
    """
    module, convention = e.builder.module, e.context.call_conv
    name = f"swaynet.{write.__name__}.{form}"
    if name not in module.globals:
        kind = convention.get_function_type(form.return_type, form.args)
        function = ir.Function(module, kind, name)
        function.linkage = "internal"
        function.attributes.add("noinline")
        builder = ir.IRBuilder(function.append_basic_block())
        arguments = convention.decode_arguments(builder, form.args, function)
        convention.return_value(builder, write(builder, *arguments))
    return emit_call(e.context, e.builder, module.globals[name], form, codes)


def new(e: Emitter, *item_kinds: Kind) -> Value:
    """An empty list that can take items of all these kinds, or wider ones if a retry asks."""
    item = common(item_kinds)
    return new_exactly(e, e.translation.wider_items.get(item, item))


def new_exactly(e: Emitter, item: Kind, capacity: int = 16) -> Value:
    """An empty list for items of just this kind."""
    kind = list_of(item)

    def allocate(builder: Builder, count: ir.Value) -> ir.Value:
        made = ListInstance.allocate(e.context, builder, kind, count)
        made.size = e.context.get_constant(INT, 0)
        return made.value

    return e.make_new(
        kind, lambda: _shared(e, allocate, signature(kind, INT), [e.constant(capacity).code])
    )


def _instance(e: Emitter, value: Value) -> ListInstance:
    """Numba's helper for writing code that works on this list."""
    return ListInstance(e.context, e.builder, value.kind, value.code)


def push(e: Emitter, self: Value, item: Value) -> None:
    """Appends an item, and doubles the room if the list is full."""

    def grow(builder: Builder, code: ir.Value) -> ir.Value:
        full = ListInstance(e.context, builder, self.kind, code)
        # To 2 · size + 1, so that a list without any room grows too.
        full.resize(builder.add(builder.shl(full.size, full.size.type(1)), full.size.type(1)))
        return full.size

    item = e.cast(item, self.kind.dtype)
    if e.builder:
        instance = _instance(e, self)
        size = instance.size
        is_full = e.builder.icmp_signed(">=", size, instance._payload.allocated)
        with e.builder.if_then(is_full, likely=False):
            _shared(e, grow, signature(INT, self.kind), [self.code])
        instance.size = e.builder.add(size, size.type(1))
        instance.inititem(size, item.code, incref=True)


def at(e: Emitter, self: Value, place: Value) -> Value:
    """`self[place]`, with a reference of its own."""

    def write() -> ir.Value:
        code = _instance(e, self).getitem(place.code)
        e.context.nrt.incref(e.builder, self.kind.dtype, code)
        return code

    return e.make_new(self.kind.dtype, write)


def put(e: Emitter, self: Value, place: Value, item: Value) -> None:
    """`self[place] = item`."""
    item = e.cast(item, self.kind.dtype)
    if e.builder:
        e.context.nrt.incref(e.builder, item.kind, item.code)
        _instance(e, self).setitem(place.code, item.code, incref=False)


def set_length(e: Emitter, self: Value, length: Value) -> None:
    """Shorten or lengthen a list of numbers. Added items hold arbitrary values."""
    if e.builder:
        instance = _instance(e, self)
        with e.builder.if_then(
            e.builder.icmp_signed(">", length.code, instance._payload.allocated)
        ):
            instance.resize(length.code)
        instance.size = length.code


def take_last(e: Emitter, self: Value) -> Value:
    """`self.pop()`, for a list that is not empty. The list's reference passes to the result."""

    def write() -> ir.Value:
        instance = _instance(e, self)
        instance.size = e.builder.sub(instance.size, instance.size.type(1))
        return instance.getitem(instance.size)

    return e.make_new(self.kind.dtype, write)


def wanted_item(e: Emitter) -> Kind:
    """The kind of item that the step's variable holds, or NEVER if it holds no list.

    With it, a new list is made for all that its variable will later be given.
    """
    kind = without_none(e.wanted)
    base = kind.base if python_type_of(kind) in (PythonType.TUPLE, PythonType.SEQUENCE) else kind
    return base.dtype if is_list(base) else NEVER


def of(e: Emitter, values: Sequence[Value], item: Kind = NEVER) -> Value:
    """A new list of these values, which can also take items of the kind `item`."""
    made = new(e, item, *(value.kind for value in values))
    for value in values:
        push(e, made, value)
    return made
