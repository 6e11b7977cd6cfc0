"""The set-up of a classic or of a user's `CustomModel`, whose class says what can be set."""

import functools
import inspect
import math
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from swaynet._errors import InputError, quote, suggestion
from swaynet.classics._names import LIBRARY, find_model, split
from swaynet.model import CustomModel, OpinionModel
from swaynet.parameters.custom import CustomCatalogue
from swaynet.parameters.parameter import Parameter, as_text
from swaynet.parameters.table import REGULAR_NETWORKS
from swaynet.parameters.values import Given, Values
from swaynet.server._own import Own
from swaynet.server._scenarios import LANDING, OWN, Scenario
from swaynet.server._setup import OFFERED, Setup

PAPERS = "the paper's"
SERVED = "SWAYNET_MODEL"  # the variable in which `swaynet serve` names its --model
FRAMES_PER_STORY = 80


@dataclass(frozen=True, eq=False)
class Custom(Own):
    def build(self, values: Given, seed: int) -> OpinionModel:
        given = {**self.arguments, **self.unusual(values)}
        return self.model_class(**given, rng=seed)  # type: ignore[arg-type]

    def unusual(self, values: Given) -> dict[str, object]:
        """A class may heed whether a parameter was given, so its defaults are not."""
        return {n: value for n, value in values.items() if value != self.offered[n].default}

    @functools.cached_property
    def catalogue(self) -> CustomCatalogue:
        return CustomCatalogue(self.model_class)

    @functools.cached_property
    def offered(self) -> dict[str, Parameter]:
        """What the class declares, and its size. Nothing here can name a file on the server."""
        catalogue = self.catalogue
        defaults = catalogue.defaults_for(self.arguments) | self.arguments
        network = defaults["network"]
        sizes = []
        if network is None or (isinstance(network, str) and network in catalogue["network"].words):
            has_degree = network not in REGULAR_NETWORKS and "set_network" not in self.code
            sizes = ["n_agents", *["mean_degree"] * has_degree]
        found = {}
        for name in (*catalogue.declared, *sizes):
            parameter = catalogue[name]
            if parameter.kind is not object and name not in self.arguments:
                high = min(parameter.high, OFFERED.get(name, parameter).high)
                found[name] = replace(parameter, default=defaults[name], high=high)
        return found | {"seed": OFFERED["seed"]}

    @functools.cached_property
    def paragraphs(self) -> list[str]:
        text = inspect.cleandoc(self.model_class.__doc__ or "").replace("`", "")
        return [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]

    @functools.cached_property
    def story(self) -> Scenario:
        speed = math.ceil(self.catalogue.usual_length / FRAMES_PER_STORY)
        return Scenario(self.model_class.__name__, " ".join(self.paragraphs[:2]), speed, {})

    @functools.cached_property
    def code(self) -> str:
        """Only the two classes, since the rest of a user's file may not be meant for visitors."""
        classes = filter(None, [getattr(self.model_class, "agent_class", None), self.model_class])
        is_classic = self.model_class in LIBRARY.values()
        shown = [inspect.getmodule(self.model_class)] if is_classic else classes
        try:
            return "\n\n".join(map(inspect.getsource, filter(None, shown)))
        except (OSError, TypeError):  # as for a class in a notebook's cell
            return ""


@dataclass(frozen=True)
class CustomSetup(Setup):
    own: Custom = field(default_factory=Custom)

    max_links = 300_000  # a complete network of 500 has 249,500

    @classmethod
    def start_of(cls, own: Custom) -> "CustomSetup":
        return cls(OWN, Values({n: p.default for n, p in own.offered.items()}), own=own)

    @property
    def offered(self) -> dict[str, Parameter]:
        return self.own.offered

    @property
    def stories(self) -> dict[str, Scenario]:
        return {OWN: self.own.story}

    @property
    def rival_names(self) -> tuple[str, ...]:
        return ()

    def changed(self, changes: Given) -> "CustomSetup":
        return replace(self, values=self.values | {n: self._read(n, v) for n, v in changes.items()})

    def _parameters(self) -> dict[str, object]:
        return {name: value for name, value in self.values.items() if name != "seed"}

    def to_query(self) -> str:
        changes = {name: as_text(value) for name, value in self.own.unusual(self.values).items()}
        rivals = {"compare": ",".join(self.rivals)} if self.rivals else {}
        return urlencode({"model": self.own.name} | changes | rivals, safe=",")


@functools.cache
def models() -> dict[str, Custom]:
    """All that a visitor may choose. The one that is being served comes first."""
    classes: dict[str, type[OpinionModel]] = {}
    if served := os.environ.get(SERVED):
        if not issubclass(cls := find_model(served), CustomModel):
            raise InputError(
                f"{cls.__name__} is not a CustomModel. To explore it, use App({cls.__name__}) in a "
                "notebook."
            )
        known = next((name for name in LIBRARY if LIBRARY[name] is cls), "")
        file = split(served)
        classes[f"{Path(file[0]).name}:{cls.__name__}" if file else known] = cls
    return {name: Custom(cls, name=name) for name, cls in {**classes, **LIBRARY}.items()}


def named(name: str) -> CustomSetup:
    if name not in models():
        raise InputError(f"There is no model {quote(name)}.{suggestion(name, models())}")
    return CustomSetup.start_of(models()[name])


def is_first_visit(query: str) -> bool:
    names_model = "model" in dict(parse_qsl(query[:2000])) or os.environ.get(SERVED)
    return Setup.is_bare(query) and not names_model


def from_query(query: str) -> Setup:
    given = dict(parse_qsl(query[:2000]))
    if "model" not in given:
        is_bare = Setup.is_bare(query) and os.environ.get(SERVED)
        return named(next(iter(models()))) if is_bare else Setup.from_query(query, LANDING)
    setup, rivals = named(given.pop("model")), given.pop("compare", "")
    ours = [*setup.offered, *OFFERED, "scenario"]  # course pages add keys of their own
    settings = {n: v for n, v in given.items() if n in ours or suggestion(n, ours, cutoff=0.8)}
    return setup.changed(settings).comparing(rivals.split(",") if rivals else [])


def without_settings(query: str) -> Setup:
    """All that can be trusted of a link with a fault."""
    name = dict(parse_qsl(query[:2000])).get("model")
    return named(name) if name in models() else Setup.scenario_of(query)
