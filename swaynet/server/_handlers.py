"""What each button of the full view does."""

import math
from collections.abc import Callable
from itertools import count

import ipyvue
import solara

from swaynet._errors import quote
from swaynet.agents._agents import Influencer
from swaynet.model._parts import parts_of
from swaynet.server import _race
from swaynet.server._explain import Explanation, explain
from swaynet.server._game import Game
from swaynet.server._scenarios import RACE_TICKS
from swaynet.server._session import Session
from swaynet.server._setup import Setup

FIRST_TAB = "Settings"
_serial = count()


def frame_of(session: Session, explanation: Explanation | None = None, place: int = -1) -> str:
    """The JSON that the views draw. `place` may choose an earlier frame of the recording."""
    explained = None
    if explanation and explanation.agent:
        run = session.models.index(explanation.agent.model)
        explained = (explanation.drawing or {}) | {"run": run, "indices": explanation.indices}
    length = parts_of(session.models[0]).arguments.catalogue.usual_length
    with session.lock:
        return session.recording._latest(
            place,
            serial=next(_serial),  # the page asks for more only when the frame differs
            horizon=min(50 * session.setup.scenario.speed, length, 10_000),
            explained=explained,
            finish=RACE_TICKS if session.setup.is_race else None,
        )


class Handlers:
    """The page's event handlers, with the state that is the page's and not the models'.

    That is whether it plays, the speed, the open tab, and any explanation or game. A handler
    changes the `Session`, and then has the page rendered again.
    """

    def __init__(self, session: Session, render: Callable[[int], None]) -> None:
        self.session, self._render = session, render
        self.is_playing, self.tab, self.speed = False, FIRST_TAB, session.setup.scenario.speed
        self._scenario = session.setup.scenario
        self.explanation: Explanation | None = None
        self.game: Game | None = None
        self.rewind_serial = 0  # changes whenever the views return to the present
        self.frame = solara.Reactive(frame_of(session))
        # A widget and not an element, since nothing is rendered until a button's work is done.
        self.status = ipyvue.Html(tag="p", class_="sway-wait", attributes={"role": "status"})
        session.show_wait = self._show_wait

    def _show_wait(self, text: str) -> None:
        self.status.children = [text] if text else []

    def redraw(self, explanation: Explanation | None = None, game: Game | None = None) -> None:
        """Show the present state. Any explanation or game that is not passed ends here."""
        self.explanation, self.game, self.rewind_serial = explanation, game, next(_serial)
        if self._scenario != (scenario := self.session.setup.scenario):
            self._scenario, self.speed = scenario, scenario.speed
        with self.session.reporting():
            self.frame.set(frame_of(self.session, explanation))
        self._render(next(_serial))

    def change(self, **changes: object) -> None:
        """Set these attributes, and render the page again with the same frame."""
        vars(self).update(changes)
        self._render(next(_serial))

    def choose(self, make: Callable[[], Setup], restart: bool = False) -> None:
        self.session.choose(make, restart)
        self.redraw()

    def load(self, scenario: str) -> None:
        self.session.load(scenario)
        self.redraw()

    def switch_to(self, model: str) -> None:
        self.is_playing = False
        self.session.switch_to(model)
        self.redraw()

    def play_or_pause(self) -> None:
        self.change(is_playing=not self.is_playing, rewind_serial=next(_serial))

    def rewind(self, place: object) -> None:
        """Only the views go back. The run goes on from where it was paused."""
        if not self.is_playing and place in range(len(self.session.recording._film.ticks)):
            self.frame.set(frame_of(self.session, place=int(str(place))))

    def reset(self) -> None:
        self.is_playing = False
        self.choose(lambda: self.session.setup, restart=True)

    def step(self) -> None:
        self.session.advance(self.speed, math.inf)
        self.redraw()

    def next_frame(self, _: None = None) -> None:
        """Answer the page's request for a frame."""
        # A request that crossed a pause on its way is answered with the same state.
        if self.is_playing and not self.session.advance(self.speed):
            self.is_playing = False
            self.redraw()
        elif self.is_playing and self.explanation:
            self.redraw()
        else:
            self.frame.set(frame_of(self.session, self.explanation))

    def click(self, run: int, index: int) -> None:
        """A click on an agent explains it, or in the race chooses it as a target."""
        if not self.session.setup.is_race:
            return self.pick(index, run)
        self.is_playing = False
        self.choose(lambda: _race.after_click(self.session, index))

    def aim_at(self, names: str) -> None:
        """Take the visitor's targets in the race from names with commas between them."""
        self.is_playing = False
        chosen = map(str.strip, str(names)[:2000].split(","))
        self.choose(lambda: _race.aiming_at(self.session.setup, chosen))

    def race(self) -> None:
        self.choose(lambda: _race.with_planner(self.session), restart=True)
        self.change(is_playing=not self.session.message)

    def pick(self, who: int | str | None = None, run: int = 0) -> None:
        """Explain an agent: by index, by name, or None for the same agent again."""
        self.is_playing, self.tab, explanation = False, "Explain", None
        agents = parts_of(self.session.models[run]).roster.members()
        if who is None:
            found = [self._chosen_agent()]
        else:
            found = [a for index, a in enumerate(agents) if who in (index, str(a.node))]
        with self.session.reporting():
            nobody = Explanation(f"There is no agent {quote(who)}.", [], [], None, [])
            explanation = explain(found[0], next(_serial)) if found else nobody
        self.redraw(explanation)

    def _chosen_agent(self) -> Influencer:
        """The one that is being looked at, or else the most extreme."""
        agents = parts_of(self.session.models[0]).roster.members()
        if self.explanation and self.explanation.agent:
            return self.explanation.agent
        return max(agents, key=lambda agent: abs(agent.opinion))

    def next_turn(self, starts_anew: bool = False) -> None:
        """Ask the game's next question."""
        self.is_playing, question = False, None
        game = Game(self._chosen_agent()) if starts_anew or self.game is None else self.game
        self.session.message = ""
        with self.session.reporting():
            question = game.ask()
        self.redraw(question, game if question else None)

    def decide(self, accepts: bool) -> None:
        """Take the player's answer in the game."""
        if (game := self.game) and game.is_waiting:
            answer = game.decide(accepts)
            self.session.decide(game.agent, game.move if accepts else None)
            self.redraw(answer, game)
