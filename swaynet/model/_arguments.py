"""From what a user passes or sets to a model's parameter values."""

import secrets
from collections.abc import Iterable, Mapping

import numpy as np

from swaynet._errors import InputError, suggestion
from swaynet._parameters import PARAMETERS, SEED, Value, Values, lookup

SeedLike = int | np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | None


def check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in PARAMETERS:
            hint = suggestion(name, PARAMETERS)
            raise TypeError(f"OpinionModel got an unexpected keyword argument {name!r}.{hint}")


def choose_seed(rng: SeedLike, seed: SeedLike) -> int:
    if rng is not None and seed is not None:
        raise InputError("rng and seed are two names for one thing: give only one.")
    source = seed if rng is None else rng
    # 48 bits survive JSON and spreadsheets.
    if source is None:
        return secrets.randbits(48)
    if isinstance(source, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(source).integers(2**48))
    return SEED.check(source)


def changed(values: Values, changes: Mapping[str, Value]) -> dict[str, Value]:
    """The values after a change in mid-run, which not every parameter allows."""
    checked = {name: lookup(name).check(value) for name, value in changes.items()}
    for name, value in checked.items():
        comparable = isinstance(value, str | int | float | tuple | None)
        same = comparable and type(value) is type(values[name]) and value == values[name]
        if not (PARAMETERS[name].live or same):
            raise InputError(f"{name} is fixed once a model is built.")
    return {**values, **checked}


def parameter_attribute(name: str) -> property:
    return property(
        lambda model: model._values[name],
        lambda model, value: model.update(**{name: value}),
        doc=PARAMETERS[name].help,
    )
