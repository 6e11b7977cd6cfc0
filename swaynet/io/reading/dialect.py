"""Which lines of a text table are comments, and what separates its cells."""

import re
from itertools import islice

from swaynet._errors import InputError, quote

SPACES = " "
_NAMED = {"space": SPACES, "tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
_SAMPLE = 200
LINE_BREAK = "\uffff"  # stands for one inside quotes; it is no character, so no text has it

_OPEN_QUOTE = re.compile(r'(?m)^(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+"')
_COMMENT_OR_QUOTED = re.compile(
    r'(?m)^ *[#%] .*|(?:^|(?<=[,;\t|])) *"[^"]*+(?:""[^"]*+)*+"(?= *(?:[,;\t|]|$))'
)
_PAIR = r"\([^()\n]*,[^()\n]*\)"

_MARKED_LINE = re.compile(r"\n *([#%].*)")
_PLAINLY_A_COMMENT = re.compile(r"[#%](\s|[#%!=*,;-]|$|[^,;|\s]*$|(?i:source|from|node|a?sym|bip))")


def _sample(text: str) -> list[str]:
    lines = (match[0].strip(" ") for match in re.finditer(r".+", text))
    return list(islice((line for line in lines if line.strip(" \t,;")), _SAMPLE))


def on_one_line(text: str) -> str:
    """Hides the line breaks inside quoted cells, so that each row is one line."""
    if '"' not in text or not _OPEN_QUOTE.search(text):
        return text
    return _COMMENT_OR_QUOTED.sub(lambda match: match[0].replace("\n", LINE_BREAK), text)


def with_pairs_quoted(text: str) -> str:
    """NetworkX writes the nodes of a grid as `(0, 0) (0, 1)`."""
    if not re.match(rf"\s*{_PAIR} {_PAIR}", text):
        return text
    return re.sub(rf"(?m)^({_PAIR}) ({_PAIR})", r'"\1" "\2"', text)


def blank_comments(text: str, name: str, comments: bool | None) -> str:
    """Empty the comment lines, which keeps the others' numbers. `#metoo` may be a node."""
    if comments is False or not ("#" in text or "%" in text):
        return text
    text = "\n" + text
    cleaned = _MARKED_LINE.sub("\n", text)[1:]
    data = _sample(cleaned)[1:]
    if comments is None and not (data and all(re.match(r"\d+[\s,;|]", line) for line in data)):
        widths = {len(re.split(r"[\s,;|]+", line)) for line in data}
        for match in _MARKED_LINE.finditer(text):
            like_data = not data or len(re.split(r"[\s,;|]+", match[1].strip())) <= max(widths)
            if like_data and not _PLAINLY_A_COMMENT.match(match[1]):
                line = text.count("\n", 0, match.end()) + text.count(LINE_BREAK, 0, match.start())
                raise InputError(
                    f"{name}, line {line:,}: {quote(match[1])} may be a comment or data. Settle it "
                    "with comments (--comments or --no-comments)."
                )
    return cleaned


def find_delimiter(text: str, name: str, given: str | None) -> str:
    if given is not None:
        if len(delimiter := _NAMED.get(given.lower(), given)) != 1 or delimiter in '"\n\r':
            raise InputError(f"delimiter must be one character, tab or space, not {quote(given)}.")
        return delimiter
    lines = [re.sub(r'"[^"]*"|\{.*\}', "x", line) for line in _sample(text)]
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t;,|"}
    best = max(counts, key=lambda mark: counts[mark])  # a tie goes to the earlier one
    spaced = sum(len(line.split()) > 1 for line in lines)
    if counts[best] == 0 or (2 * counts[best] < len(lines) and spaced > counts[best] + 3):
        return SPACES
    if best == "\t":
        # Tabs on some lines and spaces on others, or both between numbers.
        mixed = any("\t" not in line and len(line.split()) == 2 for line in lines[1:])
        return SPACES if mixed or all(re.match(r"\d+ +\d+\t", line) for line in lines) else best
    if best == ",":
        return _commas_or_spaces(lines, name)
    if (
        best == ";"
        and counts[","] == counts[";"]
        and re.search(r",[^\d\s]|\D,\d", "\n".join(lines))
    ):
        raise _ambiguous(name, "semicolons or by commas")
    return best


def _commas_or_spaces(lines: list[str], name: str) -> str:
    """`1 2 0,5` has spaces and a decimal comma. `Ann Lee,Bob` has a comma."""
    with_comma = [line for line in lines if "," in line]
    if not all(
        re.fullmatch(r"[^\s,]+(\s+[^\s,]+)*(\s+[+-]?\d+,\d+)+(\s+[\d.]+)*", line)
        for line in with_comma
    ):
        return ","
    if len(with_comma) < len(lines) or all(re.match(r"\d+\s", line) for line in lines):
        return SPACES
    raise _ambiguous(name, "commas or by spaces")


def _ambiguous(name: str, choices: str) -> InputError:
    return InputError(
        f"{name}: its cells may be separated by {choices}. Settle it with delimiter (--delimiter)."
    )
