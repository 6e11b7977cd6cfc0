"""What NumPy's generator does around its C functions, which make the draws themselves."""

import math
from collections.abc import Callable

import numpy as np

from swaynet.jit.structs import Floats

_LARGE = 1e15

# Each has the method's arguments, and tells whether they are plainly valid. NumPy judges the rest.
ARE_VALID: dict[str, Callable[..., bool]] = {
    "beta": lambda a, b: a > 0 and b > 0,
    "binomial": lambda n, p: n >= 0 and 0 <= p <= 1,
    "chisquare": lambda df: df > 0,
    "exponential": lambda scale=1.0: scale > 0,
    "f": lambda dfnum, dfden: dfnum > 0 and dfden > 0,
    "gamma": lambda shape, scale=1.0: shape > 0 and scale > 0,
    "geometric": lambda p: 0 < p <= 1,
    "gumbel": lambda loc=0.0, scale=1.0: scale > 0,
    "laplace": lambda loc=0.0, scale=1.0: scale > 0,
    "logistic": lambda loc=0.0, scale=1.0: scale > 0,
    "lognormal": lambda mean=0.0, sigma=1.0: sigma > 0,
    "logseries": lambda p: 0 < p < 1,
    "negative_binomial": lambda n, p: 0 < n < 1e6 and 1e-6 < p <= 1,
    "noncentral_chisquare": lambda df, nonc: df > 0 and nonc > 0,
    "noncentral_f": lambda dfnum, dfden, nonc: dfnum > 0 and dfden > 0 and nonc > 0,
    "normal": lambda loc=0.0, scale=1.0: math.copysign(1.0, scale) > 0,
    "pareto": lambda a: a > 0,
    "poisson": lambda lam=1.0: 0 <= lam < _LARGE,
    "power": lambda a: a > 0,
    "random": lambda: True,
    "rayleigh": lambda scale=1.0: scale > 0,
    "standard_cauchy": lambda: True,
    "standard_exponential": lambda: True,
    "standard_gamma": lambda shape: shape > 0,
    "standard_normal": lambda: True,
    "standard_t": lambda df: df > 0,
    "triangular": lambda left, mode, right: left <= mode <= right and left < right,
    "uniform": lambda low=0.0, high=1.0: 0 < high - low < math.inf,
    "vonmises": lambda mu, kappa: kappa > 0,
    "wald": lambda mean, scale: mean > 0 and scale > 0,
    "weibull": lambda a: a > 0,
    "zipf": lambda a: a > 1,
}
GIVE_WHOLE_NUMBERS = ("binomial", "geometric", "logseries", "negative_binomial", "poisson", "zipf")


def running_shares(chances: Floats, size: int, slack: float) -> Floats:
    """For a choice by `p`."""
    if len(chances) != size:
        raise ValueError("a and p must have same size")
    shares, total = np.empty(size), 0.0
    for place in range(size):
        if not chances[place] >= 0:
            raise ValueError("Probabilities are not non-negative")
        total += float(chances[place])
        shares[place] = total
    if abs(total - 1) > slack:
        raise ValueError("Probabilities do not sum to 1")
    return shares / total


def place_among(shares: Floats, drawn: float) -> int:
    place = 0
    while shares[place] <= drawn:
        place += 1
    return place
