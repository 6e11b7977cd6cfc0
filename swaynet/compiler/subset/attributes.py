"""Reading and setting attributes, which includes finding a method."""

import enum
import inspect
import operator
import random
from types import ModuleType

import numpy as np
from numba import types

from swaynet._definitions import MISSING, definition
from swaynet._errors import suggestion
from swaynet.compiler import captured, python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    INT,
    TEXT,
    Kind,
    PythonType,
    describe,
    foreign_of,
    generator_of,
    is_array,
    is_list,
    is_number,
    is_python_number,
    is_whole,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.steps.reading import COLLECT, FORMAT, SUPER
from swaynet.compiler.subset import (
    callables,
    dicts,
    families,
    items,
    lists,
    ordering,
    random_methods,
    sets,
)
from swaynet.compiler.subset.arrays import functions
from swaynet.compiler.values import Entry, Value, is_text

_BOUNDS = ("start", "stop", "step")
_CAPTURED = {
    PythonType.CAPTURED: dict,
    PythonType.CAPTURED_LIST: list,
    PythonType.CAPTURED_SET: set,
}


def read(e: Emitter, name: str, owner: Value) -> Value:
    """`owner.name`. A few steps that Numba lacks come as attributes too; see `steps/reading.py`."""
    if name.startswith(SUPER):
        _, cls, self = e.parts(owner)
        return read(e, name.removeprefix(SUPER), callables.make_super(e, cls, self))
    if name.startswith(FORMAT):
        return _formatted(e, int(name.removeprefix(FORMAT)), *e.parts(owner))
    if name == COLLECT:
        name = "add" if families.is_set(owner.kind) else "append"
    owner = e.not_none(owner, AttributeError(f"'NoneType' object has no attribute {name!r}"))
    kind, python_type = owner.kind, python_type_of(owner.kind)
    if (foreign := foreign_of(kind)) and not foreign.generator:
        return foreign.read_attribute(e, owner, name, after=None)
    if python_type is PythonType.SUPER:
        return kind.base.foreign.read_attribute(e, e.unwrap(owner), name, after=kind.detail)
    if python_type is PythonType.CAPTURED and not families.is_dict(kind):
        return _of_captured(e, owner, name)
    return _data_attribute(e, owner, name) or _method(e, owner, name)


def _data_attribute(e: Emitter, owner: Value, name: str) -> Value | None:
    """Of a named tuple, a range, a slice, an array or a number."""
    kind = owner.kind
    if name in getattr(kind, "fields", ()):
        return e.parts(owner)[kind.fields.index(name)]
    if name in _BOUNDS and isinstance(kind, types.RangeType):
        return e.field(owner, _BOUNDS.index(name), INT)
    if name in _BOUNDS and python_type_of(kind) is PythonType.SLICE:
        return [*e.parts(owner), e.constant(None)][_BOUNDS.index(name)]
    if is_array(kind) or (
        is_number(kind) and not is_python_number(kind) and hasattr(np.generic, name)
    ):
        return functions.attribute(e, python_calls.settled(e, owner), name)
    if name in ("real", "imag") and is_number(kind):
        return python_calls.ask(e, name, operator.attrgetter(name), owner)
    return None


def _method(e: Emitter, owner: Value, name: str) -> Value:
    kind, python_type = owner.kind, python_type_of(owner.kind)
    offered = [*methods_of(kind), *_methods_in_python(owner)]
    if name in offered:
        return e.wrap(owner, PythonType.METHOD, name)
    if python_type in _CAPTURED and hasattr(_CAPTURED[python_type], name):
        lists.check_changeable(owner, name)
    if generator_of(kind) is random.Random:
        raise Refusal(f"random has no {name} in compiled code, only {', '.join(offered)}.")
    hint = suggestion(name, [*getattr(kind, "fields", ()), *offered], cutoff=0.75)
    raise Refusal(f"{describe(kind)} has no {name}.{hint}")


def methods_of(kind: Kind) -> dict[str, Entry]:
    """Those that have an entry."""
    python_type = python_type_of(kind)
    if generator_of(kind) is random.Random:
        return random_methods.RANDOM_METHODS
    if python_type is PythonType.SLICE:
        return {"indices": items.slice_indices}
    if families.is_set(kind):
        return sets.READING | (sets.CHANGING if python_type is PythonType.SET else {})
    if families.is_dict(kind):
        reading, changing = dicts.READING, dicts.CHANGING
        if dicts.is_counter(kind):
            reading, changing = reading | dicts.READING_COUNTS, changing | dicts.CHANGING_COUNTS
        return reading | (changing if python_type is PythonType.DICT else {})
    if families.type_of(kind) is list:
        return (
            lists.READING
            | lists.COPYING
            | (lists.CHANGING | ordering.IN_PLACE if is_list(kind) else {})
        )
    return lists.READING if families.is_sequence(kind) else {}


def _methods_in_python(value: Value) -> list[str]:
    if is_number(value.kind):
        cls: type = int if is_whole(value.kind) else float
    elif generator_of(value.kind) is np.random.Generator or is_text(value):
        cls = str if is_text(value) else np.random.Generator
    else:
        return []
    return [name for name in dir(cls) if name[0] != "_" and callable(getattr(cls, name))]


def _of_captured(e: Emitter, owner: Value, name: str) -> Value:
    """An attribute of a module, a class or another object from outside the rule."""
    whole = owner.kind.detail
    if whole.value is dict and name == "fromkeys":
        return captured.fixed(e, dicts.FROM_KEYS)
    if inspect.isclass(cls := whole.value) and not issubclass(cls, enum.Enum):
        source = e.translation.source_within(whole, f".{name}", lambda c: definition(c, name)[1])  # type: ignore[arg-type]
        return callables.member(e, None, cls, source)
    is_record = captured.has_fields(whole.value) and not isinstance(
        whole.value, np.finfo | np.iinfo
    )
    if is_record and hasattr(definition(type(whole.value), name)[1], "__get__"):
        source = e.translation.source_within(
            whole, f"'s {name}", lambda o: definition(type(o), name)[1]
        )
        if not inspect.ismemberdescriptor(source.value):
            return callables.member(e, owner, type(whole.value), source)
    if isinstance(whole.value, ModuleType) and not hasattr(whole.value, name):
        raise Refusal(
            f"{whole.name} has no {name}.{suggestion(name, dir(whole.value), cutoff=0.75)}"
        )
    return captured.read_part(e, owner, f".{name}", lambda whole: getattr(whole, name, MISSING))


def _formatted(e: Emitter, conversion: int, value: Value, form: Value | None = None) -> Value:
    """A field of an f-string. The conversions are none, !s, !r and !a."""
    convert = (lambda same: same, str, repr, ascii)[conversion]
    return python_calls.slowly(
        e,
        "an f-string",
        lambda v, f: format(convert(v), f),
        value,
        form or e.constant(""),
        result=TEXT,
    )


def write(e: Emitter, name: str, owner: Value, value: Value) -> None:
    owner = e.not_none(owner, AttributeError(f"'NoneType' object has no attribute {name!r}"))
    if not (foreign := foreign_of(owner.kind)):
        raise Refusal(f"{name} cannot be set here.{e.host.advice.on_setting}")
    foreign.write_attribute(e, owner, name, value)
