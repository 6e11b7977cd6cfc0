"""*Be an agent*: ten turns, in which only the player's own effect on X counts."""

from dataclasses import dataclass, field
from typing import NamedTuple

from swaynet._errors import InputError
from swaynet.agents import Move
from swaynet.agents._agents import Influencer
from swaynet.server._explain import Explanation, in_points, proposal_of, unjudged

TURNS = 10
TRIES = 300  # to find a move that makes a difference


class Turn(NamedTuple):
    """A turn that has been played."""

    points: int  # what moving the link was worth
    has_moved: bool

    @property
    def is_right(self) -> bool:
        return self.has_moved == (self.points > 0)


@dataclass
class Game:
    """Proposes moves to the player, and keeps the score. The session makes the moves."""

    agent: Influencer
    turns: list[Turn] = field(default_factory=list)
    is_waiting: bool = False  # for the player's choice
    _n_drawn: int = 0

    def ask(self) -> Explanation:
        """The next proposal, without its answer."""
        for _ in range(TRIES):
            self._n_drawn += 1
            if (move := proposal_of(self.agent, self._n_drawn)) and self._worth(move):
                self.move, self.is_waiting = move, True
                question, self._answer = unjudged(self.agent, move)
                return question
        raise InputError(
            f"No move of agent {self.agent.node} makes a difference now. Reset, or click "
            "another agent and then Be an agent."
        )

    def _worth(self, move: Move) -> int:
        """In points, how much closer the move would bring X to the player's opinion."""
        return in_points(self.agent, -self.agent.lookahead(move, "influence").distance_change)

    def decide(self, moves: bool) -> Explanation:
        """Call this before the move is made. It gives the same drawing, now with the pulls."""
        self.turns.append(Turn(self._worth(self.move), moves))
        self.is_waiting, self._reason = False, self._compare_listeners()
        return self._answer

    def _compare_listeners(self) -> str:
        """In words, what the link does for the player at its old and at its new target."""
        ahead = self.agent.lookahead(self.move, "influence")
        pulls = -ahead.old_target_change, ahead.new_target_change
        gaps = [abs(end.opinion - self.agent.opinion) for end in self.move]
        side = self.agent.opinion - self.agent.model.mean_opinion
        words = []
        for end, pull, gap in zip(self.move, pulls, gaps, strict=True):
            effect = "draws X your way" if pull * side > 0 else "pushes X away from you"
            outcome = f"pulling it {effect}" if pull else "does not follow you"
            words.append(f"Agent {end.node} is {gap:.2f} away, and {outcome}.")
        if pulls[0] * pulls[1] > 0:
            words.append("The wider the gap, the stronger the pull.")
        return " ".join(words)

    @property
    def is_over(self) -> bool:
        return len(self.turns) == TURNS

    @property
    def scores(self) -> tuple[int, int, int]:
        """The player's, the rule's, and what tossing a coin would get on average."""
        worths = [turn.points for turn in self.turns]
        player = sum(turn.points for turn in self.turns if turn.has_moved)
        return player, sum(max(points, 0) for points in worths), round(sum(worths) / 2)

    def prompt(self) -> str:
        side = "above" if self.agent.opinion > self.agent.model.mean_opinion else "below"
        return (
            f"Turn {len(self.turns) + 1} of {TURNS}. You are agent {self.agent.node}, {side} the "
            f"mean X, and want to draw X towards you. Your link goes to agent "
            f"{self.move.old_target.node}. Move it to agent {self.move.new_target.node}?"
        )

    def verdict(self) -> str:
        """What the player is told after a turn."""
        turn, (player, rule, chance) = self.turns[-1], self.scores
        way = "towards you" if turn.points > 0 else "away from you"
        words = [
            "Right." if turn.is_right else "Wrong.",
            f"Moving {'drew' if turn.has_moved else 'would have drawn'} X {way} by "
            f"{abs(turn.points)} points.",
            self._reason,
            f"Score: you {player}, the rule {rule}, a coin {chance}.",
        ]
        if self.is_over:
            right = sum(turn.is_right for turn in self.turns)
            words.append(f"That is the end: you got {right} of {TURNS} right.")
            if player < rule:
                words.append("The best listener is far from you on X's side, yet in reach.")
        return " ".join(words)
