"""The one owner of the links: whatever changes one goes through here."""

from swaynet.engine.jit.calls import is_rare
from swaynet.engine.jit.functions import inline
from swaynet.engine.links.inlinks import strike
from swaynet.engine.links.inlists import relist
from swaynet.engine.links.outlinks import retarget
from swaynet.engine.state import AVERAGING, Link, Node, Place, State


@inline
def redirect(state: State, link: Link, new: Node, free_place: Place) -> None:
    """Point a link at another listener, whose place among the speaker's free targets is known."""
    links, tally = state.links, state.tally
    old = links.targets[link]
    if is_rare(state.settings.dynamics != AVERAGING):
        relist(state, link, old, new)
    else:
        strike(state, link)
    retarget(links, link, new, free_place)
    links.in_degrees[old] -= 1
    links.in_degrees[new] += 1
    tally.peak_in_degree = max(tally.peak_in_degree, links.in_degrees[new])
