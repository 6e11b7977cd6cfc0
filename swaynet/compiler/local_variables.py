"""Variables of an entry's own, as opposed to those of the function being compiled."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numba.core import cgutils

from swaynet.compiler.kinds import (
    general,
)
from swaynet.compiler.values import Value

if TYPE_CHECKING:
    from swaynet.compiler.emitter import Emitter


class LocalVariable:
    """A variable of an entry's own, for its loops and branches. It holds a reference."""

    def __init__(self, e: Emitter, first: Value) -> None:
        self._e, self.kind = e, general(first.kind)
        if e.builder:
            first = e.plain(first)
            self._place = cgutils.alloca_once_value(e.builder, first.code)
            e.context.nrt.incref(e.builder, self.kind, first.code)

    def get(self) -> Value:
        return self._e.make(self.kind, lambda: self._e.builder.load(self._place))

    def set(self, value: Value) -> None:
        e, value = self._e, self._e.cast(value, self.kind)
        if e.builder:
            e.context.nrt.incref(e.builder, self.kind, value.code)
            e.context.nrt.decref(e.builder, self.kind, self.get().code)
            e.builder.store(value.code, self._place)

    def result(self) -> Value:
        """Call this once, at the end."""
        return self._e.make_new(self.kind, lambda: self.get().code)
