"""The one owner of the links: whatever changes one goes through here.

Links are numbered without gaps, with the population's first. So when one comes or goes, up to two
others get a new number.
"""

from swaynet.engine.links import inlinks, rows
from swaynet.engine.links.outlinks import retarget
from swaynet.engine.state import AVERAGING, NOBODY, Link, Node, Place, State, unsigned
from swaynet.jit.calls import call_python, is_rare
from swaynet.jit.functions import inline, kernel


@inline
def redirect(state: State, link: Link, new: Node, free_place: Place) -> None:
    """Point a link at another listener, whose place among the speaker's free targets is known."""
    links, tally = state.links, state.tally
    if is_rare(links.has_rows):
        _change_rows(state, link, new)
    else:
        inlinks.strike(state, link)
        links.in_degrees[links.targets[link]] -= 1
        links.in_degrees[new] += 1
    retarget(links, link, new, free_place)
    tally.peak_in_degree = max(tally.peak_in_degree, links.in_degrees[new])


@kernel
def _change_rows(state: State, link: Link, new: Node) -> None:
    """Move a link to its new listener's row."""
    links = state.links
    rows.make_room(state, links.ins, new)
    rows.leave(links.ins, links.targets[link], link)
    speaker, links.last_missing = links.sources[link], NOBODY
    rows.enter(links.ins, new, link, speaker)
    if links.is_loose:
        rows.put(links.outs, speaker, links.outs.places[link], link, new)
    if len(links.weights):
        state.odds.heaviest[new] = max(state.odds.heaviest[new], abs(links.weights[link]))
    if state.settings.dynamics == AVERAGING:
        inlinks.strike(state, link)


# Loose links only, from a speaker of the population


@inline
def reserve(state: State, count: int) -> None:
    """Make sure of room for this many more links."""
    if is_rare(state.links.count + count > len(state.links.targets)):
        call_python(state.code.grow, (count,))


@inline
def add(state: State, speaker: Node, listener: Node, weight: float) -> None:
    """Call `reserve` first."""
    links, link = state.links, unsigned(state.links.n_own)
    rows.make_room(state, links.ins, listener)
    rows.make_room(state, links.outs, speaker)
    if link != links.count:
        _renumber(state, link, unsigned(links.count))
    links.sources[link], links.targets[link] = speaker, listener
    rows.enter(links.ins, listener, link, speaker)
    rows.enter(links.outs, speaker, link, listener)
    links.last_missing = NOBODY
    if len(links.weights):
        _put_weight(state, link, listener, weight)
    if state.settings.dynamics == AVERAGING:
        inlinks.list_as_moved(state, link)
    state.tally.peak_in_degree = max(state.tally.peak_in_degree, links.in_degrees[listener])
    _count(state, speaker, 1, weight)


@inline
def reweigh(state: State, link: Link, weight: float) -> None:
    """Give a link another weight."""
    links = state.links
    links.weight += abs(weight) - abs(links.weights[link])
    _put_weight(state, link, links.targets[link], weight)
    if state.settings.dynamics == AVERAGING:
        inlinks.strike(state, link)


@inline
def _put_weight(state: State, link: Link, listener: Node, weight: float) -> None:
    links, heaviest = state.links, state.odds.heaviest
    links.weights[link], links.heaviest = weight, max(links.heaviest, abs(weight))
    heaviest[listener] = max(heaviest[listener], abs(weight))
    state.settings.lightest = min(state.settings.lightest, weight)


@inline
def _take_out(state: State, link: Link) -> None:
    """Remove a link from the rows and from the table of in-links."""
    links = state.links
    rows.leave(links.ins, links.targets[link], link)
    rows.leave(links.outs, links.sources[link], link)
    if state.settings.dynamics == AVERAGING:
        inlinks.forget(state, link)


@inline
def remove(state: State, link: Link) -> None:
    """Delete a link within the population, and close the gap in the numbers."""
    links, speaker = state.links, state.links.sources[link]
    _take_out(state, link)
    _count(state, speaker, -1, links.weights[link] if len(links.weights) else 1.0)
    if link != links.n_own:
        _renumber(state, unsigned(links.n_own), link)
    if links.n_own != links.count:
        _renumber(state, unsigned(links.count), unsigned(links.n_own))


@inline
def _count(state: State, speaker: Node, change: int, weight: float) -> None:
    """Keep the totals right when a link comes (+1) or goes (−1)."""
    links = state.links
    links.count += change
    links.n_own += change
    links.weight = links.weight + change * abs(weight) if links.count else 0.0
    state.population.movable += change * state.nodes.active[speaker]
    state.proposal.agent = NOBODY


@inline
def _renumber(state: State, old: Link, new: Link) -> None:
    """Give a link another number, in every view."""
    links = state.links
    speaker, listener = links.sources[old], links.targets[old]
    links.sources[new], links.targets[new] = speaker, listener
    if len(links.weights):
        links.weights[new] = links.weights[old]
    rows.put(links.ins, listener, links.ins.places[old], new, speaker)
    rows.put(links.outs, speaker, links.outs.places[old], new, listener)
    if state.settings.dynamics == AVERAGING:
        inlinks.renumber(state, old, new)


@kernel
def silence(state: State, controller: Node) -> None:
    """Take all of a controller's loose links away."""
    links = state.links
    while links.outs.counts[controller]:
        link = rows.link_at(links.outs, controller, 0)
        _take_out(state, link)
        links.weight -= links.weights[link] if len(links.weights) else 1.0
        links.count -= 1
        if link != links.count:
            _renumber(state, unsigned(links.count), link)
    state.tally.stale = True
