"""The parts of a tick that call a `Listener`'s hooks.

Each keeps count of how far it has come. So after an exception, it goes on where it stopped.
"""

import math

from swaynet.engine.averaging import move_all
from swaynet.engine.encounters import draw_next_meeting, draw_unfollowing
from swaynet.engine.links.outlinks import NO_LINK
from swaynet.engine.meetings import after_meetings, due, one_meeting
from swaynet.engine.opinions import deal_turns
from swaynet.engine.prefetching import LARGE, send_for_next_meetings
from swaynet.engine.randomness import draw_below
from swaynet.engine.refreshing import refresh
from swaynet.engine.state import (
    ACT,
    AVERAGING,
    HOOK_IN_PYTHON,
    MEET,
    NEXT_OPINION,
    NO_HOOK,
    NOBODY,
    NOT_FINITE,
    RECONSIDER,
    TOGETHER,
    TURNS,
    Node,
    State,
    signed,
    span,
    unsigned,
)
from swaynet.jit.calls import call_hook, call_python, is_rare
from swaynet.jit.functions import inline, kernel

ROUNDING = 1e-9


@inline
def _address(state: State, hook: int, listener: Node) -> int:
    """Of the listener's compiled hook, or else NO_HOOK or HOOK_IN_PYTHON."""
    return state.code.hooks_at[unsigned(hook * state.settings.n + listener)]


@inline
def _call(state: State, hook: int, address: int, listener: Node, speaker: Node) -> float:
    """Run one hook, compiled or in Python, and return its answer."""
    code = state.code
    code.acting, code.running_hook = signed(listener), hook
    if is_rare(address == HOOK_IN_PYTHON):
        call_python(code.hook, (hook, listener, speaker))
        answer = code.answer
    else:
        answer = call_hook(address, state, signed(listener), signed(speaker))
    code.acting = code.running_hook = NOBODY
    return answer


@kernel
def call_once(state: State, address: int, listener: int, speaker: int) -> float:
    return call_hook(address, state, listener, speaker)


# Step 1, where some agents have `next_opinion`, `meet` or `act`


@kernel
def begin_update(state: State, leap: int) -> None:
    """Count what this leap's update has to do. `finish_update` then does it."""
    tally = state.tally
    if state.settings.dynamics not in (AVERAGING, TOGETHER):
        tally.meetings_due = due(state.meetings, leap)
        tally.stale |= 4 * tally.meetings_due >= state.settings.n
    elif state.settings.updates_per_tick != state.settings.n:
        deal_turns(state, leap)
    tally.is_updating, tally.n_asked, tally.has_hubs = True, 0, False


@inline
def finish_update(state: State) -> None:
    """Do what is left of the update, under whichever dynamics."""
    if state.settings.dynamics == AVERAGING:
        _ask_and_move(state)
    elif state.settings.dynamics == TOGETHER:
        _ask_for_states(state)
    elif state.settings.dynamics == TURNS:
        _take_turns(state)
    else:
        _meet(state)
    state.tally.is_updating = False


@kernel
def _ask_and_move(state: State) -> None:
    """Ask all agents for their next opinions, and only then move them."""
    tally, sums, n = state.tally, state.sums, state.settings.n
    refresh(state)
    while tally.n_asked < n:
        agent = unsigned(tally.n_asked)
        if _is_asked(state, agent):
            wanted = _call(state, NEXT_OPINION, _address(state, NEXT_OPINION, agent), agent, agent)
            if not math.isfinite(wanted):
                call_python(state.code.refuse, (agent, NOT_FINITE, wanted))
            sums.wanted[agent] = wanted
        tally.n_asked += 1
    # With no pull left on them, the usual update adds just the noise and the clip.
    n_clipped = 0
    for agent in range(n):
        if _is_asked(state, unsigned(agent)):
            state.nodes.opinions[agent] = sums.wanted[agent]
            sums.pulls[agent] = sums.returns[agent] = 0.0
            n_clipped += abs(sums.wanted[agent]) > 1 + ROUNDING
    tally.mostly_clipped |= 2 * n_clipped > state.settings.updates_per_tick
    move_all(state, 1)


@kernel
def _ask_for_states(state: State) -> None:
    """The hook itself puts its answer into `wanted`."""
    tally, code, n = state.tally, state.code, state.settings.n
    while tally.n_asked < n:
        agent = unsigned(tally.n_asked)
        if _is_asked(state, agent):
            _call(state, NEXT_OPINION, _address(state, NEXT_OPINION, agent), agent, agent)
        tally.n_asked += 1
    width = len(code.held) // n
    for agent in range(n):
        if _is_asked(state, unsigned(agent)):
            for word in span(agent * width, (agent + 1) * width):
                code.held[word] = code.wanted[word]


@inline
def _is_asked(state: State, agent: Node) -> bool:
    """Whether the agent has a `next_opinion` and a turn, and is no zealot."""
    settings = state.settings
    has_turn = settings.updates_per_tick == settings.n or state.chance.turns_due[agent] > 0
    has_hook = _address(state, NEXT_OPINION, agent) != NO_HOOK
    return has_hook and has_turn and not state.nodes.zealots[agent]


@kernel
def _meet(state: State) -> None:
    """Hold the meetings that are due, each by the listener's `meet` or as built in."""
    tally, links = state.tally, state.links
    while tally.meetings_due > 0:
        tally.meetings_due -= 1
        link = draw_next_meeting(state)
        if link != NO_LINK:
            speaker, listener = links.sources[unsigned(link)], links.targets[unsigned(link)]
            address = _address(state, MEET, listener)
            if address == NO_HOOK:
                if not state.settings.has_state:
                    one_meeting(state, listener, speaker)
            else:
                links.last_found = link
                if links.is_loose and links.count > LARGE:
                    send_for_next_meetings(state)
                _call(state, MEET, address, listener, speaker)
    after_meetings(state, tally.open_leap)


@kernel
def _take_turns(state: State) -> None:
    """Call `act` on random agents, once for each turn that is due."""
    tally = state.tally
    while tally.meetings_due > 0:
        tally.meetings_due -= 1
        agent = draw_below(state.chance.turns, state.settings.n)
        if _address(state, ACT, agent) != NO_HOOK:
            _call(state, ACT, _address(state, ACT, agent), agent, agent)
    after_meetings(state, tally.open_leap)


# The last step


@kernel
def let_listeners_reconsider(state: State) -> None:
    """Call `reconsider` on the listeners of random links, as often as is due."""
    side, links = state.listeners, state.links
    # So many changes are more quickly summed afresh.
    state.tally.stale |= 4 * side.due >= links.count
    while side.due > 0:
        side.due -= 1
        side.made += 1
        link = draw_unfollowing(state)
        if link != NO_LINK:
            speaker, listener = links.sources[unsigned(link)], links.targets[unsigned(link)]
            own, n_changes = _address(state, RECONSIDER, listener), state.tally.own_changes
            links.last_found = link
            _call(state, RECONSIDER, own or state.code.built_in_listener, listener, speaker)
            if own == NO_HOOK:
                state.tally.own_changes = n_changes
