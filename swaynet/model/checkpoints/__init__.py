"""Saving a model to a file, and loading it so that it goes on bit for bit."""

from swaynet.model.checkpoints._archive import model_in
from swaynet.model.checkpoints._checkpoint import stored_parameters

__all__ = ["model_in", "stored_parameters"]
