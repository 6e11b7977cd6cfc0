"""One parameter: what it may be, and how a value for it is checked."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from swaynet._errors import InputError, quote, suggestion

Kind = TypeVar("Kind")

_SWITCH_WORDS = {"true": True, "false": False, "none": False}


@dataclass(frozen=True)
class Parameter(Generic[Kind]):
    """A parameter's name, type, default and limits, and its help for people."""

    name: str
    # int, float, bool, str, tuple (of floats), or object for data that is checked at set-up
    kind: type[Kind]
    default: object
    help: str
    low: float = -math.inf
    high: float = math.inf
    words: tuple[str, ...] = ()  # the choices of a str, or what a number may be instead
    choices: tuple[float, ...] = ()  # of a number
    symbol: str = ""
    live: bool = False  # may change in mid-run
    group: str = "Model"
    # Turns a structure into the text that a flag, a table and a checkpoint can all hold.
    in_words: Callable[[object], object] | None = None

    @property
    def flag(self) -> str:
        """As the command line spells it."""
        return "--" + self.name.replace("_", "-")

    @property
    def allowed(self) -> str:
        """What it takes, as a phrase for help and errors."""
        words = ", ".join(self.words)
        if self.kind is bool or self.default is False:
            return "true or false" if self.kind is bool else "true, false or a name"
        if self.kind is str:
            return f"one of {words}" if words else "text"
        if self.kind is object:
            return f"a file's path or {f'one of {words}' if words else 'text'}"
        if self.choices:
            return f"one of {', '.join(map(str, self.choices))}"
        noun = {int: "a whole number", float: "a number", tuple: "a list of numbers"}[self.kind]
        if self.high < math.inf and self.low == -math.inf:
            noun += f" of at most {self.high}"
        elif self.high < math.inf:
            noun += f" from {self.low:,} to {self.high:,}"
        elif self.low > -math.inf:
            noun += f" of at least {self.low}"
        return f"{noun}, or {words}" if words else noun

    def check(self, value: object) -> Kind:
        """The value as a plain Python one, or an InputError.

        Its `words` pass as they are, and so does None if that is the default.
        """
        return cast(Kind, self._checked(value))

    def _checked(self, value: object) -> object:
        if self.kind is object or (value is None and self.default is None):
            return value
        if self.in_words and (value := self.in_words(value)) is None:
            return None
        if getattr(value, "shape", None) == ():
            value = value.item()  # type: ignore[attr-defined]
        if self.default is False and self.kind is str:  # a switch that also takes a name
            if (word := str(value).lower()) in _SWITCH_WORDS:
                return _SWITCH_WORDS[word]
            if type(value) is int:
                return str(value)
        if isinstance(value, str) and self._takes_text(value):
            return value
        return self._converted(value)

    def _takes_text(self, text: str) -> bool:
        takes_any_text = self.kind is str and not self.words
        return takes_any_text or text in self.words

    def _converted(self, value: object) -> object:
        """The value as a truth value, a number or a tuple of numbers, whichever `kind` is."""
        if self.kind is bool and isinstance(value, numbers.Real) and value in (0, 1):
            return bool(value)
        if self.kind in (int, float) and self._in_range(value):
            return self.kind(value)  # type: ignore[call-arg]
        if self.kind is tuple and isinstance(value, str):
            return self.parse(value)
        if self.kind is tuple and not isinstance(value, Mapping):
            items = list(value) if isinstance(value, Iterable) else [cast(float, value)]
            if items and all(map(self._in_range, items)):
                return tuple(map(float, items))
        raise self._refusal(value)

    def parse(self, text: str) -> Kind:
        """Like `check`, for a value typed on a command line or in a URL."""
        if self.kind in (str, object) or text in self.words:
            return self.check(text)
        if self.default is None and text.lower() == "none":
            return self.check(None)
        if self.kind is bool:
            return self.check({"true": True, "false": False}.get(text.lower(), text))
        try:
            if self.kind is tuple:
                value: object = [float(part) for part in text.split(",")]
            else:
                value = int(text) if text.lstrip("+-").isdecimal() else float(text)
        except ValueError:
            raise self._refusal(text) from None
        return self.check(value)

    def _in_range(self, value: object) -> bool:
        """Whether it is a number that the limits, the choices and the type allow."""
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return False
        number = cast(float, value)
        if not (self.low <= number <= self.high and abs(number) < 10**300):
            return False
        if self.choices and number not in self.choices:
            return False
        return self.kind is not int or number == int(number)

    def _refusal(self, value: object) -> InputError:
        hint = suggestion(value, self.words) if isinstance(value, str) else ""
        return InputError(f"{self.name} must be {self.allowed}, not {quote(value)}.{hint}")


def as_text(value: object) -> str:
    """The inverse of `Parameter.parse`."""
    if isinstance(value, tuple | list):
        return ",".join(map(repr, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
