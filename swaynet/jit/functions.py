"""The decorators that hand a function to Numba.

A *kernel* becomes machine code of its own. Python and other kernels reach it through an address,
which is filled in at the first call, so a run compiles only the kernels that it uses. Its types
are those of its annotations.

An *inline* function becomes part of each kernel that calls it. It is not optimised on its own,
which would take most of the time and be thrown away.
"""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler_lock, registry, typing
from numba.extending import intrinsic

from swaynet._garbage import no_collecting
from swaynet._signals import postponing_stops
from swaynet.jit import cache, notice
from swaynet.jit.calls import Intrinsic, emit_call, emit_python_call
from swaynet.jit.pieces import PieceCompiler
from swaynet.jit.structs import Builder, Context, compiled_type

Function = TypeVar("Function", bound=Callable[..., object])

# No fastmath: it would let results depend on the processor.
_OPTIONS = {"nopython": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_WORD = ir.IntType(64)


class Kernel:
    """A function that is compiled, or read from the cache, when it is first called."""

    def __init__(self, function: Callable[..., object], **options: bool) -> None:
        functools.update_wrapper(self, function)
        self._function, self._options = function, options
        self._name = f"{function.__module__}.{function.__qualname__}"
        declared = inspect.signature(function)
        self._signature = compiled_type(declared.return_annotation)(
            *(compiled_type(each.annotation) for each in declared.parameters.values())
        )
        self._dispatcher: registry.CPUDispatcher | None = None
        # Compiled callers find the address here, or else the function that fills it in.
        self._bind = self._bind_in_mid_run
        self._slot = np.array([0, id(self._bind)], np.int64)
        llvm.add_symbol(self._name, self._slot.ctypes.data)

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return (self._dispatcher or self.load())(*arguments, **keywords)

    @property
    def address(self) -> int:
        """Of its machine code."""
        self.load()
        return int(self._slot[0])

    def load(self) -> registry.CPUDispatcher:
        """Compile it or read it from the cache, unless that has been done."""
        if self._dispatcher:  # without waiting for what another thread is compiling
            return self._dispatcher
        with compiler_lock.global_compiler_lock:
            if self._dispatcher is None:
                options = _OPTIONS | {"boundscheck": False, "forceinline": False} | self._options
                dispatcher = registry.CPUDispatcher(self._function, targetoptions=options)
                dispatcher._cache = entries = cache.FunctionEntries(
                    self._function, cache.MACHINE_CODE
                )
                with (
                    entries.taking_turns(self._signature, on_miss=notice.announce),
                    no_collecting(),
                ):
                    dispatcher.compile(self._signature)
                dispatcher.disable_compile()
                self._slot[0], self._dispatcher = address_of(dispatcher), dispatcher
            return self._dispatcher

    def _bind_in_mid_run(self) -> None:
        """Another kernel calls this on finding that this one has no address yet."""
        # Ctrl-C at this moment would leave a tick half done.
        with postponing_stops():
            self.load()

    @functools.cached_property
    def _numba_type_(self) -> types.Type:
        """Makes it callable from compiled code."""

        def generate(
            context: Context, builder: Builder, _: typing.Signature, values: Sequence[ir.Value]
        ) -> ir.Value:
            known = builder.module.globals.get(self._name)
            slot = known or ir.GlobalVariable(builder.module, _WORD, self._name)
            with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
                emit_python_call(context, builder, builder.load(builder.gep(slot, [_WORD(1)])), [])
            return emit_call(context, builder, builder.load(slot), self._signature, values)

        call = _intrinsic_like(self._function, lambda *_, **__: (self._signature, generate))
        context = registry.cpu_target.typing_context
        context.refresh()  # so that it knows the new intrinsic
        return context.resolve_value_type(call)


class Piece(registry.CPUDispatcher):
    """A function that only compiled code can call."""

    def get_call_template(
        self, args: Sequence[types.Type], kws: Mapping[str, types.Type]
    ) -> object:
        # Numba would compile it anew for each constant, which LLVM folds in any case.
        def general(kind: types.Type) -> types.Type:
            is_number = isinstance(kind, types.IntegerLiteral | types.BooleanLiteral)
            return types.unliteral(kind) if is_number else kind

        keywords = {name: general(kind) for name, kind in kws.items()}
        return super().get_call_template(tuple(map(general, args)), keywords)


def piece(function: Callable[..., object], **options: object) -> Piece:
    """Wrap a function so that it is compiled only as part of its callers."""
    usual = {"forceinline": True, "no_cpython_wrapper": True, "boundscheck": False, "_nrt": True}
    return Piece(function, targetoptions=_OPTIONS | usual | options, pipeline_class=PieceCompiler)


def call_piece(
    context: Context,
    builder: Builder,
    function: Piece,
    kinds: tuple[types.Type, ...],
    values: Sequence[ir.Value],
) -> ir.Value:
    """Write a call of a piece, which is compiled for these types."""
    function.compile(kinds)
    result = function.overloads[kinds]
    context.add_linking_libs([result.library])
    return context.call_internal(builder, result.fndesc, result.signature, values)


def result_of(function: Piece, *kinds: types.Type) -> types.Type:
    """The type that a piece returns for arguments of these types."""
    function.compile(kinds)
    return function.overloads[kinds].signature.return_type


def _intrinsic_like(model: Callable[..., object], call: Callable[..., Intrinsic]) -> Callable:
    """With the model's name and arguments."""
    own = inspect.signature(model).parameters.values()
    first = inspect.Parameter("typing_context", inspect.Parameter.POSITIONAL_ONLY)
    call.__signature__ = inspect.Signature([first, *own])  # type: ignore[attr-defined]
    call.__name__ = model.__name__
    return intrinsic(prefer_literal=True)(call)


def address_of(function: registry.CPUDispatcher) -> int:
    """Where `calls.call` finds a function that has been compiled for one signature."""
    (result,) = function.overloads.values()
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def compile_now(function: Callable[..., object], *arguments: types.Type) -> registry.CPUDispatcher:
    """For code that is made while the program runs, and so cannot be cached."""
    dispatcher = numba.jit([arguments], no_cpython_wrapper=True, **_OPTIONS)(function)
    result = dispatcher.overloads[arguments]
    # The pieces have no machine code of their own, which would have been told these.
    for environment in result._find_referenced_environments():
        result.codegen.set_env(environment.env_name, environment)
    return dispatcher


def kernel(function: Function) -> Function:
    """Make the function a kernel. It must allocate nothing, as Numba counts no references."""
    return cast(Function, Kernel(function, _nrt=False))


def long_kernel(function: Function) -> Function:
    """A kernel that is worth letting go of Python's lock for."""
    return cast(Function, Kernel(function, _nrt=False, nogil=True))


def allocating_kernel(function: Function) -> Function:
    """A long kernel that may make lists and arrays."""
    return cast(Function, Kernel(function, _nrt=True, nogil=True))


def inline(function: Function) -> Function:
    """Make the function part of each kernel that calls it. It must allocate nothing."""
    return cast(Function, piece(function, _nrt=False))


def cached_inline(function: Function) -> Function:
    """For what users' rules are made of, so that those compile quickly. It may allocate."""
    result = piece(function)
    result._cache = cache.FunctionEntries(function, cache.BITCODE)
    return cast(Function, result)
