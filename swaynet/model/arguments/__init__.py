"""From what a user passes to checked values, and what is said of those that do not fit."""

from swaynet.model.arguments._gathering import choose_seed, with_run_length
from swaynet.model.arguments._idle import IdleSetting

__all__ = ["IdleSetting", "choose_seed", "with_run_length"]
