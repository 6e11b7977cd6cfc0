"""The compiled versions of the methods with which a listener reads and changes its links."""

from typing import TYPE_CHECKING

from swaynet.bindings.agent_kernels import member_of
from swaynet.bindings.views import AGENT, agent_at, index_of, room_for_agents, state_of
from swaynet.engine import averaging, meetings, recommenders, ties
from swaynet.engine.state import NOBODY, unsigned
from swaynet.jit.functions import cached_inline
from swaynet.jit.structs import Indices

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer as Agent


@member_of(AGENT)
def sources(self: "Agent") -> list["Agent"]:
    row = row_of_sources(self)
    found = room_for_agents(len(row))
    for place in range(len(row)):
        found[place] = agent_numbered(self, row[place])
    return found


@cached_inline
def row_of_sources(self: "Agent") -> Indices:
    """Not a copy."""
    state, agent = state_of(self), index_of(self)
    ties.loosen(state)
    rows = state.links.ins
    if agent >= state.settings.n:
        return rows.ends[:0]
    return rows.ends[rows.starts[agent] : rows.starts[agent] + rows.counts[agent]]


@cached_inline
def agent_numbered(self: "Agent", index: int) -> "Agent":
    return agent_at(state_of(self), index)


@member_of(AGENT)
def unfollow_gap(self: "Agent") -> float:
    return recommenders.widest_gap(state_of(self), index_of(self))


@cached_inline
def follow(self: "Agent", speaker: "Agent", weight: float) -> None:
    ties.follow(state_of(self), index_of(self), index_of(speaker), weight)


@cached_inline
def unfollow(self: "Agent", speaker: "Agent") -> None:
    ties.unfollow(state_of(self), index_of(self), index_of(speaker))


@cached_inline
def weight_from(self: "Agent", speaker: "Agent") -> float:
    return ties.weight_from(state_of(self), index_of(self), index_of(speaker))


@cached_inline
def set_weight(self: "Agent", speaker: "Agent", weight: float) -> None:
    ties.set_weight(state_of(self), index_of(self), index_of(speaker), weight)


@cached_inline
def recommend(self: "Agent", how: int) -> "Agent | None":
    other = recommenders.recommend(state_of(self), index_of(self), how)
    return None if other == NOBODY else agent_at(state_of(self), unsigned(other))


@cached_inline
def own_recommender(self: "Agent") -> int:
    return state_of(self).settings.recommender


@cached_inline
def next_opinion(self: "Agent") -> float:
    return averaging.usual_next_opinion(state_of(self), index_of(self))


@cached_inline
def meet(self: "Agent", speaker: "Agent") -> None:
    meetings.one_meeting(state_of(self), index_of(self), index_of(speaker))
