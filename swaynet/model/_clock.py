"""Where a run stands."""

from dataclasses import dataclass, field


@dataclass
class Clock:
    """The tick, and what the stop rule and the interventions have seen. Checkpoints store it."""

    tick: int = 0  # may lie inside a leap, and so ahead of the engine's
    next_check: int = 0
    acceptance_rate: float = 0.0
    stop_reason: str | None = None
    reseeded: str = ""  # with what, and when
    intervened_at: int = -1
    first_values: dict[str, object] = field(default_factory=dict)  # of what interventions changed
    followed_up: int = 0  # the last tick that `after_tick` has been called for
    # What the stop rule has seen of all that hooks may change.
    checksums: dict[str, list[int]] = field(default_factory=dict)
    quiet_since: int = 0
    changed_at: int = 0
    changing: str = ""  # what it was then
