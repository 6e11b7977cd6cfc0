"""One message, in place of Numba's pages, for a rule that cannot be compiled."""

import linecache
import re
from types import FunctionType

from swaynet._errors import InputError

_NUMBAS_NAMES = {
    r"(?:Named)?(?:Uni)?Tuple\(.*|Ahead\(.*": "a tuple",
    r"OptionalType\((.*)\)": r"\1 or None",
    r"Move\(.*?\)": "move",
    r"Literal\[(\w+)\]\(.*?\)": r"\1",
    r"unicode_type": "str",
    r"(float|int)64": r"\1",
    r"<iv=None>|reflected ": "",
}
_REASONS = {
    r"Untyped global name '(\w+)'": r"\1 is not available.",
    r"NameError: name '(\w+)' is not defined": r"\1 is not defined.",
    r"Unknown attribute '(\w+)' of type Ahead": r"a lookahead has no \1.",
    r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'": r"\2.\1 is not available.",
    r"Unknown attribute '(append|add|extend|pop)' of type .*Tuple": (
        r"a list from outside can be read, but \1 would change it."
    ),
    r"Unknown attribute '(\w+)' of type (.*)": r"\2 has no \1 there.",
    r"Cannot unify (.*) and (.*) for '(\w+)": r"\3 would hold both \1 and \2. Use two variables.",
    r"format spec in f-strings": "an f-string cannot have a format such as :.2f there.",
    r"Can't unify return type": "it returns different kinds of value.",
    r"too many arguments|missing a required argument|unexpected keyword": (
        "a call's arguments do not fit its function."
    ),
    r">>> (\w+\(.*\))": r"there is no compiled form of \1.",
    r"Cannot infer the type of variable '(\w+)'": r"it is unclear what \1 holds.",
    r"Use of unsupported NumPy function '([\w.]+)'": r"\1 is not available.",
}


def complaint(function: FunctionType, line: int, reason: str) -> InputError:
    file, name = function.__code__.co_filename, function.__qualname__.rpartition("<locals>.")[2]
    source = linecache.getline(file, line, function.__globals__).strip()
    return InputError(
        f"{name} cannot be compiled at line {line} of {file}: {reason} "
        "Change that line, or remove @compiled to run the rule in Python."
        + (f"\n    {source}" if source else "")
    )


def line_of(function: FunctionType, error: Exception) -> int:
    code = function.__code__
    own_lines = {line for *_, line in code.co_lines()}
    named = [getattr(getattr(error, "loc", None), "line", 0)]
    pattern = re.escape(code.co_filename.rpartition("/")[2]) + r'(?: \(|", line )(\d+)'
    named += map(int, re.findall(pattern, str(error)))
    inside = range(code.co_firstlineno, max(filter(None, own_lines)) + 1)
    return next((line for line in named if line in inside), code.co_firstlineno)


def reason_for(error: Exception) -> str:
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    if ours := re.search("⟦(.*?)⟧", report):
        return ours[1]
    for pattern, reason in _REASONS.items():
        if found := re.search(pattern, report):
            parts = [_plainly(part) for part in found.groups()]
            return re.sub(r"\\(\d)", lambda number, p=parts: p[int(number[1]) - 1], reason)  # type: ignore[misc]
    return "it uses more of Python than numbers, lists, arrays, loops and math."


def _plainly(text: str) -> str:
    for pattern, plain in _NUMBAS_NAMES.items():
        text = re.sub(pattern, plain, text)
    return text[:120]
