"""What is measured of a run, as it goes and at its end, and that in words.

- `_history.py`, `_film.py`: the collected rows, and frames of the opinions over time
- `_regimes.py`, `_state_measures.py`: the shape of the opinions, or of a state, at one moment
- `_network_measures.py`, `_intensity.py`: the links, and how often each is tried
- `_time_series.py`: measures of a whole run, such as the relaxation time
- `_settling.py`, `_voters.py`: whether a run has settled
- `_summary.py`, `_wording.py`: the results as plain values, and for people

Measures that every step takes are compiled, in `engine/census.py`.
"""

from swaynet.model.measures._film import Film
from swaynet.model.measures._history import COLUMNS, MINORITY_COLUMNS
from swaynet.model.measures._network_measures import NAMES, of_links
from swaynet.model.measures._regimes import REGIMES
from swaynet.model.measures._state_measures import (
    bounds_of,
    distances,
    has_categories,
    shown_entries,
)
from swaynet.model.measures._summary import own_curves, own_measures, summarise
from swaynet.model.measures._time_series import (
    Relaxation,
    mean_interval,
    relaxation_time,
    stationary_mean,
)
from swaynet.model.measures._wording import name_of, settings_in_words, state_in_words, summary_of

__all__ = [
    "COLUMNS",
    "MINORITY_COLUMNS",
    "NAMES",
    "REGIMES",
    "Film",
    "Relaxation",
    "bounds_of",
    "distances",
    "has_categories",
    "mean_interval",
    "name_of",
    "of_links",
    "own_curves",
    "own_measures",
    "relaxation_time",
    "settings_in_words",
    "shown_entries",
    "state_in_words",
    "stationary_mean",
    "summarise",
    "summary_of",
]
