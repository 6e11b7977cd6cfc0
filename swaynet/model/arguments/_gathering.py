"""From what a user passes, declares or sets to a model's parameter values.

Mesa users set parameters in many ways: as keywords, as class attributes, on `self` before or
after `super().__init__()`, or in a scenario. Each is honoured, or refused by name.
"""

import functools
import secrets
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._ownership import is_ours
from swaynet.agents._classes import is_own
from swaynet.agents._roster import ClassChoice
from swaynet.model import _mesa
from swaynet.model.arguments._given_graph import GivenGraph
from swaynet.model.checkpoints._archive import Saved
from swaynet.model.measures._history import Reporters
from swaynet.parameters import giving_way
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.custom import CustomCatalogue, catalogue_of
from swaynet.parameters.interventions import ABOUT_STOPPING, Schedule
from swaynet.parameters.table import PARAMETERS, SEED
from swaynet.parameters.values import Given, Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


class UserCode(NamedTuple):
    """The arguments that a checkpoint cannot hold."""

    agent_class: ClassChoice = None
    controller_class: ClassChoice = None
    model_reporters: Reporters | None = None
    agent_reporters: Reporters | None = None


_CODE = UserCode._fields
_SEEDS = ("rng", "seed")


@dataclass
class Arguments:
    """All that the user has passed or declared, checked."""

    catalogue: Catalogue
    values: Values
    seed: int
    code: UserCode
    scenario: object
    seed_as_given: object = None
    is_new: bool = True  # and not being loaded from a checkpoint
    hidden: set[str] = field(default_factory=set)  # parameters behind attributes of the class
    given: set[str] = field(default_factory=set)  # as opposed to a default
    graph: GivenGraph = field(default_factory=GivenGraph)

    @functools.cached_property
    def schedule(self) -> Schedule:
        """The interventions' changes, by tick."""
        return self.catalogue.schedule_of(self.values["interventions"])

    @functools.cached_property
    def intervention_ticks(self) -> list[int]:
        return list(self.schedule)

    @functools.cached_property
    def intervened_on(self) -> set[str]:
        """The parameters that any intervention sets."""
        return {name for changes in self.schedule.values() for name in changes}

    def adopt(self, model: "OpinionModel", values: Values) -> None:
        """A class attribute would hide its parameter, so the instance hides that in turn."""
        self.values = values
        model.__dict__.update({name: values.get(name, self.seed) for name in self.hidden})


def gather(model: "OpinionModel", keywords: Given, saved: Saved | None) -> Arguments:
    """A keyword wins over what was set in other ways, and a checkpoint over all."""
    catalogue, early = catalogue_of(type(model)), model.__dict__
    _check_names(keywords, catalogue)
    if isinstance(catalogue, CustomCatalogue):
        catalogue.warn_of_typos(type(model))
        declared, settable = _code_in_body(type(model)), {"seed", *catalogue}
        hidden = {*catalogue.chosen, *declared.keys() & {"seed"}} - {"opinions"}
    else:
        declared, settable = declared_by(type(model)), {"seed", *giving_way.FIRST_PARAMETERS}
        hidden = declared.keys() & {*PARAMETERS, "seed"}
    found = declared | {name: early.pop(name) for name in settable if name in early}
    found |= {name: early[name] for name in _CODE if name in early}
    found |= _of_scenario(keywords.get("scenario"), keywords, catalogue)
    if any(keywords.get(name) is not None for name in _SEEDS):
        found = {name: value for name, value in found.items() if name not in _SEEDS}
    found |= {n: v for n, v in keywords.items() if not (n in _SEEDS and v is None)}
    rng, seed = found.get("rng"), found.get("seed")
    given = {name: found[name] for name in catalogue if name in found}
    return Arguments(
        catalogue,
        saved.values if saved else catalogue.check_all(given),
        saved.header["seed"] if saved else choose_seed(rng, seed),
        UserCode._make(map(found.get, _CODE)),
        keywords.get("scenario"),
        seed_as_given=seed if rng is None else rng,
        is_new=not saved,
        hidden=hidden,
        given={name for name, value in given.items() if value is not None},
    )


def _code_in_body(cls: type) -> dict[str, object]:
    """The classes, reporters and seed that a `CustomModel` sets in its body."""
    return {name: getattr(cls, name) for name in (*_CODE, *_SEEDS) if is_own(cls, name)}


class ParameterAttribute(property):
    """`model.tolerance` and its like."""

    def __init__(self, name: str) -> None:
        def read(model: "OpinionModel") -> object:
            is_users = giving_way.is_own_attribute(model, name)
            if name == "network":
                model._swaynet.arguments.graph.hand_out(model._swaynet.arguments.values[name])
            return (vars(model) if is_users else model._swaynet.arguments.values)[name]

        def write(model: "OpinionModel", value: object) -> None:
            arguments = model._swaynet.arguments
            is_users = arguments.catalogue.names_give_way and giving_way.takes_assignment(
                model, arguments.values, name, value
            )
            if not is_users:
                model.update(**{name: value})

        super().__init__(read, write)
        self.__doc__ = PARAMETERS[name].help


def _check_names(names: Iterable[str], catalogue: Catalogue) -> None:
    """Raise Python's usual TypeError for an unknown keyword, with a suggestion."""
    for name in names:
        if name not in (*catalogue, *_CODE, *_SEEDS, "scenario"):
            title, hint = catalogue.model_name or "OpinionModel", suggestion(name, catalogue)
            raise TypeError(f"{title} got an unexpected keyword argument {name!r}.{hint}")


def choose_seed(rng: object, seed: object) -> int:
    """One whole number from either keyword, or a fresh one if neither is given."""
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


def with_run_length(cls: type, given: Given) -> dict[str, object]:
    """For commands and sweeps, which must not override what the class says of a run's length."""
    catalogue = catalogue_of(cls)
    declared = {} if catalogue.holds_class_defaults else declared_by(cls)
    own = {name: declared[name] for name in ABOUT_STOPPING if name in declared}
    return catalogue.with_run_length(own | dict(given))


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


def _of_scenario(scenario: object, given: Given, catalogue: Catalogue) -> dict[str, object]:
    """The arguments that one of Mesa's scenarios holds. None may contradict a keyword."""
    if scenario is None:
        return {}
    if not _mesa.is_scenario(scenario):
        raise InputError(f"scenario must be a Scenario of Mesa 3.5, not {quote(scenario)}.")
    found = {}
    for name, value in vars(scenario).items():
        if name in catalogue or name in _CODE or (name in _SEEDS and value is not None):
            as_keyword = (
                given.get(name) if name not in _SEEDS else given.get("rng", given.get("seed"))
            )
            if as_keyword is not None and as_keyword is not value and as_keyword != value:
                raise InputError(f"{name} is given twice: as a keyword and in the scenario.")
            found[name] = value
        elif name not in _SEEDS and (hint := suggestion(name, catalogue, cutoff=0.85)):
            warnings.warn(f"The scenario's {name} is not a parameter.{hint}", stacklevel=3)
    return found
