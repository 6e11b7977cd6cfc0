"""The guided first visit: at each step a question, a run and the answer."""

from collections.abc import Callable
from functools import partial
from itertools import count

import solara
from reacton.core import Element

from swaynet.replay import Recording
from swaynet.server import _views
from swaynet.server._lessons import FRAMES, LESSONS
from swaynet.server._sidebar import tag, toggle

FRAME_MILLISECONDS = 90
_serial = count()


class _Tour:
    """Where a visitor is in the lessons, and what the guide's buttons do."""

    def __init__(self, render: Callable[[int], None]) -> None:
        self._render, self.frame = render, solara.Reactive("")
        self._begin(0)

    def _begin(self, place: int) -> None:
        self.place, self.lesson, self.guess, self.is_playing = place, LESSONS[place], "", False
        self.model = self.lesson.build()
        self._recording = Recording(self.model)
        self._show()

    def _show(self) -> None:
        self.frame.set(self._recording._latest(serial=next(_serial), kinds=["lineup"]))

    @property
    def is_over(self) -> bool:
        return self.model.tick >= FRAMES * self.lesson.speed

    def change(self, **changes: object) -> None:
        """Set these attributes, and render the page again."""
        vars(self).update(changes)
        self._render(next(_serial))

    def go_to(self, place: int) -> None:
        self._begin(place)
        self.change()

    def play_or_pause(self) -> None:
        guess, was_playing = self.guess, self.is_playing
        if self.is_over:
            self._begin(self.place)
        self.change(guess=guess, is_playing=not was_playing)

    def next_frame(self, _: None = None) -> None:
        if self.is_playing:
            self.model.step()
        self._show()
        if self.is_playing and self.is_over:
            self.change(is_playing=False)

    def answer(self) -> str:
        """It is held back until the run is over."""
        if not self.is_over:
            return ""
        lesson = self.lesson
        verdict = "Right." if self.guess == lesson.right else f"The answer: {lesson.right.lower()}."
        return f"{verdict} {lesson.answer}"


@solara.component
def _Picture(tour: _Tour, is_playing: bool) -> None:
    """A component of its own, so that a new frame renders nothing else."""
    _views.Canvases(
        frame=tour.frame.value,
        script=_views.SCRIPT,
        playing=is_playing,
        milliseconds=FRAME_MILLISECONDS,
        event_advance=tour.next_frame,
    )


@solara.component
def Guide(style: str, leave: Callable[[], None]) -> Element:
    """The page of the guided visit. `leave` opens the full view."""
    _, render = solara.use_state(-1)
    tour = solara.use_memo(lambda: _Tour(render), [])
    lesson, place = tour.lesson, tour.place
    guesses = [
        toggle(choice, choice, choice == tour.guess, partial(tour.change, guess=choice))
        for choice in lesson.choices
    ]
    is_last = place == len(LESSONS) - 1
    buttons = [
        solara.Button("Pause" if tour.is_playing else "Play", tour.play_or_pause, color="primary"),
        solara.Button("Back", partial(tour.go_to, place - 1), outlined=True, disabled=not place),
        solara.Button(
            "Explore" if is_last else "Next",
            leave if is_last else partial(tour.go_to, place + 1),
            outlined=True,
        ),
        solara.Button("Full view", leave, text=True),
    ]
    return tag(
        "div",
        solara.Style(style),
        tag("h1", f"{place + 1} of {len(LESSONS)}: {lesson.title}"),
        tag("p", lesson.question),
        tag("div", *guesses, classes="sway-bar", role="group", **{"aria-label": "Your guess"}),
        _Picture(tour, tour.is_playing),
        tag("p", tour.answer(), classes="sway-answer", role="status"),
        tag("div", *buttons, classes="sway-bar"),
        classes="sway sway-guide",
    )
