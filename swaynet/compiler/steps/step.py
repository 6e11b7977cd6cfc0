"""One step, such as `$3 = attribute(move)` with the detail "new_target"."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType
from typing import Any, NamedTuple


@dataclass(eq=False)
class Step:
    """A variable whose name starts with $ holds a passing value. The others are the user's."""

    action: str
    target: str
    inputs: tuple[str, ...]
    line: int
    detail: Any = None  # what it is depends on the action


# By label, in the order of the source. Each ends with a jump, branch, return or raise, and the
# detail of the first two is the labels that follow.
Blocks = dict[int, list[Step]]


class Call(NamedTuple):
    """The detail of a call, whose inputs are the function and then the arguments."""

    keywords: tuple[str, ...] = ()  # of the last arguments
    has_star: bool = False  # the last positional one is a tuple of more


class Inner(NamedTuple):
    """The detail of a lambda, comprehension or local function, whose input is its defaults."""

    code: CodeType
    shared: dict[str, str]  # our names for the variables that it takes from around it


def all_steps(blocks: Blocks) -> Iterator[Step]:
    return (step for block in blocks.values() for step in block)


def successors(block: list[Step]) -> tuple[int, ...]:
    return block[-1].detail if block[-1].action in ("jump", "branch") else ()


def as_written(variable: str) -> str:
    """The user's own name for it."""
    return variable.partition("#")[0].partition("@")[0]
