"""Mesa's two random generators inside compiled rules, drawing just what they would in Python.

`self.rng` is NumPy's own generator, called where it lives. `self.random` has no such door, so
its Mersenne Twister (Matsumoto and Nishimura 1998) is run here on a copy of its state.
"""

import ctypes
import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from swaynet.compiling.views import AGENT, MODEL, RANDOM, state_of
from swaynet.compiling.vocabulary import word
from swaynet.engine.jit.calls import Intrinsic
from swaynet.engine.jit.functions import cached_inline, inline, kernel
from swaynet.engine.jit.structs import Builder, Context, Indices
from swaynet.engine.state import signed

Item = TypeVar("Item")

_DOORS = ("state", "next_uint64", "next_uint32", "next_double")
_GENERATOR = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")
_WORDS = 624


def addresses_of(rng: np.random.Generator) -> list[int]:
    interface = rng.bit_generator.ctypes
    return [ctypes.cast(getattr(interface, door), ctypes.c_void_p).value or 0 for door in _DOORS]


@intrinsic
def _generator_at(_: object, addresses: types.Array) -> Intrinsic:
    def generate(
        context: Context, builder: Builder, _: object, values: Sequence[ir.Value]
    ) -> ir.Value:
        data = context.make_array(addresses)(context, builder, values[0]).data
        generator = cgutils.create_struct_proxy(_GENERATOR)(context, builder)
        kind = context.data_model_manager[_GENERATOR].get_member_fe_type("bit_generator")
        bits = cgutils.create_struct_proxy(kind)(context, builder)
        for place, door in enumerate(_DOORS):
            address = builder.load(cgutils.gep(builder, data, place))
            setattr(bits, f"fnptr_{door}" if place else door, address)
        generator.bit_generator = bits._getvalue()
        return generator._getvalue()

    return _GENERATOR(addresses), generate


@word(AGENT, MODEL)
def rng(self: object) -> np.random.Generator:
    return _generator_at(state_of(self).code.generator)


@kernel
def _twist(words: Indices) -> None:
    for k in range(_WORDS):
        joined = (words[k] & 0x80000000) | (words[(k + 1) % _WORDS] & 0x7FFFFFFF)
        words[k] = words[(k + 397) % _WORDS] ^ (joined >> 1) ^ (0x9908B0DF * (joined & 1))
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
def _below(view: object, limit: int) -> int:
    width = 0
    while limit >> width:
        width += 1
    while True:
        drawn = _next_word(view) >> max(32 - width, 0)
        if width > 32:
            drawn |= _next_word(view) >> (64 - width) << 32
        if drawn < limit:
            return drawn


@word(RANDOM, is_method=True)
def random(self: object) -> float:
    high = _next_word(self) >> 5
    return ((high << 26) + (_next_word(self) >> 6)) * 2.0**-53


@word(RANDOM, is_method=True)
def uniform(self: object, a: float, b: float) -> float:
    return a + (b - a) * random(self)


@word(RANDOM, is_method=True)
def randrange(self: object, start: int, stop: int | None = None) -> int:
    low, high = (0, start) if stop is None else (start, stop)
    if high <= low:
        raise ValueError("empty range for randrange()")
    return low + _below(self, high - low)


@word(RANDOM, is_method=True)
def randint(self: object, a: int, b: int) -> int:
    return randrange(self, a, b + 1)


@word(RANDOM, is_method=True)
def choice(self: object, seq: Sequence[Item]) -> Item:
    if len(seq) == 0:
        raise IndexError("Cannot choose from an empty sequence")
    return seq[_below(self, len(seq))]


@word(RANDOM, is_method=True)
def shuffle(self: object, x: list[Item]) -> None:
    for last in range(len(x) - 1, 0, -1):
        other = _below(self, last + 1)
        x[last], x[other] = x[other], x[last]


@word(RANDOM, is_method=True)
def gauss(self: object, mu: float = 0.0, sigma: float = 1.0) -> float:
    code = state_of(self).code
    normal, code.next_gauss = code.next_gauss, math.nan
    if math.isnan(normal):  # Box and Muller's method gives two at a time
        angle = random(self) * (2 * math.pi)
        radius = math.sqrt(-2.0 * math.log(1.0 - random(self)))
        normal, code.next_gauss = math.cos(angle) * radius, math.sin(angle) * radius
    return mu + normal * sigma


@word(RANDOM, is_method=True)
def expovariate(self: object, lambd: float = 1.0) -> float:
    if lambd == 0:
        raise ZeroDivisionError("float division by zero")
    return -math.log(1.0 - random(self)) / lambd
