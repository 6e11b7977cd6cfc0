"""The messages for a rule that cannot be compiled, cannot go on, or is slower than it looks."""

import linecache
import warnings
from dataclasses import dataclass
from types import FunctionType

from swaynet._errors import InputError


@dataclass(frozen=True)
class Line:
    """Of a user's code."""

    function: FunctionType
    number: int

    def says(self, what: str, more: str) -> str:
        code = self.function.__code__
        name = self.function.__qualname__.rpartition("<locals>.")[2]
        source = linecache.getline(code.co_filename, self.number, self.function.__globals__).strip()
        where = f"at line {self.number} of {code.co_filename}"
        return f"{name} {what} {where}: {more}" + (f"\n    {source}" if source else "")

    def refuses(self, reason: str, problem: str = "be compiled") -> str:
        way_out = "Change that line, or remove @compiled to run the rule in Python."
        return self.says(f"cannot {problem}", f"{reason} {way_out}")


@dataclass(frozen=True)
class Advice:
    """What a host adds to some refusals, in its users' terms. Each starts with a space."""

    on_setting: str = ""  # an attribute
    on_globals: str = ""
    on_random: str = ""  # numbers that do not follow its seed
    on_type: str = ""
    on_order: str = ""  # of a set of its objects
    on_tie: str = ""  # between two of those
    objects: str = "objects"  # what it calls those that have an identity


class Refusal(Exception):
    """A reason, in the user's terms. Whoever knows the line turns it into a `Complaint`.

    It `may_pass` once the host's environment is complete. What `once_ran` is not compiled
    now, but was by an earlier release, so the rule must go on working, if only in Python.
    """

    def __init__(
        self, reason: str, line: int = 0, may_pass: bool = False, once_ran: bool = False
    ) -> None:
        super().__init__(reason)
        self.reason, self.line, self.may_pass, self.once_ran = reason, line, may_pass, once_ran


class Complaint(InputError):
    """A refusal as the user sees it, with the function and the line."""

    refusal: Refusal
    line: Line


class TooEarly(Complaint):
    """One that may pass."""


def complaint(function: FunctionType, number: int, refusal: Refusal) -> Complaint:
    line = Line(function, refusal.line or number)
    made = (TooEarly if refusal.may_pass else Complaint)(line.refuses(refusal.reason))
    made.refusal, made.line = refusal, line
    return made


_warned: set[tuple[Line, str]] = set()


def warn_once(line: Line, what: str, more: str) -> None:
    if (line, what) not in _warned:
        _warned.add((line, what))
        warnings.warn(line.says(what, more), stacklevel=1)
