"""The Mesa model and the measures of a run."""

from swaynet.model._campaign import Campaign, plan_campaign
from swaynet.model._measures import Relaxation, relaxation_time, stationary_mean
from swaynet.model._model import OpinionModel
from swaynet.model._verify import verify

__all__ = [
    "Campaign",
    "OpinionModel",
    "Relaxation",
    "plan_campaign",
    "relaxation_time",
    "stationary_mean",
    "verify",
]
