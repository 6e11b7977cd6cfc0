"""Where a run stands, and when it stops."""

from dataclasses import dataclass, field

from swaynet.engine.state import VOTER, State
from swaynet.model import _measures, _settings, _voters
from swaynet.model._history import History


@dataclass
class Clock:
    tick: int = 0  # may lie inside a leap, and so ahead of the engine's
    next_check: int = 0
    acceptance_rate: float = 0.0
    stop_reason: str | None = None
    reseeded: str = ""  # with what, and when
    intervened_at: int = -1
    first_values: dict[str, object] = field(default_factory=dict)  # of what interventions changed

    def has_settled(
        self, state: State, history: History, all_built_in: bool, has_hooks: bool
    ) -> bool:
        """Looks once in a settling time, and not before ten have passed."""
        is_voter = state.settings.dynamics == VOTER
        is_stuck = is_voter and _voters.is_stuck(state, all_built_in)
        if is_stuck and not has_hooks:  # which may do anything, so only time can tell
            return True
        if self.tick < self.next_check:
            return False
        period = _settings.settling_time(state)
        self.next_check = self.tick + int(period)
        ticks, spread, mean = history.course("spread", "mean_opinion")
        jitter = state.settings.noise / state.settings.n**0.5
        if is_voter and not is_stuck:
            # Voters wander for so long that they seem settled, unless they never can.
            if not _voters.is_kept_in_motion(state):
                return False
            jitter = (2 * state.settings.rate / state.settings.n) ** 0.5
        old_enough = self.tick >= _measures.SETTLING_TIMES * period
        return old_enough and _measures.has_settled(ticks, spread, mean, jitter)
