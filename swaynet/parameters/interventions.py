"""Changes of parameters at set ticks. They are kept as text: `50000:rule=random,noise=0; …`."""

from collections.abc import Callable, Iterator, Mapping

from swaynet._errors import InputError, quote
from swaynet.parameters.parameter import Parameter, as_text
from swaynet.parameters.table import MAX_TICKS

Schedule = dict[int, dict[str, object]]
Lookup = Callable[[str], Parameter]

_TICK = Parameter("An intervention's tick", int, 0, "", 0, MAX_TICKS)
ABOUT_STOPPING = ("ticks_per_step", "max_ticks", "until_stationary")


def schedule_of(given: object, lookup: Lookup) -> Schedule:
    """From a mapping or from text, checked one by one, and in the order of the ticks."""
    if not (given is None or isinstance(given, str | Mapping)):
        raise InputError(
            f"interventions must be like {{50000: {{'rule': 'random'}}}}, not {quote(given)}."
        )
    schedule: Schedule = {}
    entries = _entries(given) if isinstance(given, str) else (given or {}).items()
    for when, changes in entries:
        tick = _TICK.parse(when.strip()) if isinstance(when, str) else _TICK.check(when)
        if not isinstance(changes, Mapping):
            raise InputError(f"At tick {tick:,}, give parameters by name, not {quote(changes)}.")
        for name, value in changes.items():
            if name in schedule.get(tick, ()):
                raise InputError(f"The interventions set {name} twice at tick {tick:,}.")
            schedule.setdefault(tick, {})[name] = _checked(tick, name, value, lookup)
    return dict(sorted(schedule.items()))


def _entries(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each change in the text, with its tick. All are still text."""
    if text.lower() == "none":
        return
    for entry in filter(str.strip, text.split(";")):
        when, _, changes = entry.partition(":")
        for name, equals, value in (change.partition("=") for change in changes.split(",")):
            if not equals:
                raise InputError(f"Write an intervention as 50000:rule=random, not {quote(entry)}.")
            yield when, {name.strip().replace("-", "_"): value.strip()}


def _checked(tick: int, name: str, value: object, lookup: Lookup) -> object:
    """The value of one change, if its parameter may change in mid-run."""
    try:
        if not (parameter := lookup(name)).live or name in ABOUT_STOPPING:
            raise InputError(f"{name} is not one of the parameters that it can change.")
        return parameter.parse(value) if isinstance(value, str) else parameter.check(value)
    except InputError as error:
        raise InputError(f"In the intervention at tick {tick:,}: {error}") from None


def in_words(given: object, lookup: Lookup) -> str | None:
    """The interventions as text in one fixed form, or None if there are none."""
    entries = (
        f"{tick}:" + ",".join(f"{name}={as_text(value)}" for name, value in sorted(changes.items()))
        for tick, changes in schedule_of(given, lookup).items()
    )
    return "; ".join(entries) or None


def ticks_in(text: str | None) -> list[int]:
    """Of interventions that have been checked."""
    return sorted({int(when) for when, _ in _entries(text or "")})
