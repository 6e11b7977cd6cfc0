"""Writing a command that can be pasted into sh, cmd and PowerShell alike."""

import re
import shlex

_BARE = re.compile(r"[\w+=:./-]+", re.ASCII)
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r"""["“”„$`!%\n]|\\(\\|$)""")


def for_any_shell(word: str) -> str:
    """Only double quotes suit all three. Where they would not be safe, this quotes for sh."""
    if _BARE.fullmatch(word):
        return word
    return shlex.quote(word) if _ACTIVE_IN_DOUBLE_QUOTES.search(word) else f'"{word}"'
