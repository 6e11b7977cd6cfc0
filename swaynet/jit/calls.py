"""Calls out of the kernels: to code compiled later, and to Python.

This is how a user's rule reaches a loop that was compiled and cached without it. An exception
on the other side travels back through the kernels, as it would through Python.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils, typing
from numba.extending import intrinsic

from swaynet.jit.structs import Builder, Context

Generator = Callable[[Context, Builder, typing.Signature, Sequence[ir.Value]], ir.Value]
Intrinsic = tuple[typing.Signature, Generator]


@contextlib.contextmanager
def _clearing_nothing(builder: Builder) -> Iterator[None]:
    """Numba clears a call's scratch at the top of the caller, even if the call is seldom made."""
    top = builder.function.entry_basic_block.instructions
    before = set(top)
    yield
    top[:] = [each for each in top if each in before or not isinstance(each, ir.StoreInstr)]


def emit_call(
    context: Context,
    builder: Builder,
    address: ir.Value,
    signature: typing.Signature,
    values: Sequence[ir.Value],
) -> ir.Value:
    """Write a call of the compiled function at an address, and pass its exception on."""
    convention, result, arguments = context.call_conv, signature.return_type, signature.args
    pointer = convention.get_function_type(result, arguments).as_pointer()
    function = address if isinstance(address, ir.Function) else builder.inttoptr(address, pointer)
    with _clearing_nothing(builder):
        status, value = convention.call_function(builder, function, result, arguments, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return value


def emit_python_call(
    context: Context,
    builder: Builder,
    function_id: ir.Value,
    numbers: Sequence[tuple[types.Type, ir.Value]],
) -> None:
    """Write a call of the Python function with this `id`, and pass its exception on."""
    python, boxed = context.get_python_api(builder), []
    with _clearing_nothing(builder):
        lock = python.gil_ensure()
    for kind, value in numbers:
        if isinstance(kind, types.Float):
            boxed.append(
                python.float_from_double(context.cast(builder, value, kind, types.float64))
            )
        else:
            boxed.append(python.long_from_longlong(context.cast(builder, value, kind, types.int64)))
    result = python.call_function_objargs(builder.inttoptr(function_id, python.pyobj), boxed)
    for reference in (*boxed, result):
        python.decref(reference)
    python.gil_release(lock)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
        context.call_conv.return_exc(builder)


def call_at(signature: typing.Signature) -> Intrinsic:
    """For an intrinsic that takes an address, and then the arguments of the function there."""

    def generate(
        context: Context, builder: Builder, _: typing.Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return emit_call(context, builder, values[0], signature, values[1:])

    return signature.return_type(types.int64, *signature.args), generate


@intrinsic
def call(_: object, address: types.Type, state: types.Type, number: types.Type) -> Intrinsic:
    """Call a compiled function(state, whole number) that returns nothing."""
    return call_at(types.none(state, types.int64))


@intrinsic
def call_attempts(
    _: object, address: types.Type, state: types.Type, side: types.Type, agent: types.Type
) -> Intrinsic:
    """Call a compiled function(state, side, agent) that returns the next agent."""
    return call_at(types.int64(state, side, types.int64))


@intrinsic
def call_pull(
    _: object, address: types.Type, state: types.Type, node: types.Type, gap: types.Type
) -> Intrinsic:
    """Call a compiled function(state, node, gap) that returns a float."""
    return call_at(types.float64(state, types.int64, types.float64))


@intrinsic
def call_hook(
    _: object, address: types.Type, state: types.Type, listener: types.Type, speaker: types.Type
) -> Intrinsic:
    """Call a compiled function(state, listener, speaker) that returns a float."""
    return call_at(types.float64(state, types.int64, types.int64))


@intrinsic
def call_python(_: object, hook: types.Type, arguments: types.BaseTuple) -> Intrinsic:
    """hook(*arguments), for a struct's `Hook` and a tuple of numbers."""

    def generate(
        context: Context, builder: Builder, _: typing.Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        numbers = zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True)
        emit_python_call(context, builder, values[0], list(numbers))
        return context.get_dummy_value()

    return types.none(types.int64, arguments), generate


@intrinsic
def is_rare(_: object, condition: types.Type) -> Intrinsic:
    """The condition itself. It tells LLVM to favour the other case."""

    def generate(_: Context, builder: Builder, __: object, values: Sequence[ir.Value]) -> ir.Value:
        bit = cgutils.bool_t
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(expect, [values[0], cgutils.false_bit])

    return types.boolean(types.boolean), generate


@intrinsic
def prefetch(_: object, array: types.Array, place: types.Type) -> Intrinsic:
    """Start to load array[place] into the processor's cache. The place need not exist."""

    def generate(
        context: Context, builder: Builder, _: object, values: Sequence[ir.Value]
    ) -> ir.Value:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        arguments = [address, *map(cgutils.int32_t, (0, 3, 1))]  # to read, to keep, as data
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in arguments])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments
        )
        return context.get_dummy_value()

    return types.none(array, types.int64), generate
