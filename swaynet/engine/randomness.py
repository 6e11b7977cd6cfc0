"""Random numbers as a pure function of a key and a position.

The generator is SplitMix64 (Steele, Lea and Flood 2014). Any position can be read
directly, so threads need no shared state and a checkpoint needs only counters.
"""

import math
from collections.abc import Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import float32, int32, uint64

from swaynet.engine.state import signed, span, unsigned
from swaynet.jit.calls import Intrinsic, is_rare
from swaynet.jit.functions import inline, kernel
from swaynet.jit.structs import Builder, Context, ShortIntegers, Singles, Stream

# Taylor series, highest power first, each good to float32 precision on its interval.
_SINE = tuple(float32((-1) ** k / math.factorial(2 * k + 1)) for k in range(5, -1, -1))
_COSINE = tuple(float32((-1) ** k / math.factorial(2 * k)) for k in range(6, -1, -1))
_LOGARITHM = tuple(float32(2 / (2 * k + 1)) for k in range(3, -1, -1))
STOCK = 128
_ROOT_HALF_BITS = int(float32(math.sqrt(0.5)).view(int32))


@inline
def random_bits(key: uint64, position: int | uint64) -> uint64:
    """The 64 bits at a position of the stream with this key."""
    bits = key + uint64(position) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@intrinsic
def high_product(_: object, left: types.Type, right: types.Type) -> Intrinsic:
    """The upper half of a 128-bit product."""

    def generate(_: Context, builder: Builder, __: object, values: Sequence[ir.Value]) -> ir.Value:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in values))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@inline
def draw_below(stream: Stream, limit: int) -> int:
    """A uniform integer in [0, limit). A stream is the array (key, position)."""
    stream[1] += uint64(1)
    return unsigned(high_product(random_bits(stream[0], stream[1]), uint64(limit)))


def stocked_stream(key: int) -> Stream:
    """A stream that works out many draws at once: (key, position, first in stock, the stock)."""
    return np.array([key, 0, 2**63, *[0] * STOCK], uint64)


@inline
def take_below(stream: Stream, limit: int) -> int:
    """What `draw_below` would give, from a stocked stream."""
    stream[1] += uint64(1)
    if is_rare(stream[1] - stream[2] >= uint64(STOCK)):
        _restock(stream)
    return unsigned(high_product(stream[uint64(3) + stream[1] - stream[2]], uint64(limit)))


@inline
def guess_below(stream: Stream, ahead: int, limit: int) -> int:
    """What `take_below` will give so many draws from now, if that is in stock already."""
    place = (stream[1] - stream[2] + uint64(ahead)) % uint64(STOCK)
    return unsigned(high_product(stream[uint64(3) + place], uint64(limit)))


@kernel
def _restock(stream: Stream) -> None:
    """Work out the stream's next STOCK draws in one go."""
    key, first = stream[0], stream[1]
    for place in span(0, STOCK):
        stream[uint64(3) + place] = random_bits(key, first + place)
    stream[2] = first


@inline
def draw_share(stream: Stream) -> float:
    """Uniform in [0, 1)."""
    stream[1] += uint64(1)
    return signed(int(random_bits(stream[0], stream[1]) >> uint64(11))) * 2.0**-53


@inline
def _polynomial(coefficients: tuple[float32, ...], x: float32) -> float32:
    """By Horner's rule, with the highest power's coefficient first."""
    value = coefficients[0]
    for k in range(1, len(coefficients)):
        value = value * x + coefficients[k]
    return value


@inline
def _log(x: float32) -> float32:
    """Natural logarithm in plain arithmetic, which vectorises where a library call cannot."""
    bits = float32(x).view(int32)
    exponent = int32(int32(bits - _ROOT_HALF_BITS) >> 23)
    mantissa = int32(bits - (exponent << 23)).view(float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    return float32(exponent) * float32(math.log(2)) + ratio * _polynomial(_LOGARITHM, ratio * ratio)


@kernel
def fill_normal(normals: Singles, scratch: ShortIntegers, key: uint64, position: int) -> None:
    """Fill an array of even length with standard normals, two per position (Box-Muller)."""
    pairs = len(normals) // 2
    first, second = normals[:pairs], normals[pairs:]
    radius_bits, angle_bits = scratch[:pairs], scratch[pairs:]
    # Three short loops keep the processor's pipelines fuller than one long one.
    for k in range(pairs):
        bits = random_bits(key, position + k)
        radius_bits[k], angle_bits[k] = int32(bits >> uint64(33)), int32(bits)
    for k in range(pairs):
        uniform = (float32(radius_bits[k]) + float32(0.5)) * float32(2.0**-31)
        first[k] = np.sqrt(float32(-2) * _log(uniform))
    for k in range(pairs):
        # The angle covers half the circle, and its lowest bit picks the half.
        radius = -first[k] if angle_bits[k] & 1 else first[k]
        angle = float32(int32(angle_bits[k] | 1)) * float32(math.pi * 2.0**-32)
        first[k] = radius * _polynomial(_COSINE, angle * angle)
        second[k] = radius * angle * _polynomial(_SINE, angle * angle)
