"""Opinion dynamics on networks whose agents rewire their links to gain influence.

The model is that of M. Brede, Complexity 2019, article 1486909.
"""

import importlib
from typing import TYPE_CHECKING, Any

from swaynet._errors import InputError
from swaynet._garbage import no_collecting

if TYPE_CHECKING:
    from swaynet.agents import (
        Controller,
        EndogenousAgent,
        Listener,
        Lookahead,
        MinorityAgent,
        Move,
        compiled,
    )
    from swaynet.model import (
        CustomModel,
        OpinionModel,
        parameter,
        plan_campaign,
        recommend_campaign,
        verify,
    )

__version__ = "0.4.0"
__all__ = [
    "Controller",
    "CustomModel",
    "EndogenousAgent",
    "InputError",
    "Listener",
    "Lookahead",
    "MinorityAgent",
    "Move",
    "OpinionModel",
    "compiled",
    "parameter",
    "plan_campaign",
    "recommend_campaign",
    "verify",
]
_OF_THE_MODEL = (
    "CustomModel",
    "OpinionModel",
    "parameter",
    "plan_campaign",
    "recommend_campaign",
    "verify",
)


def __getattr__(name: str) -> Any:
    # Mesa takes over a second to import, which `swaynet --help` should not have to wait for.
    if name not in __all__:
        raise AttributeError(f"module 'swaynet' has no attribute {name!r}")
    home = "swaynet.model" if name in _OF_THE_MODEL else "swaynet.agents"
    with no_collecting():
        return getattr(importlib.import_module(home), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
