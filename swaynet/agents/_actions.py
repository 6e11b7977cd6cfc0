"""What happens behind an agent's methods: checking, and asking the engine."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from swaynet._errors import InputError
from swaynet.agents import _rules
from swaynet.agents._agents import Influencer
from swaynet.agents._moves import Lookahead, Move
from swaynet.engine import state
from swaynet.engine.engine import Engine
from swaynet.engine.lookahead import Outlook
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.dynamics import NO_LOOKAHEAD_FOR_TIES
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import RULES
from swaynet.parameters.traits import BUILT_IN

if TYPE_CHECKING:
    from swaynet.agents._roster import Roster

ONLY_READS = "next_opinion may only read, and return the new opinion"
WRITES = (
    "next_opinion should only read: agents who are asked later in the tick will see this change, "
    "though they see the old opinions. Keep the old values in a second array."
)
_OPINION = Parameter("opinion", float, 0.0, "", -1, 1)
_GOAL = Parameter("goal", float, 0.0, "", -1, 1)


class Actions:
    """Does for an `Influencer` what it asks. Each method takes the index of the agent who acts."""

    def __init__(self, roster: "Roster", engine: Engine) -> None:
        self._roster, self.society, self.engine = roster, roster.society, engine
        self.has_meetings = engine.state.settings.dynamics != state.AVERAGING
        self.has_mutual_ties, code = engine.state.settings.mutual_ties, engine.state.code
        code.refuse_move, code.refuse = self._refuse_move, self._refuse
        code.set_trait, code.set_opinion = self._set_numbered_trait, self.set_opinion

    def rule_of(self, index: int) -> str:
        return RULES[self.engine.sides[index >= self.society.n_agents].rule]

    def begin_change(self, what: str) -> None:
        """Call before a change of links. `what` names the user's call, for an error."""
        self._check_may_change(what)
        self._roster.behaviours.prepare_early()
        self.engine.edits += 1

    def _check_may_change(self, what: str) -> None:
        """Refuse any change from inside `next_opinion`."""
        if self.engine.state.code.running_hook == state.NEXT_OPINION:
            raise InputError(f"{ONLY_READS}, so it cannot use {what}.")

    def propose(self, index: int) -> Move | None:
        pair = self.engine.propose(index)
        return (
            None if pair is None else Move(self._roster.made[pair[0]], self._roster.made[pair[1]])
        )

    def lookahead(self, index: int, moves: Move | Iterable[Move], rule: str) -> Lookahead:
        judge = _rules.BY_NAME[rule if rule in RULES else OURS.lookup("rule").check(rule)]
        self._roster.behaviours.prepare_unless_running()
        # Filled in directly, which takes a third of the time of a frozen class's constructor.
        ahead = object.__new__(Lookahead)
        if isinstance(moves, Move):
            numbers = self.engine.look(index, *self._ends(moves))
            vars(ahead).update(zip(Outlook._fields, numbers, strict=True))
            vars(ahead)["accepted"] = judge(ahead)
        else:
            columns = self.engine.look_at_many(index, [self._ends(move) for move in moves])
            vars(ahead).update(zip(Outlook._fields, columns, strict=True))
            vars(ahead)["accepted"] = np.full(columns.shape[1], judge(ahead))
        return ahead

    def apply(self, index: int, move: Move) -> None:
        self.begin_change("apply")
        self.engine.move(index, *self._ends(move))

    def targets(self, index: int) -> tuple[Influencer, ...]:
        return tuple([self._roster.made[target] for target in self.society.targets(index).tolist()])

    def set_targets(self, index: int, wanted: list[Influencer]) -> None:
        """Make the fewest moves that give the agent these targets."""
        current = self.targets(index)
        if not len(wanted) == len(set(wanted)) == len(current):
            self._refuse(index, state.TARGETS, 0)
        dropped, added = set(current) - set(wanted), set(wanted) - set(current)
        moves = list(
            map(Move, (a for a in current if a in dropped), (a for a in wanted if a in added))
        )
        for move in moves:  # all or none
            self.engine.check(index, *self._ends(move))
        for move in moves:
            self.apply(index, move)

    def set_opinion(self, index: int, value: float) -> None:
        self._check_may_change("opinion =")
        checked = self.society.allowed(np.array([_OPINION.check(value)]), index)
        self.engine.set_opinions(index, checked[0])

    def set_goal(self, index: int, value: float) -> None:
        self._check_may_change("goal =")
        self.society.nodes.goals[index] = _GOAL.check(value)
        self.engine.edits += 1
        if self.engine.state.code.n_passes:  # an own pull may depend on it
            self.engine.tally.stale = True

    def set_trait(self, index: int, name: str, value: object) -> None:
        self._check_may_change(f"traits.{name} =")
        if not self.keeps_state(index, name):
            self.society.traits.set_one(index, name, value)
            self._follow_trait(name)

    def set_traits(self, by_name: Mapping[str, np.ndarray]) -> None:
        """If one is refused, none changes."""
        self._check_may_change("set_traits")
        traits = self.society.traits
        for name, values in by_name.items():
            traits.check(name, values)
        for name, values in by_name.items():
            traits.set(name, values)
            self._follow_trait(name)

    def keeps_state(self, index: int, name: str) -> bool:
        """A zealot does, whatever a hook sets."""
        if name != self.society.traits.state or not self.society.nodes.zealots[index]:
            return False
        return self.engine.state.code.running_hook != state.NOBODY

    def _follow_trait(self, name: str) -> None:
        """Bring the engine up to date after a trait has changed."""
        self.engine.edits += 1
        if name == "active":
            self.engine.enlist()
        elif name in BUILT_IN and name != "goal":
            self.engine.vary()
        if self.engine.state.code.n_passes:  # an own pull may depend on it
            self.engine.tally.stale = True
            if not self._roster.behaviours.is_running:
                self.engine.tally.next_probe = 0

    def _set_numbered_trait(self, index: int, number: int, value: float) -> None:
        """For compiled code, which knows a trait by its number."""
        self.set_trait(index, [*BUILT_IN, *self.society.traits.own][number], value)

    def _ends(self, move: Move) -> tuple[int, int]:
        """The indices of a move's old and new target."""
        old, new = move
        are_agents = isinstance(old, Influencer) and isinstance(new, Influencer)
        if not (are_agents and old._roster is new._roster is self._roster):
            raise InputError("Both ends of a move must be agents of the same model.")
        return old._index, new._index

    # The kernels call these, so that compiled code fails just as Python does.

    def _refuse_move(self, index: int, old: int, new: int) -> NoReturn:
        agents = self._roster.members()
        raise InputError(
            f"{agents[index]} cannot move a link from {agents[old]} to {agents[new]}: the "
            "first must be one of its targets, and the second an agent of the population "
            "that is neither a target nor itself."
        )

    def _refuse(self, index: int, what: int, value: float) -> None:
        """Raise the error that a kernel has asked for. `what` is a code of `engine/state.py`."""
        agent = self._roster.members()[index]
        if what == state.TARGETS:
            count = len(self.society.targets(index))
            raise InputError(f"Out-degrees are fixed: {agent} needs {count} distinct targets.")
        if what == state.PULL:
            raise InputError(
                f"{type(agent).__name__}.pull must give a finite number, and for {agent} it "
                f"does not at the gap {value:.6g}."
            )
        if what == state.NO_LOOKAHEAD:
            raise InputError(f"A rule asks for the lookahead, but {NO_LOOKAHEAD_FOR_TIES}.")
        if what >= state.FOLLOW:
            self._roster.listening.refuse(agent, what, value)
        if what == state.NODE:
            self.society.index_of(int(value))
        _GOAL.check(value)
