"""The agents. `rewire` and `accepts` are the methods to override."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import mesa
import numpy as np

from swaynet._errors import InputError
from swaynet._parameters import RULES, Parameter, lookup
from swaynet.agents._moves import Lookahead, Move

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

_OPINION = Parameter("opinion", float, 0.0, "", -1, 1)
_GOAL = Parameter("goal", float, 0.0, "", -1, 1)
_BEHAVIOUR = ("step", "rewire", "propose", "accepts", "lookahead", "apply", "rule")


class Influencer(mesa.Agent):
    """A node that may move its out-links."""

    model: "OpinionModel"

    def __init__(self, model: "OpinionModel", index: int) -> None:
        self._index = index
        self._engine = model._engine
        super().__init__(model)
        self._claim_attempts_if_custom()

    def step(self) -> None:
        """One attempt. The model calls this on the agent that it draws."""
        self.rewire()

    def rewire(self) -> None:
        """Consider one random move, and make it if it is acceptable."""
        move = self.propose()
        if move is not None and self.accepts(move):
            self.apply(move)

    def accepts(self, move: Move) -> bool:
        """Whether to make the move: by default, what the model's rule says."""
        return self.lookahead(move).accepted

    def propose(self) -> Move | None:
        """A uniformly random move, or None if there is no link or no free target."""
        pair, agents = self._engine.propose(self._index), self.model._members()
        return None if pair is None else Move(agents[pair[0]], agents[pair[1]])

    def lookahead(self, moves: Move | Iterable[Move], rule: str | None = None) -> Lookahead:
        """Score one move, or many alternatives in one call, without making any.

        `rule` picks which built-in rule gives the verdict; by default, the agent's own.
        """
        single = isinstance(moves, Move)
        pairs = [self._indices(move) for move in ([moves] if isinstance(moves, Move) else moves)]
        code = RULES.index(lookup("rule").check(rule or self.rule))
        scores = self._engine.score(code, self._index, np.array(pairs, np.int64).reshape(-1, 2))
        verdict, *rest = scores[:, 0].tolist() if single else scores
        return Lookahead(verdict == 1, *rest)

    def apply(self, move: Move) -> None:
        """Make the move, whatever the rule says."""
        old, new = self._indices(move)
        self._engine.move(self._index, old, new)

    @property
    def rule(self) -> str:
        return self.model.rule

    @property
    def node(self) -> Hashable:
        """The label in the network."""
        return self.model._start.labels[self._index]

    @property
    def kind(self) -> str:
        """'endogenous', 'minority' or 'controller'."""
        return self.model._start.kind(self._index)

    @property
    def active(self) -> bool:
        """Whether the model ever draws this agent to rewire."""
        return bool(self.model._start.active[self._index])

    @property
    def opinion(self) -> float:
        return float(self._engine.state.nodes.opinions[self._index])

    @opinion.setter
    def opinion(self, value: float) -> None:
        self._engine.set_opinions(self._index, _OPINION.check(value))

    @property
    def goal(self) -> float:
        """Where the `goal` rule wants the mean opinion."""
        return float(self._engine.state.nodes.goals[self._index])

    @goal.setter
    def goal(self, value: float) -> None:
        self._engine.state.nodes.goals[self._index] = _GOAL.check(value)

    @property
    def in_degree(self) -> int:
        in_degrees = self._engine.state.links.in_degrees
        return int(in_degrees[self._index]) if self._index < len(in_degrees) else 0

    @property
    def targets(self) -> tuple["Influencer", ...]:
        """The agents that this one influences. Assign equally many to move several links."""
        agents = self.model._members()
        return tuple(agents[index] for index in self._engine.targets(self._index))

    @targets.setter
    def targets(self, agents: Iterable["Influencer"]) -> None:
        wanted, current = list(agents), self.targets
        if not len(wanted) == len(set(wanted)) == len(current):
            raise InputError(
                f"Out-degrees are fixed: {self} needs {len(current)} distinct targets."
            )
        dropped, added = set(current) - set(wanted), set(wanted) - set(current)
        moves = list(
            map(Move, (a for a in current if a in dropped), (a for a in wanted if a in added))
        )
        for old, new in [self._indices(move) for move in moves]:
            self._engine.move(self._index, old, new)

    def remove(self) -> None:
        raise InputError("The population is fixed: an agent cannot be removed.")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.node!r}>"

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in _BEHAVIOUR or name == "__class__":
            self._claim_attempts_if_custom()

    def _claim_attempts_if_custom(self) -> None:
        for name in _BEHAVIOUR:
            if name in vars(self) or getattr(type(self), name) not in _BUILT_IN:
                self._engine.script(self._index)

    def _indices(self, move: Move) -> tuple[int, int]:
        # The kernels trust their arguments, so nothing illegal may pass.
        if not all(isinstance(end, Influencer) and end.model is self.model for end in move):
            raise InputError("Both ends of a move must be agents of the same model.")
        old, new = move.old_target._index, move.new_target._index
        if not self._engine.is_legal(self._index, old, new):
            raise InputError(
                f"{self} cannot move a link from {move.old_target} to {move.new_target}: the "
                "first must be one of its targets, and the second an agent of the population "
                "that is neither a target nor itself."
            )
        return old, new


class EndogenousAgent(Influencer):
    """A member of the population: it is influenced, and rewires to influence others."""


class MinorityAgent(EndogenousAgent):
    """A member of the population that started with an extreme opinion and many links."""


class Controller(Influencer):
    """An outsider that rewires to sway the population and is never swayed itself."""

    @property
    def rule(self) -> str:
        return self.model.controller_rule


_BUILT_IN = [Controller.rule, *(getattr(Influencer, name) for name in _BEHAVIOUR)]
