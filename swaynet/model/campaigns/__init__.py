"""Finding whom a controller should talk to, and testing that in runs of the model."""

from swaynet.model.campaigns._planning import Campaign, plan_campaign
from swaynet.model.campaigns._recommendation import (
    FAR_SIGHTED,
    NOTHING,
    PAPERS,
    PLAN,
    Recommendation,
    digits_for,
)
from swaynet.model.campaigns._trial import recommend_campaign

__all__ = [
    "FAR_SIGHTED",
    "NOTHING",
    "PAPERS",
    "PLAN",
    "Campaign",
    "Recommendation",
    "digits_for",
    "plan_campaign",
    "recommend_campaign",
]
