"""Statistics with their uncertainty, and the verdicts that follow from them.

A statistic is an array: its value first, then its value in each bootstrap sample of the runs.
All cells resample the same replicate numbers, so ratios and differences respect pairing.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from swaynet.batch._summary import (
    RESAMPLES,
    curves,
    resampled_relaxation,
    resampled_variances,
    resampling_weights,
)
from swaynet.model import relaxation_time

REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE = "reproduced", "not reproduced", "inconclusive"
Z = 1.96


class Cell:
    """The replicates of one parameter set, picked by `where`. Its measures are statistics."""

    def __init__(self, runs: pd.DataFrame, **where: Any) -> None:
        for name, value in where.items():
            runs = runs[runs[name] == value]
        self.runs, self.n = runs, len(runs)

    def mean(self, values: Any) -> np.ndarray:
        """The statistic for the mean of one value per run."""
        values = np.asarray(values, np.float64)
        if len(values) < 2:
            return np.full(RESAMPLES + 1, np.nan)
        return _widened(values.mean(), resampling_weights(len(values)) @ values, len(values))

    @property
    def spread(self) -> np.ndarray:
        return self.mean(self.runs["stationary_spread"])

    @property
    def mean_opinion(self) -> np.ndarray:
        return self.mean(self.runs["mean_opinion"])

    @property
    def late_mean_opinion(self) -> np.ndarray:
        """Over the second half of each run."""
        return self.mean([x[len(x) // 2 :].mean() for x in self.runs["series_mean_opinion"]])

    @property
    def consensus_time(self) -> np.ndarray:
        return self.mean(self.runs["consensus_tick"])

    @property
    def sigma_x(self) -> np.ndarray:
        """The standard deviation of the final mean opinion over the runs."""
        means = self.runs["mean_opinion"].to_numpy()
        return _widened(means.std(ddof=1), np.sqrt(resampled_variances(means)), self.n)

    @property
    def relaxation(self) -> np.ndarray:
        ticks, spreads = curves(self.runs)
        time = relaxation_time(ticks, spreads.mean(axis=0)).time or np.nan
        return _widened(time, resampled_relaxation(ticks, spreads), self.n)

    def share(self, condition: str) -> np.ndarray:
        """The share of runs that meet a condition on their columns.

        Resampling shows no doubt when all runs agree, so this uses Agresti and Coull's error.
        """
        hits = self.runs.eval(condition).sum()
        centre = (hits + 2) / (self.n + 4)
        error = math.sqrt(centre * (1 - centre) / (self.n + 4))
        return np.append(hits / self.n, hits / self.n + error * np.resize([1, -1], RESAMPLES))

    def regime(self, name: str) -> np.ndarray:
        """The share of runs that end in this regime."""
        return self.share(f"regime == {name!r}")


def _widened(value: float, resampled: np.ndarray, n: int) -> np.ndarray:
    """The bootstrap is overconfident with few runs; this makes it match Student's interval."""
    factor = special.stdtrit(n - 1, 0.975) / Z * math.sqrt(n / (n - 1))
    return np.append(value, value + (resampled - value) * factor)


def across(
    runs: pd.DataFrame, name: str, statistic: str, **where: Any
) -> tuple[np.ndarray, np.ndarray]:
    """A parameter's values, and a row of the statistic for each."""
    chosen = Cell(runs, **where).runs
    values = np.unique(chosen[name])
    return values, np.array([getattr(Cell(chosen, **{name: v}), statistic) for v in values])


def margin(statistic: np.ndarray) -> Any:
    """Half the 95% interval, along the last axis."""
    return Z * np.ma.masked_invalid(statistic[..., 1:]).std(axis=-1).__array__()


@dataclass(frozen=True)
class Check:
    """Holds if the whole 95% interval is in (above, below), and fails if none of it is."""

    what: str
    statistic: np.ndarray
    above: float = -math.inf
    below: float = math.inf

    @property
    def verdict(self) -> str:
        value, half_width = self.statistic[0], margin(self.statistic)
        if self.above < value - half_width and value + half_width < self.below:
            return REPRODUCED
        if value + half_width <= self.above or value - half_width >= self.below:
            return NOT_REPRODUCED
        return INCONCLUSIVE

    @property
    def ours(self) -> str:
        """Our result in words, with its margin."""
        value, half_width = self.statistic[0], float(margin(self.statistic))
        if not np.isfinite(value):
            return f"{self.what}: undefined"
        digits = min(max(1 - math.floor(math.log10(half_width)), 0), 5) if half_width > 1e-9 else 2
        return f"{self.what} = {value:.{digits}f} ± {half_width:.{digits}f}"

    @property
    def criterion(self) -> str:
        if math.isinf(self.above) or math.isinf(self.below):
            return f"< {self.below:g}" if math.isinf(self.above) else f"> {self.above:g}"
        return f"{self.above:g} to {self.below:g}"


class Claim:
    """A statement, what the paper or theory expects, and checks. The worst gives the verdict."""

    def __init__(self, statement: str, paper: str, *checks: Check) -> None:
        self.statement, self.paper, self.checks = statement, paper, checks

    @property
    def verdict(self) -> str:
        verdicts = {check.verdict for check in self.checks}
        return next(v for v in (NOT_REPRODUCED, INCONCLUSIVE, REPRODUCED) if v in verdicts)


def beats_random(influence: Cell, random: Cell) -> list[Check]:
    """Checks that consensus is tighter and quicker than under random rewiring."""
    return [
        Check("r ÷ random's", influence.spread / random.spread, below=1),
        Check("relaxation time ÷ random's", influence.relaxation / random.relaxation, below=1),
    ]


def near_optimal(influence: Cell, optimal: Cell) -> list[Check]:
    """Checks that consensus is nearly as tight and quick as under optimal rewiring."""
    return [
        Check("r ÷ optimal's", influence.spread / optimal.spread, below=1.1),
        Check("relaxation time ÷ optimal's", influence.relaxation / optimal.relaxation, below=1.15),
    ]
