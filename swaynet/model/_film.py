"""The opinion histogram over time, in bounded memory."""

from dataclasses import dataclass, field

import numpy as np

MAX_FRAMES = 400


@dataclass
class Film:
    ticks: list[int] = field(default_factory=list)
    frames: list[np.ndarray] = field(default_factory=list)
    interval: int = 1  # the least number of ticks between kept frames

    def add(self, tick: int, histogram: np.ndarray) -> None:
        # The newest frame is always held, but only until the next if it came too early.
        if len(self.ticks) > 1 and self.ticks[-1] - self.ticks[-2] < self.interval:
            del self.ticks[-1], self.frames[-1]
        if len(self.ticks) >= MAX_FRAMES:
            self.ticks, self.frames = self.ticks[::2], self.frames[::2]
            self.interval = self.ticks[-1] // (len(self.ticks) - 1)
        self.ticks.append(tick)
        self.frames.append(histogram)
