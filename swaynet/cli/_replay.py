"""`swaynet run --replay`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from swaynet.cli._terminal import say, set_file_aside

if TYPE_CHECKING:
    from swaynet import OpinionModel

Progress = Callable[[int], None]


class Replayer:
    """Records a run for --replay. Without a path it does nothing, and imports no Matplotlib."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        if path:
            from swaynet.replay._recording import check_path

            check_path(path)

    def wrap_progress(self, model: "OpinionModel", progress: Progress) -> Progress:
        """A `progress` function that also captures frames."""
        if not self._path:
            return progress
        from swaynet.replay import Recording

        self._recording = Recording(model)

        def on_tick(tick: int) -> None:
            self._recording._capture_if_due(tick)
            progress(tick)

        return on_tick

    def save(self, path: Path) -> None:
        set_file_aside(path, "replay")
        self._recording.save(path)
        say(f"Wrote {path}")
