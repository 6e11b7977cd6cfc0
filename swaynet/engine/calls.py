"""Calls out of the kernels: to code compiled later, and to Python.

This is how a user's rule reaches a loop that was compiled and cached without it. An exception
on the other side travels back through the kernels, as it would through Python.
"""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils, dispatcher, typing
from numba.extending import intrinsic

from swaynet.engine.structs import Builder, Context, Value

Generator = Callable[[Context, Builder, typing.Signature, Sequence[Value]], Value]
Intrinsic = tuple[typing.Signature, Generator]


def address_of(function: dispatcher.Dispatcher, arguments: tuple[types.Type, ...]) -> int:
    """Compile the function for these types, and say where `call` finds it."""
    function.compile(arguments)
    result = function.overloads[arguments]
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def _call_at(result: types.Type, arguments: tuple[types.Type, ...]) -> Intrinsic:
    def generate(
        context: Context, builder: Builder, _: typing.Signature, values: Sequence[Value]
    ) -> Value:
        convention = context.call_conv
        pointer = convention.get_function_type(result, arguments).as_pointer()
        status, value = convention.call_function(
            builder, builder.inttoptr(values[0], pointer), result, arguments, values[1:]
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value

    return result(types.int64, *arguments), generate


@intrinsic
def call(_: object, address: types.Type, state: types.Type, number: types.Type) -> Intrinsic:
    """Call a compiled function(state, whole number) that returns nothing."""
    return _call_at(types.none, (state, types.int64))


@intrinsic
def call_pull(
    _: object, address: types.Type, state: types.Type, node: types.Type, gap: types.Type
) -> Intrinsic:
    """Call a compiled function(state, node, gap) that returns a float."""
    return _call_at(types.float64, (state, types.int64, types.float64))


@intrinsic
def call_python(_: object, hook: types.Type, arguments: types.BaseTuple) -> Intrinsic:
    """hook(*arguments), for a struct's `Hook` and a tuple of numbers."""

    def generate(
        context: Context, builder: Builder, _: typing.Signature, values: Sequence[Value]
    ) -> Value:
        python, boxed = context.get_python_api(builder), []
        lock = python.gil_ensure()
        for kind, value in zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True):
            if isinstance(kind, types.Float):
                boxed.append(python.float_from_double(value))
            else:
                whole = context.cast(builder, value, kind, types.int64)
                boxed.append(python.long_from_longlong(whole))
        function = builder.inttoptr(values[0], ir.IntType(8).as_pointer())
        result = python.call_function_objargs(function, boxed)
        for reference in (*boxed, result):
            python.decref(reference)
        python.gil_release(lock)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(types.int64, arguments), generate
