"""Step 1 of a tick under the pairwise and voter dynamics: x_i ← x_i + μ · (x_j − x_i).

The pulls and the lookahead are kept up only once a rule has asked for them.
"""

import math

import numpy as np

from swaynet.engine.encounters import draw_link, draw_next_meeting
from swaynet.engine.links.outlinks import NO_LINK
from swaynet.engine.opinions import clip, fill_noise
from swaynet.engine.randomness import draw_below, draw_share, random_bits
from swaynet.engine.state import (
    IN_DEGREE,
    IN_TOLERANCE,
    PAPERS_PULL,
    PARTS,
    VOTER,
    Node,
    Pace,
    State,
    unsigned,
)
from swaynet.engine.upkeep import change_opinion
from swaynet.jit.calls import call_pull
from swaynet.jit.functions import inline, kernel

NEVER = -1


@kernel
def hold_meetings(state: State, leap: int) -> None:
    """One leap of the built-in meetings, and what follows them."""
    settings, tally = state.settings, state.tally
    meetings = due(state.meetings, leap)
    if meetings:
        # So many changes are more quickly summed afresh.
        tally.stale |= 4 * meetings >= settings.n
        _meet(state, meetings)
    after_meetings(state, leap)


@inline
def after_meetings(state: State, leap: int) -> None:
    """Stubborn agents' returns, jumps and noise, and then a look for voters' consensus."""
    settings, tally = state.settings, state.tally
    if tally.varied:
        _return(state, due(state.returns, leap))
    if settings.jump_rate > 0:
        _jump(state, leap)
    if settings.noise > 0:
        _shake(state, leap)
    if settings.dynamics == VOTER and tally.consensus_tick == NEVER:
        opinions = state.nodes.opinions
        if opinions[0] == opinions[unsigned(tally.dissenter)]:
            note_consensus(state, tally.tick + leap)


@inline
def due(pace: Pace, leap: int) -> int:
    """Fractions carry over to later ticks."""
    pace.carried += pace.part * leap
    if pace.carried < PARTS:
        return pace.whole * leap
    more, pace.carried = divmod(pace.carried, PARTS)
    return pace.whole * leap + more


@inline
def _meet(state: State, count: int) -> None:
    is_special = (
        state.tally.varied or state.code.n_passes or state.settings.coupling == IN_TOLERANCE
    )
    if is_special or not state.tally.stale:
        _meet_one_by_one(state, count)
    else:
        _meet_quickly(state, count)


@kernel
def _meet_one_by_one(state: State, count: int) -> None:
    for _ in range(count):
        link = draw_next_meeting(state)
        if link != NO_LINK:
            _meeting(state, state.links.targets[link], state.links.sources[link])


@kernel
def _meet_quickly(state: State, count: int) -> None:
    """For the plain case. Each call has constant flags, and so becomes a loop of its own."""
    by_link, copies = state.settings.coupling < IN_DEGREE, state.settings.dynamics == VOTER
    if state.settings.mutual:
        _plain_meetings(state, count, by_link, copies, mutual=True)
    elif not copies:
        _plain_meetings(state, count, by_link, copies=False, mutual=False)
    elif by_link:
        _plain_meetings(state, count, by_link=True, copies=True, mutual=False)
    else:
        _plain_meetings(state, count, by_link=False, copies=True, mutual=False)


@inline
def _plain_meetings(state: State, count: int, by_link: bool, copies: bool, mutual: bool) -> None:
    """`_meeting` many times, where all agents are alike and no sums need keeping up."""
    opinions, links, n = state.nodes.opinions, state.links, state.settings.n
    tolerance, share = state.settings.tolerance, state.settings.compromise
    sources, targets = links.sources, links.targets
    key, drawn = state.chance.turns[0], state.chance.turns[1]
    for turn in range(1, count + 1):
        link = draw_link(state, random_bits(key, drawn + np.uint64(turn)), by_link, simple=True)
        if link != NO_LINK:
            speaker, listener = sources[unsigned(link)], targets[unsigned(link)]
            said, own = opinions[speaker], opinions[listener]
            is_heard = abs(said - own) <= tolerance
            step = share * (said - own) * is_heard
            opinions[listener] = (said if is_heard else own) if copies else _within(own + step)
            if mutual and speaker < n:
                opinions[speaker] = (own if is_heard else said) if copies else _within(said - step)
    state.chance.turns[1] = drawn + np.uint64(count)


@kernel
def one_meeting(state: State, listener: Node, speaker: Node) -> None:
    """`_meeting` as a kernel, for hooks and for Python."""
    _meeting(state, listener, speaker)


@inline
def _meeting(state: State, listener: Node, speaker: Node) -> None:
    """One meeting, with any traits and own pulls."""
    nodes, stream, settings = state.nodes, state.chance.turns, state.settings
    said, own = nodes.opinions[speaker], nodes.opinions[listener]
    pull = (said - own) * (abs(said - own) <= nodes.tolerances[listener])
    if state.code.n_passes and state.code.pulls_at[listener] != PAPERS_PULL:
        pull = call_pull(state.code.pulls_at[listener], state, listener, said - own)
    chance = nodes.susceptibilities[listener]
    if pull == 0 or (chance < 1 and draw_share(stream) >= chance):
        return
    copies, step = settings.dynamics == VOTER, settings.compromise * pull
    change_opinion(state, listener, said if copies else _within(own + step))
    if settings.mutual and speaker < settings.n:
        change_opinion(state, speaker, own if copies else _within(said - step))


@inline
def _within(opinion: float) -> float:
    return clip(opinion, -1.0, 1.0)


@kernel
def _return(state: State, count: int) -> None:
    """A stubborn agent also meets its first self, so that its mean step is the lookahead's."""
    nodes, stream = state.nodes, state.chance.turns
    for _ in range(count):
        agent = draw_below(stream, state.settings.n)
        if draw_share(stream) * state.returns.most < nodes.stubbornness[agent]:
            first, own = nodes.anchors[agent], nodes.opinions[agent]
            nearer = _within(own + state.settings.compromise * (first - own))
            change_opinion(state, agent, first if state.settings.dynamics == VOTER else nearer)


@inline
def _jump(state: State, leap: int) -> None:
    """Agents line up tick after tick, and the wait for the next one who jumps is geometric."""
    tally, passing = state.tally, state.settings.n * leap
    if tally.until_jump - passing >= 0:
        tally.until_jump -= passing
    else:
        _make_jumps(state, passing)


@kernel
def _make_jumps(state: State, passing: int) -> None:
    """Give fresh opinions to those whose jumps fall in the next `passing` agent-ticks."""
    settings, stream, ahead = state.settings, state.chance.turns, state.tally.until_jump
    while ahead < passing:
        if ahead != NEVER:
            fresh = 2 * draw_share(stream) - 1
            if settings.dynamics == VOTER:
                last = settings.n_opinions - 1
                fresh = (2 * int((fresh + 1) / 2 * settings.n_opinions) - last) / last
            change_opinion(state, unsigned(ahead % settings.n), fresh)
        wait = math.log(1 - draw_share(stream)) / math.log1p(-settings.jump_rate)
        ahead += 1 + int(min(wait, 2.0**60))
    state.tally.until_jump = ahead - passing


@kernel
def _shake(state: State, leap: int) -> None:
    """Add a leap's noise to every opinion but the zealots'."""
    chance, nodes, size = state.chance, state.nodes, state.settings.noise * math.sqrt(leap)
    fill_noise(state, 0, len(chance.normals))
    for agent in range(state.settings.n):
        step = 0.0 if nodes.zealots[agent] else size * chance.normals[agent]
        nodes.opinions[agent] = _within(nodes.opinions[agent] + step)
    state.tally.stale = True


@kernel
def note_consensus(state: State, tick: int) -> None:
    """Look for someone who differs from agent 0. That one then vouches for it until it changes."""
    opinions, tally, n = state.nodes.opinions, state.tally, state.settings.n
    for other in range(tally.dissenter, tally.dissenter + n):
        if opinions[other if other < n else other - n] != opinions[0]:
            tally.dissenter = other % n
            return
    tally.consensus_tick = tick


@kernel
def has_live_link(state: State) -> bool:
    """Whether a meeting along one of the present links could change an opinion."""
    nodes, links = state.nodes, state.links
    for link in range(links.count):
        speaker, listener = links.sources[link], links.targets[link]
        gap = abs(nodes.opinions[speaker] - nodes.opinions[listener])
        moves = not nodes.zealots[listener]
        moves |= state.settings.mutual and speaker < state.settings.n and not nodes.zealots[speaker]
        if 0 < gap <= nodes.tolerances[listener] and nodes.susceptibilities[listener] > 0 and moves:
            return True
    return False
