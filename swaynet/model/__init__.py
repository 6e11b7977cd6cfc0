"""The Mesa model and the measures of a run."""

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
