"""The models that a visitor can choose, and the set-up of a classic or other `CustomModel`."""

import functools
import math
import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from swaynet._errors import InputError, quote, suggestion
from swaynet.classics._names import LIBRARY, find_model, name_of, split
from swaynet.model import CustomModel, OpinionModel
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.custom import CustomCatalogue
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import FILE_OPTIONS, REGULAR_NETWORKS
from swaynet.parameters.values import Given, Values
from swaynet.server._offered import OFFERED, SIZES
from swaynet.server._scenarios import LANDING, OWN, Scenario
from swaynet.server._setup import Setup, keys_of, with_declared
from swaynet.server._uploads import OF_OPINIONS
from swaynet.server._user_model import UserModel

PAPERS = "the paper's"  # in the menu of models
SERVED = "SWAYNET_MODEL"  # the variable in which `swaynet serve` names its --model
FRAMES_PER_RUN = 80


@dataclass(frozen=True, eq=False)
class CustomUserModel(UserModel):
    """A `CustomModel`, whose class says what can be set."""

    def build(self, values: Given, seed: int) -> OpinionModel:
        given = {**self.arguments, **self.unusual(values)}
        return self.model_class(**given, rng=seed)  # type: ignore[arg-type]

    def unusual(self, values: Given) -> dict[str, object]:
        """A class may heed whether a parameter was given, so its defaults are not."""
        usual = [name for name, p in self.offered.items() if values.get(name) == p.default]
        return {name: value for name, value in values.items() if name not in usual}

    @functools.cached_property
    def catalogue(self) -> CustomCatalogue:
        return CustomCatalogue(self.model_class)

    @functools.cached_property
    def defaults(self) -> Values:
        return self.catalogue.defaults_for(self.arguments) | self.arguments

    @functools.cached_property
    def uploads(self) -> tuple[str, ...]:
        """None if the class brings its own network, and no opinions if agents think a state."""
        network = self.defaults["network"]
        if not (network is None or (isinstance(network, str) and network in OURS["network"].words)):
            return ()
        return ("network",) if self.defaults["state"] else ("network", "opinions")

    @functools.cached_property
    def offered(self) -> dict[str, Parameter]:
        """What the class declares, and its size. Nothing here can name a file on the server."""
        catalogue, names = self.catalogue, list(self.catalogue.declared)
        if self.uploads:
            is_regular = self.defaults["network"] in REGULAR_NETWORKS
            names += ["n_agents"] if is_regular or "set_network" in self.code else SIZES
        found = {}
        for name in names:
            parameter = catalogue[name]
            if parameter.kind is not object and name not in self.arguments:
                high = min(parameter.high, OFFERED.get(name, parameter).high)
                found[name] = replace(parameter, default=self.defaults[name], high=high)
        if self.uploads:
            for name in FILE_OPTIONS:
                if name not in OF_OPINIONS or "opinions" in self.uploads:
                    found[name] = OFFERED[name]
        return found | {"seed": OFFERED["seed"]}

    @functools.cached_property
    def scenario(self) -> Scenario:
        """Its only one, made from its docstring and the length of its run."""
        speed = math.ceil(self.catalogue.usual_length / FRAMES_PER_RUN)
        return Scenario(self.model_class.__name__, self.introduction, speed, {})


@dataclass(frozen=True)
class CustomSetup(Setup):
    """The set-up of a `CustomModel`: parameters, but no scenarios and no rule to explain."""

    user_model: CustomUserModel = field(default_factory=CustomUserModel)

    max_links = 300_000  # a complete network of 500 has 249,500
    has_rule = False

    @classmethod
    def start_of(cls, user_model: CustomUserModel) -> "CustomSetup":
        return cls(
            OWN,
            Values({n: p.default for n, p in user_model.offered.items()}),
            user_model=user_model,
        )

    @property
    def offered(self) -> dict[str, Parameter]:
        return self.user_model.offered

    def declares(self, name: str) -> bool:
        return name in self.user_model.catalogue.declared

    @property
    def scenarios(self) -> dict[str, Scenario]:
        return {OWN: self.user_model.scenario}

    @property
    def rival_names(self) -> tuple[str, ...]:
        return ()

    @property
    def uploads(self) -> tuple[str, ...]:
        return self.user_model.uploads

    def in_scenario(self, name: str) -> Setup:
        raise InputError(
            f"{self.user_model.model_class.__name__} has no scenarios, only parameters."
        )

    def changed(self, changes: Given) -> "CustomSetup":
        return replace(self, values=self.values | {n: self._read(n, v) for n, v in changes.items()})

    def parameters(self) -> dict[str, object]:
        return {name: value for name, value in self.values.items() if name != "seed"}

    def _link_settings(self) -> dict[str, object]:
        return self.user_model.unusual(self.values)


def start_of(cls: type[OpinionModel], name: str) -> Setup:
    """The set-up with which a model opens."""
    if issubclass(cls, CustomModel):
        return CustomSetup.start_of(CustomUserModel(cls, name=name))
    return Setup.of(OWN, with_declared(UserModel(cls, name=name)))


@functools.cache
def models() -> dict[str, Setup]:
    """All that a visitor may choose. The one that is being served comes first."""
    classes: dict[str, type[OpinionModel]] = {}
    if served := os.environ.get(SERVED):
        cls, file = find_model(served), split(served)
        classes[f"{Path(file[0]).name}:{cls.__name__}" if file else str(name_of(cls))] = cls
    return {name: start_of(cls, name) for name, cls in {**classes, **LIBRARY}.items()}


def open_with(served: str) -> Setup:
    """Make this the model that visitors see first."""
    os.environ[SERVED] = served
    return next(iter(models().values()))


def named(name: str) -> Setup:
    """The opening set-up of the model that has this name in the menu."""
    if name not in models():
        raise InputError(f"There is no model {quote(name)}.{suggestion(name, models())}")
    return models()[name]


def _model_in(query: str) -> str | None:
    """The name of the model that a link opens, or None for the paper's."""
    opens_served = os.environ.get(SERVED) and Setup.is_bare(query)
    return keys_of(query).get("model", next(iter(models())) if opens_served else None)


def is_first_visit(query: str) -> bool:
    """Whether the address asks for nothing, so that the guide is shown."""
    return Setup.is_bare(query) and not _model_in(query)


def from_query(query: str) -> Setup:
    """The set-up that a link asks for."""
    name = _model_in(query)
    return named(name).with_query(query) if name else Setup.from_query(query, LANDING)


def without_settings(query: str) -> Setup:
    """All that can be trusted of a link with a fault."""
    return models().get(_model_in(query) or "") or Setup.scenario_of(query)
