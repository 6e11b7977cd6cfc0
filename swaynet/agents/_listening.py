"""What happens behind a listener's methods: checking, and asking the engine."""

import numbers
import warnings
from typing import TYPE_CHECKING, NoReturn

from swaynet._errors import InputError, quote
from swaynet.agents._agents import Influencer
from swaynet.engine import averaging, meetings, recommenders, state, ties
from swaynet.engine.engine import Engine
from swaynet.engine.links import room
from swaynet.io.network import check_size, link_limit
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.dynamics import UNUSED_OPINIONS
from swaynet.parameters.table import MAX_GROWN_LINKS, RECOMMENDERS

if TYPE_CHECKING:
    from swaynet.agents._roster import Roster


class Listening:
    """Does for a listener what it asks. Each method takes the index of the agent who listens."""

    def __init__(self, roster: "Roster", engine: Engine) -> None:
        self._roster, self._engine, self._state = roster, engine, engine.state
        engine.state.code.grow = self._grow
        self.has_given_a_weight = False  # to the user's Python code

    def sources(self, index: int) -> tuple[Influencer, ...]:
        links = self._state.links
        if self._roster.behaviours.is_running:  # as in compiled code; an onlooker changes nothing
            room.loosen(self._state)
        if index >= self._state.settings.n:
            return ()
        if links.has_rows:
            row = links.ins.ends[links.ins.starts[index] :][: links.in_degrees[index]]
        else:
            row = links.sources[links.targets == index]
        return tuple([self._roster.made[source] for source in row.tolist()])

    def follow(self, index: int, speaker: Influencer, weight: float) -> None:
        self._roster.actions.begin_change("follow")
        ties.follow(self._state, index, self._index_of(speaker, "follow"), _as_weight(weight))

    def set_weight(self, index: int, speaker: Influencer, weight: float) -> None:
        self._roster.actions.begin_change("set_weight")
        source = self._index_of(speaker, "set_weight")
        ties.set_one_weight(self._state, index, source, _as_weight(weight))

    def unfollow(self, index: int, speaker: Influencer) -> None:
        self._roster.actions.begin_change("unfollow")
        ties.unfollow(self._state, index, self._index_of(speaker, "unfollow"))

    def weight_from(self, index: int, speaker: Influencer) -> float:
        self.has_given_a_weight = True
        return ties.weight_of_one(self._state, index, self._index_of(speaker, "weight_from"))

    def recommend(self, index: int, how: str | None) -> Influencer | None:
        number = self._state.settings.recommender
        if how is not None:
            number = RECOMMENDERS.index(OURS.lookup("recommender").check(how))
        other = recommenders.recommend(self._state, index, number)
        return None if other == state.NOBODY else self._roster.made[other]

    def widest_gap(self, index: int) -> float:
        return recommenders.widest_gap_of(self._state, index)

    def usual_next_opinion(self, index: int) -> float:
        """What the built-in `next_opinion` gives."""
        self._check_has_opinions("next_opinion")
        self._roster.behaviours.prepare_unless_running()
        return averaging.usual_next_opinion(self._state, index)

    def usual_meeting(self, index: int, speaker: Influencer) -> None:
        """What the built-in `meet` does."""
        self._check_has_opinions("meet")
        self._roster.actions.begin_change("meet")
        meetings.one_meeting(self._state, index, self._index_of(speaker, "meet"))

    def _check_has_opinions(self, method: str) -> None:
        if self._state.settings.has_state:
            raise InputError(f"The built-in {method} moves opinions, but {UNUSED_OPINIONS}.")

    def _index_of(self, agent: object, method: str) -> int:
        """Of an agent that the user has passed to this method."""
        if not (isinstance(agent, Influencer) and agent._roster is self._roster):
            raise InputError(f"{method} takes an agent of the same model, not {quote(agent)}.")
        return agent._index

    # The kernels call these, so that compiled code fails just as Python does.

    def _grow(self, more: int) -> None:
        """Make room for more links, unless that passes a limit."""
        links, settings = self._state.links, self._state.settings
        needed = links.count + more
        check_size(settings.n, needed, "With this follow, the network")
        if needed > MAX_GROWN_LINKS:
            raise InputError(f"follow cannot take a network past {MAX_GROWN_LINKS:,} links.")
        if settings.coupling == state.MEAN_DEGREE and not (links.first_weight or links.count):
            warnings.warn(
                "The network began without links, so under mean-degree no link has any pull. "
                "Choose another coupling.",
                stacklevel=1,
            )
        room.grow(self._state, min(needed + needed // 2 + 16, MAX_GROWN_LINKS, link_limit()))

    def refuse(self, agent: Influencer, what: int, value: float) -> NoReturn:
        """Raise the error that a kernel has asked for. `what` is a code of `engine/state.py`."""
        if what == state.NOT_FINITE:
            raise InputError(
                f"{type(agent).__name__}.next_opinion must give a finite number, and for {agent} "
                "it does not."
            )
        if what == state.SIMILAR_OPINION:
            raise InputError(f"The recommender similar compares opinions, but {UNUSED_OPINIONS}.")
        if what == state.WEIGHT and len(self._state.links.weights):
            raise weight_refusal(value)
        if what == state.WEIGHT:
            raise InputError(f"This model has no weights, so a link cannot weigh {value:g}.")
        other = self._roster.members()[int(value)]
        if what == state.WEIGHT_FROM:
            raise InputError(
                f"{agent} has no weight from {other}, which is not one of its sources."
            )
        if "controller" in (agent.kind, other.kind):
            reason = "only a controller itself changes its links, and it listens to nobody"
        elif what != state.FOLLOW:
            reason = "that is not one of its sources"
        else:
            reason = "that is itself" if other is agent else "that is one of its sources already"
        verb = {state.FOLLOW: "follow", state.UNFOLLOW: "unfollow"}.get(what, "set a weight from")
        raise InputError(f"{agent} cannot {verb} {other}: {reason}.")


def _as_weight(given: object) -> float:
    if not isinstance(given, numbers.Real):
        raise InputError(f"A weight must be a number, not {quote(given)}.")
    return float(given)


def weight_refusal(weight: float) -> InputError:
    """The error for a weight that a link cannot have."""
    message = f"A weight must be above 0 and finite, not {weight:g}."
    if weight <= 0:
        message += " Only where hooks do the whole update may it be 0 or less."
    return InputError(message)
