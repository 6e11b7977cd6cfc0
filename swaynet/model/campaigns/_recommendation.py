"""What a trial of campaigns has found, and that in words."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from swaynet.model.campaigns._planning import NO_GAIN
from swaynet.society.society import Society

PLAN, NOTHING = "the plan", "no campaign"
PAPERS, FAR_SIGHTED = "the paper's controller", "a far-sighted controller"


@dataclass(frozen=True, eq=False)
class Recommendation:
    """What `recommend_campaign` returns.

    Attributes:
        winner: the name of the list that won, such as "planned along runs"
        about_targets: a row for each of its targets, the most valuable first
        strategies: the final X and the gain in the fresh runs, where "the plan" is the winner
        candidates: every list that competed, and how far it was behind
    """

    winner: str
    about_targets: pd.DataFrame
    strategies: pd.DataFrame
    candidates: pd.DataFrame
    _message: float
    _n_runs: int
    _why_no_effect: str

    @property
    def targets(self) -> list[Hashable]:
        """The nodes' labels."""
        return self.about_targets["node"].tolist()

    @property
    def gain(self) -> float:
        """How much closer to the controller's opinion X ends than without a campaign."""
        return float(self.strategies["gain"][0])

    @property
    def verdict(self) -> str:
        """What to do, what it gains and how sure that is. Then how the alternatives compare."""
        table = self.strategies.set_index("strategy")
        half, count = table["gain_high"][PLAN] - self.gain, len(self.about_targets)
        gain = f"{self.gain:.{(digits := digits_for(self.gain, half))}f} ± {half:.{digits}f}"
        if (table["gain"].abs() < NO_GAIN).all():
            return f"No choice of targets has any effect: {self._why_no_effect}."
        if table["gain_low"][PLAN] <= NO_GAIN:
            finding = (
                f"No list of targets has a clear effect: the best gains {gain}, which "
                f"{self._n_runs} runs cannot tell from nothing. Try more runs, ticks or targets."
            )
        else:
            finding = (
                f"Talk to {f'these {count:,} agents' if count > 1 else 'this agent'} "
                f"({self.winner}), which brings the mean opinion {gain} closer to "
                f"{self._message:+g}, with 95% confidence from {self._n_runs} fresh runs."
            )
        if table["mean_opinion_high"][PLAN] - table["mean_opinion"][PLAN] < NO_GAIN:
            finding += (
                " Those runs all ended alike, so they show nothing of chance. A generator of your "
                "own is not drawn anew for each."
            )
        return " ".join([finding, *self._comparisons(table)])

    def _comparisons(self, table: pd.DataFrame) -> Iterator[str]:
        """Sentences on how the winner did against the other strategies."""
        others = table.drop([PLAN, NOTHING, self.winner], errors="ignore")
        is_better, is_worse = others["plans_lead_high"] < 0, others["plans_lead_low"] > 0
        moves_links = others.index.isin([PAPERS, FAR_SIGHTED])
        if worse := others.index[is_worse].tolist():
            yield f"It does better than {_listed(worse, 'and')}."
        if alike := others.index[~is_better & ~is_worse].tolist():
            yield f"These runs cannot tell it from {_listed(alike, 'or')}."
        if better := others.index[is_better & ~moves_links].tolist():
            yield f"In these runs {_listed(better, 'and')} did better."
        if moving := others.index[is_better & moves_links].tolist():
            names = _listed(moving, "and")
            yield f"If the links may move during the campaign, {names} would gain more."


def digits_for(gain: float, half: float) -> int:
    """Enough decimals for the gain, and for the first digit of its uncertainty."""
    smallest = min(abs(gain) / 10 or 1, max(half, abs(gain) / 1000) or 1)
    return int(np.clip(np.ceil(-np.log10(smallest)), 2, 9))


def _listed(names: list[str], conjunction: str) -> str:
    """As in "a, b and c"."""
    *first, last = names
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def why_no_effect(society: Society, message: float) -> str:
    """For where there turns out to be none."""
    nodes, n = society.nodes, society.n_agents
    is_open = ~nodes.zealots[:n] & (nodes.susceptibilities[:n] > 0)
    gaps = np.abs(society.opinions - message)
    hears = is_open & (gaps <= nodes.tolerances[:n])
    advice = "Bring its opinion closer to theirs, or raise the tolerance"
    if not is_open.any():
        return "nobody can be swayed, as all are zealots or have no susceptibility"
    if not hears.any():
        return f"nobody comes within earshot of the controller, at {message:+g}. {advice}"
    if not gaps[hears].any():
        return (
            f"all who hear the controller agree with it already, and no others come near. {advice}"
        )
    return "the controller's links move no opinion. Check the rate, and any hook of your own"
