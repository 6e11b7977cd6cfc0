"""`random.Random` in compiled code, drawing just what it would in Python.

Its Mersenne Twister (Matsumoto and Nishimura 1998) is run here on a copy of its state. That is
an array of `N_WORDS`, whose address the host gives: the twister's words, and then its position.
"""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from swaynet.jit.calls import Intrinsic
from swaynet.jit.functions import cached_inline, inline, kernel
from swaynet.jit.structs import Builder, Context, Indices, Integers

_WORDS, _FAR = 624, 397
_SPARE = _WORDS + 2  # where a normal that is left over lies, as a float in two words
N_WORDS = _SPARE + 2
_signed = cast(Callable[[int], int], np.int64)


def copy_in(generator: Random, words: Indices) -> None:
    """Before compiled code draws."""
    _, words[: _WORDS + 1], spare = generator.getstate()
    words[_SPARE:].view(np.float64)[0] = math.nan if spare is None else spare


def copy_out(words: Indices, generator: Random) -> None:
    """Before Python draws again."""
    spare = words[_SPARE:].view(np.float64).item()
    generator.setstate(
        (3, tuple(words[: _WORDS + 1].tolist()), None if math.isnan(spare) else spare)
    )


def _array_maker(item: types.Number, size: int) -> Callable[[int], np.ndarray]:
    """From an address to an array. Numba's `carray` is not for code that counts no references."""
    kind = types.Array(item, 1, "C")

    def generate(
        context: Context, builder: Builder, _: object, values: Sequence[ir.Value]
    ) -> ir.Value:
        array = context.make_array(kind)(context, builder)
        data = builder.inttoptr(values[0], context.get_data_type(item).as_pointer())
        shape, n_bytes = [cgutils.intp_t(size)], cgutils.intp_t(item.bitwidth // 8)
        context.populate_array(
            array, data=data, shape=shape, strides=[n_bytes], itemsize=n_bytes, meminfo=None
        )
        return array._getvalue()

    @intrinsic
    def array_at(_: object, address: types.Type) -> Intrinsic:
        return kind(types.int64), generate

    return cast(Callable[[int], np.ndarray], array_at)


_words_at = _array_maker(types.uint32, N_WORDS)
_float_at = _array_maker(types.float64, 1)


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
def _next_word(address: int) -> int:
    words = _words_at(address)
    if words[_WORDS] >= _WORDS:
        _twist(words)
    bits = _signed(words[words[_WORDS]])
    words[_WORDS] += 1
    bits ^= bits >> 11
    bits ^= (bits << 7) & 0x9D2C5680
    bits ^= (bits << 15) & 0xEFC60000
    return bits ^ (bits >> 18)


@cached_inline
def below(address: int, limit: int) -> int:
    width = 0
    while limit >> width:
        width += 1
    while True:
        drawn = _next_word(address) >> max(32 - width, 0)
        if width > 32:
            drawn |= _next_word(address) >> (64 - width) << 32
        if drawn < limit:
            return drawn


@cached_inline
def random(address: int) -> float:
    high = _next_word(address) >> 5
    return ((high << 26) + (_next_word(address) >> 6)) * 2.0**-53


@cached_inline
def randrange(address: int, start: int, stop: int, step: int) -> int:
    count = len(range(start, stop, step))
    if count <= 0:
        raise ValueError("empty range for randrange()")
    return start + step * below(address, count)


@cached_inline
def _counting(size: int) -> Integers:
    places = np.empty(size, np.int64)
    for place in range(size):
        places[place] = place
    return places


# These give places in the population.


@cached_inline
def shuffled(address: int, size: int) -> Integers:
    places = _counting(size)
    for last in range(size - 1, 0, -1):
        other = below(address, last + 1)
        places[last], places[other] = places[other], places[last]
    return places


@cached_inline
def sample(address: int, size: int, count: int) -> Integers:
    """As `random.sample`."""
    if not 0 <= count <= size:
        raise ValueError("Sample larger than population or is negative")
    # Python draws from a pool where that takes less memory than a set of those drawn so far.
    room = 21 + (4 ** math.ceil(math.log(count * 3) / math.log(4)) if count > 5 else 0)
    places, pool = np.empty(count, np.int64), _counting(size if size <= room else 0)
    n_drawn = 0
    while n_drawn < count:
        if len(pool):
            place = below(address, size - n_drawn)
            places[n_drawn], pool[place] = pool[place], pool[size - n_drawn - 1]
            n_drawn += 1
        else:
            places[n_drawn], earlier = below(address, size), 0
            while places[earlier] != places[n_drawn]:
                earlier += 1
            n_drawn += earlier == n_drawn
    return places


@cached_inline
def choices(address: int, size: int, count: int) -> Integers:
    places = np.empty(max(count, 0), np.int64)
    for turn in range(count):
        places[turn] = int(random(address) * size)
        if size == 0:
            raise IndexError("list index out of range")
    return places


@cached_inline
def weighted_choices(
    address: int, size: int, count: int, weights: list[float], are_sums: bool
) -> Integers:
    """As `random.choices`. It turns `weights` into running sums, unless they are."""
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
        drawn, low, high = random(address) * weights[size - 1], 0, size - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if drawn < weights[middle] else (middle + 1, high)
        places[turn] = low
    return places


@cached_inline
def gauss(address: int) -> float:
    spare = _float_at(address + 4 * _SPARE)
    normal, spare[0] = spare[0], math.nan
    if math.isnan(normal):  # Box and Muller's method gives two at a time
        angle = random(address) * (2 * math.pi)
        radius = math.sqrt(-2.0 * math.log(1.0 - random(address)))
        normal, spare[0] = math.cos(angle) * radius, math.sin(angle) * radius
    return normal
