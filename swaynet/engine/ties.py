"""Links that come and go: what a listener can do, with the sums kept right."""

import math

from swaynet.engine.links import changes
from swaynet.engine.links.outlinks import NO_LINK, find_link, find_next_link, is_source
from swaynet.engine.lookahead import GAINING, LOSING, count_link, shift
from swaynet.engine.pulls import weight_of
from swaynet.engine.state import (
    FOLLOW,
    SET_WEIGHT,
    UNFOLLOW,
    WEIGHT,
    WEIGHT_FROM,
    Link,
    Node,
    State,
    unsigned,
)
from swaynet.jit.calls import call_python, is_rare
from swaynet.jit.functions import inline, kernel


@inline
def loosen(state: State) -> None:
    """Let links come and go from now on, unless they may already."""
    if is_rare(not state.links.is_loose):
        call_python(state.code.loosen, ())


@kernel
def follow(state: State, listener: Node, speaker: Node, weight: float) -> None:
    """Add the link speaker→listener, and under mutual ties its reverse."""
    links, n = state.links, state.settings.n
    loosen(state)
    are_apt = speaker != listener and speaker < n and listener < n
    if not are_apt or is_source(links, listener, speaker):
        call_python(state.code.refuse, (listener, FOLLOW, speaker))
    if not (weight == 1 or (len(links.weights) > 0 and _is_allowed(state, weight))):
        call_python(state.code.refuse, (listener, WEIGHT, weight))
    changes.reserve(state, 1 + state.settings.mutual_ties)
    state.tally.own_changes += 1
    _tie(state, speaker, listener, weight)
    if state.settings.mutual_ties:
        tie(state, listener, speaker, weight)


@kernel
def unfollow(state: State, listener: Node, speaker: Node) -> None:
    """Remove the link speaker→listener, and under mutual ties its reverse."""
    link = find_link(state.links, speaker, listener)
    if link == NO_LINK or speaker >= state.settings.n:
        call_python(state.code.refuse, (listener, UNFOLLOW, speaker))
    loosen(state)
    state.tally.own_changes += 1
    _untie(state, unsigned(link))
    if state.settings.mutual_ties:
        untie(state, unsigned(find_link(state.links, listener, speaker)))


@inline
def weight_from(state: State, listener: Node, speaker: Node) -> float:
    link = find_next_link(state.links, speaker, listener)
    if link == NO_LINK:
        call_python(state.code.refuse, (listener, WEIGHT_FROM, speaker))
    return weight_of(state, link, plain=False)


@inline
def set_weight(state: State, listener: Node, speaker: Node, weight: float) -> None:
    """Of the link speaker→listener, and under mutual ties of its reverse."""
    link = find_next_link(state.links, speaker, listener)
    if is_rare(link == NO_LINK or speaker >= state.settings.n):
        call_python(state.code.refuse, (listener, SET_WEIGHT, speaker))
    if is_rare(not (state.links.is_loose and len(state.links.weights))):
        call_python(state.code.weigh, ())
    if is_rare(not _is_allowed(state, weight)):
        call_python(state.code.refuse, (listener, WEIGHT, weight))
    if state.tally.stale and not state.settings.mutual_ties:
        changes.reweigh(state, unsigned(link), weight)
    else:
        _reweigh_tie(state, unsigned(link), weight)


@inline
def _is_allowed(state: State, weight: float) -> bool:
    return math.isfinite(weight) and (weight > 0 or state.code.takes_any_weight)


@kernel
def _reweigh_tie(state: State, link: Link, weight: float) -> None:
    """Change the weight of a link and of any reverse, with the sums kept right."""
    links = state.links
    for _ in range(1 + state.settings.mutual_ties):
        speaker, listener = links.sources[link], links.targets[link]
        _keep_sums(state, speaker, listener, LOSING, links.weights[link])
        changes.reweigh(state, link, weight)
        _keep_sums(state, speaker, listener, GAINING, weight)
        if state.settings.mutual_ties:
            link = unsigned(find_link(links, listener, speaker))


@kernel
def move_reverse(state: State, agent: Node, old: Node, new: Node) -> None:
    """Under mutual ties, old→agent follows agent→old to the new target."""
    link = unsigned(find_link(state.links, old, agent))
    weight = weight_of(state, link, plain=False)
    untie(state, link)
    tie(state, new, agent, weight)


@kernel
def tie(state: State, speaker: Node, listener: Node, weight: float) -> None:
    """`_tie` as a kernel of its own."""
    _tie(state, speaker, listener, weight)


@kernel
def untie(state: State, link: Link) -> None:
    """`_untie` as a kernel of its own."""
    _untie(state, link)


@inline
def _tie(state: State, speaker: Node, listener: Node, weight: float) -> None:
    """Add one link, without checks."""
    changes.add(state, speaker, listener, weight)
    _keep_sums(state, speaker, listener, GAINING, weight)


@inline
def _untie(state: State, link: Link) -> None:
    """Remove one link, without checks."""
    speaker, listener = state.links.sources[link], state.links.targets[link]
    _keep_sums(state, speaker, listener, LOSING, weight_of(state, link, plain=False))
    changes.remove(state, link)


@inline
def _keep_sums(state: State, speaker: Node, listener: Node, sign: float, weight: float) -> None:
    """Add a link's part to the sums, or take it away, unless they are stale anyway."""
    if not state.tally.stale:
        state.tally.lookahead_sum += shift(state, speaker, listener, sign, weight, plain=False)
        count_link(state, speaker, listener, sign, weight, plain=False)


@kernel
def weight_of_one(state: State, listener: Node, speaker: Node) -> float:
    """`weight_from` as a kernel, for Python."""
    return weight_from(state, listener, speaker)


@kernel
def set_one_weight(state: State, listener: Node, speaker: Node, weight: float) -> None:
    """`set_weight` as a kernel, for Python."""
    set_weight(state, listener, speaker, weight)
