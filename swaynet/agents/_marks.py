"""The `@compiled` decorator."""

import inspect
from collections.abc import Callable
from typing import TypeVar

from swaynet._errors import InputError, quote

Method = TypeVar("Method", bound=Callable[..., object])

_MARK = "__swaynet_compiled__"


def compiled(method: Method) -> Method:
    """Run `accepts`, `rewire`, `pull` or a `Listener`'s hook inside the compiled loop.

    The method stays an ordinary Python method too, and gives the same trajectory either way.
    The exception is `pull`, which only means something with this decorator.

    Examples:
        >>> from swaynet import EndogenousAgent
        >>> class Modest(EndogenousAgent):
        ...     @compiled
        ...     def accepts(self, move):
        ...         return move.new_target.in_degree < 10 and self.lookahead(move).accepted
    """
    if not inspect.isfunction(method):
        raise InputError(
            f"@compiled goes directly above a method such as accepts, not on {quote(method)}."
        )
    setattr(method, _MARK, True)
    return method


def is_compiled(method: object) -> bool:
    """Whether it is a function marked with `@compiled`."""
    return inspect.isfunction(method) and _MARK in vars(method)
