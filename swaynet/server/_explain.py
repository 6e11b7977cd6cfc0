"""One proposal, taken apart in a picture, words and numbers."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

from swaynet.agents import Lookahead, Move
from swaynet.agents._agents import Influencer
from swaynet.engine.state import IN_DEGREE
from swaynet.model._parts import parts_of
from swaynet.replay._frames import Json


class Explanation(NamedTuple):
    """What the Explain tab and its drawing show. `accepted` is None if there is no verdict."""

    proposal: str
    table: list[tuple[str, str, str]]  # what, with the old link, with the new link
    reasons: list[str]
    accepted: bool | None
    indices: list[int]  # the agent, then the old and the new target
    agent: Influencer | None = None
    move: Move | None = None
    drawing: Json | None = None


def proposal_of(agent: Influencer, draw: int) -> Move | None:
    """Different values of `draw` give different proposals. The run is left as it was."""
    stream = parts_of(agent.model).engine.state.chance.moves
    position = stream[1]
    stream[1] = 2**62 + 1000 * draw
    move = agent.propose()
    stream[1] = position
    return move


def in_points(agent: Influencer, change: float) -> int:
    """A change in X is tiny. One typical link that pulls across a gap of 1 makes 100 points."""
    state = parts_of(agent.model).engine.state
    settings, n = state.settings, state.settings.n
    gain = settings.shared_gain
    if settings.coupling >= IN_DEGREE:
        gain = settings.rate * n / max(state.links.weight, 1)
    return round(100 * change * n / gain) if gain else 0


def unjudged(agent: Influencer, move: Move) -> tuple[Explanation, Explanation]:
    """For the game: a drawing of the move without its effects, and one with them."""
    ahead, index_of = agent.lookahead(move), parts_of(agent.model).roster.index_of
    pulls = -ahead.old_target_change, ahead.new_target_change
    hidden = _drawing(agent, move, None, (None, None)) | {"title": "The shade is your reach."}
    question = Explanation("", [], [], None, [*map(index_of, (agent, *move))], agent, move, hidden)
    return question, question._replace(drawing=_drawing(agent, move, ahead.mean_change, pulls))


def explain(agent: Influencer, draw: int) -> Explanation:
    """Draw a proposal of the agent's, and say whether it would accept it, and why."""
    move, index_of = proposal_of(agent, draw), parts_of(agent.model).roster.index_of
    who = f"Agent {agent.node} (opinion {agent.opinion:+.2f})"
    if move is None:
        text = f"{who} has no link to move, or nowhere to move one."
        return Explanation(text, [], [], None, [index_of(agent)], agent)
    if hook := _own_hook(agent):
        move, accepted = _ask_a_copy(agent, move, hook, draw)
    old, new, ahead = *move, agent.lookahead(move)

    def row(what: str, value: float, change: float) -> tuple[str, str, str]:
        return what, f"{value:+.10f}", f"{value + change:+.10f}"

    table = [
        row(f"Agent {old.node}", ahead.old_target_opinion, ahead.old_target_change),
        row(f"Agent {new.node}", ahead.new_target_opinion, ahead.new_target_change),
        row("Mean X", ahead.mean_opinion, ahead.mean_change),
    ]
    pulls = -ahead.old_target_change, ahead.new_target_change
    unheard = (
        _why_unheard(agent, target) for target, pull in zip(move, pulls, strict=True) if not pull
    )
    reasons = [*filter(None, unheard)]
    if hook:
        reasons.append(
            f"{type(agent).__name__}.{hook} decides. The rule {agent.rule} would "
            f"{'accept' if ahead.accepted else 'refuse'} this move."
        )
    else:
        accepted = ahead.accepted
        reasons.append(_reason(agent, ahead))
    if not agent.active:
        reasons.append("The run itself never asks this agent: it is inactive, or you play it.")
    proposal = (
        f"{who} considers moving its link from agent {old.node} ({old.opinion:+.2f}) "
        f"to agent {new.node} ({new.opinion:+.2f})."
    )
    indices = [*map(index_of, (agent, *move))]
    drawing = _drawing(agent, move, ahead.mean_change, pulls)
    return Explanation(proposal, table, reasons, accepted, indices, agent, move, drawing)


def _own_hook(agent: Influencer) -> str | None:
    """The name of the outermost method by which a user's code decides on moves, if any."""
    for name in "step", "rewire", "accepts":
        if name in vars(agent) or getattr(type(agent), name) is not getattr(Influencer, name):
            return name
    return None


def _ask_a_copy(agent: Influencer, move: Move, hook: str, draw: int) -> tuple[Move, bool]:
    """Own code may draw random numbers or keep a memory, so a copy of the model is asked."""
    model = copy.deepcopy(agent.model)
    model.reset_rng(draw)
    copied = model.agent(agent.node)
    if hook == "accepts":
        return move, bool(copied.accepts(Move(*(model.agent(end.node) for end in move))))
    getattr(copied, hook)()
    before, after = ([target.node for target in one.targets] for one in (agent, copied))
    lost = [node for node in before if node not in after]
    gained = [node for node in after if node not in before]
    if not (lost or gained):
        return move, False
    return Move(*map(agent.model.agent, lost[:1] + gained[:1])), True


def _tolerance(agent: Influencer) -> float:
    parts = parts_of(agent.model)
    return float(parts.society.nodes.tolerances[parts.roster.index_of(agent)])


def _why_unheard(agent: Influencer, target: Influencer) -> str:
    """Why the target does not listen to the agent, or nothing if it does."""
    parts = parts_of(agent.model)
    if parts.society.nodes.zealots[parts.roster.index_of(target)]:
        return f"Agent {target.node} is a zealot, and listens to nobody."
    if abs(target.opinion - agent.opinion) > _tolerance(target):
        return (
            f"Agent {target.node} is beyond the tolerance, so it does not listen to agent "
            f"{agent.node}."
        )
    return ""


def _drawing(
    agent: Influencer, move: Move, mean_change: float | None, pulls: Sequence[float | None]
) -> Json:
    """The data for `replay/views/panels/explain.js`. An effect that is None is not drawn."""
    return {
        "title": "Arrows are pulls, enlarged. The shade is the agent's reach.",
        "name": f"agent {agent.node}"[:24],
        "own": agent.opinion,
        "reach": min(_tolerance(move.new_target), 2),
        "mean": agent.model.mean_opinion,
        "meanChange": mean_change,
        "ends": [
            {"name": str(end.node)[:18], "opinion": end.opinion, "pull": pull}
            for end, pull in zip(move, pulls, strict=True)
        ],
    }


def _reason(agent: Influencer, ahead: Lookahead) -> str:
    """Why the agent's built-in rule accepts or refuses the move."""
    if agent.rule in ("random", "none"):
        return f"The rule {agent.rule} {'accepts' if ahead.accepted else 'refuses'} every move."
    if agent.rule == "homophily":
        old, new = (
            abs(x - ahead.own_opinion) for x in (ahead.old_target_opinion, ahead.new_target_opinion)
        )
        return f"It wants like minds: the old target is {old:.3f} away and the new one {new:.3f}."
    change = ahead.variance_change if agent.rule == "optimal" else ahead.mean_change
    if change == 0:
        return "The move would make no difference, and a tie is a refusal."
    if agent.rule == "optimal":
        effect = "narrow" if change < 0 else "widen"
        return f"It wants a smaller spread, and the move would {effect} it."
    aim = f"goal of {agent.goal:+.2f}" if agent.rule == "goal" else "own opinion"
    way = "towards" if ahead.accepted else "away from"
    size = f"{points} points" if (points := abs(in_points(agent, change))) > 1 else "a little"
    return (
        f"It wants X near its {aim}, and X would move {size} {way} that. (A link that pulls "
        "across a gap of 1 makes 100 points.)"
    )
