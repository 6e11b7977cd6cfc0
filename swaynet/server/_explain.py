"""One proposal, taken apart in words and numbers."""

from typing import NamedTuple

from swaynet.agents import Lookahead
from swaynet.agents._agents import Influencer
from swaynet.model._parts import parts_of


class Explanation(NamedTuple):
    proposal: str
    table: list[tuple[str, str, str]]  # what, with the old link, with the new link
    reasons: list[str]
    accepted: bool | None
    indices: list[int]  # the agent, then the old and the new target


def explain(agent: Influencer, draw: int) -> Explanation:
    """Different values of `draw` give different proposals. The run is left as it was."""
    parts = parts_of(agent.model)
    stream, index_of = parts.engine.state.chance.moves, parts.roster.index_of
    position = stream[1]
    stream[1] = 2**62 + 1000 * draw
    move = agent.propose()
    stream[1] = position
    who = f"Agent {agent.node} (opinion {agent.opinion:+.2f})"
    if move is None:
        return Explanation(
            f"{who} has no link to move, or nowhere to move one.", [], [], None, [index_of(agent)]
        )
    old, new, ahead = *move, agent.lookahead(move)

    def row(what: str, value: float, change: float) -> tuple[str, str, str]:
        return what, f"{value:+.10f}", f"{value + change:+.10f}"

    table = [
        row(f"Agent {old.node}", ahead.old_target_opinion, ahead.old_target_change),
        row(f"Agent {new.node}", ahead.new_target_opinion, ahead.new_target_change),
        row("Mean X", ahead.mean_opinion, ahead.mean_change),
    ]
    reasons = [
        f"Agent {target.node} is beyond the tolerance, so it does not listen to agent {agent.node}."
        for target in move
        if abs(target.opinion - agent.opinion) > agent.model.tolerance
    ]
    reasons.append(_reason(agent, ahead))
    if not agent.active:
        reasons.append("In the run itself this agent is inactive, and is never asked.")
    proposal = (
        f"{who} considers moving its link from agent {old.node} ({old.opinion:+.2f}) "
        f"to agent {new.node} ({new.opinion:+.2f})."
    )
    return Explanation(proposal, table, reasons, ahead.accepted, [*map(index_of, (agent, *move))])


def _reason(agent: Influencer, ahead: Lookahead) -> str:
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
        return f"It wants a smaller spread, and r² would change by {change:+.1e}."
    aim = f"goal of {agent.goal:+.2f}" if agent.rule == "goal" else "own opinion"
    way = "towards" if ahead.accepted else "away from"
    return f"It wants X near its {aim}, and X would move {abs(change):.1e} {way} that."
