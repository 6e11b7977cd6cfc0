"""From compiled values to Python's. Numba boxes what is stored, and `revived` dresses it."""

import collections
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import boxing
from numba.extending import box

from swaynet.compiler.kinds import (
    COMPLEX,
    NUMBERS,
    TAGS,
    Kind,
    PythonType,
    Wrapped,
    as_numba_kind,
    as_python_kind,
    dtype_of,
    general,
    is_list,
    is_number,
    is_tuple,
    kind_for,
    python_type_of,
)
from swaynet.compiler.runtime import tables

Boxed = Any  # whatever Numba makes of the kind beside it


def unboxed_as(kind: Kind) -> Kind:
    """The kind in which a result comes back from Python."""
    if isinstance(kind, types.Optional):
        return types.Optional(unboxed_as(kind.type))
    return (
        as_python_kind(kind) if python_type_of(kind) is PythonType.EITHER else as_numba_kind(kind)
    )


def revived(kind: Kind, boxed: Boxed) -> object:
    """The Python object that a value of this kind stands for, from what Numba has boxed."""
    if isinstance(kind, types.Optional):
        return None if boxed is None else revived(kind.type, boxed)
    if is_list(kind):
        return boxed if kind.dtype in NUMBERS else [revived(kind.dtype, item) for item in boxed]
    if is_tuple(kind):
        make = getattr(getattr(kind, "instance_class", None), "_make", tuple)
        return make(map(revived, kind, boxed))
    if python_type_of(kind) is PythonType.EITHER:
        tag, whole, real = boxed
        case = kind_for(TAGS[tag]) if tag else kind.detail[0]
        number = np.array(real if dtype_of(case).kind == "f" else whole).astype(dtype_of(case))
        return number[()] if tag else number.item()
    if is_number(kind):
        return boxed if general(kind) in (*NUMBERS, COMPLEX) else dtype_of(kind).type(boxed)
    return revived_wrapped(kind, revived(kind.base, boxed)) if isinstance(kind, Wrapped) else boxed


def revived_wrapped(kind: Kind, base: Boxed) -> object:
    """The same for a wrapped kind, from what it wraps."""
    if isinstance(base, np.ndarray) and kind.python_type is not PythonType.FLAT:
        base = base.tolist() if kind.detail in NUMBERS else list(base)
    match kind.python_type:
        case PythonType.FOREIGN:
            return kind.detail.in_python(base)
        case PythonType.DICT:
            return _as_dict(kind.detail, zip(base[0].keys, base[1], strict=True))
        case PythonType.DICT_VIEW:
            return getattr(base, kind.detail)()
        case PythonType.ERROR:
            return kind.detail(*base)
        case PythonType.FLAT:
            return base.flat
        case PythonType.CAPTURED:
            return kind.detail.look(base)
        case PythonType.SET:
            return set(base.keys)
        case PythonType.CAPTURED_SET:
            return set(base.keys if isinstance(base, tables.Table) else base)
        case PythonType.RANGE:
            return range(*base)
        case PythonType.SLICE:
            return slice(*base)
        case PythonType.TUPLE:
            return tuple(base)
    return list(base)


def _as_dict(missing: Boxed, pairs: Boxed) -> object:
    if missing is None or missing is collections.Counter:
        return (missing or dict)(dict(pairs))
    return collections.defaultdict(missing.look(None), pairs)


@box(Wrapped)
def _box_wrapped(kind: Wrapped, value: ir.Value, c: "boxing._BoxContext") -> ir.Value:
    return c.box(kind.base, value)
