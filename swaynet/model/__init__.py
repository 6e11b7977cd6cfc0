"""The Mesa model and the measures of a run.

Start with `_model.py`, which has `OpinionModel`, and `_custom.py`, which has `CustomModel`. Their
methods hand the work on:

- `_parts.py`, `_building.py`: what a model is made of, and putting that together
- `_settings.py`: from parameters to what the engine takes
- `_running.py`, `_clock.py`, `_intervening.py`: steps, runs, and changes at set ticks
- `_editing.py`, `_seeding.py`, `_copies.py`: changing a society, reseeding it and copying it
- `_reporters.py`, `_mesa.py`: collected rows, and all that leans on Mesa's private parts
- `_verify.py`: compiled rules against the same rules in Python

The folders `arguments`, `measures`, `checkpoints` and `campaigns` each say what they offer.
"""

from swaynet.model._custom import CustomModel
from swaynet.model._model import OpinionModel
from swaynet.model._verify import verify
from swaynet.model.campaigns import Campaign, Recommendation, plan_campaign, recommend_campaign
from swaynet.model.measures import Relaxation, relaxation_time, stationary_mean
from swaynet.parameters.custom import parameter

__all__ = [
    "Campaign",
    "CustomModel",
    "OpinionModel",
    "Recommendation",
    "Relaxation",
    "parameter",
    "plan_campaign",
    "recommend_campaign",
    "relaxation_time",
    "stationary_mean",
    "verify",
]
