"""The Mesa model and the measures of a run."""

from swaynet.model._measures import Relaxation, relaxation_time, stationary_mean
from swaynet.model._model import OpinionModel
from swaynet.model._verify import verify

__all__ = ["OpinionModel", "Relaxation", "relaxation_time", "stationary_mean", "verify"]
