"""The parameters that a `CustomModel` declares in its body, and the defaults that it chooses."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar, cast

from swaynet._errors import InputError, quote, suggestion
from swaynet._ownership import is_ours
from swaynet.parameters.catalogue import OURS, Catalogue
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import FILE_OPTIONS, PARAMETERS, TICKS
from swaynet.parameters.values import Given, Values

Default = TypeVar("Default", bool, int, float, str, tuple[float, ...])

# Flags of `swaynet run`, keys of a spec, and columns of a sweep.
_TAKEN = {
    "out", "json", "as_json", "help", "checkpoint", "checkpoint_every", "resume", "replay", "at",
    "model", "rng", "random", "scenario", "version", "replicates", "keep", "paired", "point",
    "replicate", "error", "command", "case", "runs", "failed", "steps", "running", "time",
}  # fmt: skip
# The literature's models have no rewiring and no noise, and are looked at every tick.
_CUSTOM_DEFAULTS = {"rewires": 0, "noise": 0.0, "ticks_per_step": 1}
_MEMBERS = ("setup", "after_tick", "agent_class", "model_reporters", "agent_reporters")


@dataclass(frozen=True)
class Declared:
    """What `parameter` leaves in a class. From outside, it looks like its default."""

    default: object
    low: float = -math.inf
    high: float = math.inf
    choices: tuple = ()
    meaning: str = ""
    live: bool = False

    def __get__(self, model: object, cls: type) -> object:
        return self.default


def parameter(
    default: Default,
    *,
    low: float | None = None,
    high: float | None = None,
    choices: Sequence[Default] | None = None,
    meaning: str = "",
    live: bool = False,
) -> Default:
    """Declare a parameter in the body of a `CustomModel`.

    It has the type of its default, so write `1.0` for one that takes fractions. `meaning` is its
    help on the command line. A `live` one can change in mid-run. With the name of one of
    swaynet's parameters, it gives that one a default, limits and a meaning.
    """
    bounds = -math.inf if low is None else low, math.inf if high is None else high
    plain = default.item() if getattr(default, "shape", None) == () else default  # type: ignore[attr-defined]
    return cast(Default, Declared(plain, *bounds, tuple(choices or ()), meaning, live))


def catalogue_of(cls: type) -> Catalogue:
    """The parameters of a class of model."""
    if hasattr(cls, "_swaynet_is_custom"):
        return CustomCatalogue(cls)
    refuse_declared(cls)
    return OURS


def refuse_declared(cls: type) -> None:
    """For any class but a `CustomModel`, where `parameter` would do nothing."""
    for owner, name, member in _members(cls):
        if isinstance(member, Declared):
            raise InputError(f"{owner.__name__}.{name}: parameter() belongs in a CustomModel.")


def _members(cls: type) -> list[tuple[type, str, object]]:
    """Of the user's classes, with a subclass's after those that they replace."""
    own = (base for base in reversed(cls.__mro__[:-1]) if not is_ours(base))
    return [(base, name, member) for base in own for name, member in vars(base).items()]


class CustomCatalogue(Catalogue):
    """A `CustomModel`'s: ours with the class's defaults and limits, and then its own."""

    is_custom = True
    has_model_hooks = True
    holds_class_defaults = True
    names_give_way = False
    reporters_are_measures = True

    def __init__(self, cls: type) -> None:
        super().__init__()
        self.chosen: dict[str, object] = {}  # defaults
        self.model_name = cls.__name__
        self.default_end = self.usual_length = TICKS.check(cls.ticks)  # type: ignore[attr-defined]
        self.declares_everything = is_ours(next(b for b in cls.__mro__ if "__init__" in vars(b)))
        for owner, name, member in _members(cls):
            name = "opinions" if name == "_swaynet_opinions" else name
            try:
                self._take(cls, name, member)
            except InputError as error:
                raise InputError(f"{owner.__name__}.{name}: {error}") from None

    def _take(self, cls: type, name: str, member: object) -> None:
        """Note a member of the class, if it declares a parameter or sets a default."""
        if isinstance(member, Declared):
            self[name] = _narrowed(name, member) if name in PARAMETERS else _own(cls, name, member)
            self.declared[name] = None
            member = member.default
        elif name in self and hasattr(member, "__get__"):
            raise InputError("a parameter's default must be a plain value.")
        if name in self:
            self.chosen[name] = self[name].check(member)

    @property
    def headline_names(self) -> list[str]:
        return ["n_agents", *self.declared]

    def warn_of_typos(self, cls: type) -> None:
        """Warn of members whose names are nearly, but not quite, ones that swaynet reads."""
        for owner, name, _ in _members(cls):
            is_known = name in (*self, *_MEMBERS) or name.startswith("_")
            if not is_known and (hint := suggestion(name, (*PARAMETERS, *_MEMBERS), cutoff=0.9)):
                warnings.warn(f"swaynet does not read {owner.__name__}.{name}.{hint}", stacklevel=4)

    def usual_for(self, values: Given) -> Values:
        usual = super().usual_for(values) | _CUSTOM_DEFAULTS
        # So that a tick has one meeting for each agent.
        rates = {"pairwise": values.get("compromise", usual["compromise"]), "voter": 1.0}
        return usual | {"rate": rates.get(str(values.get("dynamics")), usual["rate"])}

    def defaults_for(self, values: Given) -> Values:
        return self.usual_for({**self.chosen, **values}) | self.chosen

    def changed(self, values: Values, changes: Given) -> Values:
        """Under pairwise, `rate` follows a change of `compromise` if the two were equal."""
        keeps_pace = values["dynamics"] == "pairwise" and values["rate"] == values["compromise"]
        if keeps_pace and "compromise" in changes:
            changes = {"rate": self["compromise"].check(changes["compromise"]), **changes}
        return super().changed(values, changes)

    def _length_if_short(self, values: Given) -> None:
        """However short the run, a step is as long as the class says."""


def _own(cls: type, name: str, declared: Declared) -> Parameter:
    """The parameter for a declaration whose name is not one of ours."""
    is_attribute = any(name in vars(base) for base in cls.__mro__ if is_ours(base))
    if is_attribute or name in (*_TAKEN, *_MEMBERS) or name.startswith("_"):
        raise InputError("swaynet needs this name. Choose another.")
    kind = tuple if isinstance(declared.default, list) else type(declared.default)
    if kind not in (bool, int, float, str, tuple):
        raise InputError(
            "a default must be a number, text, a truth value or a list of numbers, not "
            f"{quote(declared.default)}."
        )
    return _limited(Parameter(name, kind, declared.default, "", live=declared.live), declared)


def _narrowed(name: str, declared: Declared) -> Parameter:
    """One of our parameters, as the class has declared it again."""
    ours, clash = OURS[name], "swaynet has a parameter of this name, so choose another."
    try:
        for value in declared.default, *declared.choices:
            ours.check(value)
    except InputError as error:
        raise InputError(f"{clash} {error}") from None
    if declared.live and not ours.live:
        raise InputError(f"{clash} It is fixed once a model is built.")
    if name in FILE_OPTIONS:
        raise InputError(clash)
    return _limited(ours, declared)


def _limited(wide: Parameter, declared: Declared) -> Parameter:
    """The parameter with the declaration's limits, choices and meaning."""
    is_text = wide.kind in (str, object)
    has_bounds = (declared.low, declared.high) != (-math.inf, math.inf)
    if (has_bounds and (is_text or wide.kind is bool)) or declared.low > declared.high:
        raise InputError("low and high are for numbers, and low comes first.")
    return replace(
        wide,
        help=declared.meaning or wide.help,
        low=max(wide.low, declared.low),
        high=min(wide.high, declared.high),
        words=tuple(map(str, declared.choices)) if is_text and declared.choices else wide.words,
        choices=() if is_text else declared.choices,
    )
