"""Checked parameters by name, and what mypy may assume of them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, Self, overload

# As a user gives them, before any check.
Given = Mapping[str, object]

# fmt: off
Whole = Literal[
    "n_agents", "mean_degree", "n_opinions", "rewires", "minority_degree", "n_controllers",
    "controller_degree", "controller_rewires", "ticks_per_step", "horizon", "controller_horizon",
]
WholeOrNone = Literal["async_updates", "max_ticks"]
Number = Literal[
    "zealot_fraction", "tolerance", "rate", "noise", "compromise", "jump_rate", "active_fraction",
    "controller_position", "opinion_min", "opinion_max", "unfollow_rate",
]
NumberOrNone = Literal["rewire_rate", "minority_threshold", "unfollow_gap"]
NumbersOrNone = Literal["controller_opinions", "no_tie"]
Switch = Literal[
    "mutual", "until_stationary", "collect_agents", "collect_network", "undirected", "reverse",
    "add_isolated", "mutual_ties", "drop_negative",
]
SwitchOrNone = Literal["header", "comments"]
Text = Literal[
    "dynamics", "coupling", "rule", "controller_rule", "recommender", "missing_opinions",
]
TextOrNone = Literal[
    "shape", "source_column", "target_column", "tie_column", "sheet", "part", "delimiter",
    "encoding", "opinion_attribute", "node_column", "opinion_column", "opinion_sheet",
    "opinion_map", "opinion_combine", "interventions", "controller_targets", "match_by", "where",
    "state",
]
# fmt: on


class Values(dict[str, object]):
    """A value for every parameter. One whose name is not listed above is an `object` to mypy."""

    def __or__(self, changes: Given) -> Self:  # type: ignore[override]
        return type(self)([*self.items(), *changes.items()])

    if TYPE_CHECKING:

        @overload  # type: ignore[no-overload-impl]
        def __getitem__(self, name: Whole) -> int: ...
        @overload
        def __getitem__(self, name: WholeOrNone) -> int | None: ...
        @overload
        def __getitem__(self, name: Number) -> float: ...
        @overload
        def __getitem__(self, name: NumberOrNone) -> float | None: ...
        @overload
        def __getitem__(self, name: NumbersOrNone) -> tuple[float, ...] | None: ...
        @overload
        def __getitem__(self, name: Switch) -> bool: ...
        @overload
        def __getitem__(self, name: SwitchOrNone) -> bool | None: ...
        @overload
        def __getitem__(self, name: Text) -> str: ...
        @overload
        def __getitem__(self, name: TextOrNone) -> str | None: ...
        @overload
        def __getitem__(self, name: Literal["leap"]) -> int | Literal["auto"]: ...
        @overload
        def __getitem__(self, name: Literal["weights"]) -> bool | str: ...
        @overload
        def __getitem__(self, name: str) -> object: ...
