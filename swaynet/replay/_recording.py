"""Keeping frames of a run, and writing them out."""

import base64
import gzip
import html
import json
import os
from collections.abc import Sequence
from pathlib import Path

from swaynet._errors import InputError, quote
from swaynet.io.atomic import atomic_write
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import Film, name_of, settings_in_words, summary_of
from swaynet.parameters.catalogue import last_tick
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import TICKS
from swaynet.plots._style import INK, PALETTE, RULE_COLOURS
from swaynet.replay import _gif
from swaynet.replay._assets import asset, views_script
from swaynet.replay._frames import Camera, past
from swaynet.replay._state_frames import Json

MAX_RUNS = 3
MAX_FRAMES = 160
TITLE = "A run of swaynet"
CAPTION = (
    "Agents hold opinions from −1 to +1, and are swayed by those who link to them. "
    "X is the mean opinion, and r the spread around it."
)
SUFFIXES = (".html", ".gif")


def check_path(path: str | os.PathLike[str]) -> Path:
    """Refuse a path that a replay cannot be saved under."""
    if Path(path).suffix.lower() not in SUFFIXES or Path(path).is_dir():
        raise InputError(f"A replay is a file that ends in .html or .gif, not {quote(str(path))}.")
    return Path(path)


class Recording:
    """Frames of one to three models that run in step. `record` makes one in a single call.

    To record a loop of your own, call `capture` after each step. It keeps up to 160 frames, spread
    over the whole run.
    """

    def __init__(self, *models: OpinionModel, labels: Sequence[str] | None = None) -> None:
        if not (0 < len(models) <= MAX_RUNS and all(isinstance(m, OpinionModel) for m in models)):
            raise InputError(f"A recording takes from one to {MAX_RUNS} models.")
        if labels is not None and (isinstance(labels, str) or len(labels) != len(models)):
            raise InputError("labels must be a list with one for each model.")
        if len({parts_of(model).society.state is None for model in models}) > 1:
            raise InputError("A recording cannot set a model with a state beside one without.")
        self._labels, self._cameras = labels, [Camera(model) for model in models]
        self._film: Film[str] = Film(limit=MAX_FRAMES)
        schedule = parts_of(models[0]).arguments.schedule
        self._marks: Sequence[tuple[int, str]] = [
            (tick, ", ".join(f"{name} = {as_text(value)}" for name, value in changes.items()))
            for tick, changes in schedule.items()
        ]
        self._settings = [settings_in_words(model) for model in models]
        self.capture()

    def capture(self) -> None:
        """Keep the models as they are now."""
        ticks = {camera.model.tick for camera in self._cameras}
        if len(ticks) > 1:
            raise InputError(f"Recorded models must be at the same tick, not at {sorted(ticks)}.")
        tick, film = ticks.pop(), self._film
        if film.ticks[-1:] == [tick]:
            del film.ticks[-1], film.frames[-1]
        film.add(tick, _compact({"tick": tick, "runs": [c.now() for c in self._cameras]}))

    def save(
        self, path: str | os.PathLike[str], title: str = TITLE, caption: str = CAPTION
    ) -> None:
        """Write a self-contained `.html` page, or a `.gif`.

        The page shows the title and the caption, and each model's parameters and seed.
        """
        path = check_path(path)
        is_page = path.suffix.lower() == ".html"
        content = self._page(title, caption) if is_page else self._gif()
        with atomic_write(path) as file:
            file.write(content)

    def _repr_html_(self) -> str:
        page = html.escape(self._page(TITLE, CAPTION, plays=True).decode())
        style = "width: 100%; height: 680px; border: 0"
        return f'<iframe title="{TITLE}" style="{style}" srcdoc="{page}"></iframe>'

    def _capture_if_due(self, tick: int) -> None:
        """As a run's `progress`, which is also called inside a step."""
        is_collected = parts_of(self._cameras[0].model).history.rows["tick"][-1] == tick
        if is_collected and tick >= self._film.ticks[-1] + self._film.interval:
            self.capture()

    def _past(self) -> Json:
        """What all frames share: each run's curves, label and colour, and the changes made."""
        models = [camera.model for camera in self._cameras]
        labels = list(map(str, self._labels or map(name_of, models)))
        spare = [INK, *(c for c in PALETTE if c not in map(RULE_COLOURS.get, labels))]
        runs = [
            past(model) | {"label": label, "colour": RULE_COLOURS.get(label) or spare.pop(0)}
            for model, label in zip(models, labels, strict=True)
        ]
        return {"runs": runs, "marks": list(self._marks)}

    def _latest(self, place: int = -1, **more: object) -> str:
        """One whole frame, for live views. `place` may choose an earlier one."""
        self.capture()
        return f'{_compact(self._past() | more)[:-1]},"now":{self._film.frames[place]}}}'

    def _whole(self, title: str = "") -> Json:
        """The past and every frame, for a page or a GIF."""
        self.capture()
        return self._past() | {"title": title, "frames": list(map(json.loads, self._film.frames))}

    def _page(self, title: str, caption: str = CAPTION, plays: bool = False) -> bytes:
        """One HTML file with the script, the styles and the data inside it."""
        # Packed like this, no text of a user's can be read as markup.
        if caption == CAPTION and (own := _own_caption(self._cameras[0].model)):
            caption = own
        about = {"caption": str(caption), "settings": self._settings, "plays": plays}
        data = gzip.compress(_compact(self._whole(str(title)) | about).encode(), 6, mtime=0)
        page = asset("page.html").replace("/* views.css */", asset("views.css"))
        page = page.replace("/* the scripts in views */", views_script())
        return page.replace("PACKED_RUN", base64.b64encode(data).decode()).encode()

    def _gif(self) -> bytes:
        return _gif.render(self._whole())


def _own_caption(model: OpinionModel) -> str:
    """The caption of a model that the paper's does not describe, or else nothing."""
    parts = parts_of(model)
    if parts.arguments.catalogue.is_custom and (summary := summary_of(type(model))):
        return summary
    state = parts.society.traits.state
    return f"Agents think {state}, and r is how widely that is spread." if state else ""


def _compact(data: Json) -> str:
    return json.dumps(data, separators=(",", ":"))


def record(
    *models: OpinionModel, ticks: int | None = None, labels: Sequence[str] | None = None
) -> Recording:
    """Run the models side by side for `ticks`, or else until they stop, with a frame per step.

    Examples:
        >>> model = OpinionModel(n_agents=100, rng=1)
        >>> recording = record(model, ticks=5000)  # then recording.save("run.html")
        >>> model.tick
        5000
    """
    recording, first = Recording(*models, labels=labels), models[0]
    end = last_tick(first.parameters) if ticks is None else first.tick + TICKS.check(ticks)
    if ticks is None and any(last_tick(model.parameters) != end for model in models):
        raise InputError("Recorded models run in step, so they need the same max_ticks.")
    if end is None:
        end = parts_of(first).arguments.catalogue.default_end
    if end is None:
        raise InputError("Give record() a number of ticks, or set max_ticks or until_stationary.")
    while first.tick < end and (ticks is not None or any(model.running for model in models)):
        length = min(first.ticks_per_step - first.tick % first.ticks_per_step, end - first.tick)
        for model in models:
            model.run(length)
        recording._capture_if_due(first.tick)
    recording.capture()
    return recording
