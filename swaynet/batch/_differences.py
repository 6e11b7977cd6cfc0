"""How each parameter set differs from a baseline."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote, suggestion
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.parameter import as_text


def baselines_of(runs: pd.DataFrame, baseline: Mapping[str, object]) -> dict[str, pd.DataFrame]:
    """For each point, the runs that have the baseline's values, and are alike in all else."""
    varied = runs.attrs["varied"]
    if not isinstance(baseline, Mapping) or not baseline:
        raise InputError(f"baseline must be like {{'rule': 'random'}}, not {quote(baseline)}.")
    texts = runs.set_index("point")[varied].map(_as_text)
    texts = texts[~texts.index.duplicated()]
    wanted = {}
    for name, value in baseline.items():
        if name not in varied:
            raise InputError(
                f"The baseline names {quote(name)}, but the sweep varies "
                f"{', '.join(varied) or 'nothing'}.{suggestion(name, varied)}"
            )
        wanted[name] = _as_text(_checked(name, value))
        if wanted[name] not in (known := texts[name].unique().tolist()):
            raise InputError(f"The sweep has no {name} = {wanted[name]}, only {', '.join(known)}.")
    points = {tuple(row): point for point, row in texts.iterrows()}
    groups = dict(iter(runs.groupby("point")))
    baselines = {point: points.get(tuple(row)) for point, row in texts.assign(**wanted).iterrows()}
    return {
        point: groups[baseline_point]
        for point, baseline_point in baselines.items()
        if baseline_point is not None
    }


def _checked(name: str, value: object) -> object:
    """A baseline's value in the form that the sweep's rows have."""
    if name in OURS:
        return OURS[name].parse(value) if isinstance(value, str) else OURS[name].check(value)
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return getattr(value, "__name__", value)


def _as_text(value: object) -> str:
    """For comparing values, so that 1 is 1.0 and NaN is None."""
    if value is None or value != value:
        return "none"
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return f"{value:.12g}" if is_number else as_text(value)


def differences(
    runs: pd.DataFrame, baseline: pd.DataFrame | None, names: Sequence[str]
) -> dict[str, object]:
    """Runs with the same seed are compared pair by pair. Else the interval is Welch's."""
    if baseline is None:
        return {}
    pairs = runs.merge(baseline, on="seed", suffixes=("", " of the baseline"))
    row: dict[str, object] = {"is_paired": len(pairs) > 0}
    for name in names:
        if len(pairs):
            value, half = _paired(pairs[name] - pairs[f"{name} of the baseline"])
        else:
            value, half = _unpaired(runs[name], baseline[name])
        column = f"{name}_difference"
        row |= {column: value, f"{column}_low": value - half, f"{column}_high": value + half}
    return row


def _paired(gaps: pd.Series) -> tuple[float, float]:
    """The mean of the gaps, and half the width of its 95% interval."""
    from scipy import stats  # slow to import, and a sweep's workers never need it

    mean, error = gaps.mean(skipna=False), gaps.sem()
    if not error > 0:  # no doubt, or too few runs to tell
        return mean, error
    low, high = stats.ttest_1samp(_centred(gaps), 0).confidence_interval()
    return mean, (high - low) / 2


def _unpaired(one: pd.Series, other: pd.Series) -> tuple[float, float]:
    """The difference of the means, and half the width of Welch's 95% interval."""
    from scipy import stats

    difference, error = one.mean(skipna=False) - other.mean(skipna=False), one.sem() + other.sem()
    if not error > 0:
        return difference, error
    test = stats.ttest_ind(_centred(one), _centred(other), equal_var=False)
    low, high = test.confidence_interval()
    return difference, (high - low) / 2


def _centred(values: pd.Series) -> np.ndarray:
    """Else SciPy warns of lost precision where runs hardly differ. The width is the same."""
    numbers = values.to_numpy(dtype=float, na_value=np.nan)
    return numbers - numbers[0]
