"""Writing an entry once for each kind that a number may have as the rule runs."""

from __future__ import annotations

import functools
import operator
from typing import TYPE_CHECKING, TypeVar, cast

from swaynet.compiler.kinds import (
    Kind,
    PythonType,
    cases_of,
    python_type_of,
    tag_of,
)
from swaynet.compiler.values import Entry, Value

if TYPE_CHECKING:
    from swaynet.compiler.emitter import Emitter

SomeEntry = TypeVar("SomeEntry", bound=Entry)


def case_by_case(entry: SomeEntry) -> SomeEntry:
    """Lets an entry that must know whose its numbers are take those that may be either's."""

    @functools.wraps(entry)
    def split(e: Emitter, *arguments: object, **keywords: Value) -> Value | None:
        python_types = [isinstance(each, Value) and python_type_of(each.kind) for each in arguments]
        if PythonType.EITHER not in python_types:
            return entry(e, *arguments, **keywords)
        place = python_types.index(PythonType.EITHER)
        before, value, after = (
            arguments[:place],
            cast(Value, arguments[place]),
            arguments[place + 1 :],
        )

        def way(kind: Kind) -> tuple[Value, Entry]:
            holds = e.native(operator.eq, e.parts(value)[0], tag_of(kind))
            return holds, lambda e: split(e, *before, e.cast(value, kind), *after, **keywords)

        return e.cases(*map(way, cases_of(value.kind)))

    return cast(SomeEntry, split)
