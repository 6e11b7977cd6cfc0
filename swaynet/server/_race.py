"""*Beat the planner*: the visitor's targets race against those of `recommend_campaign`."""

import time
from collections.abc import Iterable
from dataclasses import replace

from swaynet._errors import InputError
from swaynet.io.network import counted
from swaynet.model import OpinionModel, recommend_campaign
from swaynet.model._parts import parts_of
from swaynet.server._scenarios import RACE_TICKS
from swaynet.server._session import Session
from swaynet.server._setup import Setup

RUNS = 5  # with which the planner compares its lists
PATIENCE = 30  # seconds
TIE = 0.001  # in X


def budget_of(setup: Setup) -> int:
    """How many targets each side may choose."""
    return setup.values["controller_degree"]


def is_ready(setup: Setup) -> bool:
    """Whether the visitor has chosen all their targets."""
    return len(setup.targets[0]) == budget_of(setup)


def aiming_at(setup: Setup, names: Iterable[str]) -> Setup:
    """The set-up with these as the visitor's targets, and no plan yet."""
    chosen = tuple(dict.fromkeys(name for name in names if name))
    if len(chosen) > budget_of(setup):
        raise InputError(f"You have {budget_of(setup)} links, not {len(chosen)}.")
    return replace(setup, targets=(chosen,))


def after_click(session: Session, index: int) -> Setup:
    """A click takes an agent on or off the list. If that is full, the first one makes room."""
    setup, society = session.setup, parts_of(session.models[0]).society
    chosen = setup.targets[0]
    if index >= society.n_agents:  # the controller itself
        return setup
    name = str(society.labels[index])
    if name in chosen:
        return aiming_at(setup, (other for other in chosen if other != name))
    names = (*chosen, name)
    if is_ready(setup):
        names = names[1:]
    return aiming_at(setup, names)


def with_planner(session: Session) -> Setup:
    """The planner gets a model of its own, in which it cannot see the visitor's targets."""
    setup, deadline = session.setup, time.monotonic() + PATIENCE
    if not is_ready(setup):
        raise InputError(f"First choose {counted(budget_of(setup), 'target')}.")

    def watch_the_clock(_: float) -> None:
        if time.monotonic() > deadline:
            raise InputError("Planning this takes too long for the app. Use swaynet campaign.")

    session.announce("The planner is choosing its targets.")
    model = session.build(setup.parameters())
    found = recommend_campaign(model, RACE_TICKS, runs=RUNS, progress=watch_the_clock)
    return replace(setup, targets=(setup.targets[0], tuple(map(str, found.targets))))


def commentary(session: Session) -> str:
    """What to do next, or how the race has ended."""
    setup = session.setup
    if len(session.models) == 1:
        left = budget_of(setup) - len(setup.targets[0])
        return f"Click {left} more of the agents." if left else "Ready when you are."
    if session.models[0].tick < RACE_TICKS:
        return f"The planner chose {', '.join(setup.targets[1])}."
    if set(setup.targets[0]) == set(setup.targets[1]):
        return "A tie: you chose the very same agents as the planner."
    visitors, planned = session.models
    message = _message_of(visitors)
    lead = abs(planned.mean_opinion - message) - abs(visitors.mean_opinion - message)
    if abs(lead) < TIE:
        winner = "A tie."
    elif lead > 0:
        winner = "You win."
    else:
        winner = "The planner wins."
    sentences = [
        winner,
        _account("Your", visitors),
        _account("The planner's", planned),
        "A good target is heard by many, hears few others, and does not agree with you yet.",
    ]
    if visitors.noise or visitors.rewires or visitors.dynamics != "averaging":
        sentences.append("In this model, a single race is partly luck.")
    return " ".join(sentences)


def _message_of(model: OpinionModel) -> float:
    """The controller's opinion."""
    return float(parts_of(model).society.nodes.opinions[model.n_agents])


def _account(whose: str, model: OpinionModel) -> str:
    """What one side's targets achieved, and how well they are linked."""
    society = parts_of(model).society
    targets = society.targets(society.n_agents)
    links_in = int(society.links.in_degrees[targets].sum()) - len(targets)
    links_out = sum(len(society.targets(target)) for target in targets)
    return (
        f"{whose} targets took X to {model.mean_opinion:+.3f}. Between them they have "
        f"{counted(links_out, 'link')} out and {links_in} in, besides the outsider's."
    )
