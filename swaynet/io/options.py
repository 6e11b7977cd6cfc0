"""The user's options, in a small group for each stage of reading."""

import dataclasses
from dataclasses import dataclass
from typing import TypeVar

from swaynet.parameters.values import Values

Group = TypeVar("Group", "Text", "Layout", "Meaning", "Scale")


@dataclass(frozen=True)
class Text:
    """From bytes to rows."""

    encoding: str | None
    delimiter: str | None
    comments: bool | None


@dataclass(frozen=True)
class Layout:
    """From rows to links."""

    shape: str | None
    header: bool | None
    source_column: str | None
    target_column: str | None
    tie_column: str | None
    where: str | None  # a column that picks rows holds no links
    part: str | None

    @property
    def has_columns(self) -> bool:
        return bool(self.source_column and self.target_column)


@dataclass(frozen=True)
class Meaning:
    """From links to a network."""

    tie_column: str | None
    no_tie: tuple[float, ...] | None
    drop_negative: bool
    weights: bool | str
    undirected: bool
    reverse: bool


@dataclass(frozen=True)
class Scale:
    """From answers to opinions."""

    opinion_map: str | None = None
    opinion_combine: str | None = None
    opinion_min: float = -1.0
    opinion_max: float = 1.0
    missing_opinions: str = "error"


def group_of(cls: type[Group], values: Values) -> Group:
    return cls(**{field.name: values[field.name] for field in dataclasses.fields(cls)})  # type: ignore[arg-type]
