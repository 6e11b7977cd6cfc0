"""Changes of parameters at set ticks. They are kept as text: `50000:rule=random,noise=0; …`."""

from collections.abc import Iterator, Mapping

from swaynet._errors import InputError, quote
from swaynet._parameters import MAX_TICKS, Parameter, as_text, check_all, lookup
from swaynet._values import Values

Schedule = dict[int, dict[str, object]]

_TICK = Parameter("An intervention's tick", int, 0, "", 0, MAX_TICKS)
_ABOUT_STOPPING = ("ticks_per_step", "max_ticks", "until_stationary")


def schedule_of(given: object) -> Schedule:
    """From a mapping or from text, checked one by one, and in the order of the ticks."""
    if not (given is None or isinstance(given, str | Mapping)):
        raise InputError(
            f"interventions must be like {{50000: {{'rule': 'random'}}}}, not {quote(given)}."
        )
    schedule: Schedule = {}
    for when, changes in _entries(given) if isinstance(given, str) else (given or {}).items():
        tick = _TICK.parse(when.strip()) if isinstance(when, str) else _TICK.check(when)
        if not isinstance(changes, Mapping):
            raise InputError(f"At tick {tick:,}, give parameters by name, not {quote(changes)}.")
        for name, value in changes.items():
            if name in schedule.get(tick, ()):
                raise InputError(f"The interventions set {name} twice at tick {tick:,}.")
            schedule.setdefault(tick, {})[name] = _checked(tick, name, value)
    return dict(sorted(schedule.items()))


def _entries(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    for entry in filter(str.strip, text.split(";") if text.lower() != "none" else ()):
        when, _, changes = entry.partition(":")
        for name, equals, value in (change.partition("=") for change in changes.split(",")):
            if not equals:
                raise InputError(f"Write an intervention as 50000:rule=random, not {quote(entry)}.")
            yield when, {name.strip().replace("-", "_"): value.strip()}


def _checked(tick: int, name: str, value: object) -> object:
    try:
        if not (parameter := lookup(name)).live or name in _ABOUT_STOPPING:
            raise InputError(f"{name} is not one of the parameters that it can change.")
        return parameter.parse(value) if isinstance(value, str) else parameter.check(value)
    except InputError as error:
        raise InputError(f"In the intervention at tick {tick:,}: {error}") from None


def in_words(given: object) -> str | None:
    entries = (
        f"{tick}:" + ",".join(f"{name}={as_text(value)}" for name, value in sorted(changes.items()))
        for tick, changes in schedule_of(given).items()
    )
    return "; ".join(entries) or None


def stages(values: Values) -> Iterator[tuple[int, Values]]:
    """The values after each intervention. It is an error if they do not go together."""
    for tick, changes in schedule_of(values["interventions"]).items():
        try:
            values = check_all({**values, **changes, "interventions": None})
        except InputError as error:
            raise InputError(f"In the intervention at tick {tick:,}: {error}") from None
        yield tick, values
