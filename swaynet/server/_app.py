"""The page: transport buttons, scenarios, views and the sidebar."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import solara
from reacton.core import Element

from swaynet.server import _about, _library, _race, _sidebar, _views
from swaynet.server._controls import _Control
from swaynet.server._guide import Guide
from swaynet.server._handlers import FIRST_TAB, Handlers
from swaynet.server._library import PAPERS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from swaynet.server._sidebar import tag, toggle

SPEEDS = [1, 10, 100, 200, 400, 1000, 2000, 4000, 10_000]
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8") + _views.STYLE


@solara.component_vue("jump.vue")
def _JumpToSettings() -> None:
    """On a phone, the settings lie below the views."""


def _frame_milliseconds(speed: int) -> int:
    """The slow speeds are there to be followed by eye."""
    return 400 if speed == 1 else 150 if speed <= 100 else 45


@solara.component_vue("address.vue")
def _Address(query: str) -> None:
    """Keeps the set-up in the browser's address."""


@solara.component_vue("rewind.vue")
def _Rewind(
    ticks: list[int], playing: bool, serial: int, event_look: Callable[[int], None]
) -> None:
    """A slider over the frames so far. A new `serial` puts it back at the end."""


@solara.component
def _Views(
    frame: solara.Reactive[str], handlers: Handlers, is_playing: bool, milliseconds: int
) -> None:
    # Its own component, so that a new frame renders nothing else.
    _views.Canvases(
        frame=frame.value,
        script=_views.SCRIPT,
        pickable=handlers.session.setup.has_rule,
        playing=is_playing,
        milliseconds=milliseconds,
        event_advance=handlers.next_frame,
        event_pick=lambda place: handlers.click(*place),
    )


def _transport(handlers: Handlers) -> list[Element]:
    """The top bar: play, step, reset, the game, the speed, the seed and the rewind slider."""
    session, speeds = handlers.session, sorted({*SPEEDS, handlers.speed})
    if session.setup.user_model.has_steps:
        length = session.models[0].ticks_per_step
        speeds = sorted({length * math.ceil(speed / length) for speed in speeds})
    choices = list(map(str, speeds))
    game = []
    if session.setup.has_rule and not session.setup.is_race:
        start_game = partial(handlers.next_turn, starts_anew=True)
        game.append(solara.Button("Be an agent", start_game, outlined=True))

    def pick_speed(text: str) -> None:
        if text in choices:
            handlers.change(speed=int(text))

    return [
        solara.Button(
            "Pause" if handlers.is_playing else "Play",
            handlers.play_or_pause,
            color="primary",
            style="width: 90px",
        ),
        solara.Button("Step", handlers.step, outlined=True),
        solara.Button("Reset", handlers.reset, outlined=True),
        tag("span", *game),
        _Control(
            name="speed",
            label="Ticks per frame",
            hint="",
            value=str(next(speed for speed in speeds if speed >= handlers.speed)),
            stops=[],
            choices=choices,
            event_pick=pick_speed,
        ),
        *_sidebar.controls(session, handlers.choose, ["seed"]),
        _Rewind(
            ticks=list(session.recording._film.ticks),
            playing=handlers.is_playing,
            serial=handlers.rewind_serial,
            event_look=handlers.rewind,
        ),
    ]


def _models_and_scenarios(handlers: Handlers) -> list[Element]:
    setup, elements = handlers.session.setup, []
    if setup.user_model.is_public:
        menu = _Control(
            name="model",
            label="Model",
            hint="",
            value=handlers.session.draft.user_model.name or PAPERS,
            stops=[],
            choices=[PAPERS, *_library.models()],
            event_pick=handlers.switch_to,
        )
        elements.append(menu)
    if len(setup.scenarios) > 1:
        for name, scenario in setup.scenarios.items():
            is_on, load = name == setup.scenario_name, partial(handlers.load, name)
            elements.append(toggle(f"scenario {name}", scenario.title, is_on, load))
    return elements


def _code(setup: Setup) -> list[Element]:
    """A fold with the source of the model, unless it is the paper's."""
    if not setup.user_model.code:
        return []
    code = tag("pre", setup.user_model.code, classes="sway-code", tabindex="0")
    return [tag("details", tag("summary", "The code"), code)]


def _turn(handlers: Handlers) -> list[Element]:
    """The choice of a visitor who plays an agent."""
    if (game := handlers.game) is None:
        return []
    buttons = {"Next turn": partial(handlers.next_turn, starts_anew=False)}
    if game.is_waiting:
        buttons = {
            "Move the link": partial(handlers.decide, accepts=True),
            "Keep it": partial(handlers.decide, accepts=False),
        }
    elif game.is_over:
        buttons = {"Play again": partial(handlers.next_turn, starts_anew=True)}
    return [
        tag("span", game.prompt() if game.is_waiting else game.verdict(), role="status"),
        # Without keys, so that the keyboard's focus stays from turn to turn.
        *(solara.Button(name, press, small=True, outlined=True) for name, press in buttons.items()),
    ]


def _race_bar(handlers: Handlers) -> list[Element]:
    """The visitor's targets and the Race button, in the race only."""
    if not (setup := handlers.session.setup).is_race:
        return []
    targets = _Control(
        name="targets",
        label="Your targets",
        hint="",
        value=", ".join(setup.targets[0]),
        stops=[],
        choices=[],
        event_pick=handlers.aim_at,
    )
    return [
        targets,
        solara.Button("Race", handlers.race, color="primary"),
        tag("span", _race.commentary(handlers.session), role="status"),
    ]


def _tab_names(setup: Setup) -> list[str]:
    names = ["Settings"]
    if setup.has_rule:
        names.append("Explain")
    if setup.uploads:
        names.append("Data")
    return [*names, "Share", "About"]


def _tab_content(tab: str, handlers: Handlers) -> list[Element]:
    session, setup = handlers.session, handlers.session.draft
    if tab == "Settings":
        if setup.has_rule:
            return _sidebar.settings_tab(session, handlers.choose)
        return _sidebar.custom_settings_tab(session, handlers.choose)
    if tab == "Explain":
        explanation = None if handlers.game else handlers.explanation
        return _sidebar.explain_tab(explanation, handlers.pick, setup.is_race)
    if tab == "Data":
        return _sidebar.data_tab(session, handlers.choose, handlers.redraw)
    if tab == "Share":
        return _sidebar.share_tab(session, handlers.frame)
    if setup.has_rule:
        return _about.about_tab()
    return [tag("p", text) for text in setup.user_model.paragraphs]


def _side(handlers: Handlers) -> list[Element]:
    """The sidebar: its row of tabs, and the content of the open one."""
    setup = handlers.session.draft
    names = _tab_names(setup)
    tab = handlers.tab if handlers.tab in names else FIRST_TAB
    tabs = [toggle(f"tab {n}", n, n == tab, partial(handlers.change, tab=n)) for n in names]
    # These two are built anew for each model. The others stay as the visitor left them.
    key = f"{tab} of {setup.user_model.name}" if tab in ("Settings", "About") else tab
    return [
        tag("h1", "swaynet"),
        tag("div", *tabs, classes="sway-bar sway-tabs"),
        tag("div", *_tab_content(tab, handlers)).key(key),
    ]


@solara.component
def Explorer(
    make_setup: Callable[[], Setup], is_page: bool, fall_back: Callable[[], Setup] = Setup
) -> Element:
    """The full view, as a whole page or in a notebook. `fall_back` stands in for a bad set-up."""
    _, render = solara.use_state(-1)
    handlers = solara.use_memo(lambda: Handlers(Session(make_setup, fall_back), render), [])
    session, setup = handlers.session, handlers.session.setup
    message = []
    if session.message:
        message.append(tag("p", session.message, classes="sway-message", role="alert"))
    address = [_Address(query=setup.to_query())] if is_page else []
    views = _Views(
        handlers.frame, handlers, handlers.is_playing, _frame_milliseconds(handlers.speed)
    )
    main = [
        tag("div", *_transport(handlers), classes="sway-bar"),
        tag(
            "div",
            *_models_and_scenarios(handlers),
            classes="sway-bar sway-scenarios",
            role="group",
            **{"aria-label": "Scenarios"},
        ),
        tag("p", setup.scenario.text + session.note_on_data),
        tag("div", *(tag("p", tag("b", f"{q} "), answer) for q, answer in setup.scenario.reasons)),
        tag("div", *_code(setup)),
        tag("div", handlers.status),
        tag("div", *message),
        tag("div", *_turn(handlers), classes="sway-turn"),
        tag("div", *_race_bar(handlers), classes="sway-turn"),
        _JumpToSettings(),
        views.key(f"views of {setup.user_model.name}"),
    ]
    return tag(
        "div",
        tag("div", *main, classes="sway-main"),
        tag(
            "div",
            solara.Style(_STYLE),
            *address,
            *_side(handlers),
            classes="sway-side",
        ),
        classes="sway" if is_page else "sway sway-embedded",
    )


@solara.component
def _bare_layout(children: list[Element]) -> Element:
    """In place of Solara's layout, which has a bar of its own."""
    return tag("div", *children)


@solara.component
def Page() -> Element:
    """The app as a whole page. It takes its set-up from the URL, and without one is a guide."""
    query = solara.use_router().search or ""
    is_guided, set_guided = solara.use_state(_library.is_first_visit(query))
    explorer = Explorer(
        lambda: _library.from_query(query),
        is_page=True,
        fall_back=lambda: _library.without_settings(query),
    )
    guide = Guide(_STYLE, leave=lambda: set_guided(False))
    shown = tag("div", _Address(query=""), guide).key("guide") if is_guided else explorer
    return tag("div", solara.Title("swaynet"), shown)
