"""The page: scenarios, transport buttons, views and the sidebar."""

import json
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import solara

from swaynet._errors import quote
from swaynet.model._parts import parts_of
from swaynet.server import _sidebar
from swaynet.server._controls import _Control
from swaynet.server._explain import Explanation, explain
from swaynet.server._frames import run_frame
from swaynet.server._scenarios import FIRST, SCENARIOS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from swaynet.server._sidebar import tag, toggle

SPEEDS = ["200", "400", "1000", "2000", "4000", "10000"]
TABS = ("Settings", "Explain", "Data", "Share")
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
_serial = count()


def _frame_of(session: Session) -> str:
    first, rule_name = session.models[0], session.setup.rule_name
    frame = {
        "serial": next(_serial),  # the page asks for more only when the frame differs
        "tick": first.tick,
        "runs": [run_frame(model, getattr(model, rule_name)) for model in session.models],
        "marks": list(session.marks),
        "network": session.sample.network(first),
        "degrees": session.sample.degrees(first),
    }
    return json.dumps(frame, separators=(",", ":"))


@solara.component_vue("views.vue")
def _Canvases(
    frame: str,
    playing: bool,
    picked: list[int],
    event_advance: Callable[[Any], None],
    event_pick: Callable[[int], None],
) -> None:
    """Draws a frame, and while playing asks for the next."""


@solara.component
def _Views(frame: solara.Reactive[str], options: dict[str, Any]) -> None:
    # Its own component, so that a new frame renders nothing else.
    _Canvases(frame=frame.value, **options)


@solara.component
def _Explorer(make_setup: Callable[[], Setup], classes: str) -> Any:
    session = solara.use_memo(lambda: Session(make_setup), [])
    frame = solara.use_reactive(solara.use_memo(lambda: _frame_of(session), []))
    playing, tab = solara.use_reactive(False), solara.use_reactive(TABS[0])
    speed = solara.use_reactive(SCENARIOS[session.setup.scenario].speed)
    explanation: solara.Reactive[Explanation | None] = solara.use_reactive(None)
    _, set_revision = solara.use_state(0)

    def redraw() -> None:
        explanation.set(None)
        frame.set(_frame_of(session))
        set_revision(next(_serial))

    def choose(make: Callable[[], Setup], restart: bool = False) -> None:
        session.choose(make, restart)
        redraw()

    def load(scenario: str) -> None:
        session.uploads.clear()
        speed.set(SCENARIOS[scenario].speed)
        choose(lambda: Setup.of(scenario), restart=True)

    def reset() -> None:
        playing.set(False)
        choose(lambda: session.setup, restart=True)

    def advance(_: Any = None) -> None:
        if not session.advance(speed.value):
            playing.set(False)
            set_revision(next(_serial))
        explanation.set(None)
        frame.set(_frame_of(session))

    def pick(who: Any) -> None:
        """By index, by name, or None for the same agent again."""
        agents = parts_of(session.models[0]).roster.members()
        if who is None:
            who = (
                explanation.value.indices[0] if explanation.value else int(session.sample.nodes[-1])
            )
        found = [a for index, a in enumerate(agents) if who in (index, str(a.node))]
        playing.set(False)
        tab.set("Explain")
        nobody = Explanation(f"There is no agent {quote(who)}.", [], [], None, [0])
        explanation.set(explain(found[0], next(_serial)) if found else nobody)

    sidebar = {
        "Settings": lambda: _sidebar.settings_tab(session, choose),
        "Explain": lambda: _sidebar.explain_tab(explanation.value, pick),
        "Data": lambda: _sidebar.data_tab(session, choose, redraw),
        "Share": lambda: _sidebar.share_tab(session, frame),
    }
    tabs = [toggle(name, name == tab.value, lambda name=name: tab.set(name)) for name in TABS]  # type: ignore[misc]
    scenarios = [
        toggle(scenario.title, name == session.setup.scenario, lambda name=name: load(name))  # type: ignore[misc]
        for name, scenario in SCENARIOS.items()
    ]
    transport = [
        solara.Button(
            "Pause" if playing.value else "Play",
            lambda: playing.set(not playing.value),
            icon_name="mdi-pause" if playing.value else "mdi-play",
            color="primary",
            style="width: 110px",
        ),
        solara.Button("Step", advance, outlined=True),
        solara.Button("Reset", reset, outlined=True),
        _Control(
            name="speed", label="Speed (ticks per frame)", hint="", value=str(speed.value),
            stops=[], choices=SPEEDS,
            event_pick=lambda text: speed.set(int(text)) if text in SPEEDS else None,
        ),
        *_sidebar.controls(session, choose, ["seed"]),
    ]  # fmt: skip
    views = {
        "playing": playing.value,
        "picked": explanation.value.indices if explanation.value else [],
        # A request that crossed a pause on its way is answered with the same state.
        "event_advance": lambda _: advance() if playing.value else frame.set(_frame_of(session)),
        "event_pick": pick,
    }
    message = [tag("p", session.message, classes="sway-message", role="alert")] * bool(
        session.message
    )
    return tag(
        "div",
        tag(
            "div",
            solara.Style(_STYLE),
            tag("h1", "swaynet"),
            tag("div", *tabs, classes="sway-bar"),
            tag("div", *sidebar[tab.value]()).key(tab.value),
            classes="sway-side",
        ),
        tag(
            "div",
            tag("div", *scenarios, classes="sway-bar"),
            tag("p", SCENARIOS[session.setup.scenario].text),
            tag("div", *transport, classes="sway-bar"),
            tag("div", *message),
            _Views(frame, views).key("views"),
            classes="sway-main",
        ),
        classes=classes,
    )


@solara.component
def _bare_layout(children: list[Any]) -> Any:
    return tag("div", *children)


def App(scenario: str = FIRST, **parameters: Any) -> Any:
    """The app for a notebook cell, as in `App("compromise", tolerance=1.2)`."""
    setup = Setup.of(scenario).changed(parameters)
    return _Explorer(lambda: setup, "sway sway-embedded")


@solara.component
def Page() -> Any:
    """The app as a whole page. It takes its set-up from the URL."""
    query = solara.use_router().search or ""
    return tag("div", solara.Title("swaynet"), _Explorer(lambda: Setup.from_query(query), "sway"))
