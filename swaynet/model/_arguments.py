"""From what a user passes, declares or sets to a model's parameter values.

Mesa users set parameters in many ways: as keywords, as class attributes, on `self` before or
after `super().__init__()`, or in a scenario. Each is honoured, or refused by name.
"""

import functools
import secrets
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Concatenate, ParamSpec

import numpy as np

from swaynet._dynamics import OWN_DEFAULTS
from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import PARAMETERS, SEED, Parameter, Value, Values, check_all, lookup
from swaynet.model import _mesa

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

SeedLike = int | str | np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | None
Arguments = ParamSpec("Arguments")

_CODE = ("agent_class", "controller_class", "model_reporters", "agent_reporters")
_SETTABLE_EARLY = ("seed", *(name for name, p in PARAMETERS.items() if not p.yields))
_SEEDS = ("rng", "seed")


class ParameterAttribute(property):
    def __init__(self, name: str) -> None:
        super().__init__(
            lambda model: model.__dict__[name] if _is_own(model, name) else model._values[name],
            lambda model, value: _assign(model, name, value),
        )
        self.__doc__ = PARAMETERS[name].help


def _is_own(model: "OpinionModel", name: str) -> bool:
    return PARAMETERS[name].yields and name in vars(model)


def _assign(model: "OpinionModel", name: str, value: Value) -> None:
    """A parameter that came after the first release leaves its name to a subclass that uses it."""
    parameter, is_plain = PARAMETERS[name], type(model).__module__.startswith("swaynet.")
    is_switched_on = model._values[name] != parameter.default or (
        parameter.group == "Meetings" and model._values["dynamics"] != "averaging"
    )
    is_in_use = parameter.live and (is_plain or is_switched_on)
    is_in_use |= is_plain and _suits(parameter, value)  # and so is refused, if it is fixed
    if not parameter.yields or (is_in_use and name not in vars(model)):
        model.update(**{name: value})
        return
    if name not in vars(model) and value is not model._values[name] and _suits(parameter, value):
        how = f"update({name}=...)" if parameter.live else f"the keyword {name}"
        warnings.warn(
            f"Setting {name} makes an attribute of your own. For the parameter, use {how}.",
            stacklevel=4,
        )
    model.__dict__[name] = value


def _suits(parameter: Parameter, value: Value) -> bool:
    """And so was perhaps meant for the parameter. Where that takes any data, it cannot be told."""
    try:
        is_telling = parameter.group != "Your data" and parameter.kind is not object
        return is_telling and parameter.check(value) is not None
    except InputError:
        return False


def check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in PARAMETERS:
            hint = suggestion(name, PARAMETERS)
            raise TypeError(f"OpinionModel got an unexpected keyword argument {name!r}.{hint}")


def choose_seed(rng: SeedLike, seed: SeedLike) -> int:
    # A text box hands over text, and an empty one means none.
    rng, seed = (SEED.parse(x.strip() or "none") if isinstance(x, str) else x for x in (rng, seed))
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
        if not (PARAMETERS[name].live or same or value is values[name]):
            raise InputError(f"{name} is fixed once a model is built.")
    return check_all({**values, **checked})


def declared_by(cls: type) -> dict[str, Value]:
    """What a subclass sets in its body, as in `tolerance = 0.1`."""
    found = {}
    for name in (*PARAMETERS, *_SEEDS, *_CODE):
        owner = next((base for base in cls.__mro__ if name in vars(base)), None)
        if owner is None or owner.__module__.startswith(("swaynet.", "mesa.")):
            continue
        value, where = vars(owner)[name], f"{owner.__name__}.{name}"
        if name in PARAMETERS and PARAMETERS[name].yields:
            if _suits(PARAMETERS[name], value):
                warnings.warn(
                    f"{where} is your own attribute. Pass {name}= to __init__.", stacklevel=4
                )
        elif name == "opinions" and not hasattr(value, "__get__"):
            raise InputError(
                f"{where} would hide the running opinions. Pass opinions= to __init__ instead."
            )
        elif isinstance(value, property) and name in PARAMETERS and PARAMETERS[name].live:
            warnings.warn(
                f"{where} is a property, which the engine does not read. To change {name} over "
                "time, set it in step().",
                stacklevel=4,
            )
        elif not hasattr(value, "__get__") and _is_meant_as_argument(name, value, where):
            found[name] = value
    return found


def _is_meant_as_argument(name: str, value: object, where: str) -> bool:
    """A subclass may use the name for ends of its own."""
    try:
        if name in PARAMETERS or name in _SEEDS:
            PARAMETERS.get(name, SEED).check(value)
    except InputError as error:
        if name in PARAMETERS and PARAMETERS[name].group != "Your data":
            warnings.warn(f"{where} does not set the parameter: {error}", stacklevel=5)
        return False
    return True


def gathering(
    init: Callable[Concatenate["OpinionModel", Arguments], None],
) -> Callable[Concatenate["OpinionModel", Arguments], None]:
    """Let `__init__` see what was set in other ways too. A keyword wins over those."""

    @functools.wraps(init)
    def gather(model: "OpinionModel", /, *none: Value, **given: Value) -> None:
        declared = declared_by(type(model))
        early = {n: model.__dict__.pop(n) for n in _SETTABLE_EARLY if n in vars(model)}
        early |= {name: vars(model)[name] for name in _CODE if name in vars(model)}
        found = declared | early | _of_scenario(given.get("scenario"), given)
        if any(given.get(name) is not None for name in _SEEDS):
            found = {name: value for name, value in found.items() if name not in _SEEDS}
        given = {n: v for n, v in given.items() if not (n in _SEEDS and v is None)}
        # These class attributes would hide their parameters, so the instance hides them in turn.
        model._mirrored = declared.keys() & {*PARAMETERS, "seed"}
        found = OWN_DEFAULTS.get(str((found | given).get("dynamics")), {}) | found
        init(model, *none, **found | given)

    return gather


def _of_scenario(scenario: object, given: Values) -> dict[str, Value]:
    if scenario is None:
        return {}
    if not _mesa.is_scenario(scenario):
        raise InputError(f"scenario must be a Scenario of Mesa 3.5, not {quote(scenario)}.")
    found = {}
    for name, value in vars(scenario).items():
        if name in PARAMETERS or name in _CODE or (name in _SEEDS and value is not None):
            twin = given.get(name) if name not in _SEEDS else given.get("rng", given.get("seed"))
            if twin is not None and twin is not value and twin != value:
                raise InputError(f"{name} is given twice: as a keyword and in the scenario.")
            found[name] = value
        elif name not in _SEEDS and (hint := suggestion(name, PARAMETERS, cutoff=0.85)):
            warnings.warn(f"The scenario's {name} is not a parameter.{hint}", stacklevel=3)
    return found
