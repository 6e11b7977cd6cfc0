"""The tabs beside the views. Visitors' text is only ever shown as text."""

import base64
import binascii
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain

import solara
from reacton import ipyvuetify as v
from reacton.core import Element

from swaynet._errors import InputError
from swaynet.io.reading.text import Upload
from swaynet.model.measures import name_of
from swaynet.parameters.dynamics import unused_by
from swaynet.parameters.table import FILE_OPTIONS, RULES
from swaynet.server import _downloads
from swaynet.server._controls import MAIN, OF_SOME_SCENARIOS, OF_THE_RACE, Control, _Control
from swaynet.server._explain import Explanation
from swaynet.server._offered import MAX_LINKS, MAX_NODES, MAX_UPLOAD, OFFERED, SIZES
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from swaynet.server._uploads import Offer

Choose = Callable[[Callable[[], Setup]], None]
_LIVE = "These change the running society at once."


def tag(name: str, *children: Element | str, classes: str = "", **attributes: str) -> Element:
    """An HTML element. Children that are strings become text, never markup."""
    return v.Html(tag=name, children=list(children), class_=classes, attributes=attributes)


def toggle(key: str, label: str, is_on: bool, on_click: Callable[[], None]) -> Element:
    """A button that is on or off.

    Without a key, it would turn into its neighbour when a row shifts, even during a click.
    """
    return solara.Button(
        label,
        on_click,
        small=True,
        depressed=True,
        color="primary" if is_on else None,
        attributes={"aria-pressed": str(is_on).lower()},
    ).key(key)


def controls(session: Session, choose: Choose, names: Iterable[str]) -> list[Element]:
    """A control for each of these parameters, showing the draft's value."""

    def change(changes: dict[str, object]) -> None:
        choose(lambda: session.draft.changed(changes))

    draft = session.draft
    return [
        Control(draft.offered[name], draft.values[name], change, draft.declares(name)).key(name)
        for name in names
    ]


@solara.component
def _OtherSetting(draft: Setup, names: list[str], choose: Choose) -> Element:
    """Adds a rival that differs in one setting."""
    name, set_name = solara.use_state(names[0])
    name = name if name in names else names[0]

    def add(value: str) -> None:
        if value:
            choose(lambda: draft.comparing([*draft.rivals, f"{name}={str(value)[:200]}"]))

    box = partial(_Control, hint="", stops=[])
    return tag(
        "div",
        box(name="compare-name", label="Another", value=name, choices=names, event_pick=set_name),
        box(name="compare-value", label="with the value", value="", choices=[], event_pick=add),
    )


def _comparison(session: Session, choose: Choose, settings: list[str]) -> list[Element]:
    """A toggle for each rival, and boxes to add one that differs in one of `settings`."""
    draft, shown_rule = session.draft, name_of(session.models[0])
    if draft.is_race:
        return []
    rivals = [r for r in draft.rival_names if r != shown_rule or r in draft.rivals]
    rivals += [rival for rival in draft.rivals if rival not in rivals]

    def rival(name: str) -> Element:
        then = [r for r in rivals if (r in draft.rivals) != (r == name)]
        compare = partial(choose, lambda: draft.comparing(then))
        return toggle(f"rival {name}", name, name in draft.rivals, compare)

    comparable = draft.comparable
    names = [name for name in settings if name in comparable]
    other_setting = [_OtherSetting(draft, names, choose)] if names else []
    return [
        tag("b", "Compare with, from the same start"),
        tag("div", *map(rival, rivals), classes="sway-bar"),
        tag("div", *other_setting),
    ]


def custom_settings_tab(session: Session, choose: Choose) -> list[Element]:
    """The Settings tab of a `CustomModel`."""
    offered = session.draft.offered
    hidden = ["seed", *FILE_OPTIONS]
    if "network" in session.data_names:
        hidden += SIZES
    names = [name for name in offered if name not in hidden]
    live = [name for name in names if offered[name].live]
    fixed = [name for name in names if not offered[name].live]
    return [
        tag("p", _LIVE if live else ""),
        tag("div", *controls(session, choose, live)),
        tag("p", "These restart the run." if fixed else ""),
        tag("div", *controls(session, choose, fixed)),
        *_comparison(session, choose, names),
    ]


def _main_settings(draft: Setup) -> list[str]:
    """The parameters whose controls stand at the top, outside the folded groups."""
    if draft.is_race:
        return list(OF_THE_RACE)
    main = list(MAIN)
    if draft.rule_name != "rule":
        main.remove("rule")
        main += ["controller_rule", "controller_rewires"]
    return main + [name for name in OF_SOME_SCENARIOS if name in draft.scenario.parameters]


def settings_tab(session: Session, choose: Choose) -> list[Element]:
    """The Settings tab of the paper's model and its subclasses."""
    draft = session.draft
    unused = unused_by(draft.values["dynamics"])
    unused += [name for name in OFFERED if name in draft.user_model.arguments]

    main = [name for name in _main_settings(draft) if name not in unused]
    rule, note_on_rule = name_of(session.models[0]), []
    if rule not in RULES:  # a user's class, which at most falls back on the built-in rule
        main = [name for name in main if name != draft.rule_name]
        note_on_rule.append(tag("p", "Rule: ", tag("b", rule), ", your own class"))
    groups: dict[str, list[str]] = {}
    for name, parameter in OFFERED.items():
        if name not in (*main, *unused, "seed") and parameter.group != "Your data":
            groups.setdefault(parameter.group, []).append(name)
    return [
        tag("p", "A change ends the race." if draft.is_race else _LIVE),
        tag("div", *note_on_rule),
        # In a box, because the page cannot turn an element into another kind when a list shifts.
        tag("div", *controls(session, choose, main)),
        tag("div", *_comparison(session, choose, [*main, *chain(*groups.values())])),
        tag("p", "Most of the rest restart the run."),
        *(
            tag("details", tag("summary", group), *controls(session, choose, names))
            for group, names in groups.items()
        ),
    ]


def explain_tab(
    explanation: Explanation | None, pick: Callable[[str | None], None], is_race: bool
) -> list[Element]:
    # In the race, a click chooses a target.
    invitation = "Name an agent." if is_race else "Click an agent in a plot, or name one."
    parts = [
        tag("p", f"{invitation} Looking does not change the run."),
        solara.InputText(
            "Agent", on_value=lambda name: pick(name.strip()) if name else None, dense=True
        ),
        solara.Button("Show a proposal", lambda: pick(None), small=True, outlined=True),
    ]
    if explanation is None:
        return parts
    parts.append(tag("p", explanation.proposal))
    if explanation.accepted is not None:
        header = tag("tr", *(tag("th", text) for text in ("Next tick", "old link", "new link")))
        rows = (tag("tr", *(tag("td", cell) for cell in row)) for row in explanation.table)
        verdict = f"Left to itself, it {'accepts' if explanation.accepted else 'refuses'}."
        numbers = tag("details", tag("summary", "The numbers"), tag("table", header, *rows))
        reasons = (tag("p", text) for text in explanation.reasons)
        parts += [tag("div", *reasons), tag("p", tag("b", verdict)), numbers]
    return parts


@solara.component_vue("upload.vue")
def _FileInput(
    name: str, label: str, limit: int, event_receive: Callable[[dict[str, str]], None]
) -> None:
    """Sends the chosen file's name and its content in base64."""


def data_tab(session: Session, choose: Choose, redraw: Callable[[], None]) -> list[Element]:
    def receive(name: str, sent: dict[str, str] | None) -> None:
        try:
            session.upload(name, None if sent is None else _as_upload(sent))
        except InputError as error:
            session.message = str(error)
        redraw()

    def file_box(name: str) -> Element:
        def send(sent: dict[str, str] | None = None) -> None:
            receive(name, sent)

        label = {"network": "Network", "opinions": "Opinions by node"}[name]
        chooser = _FileInput(name=f"{name}-file", label=label, limit=MAX_UPLOAD, event_receive=send)
        used = session.uploads.get(name)
        in_use = [used.name, solara.Button("Remove", send, small=True, text=True)] if used else []
        return tag("div", chooser, tag("p", *in_use)).key(f"{name} file")

    lines = (tag("tr", tag("th", title), tag("td", text)) for title, text in session.description)
    options = [name for name in FILE_OPTIONS if name in session.draft.offered]
    return [
        tag(
            "p",
            "A table, a matrix or a file from Gephi, Pajek, UCINET and the like, of up to "
            f"{MAX_UPLOAD // 10**6} MB, {MAX_NODES:,} nodes and {MAX_LINKS:,} links.",
        ),
        tag("div", *map(file_box, session.draft.uploads)),
        tag("div", *_choice_of_opinions(session, choose)),
        tag("table", *lines, classes="sway-facts"),
        tag("details", tag("summary", "How to read them"), *controls(session, choose, options)),
    ]


def _choice_of_opinions(session: Session, choose: Choose) -> list[Element]:
    """After a network is uploaded alone, a button for each attribute that can be the opinions."""
    if session.data_names.keys() != {"network"} or "opinions" not in session.setup.uploads:
        return []
    chosen = session.setup.values["opinion_attribute"]

    def entry(offer: Offer) -> Element:
        settings = dict.fromkeys(offer.settings) if offer.name == chosen else offer.settings
        take = partial(choose, lambda: session.draft.changed(settings))
        button = toggle(f"offer {offer.name}", offer.name[:30], offer.name == chosen, take)
        return tag("li", button, f" {offer.scale}")

    words = f"The opinions come from {chosen}." if chosen else "The opinions are random."
    if session.offers and not chosen:
        words += " Take them from one of the file's attributes:"
    return [tag("p", tag("b", words)), tag("ul", *map(entry, session.offers))]


def _as_upload(sent: dict[str, str]) -> Upload:
    """Decode and check what `_FileInput` has sent."""
    try:
        name, content = str(sent["name"])[:100], base64.b64decode(sent["content"])
    except (KeyError, TypeError, binascii.Error):
        raise InputError("The upload did not arrive whole. Try again.") from None
    if len(content) > MAX_UPLOAD:
        raise InputError(f"{name} is over the app's limit of {MAX_UPLOAD // 10**6} MB.")
    return Upload(name, content)


@solara.component_vue("copy.vue")
def _Copyable(label: str, text: str, is_query: bool) -> None:
    """Text with a button that copies it. A query is shown as a whole address."""


@solara.component
def _Download(
    label: str, filename: str, session: Session, make: Callable[[Session], bytes]
) -> None:
    # The same function at every render, or a download under way would be dropped.
    content = solara.use_memo(lambda: lambda: make(session), [session])
    solara.FileDownload(content, filename, label)


@solara.component
def _Command(session: Session, frame: solara.Reactive[str]) -> None:
    frame.get()  # follow the tick
    _Copyable(label="The same run as a command", text=_downloads.commands(session), is_query=False)


def share_tab(session: Session, frame: solara.Reactive[str]) -> list[Element]:
    link, notes = [], []
    if session.setup.user_model.is_public:
        query = session.setup.to_query()
        link.append(_Copyable(label="Link to this set-up", text=query, is_query=True))
    if session.marks:
        notes.append(
            "Both use the present settings from tick 0, without the changes made on the way."
        )
    if session.data_names:
        notes.append("The link does not carry your files.")
    if session.setup.is_race:
        notes.append("The link does not carry your targets.")
    return [
        tag(
            "div",
            _Download("Data", "swaynet-data.zip", session, _downloads.data_archive),
            _Download("Picture", "swaynet.png", session, _downloads.picture),
            _Download("Replay page", "swaynet.html", session, _downloads.replay),
            _Download("GIF", "swaynet.gif", session, _downloads.gif),
            classes="sway-bar",
        ),
        _Command(session, frame),
        *link,
        *(tag("p", note) for note in notes),
    ]
