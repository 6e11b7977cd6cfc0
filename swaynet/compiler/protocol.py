"""All that the compiler asks of whoever uses it: a `Host`, and a `Foreign` for each type it brings.

Every method has a default that refuses or does nothing, so override only what your type can do.
`tests/compiler/test_protocol.py` is a whole example.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import FunctionType
from typing import TYPE_CHECKING

from numba import types

from swaynet.compiler.refusals import Advice, Refusal

if TYPE_CHECKING:
    from swaynet.compiler.emitter import Emitter
    from swaynet.compiler.values import Value


class Foreign:
    """How values of a type from outside the compiler behave."""

    description = "an object"  # in messages
    has_identity = False  # so it can be compared, and be in a set or be a key
    is_collection = False  # so it is true if it has items; any other is always true
    generator: type | None = None  # random.Random or np.random.Generator, if it stands for one

    def read_attribute(self, e: Emitter, value: Value, name: str, after: type | None) -> Value:
        """Under `super()`, the search begins `after` that class."""
        raise Refusal(f"{self.description} has no {name}.")

    def write_attribute(self, e: Emitter, value: Value, name: str, new: Value) -> None:
        raise Refusal(f"{name} cannot be set here.{e.host.advice.on_setting}")

    def call_method(
        self, e: Emitter, method: object, given: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        """For what `read_attribute` has wrapped as a METHOD. The first of `given` is its owner."""
        raise Refusal(f"{self.description} has no methods.")

    def class_of(self, e: Emitter, value: Value) -> type | None:
        """For `type` and `super`, if it is known while compiling."""
        return None

    def identity(self, e: Emitter, value: Value) -> Value:
        """A whole number, which decides equality and serves as the hash."""
        raise NotImplementedError

    def iterator(self, e: Emitter, value: Value) -> Value:
        raise Refusal(f"a loop cannot go through {self.description}.")

    def length(self, e: Emitter, value: Value) -> Value:
        raise Refusal(f"{self.description} has no length.")

    def item(self, e: Emitter, value: Value, index: Value) -> Value:
        raise Refusal(f"{self.description} has no items to index.")

    def in_python(self, boxed: object) -> object:
        """The object for a call into Python, from what Numba has boxed."""
        return boxed

    def generator_address(self, e: Emitter, value: Value) -> Value:
        """Of a `generator`: where its words lie (see `twister.py`), or NumPy's bit generator."""
        raise NotImplementedError

    def captured_address(self, e: Emitter, value: Value) -> Value:
        """Of one that stands for the host's environment: where its captured values lie."""
        raise NotImplementedError


class ForeignKind(types.Type):
    """The kind of a foreign value with a layout of its own. Else wrap a tuple as FOREIGN."""

    foreign: Foreign

    def general(self) -> ForeignKind:
        """Without whatever more is known of this very value."""
        return self


class Host:
    """The setting in which one function is compiled, with all that it calls."""

    environment: object = None  # where values are looked up that may differ from call to call
    prefers_speed = False  # to giving Python's very last bits
    lent_attributes: frozenset[str] = frozenset()  # see `Emitter.is_only_gone_through`
    advice = Advice()

    def call_function(
        self,
        e: Emitter,
        function: FunctionType,
        given: Sequence[Value],
        keywords: Mapping[str, Value],
    ) -> Value | None:
        """The result, if the host has its own code for this function."""
        return None

    def before_writing(self, e: Emitter, array: Value) -> None:
        """The user's code is about to change an array."""

    def before_storing(self, e: Emitter, array: Value, value: Value) -> None:
        """The same, with what it puts between an array's square brackets."""
