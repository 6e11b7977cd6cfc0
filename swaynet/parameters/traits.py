"""The traits that the model itself knows, and what each may hold."""

import math
import warnings

from swaynet._errors import InputError, quote, suggestion
from swaynet.parameters.parameter import Parameter as P

BUILT_IN = {
    trait.name: trait
    for trait in (
        P("tolerance", float, 0.0, "", 0),
        P("susceptibility", float, 1.0, "", 0),
        P("stubbornness", float, 0.0, "", 0),
        P("zealot", bool, False, ""),
        P("active", bool, True, ""),
        P("goal", float, 0.0, "", -1, 1),
    )
}
RESERVED = ("node", "opinion", "kind")  # the other columns of a table of nodes


def check_name(name: object) -> str:
    """Refuse a name that no trait may have, and warn of one that looks like a typo."""
    if not isinstance(name, str) or name.startswith("_") or name in ("", *RESERVED):
        raise InputError(f"A trait cannot be called {quote(name)}.")
    if name not in BUILT_IN and (hint := suggestion(name, BUILT_IN, cutoff=0.8)):
        warnings.warn(
            f"{name} is a trait of your own, which the model ignores.{hint}", stacklevel=1
        )
    return name


def refusal(name: str, value: float | None, in_meetings: bool = False) -> str:
    """Why the trait cannot have this value, if it cannot."""
    trait = BUILT_IN.get(name) or P(name, float, 0.0, "")
    if in_meetings and name == "susceptibility" and (value or 0) > 1:
        return "in meetings susceptibility is a chance, and so at most 1."
    if value is not None and math.isfinite(value):
        if value in (0, 1) if trait.kind is bool else trait.low <= value <= trait.high:
            return ""
        if trait.kind is bool and 0 < value < 1:
            return (
                f"{name} must be true or false. For a share of the agents, give 'share({value:g})'."
            )
    return f"{name} must be {trait.allowed}."


def misfit(name: str, is_row: bool, is_whole: bool, is_answer: bool = False) -> InputError:
    """The error for a value of the wrong shape or type, in a trait with an array of its own."""
    kind = "whole" if is_whole else "finite"
    what = f"a row of {kind} numbers, as long as the others" if is_row else f"a {kind} number"
    start = f"next_opinion must give {name}" if is_answer else f"The trait {name} takes"
    message = f"{start} {what}."
    if is_whole:
        message += " For fractions, start it from floats."
    return InputError(message)
