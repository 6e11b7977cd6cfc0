"""The names that a function reads from outside, from its bytecode.

Sweep folders store fingerprints that are made of these, so what this finds must never change.
"""

import dis
import inspect
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

_LOADS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR")


class Use(NamedTuple):
    """A name from outside the function, and the attributes that are read from it at once."""

    name: str
    attributes: tuple[str, ...]
    line: int


def _instructions(code: CodeType) -> Iterator[tuple[dis.Instruction, int]]:
    """Each with its line, and then those of the lambdas and comprehensions."""
    line = code.co_firstlineno
    for instruction in dis.get_instructions(code):
        line = (instruction.positions and instruction.positions.lineno) or line
        if instruction.opname != "EXTENDED_ARG":
            yield instruction, line
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _instructions(inner)


def uses(code: CodeType) -> list[Use]:
    """The globals and closure variables that the code reads, in order."""
    found: list[Use] = []
    chained = False
    for instruction, line in _instructions(code):
        name, operation = instruction.argval, instruction.opname
        if operation == "LOAD_GLOBAL" or (operation == "LOAD_DEREF" and name in code.co_freevars):
            found.append(Use(name, (), line))
            chained = True
        elif chained := chained and operation in _LOADS_ATTRIBUTE:
            found[-1] = found[-1]._replace(attributes=(*found[-1].attributes, name))
    return found
