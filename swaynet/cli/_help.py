"""What `--help` shows: examples first, and options without Typer's clutter."""

import re
from typing import TypeVar

from rich.markup import escape
from typer.core import TyperCommand, TyperGroup, TyperOption

Option = TypeVar("Option")

EXAMPLES = {
    "run": [
        "--tolerance 0.5 --ticks 300000 --out out/run",
        "--network friends.csv --opinions views.csv --replay out/run.html",
        "--model axelrod --out out/axelrod",
    ],
    "campaign": [
        "--network scale-free --out out/campaign",
        "--network friends.csv --opinions views.csv --budget 5 --out out/campaign",
    ],
    "inspect": ["friends.csv"],
    "sweep": ["experiment.toml --dry-run", "experiment.toml --out out/sweep"],
    "plot": ["out/sweep --measure spread"],
    "export": ["out/sweep --baseline rule=random"],
    "reproduce": ["--quick --out out/paper"],
}


def literally(text: str) -> str:
    """For Rich, which would make markup of [bold], and an emoji of the middle of 1:100:1."""
    return "[none][/none]".join(map(escape, re.split(r"(?<=:)(?=\S*:)", text)))


def with_examples(name: str, about: str) -> str:
    """A command's help, with its examples after the first paragraph.

    Each is a paragraph, as some versions of Typer join the lines of one.
    """
    first, *rest = about.split("\n\n")
    examples = [f"$ swaynet {name} {words}" for words in EXAMPLES.get(name, [])]
    return "\n\n".join([first, *examples, *rest])


def _tidied(options: list[Option]) -> list[Option]:
    """Without a metavar for switches, and with a default's text as part of the help."""
    for option in options:
        if isinstance(option, TyperOption):
            if option.is_flag:
                option.metavar = ""
            if isinstance(option.show_default, str):
                option.help = (
                    f"{option.help or ''} {literally(f'[default: {option.show_default}]')}"
                )
                option.show_default = False
    return options


# Typer keeps the types of a context and an option private.
class PlainCommand(TyperCommand):
    def get_params(self, ctx):  # type: ignore[no-untyped-def]
        return _tidied(super().get_params(ctx))


class PlainGroup(TyperGroup):
    def get_params(self, ctx):  # type: ignore[no-untyped-def]
        return _tidied(super().get_params(ctx))
