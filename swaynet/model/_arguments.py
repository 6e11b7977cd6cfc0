"""From what a user passes, declares or sets to a model's parameter values.

Mesa users set parameters in many ways: as keywords, as class attributes, on `self` before or
after `super().__init__()`, or in a scenario. Each is honoured, or refused by name.
"""

import secrets
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._ownership import is_ours
from swaynet.agents._roster import ClassChoice
from swaynet.model import _mesa
from swaynet.model._archive import Saved
from swaynet.model._given_graph import GivenGraph
from swaynet.model._history import Reporters
from swaynet.parameters import giving_way
from swaynet.parameters.catalogue import OURS, Catalogue
from swaynet.parameters.table import PARAMETERS, SEED
from swaynet.parameters.values import Given, Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


class Code(NamedTuple):
    """The arguments that a checkpoint cannot hold."""

    agent_class: ClassChoice = None
    controller_class: ClassChoice = None
    model_reporters: Reporters | None = None
    agent_reporters: Reporters | None = None


_CODE = Code._fields
_SEEDS = ("rng", "seed")


@dataclass
class Choices:
    """All that the user has chosen, checked."""

    catalogue: Catalogue
    values: Values
    seed: int
    code: Code
    scenario: object
    seed_as_given: object = None
    is_new: bool = True  # and not being loaded from a checkpoint
    hidden: set[str] = field(default_factory=set)  # parameters behind attributes of the class
    graph: GivenGraph = field(default_factory=GivenGraph)

    def adopt(self, model: "OpinionModel", values: Values) -> None:
        """A class attribute would hide its parameter, so the instance hides that in turn."""
        self.values = values
        model.__dict__.update({name: values.get(name, self.seed) for name in self.hidden})


def gather(model: "OpinionModel", keywords: Given, saved: Saved | None) -> Choices:
    """A keyword wins over what was set in other ways, and a checkpoint over all."""
    _check_names(keywords)
    declared, early = declared_by(type(model)), model.__dict__
    settable = ("seed", *giving_way.FIRST_PARAMETERS)
    found = declared | {name: early.pop(name) for name in settable if name in early}
    found |= {name: early[name] for name in _CODE if name in early}
    found |= _of_scenario(keywords.get("scenario"), keywords)
    if any(keywords.get(name) is not None for name in _SEEDS):
        found = {name: value for name, value in found.items() if name not in _SEEDS}
    found |= {n: v for n, v in keywords.items() if not (n in _SEEDS and v is None)}
    rng, seed = found.get("rng"), found.get("seed")
    given = {name: found[name] for name in PARAMETERS if name in found}
    return Choices(
        OURS,
        saved.values if saved else OURS.check_all(given),
        saved.header["seed"] if saved else choose_seed(rng, seed),
        Code._make(map(found.get, _CODE)),
        keywords.get("scenario"),
        seed_as_given=seed if rng is None else rng,
        is_new=not saved,
        hidden=declared.keys() & {*PARAMETERS, "seed"},
    )


class ParameterAttribute(property):
    """`model.tolerance` and its like."""

    def __init__(self, name: str) -> None:
        def read(model: "OpinionModel") -> object:
            is_own = giving_way.is_own_attribute(model, name)
            if name == "network":
                model._swaynet.choices.graph.hand_out(model._swaynet.choices.values[name])
            return (vars(model) if is_own else model._swaynet.choices.values)[name]

        def write(model: "OpinionModel", value: object) -> None:
            if not giving_way.takes_assignment(model, model._swaynet.choices.values, name, value):
                model.update(**{name: value})

        super().__init__(read, write)
        self.__doc__ = PARAMETERS[name].help


def _check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in (*PARAMETERS, *_CODE, *_SEEDS, "scenario"):
            hint = suggestion(name, PARAMETERS)
            raise TypeError(f"OpinionModel got an unexpected keyword argument {name!r}.{hint}")


def choose_seed(rng: object, seed: object) -> int:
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


def declared_by(cls: type) -> dict[str, object]:
    """What a subclass sets in its body, as in `tolerance = 0.1`."""
    found = {}
    for name in (*PARAMETERS, *_SEEDS, *_CODE):
        owner = next((base for base in cls.__mro__ if name in vars(base)), None)
        if owner is None or is_ours(owner):
            continue
        value, where = vars(owner)[name], f"{owner.__name__}.{name}"
        if giving_way.takes_class_attribute(owner, name):
            continue
        if name == "opinions" and not hasattr(value, "__get__"):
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


def _of_scenario(scenario: object, given: Given) -> dict[str, object]:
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
