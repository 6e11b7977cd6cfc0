"""The foreign values that are stored as tuples: a lookahead, an agent's sources, and all agents."""

import mesa

from swaynet._errors import suggestion
from swaynet.agents._moves import Lookahead
from swaynet.bindings import agent_kernels, listener_kernels
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import PythonType, python_type_of
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import items, loops
from swaynet.compiler.values import Value


class _Lookahead(Foreign):
    """Stored as a named tuple."""

    description = "a lookahead"

    def read_attribute(self, e: Emitter, value: Value, name: str, after: type | None) -> Value:
        fields = value.kind.base.fields
        if name not in fields:
            raise Refusal(f"a lookahead has no {name}.{suggestion(name, fields, cutoff=0.75)}")
        return e.parts(value)[fields.index(name)]

    def in_python(self, boxed: tuple) -> Lookahead:  # type: ignore[override]
        return Lookahead(*boxed)


class _Sources(Foreign):
    """Stored as the agent and the engine's own row, which is only lent."""

    description, is_collection = "an agent's sources", True

    def iterator(self, e: Emitter, value: Value) -> Value:
        listener, row = e.parts(value)
        return loops.made_of(e, _next_source, listener, loops.iterator_of_numbas(e, row))

    def length(self, e: Emitter, value: Value) -> Value:
        return items.length(e, e.parts(value)[1])


@loops.soon_ends
def _next_source(e: Emitter, listener: Value, indices: Value) -> loops.Next:
    index, is_there = loops.advance(e, indices)
    return e.call(listener_kernels.agent_numbered, listener, index), is_there


class _AllAgents(Foreign):
    """Stored as the model."""

    description, is_collection = "the set of all agents", True

    def iterator(self, e: Emitter, value: Value) -> Value:
        return loops.iterator_of_numbas(e, e.call(agent_kernels.everyone, e.unwrap(value)))

    def length(self, e: Emitter, value: Value) -> Value:
        return e.call(agent_kernels.n_nodes, e.unwrap(value))

    def item(self, e: Emitter, value: Value, index: Value) -> Value:
        if python_type_of(index.kind) is PythonType.SLICE:
            return super().item(e, value, index)
        place = items.place_in(e, self.length(e, value), index, "list index out of range")
        return e.call(agent_kernels.agent_number, e.unwrap(value), place)

    def in_python(self, boxed: mesa.Model) -> object:
        return boxed.agents


LOOKAHEAD, SOURCES, ALL_AGENTS = _Lookahead(), _Sources(), _AllAgents()
