"""The model that the app runs, as far as the controls do not describe it."""

import functools
import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field

from swaynet._errors import InputError
from swaynet.agents import Controller
from swaynet.classics._names import LIBRARY
from swaynet.model import OpinionModel
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.table import ALL_DEFAULTS, PARAMETERS
from swaynet.parameters.values import Given


@dataclass(frozen=True, eq=False)
class UserModel:
    """A model's class, with the classes, data and other arguments that a user has given it."""

    model_class: type[OpinionModel] = OpinionModel
    arguments: Given = field(default_factory=dict)
    classes: Mapping[str, type] = field(default_factory=dict)  # to compare with, by name
    declared: Given = field(default_factory=dict)  # what the model sets by itself
    name: str = ""  # as a link and --model have it

    @property
    def is_public(self) -> bool:
        """Whether a link can lead to it."""
        return self is PAPERS_MODEL or bool(self.name)

    @property
    def has_steps(self) -> bool:
        """Whether the length of a step may matter, so that the app must keep it."""
        return self.model_class is not OpinionModel or "ticks_per_step" in self.arguments

    @functools.cached_property
    def paragraphs(self) -> list[str]:
        """Those of the class's docstring."""
        text = "" if self.model_class is OpinionModel else self.model_class.__doc__ or ""
        text = inspect.cleandoc(text).replace("`", "")
        return [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]

    @property
    def introduction(self) -> str:
        return " ".join(self.paragraphs[:2])

    @functools.cached_property
    def code(self) -> str:
        """Only the two classes, since the rest of a user's file may not be meant for visitors."""
        if self.model_class is OpinionModel:
            return ""
        classes = [getattr(self.model_class, "agent_class", None), self.model_class]
        is_classic = self.model_class in LIBRARY.values()
        shown = [inspect.getmodule(self.model_class)] if is_classic else classes
        try:
            return "\n\n".join(map(inspect.getsource, filter(None, shown)))
        except (OSError, TypeError):  # as for a class in a notebook's cell
            return ""

    def rival_arguments(self, rival: str, rule_name: str) -> dict[str, object]:
        """The arguments in which a rival differs from the first model."""
        if cls := self.classes.get(rival):
            return {"controller_class" if issubclass(cls, Controller) else "agent_class": cls}
        whose = "agent_class" if rule_name == "rule" else "controller_class"
        has_own = self.arguments.get(whose) or getattr(self.model_class, whose, None)
        if has_own:
            return {rule_name: rival, whose: None}
        return {rule_name: rival}

    def unusual(self, values: Given) -> dict[str, object]:
        """A subclass is passed no more than is needed, as it may set or not take the rest."""
        known = OURS.defaults_for(values) | dict(self.declared)
        return {n: v for n, v in values.items() if n not in known or not _same(v, known[n])}

    def build(self, values: Given, seed: int) -> OpinionModel:
        """A model with the controls' values. A subclass gets the live ones after it is built."""
        given, later = self.unusual(values), {}
        if self.model_class is not OpinionModel:
            later = {n: given.pop(n) for n, p in PARAMETERS.items() if p.live and n in given}
        takes = inspect.signature(self.model_class.__init__).parameters
        given["seed" if "seed" in takes and "rng" not in takes else "rng"] = seed
        try:
            model = self.model_class(**{**self.arguments, **given})  # type: ignore[arg-type]
        except TypeError as error:
            if "keyword argument" not in str(error):
                raise
            raise InputError(f"{self.model_class.__name__} cannot be set up so: {error}") from None
        if later:
            model.update(**later)
        return model

    def find_declared(self) -> dict[str, object]:
        """The parameters that the class or a Mesa scenario sets, found by building a model."""
        if self.model_class is OpinionModel and "scenario" not in self.arguments:
            return {}
        values = self.build({}, 0).parameters
        return {n: v for n, v in values.items() if not _same(v, ALL_DEFAULTS[n])}


def _same(one: object, other: object) -> bool:
    """Equality that is safe for arrays and graphs, which are only the same as themselves."""
    return one is other or (isinstance(one, str | int | float | tuple) and one == other) is True


PAPERS_MODEL = UserModel()  # with nothing of a user's
