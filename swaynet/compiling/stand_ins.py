"""Replacements for what Numba lacks, or lets pass where Python would raise an error."""

import math
from collections.abc import Callable, Iterable
from types import ModuleType

import numba
from numba.extending import overload_method

from swaynet.agents._moves import Move
from swaynet.compiling.vocabulary import make_move
from swaynet.engine.jit.functions import cached_inline, piece

_WITH_A_DOMAIN = ("sqrt", "log", "log2", "log10", "log1p", "asin", "acos", "acosh", "atanh")
_WITH_A_RANGE = ("exp", "expm1", "sinh", "cosh")


def _checked(name: str) -> Callable[[float], float]:
    function = getattr(math, name)
    error, message = ValueError, "math domain error"
    if name in _WITH_A_RANGE:
        error, message = OverflowError, "math range error"  # type: ignore[assignment]

    def checked(x: float) -> float:
        result = function(x)
        if not math.isfinite(result) and math.isfinite(x):
            raise error(message)
        return result

    return piece(checked, error_model="python")


@cached_inline
def _power(x: float, y: float) -> float:
    result = math.pow(x, float(y))
    if not math.isfinite(result) and math.isfinite(x) and math.isfinite(y):
        if math.isnan(result) or x == 0:
            raise ValueError("math domain error")
        raise OverflowError("math range error")
    return result


@cached_inline
def _any(values: Iterable[object]) -> bool:
    for value in values:  # noqa: SIM110
        if value:
            return True
    return False


@cached_inline
def _all(values: Iterable[object]) -> bool:
    for value in values:  # noqa: SIM110
        if not value:
            return False
    return True


_CHECKED = {name: _checked(name) for name in _WITH_A_DOMAIN + _WITH_A_RANGE} | {"pow": _power}
_math = ModuleType("math")
vars(_math).update(vars(math) | _CHECKED)

# By the id of what they replace.
STAND_INS: dict[int, object] = {
    id(math): _math,
    id(Move): make_move,
    id(any): _any,
    id(all): _all,
    **{id(getattr(math, name)): checked for name, checked in _CHECKED.items()},
}


@overload_method(numba.types.Float, "__repr__")
def _float_as_text(value: object) -> Callable[[float], str]:
    """Numba would print a float in an f-string, such as an error's message, as its type."""

    def as_text(value: object) -> str:
        with numba.objmode(text="unicode_type"):
            text = repr(value)
        return text

    return as_text
