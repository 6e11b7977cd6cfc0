"""Finding the entry for a call: of a built-in, a library's function, a method or the user's own."""

import builtins
import collections
import functools
import inspect
import math
import statistics
import sys
from collections.abc import Callable, Hashable, Sequence
from types import FunctionType

import numpy as np
from numba.core import dispatcher
from numba.np.ufunc import dufunc

from swaynet.compiler import captured, python_calls
from swaynet.compiler.captured import Source
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    PythonType,
    as_numba_kind,
    as_python_kind,
    captured_value,
    describe,
    foreign_of,
    generator_of,
    is_array,
    is_list,
    is_number,
    is_python_number,
    is_tuple,
    list_of,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.steps.step import Call, Inner
from swaynet.compiler.subset import attributes, built_ins, callables, generator, libraries
from swaynet.compiler.subset.arrays import functions
from swaynet.compiler.values import Entry, Stop, Value, known

_CONSUMERS_HOMES = builtins, collections, math, statistics
_LIBRARIES = {*sys.stdlib_module_names, "scipy", "pandas", "networkx", "mesa", "numba"} - {
    "__main__"
}


def call_step(e: Emitter, form: Call, callee: Value, *values: Value) -> Value:
    n_given = len(values) - len(form.keywords)
    given, keywords = [*values[:n_given]], dict(zip(form.keywords, values[n_given:], strict=True))
    if form.has_star:
        if not is_tuple((spread := e.not_none(given.pop())).kind):
            raise Refusal(
                f"a * can spread a tuple of fixed length, but not {describe(spread.kind)}."
            )
        given += e.parts(spread)
    return callables.call(e, callee, given, keywords)


@callables.call.register(PythonType.CAPTURED)
def _call_captured(
    e: Emitter, callee: Value, given: Sequence[Value], keywords: callables.Keywords
) -> Value:
    if not callable(captured_value(callee.kind)):
        return callables.call.otherwise(e, callee, given, keywords)
    return _captured(e, callee.kind.detail, given, keywords) or e.constant(None)


@callables.call.register(PythonType.METHOD)
def _call_method(
    e: Emitter, callee: Value, given: Sequence[Value], keywords: callables.Keywords
) -> Value:
    method, owner = callee.kind.detail, e.unwrap(callee)
    if inspect.isfunction(method):
        return callables.call_function(e, method, [owner, *given], keywords)
    if (foreign := foreign_of(owner.kind)) and not foreign.generator:
        return foreign.call_method(e, method, [owner, *given], keywords)
    owner = owner._replace(variable=e.routine.owner_of(callee.variable))
    return _method(e, method, [owner, *given], keywords) or e.constant(None)


def _method(
    e: Emitter, name: str, given: Sequence[Value], keywords: callables.Keywords
) -> Value | None:
    """Of the first of `given`."""
    kind = given[0].kind
    entries = attributes.methods_of(kind)
    if name in entries:
        return e.enter(entries[name], name, given, keywords)
    if generator_of(kind) is np.random.Generator:
        return generator.method(e, name, *given, **keywords)
    if is_array(kind) or (is_number(kind) and not is_python_number(kind)):
        return functions.method(e, name, *given, **keywords)
    return python_calls.ask_method(e, name, *given, **keywords)


@functools.cache
def _entries() -> dict[object, Entry]:
    """By the built-in or library function that each stands for."""
    return built_ins.entries() | libraries.entries() | {super: callables.make_super}


def _captured(
    e: Emitter, source: Source, given: Sequence[Value], keywords: callables.Keywords
) -> Value | None:
    """A call of something that the rule finds in its module, its class or the built-ins."""
    called: Callable[..., object] = source.value  # type: ignore[assignment]
    home = str(getattr(called, "__module__", None) or type(called).__module__).partition(".")[0]
    if isinstance(called, Hashable) and called in _entries():
        return e.enter(_entries()[called], source.name, given, keywords)
    if home == "numpy" or type(getattr(called, "__self__", None)).__name__ == "ufunc":
        return functions.call(e, called, source.name, *given, **keywords)
    is_vectorised = isinstance(called, dufunc.DUFunc)
    if is_vectorised or called is getattr(math, getattr(called, "__name__", ""), None):
        return python_calls.ask(e, source.name, called, *given, **keywords)
    if inspect.isclass(called) and issubclass(called, BaseException) and not keywords:
        return e.wrap(e.pack(given), PythonType.ERROR, called)
    if inspect.isclass(called) and issubclass(called, tuple) and hasattr(called, "_fields"):
        return e.pack(list(map(e.plain, callables.bound(e, called, given, keywords))), called)
    if isinstance(called, dispatcher.Dispatcher):
        return _numbas(e, called, callables.bound(e, called.py_func, given, keywords))
    if inspect.isfunction(called) and (home not in _LIBRARIES or e.routine.is_runtime):
        return callables.call_function(e, called, given, keywords)
    is_numbas = "numba" in (home, type(called).__module__.partition(".")[0])
    raise Refusal(f"{source.name} is not available.", once_ran=is_numbas)


def _numbas(e: Emitter, function: dispatcher.Dispatcher, given: Sequence[Value]) -> Value:
    """Python would run the very same code, and get its own numbers back."""
    values = [python_calls.settled(e, value) for value in given]
    values = [
        Value(list_of(as_numba_kind(v.kind.dtype)), v.code) if is_list(v.kind) else v
        for v in values
    ]
    found = e.native(function, *values)
    return e.cast(found, as_python_kind(found.kind)) if is_number(found.kind) else found


def function_value(e: Emitter, inner: Inner, defaults: Value | None = None) -> Value:
    """A lambda that is passed on. Others were written out where they are called."""
    if inner.code.co_name == "<genexpr>":
        raise Refusal(
            "a generator can only stand inside a function that takes all of it, such as sum, max "
            "or Counter. Build a list instead, and for next put iter(...) around that."
        )
    if inner.shared or defaults:
        raise Refusal(
            "a function that uses the variables around it can be called or be a key, "
            "but not be passed on. Use a comprehension, or pass those variables as arguments."
        )
    function = FunctionType(inner.code, e.routine.function.__globals__)
    return captured.read(e, e.translation.source(inner.code, "a function", lambda _: function))


def check_built_in(e: Emitter, name: str, function: Value) -> None:
    if not any(
        captured_value(function.kind) is getattr(home, name, 0) for home in _CONSUMERS_HOMES
    ):
        raise Refusal(
            f"this {name} is not Python's own, so it cannot be given a generator or a key."
        )


def throw(e: Emitter, error: Value) -> None:
    is_made = python_type_of(error.kind) is PythonType.ERROR
    cls = error.kind.detail if is_made else captured_value(error.kind)
    if not (inspect.isclass(cls) and issubclass(cls, BaseException)):
        raise Refusal(f"{describe(error.kind)} cannot be raised.")
    arguments = list(map(known, e.parts(error))) if is_made else []
    if e.routine.is_runtime and not any(isinstance(each, Value) for each in arguments):
        e.fail(cls(*arguments))
    python_calls.call(e, _raise, error)
    raise Stop


def _raise(error: BaseException) -> None:
    if not inspect.isclass(error):  # an array among its arguments must outlast the rule's call
        error.args = tuple(a.copy() if isinstance(a, np.ndarray) else a for a in error.args)
    raise error
