"""Names that are newer than some users' subclasses, and so give way to them.

A subclass written for the first release may have its own `weights` or `traits`. It keeps them, and
swaynet's meaning is then reached another way, such as `model.parameters`. A new parameter gives way
by itself. A new attribute or method needs one line: `@gives_way`.
"""

import inspect
import warnings
from collections.abc import Callable
from typing import Generic, TypeVar

from swaynet._errors import InputError
from swaynet._ownership import is_ours
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import PARAMETERS
from swaynet.parameters.values import Values

Owner = TypeVar("Owner")
Result = TypeVar("Result")

# Those of the first release, which no subclass can have had for itself. Never add to these.
FIRST_PARAMETERS = frozenset(
    [
        "n_agents", "mean_degree", "network", "opinions", "tolerance", "rate", "noise", "coupling",
        "async_updates", "rewires", "rule", "active_fraction", "minority_threshold",
        "minority_degree", "n_controllers", "controller_position", "controller_opinions",
        "controller_degree", "controller_rule", "controller_rewires", "ticks_per_step", "leap",
        "until_stationary", "max_ticks", "collect_agents", "undirected", "reverse", "source_column",
        "target_column", "header", "sheet", "delimiter", "comments", "encoding",
        "opinion_attribute", "node_column", "opinion_column", "opinion_sheet", "opinion_min",
        "opinion_max", "add_isolated",
    ]
)  # fmt: skip
NEWER_PARAMETERS = PARAMETERS.keys() - FIRST_PARAMETERS
# Columns of a sweep that a reporter of the same name replaces. `gives_way` adds to them.
NEWER_COLUMNS = {*NEWER_PARAMETERS, "attempts_per_link"}


class gives_way(Generic[Owner, Result]):
    """A read-only property, until the user sets an attribute of that name."""

    def __init__(self, read: Callable[[Owner], Result]) -> None:
        self._read, self.__doc__ = read, read.__doc__
        NEWER_COLUMNS.add(read.__name__)

    def __get__(self, owner: Owner, cls: type | None = None) -> Result:
        return property(self._read) if owner is None else self._read(owner)  # type: ignore[return-value]


def is_own_attribute(model: object, name: str) -> bool:
    """Whether the user has set an attribute that hides this newer parameter."""
    return name in NEWER_PARAMETERS and name in vars(model)


def own_keywords(cls: type, base: type) -> set[str]:
    """The newer parameters' names that a subclass of `base` takes for ends of its own."""
    own = [each for each in cls.__mro__[: cls.__mro__.index(base)] if "__init__" in vars(each)]
    taken = (name for each in own for name in inspect.signature(vars(each)["__init__"]).parameters)
    return NEWER_PARAMETERS & set(taken)


def takes_assignment(model: object, values: Values, name: str, value: object) -> bool:
    """If `model.name = value` is meant as an attribute of the user's, make it one."""
    if name not in NEWER_PARAMETERS:
        return False
    parameter, is_plain = OURS[name], is_ours(type(model))
    is_switched_on = values[name] != parameter.default or (
        parameter.group == "Meetings" and values["dynamics"] != "averaging"
    )
    is_switched_on |= parameter.group == "Listeners" and values["unfollow_rate"] > 0
    is_in_use = parameter.live and (is_plain or is_switched_on)
    # And so it is refused, if it is fixed. Any text suits `state`, so that tells nothing.
    is_in_use |= is_plain and _suits(parameter, value) and name != "state"
    if is_in_use and name not in vars(model):
        return False
    if name not in vars(model) and value is not values[name] and _suits(parameter, value):
        how = f"update({name}=...)" if parameter.live else f"the keyword {name}"
        warnings.warn(
            f"Setting {name} makes an attribute of your own. For the parameter, use {how}.",
            stacklevel=4,
        )
    vars(model)[name] = value
    return True


def takes_class_attribute(owner: type, name: str) -> bool:
    """Whether a name in a subclass's body is the user's own."""
    if name in NEWER_PARAMETERS and _suits(OURS[name], vars(owner)[name]):
        warnings.warn(
            f"{owner.__name__}.{name} is your own attribute. Pass {name}= to __init__.",
            stacklevel=5,
        )
    return name in NEWER_PARAMETERS


def _suits(parameter: Parameter, value: object) -> bool:
    """And so was perhaps meant for the parameter. Where that takes any data, it cannot be told."""
    try:
        is_telling = parameter.group != "Your data" and parameter.kind is not object
        return is_telling and parameter.check(value) is not None
    except InputError:
        return False
