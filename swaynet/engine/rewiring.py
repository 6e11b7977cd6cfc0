"""Step 2 of a tick: attempts to move a link, each seeing the ones before.

What an attempt is, the agents decide. Here are the three things that they can do in one:
`propose`, `shifts` (which the lookahead needs) and `move`.
"""

from swaynet.engine.calls import call, call_python
from swaynet.engine.compiler import brief, inline
from swaynet.engine.inlinks import strike
from swaynet.engine.inlists import relist
from swaynet.engine.links import (
    draw_free_target,
    draw_link,
    has_move,
    is_target,
    link_to,
    locate,
    redirect,
)
from swaynet.engine.lookahead import count_link, outlook, shift
from swaynet.engine.pulls import weight_of
from swaynet.engine.randomness import draw_below
from swaynet.engine.state import (
    AVERAGING,
    IN_PYTHON,
    PARTS,
    Link,
    Node,
    Place,
    Side,
    State,
    unsigned,
)
from swaynet.engine.structs import Floats, Integers

NOBODY = -1


@inline
def allot(side: Side, leap: int) -> None:
    """Fractions of an attempt carry over to later ticks."""
    side.due = side.rewires * leap
    if side.part:
        more, side.carried = divmod(side.carried + side.part * leap, PARTS)
        side.due += more


@inline
def make_attempts(state: State, side: Side) -> None:
    code = state.code
    while side.due > 0 and side.n_members > 0:
        side.due -= 1
        side.made += 1
        state.tally.attempts += 1
        agent = code.acting = side.members[draw_below(state.chance.moves, side.n_members)]
        address = code.shared_attempt or code.attempts_at[agent]
        if address == IN_PYTHON:
            call_python(code.attempt, (agent,))
        else:
            call(address, state, agent)
    code.acting = NOBODY


@inline
def propose(state: State, agent: Node) -> bool:
    """Draw a move into `state.proposal`, if the agent has one."""
    links, n, proposal = state.links, state.settings.n, state.proposal
    if not has_move(links, n, agent):
        return False
    link = draw_link(links, agent, state.chance.moves)
    new, free_place = draw_free_target(links, n, agent, state.chance.moves)
    proposal.agent, proposal.old, proposal.new = agent, links.targets[link], new
    proposal.link, proposal.free_place = link, free_place
    return True


@inline
def shifts(state: State, agent: Node, old: Node, new: Node) -> tuple[float, float]:
    """How far a move shifts its two targets in the lookahead."""
    if _is_routine(state, agent, old, new):
        return shift(state, agent, old, -1.0, 1.0, True), shift(state, agent, new, 1.0, 1.0, True)
    return _any_shifts(state, agent, old, new)


@inline
def move(state: State, agent: Node, old: Node, new: Node) -> None:
    if _is_routine(state, agent, old, new):
        link, free_place = unsigned(state.proposal.link), unsigned(state.proposal.free_place)
        _move(state, agent, old, new, link, free_place, True)
    else:
        _any_move(state, agent, old, new)


@inline
def _is_routine(state: State, agent: Node, old: Node, new: Node) -> bool:
    """The paper's own case has a short path, so that what is switched off costs it nothing."""
    return state.code.plain & (not state.tally.stale) & _is_proposed(state, agent, old, new)


@brief
def _any_shifts(state: State, agent: Node, old: Node, new: Node) -> tuple[float, float]:
    link = state.proposal.link
    if not _is_proposed(state, agent, old, new):
        check_move(state, agent, old, new)
        link = link_to(state.links, agent, old) if len(state.links.weights) else 0
    if state.tally.stale:
        call_python(state.code.refresh, ())
    weight = weight_of(state, link, False)
    return shift(state, agent, old, -1.0, weight, False), shift(
        state, agent, new, 1.0, weight, False
    )


@brief
def _any_move(state: State, agent: Node, old: Node, new: Node) -> None:
    link, free_place = unsigned(state.proposal.link), unsigned(state.proposal.free_place)
    if not _is_proposed(state, agent, old, new):
        check_move(state, agent, old, new)
        link, free_place = locate(state.links, agent, old, new)
    if state.tally.stale and state.settings.dynamics != AVERAGING:
        _relink(state, old, new, link, free_place)  # nobody has asked for the sums
        return
    if state.tally.stale:
        call_python(state.code.refresh, ())
    _move(state, agent, old, new, link, free_place, False)


@inline
def _move(
    state: State, agent: Node, old: Node, new: Node, link: Link, free_place: Place, plain: bool
) -> None:
    tally = state.tally
    weight = weight_of(state, link, plain)
    both = shift(state, agent, old, -1.0, weight, plain)
    both += shift(state, agent, new, 1.0, weight, plain)
    count_link(state, agent, old, -1.0, weight, plain)
    count_link(state, agent, new, 1.0, weight, plain)
    tally.lookahead_sum += both
    _relink(state, old, new, link, free_place)


@inline
def _relink(state: State, old: Node, new: Node, link: Link, free_place: Place) -> None:
    links, tally = state.links, state.tally
    if state.settings.dynamics == AVERAGING:
        strike(state, link)
    else:
        relist(state, link, old, new)
    redirect(links, link, new, free_place)
    state.proposal.agent = NOBODY
    tally.peak_in_degree = max(tally.peak_in_degree, links.in_degrees[new])
    tally.accepted += 1


@brief
def check_move(state: State, agent: Node, old: Node, new: Node) -> None:
    """The kernels trust their arguments, so nothing illegal may pass here."""
    links = state.links
    is_free = agent != new and new < state.settings.n and not is_target(links, agent, new)
    if not (is_free and is_target(links, agent, old)):
        call_python(state.code.refuse_move, (agent, old, new))


@inline
def _is_proposed(state: State, agent: Node, old: Node, new: Node) -> bool:
    proposal = state.proposal
    return (proposal.agent == agent) & (proposal.old == old) & (proposal.new == new)


# The same, for calls from Python.


@brief
def propose_one(state: State, agent: int) -> tuple[int, int]:
    found = propose(state, unsigned(agent))
    return state.proposal.old if found else NOBODY, state.proposal.new


@brief
def look_at_one(state: State, agent: int, old: int, new: int) -> tuple[float, ...]:
    a, y, z = unsigned(agent), unsigned(old), unsigned(new)
    old_shift, new_shift = shifts(state, a, y, z)
    return outlook(state, a, y, z, old_shift, new_shift)[:]


@brief
def look_at_many(state: State, agent: int, moves: Integers, columns: Floats) -> None:
    for k in range(len(moves)):
        for row, number in enumerate(look_at_one(state, agent, moves[k, 0], moves[k, 1])):
            columns[row, k] = number


@brief
def check_one(state: State, agent: int, old: int, new: int) -> None:
    check_move(state, unsigned(agent), unsigned(old), unsigned(new))


@brief
def move_one(state: State, agent: int, old: int, new: int) -> None:
    move(state, unsigned(agent), unsigned(old), unsigned(new))
