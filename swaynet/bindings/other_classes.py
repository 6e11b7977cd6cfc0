"""Helpers and constants of another agent's class, which is known only as the rule runs.

The code is written once for each class that the model has, and looks which of them applies.
"""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from swaynet._definitions import definition
from swaynet.agents._agents import Influencer
from swaynet.bindings.rule import environment_of
from swaynet.bindings.views import View, index_of, state_of
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import PythonType
from swaynet.compiler.subset import attributes, callables
from swaynet.compiler.values import Entry, Value
from swaynet.jit.functions import cached_inline


class ByClass(NamedTuple):
    """The detail of such a method."""

    name: str


def _classes(e: Emitter) -> tuple[type, ...]:
    if e.host.environment is None:  # the built-in attempt is compiled for any model
        return ()
    e.translation.assume("the agents' classes", lambda environment: [*map(id, environment.classes)])
    return e.translation.keep(environment_of(e).classes)


def depends_on_class(e: Emitter, name: str) -> bool:
    return any(definition(cls, name) != definition(Influencer, name) for cls in _classes(e))


@cached_inline
def _id_of_class(agent: object) -> int:
    return state_of(agent).code.classes[index_of(agent)]


def _by_class(e: Emitter, agent: Value, name: str, use: Callable[[Emitter, Value], Value]) -> Value:
    def way(cls: type) -> tuple[Value, Entry]:
        is_of_it = e.native(operator.eq, e.call(_id_of_class, agent), id(cls))
        if definition(cls, name)[0] is None:
            error = AttributeError(f"{cls.__name__!r} object has no attribute {name!r}")
            return is_of_it, lambda e: e.fail(error)
        known = Value(View("agent", cls), agent.code)
        return is_of_it, lambda e: use(e, attributes.read(e, name, known))

    return e.cases(*map(way, _classes(e)))


def attribute(e: Emitter, agent: Value, name: str) -> Value:
    if any(inspect.isroutine(definition(cls, name)[1]) for cls in _classes(e)):
        return e.wrap(agent, PythonType.METHOD, ByClass(name))
    return _by_class(e, agent, name, lambda _, found: found)


def call(
    e: Emitter, agent: Value, name: str, given: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    return _by_class(e, agent, name, lambda e, method: callables.call(e, method, given, keywords))
