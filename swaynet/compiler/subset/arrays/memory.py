"""Making, viewing and going through arrays, with no checks.

A rule's arrays cannot outlive its call. So small ones go into a block of the stack, its *room*,
where they cost next to nothing and need no count of references.
"""

import contextlib
import functools
import operator
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.np import arrayobj

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import BOOL, INT, Kind, array_of, as_numpy_kind, dtype_of, is_array
from swaynet.compiler.values import Value

Sizes = Sequence[Value]  # a shape, strides, or the place of an item

ROOM, LARGEST = 32_768, 2048  # in bytes
ROOM_KIND = types.UniTuple(types.voidptr, 2)  # the block, and the count of its bytes that are taken
_WORD, _ADDRESS = ir.IntType(64), cgutils.voidptr_t
_ALIGNMENT = 8


def new_room(e: Emitter) -> ir.Value:
    if not e.translation.makes_arrays:
        return e.blank(ROOM_KIND).code
    parts = (
        cgutils.alloca_once(e.builder, _WORD, ROOM // 8),
        cgutils.alloca_once_value(e.builder, _WORD(0)),
    )
    return cgutils.pack_array(e.builder, [e.builder.bitcast(part, _ADDRESS) for part in parts])


def _room(e: Emitter, part: int = 0) -> ir.Value:
    return e.builder.extract_value(e.routine.parameters(e.builder, e.context)[-1], part)


def _allocate(e: Emitter, size: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The address, and what counts the references to it."""
    builder, taken = e.builder, e.builder.bitcast(_room(e, 1), _WORD.as_pointer())
    start = builder.load(taken)
    end = builder.add(start, builder.and_(builder.add(size, _WORD(7)), _WORD(-_ALIGNMENT)))
    fits = builder.and_(
        builder.icmp_unsigned("<=", size, _WORD(LARGEST)),
        builder.icmp_unsigned("<=", end, _WORD(ROOM)),
    )
    builder.store(builder.select(fits, end, start), taken)
    data = cgutils.alloca_once_value(builder, builder.gep(_room(e), [start]))
    counter = cgutils.alloca_once_value(builder, _ADDRESS(None))
    with cgutils.if_unlikely(builder, builder.not_(fits)):
        on_heap = e.context.nrt.meminfo_alloc(builder, size)
        builder.store(on_heap, counter)
        builder.store(e.context.nrt.meminfo_data(builder, on_heap), data)
    return builder.load(data), builder.load(counter)


def _assemble(
    e: Emitter, kind: Kind, data: ir.Value, shape: Sizes, strides: Sizes, counter: ir.Value = None
) -> ir.Value:
    array = e.context.make_array(kind)(e.context, e.builder)
    sizes, steps = [size.code for size in shape], [stride.code for stride in strides]
    start = e.builder.bitcast(data, array.data.type)
    arrayobj.populate_array(array, start, sizes, steps, dtype_of(kind).itemsize, counter)
    return array._getvalue()


def at_address(e: Emitter, kind: Kind, data: Value, shape: Sizes, strides: Sizes) -> Value:
    """For memory that someone else keeps alive."""
    return e.make(
        kind, lambda: _assemble(e, kind, e.builder.inttoptr(data.code, _ADDRESS), shape, strides)
    )


def product(e: Emitter, sizes: Sizes, start: int = 1) -> Value:
    return functools.reduce(functools.partial(e.native, operator.mul), sizes, whole(e, start))


def whole(e: Emitter, number: int) -> Value:
    return e.cast(e.constant(number), INT)


def are_equal(e: Emitter, one: Sizes, other: Sizes) -> Value:
    found = e.plain(e.constant(len(one) == len(other)))
    for own, others in zip(one, other, strict=False):
        found = e.both(found, e.native(operator.eq, own, others))
    return found


def packed_strides(e: Emitter, shape: Sizes, dtype: np.dtype) -> list[Value]:
    return [product(e, shape[axis + 1 :], dtype.itemsize) for axis in range(len(shape))]


def new(e: Emitter, shape: Sizes, dtype: np.dtype) -> Value:
    e.translation.makes_arrays, kind = True, array_of(dtype, len(shape))

    def write() -> ir.Value:
        data, counter = _allocate(e, product(e, shape, dtype.itemsize).code)
        return _assemble(e, kind, data, shape, packed_strides(e, shape, dtype), counter)

    return e.make_new(kind, write)


def _fields(e: Emitter, array: Value) -> cgutils.Structure:
    return e.context.make_array(array.kind)(e.context, e.builder, array.code)


def _sizes(e: Emitter, array: Value, field: str) -> list[Value]:
    sizes = Value(INT, e.builder and getattr(_fields(e, array), field))
    return [e.field(sizes, axis, INT) for axis in range(array.kind.ndim)]


def shape(e: Emitter, array: Value) -> list[Value]:
    return _sizes(e, array, "shape")


def strides(e: Emitter, array: Value) -> list[Value]:
    return _sizes(e, array, "strides")


def address(e: Emitter, array: Value) -> Value:
    return e.make(INT, lambda: e.builder.ptrtoint(_fields(e, array).data, _WORD))


def _pointer(e: Emitter, array: Value, place: Sizes) -> ir.Value:
    data, offset = _fields(e, array).data, _WORD(0)
    for index, stride in zip(place, strides(e, array), strict=False):
        offset = e.builder.add(offset, e.builder.mul(index.code, stride.code))
    return e.builder.bitcast(e.builder.gep(e.builder.bitcast(data, _ADDRESS), [offset]), data.type)


def view(e: Emitter, array: Value, shape: Sizes, strides: Sizes, start: Sizes = ()) -> Value:
    kind = array.kind.copy(ndim=len(shape), layout="A")

    def write() -> ir.Value:
        counter = _fields(e, array).meminfo
        return _assemble(e, kind, _pointer(e, array, start), shape, strides, counter)

    return e.make(kind, write)


def at(e: Emitter, array: Value, place: Sizes) -> Value:
    """An item, or with fewer indices a view. A number is its own item everywhere."""
    if not is_array(array.kind):
        return array
    if (used := len(place)) < array.kind.ndim:
        return view(e, array, shape(e, array)[used:], strides(e, array)[used:], place)
    return e.make(
        as_numpy_kind(array.kind.dtype),
        lambda: arrayobj.load_item(e.context, e.builder, array.kind, _pointer(e, array, place)),
    )


def put(e: Emitter, array: Value, place: Sizes, item: Value) -> None:
    item = e.cast(item, array.kind.dtype)
    if e.builder:
        arrayobj.store_item(e.context, e.builder, array.kind, item.code, _pointer(e, array, place))


def is_from_outside(e: Emitter, array: Value) -> Value:
    """Neither in the room nor on the heap."""

    def write() -> ir.Value:
        builder, room = e.builder, e.builder.ptrtoint(_room(e), _WORD)
        is_far = builder.icmp_unsigned(">", builder.sub(address(e, array).code, room), _WORD(ROOM))
        return builder.and_(is_far, cgutils.is_null(builder, _fields(e, array).meminfo))

    return e.make(BOOL, write)


@contextlib.contextmanager
def each_place(e: Emitter, shape: Sizes) -> Iterator[list[Value]]:
    with contextlib.ExitStack() as loops:
        yield [loops.enter_context(e.count(size)) for size in shape]


def tabulate(e: Emitter, shape: Sizes, item_at: Callable[[Emitter, Sizes], Value]) -> Value:
    """A new array with an item for each place. Without any axis, that is the item itself."""
    if not shape:
        return item_at(e, [])
    made = new(e, shape, dtype_of(e.trial(item_at, shape)))
    if e.builder:
        with each_place(e, shape) as place:
            put(e, made, place, item_at(e, place))
    return made


# Broadcasting


_MISFIT = ValueError("operands could not be broadcast together")


def shared_shape(e: Emitter, *values: Value) -> list[Value]:
    """`spread_over` then checks that all fit it."""
    shapes = sorted((shape(e, value) for value in values if is_array(value.kind)), key=len)
    found = shapes.pop() if shapes else []
    for other in shapes:
        for axis in range(-len(other), 0):
            found[axis] = e.choose(e.native(operator.eq, found[axis], 1), other[axis], found[axis])
    return found


def spread_over(e: Emitter, value: Value, wanted: Sizes, misfit: Exception = _MISFIT) -> Value:
    """A view in which an axis of one item repeats that item."""
    if not is_array(value.kind):
        return value
    n_new, zero = len(wanted) - value.kind.ndim, whole(e, 0)
    if n_new < 0:
        e.fail(misfit)
    steps = [zero] * n_new
    for size, stride, needed in zip(
        shape(e, value), strides(e, value), wanted[n_new:], strict=True
    ):
        differs = e.native(operator.ne, size, needed)
        e.fail_if(e.both(differs, e.native(operator.ne, size, 1)), misfit)
        steps.append(e.choose(differs, zero, stride))
    return view(e, value, wanted, steps)


def mapped(e: Emitter, function: Callable[..., Value], *values: Value) -> Value:
    """A function of numbers, applied to arrays item by item."""
    sizes = shared_shape(e, *values)
    spread = [spread_over(e, value, sizes) for value in values]
    return tabulate(e, sizes, lambda e, place: function(e, *(at(e, v, place) for v in spread)))
