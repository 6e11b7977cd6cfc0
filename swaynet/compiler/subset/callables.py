"""Calling whatever a value stands for, and the functions that are compiled from their own code."""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from types import FunctionType

from swaynet.compiler import captured
from swaynet.compiler.captured import Source
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    PythonType,
    captured_value,
    describe,
    foreign_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset.families import Operation
from swaynet.compiler.values import Value

Keywords = Mapping[str, Value]


@Operation
def call(e: Emitter, callee: Value, given: Sequence[Value], keywords: Keywords) -> Value:
    """`callee(*given, **keywords)`. `calls.py` has the entries."""
    raise Refusal(f"{describe(callee.kind)} cannot be called.")


def call_function(
    e: Emitter, function: FunctionType, given: Sequence[Value], keywords: Keywords
) -> Value:
    """One of the user's, or of the runtime's."""
    if result := e.host.call_function(e, function, given, keywords):
        return result
    return e.translation.call(e, function, bound(e, function, given, keywords), e.wanted)


def bound(
    e: Emitter, function: Callable[..., object], given: Sequence[Value], keywords: Keywords
) -> list[Value]:
    """A value for each parameter."""
    signature = inspect.signature(function, follow_wrapped=False)
    try:
        passed = signature.bind(*given, **keywords).arguments
    except TypeError as error:
        raise Refusal(f"the arguments do not fit {function.__name__}: {error}.") from None

    def value_for(parameter: inspect.Parameter) -> Value:
        name = parameter.name
        if parameter.kind is parameter.VAR_POSITIONAL:
            return e.pack(passed.get(name, ()))
        if name in passed:
            return passed[name]
        return captured.read(
            e, e.translation.source((function, name), name, lambda _: parameter.default)
        )

    return list(map(value_for, signature.parameters.values()))


def member(e: Emitter, self: Value | None, cls: type, source: Source) -> Value:
    """What a class defines, as it looks from an instance, or without one from the class."""
    found = source.value
    if isinstance(found, staticmethod):
        return captured.read(
            e, e.translation.source_within(source, "", operator.attrgetter("__func__"))
        )
    if isinstance(found, classmethod):
        return e.wrap(captured.fixed(e, cls), PythonType.METHOD, found.__func__)
    if self and isinstance(found, property) and inspect.isfunction(found.fget):
        return call_function(e, found.fget, [self], {})
    if self and inspect.isfunction(found):
        return e.wrap(self, PythonType.METHOD, found)
    if self and hasattr(found, "__get__"):
        raise Refusal(
            f"{source.name} is a {type(found).__name__}, and not a plain method or property."
        )
    return captured.read(e, source)


def make_super(e: Emitter, cls: Value | None = None, self: Value | None = None) -> Value:
    if cls is None or self is None:
        cls = captured.read(e, e.translation.variable(e.routine.function, "__class__"))
        self = e.routine.first_argument(e)
    foreign = foreign_of(self.kind)
    if not (own_class := foreign and foreign.class_of(e, self)):
        raise Refusal("super works on self only.")
    after = captured_value(cls.kind)
    if after not in own_class.__mro__:
        e.fail(TypeError("super(type, obj): obj must be an instance or subtype of type"))
    return e.wrap(self, PythonType.SUPER, after)
