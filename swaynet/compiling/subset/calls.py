"""Calls: of the user's own functions and methods, and of all that the subset offers."""

import builtins
import inspect
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from types import FunctionType

from numba.core import dispatcher
from numba.np.ufunc import dufunc

from swaynet.agents._listener import Listener
from swaynet.compiling import outside, python_calls
from swaynet.compiling.emitter import Emitter, Stop, Value
from swaynet.compiling.kinds import describe, is_tuple, role_of
from swaynet.compiling.outside import Source
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.steps.step import Call, Inner
from swaynet.compiling.subset import (
    agents,
    arrays,
    attributes,
    built_ins,
    containers,
    dice,
    rarities,
)
from swaynet.compiling.views import RANDOM, RNG, SELF, View

Keywords = Mapping[str, Value]
_LIBRARIES = {*sys.stdlib_module_names, "scipy", "pandas", "networkx", "mesa", "numba"} - {
    "__main__"
}


def call_step(e: Emitter, call: Call, callee: Value, *values: Value) -> Value | None:
    n_given = len(values) - len(call.keywords)
    given, keywords = (
        list(values[:n_given]),
        dict(zip(call.keywords, values[n_given:], strict=True)),
    )
    if call.has_star:
        if not is_tuple((spread := e.sure(given.pop())).kind):
            raise Refusal(
                f"a * can spread a tuple of fixed length, but not {describe(spread.kind)}."
            )
        given += e.parts(spread)
    callee = e.sure(callee)
    role, detail = role_of(callee.kind), getattr(callee.kind, "detail", None)
    if role == "method" and isinstance(detail, str):
        return _method(
            e,
            detail,
            e.unwrap(callee)._replace(variable=e.routine.owner_of(callee.variable)),
            given,
            keywords,
        )
    if role == "method":
        return call_function(e, detail, [e.unwrap(callee), *given], keywords)  # type: ignore[arg-type]
    if role != "outside" or not callable(callee.kind.detail.value):
        raise Refusal(f"{describe(callee.kind)} cannot be called.")
    return _outside(e, callee.kind.detail, given, keywords)


def _entry(
    e: Emitter,
    entry: Callable[..., Value | None],
    name: str,
    given: Sequence[Value],
    keywords: Keywords,
) -> Value | None:
    try:
        inspect.signature(entry).bind(e, *given, **keywords)
    except TypeError:
        raise Refusal(f"{name} does not take these arguments in compiled code.") from None
    return entry(e, *given, **keywords)


def _method(
    e: Emitter, name: str, self: Value, given: Sequence[Value], keywords: Keywords
) -> Value | None:
    if self.kind == RNG:
        return dice.rng_method(e, name, self, *given, **keywords)
    if isinstance(self.kind, View):
        entries = dice.RANDOM_METHODS if self.kind == RANDOM else agents.METHODS
    elif not (entries := containers.METHODS.get(attributes.family_of(self), {})):
        return arrays.method(e, name, self, *given, **keywords)
    return _entry(e, entries[name], name, [self, *given], keywords)


def _outside(
    e: Emitter, source: Source, given: Sequence[Value], keywords: Keywords
) -> Value | None:
    called: Callable[..., object] = source.value  # type: ignore[assignment]
    home = str(getattr(called, "__module__", None) or type(called).__module__).partition(".")[0]
    if called is super:
        return make_super(e, *given)
    functions = built_ins.FUNCTIONS | rarities.FUNCTIONS
    if entry := next((v for k, v in functions.items() if k is called), None):
        return _entry(e, entry, source.name, given, keywords)
    if home == "numpy" or type(getattr(called, "__self__", None)).__name__ == "ufunc":
        return arrays.function(e, called, *given, **keywords)
    is_vectorised = isinstance(called, dufunc.DUFunc)
    if is_vectorised or called is getattr(math, getattr(called, "__name__", ""), None):
        return python_calls.ask(e, source.name, called, *given, **keywords)
    if inspect.isclass(called) and issubclass(called, BaseException) and not keywords:
        return e.wrap(e.pack(given), "error", called)
    if inspect.isclass(called) and issubclass(called, tuple) and hasattr(called, "_fields"):
        return e.pack(list(map(e.plain, _bound(e, called, given, keywords))), called)
    if isinstance(called, dispatcher.Dispatcher):  # Python would run the very same code
        return e.native(called, *_bound(e, called.py_func, given, keywords))
    if inspect.isfunction(called) and home not in _LIBRARIES:
        return call_function(e, called, given, keywords)
    raise Refusal(f"{source.name} is not available.")


def call_function(
    e: Emitter, function: FunctionType, given: Sequence[Value], keywords: Keywords
) -> Value | None:
    name = function.__name__
    # As in Base.apply(self, move).
    if name in agents.METHODS and function is getattr(Listener, name, None):
        return _method(e, name, given[0], given[1:], keywords)
    return e.translation.call(e, function, _bound(e, function, given, keywords))


def _bound(
    e: Emitter, function: Callable[..., object], given: Sequence[Value], keywords: Keywords
) -> list[Value]:
    """A value for each parameter."""
    signature = inspect.signature(function, follow_wrapped=False)
    try:
        bound = signature.bind(*given, **keywords).arguments
    except TypeError as error:
        raise Refusal(f"the arguments do not fit {function.__name__}: {error}.") from None

    def value_for(parameter: inspect.Parameter) -> Value:
        name = parameter.name
        if parameter.kind is parameter.VAR_POSITIONAL:
            return e.pack(bound.get(name, ()))
        if name in bound:
            return bound[name]
        return outside.read(
            e, e.translation.source((function, name), name, lambda _: parameter.default)
        )

    return list(map(value_for, signature.parameters.values()))


def member(e: Emitter, self: Value | None, cls: type, source: Source) -> Value:
    """What a class defines, as it looks from an instance, or without one from the class."""
    found = source.value
    if isinstance(found, staticmethod):
        return outside.read(e, e.translation.source_within(source, "", attrgetter("__func__")))
    if isinstance(found, classmethod):
        return e.wrap(
            outside.read(e, e.translation.fixed(cls.__name__, cls)), "method", found.__func__
        )
    if self and isinstance(found, property) and inspect.isfunction(found.fget):
        return call_function(e, found.fget, [self], {}) or e.constant(None)
    if self and inspect.isfunction(found):
        return e.wrap(self, "method", found)
    if self and hasattr(found, "__get__"):
        raise Refusal(
            f"{source.name} is a {type(found).__name__}, and not a plain method or property."
        )
    return outside.read(e, source)


def make_super(e: Emitter, cls: Value | None = None, self: Value | None = None) -> Value:
    if cls is None or self is None:
        cls = outside.read(e, e.translation.variable(e.routine.function, "__class__"))
        self = e.routine.first_argument(e)
    if self.kind != SELF:
        raise Refusal("super works on self only.")
    after = cls.kind.detail.value if role_of(cls.kind) == "outside" else None
    if after not in e.translation.cls.__mro__:
        e.fail(TypeError("super(type, obj): obj must be an instance or subtype of type"))
    return e.wrap(self, "super", after)


def function_value(e: Emitter, inner: Inner, defaults: Value | None = None) -> Value:
    """A lambda that is passed on. Others were written out where they are called."""
    if inner.code.co_name == "<genexpr>":
        raise Refusal(
            "a generator can only stand inside sum, any, all, min, max, sorted, list, tuple "
            "or set. Build a list instead."
        )
    if inner.shared or defaults:
        raise Refusal(
            "a function that uses the variables around it can be called or be a key, "
            "but not be passed on."
        )
    function = FunctionType(inner.code, e.routine.function.__globals__)
    return outside.read(e, e.translation.source(inner.code, "a function", lambda _: function))


def check_built_in(e: Emitter, name: str, function: Value) -> None:
    if role_of(function.kind) != "outside" or function.kind.detail.value is not getattr(
        builtins, name
    ):
        raise Refusal(
            f"this {name} is not Python's own, so it cannot be given a generator or a key."
        )


def throw(e: Emitter, error: Value) -> None:
    made = (
        error.kind.detail
        if role_of(error.kind) == "error"
        else getattr(getattr(error.kind, "detail", None), "value", None)
    )
    if not (inspect.isclass(made) and issubclass(made, BaseException)):
        raise Refusal(f"{describe(error.kind)} cannot be raised.")
    python_calls.call(e, _raise, error)
    raise Stop


def _raise(error: BaseException) -> None:
    raise error
