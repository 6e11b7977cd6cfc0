"""Step 2 of a tick: attempts to move a link, each seeing the ones before.

What an attempt is, the agents decide. Here are the three things that they can do in one:
`propose`, `shifts` (which the lookahead needs) and `move`.
"""

from collections.abc import Callable

from swaynet.engine.links.changes import redirect
from swaynet.engine.links.outlinks import (
    EMPTY,
    draw_free_target,
    draw_link,
    find_link,
    has_move,
    is_linked,
    locate,
    out_degree,
    out_link,
)
from swaynet.engine.lookahead import GAINING, LOSING, Outlook, count_link, outlook, shift
from swaynet.engine.pulls import weight_of
from swaynet.engine.randomness import guess_below, take_below
from swaynet.engine.state import (
    AVERAGING,
    IN_PYTHON,
    NO_LOOKAHEAD,
    NOBODY,
    Link,
    Node,
    Place,
    Side,
    State,
    signed,
    unsigned,
)
from swaynet.engine.ties import move_reverse
from swaynet.jit.calls import call_attempts, call_python, is_rare, prefetch
from swaynet.jit.functions import inline, kernel
from swaynet.jit.structs import FloatTable, IntegerTable


@inline
def make_attempts(state: State, side: Side) -> None:
    """Make all the attempts that are due to a side, each compiled or in Python."""
    code = state.code
    agent = draw_agent(state, side)
    while agent != NOBODY:
        address = code.shared_attempt or code.attempts_at[agent]
        if address == IN_PYTHON:
            call_python(code.attempt, (agent,))
            agent = draw_agent(state, side)
        else:
            agent = call_attempts(address, state, side, agent)


@inline
def draw_agent(state: State, side: Side) -> int:
    """Who makes the next attempt that is due, or NOBODY."""
    agent = NOBODY
    if side.due > 0 and side.n_members > 0:
        side.due -= 1
        side.made += 1
        state.tally.attempts += 1
        agent = signed(side.members[take_below(state.chance.moves, side.n_members)])
    state.code.acting = agent
    return agent


@inline
def attempt_in_turn(
    state: State, side: Side, agent: int, attempt: Callable[[State, Node], None]
) -> int:
    """The body of what `make_attempts` calls: it goes on while agents of one kind are drawn.

    Returns the next agent of another kind, or NOBODY.
    """
    code, own = state.code, state.code.attempts_at[agent]
    while True:
        # An attempt usually takes three draws, so the next agent's links can be sent for now.
        likely = side.members[guess_below(state.chance.moves, 3, side.n_members)]
        prefetch(state.links.targets, state.links.starts[likely])
        prefetch(state.inlinks.slots, state.links.starts[likely])
        attempt(state, unsigned(agent))
        agent = draw_agent(state, side)
        if agent == NOBODY or not (code.shared_attempt or code.attempts_at[agent] == own):
            return agent


@inline
def propose(state: State, agent: Node, routine: bool) -> bool:
    """Draw a move into `state.proposal`, if the agent has one."""
    links, n, proposal = state.links, state.settings.n, state.proposal
    if not routine and is_rare(links.is_loose):
        return _propose_loose(state, agent)
    if not has_move(links, n, agent):
        return False
    link = draw_link(links, agent, state.chance.moves)
    new, free_place = draw_free_target(links, n, agent, state.chance.moves)
    proposal.agent, proposal.old, proposal.new = agent, links.targets[link], new
    proposal.link, proposal.free_place = link, free_place
    return True


@kernel
def _propose_loose(state: State, agent: Node) -> bool:
    """`propose`, for links that are loose."""
    links, n, proposal, stream = state.links, state.settings.n, state.proposal, state.chance.moves
    if not 0 < out_degree(links, agent) < n - (agent < n):
        return False
    link = out_link(links, agent, take_below(stream, out_degree(links, agent)))
    new = take_below(stream, n)
    while new == agent or is_linked(links, agent, new):
        new = take_below(stream, n)
    proposal.agent, proposal.old, proposal.new = agent, links.targets[link], new
    proposal.link, proposal.free_place = link, EMPTY
    return True


@inline
def shifts(state: State, agent: Node, old: Node, new: Node, routine: bool) -> tuple[float, float]:
    """How far a move shifts its two targets in the lookahead.

    A `routine` caller vouches for all that `_is_plain` would check.
    """
    if not routine and is_rare(not _is_plain(state, agent, old, new)):
        return _any_shifts(state, agent, old, new)
    return _shifts(state, agent, old, new, weight=1.0, plain=True)


@inline
def _shifts(
    state: State, agent: Node, old: Node, new: Node, weight: float, plain: bool
) -> tuple[float, float]:
    """What the move adds to the next opinions of the old target and of the new one."""
    lost = shift(state, agent, old, LOSING, weight, plain)
    return lost, shift(state, agent, new, GAINING, weight, plain)


@inline
def move(state: State, agent: Node, old: Node, new: Node, routine: bool) -> None:
    """Move the agent's link from `old` to `new`."""
    if not routine and is_rare(not _is_plain(state, agent, old, new)):
        _any_move(state, agent, old, new)
    else:
        link, free_place = unsigned(state.proposal.link), unsigned(state.proposal.free_place)
        _move(state, agent, old, new, link, free_place, plain=True)


@inline
def _is_plain(state: State, agent: Node, old: Node, new: Node) -> bool:
    """The paper's own case has a short path, so that what is switched off costs it nothing."""
    return state.code.plain & (not state.tally.stale) & _is_proposed(state, agent, old, new)


@kernel
def _any_shifts(state: State, agent: Node, old: Node, new: Node) -> tuple[float, float]:
    """`shifts` for every case but the plain one, such as a move that was not proposed."""
    link = state.proposal.link
    if state.settings.mutual_ties and agent < state.settings.n:
        call_python(state.code.refuse, (agent, NO_LOOKAHEAD, 0))
    if not _is_proposed(state, agent, old, new):
        check_move(state, agent, old, new)
        link = find_link(state.links, agent, old) if len(state.links.weights) else 0
    if state.tally.stale:
        call_python(state.code.refresh, ())
    return _shifts(state, agent, old, new, weight_of(state, link, plain=False), plain=False)


@kernel
def _any_move(state: State, agent: Node, old: Node, new: Node) -> None:
    """`move` for every case but the plain one."""
    link, free_place = unsigned(state.proposal.link), unsigned(state.proposal.free_place)
    if not _is_proposed(state, agent, old, new):
        check_move(state, agent, old, new)
        link, free_place = locate(state.links, agent, old, new)
    # Under averaging, the order of rounding is part of the released trajectories.
    settings = state.settings
    needs_sums = settings.dynamics == AVERAGING and settings.rate > 0 and not state.links.is_loose
    if state.tally.stale and needs_sums:
        call_python(state.code.refresh, ())
    if state.tally.stale:
        _relink(state, link, new, free_place)
    else:
        _move(state, agent, old, new, link, free_place, plain=False)
    if settings.mutual_ties and agent < settings.n:
        move_reverse(state, agent, old, new)


@inline
def _move(
    state: State, agent: Node, old: Node, new: Node, link: Link, free_place: Place, plain: bool
) -> None:
    """Move a link, and keep the sums right."""
    weight = weight_of(state, link, plain)
    lost, gained = _shifts(state, agent, old, new, weight, plain)
    count_link(state, agent, old, LOSING, weight, plain)
    count_link(state, agent, new, GAINING, weight, plain)
    state.tally.lookahead_sum += lost + gained
    _relink(state, link, new, free_place)


@inline
def _relink(state: State, link: Link, new: Node, free_place: Place) -> None:
    """Move a link and count that, without touching the sums."""
    redirect(state, link, new, free_place)
    state.proposal.agent = NOBODY
    state.tally.accepted += 1


@kernel
def check_move(state: State, agent: Node, old: Node, new: Node) -> None:
    """The kernels trust their arguments, so nothing illegal may pass here."""
    links = state.links
    is_free = agent != new and new < state.settings.n and not is_linked(links, agent, new)
    if not (is_free and is_linked(links, agent, old)):
        call_python(state.code.refuse_move, (agent, old, new))


@inline
def _is_proposed(state: State, agent: Node, old: Node, new: Node) -> bool:
    """Whether this is the last move proposed, which needs no checking or searching."""
    proposal = state.proposal
    return (proposal.agent == agent) & (proposal.old == old) & (proposal.new == new)


# The same, for calls from Python.


@kernel
def attempt_at(state: State, side: Side, address: int, agent: int) -> None:
    """Run the compiled attempt at this address, from Python."""
    call_attempts(address, state, side, agent)


@kernel
def propose_one(state: State, agent: Node) -> tuple[int, int]:
    """For Python: the old and the new target, where the old is NOBODY if there is no move."""
    found = propose(state, agent, routine=False)
    return state.proposal.old if found else NOBODY, state.proposal.new


@kernel
def look_at_one(state: State, agent: Node, old: Node, new: Node) -> Outlook:
    """For Python: the lookahead of one move."""
    old_shift, new_shift = shifts(state, agent, old, new, routine=False)
    return outlook(state, agent, old, new, old_shift, new_shift, routine=False)[:]  # type: ignore[return-value]


@kernel
def look_at_many(state: State, agent: Node, moves: IntegerTable, columns: FloatTable) -> None:
    """For Python: fill a column with the lookahead of each move."""
    for k in range(len(moves)):
        for row, number in enumerate(look_at_one(state, agent, moves[k, 0], moves[k, 1])):
            columns[row, k] = number


@kernel
def move_one(state: State, agent: Node, old: Node, new: Node) -> None:
    """`move` as a kernel, for Python."""
    move(state, agent, old, new, routine=False)
