"""Lists and tuples. A list is Numba's, and `twins/lists.py` has most of its methods."""

import operator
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
    describe,
    is_list,
    is_tuple,
    is_whole,
    less_none,
    list_of,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.subset import arithmetic, items, loops, ordering
from swaynet.compiler.values import Entry, Value
from swaynet.jit.calls import emit_call
from swaynet.jit.structs import Builder


def type_of(kind: Kind) -> type | None:
    """Which of the two it is to Python, if that is known."""
    if is_list(kind) or python_type_of(kind) is PythonType.CAPTURED_LIST:
        return list
    return tuple if is_tuple(kind) or python_type_of(kind) is PythonType.TUPLE else None


# With no checks


def _shared(
    e: Emitter, write: Callable[..., ir.Value], form: Signature, codes: list[ir.Value]
) -> ir.Value:
    """Calls code that stands once in the module, so that LLVM has less to go through."""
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
    """An empty list that can take all of these."""
    item = common(item_kinds)
    return new_exactly(e, e.translation.wider_items.get(item, item))


def new_exactly(e: Emitter, item: Kind, capacity: int = 16) -> Value:
    kind = list_of(item)

    def allocate(builder: Builder, count: ir.Value) -> ir.Value:
        made = ListInstance.allocate(e.context, builder, kind, count)
        made.size = e.context.get_constant(INT, 0)
        return made.value

    return e.make_new(
        kind, lambda: _shared(e, allocate, signature(kind, INT), [e.constant(capacity).code])
    )


def _instance(e: Emitter, value: Value) -> ListInstance:
    return ListInstance(e.context, e.builder, value.kind, value.code)


def push(e: Emitter, self: Value, item: Value) -> None:
    def grow(builder: Builder, code: ir.Value) -> ir.Value:
        full = ListInstance(e.context, builder, self.kind, code)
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
    def write() -> ir.Value:
        code = _instance(e, self).getitem(place.code)
        e.context.nrt.incref(e.builder, self.kind.dtype, code)
        return code

    return e.make_new(self.kind.dtype, write)


def put(e: Emitter, self: Value, place: Value, item: Value) -> None:
    item = e.cast(item, self.kind.dtype)
    if e.builder:
        e.context.nrt.incref(e.builder, item.kind, item.code)
        _instance(e, self).setitem(place.code, item.code, incref=False)


def set_length(e: Emitter, self: Value, length: Value) -> None:
    """For a list of numbers. New ones have any value."""
    if e.builder:
        instance = _instance(e, self)
        with e.builder.if_then(
            e.builder.icmp_signed(">", length.code, instance._payload.allocated)
        ):
            instance.resize(length.code)
        instance.size = length.code


def _take_last(e: Emitter, self: Value) -> Value:
    def write() -> ir.Value:
        instance = _instance(e, self)
        instance.size = e.builder.sub(instance.size, instance.size.type(1))
        return instance.getitem(instance.size)

    return e.make_new(self.kind.dtype, write)


# Making one


def wanted_item(e: Emitter) -> Kind:
    """A new list is made for all that its variable will later be given."""
    kind = less_none(e.wanted)
    base = kind.base if python_type_of(kind) in (PythonType.TUPLE, PythonType.SEQUENCE) else kind
    return base.dtype if is_list(base) else NEVER


def of(e: Emitter, values: Sequence[Value], item: Kind = NEVER) -> Value:
    made = new(e, item, *(value.kind for value in values))
    for value in values:
        push(e, made, value)
    return made


def copied(e: Emitter, value: Value, item: Kind = NEVER, in_any_order: bool = False) -> Value:
    """A new list of anything's items, wide enough for `item` too."""
    source = loops.iterator(e, value, in_any_order)
    made = new(e, item, loops.item_kind(e, source))
    with loops.each(e, source) as each:
        push(e, made, each)
    return made


def as_list(e: Emitter, value: Value, in_any_order: bool = False) -> Value:
    """For reading only."""
    value = e.sure(value)
    held = (
        e.unwrap(value)
        if python_type_of(value.kind)
        in (PythonType.TUPLE, PythonType.SEQUENCE, PythonType.UNORDERED)
        else value
    )
    return held if is_list(held.kind) else copied(e, value, in_any_order=in_any_order)


def picked(e: Emitter, source: Value, places: Value) -> Value:
    made = new(e, loops.item_kind(e, source), wanted_item(e))
    e.call_runtime(runtime_lists.pick, made, source, places)
    return made


# Changing one


def check_changeable(value: Value, action: str) -> None:
    if python_type_of(value.kind) in (
        PythonType.CAPTURED,
        PythonType.CAPTURED_LIST,
        PythonType.CAPTURED_SET,
    ):
        raise Refusal(
            f"{describe(value.kind)} can be read, but {action} would change it. Use an array."
        )
    if not is_list(value.kind):
        raise Refusal(f"{action} does not work on {describe(value.kind)}.")


def make_room_for(e: Emitter, self: Value, item: Kind) -> None:
    e.cast(self, list_of(common([self.kind.dtype, item])))


def append(e: Emitter, self: Value, item: Value, /) -> None:
    make_room_for(e, self, item.kind)
    push(e, self, item)


def extend(e: Emitter, self: Value, more: Value, /) -> None:
    source = copied(e, more)  # which may be the list itself
    make_room_for(e, self, source.kind.dtype)
    e.call_runtime(runtime_lists.extend, self, source)


def keep_only(e: Emitter, self: Value, item: Value) -> None:
    e.call_runtime(runtime_lists.clear, self)
    append(e, self, item)


def rearrange(e: Emitter, self: Value, places: Value) -> None:
    before = copied(e, self)
    e.call_runtime(runtime_lists.clear, self)
    e.call_runtime(runtime_lists.pick, self, before, places)


def pop(e: Emitter, self: Value, index: Value | None = None, /) -> Value:
    size = items.length(e, self)
    e.fail_if(e.native(operator.eq, size, 0), IndexError("pop from empty list"))
    if index is None:
        return _take_last(e, self)
    return e.call_runtime(
        runtime_lists.take_out, self, items.place_in(e, size, index, "pop index out of range")
    )


def _insert(e: Emitter, self: Value, index: Value, item: Value, /) -> None:
    make_room_for(e, self, item.kind)
    e.call_runtime(runtime_lists.insert, self, arithmetic.whole(e, index, "insert"), item)


def _index(e: Emitter, self: Value, item: Value, /, *bounds: Value) -> Value:
    part = e.pack([*bounds, e.constant(None), e.constant(None)][:2])
    return e.call_runtime(
        runtime_lists.index, as_list(e, self), item, e.wrap(part, PythonType.SLICE)
    )


def operate(e: Emitter, function: object, left: Value, right: Value, in_place: bool) -> Value:
    """+ and *."""
    if function is operator.mul and is_whole(left.kind):
        left, right, in_place = right, left, False
    own, other = type_of(left.kind), type_of(right.kind)
    if in_place and own is list:
        check_changeable(left, "this operator")
    if function is operator.add and own is list and in_place:
        extend(e, left, right)
        return left
    if function is operator.add and is_tuple(left.kind) and is_tuple(right.kind):
        return e.pack([*e.parts(left), *e.parts(right)])
    if function is operator.add and own and own is other:
        made = copied(e, left, common([loops.item_kind(e, right), wanted_item(e)]))
        e.call_runtime(runtime_lists.extend, made, right)
    elif function is operator.mul and own and is_whole(right.kind):
        part = copied(e, left) if in_place else as_list(e, left)
        made = left if in_place and own is list else new(e, part.kind.dtype, wanted_item(e))
        e.call_runtime(runtime_lists.clear, made)
        e.call_runtime(runtime_lists.repeat, made, part, arithmetic.whole(e, right))
    else:
        raise Refusal(
            f"this operator does not work on {describe(left.kind)} and {describe(right.kind)}."
        )
    return e.wrap(made, PythonType.TUPLE) if own is tuple else made


READING: dict[str, Entry] = {
    "count": lambda e, self, item, /: e.call_runtime(runtime_lists.count, self, item),
    "index": _index,
}
COPYING: dict[str, Entry] = {"copy": lambda e, self: copied(e, self, wanted_item(e))}
CHANGING: dict[str, Entry] = {
    "append": append,
    "clear": lambda e, self: e.call_runtime(runtime_lists.clear, self),
    "extend": extend,
    "insert": _insert,
    "pop": pop,
    "remove": lambda e, self, item, /: pop(e, self, _index(e, self, item)) and None,
    "reverse": lambda e, self: e.call_runtime(runtime_lists.reverse, self),
    "sort": lambda e, self, /, **keywords: ordering.sort(e, self, **keywords),
}
