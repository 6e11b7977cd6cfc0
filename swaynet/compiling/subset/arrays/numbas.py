"""The functions of NumPy's that Numba has right, and for which arguments.

tests/compiling/test_numpy.py tries every form here with every dtype that it admits, and holds the
values, dtypes and errors against NumPy's. So a new function needs only a line.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.core import errors

from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import NONE, dtype_of, is_array, is_number, numpys
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset.arrays import making
from swaynet.engine.jit.functions import cached_inline


class Takes(NamedTuple):
    ndim: int
    dtypes: str  # NumPy's letters


_SIGNED, _FLOATS, _WIDE = "bhiq", "fd", "qd"
_NUMERIC = _SIGNED + "BHIQ" + _FLOATS
ROW, TABLE = Takes(1, "?" + _NUMERIC), Takes(2, "?" + _NUMERIC)
NUMBERS, FLOATING, WIDE = Takes(1, _NUMERIC), Takes(1, _FLOATS), Takes(1, _WIDE)
FLOATS, WHOLES, COUNTS = Takes(1, "d"), Takes(1, "q"), Takes(1, _SIGNED + "BHI")
WHOLE, FLOAT, NUMBER, TRUTH = Takes(0, "q"), Takes(0, "d"), Takes(0, _WIDE), Takes(0, "?")
ANY_NUMBER = Takes(0, "bhiqBHIfd")
SIDE = Takes(-1, "")  # "left" or "right"

# The arguments are in NumPy's order, and None stands for one that is left out.
Form = dict[str, Takes | None]
FORMS: dict[Callable[..., object], list[Form]] = {
    np.allclose: [{"a": FLOATS, "b": each} for each in (FLOATS, FLOAT)],
    np.append: [{"arr": WIDE, "values": each} for each in (WIDE, NUMBER)],
    np.arange: [
        {"start": NUMBER},
        {"start": NUMBER, "stop": NUMBER},
        {"start": WHOLE, "stop": WHOLE, "step": WHOLE},
    ],
    np.argwhere: [{"a": ROW}, {"a": TABLE}],
    np.array_equal: [{"a1": ROW, "a2": ROW}],
    np.bincount: [
        {"x": COUNTS},
        {"x": COUNTS, "weights": FLOATS},
        {"x": COUNTS, "weights": None, "minlength": WHOLE},
        {"x": COUNTS, "weights": FLOATS, "minlength": WHOLE},
    ],
    np.convolve: [{"a": WIDE, "v": WIDE}],
    np.cumprod: [{"a": ROW}],
    np.cumsum: [{"a": ROW}, {"a": TABLE}],
    np.delete: [{"arr": ROW, "obj": WHOLE}],
    np.diag: [{"v": ROW}],
    np.diff: [{"a": NUMBERS}],
    np.digitize: [{"x": each, "bins": WIDE} for each in (NUMBER, WIDE)],
    np.eye: [{"N": WHOLE}],
    np.histogram: [{"a": FLOATS, "bins": FLOATS}],
    np.identity: [{"n": WHOLE}],
    np.interp: [{"x": each, "xp": FLOATS, "fp": FLOATS} for each in (FLOAT, FLOATS)],
    np.intersect1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    np.isclose: [{"a": a, "b": b} for a, b in ((FLOAT, FLOAT), (FLOATS, FLOAT), (FLOATS, FLOATS))],
    np.linspace: [{"start": NUMBER, "stop": NUMBER, "num": WHOLE}],
    np.nan_to_num: [{"x": FLOATING}],
    np.nonzero: [{"a": TABLE}],
    np.outer: [{"a": WIDE, "b": WIDE}],
    np.percentile: [{"a": WIDE, "q": NUMBER}],
    np.quantile: [{"a": WIDE, "q": FLOAT}],
    np.repeat: [{"a": ROW, "repeats": WHOLE}],
    np.roll: [{"a": ROW, "shift": WHOLE}],
    np.searchsorted: [
        {"a": NUMBERS, "v": each, **side}
        for each in (ANY_NUMBER, WIDE)
        for side in ({}, {"side": SIDE})
    ],
    np.setdiff1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    np.trace: [{"a": Takes(2, _WIDE)}],
    np.union1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    **{each: [{"a": ROW}] for each in (np.min, np.max, np.argmin, np.argmax, np.any, np.all)},
    **{each: [{"a": ROW}] for each in (np.prod, np.count_nonzero)},
    **{each: [{"a": NUMBERS}] for each in (np.ptp,)},
    **{each: [{"a": FLOATS}] for each in (np.nansum, np.nanmean, np.nanmin, np.nanmax)},
}

_GIVE_PYTHONS = [
    np.allclose,
    np.array_equal,
    *[np.count_nonzero] * (type(np.count_nonzero([0])) is int),
]


def _fits(takes: Takes | None, value: Value) -> bool:
    if takes is None or value.kind == NONE:
        return takes is None and value.kind == NONE
    if takes is SIDE or not (is_array(value.kind) or is_number(value.kind)):
        return takes is SIDE and getattr(value.kind, "literal_value", "") in ("left", "right")
    ndim = value.kind.ndim if is_array(value.kind) else 0
    return ndim == takes.ndim and dtype_of(value.kind) in map(np.dtype, takes.dtypes)


def call(e: Emitter, function: Callable[..., object], /, *given: Value, **named: Value) -> Value:
    def as_taken(value: Value) -> Value:
        is_data = value.kind != NONE and not isinstance(
            getattr(value.kind, "literal_value", 0), str
        )
        return making.as_array(e, value) if is_data else value

    positional, keywords = list(map(as_taken, given)), {k: as_taken(v) for k, v in named.items()}
    for form in FORMS.get(function, ()):
        later = list(form)[len(positional) :]
        values = positional + [keywords.get(name, e.constant(None)) for name in later]
        if (
            len(values) == len(form)
            and {*keywords} <= {*later}
            and all(map(_fits, form.values(), values))
        ):
            return unchecked(e, function, *values)
    raise Refusal("Numba's version of this is not known to agree with NumPy's.")


def unchecked(e: Emitter, function: Callable[..., object], *values: Value) -> Value:
    try:
        packed = [making.packed(e, each) if is_array(each.kind) else each for each in values]
        found = e.call(_caller(function), e.pack(packed))
    except errors.NumbaError:
        raise Refusal("Numba has no version of this.") from None
    return found if function in _GIVE_PYTHONS else e.cast(found, numpys(found.kind))


@functools.cache
def _caller(function: Callable[..., object]) -> Callable[..., object]:
    def call(arguments: tuple[object, ...]) -> object:
        return function(*arguments)

    # The cache on disk goes by the name.
    call.__name__ = call.__qualname__ = f"{function.__module__}.{function.__name__}".replace(
        ".", "_"
    )
    return cached_inline(call)
