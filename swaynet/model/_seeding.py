"""Drawing the rest of a run from another seed."""

from typing import TYPE_CHECKING

import numpy as np

from swaynet.model.arguments._keywords import SeedLike
from swaynet.society.start import engine_keys

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def reseed_engine(model: "OpinionModel", given: SeedLike, drawn: int | np.integer) -> int:
    """Returns the seed: the given one if that is a plain number, and else the one drawn from it."""
    is_plain = isinstance(given, str | int | np.integer) and int(given) >= 0
    seed, clock = int(given if is_plain else drawn), model._swaynet.clock  # type: ignore[arg-type]
    model._swaynet.engine.seed(engine_keys(seed))
    note = f"{seed} at tick {clock.tick}"
    clock.reseeded = f"{clock.reseeded}, {note}" if clock.reseeded else note
    return seed


def replace_old_rng(model: "OpinionModel", old: np.random.Generator) -> None:
    """Mesa has replaced `model.rng`. Whoever had noted the old one gets the new one."""
    for owner in model, *model._swaynet.roster.made:
        attributes = vars(owner)
        for name in [name for name, value in attributes.items() if value is old]:
            attributes[name] = model.rng
