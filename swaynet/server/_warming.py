"""Compiling what the guide and the scenarios need before any visitor can wait for it."""

import os
from functools import partial

from swaynet.replay import record
from swaynet.server import _library
from swaynet.server._lessons import LESSONS
from swaynet.server._scenarios import SCENARIOS
from swaynet.server._session import Session
from swaynet.server._setup import Setup


def warm_up(served: str) -> None:
    """`served` is a model for the app to open with. A fault in it is raised here."""
    if served:
        os.environ[_library.SERVED] = served
        record(next(iter(_library.models().values())).own.build({}, seed=0), ticks=1)
    for lesson in LESSONS:
        record(lesson.build(), ticks=lesson.speed)
    for name in SCENARIOS:
        session = Session(partial(Setup.of, name), fall_back=None)
        session.advance(200)
        session.recording.capture()
    session.models[0].agent(0).step()
