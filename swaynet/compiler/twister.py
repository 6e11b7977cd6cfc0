"""`self.random` inside compiled rules, drawing just what it would in Python.

Its Mersenne Twister (Matsumoto and Nishimura 1998) is run here on a copy of its state.
"""

import math

import numpy as np

from swaynet.bindings.views import state_of
from swaynet.engine.state import signed
from swaynet.jit.functions import cached_inline, inline, kernel
from swaynet.jit.structs import Indices, Integers

_WORDS, _FAR = 624, 397


@inline
def _twisted(word: int, following: int, far: int) -> int:
    joined = (word & 0x80000000) | (following & 0x7FFFFFFF)
    return far ^ (joined >> 1) ^ (0x9908B0DF * (joined & 1))


@kernel
def _twist(words: Indices) -> None:
    """In three parts, so that no index wraps around and the loops can be vectorised."""
    for k in range(_WORDS - _FAR):
        words[k] = _twisted(words[k], words[k + 1], words[k + _FAR])
    for k in range(_WORDS - _FAR, _WORDS - 1):
        words[k] = _twisted(words[k], words[k + 1], words[k + _FAR - _WORDS])
    words[_WORDS - 1] = _twisted(words[_WORDS - 1], words[0], words[_FAR - 1])
    words[_WORDS] = 0


@inline
def _next_word(view: object) -> int:
    words = state_of(view).code.twister  # the position follows the words
    if words[_WORDS] >= _WORDS:
        _twist(words)
    bits = signed(words[words[_WORDS]])
    words[_WORDS] += 1
    bits ^= bits >> 11
    bits ^= (bits << 7) & 0x9D2C5680
    bits ^= (bits << 15) & 0xEFC60000
    return bits ^ (bits >> 18)


@cached_inline
def below(view: object, limit: int) -> int:
    width = 0
    while limit >> width:
        width += 1
    while True:
        drawn = _next_word(view) >> max(32 - width, 0)
        if width > 32:
            drawn |= _next_word(view) >> (64 - width) << 32
        if drawn < limit:
            return drawn


@cached_inline
def random(self: object) -> float:
    high = _next_word(self) >> 5
    return ((high << 26) + (_next_word(self) >> 6)) * 2.0**-53


@cached_inline
def randrange(self: object, start: int, stop: int, step: int) -> int:
    count = len(range(start, stop, step))
    if count <= 0:
        raise ValueError("empty range for randrange()")
    return start + step * below(self, count)


@cached_inline
def _counting(size: int) -> Integers:
    places = np.empty(size, np.int64)
    for place in range(size):
        places[place] = place
    return places


# These give places in the population.


@cached_inline
def shuffled(self: object, size: int) -> Integers:
    places = _counting(size)
    for last in range(size - 1, 0, -1):
        other = below(self, last + 1)
        places[last], places[other] = places[other], places[last]
    return places


@cached_inline
def sample(self: object, size: int, count: int) -> Integers:
    if not 0 <= count <= size:
        raise ValueError("Sample larger than population or is negative")
    # Python draws from a pool where that takes less memory than a set of those drawn so far.
    room = 21 + (4 ** math.ceil(math.log(count * 3) / math.log(4)) if count > 5 else 0)
    places, pool = np.empty(count, np.int64), _counting(size if size <= room else 0)
    n_drawn = 0
    while n_drawn < count:
        if len(pool):
            place = below(self, size - n_drawn)
            places[n_drawn], pool[place] = pool[place], pool[size - n_drawn - 1]
            n_drawn += 1
        else:
            places[n_drawn], earlier = below(self, size), 0
            while places[earlier] != places[n_drawn]:
                earlier += 1
            n_drawn += earlier == n_drawn
    return places


@cached_inline
def choices(self: object, size: int, count: int) -> Integers:
    places = np.empty(max(count, 0), np.int64)
    for turn in range(count):
        places[turn] = int(random(self) * size)
        if size == 0:
            raise IndexError("list index out of range")
    return places


@cached_inline
def weighted_choices(
    self: object, size: int, count: int, weights: list[float], are_sums: bool
) -> Integers:
    if len(weights) != size:
        raise ValueError("The number of weights does not match the population")
    if size == 0:
        raise IndexError("list index out of range")
    for place in range(1, 1 if are_sums else size):
        weights[place] += weights[place - 1]
    if not 0 < weights[size - 1] < math.inf:
        raise ValueError("Total of weights must be greater than zero, and finite")
    places = np.empty(max(count, 0), np.int64)
    for turn in range(count):
        drawn, low, high = random(self) * weights[size - 1], 0, size - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if drawn < weights[middle] else (middle + 1, high)
        places[turn] = low
    return places


@cached_inline
def gauss(self: object) -> float:
    code = state_of(self).code
    normal, code.next_gauss = code.next_gauss, math.nan
    if math.isnan(normal):  # Box and Muller's method gives two at a time
        angle = random(self) * (2 * math.pi)
        radius = math.sqrt(-2.0 * math.log(1.0 - random(self)))
        normal, code.next_gauss = math.cos(angle) * radius, math.sin(angle) * radius
    return normal
