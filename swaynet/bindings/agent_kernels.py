"""The compiled version of each attribute and method that agents have in Python.

tests/compiler/test_compiled.py holds the two against each other.
"""

from collections import namedtuple
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

import numpy as np

from swaynet.agents._moves import Move
from swaynet.agents._rules import BY_NAME
from swaynet.bindings.views import (
    AGENT,
    MODEL,
    View,
    agent_at,
    index_of,
    is_routine,
    room_for_agents,
    state_of,
)
from swaynet.engine import census, rewiring, upkeep
from swaynet.engine.links.outlinks import out_degree, out_link
from swaynet.engine.lookahead import Outlook, outlook
from swaynet.engine.state import AVERAGING, GOAL, NODE, TARGETS, VOTER, signed
from swaynet.jit.calls import call_python
from swaynet.jit.functions import Function, cached_inline, inline
from swaynet.jit.structs import Floats
from swaynet.parameters.table import RULES

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer as Agent
    from swaynet.agents._moves import Lookahead as Ahead

_INFLUENCE, _GOAL, _OPTIMAL, _RANDOM, _HOMOPHILY, _NONE = range(len(RULES))
KINDS = ("endogenous", "minority", "controller")
MEMBERS: dict[View, dict[str, Callable[..., object]]] = {AGENT: {}, MODEL: {}}
SETTERS: dict[str, Callable[..., object]] = {}

if not TYPE_CHECKING:
    Ahead = namedtuple("Ahead", ["accepted", *Outlook._fields])


def member_of(view: View) -> Callable[[Function], Function]:
    """Offers a property under the function's name, or its setter under set_ and that name."""

    def offer(function: Function) -> Function:
        name, compiled = function.__name__, cached_inline(function)
        (SETTERS if name.startswith("set_") else MEMBERS[view])[name.removeprefix("set_")] = (
            compiled
        )
        return compiled

    return offer


# What an agent can do


@cached_inline
def propose(self: "Agent") -> Move | None:
    state = state_of(self)
    if not rewiring.propose(state, index_of(self), is_routine(self)):
        return None
    return Move(agent_at(state, state.proposal.old), agent_at(state, state.proposal.new))


@cached_inline
def apply(self: "Agent", move: Move) -> None:
    old, new = index_of(move.old_target), index_of(move.new_target)
    rewiring.move(state_of(self), index_of(self), old, new, is_routine(self))


_influence, _goal, _optimal, _random, _homophily, _none = (
    cast(Callable[[Outlook], bool], inline(BY_NAME[name])) for name in RULES
)


@cached_inline
def look_at_one(self: "Agent", move: Move, rule: int) -> Ahead:
    state, agent = state_of(self), index_of(self)
    old, new = index_of(move.old_target), index_of(move.new_target)
    routine = is_routine(self)
    old_shift, new_shift = rewiring.shifts(state, agent, old, new, routine)
    if rule == _INFLUENCE:  # apart, so that it waits for no number that it does not read
        accepted = _influence(outlook(state, agent, old, new, old_shift, new_shift, routine))
    else:
        accepted = _verdict(outlook(state, agent, old, new, old_shift, new_shift, routine), rule)
    ahead = outlook(state, agent, old, new, old_shift, new_shift, routine)
    return Ahead(*((accepted,) + ahead[:]))  # noqa: RUF005


@inline
def _verdict(ahead: Outlook, rule: int) -> bool:
    if rule == _GOAL:
        return _goal(ahead)
    if rule == _OPTIMAL:
        return _optimal(ahead)
    if rule == _HOMOPHILY:
        return _homophily(ahead)
    return _random(ahead) if rule == _RANDOM else _none(ahead)


@cached_inline
def look_at_many(self: "Agent", moves: Sequence[Move], rule: int) -> Ahead:
    accepted, rows = np.empty(len(moves), np.bool_), np.empty((11, len(moves)))
    for column, move in enumerate(moves):
        ahead = look_at_one(self, move, rule)
        accepted[column] = ahead.accepted
        for row, number in enumerate(ahead[1:]):  # type: ignore[index]
            rows[row, column] = number
    a, b, c, d, e, f, g, h, i, j, k = rows
    return Ahead(accepted, a, b, c, d, e, f, g, h, i, j, k)  # type: ignore[arg-type]


@cached_inline
def number_of_rule(rule: str) -> int:
    return RULES.index(rule)


@cached_inline
def own_rule(self: "Agent") -> int:
    state = state_of(self)
    return state.population.rule if index_of(self) < state.settings.n else state.controllers.rule


# What an agent is


@member_of(AGENT)
def rule(self: "Agent") -> str:
    return RULES[own_rule(self)]


@member_of(AGENT)
def _decides_blindly(self: "Agent") -> bool:
    if _has_ties(self) and _seeks_the_like(self):
        return True
    is_blind = own_rule(self) == _RANDOM or own_rule(self) == _NONE
    return (_has_ties(self) or _has_meetings(self)) and is_blind


@member_of(AGENT)
def _has_ties(self: "Agent") -> bool:
    settings = state_of(self).settings
    return not is_routine(self) and settings.mutual_ties and index_of(self) < settings.n


@member_of(AGENT)
def _seeks_the_like(self: "Agent") -> bool:
    return own_rule(self) == _HOMOPHILY


@member_of(AGENT)
def _takes_any_move(self: "Agent") -> bool:
    return own_rule(self) == _RANDOM


@member_of(AGENT)
def _has_meetings(self: "Agent") -> bool:
    return not is_routine(self) and state_of(self).settings.dynamics != AVERAGING


@member_of(AGENT)
def node(self: "Agent") -> int:
    return state_of(self).nodes.labels[index_of(self)]


@member_of(AGENT)
def unique_id(self: "Agent") -> int:
    return index_of(self) + 1


@member_of(AGENT)
def kind(self: "Agent") -> str:
    state, agent = state_of(self), index_of(self)
    return KINDS[2 if agent >= state.settings.n else int(state.nodes.minority[agent])]


@member_of(AGENT)
def active(self: "Agent") -> bool:
    return state_of(self).nodes.active[index_of(self)]


@member_of(AGENT)
def opinion(self: "Agent") -> float:
    return state_of(self).nodes.opinions[index_of(self)]


@member_of(AGENT)
def set_opinion(self: "Agent", value: float) -> None:
    state = state_of(self)
    if abs(value) <= 1 and (state.settings.dynamics != VOTER or _is_level(self, value)):
        upkeep.set_opinion(state, index_of(self), value)
    else:  # for the checks, and their messages
        call_python(state.code.set_opinion, (index_of(self), value))


@inline
def _is_level(self: "Agent", value: float) -> bool:
    last = state_of(self).settings.n_opinions - 1
    return abs(value) == 1 or value == (2 * np.rint((value + 1) / 2 * last) - last) / last


@member_of(AGENT)
def goal(self: "Agent") -> float:
    return state_of(self).nodes.goals[index_of(self)]


@member_of(AGENT)
def set_goal(self: "Agent", value: float) -> None:
    state = state_of(self)
    if not abs(value) <= 1:
        call_python(state.code.refuse, (index_of(self), GOAL, value))
    state.nodes.goals[index_of(self)] = value
    state.tally.stale |= state.code.n_passes > 0


@member_of(AGENT)
def in_degree(self: "Agent") -> int:
    in_degrees, agent = state_of(self).links.in_degrees, index_of(self)
    return signed(in_degrees[agent]) if agent < len(in_degrees) else 0


@member_of(AGENT)
def targets(self: "Agent") -> list["Agent"]:
    state, agent = state_of(self), index_of(self)
    found = room_for_agents(out_degree(state.links, agent))
    for place in range(len(found)):
        found[place] = agent_at(state, state.links.targets[out_link(state.links, agent, place)])
    return found


@member_of(AGENT)
def set_targets(self: "Agent", wanted: list["Agent"]) -> None:
    state, agent, current = state_of(self), index_of(self), targets(self)
    old, new = [index_of(other) for other in current], [index_of(other) for other in wanted]
    if len(new) != len(old) or len([other for other in new if new.count(other) > 1]):
        call_python(state.code.refuse, (agent, TARGETS, 0))
    dropped = [other for other in old if other not in new]
    added = [other for other in new if other not in old]
    for place in range(len(added)):
        rewiring.check_move(state, agent, dropped[place], added[place])
    for place in range(len(added)):
        rewiring.move(state, agent, dropped[place], added[place], routine=False)


# The model. Its parameters and a subclass's own attributes are looked up by name.


@member_of(MODEL)
def tick(self: object) -> int:
    return state_of(self).tally.tick


@member_of(MODEL)
def n_links(self: object) -> int:
    return state_of(self).links.count


@member_of(MODEL)
def opinions(self: object) -> Floats:
    return _population(self).copy()


@member_of(MODEL)
def mean_opinion(self: object) -> float:
    return census.moments(_population(self))[0]


@member_of(MODEL)
def spread(self: object) -> float:
    return census.moments(_population(self))[1]


@cached_inline
def _population(view: object) -> Floats:
    return state_of(view).nodes.opinions[: state_of(view).settings.n]


@cached_inline
def agent(self: object, node: int) -> "Agent":
    state, labels = state_of(self), state_of(self).nodes.labels
    if 0 <= node < len(labels) and labels[node] == node:
        return agent_at(state, node)
    for place in range(len(labels)):
        if labels[place] == node:
            return agent_at(state, place)
    call_python(state.code.refuse, (index_of(self), NODE, node))
    return agent_at(state, 0)


@cached_inline
def n_nodes(self: object) -> int:
    return len(state_of(self).nodes.goals)


@cached_inline
def agent_number(self: object, place: int) -> "Agent":
    return agent_at(state_of(self), place)


@cached_inline
def everyone(self: object) -> list["Agent"]:
    return [agent_number(self, place) for place in range(n_nodes(self))]
