"""How much of a small push on each agent is in the sum of all opinions some ticks later.

With the links frozen, and who hears whom, a tick is x ← A x. So all agents' leverage at once is
(Aᵀ)ᵗ applied to ones: a pass over the links for each tick, but backwards.

Far fewer passes will do. Write A = (1 − q) I + q P, with q the largest share of its opinion that
any agent gives up in a tick. Then Aᵗ is a binomial mixture of powers of P, and only those near
q · t count.
"""

import math

import numpy as np

from swaynet._errors import InputError
from swaynet.engine.state import IN_DEGREE, IN_TOLERANCE, State
from swaynet.jit.structs import Floats, Indices

MAX_PASSES = 10**6


def speeds_of(state: State) -> tuple[Floats, Floats]:
    """For each agent, as expected in a tick: rate · s, and rate · g. Zealots are not looked at."""
    settings, nodes, n = state.settings, state.nodes, state.settings.n
    share = settings.updates_per_tick / n
    rate = settings.shared_gain if settings.coupling < IN_DEGREE else settings.rate
    return share * rate * nodes.susceptibilities[:n], share * settings.rate * nodes.stubbornness[:n]


def _heard_links(state: State) -> tuple[Indices, Indices, Floats]:
    """Speakers, listeners, and the share of the gap that each link closes in a tick."""
    settings, nodes, links, n = state.settings, state.nodes, state.links, state.settings.n
    speakers, listeners = links.sources[: links.count], links.targets[: links.count]
    weights = links.weights[: links.count] if len(links.weights) else np.ones(links.count)
    gaps = nodes.opinions.take(speakers) - nodes.opinions.take(listeners)
    heard, gains = weights * (np.abs(gaps) <= nodes.tolerances.take(listeners)), speeds_of(state)[0]
    if settings.coupling >= IN_DEGREE:
        divisors = np.bincount(
            listeners, heard if settings.coupling == IN_TOLERANCE else weights, n
        )
        gains = np.divide(gains, divisors, out=np.zeros(n), where=divisors > 0)
    shares = heard * gains.take(listeners)
    if settings.mutual:  # the speaker moves as far
        own = slice(links.n_own)
        return (
            np.append(speakers, listeners[own]),
            np.append(listeners, speakers[own]),
            np.append(shares, shares[own]),
        )
    return speakers, listeners, shares


class Frozen:
    """The links and who hears whom, as they are now. It is a copy, so the model may run on."""

    def __init__(self, state: State) -> None:
        from scipy import sparse  # which takes a while to import

        n, is_free = state.settings.n, ~state.nodes.zealots[: state.settings.n]
        speakers, listeners, shares = _heard_links(state)
        given_up = (
            np.bincount(listeners, shares, n) + speeds_of(state)[1] + state.settings.jump_rate
        )
        self.given_up = given_up * is_free  # of its opinion, by each agent in a tick
        self._most = min(self.given_up.max(), 1.0)
        # A push on a controller or a zealot goes nowhere.
        passed_on = (
            shares * np.append(is_free, False).take(speakers, mode="clip") / (self._most or 1)
        )
        ends = np.minimum(speakers, n - 1), listeners
        self._back = sparse.coo_array((passed_on, ends), shape=(n, n)).tocsr()

    def earlier(self, values: Floats, ticks: int, precision: float) -> Floats:
        """From the leverage now, that of so many ticks before."""
        if self._most == 0 or ticks == 0:
            return values
        first, chances = _binomial(ticks, self._most, precision)
        found, kept = np.zeros(len(values)), 1 - self.given_up / self._most
        for power in range(first + len(chances)):
            if power >= first:
                found += chances[power - first] * values
            values = kept * values + self._back @ values
        return found


def leverage(state: State, ticks: int, precision: float = 1e-14) -> Floats:
    """Each agent's, this many ticks ahead. A zealot's own opinion does not count."""
    is_free = ~state.nodes.zealots[: state.settings.n]
    return Frozen(state).earlier(is_free.astype(np.float64), ticks, precision)


def check_reach(ticks: int, most: float) -> None:
    """Refuse to look so far ahead that it takes too many passes. `most` is the q above."""
    if ticks * most > MAX_PASSES:
        raise InputError(
            f"Looking {ticks:,} ticks ahead would take over {MAX_PASSES:,} passes over the links. "
            f"Here the limit is about {MAX_PASSES / most:.2g} ticks."
        )


def _binomial(count: int, chance: float, precision: float) -> tuple[int, Floats]:
    """The first outcome that matters, and the chances from there on.

    It is in plain arithmetic, so that all machines agree to the last bit.
    """
    check_reach(count, chance)
    if chance == 1:
        return count, np.ones(1)
    first = last = min(int((count + 1) * chance), count)
    lower, upper, odds = [1.0], [1.0], chance / (1 - chance)
    while first > 0 and lower[-1] > precision:
        lower.append(lower[-1] * first / (count - first + 1) / odds)
        first -= 1
    while last < count and upper[-1] > precision:
        upper.append(upper[-1] * (count - last) / (last + 1) * odds)
        last += 1
    chances = lower[:0:-1] + upper
    return first, np.array(chances) / math.fsum(chances)
