"""What a call that is left to Python will give.

No rule says that for every function, so we try the call on small samples of its arguments. The
answer is checked again at each call.
"""

import contextlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numba import types
from numba.core import errors, registry

from swaynet._quiet import no_printing, no_warnings
from swaynet.compiler import boxing
from swaynet.compiler.kinds import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    NEVER,
    NONE,
    NUMBERS,
    TEXT,
    Kind,
    PythonType,
    Wrapped,
    array_of,
    as_numba_kind,
    as_numpy_kind,
    as_python_kind,
    cases_of,
    common,
    dtype_of,
    generator_of,
    is_array,
    is_list,
    is_number,
    is_real,
    is_tuple,
    kind_for,
    list_of,
    python_type_of,
    tuple_of,
)
from swaynet.compiler.refusals import Refusal

_UNSUITED = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)
_PYTHONS = {bool: BOOL, int: INT, float: FLOAT, complex: COMPLEX, str: TEXT, type(None): NONE}


@dataclass
class Method:
    """Calls that method of its first argument."""

    name: str

    def __call__(self, /, *arguments: object, **keywords: object) -> object:
        return getattr(arguments[0], self.name)(*arguments[1:], **keywords)


def result_of(function: Callable[..., object], kinds: Sequence[Kind]) -> Kind | None:
    with no_warnings(), no_printing(), np.errstate(all="ignore"):
        for size, whole in (1, 1), (2, 1), (3, 0), (3, 3), (2, 2):
            with contextlib.suppress(*_UNSUITED):
                return kind_of(function(*(_sample(kind, size, whole) for kind in kinds)))
    return None


def numbas_result(
    function: object, kinds: Sequence[Kind], keywords: Collection[str]
) -> Kind | None:
    """For a call that no sample suits. The last of `kinds` are those of the keywords."""
    typing, n_given = registry.cpu_target.typing_context, len(kinds) - len(keywords)
    kinds = [kind.copy(layout="C") if is_array(kind) else as_numba_kind(kind) for kind in kinds]
    given, named = kinds[:n_given], dict(zip(keywords, kinds[n_given:], strict=True))
    with contextlib.suppress(errors.NumbaError, *_UNSUITED):
        if isinstance(function, Method):
            callee = typing.resolve_getattr(given.pop(0), function.name)
        else:
            callee = typing.resolve_value_type(function)
        found = typing.resolve_function_type(callee, given, named).return_type
        return kind_of(_sample(as_numpy_kind(found), 1, 1))
    return None


def _sample(kind: Kind, size: int, whole: int) -> object:
    """A Python value of this kind, on which to try a function."""
    if isinstance(kind, types.Literal):
        return kind.literal_value
    if isinstance(kind, types.Optional):
        return _sample(kind.type, size, whole)
    if is_number(kind):
        case = cases_of(kind)[-1]
        number = {BOOL: True, INT: whole, FLOAT: 1 / size, COMPLEX: 1j}[as_python_kind(case)]
        return boxing.revived(case, number)
    if is_array(kind):
        array = np.full((size,) * kind.ndim, _sample(kind.dtype, size, whole), dtype_of(kind))
        array.flags.writeable = kind.mutable
        return array
    if is_list(kind):
        return [_sample(kind.dtype, size, whole) for _ in range(size)]
    if is_tuple(kind):
        make = getattr(getattr(kind, "instance_class", None), "_make", tuple)
        return make(_sample(part, size, whole) for part in kind)
    if python_type_of(kind) is PythonType.CAPTURED:
        return kind.detail.value
    if isinstance(kind, Wrapped):
        return boxing.revived_wrapped(kind, _sample(kind.base, size, whole))
    if isinstance(kind, types.RangeType):
        return range(size)
    if generator_of(kind) is np.random.Generator:
        return np.random.default_rng(0)
    return {NEVER: 1.0, TEXT: "1", NONE: None}[kind]


def kind_of(value: object) -> Kind:
    """It raises a KeyError for what has none."""
    if type(value) is np.ndarray or isinstance(value, np.number | np.bool_):
        if value.dtype.kind not in "biufc":
            raise KeyError(value.dtype)
        if value.ndim == 0:
            return kind_for(value.dtype)
        return array_of(value.dtype, value.ndim, value.flags.writeable)
    if isinstance(value, tuple):
        return tuple_of(map(kind_of, value), type(value) if hasattr(value, "_fields") else None)
    if type(value) is list and value:
        return list_of(common(map(kind_of, value)))
    return _PYTHONS[type(value)]


def fits(value: object, kind: Kind) -> bool:
    """Whether a variable of this kind can hold the Python value."""
    if isinstance(kind, types.Optional):
        return value is None or fits(value, kind.type)
    if is_tuple(kind):
        return isinstance(value, tuple) and len(value) == len(kind) and all(map(fits, value, kind))
    try:
        found = kind_of(value)
    except (KeyError, Refusal):
        return False
    if is_real(found) and is_real(kind):
        is_in_range = found != INT or -(2**63) <= value < 2**63  # type: ignore[operator]
        return is_in_range and NUMBERS.index(as_python_kind(found)) <= NUMBERS.index(
            as_python_kind(kind)
        )
    return found == kind or (is_array(found) and found.copy(readonly=True) == kind)
