"""How to read a user's files. `_parameters.py` describes each option."""

from typing import TypedDict


class FileOptions(TypedDict, total=False):
    undirected: bool
    reverse: bool
    source_column: str | int | None
    target_column: str | int | None
    header: bool | None
    sheet: str | None
    delimiter: str | None
    comments: bool | None
    encoding: str | None
    opinion_attribute: str | None
    node_column: str | int | None
    opinion_column: str | int | None
    opinion_sheet: str | None
    opinion_min: float
    opinion_max: float
    add_isolated: bool
