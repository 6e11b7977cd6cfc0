"""Reading and mending a function's bytecode. A rule typed at the prompt has no source."""

import dis
import inspect
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

_LOADS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR")
_UNSUPPORTED = {
    "PUSH_EXC_INFO": "try and with are not available. Test with if instead.",
    "STORE_GLOBAL": "global variables cannot be changed. Keep what changes in traits.",
    "IMPORT_NAME": "import is not available. Move it to the top of the file.",
    "YIELD_VALUE": "generators are not available. Build a list instead, as in sum([... for ...]).",
}


class Use(NamedTuple):
    """A name from outside the function, and the attributes that are read from it at once."""

    name: str
    attributes: tuple[str, ...]
    line: int


def _instructions(code: CodeType) -> Iterator[tuple[dis.Instruction, int]]:
    line = code.co_firstlineno
    for instruction in dis.get_instructions(code):
        line = (instruction.positions and instruction.positions.lineno) or line
        if instruction.opname != "EXTENDED_ARG":
            yield instruction, line
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _instructions(inner)


def unsupported(code: CodeType) -> Iterator[tuple[str, int]]:
    """A reason and a line for each thing that Numba would refuse obscurely, or get wrong."""
    for instruction, line in _instructions(code):
        if instruction.opname in _UNSUPPORTED:
            yield _UNSUPPORTED[instruction.opname], line
        if instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars:
            yield _UNSUPPORTED["STORE_GLOBAL"], line


def uses(code: CodeType) -> list[Use]:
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


def mended(code: CodeType, prefix: str, this: str = "") -> CodeType:
    """Spell out what Numba trips over: `super().name` becomes `self.<prefix>name`, and `:=` an
    assignment and a read.
    """
    from bytecode import Bytecode, CellVar, FreeVar, Instr

    this = this or next(iter(code.co_varnames), "")
    program, inside = Bytecode.from_code(code), False
    kept: list = []
    for step in program:
        if not isinstance(step, Instr):
            kept.append(step)
        elif step.name == "LOAD_GLOBAL" and step.arg[1] == "super":  # type: ignore[index]
            load = "LOAD_FAST" if this not in code.co_cellvars + code.co_freevars else "LOAD_DEREF"
            variable = (CellVar if this in code.co_cellvars else FreeVar)(this)
            kept.append(Instr(load, this if load == "LOAD_FAST" else variable))
            kept[-1].location, inside = step.location, True
        elif inside and step.name in _LOADS_ATTRIBUTE:
            operation, name, inside = step.name, step.arg, False
            if isinstance(name, tuple):  # since Python 3.12, with a flag for methods
                read = Instr("LOAD_ATTR", (name[0], f"{prefix}{name[-1]}"))  # type: ignore[arg-type]
            else:
                read = Instr(operation, f"{prefix}{name}")
            read.location = step.location
            kept.append(read)
        elif step.name == "STORE_FAST" and _is_copy(kept[-1]):
            kept[-1:] = step, Instr("LOAD_FAST", step.arg, location=step.location)
        elif not inside:
            if inspect.iscode(step.arg):
                step.arg = mended(step.arg, prefix, this)
            kept.append(step)
    program[:] = kept
    return program.to_code()


def _is_copy(step: object) -> bool:
    return (getattr(step, "name", ""), getattr(step, "arg", 0)) == ("COPY", 1)
