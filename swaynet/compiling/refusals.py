"""The one message for a rule that cannot be compiled, or that cannot go on in compiled code."""

import linecache
from types import FunctionType

from swaynet._errors import InputError


class Refusal(Exception):
    """A reason, in the user's terms. Whoever knows the line turns it into a `Complaint`."""

    def __init__(self, reason: str, line: int = 0, may_pass: bool = False) -> None:
        super().__init__(reason)
        self.reason, self.line, self.may_pass = reason, line, may_pass


class Complaint(InputError):
    pass


class TooEarly(Complaint):
    """One that may pass, once the model's own attributes are all set."""


def message(function: FunctionType, line: int, reason: str, problem: str = "be compiled") -> str:
    file, name = function.__code__.co_filename, function.__qualname__.rpartition("<locals>.")[2]
    source = linecache.getline(file, line, function.__globals__).strip()
    return (
        f"{name} cannot {problem} at line {line} of {file}: {reason} "
        "Change that line, or remove @compiled to run the rule in Python."
        + (f"\n    {source}" if source else "")
    )


def complaint(function: FunctionType, line: int, refusal: Refusal) -> Complaint:
    kind = TooEarly if refusal.may_pass else Complaint
    return kind(message(function, refusal.line or line, refusal.reason))
