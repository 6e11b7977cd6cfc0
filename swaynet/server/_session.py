"""One visitor's models. Nothing here runs by itself: the page asks for each frame."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._moves import Move
from swaynet.io.description import describe
from swaynet.io.inputs import read_inputs
from swaynet.io.network import size_limits
from swaynet.io.reading.text import Upload
from swaynet.jit import notice
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model._settings import settings_for
from swaynet.model.measures import name_of
from swaynet.parameters.catalogue import OURS, last_tick
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import DATA_PARAMETERS
from swaynet.replay import Recording
from swaynet.server import _uploads
from swaynet.server._library import PAPERS, named
from swaynet.server._offered import MAX_NODES, MAX_UNPACKED, READING, SIZES
from swaynet.server._scenarios import LANDING
from swaynet.server._setup import Setup

TICKS_PER_STEP = 200
FRAME_SECONDS = 0.05
MAX_MARKS = 30

log = logging.getLogger("swaynet")


class Session:
    """A visitor's set-up, uploads, models and recording, and the message that the page shows.

    `setup` is what the models run with, and `draft` is what the controls show. The two differ while
    the draft is invalid.
    """

    def __init__(
        self, make_setup: Callable[[], Setup], fall_back: Callable[[], Setup] | None = Setup
    ) -> None:
        # Downloads are prepared on another thread.
        self.lock = threading.RLock()
        self.uploads: dict[str, Upload] = {}
        self.description: list[tuple[str, str]] = []
        self.offers: list[_uploads.Offer] = []
        self.data_names: dict[str, str] = {}
        self.models: list[OpinionModel] = []
        self.marks: deque[tuple[int, str]] = deque(maxlen=MAX_MARKS)
        self._file_settings: dict[str, object] = {}  # of the uploads, whichever model is shown
        self.message = ""
        self.show_wait: Callable[[str], None] | None = None
        self.setup = self.draft = Setup()
        self._papers_setup = Setup.of(LANDING)  # what to come back to from another model
        if fall_back is None:
            self.setup = self.draft = make_setup()
            self._restart()
            return
        self.choose(make_setup)
        if not self.models:
            message = self.message
            self.choose(fall_back)
            self.message = f"{message} This is the plain scenario instead."

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn an error into the page's message. A student's own code may raise anything."""
        with self.lock, self._explaining_waits():
            try:
                yield
            except InputError as error:
                self.message = _uploads.without_flags(str(error))
            except Exception as error:
                log.exception("The model failed.")
                self.message = f"{type(error).__name__}: {error}"

    @contextmanager
    def _explaining_waits(self) -> Iterator[None]:
        """Meanwhile, notices such as that of compiling go to the page."""
        if self.show_wait is None:  # there is no page yet
            yield
            return
        try:
            with notice.sent_to(self.show_wait):
                yield
        finally:
            self.show_wait("")

    def announce(self, wait: str) -> None:
        """Say what the visitor is waiting for, until the work in hand is done."""
        if self.show_wait:
            self.show_wait(wait)

    def choose(self, make_setup: Callable[[], Setup], restart: bool = False) -> None:
        """Adopt a set-up, live where possible. If it is invalid, say why and keep the run."""
        with self.reporting():
            self.draft = make_setup()
            if restart or not self._change_live():
                self._restart()
            self.setup, self.message = self.draft, ""
            self._file_settings |= {n: v for n, v in self.setup.values.items() if n in READING}
        if self.models and self.draft.user_model.name != self.setup.user_model.name:
            self.message += " The text and plots are still those of the previous model."

    def load(self, scenario: str) -> None:
        """Restart in the scenario of this name."""
        self.choose(lambda: self._with_data(self.setup.in_scenario(scenario)), restart=True)

    def switch_to(self, model: str) -> None:
        """Restart with the model that has this name in the menu."""
        self.announce("Opening the model. The first time, its rules are compiled.")
        if not self.setup.user_model.name:
            cleared = dict.fromkeys(READING) if self.data_names else {}
            self._papers_setup = self.setup.changed(cleared)
        self.choose(
            lambda: self._with_data(self._papers_setup if model == PAPERS else named(model)),
            restart=True,
        )

    def _with_data(self, setup: Setup) -> Setup:
        """The visitor's own data stays in use."""
        files, size = self._files_for(setup), self.models[0].n_agents
        kept = {name: self._file_settings.get(name, setup.values.get(name)) for name in READING}
        if not (files or "network" in setup.user_model.arguments):
            return setup
        if files.keys() == {"opinions"}:
            kept["n_agents"] = size
        if setup.values.get("n_controllers") and "controller_degree" in setup.offered:
            kept["controller_degree"] = min(setup.values["controller_degree"], (size + 1) // 2)
        return setup.without_size().changed({n: v for n, v in kept.items() if n in setup.offered})

    def upload(self, name: str, file: Upload | None) -> None:
        """What was set for one file does not carry over to the next."""
        if self.uploads.pop(name, None) and name == "network":
            self.uploads.pop("opinions", None)  # they were those of the old network
        if file:
            self.uploads[name] = file
        stale = {*READING}
        if self.uploads.keys() - {name}:  # the other file keeps its own
            if name == "opinions":
                stale = {*_uploads.OF_OPINIONS}
            else:
                stale -= {*_uploads.OF_OPINIONS}
        self._file_settings |= dict.fromkeys(stale)
        cleared = dict.fromkeys(stale & self.draft.offered.keys())
        draft = self.draft
        if file and name == "network":
            # The landing scenario's pace suits only a dozen agents.
            draft = Setup() if draft == Setup.of(LANDING) else draft.without_size()
        self.choose(lambda: draft.changed(cleared), restart=True)

    @property
    def note_on_data(self) -> str:
        """A sentence to follow the scenario's text while uploads are in use."""
        if not self.data_names:
            return ""
        if "opinions" not in self.setup.uploads:
            return " Your own network stays in use."
        if "opinions" in self.data_names or self.setup.values["opinion_attribute"]:
            return " Your own data stays in use."
        return " Your own network stays in use, with random opinions: see Data."

    def _change_live(self) -> bool:
        """Apply the draft to the running models. Returns False if it needs a restart."""
        if self.draft.user_model is not self.setup.user_model:
            return False
        offered = self.draft.offered
        changes = {n: v for n, v in self.draft.values.items() if v != self.setup.values[n]}
        has_same_runs = (
            self.draft.rivals == self.setup.rivals
            and self.draft.targets == self.setup.targets
            and self._upload_names() == self.data_names
        )
        if not (self.models and has_same_runs and all(offered[name].live for name in changes)):
            return False
        updates = [
            {name: new[name] for name in offered if new.get(name) != old.get(name)}
            for old, new in zip(self.setup.arguments(), self.draft.arguments(), strict=True)
        ]
        # All or none: one rule's hubs may rule out a leap that suits the others.
        for model, update in zip(self.models, updates, strict=True):
            engine, arguments = parts_of(model).engine, parts_of(model).arguments
            settings_for(engine, arguments.catalogue.changed(arguments.values, update))
        for model, update in zip(self.models, updates, strict=True):
            model.update(**update)
        self.recording._labels = self.labels_for(self.draft)
        if changes and (tick := self.models[0].tick):
            words = (f"{offered[n].symbol or n} = {as_text(v)}" for n, v in changes.items())
            self.marks.append((tick, ", ".join(words)))
        return True

    def _files_for(self, setup: Setup) -> dict[str, Upload]:
        """An upload that a model has no use for waits until another is shown."""
        return {name: file for name, file in self.uploads.items() if name in setup.uploads}

    def _upload_names(self) -> dict[str, str]:
        return {name: file.name for name, file in self._files_for(self.draft).items()}

    def labels_for(self, setup: Setup) -> list[str]:
        """What tells each run from the others."""
        if setup.is_race:
            return ["your targets", "the planner's targets"][: len(self.models)]
        names = dict.fromkeys(rival.partition("=")[0] for rival in setup.rivals if "=" in rival)
        is_named = not names or not all("=" in rival for rival in setup.rivals)
        labels = []
        for model, values in zip(self.models, setup.arguments(), strict=True):
            words = [name_of(model)] if is_named else []
            words += [f"{name} = {as_text(values[name])}" for name in names]
            labels.append(", ".join(words))
        return labels

    def _restart(self) -> None:
        """Build the draft's models and a new recording, reading any uploads once for all."""
        arguments, user_model = self.draft.arguments(), self.draft.user_model
        more: dict[str, object] = {} if user_model.has_steps else {"ticks_per_step": TICKS_PER_STEP}
        with size_limits(MAX_NODES, self.draft.max_links):
            description, offers = [], []
            if files := self._files_for(self.draft):
                data = {
                    n: user_model.arguments[n] for n in DATA_PARAMETERS if n in user_model.arguments
                }
                data |= {n: v for n, v in arguments[0].items() if n in (*DATA_PARAMETERS, *SIZES)}
                inputs = read_inputs(OURS.check_all(data | files), MAX_UNPACKED)
                more |= dict.fromkeys(files, inputs)
                description = [(k, _uploads.without_flags(text)) for k, text in describe(inputs)]
                offers = _uploads.offers(inputs.network) if inputs.network else []
            models = [user_model.build(a | more, self.draft.seed) for a in arguments]
        self.data_names, self.models, self.description = self._upload_names(), models, description
        self._shared_arguments = more
        self.recording, self.offers = Recording(*models, labels=self.labels_for(self.draft)), offers
        self.recording._marks = self.marks = deque(maxlen=MAX_MARKS)

    def build(self, arguments: dict[str, object]) -> OpinionModel:
        """One more model from the same start, which is not shown."""
        return self.setup.user_model.build(arguments | self._shared_arguments, self.setup.seed)

    def advance(self, ticks: int, seconds: float = FRAME_SECONDS) -> bool:
        """Step all models alike, for so long at most. Returns whether they can go on."""
        deadline, first = time.monotonic() + seconds, self.models[0]
        length = first.ticks_per_step
        if self.setup.user_model.has_steps:
            ticks = length * math.ceil(ticks / length)
        end = first.tick + ticks
        end = min(end, last_tick(first.parameters) or end)
        with self.reporting():
            while first.tick < end and any(model.running for model in self.models):
                goal = min(first.tick + length - first.tick % length, end)
                for model in self.models:
                    model.run(goal - model.tick)
                    parts_of(model).history.thin()
                if time.monotonic() > deadline:
                    break
            return any(model.running for model in self.models)
        return False

    def decide(self, agent: Influencer, move: Move | None) -> None:
        """The visitor takes an agent over. The others then have about a turn each."""
        with self.reporting():
            if agent.active:
                roster = parts_of(agent.model).roster
                roster.actions.set_trait(roster.index_of(agent), "active", value=False)
                self.marks.append((agent.model.tick, f"you play {agent.node}"))
            if move:
                agent.apply(move)
            self.advance(min(agent.model.n_agents, 1000), math.inf)
