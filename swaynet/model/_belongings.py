"""The attributes that users add to a model or an agent, as JSON for a checkpoint.

Only plain data is kept: numbers, text, arrays, agents, and containers of those.
"""

import contextlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from swaynet.agents._agents import Influencer

if TYPE_CHECKING:
    from swaynet.model._checkpoint import Header, Json

_CONTAINERS: dict[str, type] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


class _NotPlain(Exception):
    pass


def pack(attributes: Mapping[str, object], index_of: Callable[[Influencer], int]) -> "Header":
    def packed(value: object) -> "Json":
        if type(value) in (bool, int, float, str, type(None)):
            return value
        if type(value) is np.ndarray or isinstance(value, np.generic):
            if value.dtype.kind in "biufU":
                return ["array", value.tolist(), value.dtype.str, value.shape]
        elif isinstance(value, Influencer):
            return ["agent", index_of(value)]
        elif isinstance(value, dict) and type(value).__module__ in ("builtins", "collections"):
            return ["dict", [[packed(key), packed(item)] for key, item in value.items()]]
        elif isinstance(value, Iterable) and type(value) in _CONTAINERS.values():
            return [type(value).__name__, [packed(item) for item in value]]
        raise _NotPlain

    kept = {}
    for name, value in attributes.items():
        with contextlib.suppress(_NotPlain, RecursionError):
            kept[name] = packed(value)
    return kept


def unpack_into(owner: object, saved: "Header", agents: Callable[[], Sequence[Influencer]]) -> None:
    def unpacked(value: "Json") -> object:
        if not isinstance(value, list):
            return value
        kind, content, *more = value
        if kind == "array":
            return np.array(content, more[0]).reshape(more[1])[()]
        if kind == "agent":
            return agents()[content]
        if kind == "dict":
            return {unpacked(key): unpacked(item) for key, item in content}
        return _CONTAINERS[kind](map(unpacked, content))

    for name, value in saved.items():
        now, then = vars(owner).get(name), unpacked(value)
        if isinstance(now, dict) and isinstance(then, dict):
            # A copy keeps its kind, such as a Counter, and leaves the caller's own alone.
            now = now.copy()
            now.clear()
            then = now.update(then) or now
        vars(owner)[name] = then
