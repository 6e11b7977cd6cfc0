"""How to read a user's files. `_parameters.py` describes each option."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypedDict


class FileOptions(TypedDict, total=False):
    undirected: bool
    reverse: bool
    shape: str | None
    source_column: str | int | None
    target_column: str | int | None
    tie_column: str | int | None
    no_tie: Sequence[float] | str | None
    header: bool | None
    sheet: str | None
    part: str | int | None
    delimiter: str | None
    comments: bool | None
    encoding: str | None
    opinion_attribute: str | None
    node_column: str | int | None
    opinion_column: str | int | None
    opinion_sheet: str | None
    opinion_map: Mapping[Hashable, float] | str | None
    opinion_combine: str | None
    opinion_min: float
    opinion_max: float
    add_isolated: bool
