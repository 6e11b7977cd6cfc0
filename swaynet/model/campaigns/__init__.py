"""Finding whom a controller should talk to, and testing that in runs of the model.

- `_planning.py`: `plan_campaign`, a search with the other links frozen
- `_rehearsal.py`: runs of the model's copies, in which the controller has other targets
- `_worth.py`: each agent's worth as a target, along such runs
- `_rankings.py`: the simple lists that a plan has to beat
- `_trial.py`: `recommend_campaign`, in which all those lists compete
- `_recommendation.py`: its result, and that in words
"""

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
