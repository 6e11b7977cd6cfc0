"""Naming the shape of a histogram of opinions. docs/model.md gives the criteria.

They weigh how many agents are where, and never count peaks, so that a few stragglers change
nothing and the same picture gets the same name at any size.
"""

from typing import NamedTuple

import numpy as np

from swaynet.engine import census
from swaynet.jit.structs import Floats
from swaynet.society import levels
from swaynet.society.society import Society

REGIMES = ("consensus", "polarised", "winner-takes-most", "fragmented")

CAMP_WIDTH = 0.5
MOST = 0.75  # of all agents, in one camp or two
NEARLY_ALL = 0.98
SMALLEST_CAMP = 0.15
WINNER_SHARE = 2 / 3
RADICAL_CENTRE, RADICAL_MEAN = 0.5, 0.25
EMPTY_MIDDLE = 0.2  # the height between two camps, beside that of the smaller one

_BINS = 400
_PLACES = (np.arange(_BINS) + 0.5) * 2 / _BINS - 1
_EDGE = 0.1  # a camp's edge is this soft, so that agents who cross it do not flip the label


class Camp(NamedTuple):
    """The agents within one stretch of the opinion axis."""

    share: float
    centre: float
    height: float  # of a bell curve with its share and spread


def of_society(society: Society) -> str:
    """Its regime, by the criteria for voters if it has those."""
    if society.n_levels:
        return of_voters(levels.shares_of(society.opinions, society.n_levels))
    return regime(society.opinions)


def count_clusters(society: Society) -> int:
    """The peaks of the blurred histogram, or for many levels, those that enough voters hold."""
    if society.n_levels > 10:  # closer than the blur can tell apart
        shares = levels.shares_of(society.opinions, society.n_levels)
        return int(np.sum(shares >= census.SMALLEST_CLUSTER))
    return census.count_clusters(census.histogram(society.opinions))


def regime(opinions: Floats) -> str:
    """One of REGIMES, from the three largest camps."""
    bins = np.minimum(((opinions + 1) * (_BINS / 2)).astype(np.intp), _BINS - 1)
    shares = np.bincount(bins, minlength=_BINS) / len(opinions)
    first, second, third = _largest_camps(shares)
    is_radical = abs(first.centre) >= RADICAL_CENTRE
    is_radical &= np.sign(first.centre) * (shares @ _PLACES) >= RADICAL_MEAN
    if _are_opposed(first, second, shares):
        if first.share + second.share < MOST or third.share >= SMALLEST_CAMP:
            return (
                "winner-takes-most" if is_radical and first.share >= WINNER_SHARE else "fragmented"
            )
        is_uneven = first.share >= WINNER_SHARE * (first.share + second.share)
        return "winner-takes-most" if is_radical and is_uneven else "polarised"
    if is_radical and first.share >= WINNER_SHARE:
        return "winner-takes-most"
    return "consensus" if first.share >= MOST else "fragmented"


def _window(distances: Floats, width: float) -> Floats:
    """How much an agent at each distance belongs to a stretch of this width."""
    return np.clip(0.5 + (width / 2 - np.abs(distances)) / _EDGE, 0, 1)


def _largest_camps(shares: Floats) -> list[Camp]:
    """The fullest stretch of the axis, then the fullest of what is left, and so on."""
    kernel, camps = _window(np.arange(-80, 81) * 2 / _BINS, CAMP_WIDTH), []
    for _ in range(3):
        held = np.convolve(shares, kernel, "same")
        members = shares * _window(_PLACES - _PLACES[held.argmax()], CAMP_WIDTH)
        share = max(float(held.max()), 1e-12)
        centre = float(members @ _PLACES / share)
        spread = max(float(members @ (_PLACES - centre) ** 2 / share) ** 0.5, _EDGE)
        camps.append(Camp(share, centre, share / (spread * (2 * np.pi) ** 0.5)))
        shares = np.maximum(shares - members, 0)
    return camps


def _are_opposed(first: Camp, second: Camp, shares: Floats) -> bool:
    """Whether the second is a camp of its own, and not the slope of the first."""
    distance = abs(first.centre - second.centre)
    if second.share < SMALLEST_CAMP or distance < CAMP_WIDTH:
        return False
    width = min(distance / 3, CAMP_WIDTH)
    middle = shares @ _window(_PLACES - (first.centre + second.centre) / 2, width) / width
    return bool(middle <= EMPTY_MIDDLE * second.height)


def of_voters(shares: Floats) -> str:
    """Given the share that holds each opinion. Here a consensus may lie anywhere."""
    first, second, third = [*sorted(shares, reverse=True), 0][:3]
    if first >= WINNER_SHARE:
        return "consensus" if first >= NEARLY_ALL else "winner-takes-most"
    return "polarised" if first + second >= MOST and third < SMALLEST_CAMP else "fragmented"
