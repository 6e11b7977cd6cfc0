"""NumPy's functions of rows, where Numba's own differ from them or are slow on short ones."""

from collections.abc import Sequence

import numpy as np

from swaynet.compiler.runtime import lists
from swaynet.jit.functions import cached_inline, kernel
from swaynet.jit.structs import Floats, Integers

Row = np.ndarray


def total(row: Row, zero: np.number) -> np.number:
    """`zero` is of the result's type, here and below."""
    for item in row:
        zero = zero + item
    return zero


def total_of_floats(row: Row, zero: np.floating) -> np.number:
    if len(row) < 8:
        return total(row, zero)
    return type(zero)(_long_total(np.ascontiguousarray(row, float)))


@cached_inline
def _long_total(row: Floats) -> float:
    return _pairwise_total(row)


@kernel
def _pairwise_total(row: Floats) -> float:
    """In NumPy's order, so that it rounds alike: halves, down to eight running sums."""
    n = len(row)
    if n > 128:
        half = n // 16 * 8
        return _pairwise_total(row[:half]) + _pairwise_total(row[half:])
    whole = n // 8 * 8
    a, b, c, d, e, f, g, h = row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]
    for k in range(8, whole, 8):
        a, b, c, d = a + row[k], b + row[k + 1], c + row[k + 2], d + row[k + 3]
        e, f, g, h = e + row[k + 4], f + row[k + 5], g + row[k + 6], h + row[k + 7]
    found = ((a + b) + (c + d)) + ((e + f) + (g + h))
    for k in range(whole, n):
        found += row[k]
    return found


def mean(row: Row, zero: np.floating) -> np.number:
    return total_of_floats(row, zero) / len(row)


def variance(row: Row, zero: np.floating, ddof: float) -> np.number:
    gaps = row - mean(row, zero)
    return total_of_floats(gaps * gaps, zero) / max(len(row) - ddof, 0)


def deviation(row: Row, zero: np.floating, ddof: float) -> np.number:
    return np.sqrt(variance(row, zero, ddof))


def weighted_mean(row: Row, weights: Row) -> np.number:
    if len(row) != len(weights):
        raise TypeError("Axis must be specified when shapes of a and weights differ.")
    if (scale := weights.sum()) == 0:
        raise ZeroDivisionError("Weights sum to zero, can't be normalized")
    return (row * weights).sum() / scale


def inner(row: Row, other: Row, zero: np.number) -> np.number:
    for place in range(len(row)):
        zero = zero + row[place] * other[place]
    return zero


def norm(row: Row, zero: np.floating, order: float) -> np.number:
    """Of order 1, 2 or infinity."""
    for item in row:
        size = np.abs(type(zero)(item))
        zero = (
            zero + size * size
            if order == 2
            else zero + size
            if order == 1
            else np.maximum(zero, size)
        )
    return np.sqrt(zero) if order == 2 else zero


# Loops of ufuncs that Numba has otherwise


def floor_divide(a: np.floating, b: np.floating) -> np.floating:
    if b == 0:
        return a / b
    rest = np.fmod(a, b)
    quotient = (a - rest) / b - (rest != 0 and (b < 0) != (rest < 0))
    return np.ceil(quotient - 0.5) + 0 if quotient else np.copysign(quotient, a / b)


def whole_fmod(a: np.integer, b: np.integer) -> np.integer:
    rest = a % b
    return rest - b if rest and (rest < 0) != (a < 0) else rest


def unsigned_sign(a: np.integer) -> np.integer:
    return np.minimum(a, 1)


def whole_power(base: np.integer, exponent: np.integer) -> np.integer:
    """By squaring. It wraps around."""
    if exponent < 0:
        raise ValueError("Integers to negative integer powers are not allowed.")
    found = type(base)(1)
    while exponent:
        found = found * base if exponent & 1 else found
        base, exponent = base * base, exponent >> 1
    return found


def round_to(number: np.number, digits: int) -> np.number:
    """By way of a product, and so not always as Python does it."""
    scale = 10.0 ** abs(digits)
    if digits < 0:
        return (np.rint(number / scale) * scale).astype(type(number))
    return (
        number if isinstance(number, np.integer) else type(number)(np.rint(number * scale) / scale)
    )


# Searching and sorting


def flatnonzero(row: Row) -> Integers:
    places, count = np.empty(len(row), np.int64), 0
    for place in range(len(row)):
        places[count] = place
        count += bool(row[place])  # an `if` would be guessed wrong half of the time
    return places[:count]


def is_less(one: np.number, other: np.number) -> bool:
    """NaN comes last."""
    return bool(one < other or (other != other and one == one))


def sorted_places(row: Row) -> Integers:
    return lists.sorted_places(row, is_less, falling=False)  # type: ignore[arg-type]


def sort(row: Row) -> Row:
    return row[sorted_places(row)]


def place_for(ordered: Row, value: np.number, is_right: bool) -> np.int64:
    """`np.searchsorted`."""
    low, high = 0, len(ordered)
    while low < high:
        middle = (low + high) >> 1
        goes_later = (
            not is_less(value, ordered[middle]) if is_right else is_less(ordered[middle], value)
        )
        low, high = (middle + 1, high) if goes_later else (low, middle)
    return np.int64(low)


def bincount(row: Row, weights: Row, minlength: int) -> Row:
    if minlength < 0 or len(weights) != len(row) or (len(row) and row.min() < 0):
        raise ValueError("bincount needs a weight for each item, and nothing below 0")
    largest = int(row.max()) if len(row) else -1
    if max(minlength, largest) >= 2**56:
        raise MemoryError("bincount would need too many bins")
    counts = np.zeros(max(minlength, largest + 1), weights.dtype)
    for place in range(len(row)):
        counts[row[place]] += weights[place]
    return counts


def median(row: Row, zero: np.floating) -> np.number:
    ordered = sort(row)
    if len(row) and ordered[len(row) - 1] != ordered[len(row) - 1]:
        return zero + np.nan
    return mean(ordered[(len(row) - 1) // 2 : len(row) // 2 + 1], zero)


def quantile(row: Floats, share: float) -> np.float64:
    if not 0 <= share <= 1:
        raise ValueError("Quantiles must be in the range [0, 1], and percentiles in [0, 100]")
    if not len(row):
        raise IndexError("an empty array has no quantile")
    ordered, last = sort(row), len(row) - 1
    if np.isnan(ordered[last]):
        return ordered[last]
    place = int(last * share)
    low, high, part = ordered[place], ordered[min(place + 1, last)], last * share - place
    return high - (high - low) * (1 - part) if part >= 0.5 else low + (high - low) * part


def unique(row: Row) -> tuple[Row, Integers]:
    """And how often each occurs."""
    values, counts, size = sort(row), np.zeros(len(row), np.int64), 0
    for value in values:
        if size == 0 or is_less(values[size - 1], value):
            values[size] = value
            size += 1
        counts[size - 1] += 1
    return values[:size], counts[:size]


# Making


def arange(start: np.number, stop: np.number, step: np.number) -> Row:
    size = np.ceil(float(stop - start) / float(step))
    if not abs(size) < 2**56:
        raise ValueError("arange: cannot compute length")
    made, stride = np.empty(max(int(size), 0), type(start)), (start + step) - start
    for place in range(len(made)):
        made[place] = start + place * stride
    return made


def stack(rows: Sequence[Row]) -> Row:
    made = np.empty((len(rows),) + rows[0].shape, rows[0].dtype)  # noqa: RUF005
    for place, row in enumerate(rows):
        if row.shape != rows[0].shape:
            raise ValueError("the rows of an array must all have the same shape")
        made[place] = row
    return made


def concatenate(rows: Sequence[Row]) -> Row:
    if not rows:
        raise ValueError("need at least one array to concatenate")
    made, start = np.empty(sum([len(row) for row in rows]), rows[0].dtype), 0
    for row in rows:
        made[start : start + len(row)] = row
        start += len(row)
    return made
