"""`sum`, `round`, and what `math` and `statistics` have beyond the C library."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from statistics import StatisticsError

from swaynet.compiler.runtime import in_python


def total(values: Iterable[float], start: float) -> float:
    for value in values:
        start = start + value
    return start


def total_of_some(arrays: Sequence[float], start: float) -> float:
    return total(arrays[1:], start + arrays[0])


def prod(values: Iterable[float], *, start: float = 1) -> float:
    for value in values:
        start = start * value
    return start


# Python makes up for rounding in several places. A pair of floats is a result and what it lost.


def _exact_sum(values: Iterable[float], start: float) -> tuple[float, float]:
    """Neumaier's."""
    lost = 0.0
    for each in values:
        value = float(each)
        new = start + value
        lost += (start - new) + value if abs(start) >= abs(value) else (value - new) + start
        start = new
    return start, lost if math.isfinite(lost) else 0.0


def _halves(x: float) -> tuple[float, float]:
    scaled = x * (2.0**27 + 1)
    high = scaled - (scaled - x)
    return high, x - high


def _exact_product(x: float, y: float) -> tuple[float, float]:
    """Dekker's."""
    (a, b), (c, d) = _halves(x), _halves(y)
    lost = ((a * c - x * y) + a * d + b * c) + b * d
    return x * y, lost if math.isfinite(lost) else 0.0


def careful_total(values: Iterable[float], start: float) -> float:
    found, lost = _exact_sum(values, start)
    return found + lost if lost else found


def fsum(seq: Iterable[float]) -> float:
    values = list(seq)
    found = careful_total(values, 0.0)
    return found if math.isfinite(found) else in_python(math.fsum, values)


def hypot(*coordinates: float) -> float:
    return _length(coordinates)


def dist(p: Sequence[float], q: Sequence[float]) -> float:
    if len(p) != len(q):
        raise ValueError("both points must have the same number of dimensions")
    return _length([float(a) - float(b) for a, b in zip(p, q)])  # noqa: B905


def _length(sides: Sequence[float]) -> float:
    """The Euclidean one, with the rounding errors of the squares kept and added back."""
    squares = lost = longest = 0.0
    for side in sides:
        square, error = _exact_product(float(side), float(side))
        new = squares + square
        lost += error + ((max(squares, square) - new) + min(squares, square))
        squares, longest = new, max(longest, abs(float(side)))
    if squares == longest == 0:
        return 0.0
    if not 1e-280 < squares < 1e280:
        return in_python(_pythons_length, sides)
    root = math.sqrt(squares)
    square, error = _exact_product(root, root)
    return root + ((squares - square) - error + lost) / (2 * root)


def _pythons_length(sides: Sequence[float]) -> float:
    return math.hypot(*sides)


def round_to(number: float, digits: int) -> float:
    """By the number's exact value: 0.15 is a little less than it looks, and so gives 0.1."""
    if not (0 <= digits <= 22 and abs(number) * 10.0**digits < 2**51):
        return in_python(round, number, digits)
    scale = 10.0**digits
    scaled, lost = _exact_product(number, scale)
    nearest = round(scaled)
    if abs(scaled - nearest) == 0.5 and lost:
        nearest = math.floor(scaled) + (lost > 0)
    return math.copysign(nearest / scale, number)


def round_whole_to(number: int, digits: int) -> int:
    return int(number) if digits >= 0 else in_python(round, number, digits)


def whole_power(base: int, exponent: int) -> int:
    if -1 <= base <= 1:
        return 1 if exponent == 0 or (base == -1 and exponent % 2 == 0) else base
    result = 1
    for _ in range(exponent):
        result *= base
    return result


# math


def log_to_base(x: float, base: float) -> float:
    return math.log(x) / math.log(base)


def degrees(x: float) -> float:
    return float(x) * (180 / math.pi)


def radians(x: float) -> float:
    return float(x) * (math.pi / 180)


def isclose(a: float, b: float, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    a, b = float(a), float(b)
    if a == b or math.isinf(a) or math.isinf(b):
        return a == b
    return bool(abs(b - a) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


def modf(x: float) -> tuple[float, float]:
    fraction = math.copysign(0.0, x) if math.isinf(x) else math.fmod(x, 1.0)
    return fraction, math.copysign(float(x) - fraction, x)


def gcd(*integers: int) -> int:
    found = 0
    for other in integers:
        while other:
            found, other = other, found % other
    return abs(found)


def lcm(*integers: int) -> int:
    found = 1
    for other in integers:
        found = found and abs(found // gcd(found, other) * other)
    return found


def isqrt(n: int) -> int:
    root = int(math.sqrt(n))
    return root - (root > n // max(root, 1))


def perm(n: int, k: int) -> int:
    if n < 0 or k < 0:
        raise ValueError("n and k must not be negative")
    return 0 if k > n else int(prod(range(n - k + 1, n + 1)))


def factorial(n: int) -> int:
    return perm(n, n)


def comb(n: int, k: int) -> int:
    if n < 0 or k < 0:
        raise ValueError("n and k must not be negative")
    found = int(k <= n)
    for chosen in range(1, min(k, n - k) + 1):
        shared = gcd(found, chosen)  # so that only a result that is too large overflows
        found = found // shared * ((n - chosen + 1) // (chosen // shared))
    return found


# statistics


def mean(values: Sequence[float]) -> float:
    """Rounded only once, as `statistics.mean` does with its fractions."""
    if not values:
        raise StatisticsError("mean requires at least one data point")
    found, lost = _exact_sum(values, 0.0)
    rough = found / len(values)
    product, error = _exact_product(rough, float(len(values)))
    return (
        rough + ((found - product) - error + lost) / len(values) if math.isfinite(found) else rough
    )


def fmean(data: Iterable[float]) -> float:
    values = list(data)
    if not values:
        raise StatisticsError("fmean requires at least one data point")
    return fsum(values) / len(values)


def variance(values: Sequence[float], n_spent: int) -> float:
    if len(values) <= n_spent:
        raise StatisticsError("the variance requires more data points")
    centre = mean(values)
    squares = [(float(value) - centre) * (float(value) - centre) for value in values]
    return careful_total(squares, 0.0) / (len(values) - n_spent)


def _middles(data: Iterable[float]) -> tuple[float, float, bool]:
    values = sorted(data)
    if not values:
        raise StatisticsError("no median for empty data")
    return values[(len(values) - 1) // 2], values[len(values) // 2], len(values) % 2 == 1


def median(data: Iterable[float]) -> float:
    low, high, is_odd = _middles(data)
    return low if is_odd else (low + high) / 2


def median_low(data: Iterable[float]) -> float:
    return _middles(data)[0]


def median_high(data: Iterable[float]) -> float:
    return _middles(data)[1]


def mode(data: Iterable[float]) -> float:
    counts = Counter(iter(data))
    if not counts:
        raise StatisticsError("no mode for empty data")
    return max(counts, key=lambda value: counts[value])


def first_in_order(
    n: int, items: Iterable[float], key: Callable[[float], float], falling: bool
) -> list[float]:
    return sorted(items, key=key, reverse=falling)[: max(n, 0)]


Replacements = dict[Callable[..., object], Callable[..., object]]
OF_ANY_NUMBERS: Replacements = {
    math.degrees: degrees, math.dist: dist, math.fsum: fsum, math.hypot: hypot,
    math.isclose: isclose, math.modf: modf, math.prod: prod, math.radians: radians,
    statistics.fmean: fmean, statistics.median: median, statistics.median_high: median_high,
    statistics.median_low: median_low, statistics.mode: mode,
}  # fmt: skip
OF_WHOLE_NUMBERS: Replacements = {
    math.comb: comb, math.factorial: factorial, math.gcd: gcd, math.isqrt: isqrt, math.lcm: lcm,
    math.perm: perm,
}  # fmt: skip
