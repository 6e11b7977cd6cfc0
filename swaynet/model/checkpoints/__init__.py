"""Saving a model to a file, and loading it so that it goes on bit for bit.

Other packages can ask here which model a file holds, and how parameters are stored.

- `_checkpoint.py`: what is saved of each part of a model, and restoring it
- `_archive.py`: the file's format, its upgrades from older versions, and its checks
- `_packing.py`, `_unpacking.py`: the user's own attributes and reported values, as JSON
"""

from swaynet.model.checkpoints._archive import model_in
from swaynet.model.checkpoints._checkpoint import stored_parameters

__all__ = ["model_in", "stored_parameters"]
