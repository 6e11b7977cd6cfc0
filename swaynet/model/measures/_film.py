"""Frames over time, such as the opinion histogram, in bounded memory."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

Frame = TypeVar("Frame")

MAX_FRAMES = 400


@dataclass
class Film(Generic[Frame]):
    """At most `limit` frames. When it is full, every other one is dropped."""

    ticks: list[int] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    interval: int = 1  # the least number of ticks between kept frames
    limit: int = MAX_FRAMES

    def add(self, tick: int, frame: Frame) -> None:
        # The newest frame is always held, but only until the next if it came too early.
        if len(self.ticks) > 1 and self.ticks[-1] - self.ticks[-2] < self.interval:
            del self.ticks[-1], self.frames[-1]
        if len(self.ticks) >= self.limit:
            self.ticks, self.frames = self.ticks[::2], self.frames[::2]
            self.interval = self.ticks[-1] // (len(self.ticks) - 1)
        self.ticks.append(tick)
        self.frames.append(frame)
