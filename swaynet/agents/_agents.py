"""The agents. Override `accepts` or `rewire`, and add `@compiled` for speed."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import mesa

from swaynet._errors import InputError
from swaynet.agents._moves import Lookahead, Move
from swaynet.agents._traits import Traits
from swaynet.parameters.dynamics import BLIND_RULES
from swaynet.parameters.giving_way import gives_way

if TYPE_CHECKING:
    from swaynet.agents._roster import Roster, RosterIndex
    from swaynet.model import OpinionModel


class Influencer(mesa.Agent):
    """A node that may move its out-links. Its state lives in the model's arrays."""

    model: "OpinionModel"
    _index: int
    _roster: "Roster"

    def __init__(self, model: "OpinionModel", index: "RosterIndex") -> None:
        self._index, self._roster = int(index), index.roster
        super().__init__(model)

    # An attempt, as the paper has it. These very lines are what the compiled loop runs.

    def step(self) -> None:
        """One attempt. The model calls this only on the agent that it draws, not every tick."""
        if self.active:
            self.rewire()

    def rewire(self) -> None:
        """Consider one random move, and make it if it is acceptable."""
        move = self.propose()
        if move is not None and self.accepts(move):
            self.apply(move)

    def accepts(self, move: Move) -> bool:
        """Whether to make the move: by default, what the model's rule says."""
        if self._decides_blindly:  # meetings are spared a lookahead, and mutual ties have none
            return self._takes_any_move or (self._seeks_the_like and _is_nearer(self, move))
        return self.lookahead(move).accepted

    # What an agent can do

    def propose(self) -> Move | None:
        """A uniformly random move, or None if there is no link or no free target."""
        return self._roster.actions.propose(self._index)

    def lookahead(self, moves: Move | Iterable[Move], rule: str | None = None) -> Lookahead:
        """Score one move, or many alternatives in one call, without making any.

        `rule` picks which built-in rule gives the verdict; by default, the agent's own.
        """
        return self._roster.actions.lookahead(self._index, moves, rule or self.rule)

    def apply(self, move: Move) -> None:
        """Make the move, whatever the rule says."""
        self._roster.actions.apply(self._index, move)

    # What it can do as a listener

    def follow(self, agent: "Influencer", weight: float = 1.0) -> None:
        """Add the link agent→self, and under `mutual_ties` its reverse."""
        self._roster.listening.follow(self._index, agent, weight)

    def unfollow(self, agent: "Influencer") -> None:
        """Remove the link agent→self, and under `mutual_ties` its reverse."""
        self._roster.listening.unfollow(self._index, agent)

    def weight_from(self, agent: "Influencer") -> float:
        """The weight of the link agent→self."""
        return self._roster.listening.weight_from(self._index, agent)

    def set_weight(self, source: "Influencer", weight: float) -> None:
        """Change the weight of the link source→self, and under `mutual_ties` of its reverse.

        It may be 0 or negative only where hooks do the whole update.
        """
        self._roster.listening.set_weight(self._index, source, weight)

    def recommend(self, how: str | None = None) -> "Influencer | None":
        """Someone to follow, or None. `how` names a recommender; by default, the model's."""
        return self._roster.listening.recommend(self._index, how)

    # What an agent is

    @property
    def rule(self) -> str:
        """The name of the built-in rule that it follows."""
        return self._roster.actions.rule_of(self._index)

    @property
    def _decides_blindly(self) -> bool:
        """Whether its rule gives a verdict without a lookahead."""
        if self._has_ties and self._seeks_the_like:
            return True
        return (self._has_ties or self._roster.actions.has_meetings) and self.rule in BLIND_RULES

    @property
    def _has_ties(self) -> bool:
        """Whether its links come and go together with their reverses."""
        return self._roster.actions.has_mutual_ties and self._index < self._roster.society.n_agents

    @property
    def _seeks_the_like(self) -> bool:
        return self.rule == "homophily"

    @property
    def _takes_any_move(self) -> bool:
        return self.rule == "random"

    @property
    def node(self) -> Hashable:
        """The label in the network."""
        return self._roster.society.labels[self._index]

    @property
    def kind(self) -> str:
        """'endogenous', 'minority' or 'controller'."""
        return self._roster.society.kind(self._index)

    @property
    def active(self) -> bool:
        """Whether the model ever draws this agent to rewire."""
        return bool(self._roster.society.nodes.active[self._index])

    @property
    def opinion(self) -> float:
        """From −1 to 1."""
        return self._roster.society.nodes.opinions.item(self._index)

    @opinion.setter
    def opinion(self, value: float) -> None:
        self._roster.actions.set_opinion(self._index, value)

    @property
    def goal(self) -> float:
        """Where the `goal` rule wants the mean opinion."""
        return self._roster.society.nodes.goals.item(self._index)

    @goal.setter
    def goal(self, value: float) -> None:
        self._roster.actions.set_goal(self._index, value)

    @gives_way
    def traits(self) -> Traits:
        """What sets this agent apart, as in `agent.traits.tolerance`. Assign to change one."""
        return Traits(self._roster, self._index)

    @property
    def in_degree(self) -> int:
        """How many agents link to this one."""
        return self._roster.society.in_degree(self._index)

    @property
    def targets(self) -> tuple["Influencer", ...]:
        """The agents that this one influences. Assign equally many to move several links."""
        return self._roster.actions.targets(self._index)

    @targets.setter
    def targets(self, agents: Iterable["Influencer"]) -> None:
        self._roster.actions.set_targets(self._index, list(agents))

    @gives_way
    def sources(self) -> tuple["Influencer", ...]:
        """The agents that link to this one, whether or not they are within its tolerance."""
        return self._roster.listening.sources(self._index)

    def remove(self) -> None:
        raise InputError("The population is fixed: an agent cannot be removed.")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.node!r}>"

    def __setattr__(self, name: str, value: object) -> None:
        if "_roster" in vars(self):
            self._roster.notice(self, name, value)
        super().__setattr__(name, value)


def _is_nearer(agent: Influencer, move: Move) -> bool:
    """By more than rounding, so that voters on one level are alike."""
    old_gap = abs(move.old_target.opinion - agent.opinion)
    return abs(move.new_target.opinion - agent.opinion) < old_gap * (1 - 1e-9)


class EndogenousAgent(Influencer):
    """A member of the population: it is influenced, and rewires to influence others."""


class MinorityAgent(EndogenousAgent):
    """A member of the population that started with an extreme opinion and many links."""


class Controller(Influencer):
    """An outsider that rewires to sway the population and is never swayed itself."""
