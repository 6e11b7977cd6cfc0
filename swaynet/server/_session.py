"""One visitor's models. Nothing here runs by itself: the page asks for each frame."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from swaynet._errors import InputError
from swaynet._parameters import ALL_DEFAULTS, FILE_OPTIONS, PARAMETERS, as_text, check_all
from swaynet.io.description import describe
from swaynet.io.inputs import read_inputs
from swaynet.io.network import size_limits
from swaynet.io.text import Upload
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model._settings import settings_for
from swaynet.server._frames import Sample
from swaynet.server._setup import MAX_LINKS, MAX_NODES, MAX_UNPACKED, OFFERED, Setup

TICKS_PER_STEP = 200
FRAME_SECONDS = 0.05
MAX_MARKS = 30


class Session:
    """`draft` is what the controls show. It differs from `setup` while it is invalid."""

    def __init__(self, make_setup: Callable[[], Setup]) -> None:
        # Downloads are prepared on another thread.
        self.lock = threading.RLock()
        self.uploads: dict[str, Upload] = {}
        self.description: list[tuple[str, str]] = []
        self.data_names: dict[str, str] = {}
        self.models: list[OpinionModel] = []
        self.marks: deque[tuple[int, str]] = deque(maxlen=MAX_MARKS)
        self.message = ""
        self.setup = self.draft = Setup()
        self.choose(make_setup)
        if not self.models:
            message = self.message
            self.choose(Setup)
            self.message = f"{message} This is the first scenario instead."

    def choose(self, make_setup: Callable[[], Setup], restart: bool = False) -> None:
        """Adopt a set-up, live where possible. If it is invalid, say why and keep the run."""
        with self.lock:
            try:
                self.draft = make_setup()
                if restart or not self._change_live():
                    self._restart()
                self.setup, self.message = self.draft, ""
            except InputError as error:
                self.message = str(error)

    def upload(self, name: str, file: Upload | None) -> None:
        self.uploads.pop(name, None)
        if file:
            self.uploads[name] = file
        cleared = dict.fromkeys([] if self.uploads else FILE_OPTIONS)
        self.choose(lambda: self.draft.changed(cleared), restart=True)

    def _change_live(self) -> bool:
        changes = {n: v for n, v in self.draft.values.items() if v != self.setup.values[n]}
        same_cast = (
            self.draft.rivals == self.setup.rivals and self._upload_names() == self.data_names
        )
        if not (self.models and same_cast and all(OFFERED[name].live for name in changes)):
            return False
        updates = [
            {name: value for name, value in arguments.items() if PARAMETERS[name].live}
            for arguments in self.draft.arguments()
        ]
        # All or none: one rule's hubs may rule out a leap that suits the others.
        for model, update in zip(self.models, updates, strict=True):
            settings_for(parts_of(model).engine, model.parameters | update)
        for model, update in zip(self.models, updates, strict=True):
            model.update(**update)
        if changes and (tick := self.models[0].tick):
            words = (f"{OFFERED[n].symbol or n} = {as_text(v)}" for n, v in changes.items())
            self.marks.append((tick, ", ".join(words)))
        return True

    def _upload_names(self) -> dict[str, str]:
        return {name: file.name for name, file in self.uploads.items()}

    def _restart(self) -> None:
        arguments, seed = self.draft.arguments(), self.draft.values["seed"]
        with size_limits(MAX_NODES, MAX_LINKS):
            inputs = read_inputs(check_all(arguments[0] | self.uploads), MAX_UNPACKED)
            data: dict[str, Any] = dict.fromkeys(self.uploads, inputs)
            models = [
                OpinionModel(**a | data, ticks_per_step=TICKS_PER_STEP, rng=seed) for a in arguments
            ]
        self.data_names, self.models = self._upload_names(), models
        self.description = describe(inputs)
        self.sample = Sample(models)
        self.marks.clear()

    def advance(self, ticks: int) -> bool:
        """Step all models alike, for a frame's time at most. Returns whether they can go on."""
        deadline = time.monotonic() + FRAME_SECONDS
        with self.lock:
            for _ in range(max(ticks // TICKS_PER_STEP, 1)):
                try:
                    for model in self.models:
                        model.run(TICKS_PER_STEP - model.tick % TICKS_PER_STEP)
                        parts_of(model).history.thin()
                except InputError as error:
                    self.message = str(error)
                    return False
                if time.monotonic() > deadline:
                    break
        return True

    def command_values(self) -> list[dict[str, Any]]:
        return [ALL_DEFAULTS | arguments | self.data_names for arguments in self.setup.arguments()]
