"""Calling Python itself from a compiled rule.

This is how `print`, text and the rest of NumPy work there: they *are* Python's, at Python's speed.
What comes back is checked against the kind that the code expects.
"""

import copy
from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from swaynet.compiler import boxing, samples
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    INT,
    NONE,
    Kind,
    PythonType,
    as_numba_kind,
    describe,
    dtype_of,
    is_list,
    is_mutable,
    kind_for,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import list_memory
from swaynet.compiler.values import Stop, Value
from swaynet.jit.calls import emit_python_call

Function = Callable[..., object]


def call(
    e: Emitter, function: Function, /, *arguments: Value, result: Kind = NONE, **keywords: Value
) -> Value:
    """Without a word to the user, so it is for rare cases."""
    values = [_boxable(e, each) for each in (*arguments, *keywords.values())]
    kinds, function = [value.kind for value in values], _by_position(function, [*keywords])
    mutable = [place for place, kind in enumerate(kinds) if is_mutable(kind)]
    lost = e.refusal("this would change a list in place. Use an array there.")
    other = e.refusal(f"this gives something other than {describe(result)} here.")

    def answer(*boxed: object) -> object:
        given = list(map(boxing.revived, kinds, boxed))
        before = [copy.copy(given[place]) for place in mutable]
        found = function(*given)
        if mutable and before != [given[place] for place in mutable]:
            raise copy.copy(lost)
        if result != NONE and not samples.fits(found, result):
            raise copy.copy(other)
        return found

    stored = boxing.unboxed_as(result)
    found = e.make_new(stored, lambda: _write_call(e, e.translation.keep(answer), values, stored))
    return e.cast(found, result)


def slowly(e: Emitter, name: str, function: Function, *arguments: Value, result: Kind) -> Value:
    """For what is left to Python every time, of which the user is told."""
    e.note_slow(name)
    return call(e, function, *arguments, result=result)


def _by_position(function: Function, keywords: list[str]) -> Function:
    def positional(*given: object) -> object:
        n_plain = len(given) - len(keywords)
        return function(*given[:n_plain], **dict(zip(keywords, given[n_plain:], strict=True)))

    return positional if keywords else function


def _boxable(e: Emitter, value: Value) -> Value:
    if python_type_of(value.kind) in (PythonType.ITERATOR, PythonType.METHOD, PythonType.SUPER):
        raise Refusal(f"{describe(value.kind)} cannot be used here. Make a list of it, or call it.")
    if isinstance(value.kind, types.RangeType):
        return e.wrap(e.pack([e.field(value, place, INT) for place in range(3)]), PythonType.RANGE)
    return e.plain(value)


def ask(e: Emitter, name: str, function: Function, /, *given: Value, **keywords: Value) -> Value:
    """Call a function whose result's kind is not known beforehand."""
    values = [settled(e, value) for value in (*given, *keywords.values())]
    kinds, positional = [value.kind for value in values], _by_position(function, [*keywords])
    result = samples.result_of(positional, kinds) or samples.numbas_result(
        function, kinds, keywords
    )
    if result is None:
        what = " and ".join(map(describe, kinds)) or "no arguments"
        raise Refusal(f"{name} is not available for {what}.")
    if name:
        e.note_slow(name)
    if not is_list(result):
        return call(e, positional, *values, result=result)
    waiting: list[object] = []

    def start(*arguments: object) -> int:
        waiting[:] = reversed(cast(list[object], positional(*arguments)))
        return len(waiting)

    made = list_memory.new(e, result.dtype, list_memory.wanted_item(e))
    with e.count(call(e, start, *values, result=INT)):
        list_memory.push(e, made, call(e, waiting.pop, result=result.dtype))
    return made


def ask_method(e: Emitter, name: str, /, *given: Value, **keywords: Value) -> Value:
    """Of the first of `given`."""
    return ask(e, name, samples.Method(name), *given, **keywords)


def ask_for_items(e: Emitter, name: str, function: Callable[..., Iterable], *given: Value) -> Value:
    return ask(e, name, lambda *arguments: list(function(*arguments)), *given)


def settled(e: Emitter, value: Value) -> Value:
    """A number that may be Python's or NumPy's, as NumPy's."""
    is_either = python_type_of(value.kind) is PythonType.EITHER
    return e.cast(value, kind_for(dtype_of(value.kind))) if is_either else value


def check(e: Emitter, is_unusual: Value, function: Function, *numbers: Value) -> None:
    """In an unusual case, let a Python function raise the right error, or pass."""
    with e.when(is_unusual, is_rare=True):
        if e.builder:
            address = e.context.get_constant(INT, id(e.translation.keep(function)))
            given = [(as_numba_kind(number.kind), number.code) for number in numbers]
            emit_python_call(e.context, e.builder, address, given)


def once(e: Emitter, condition: Value, function: Callable[[], object]) -> None:
    """The first time that the condition holds."""
    is_due = e.translation.keep(np.ones(1, np.int8))

    def read() -> ir.Value:
        address = cgutils.intp_t(is_due.ctypes.data).inttoptr(cgutils.voidptr_t)
        return cgutils.is_not_null(e.builder, e.builder.load(address))

    def call_it() -> None:
        is_due.fill(0)
        function()

    check(e, e.both(condition, e.make(BOOL, read)), call_it)


def throw(e: Emitter, error: Exception) -> NoReturn:
    """For an error of a library's own, which Numba could not make again."""

    def fail() -> None:
        raise error.with_traceback(None)

    check(e, e.constant(value=True), fail)
    raise Stop


def _write_call(e: Emitter, function: Function, values: Sequence[Value], result: Kind) -> ir.Value:
    """Takes the GIL, boxes the arguments, calls, and unboxes the answer."""
    context, builder = e.context, e.builder
    python = context.get_python_api(builder)
    lock, boxed = python.gil_ensure(), []
    for kind, code, _ in values:
        context.nrt.incref(builder, kind, code)  # boxing takes a reference
        boxed.append(python.from_native_value(kind, code, context.get_env_manager(builder)))
    address = context.get_constant(INT, id(function)).inttoptr(python.pyobj)
    answer = python.call_function_objargs(address, boxed)
    for each in boxed:
        python.decref(each)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):
        python.gil_release(lock)
        context.call_conv.return_exc(builder)
    found = python.to_native_value(result, answer).value
    python.decref(answer)
    python.gil_release(lock)
    return found
