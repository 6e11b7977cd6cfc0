"""All the parameters of one class of model, and checking a set of values for them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import cast

from swaynet._errors import InputError, quote, suggestion
from swaynet._shell import for_any_shell
from swaynet.parameters import dynamics, interventions, targets
from swaynet.parameters.parameter import Parameter, as_text
from swaynet.parameters.table import (
    ALL_DEFAULTS,
    PARAMETERS,
    REGULAR_NETWORKS,
    STATIONARY_CAP,
    TICKS,
)
from swaynet.parameters.values import Given, Values

SHORT_RUN = 10_000


class Catalogue(dict[str, Parameter]):
    """A class's parameters by name, and the few ways in which swaynet treats that class apart.

    This one serves `OpinionModel` and its plain subclasses. `custom.py` has a `CustomModel`'s.
    """

    is_custom = False  # prefer one of the attributes below, which say what differs
    model_name: str | None = None  # by which messages, plots and checkpoints know the class
    usual_length = cast(int, TICKS.default)  # of a command's or a sweep's run
    default_end: int | None = None  # the tick at which `run()` stops if nothing else says so
    has_model_hooks = False  # `setup` and `after_tick` are called
    holds_class_defaults = False  # `defaults_for` includes what the class sets in its body
    declares_everything = False  # no `__init__` of the user's can add defaults or traits
    names_give_way = True  # our newer names may be the subclass's own; see `giving_way.py`
    reporters_are_measures = False  # `model_reporters` show in summaries, plots and sweeps

    def __init__(self, own: Mapping[str, Parameter] | None = None) -> None:
        super().__init__(PARAMETERS)
        self.update(own or {})
        self.declared: dict[str, None] = {}  # with `parameter`, be they the user's own or ours
        in_words = partial(interventions.in_words, lookup=self.lookup)
        self["interventions"] = replace(self["interventions"], in_words=in_words)

    @property
    def own_names(self) -> list[str]:
        """The parameters that the class adds to ours."""
        return [name for name in self if name not in PARAMETERS]

    @property
    def headline_names(self) -> list[str]:
        """The parameters that a caption shows even if they have their defaults."""
        return ["n_agents", "tolerance", "rule"]

    def measures_among(self, reporters: Iterable[str] | None) -> list[str]:
        """The names of those model reporters that count as measures of a run."""
        return list(reporters or ()) if self.reporters_are_measures else []

    def lookup(self, name: str) -> Parameter:
        """The parameter, or an InputError that suggests the nearest name."""
        if name not in self:
            raise InputError(f"There is no parameter {quote(name)}.{suggestion(name, self)}")
        return self[name]

    def usual_for(self, values: Given) -> Values:
        """Our defaults, a few of which depend on the dynamics."""
        return ALL_DEFAULTS | dynamics.own_defaults(values)

    def defaults_for(self, values: Given) -> Values:
        """With those that the class has chosen."""
        return self.usual_for(values)

    def check_all(self, given: Given) -> Values:
        """Every parameter, each checked on its own, with defaults for those not given."""
        checked = {name: self.lookup(name).check(value) for name, value in given.items()}
        return self._checked_together(self.defaults_for(checked) | checked)

    def _checked_together(self, values: Values) -> Values:
        """Refuse values that contradict each other, and fill in `n_controllers`."""
        usual, network = self.usual_for(values), values["network"]
        is_regular = isinstance(network, str) and network in REGULAR_NETWORKS
        if is_regular and values["mean_degree"] != self.defaults_for(values)["mean_degree"]:
            raise InputError(f"mean_degree does not apply to the network {network!r}.")
        values["n_controllers"] = _count_controllers(values)
        if values["rewire_rate"] is not None and values["rewires"] != usual["rewires"]:
            raise InputError(
                "rewires and rewire_rate both set the number of attempts: give only one."
            )
        dynamics.check(values, usual)
        return values

    def changed(self, values: Values, changes: Given) -> Values:
        """The values after a change in mid-run, which not every parameter allows."""
        checked = {name: self.lookup(name).check(value) for name, value in changes.items()}
        for name, value in checked.items():
            comparable = isinstance(value, str | int | float | tuple | None)
            same = comparable and type(value) is type(values[name]) and value == values[name]
            if not (self[name].live or same or value is values[name]):
                raise InputError(f"{name} is fixed once a model is built.")
        return self._checked_together(values | checked)

    def schedule_of(self, given: object) -> interventions.Schedule:
        """The interventions by tick, with each value checked."""
        return interventions.schedule_of(given, self.lookup)

    def stages(self, values: Values) -> Iterator[tuple[int, Values]]:
        """The values after each intervention. It is an error if they do not go together."""
        for tick, changes in self.schedule_of(values["interventions"]).items():
            try:
                values = self.changed(values, changes)
            except InputError as error:
                raise InputError(f"In the intervention at tick {tick:,}: {error}") from None
            yield tick, values

    def with_run_length(self, given: Given) -> dict[str, object]:
        """The defaults of commands and sweeps: a run has an end, and a short one enough rows."""
        values, known = dict(given), self.defaults_for(given) | given
        if not known["until_stationary"] and known["max_ticks"] is None:
            values["max_ticks"] = self.usual_length
        if length := self._length_if_short(values):
            values.setdefault("ticks_per_step", max(length // 100, 1))
        return values

    def _length_if_short(self, values: Given) -> int | None:
        """The run's length, if the usual step would give it too few rows."""
        length = self["max_ticks"].check(values.get("max_ticks"))
        return length if length and length < SHORT_RUN else None

    def command_for(self, values: Given, seed: int, model: str | None = None) -> str:
        """The `swaynet run` command for these parameters."""
        words = ["swaynet", "run"]
        if model:
            words += ["--model", model]
        defaults = self.defaults_for(values)
        for name, parameter in self.items():
            value = values.get(name, defaults[name])
            flag = "--ticks" if name == "max_ticks" else parameter.flag
            # `run` would collect a short run more often than the default.
            short = name == "ticks_per_step" and self._length_if_short(values)
            # A subclass's __init__ may have defaults of its own.
            is_stated = model and values.get(name) is not None
            if value == defaults[name] and not (short or is_stated):
                continue
            if parameter.kind is bool:
                words.append(flag if value else f"--no-{flag[2:]}")
            else:
                words += [flag, as_text(value)]
        return " ".join(map(for_any_shell, [*words, "--seed", str(seed)]))


OURS = Catalogue()


def _count_controllers(values: Values) -> int:
    """From `n_controllers` or the lists of their opinions and targets, which must agree."""
    count = values["n_controllers"]
    if (opinions := values["controller_opinions"]) is not None:
        if count not in (0, len(opinions)):
            raise InputError(
                f"controller_opinions holds {len(opinions)} opinions, but n_controllers is {count}."
            )
        count = len(opinions)
    if values["controller_targets"] is not None:
        n_lists = len(targets.lists_of(values["controller_targets"]))
        if count not in (0, n_lists):
            raise InputError(
                f"controller_targets has lists for {n_lists} of the {count} controllers. Give "
                "None for one that starts at random."
            )
        count = n_lists
    return count


def last_tick(parameters: Given) -> int | None:
    """The tick at which a model with these checked parameters stops, at the latest."""
    values = cast(Values, parameters)
    unbounded = values["max_ticks"] is None and values["until_stationary"]
    return STATIONARY_CAP if unbounded else values["max_ticks"]
