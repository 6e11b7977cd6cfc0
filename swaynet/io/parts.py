"""Choosing one of the networks in a file that holds several.

There may be several choices in a row, such as a file in a zip and then a relation in that file. The
option `part` answers them in turn, with a slash between the answers.
"""

from collections.abc import Sequence
from typing import TypeVar

from swaynet._errors import InputError, quote
from swaynet._shell import for_any_shell

Part = TypeVar("Part")
SHOWN = 12


class Choice:
    def __init__(self, text: str | None) -> None:
        self._left, self._made = text or "", list[str]()
        self._only: list[str] = []  # names that left no choice

    @property
    def has_answers(self) -> bool:
        return bool(self._left)

    def with_next(self, answer: str) -> str:
        """The whole of `part`, if this were its next answer."""
        return "/".join(filter(None, [*self._made, answer, self._left]))

    def take(self, names: Sequence[str]) -> int | None:
        """The place that the next answer gives, by a name in any case or by a number from 1."""
        lower = [name.lower() for name in names]
        cuts = [place for place, letter in enumerate(self._left + "/") if letter == "/"]
        for answer in (self._left[:cut] for cut in reversed(cuts)):  # a name may hold a slash
            is_number = answer.isdecimal() and 1 <= int(answer[:9]) <= len(names) > 1
            is_name = bool(answer) and lower.count(answer.lower()) == 1
            if is_name or (is_number and not all(map(str.isdecimal, names))):
                self._left = self._left[len(answer) + 1 :]
                self._made.append(answer)
                return lower.index(answer.lower()) if is_name else int(answer) - 1
        return None

    def choose(self, parts: Sequence[tuple[str, Part]], noun: str, advice: str = "") -> Part:
        if not parts:
            raise InputError(f"it holds no {noun}.")
        names = [name or str(place) for place, (name, _) in enumerate(parts, 1)]
        if (place := self.take(names)) is not None:
            return parts[place][1]
        if len(parts) == 1:
            self._only.append(names[0])
            return parts[0][1]
        listed = ", ".join(map(quote, names[:SHOWN])) + ", …" * (len(names) > SHOWN)
        first = names[0]
        can_be_typed = names.count(first) == 1 and first.isprintable() and len(first) <= 60
        example = "/".join([*self._made, first if can_be_typed else "1"])
        raise InputError(
            f"it holds these: {listed}. Choose a {noun} with part "
            f"(--part {for_any_shell(example)}).{advice}"
        )

    def check_used(self, source: str) -> None:
        if self._left and not (self._left == "1" and self._only):
            raise InputError(
                f"part does not apply to {source}, which holds no {quote(self._left)} to choose. "
                "To pick rows by a column, set where."
            )
