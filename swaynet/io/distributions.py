"""Distributions that are written as text, such as `uniform(0.2, 0.6)`."""

import re
from collections.abc import Callable

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.io.reading.cells import number

CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")


def _share(rng: np.random.Generator, share: float, size: int) -> np.ndarray:
    if not 0 <= share <= 1:
        raise ValueError
    return rng.permutation(size) < round(share * size)


def _uniform(rng: np.random.Generator, low: float, high: float, size: int) -> np.ndarray:
    if low > high:
        raise ValueError
    return rng.uniform(low, high, size)


_Generator = np.random.Generator
_DISTRIBUTIONS: dict[str, tuple[str, Callable[..., np.ndarray]]] = {
    "uniform": ("low, high", _uniform),
    "normal": ("mean, sd", _Generator.normal),
    "lognormal": ("mean, sd", _Generator.lognormal),
    "beta": ("a, b", _Generator.beta),
    "exponential": ("mean", _Generator.exponential),
    "choice": ("one, another, …", lambda rng, *values, size: rng.choice(values, size)),
    "bernoulli": ("p", lambda rng, p, size: rng.binomial(1, p, size)),
    "share": ("p", _share),
}


def draw(owner: str, text: str, rng: np.random.Generator, size: int) -> np.ndarray:
    """`owner` is what the values are for, as a message would begin."""
    call = CALL.fullmatch(text)
    if not call or call[1] not in _DISTRIBUTIONS:
        forms = ", ".join(f"{kind}({takes})" for kind, (takes, _) in _DISTRIBUTIONS.items())
        raise InputError(
            f"{owner} has {quote(text)}, which is none of {forms}, attribute(name) or a "
            f"number.{suggestion(call[1] if call else text, _DISTRIBUTIONS)}"
        )
    takes, function = _DISTRIBUTIONS[call[1]]
    arguments = [number(part) for part in call[2].split(",")]
    try:
        if None in arguments or ("…" not in takes and len(arguments) != len(takes.split(","))):
            raise ValueError
        return function(rng, *arguments, size=size).astype(float)
    except (ValueError, OverflowError):
        raise InputError(
            f"{owner} has {quote(text)}, which does not fit {call[1]}({takes})."
        ) from None


def attribute_in(text: object) -> str | None:
    """The name in `attribute(name)`."""
    call = CALL.fullmatch(text) if isinstance(text, str) else None
    return call[2].strip() if call and call[1] == "attribute" else None
