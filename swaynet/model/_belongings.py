"""The attributes that users add to a model or an agent, as JSON for a checkpoint.

Only data is kept: numbers, text, arrays, agents, generators, and the standard containers of those.
"""

import inspect
import random
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from swaynet.agents._agents import Influencer
from swaynet.model._mesa import as_tuples

if TYPE_CHECKING:
    from swaynet.model import OpinionModel
    from swaynet.model._checkpoint import Header, Json

_SEQUENCES = {cls.__name__: cls for cls in (list, tuple, set, frozenset, bytes, bytearray)}
_DICTIONARIES = {cls.__name__: cls for cls in (dict, Counter, OrderedDict)}
_FACTORIES = {cls.__name__: cls for cls in (int, float, str, list, set, dict, Counter, deque)}
_BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")


class _NotData(Exception):
    pass


class Packer:
    """Notes what it has to leave out, as `model.name` or `agent.name`."""

    def __init__(self, index_of: Callable[[Influencer], int], model: "OpinionModel") -> None:
        self._index_of, self._model = index_of, model
        self.unkept: set[str] = set()
        self.code: set[str] = set()

    def pack(self, owner: str, attributes: Mapping[str, object]) -> "Header":
        kept = {}
        for name, value in attributes.items():
            self._title = f"{owner}.{name}"
            try:
                kept[name] = self._packed(value)
            except (_NotData, RecursionError) as error:
                is_code = error.args and (
                    callable(error.args[0]) or inspect.ismodule(error.args[0])
                )
                (self.code if is_code else self.unkept).add(self._title)
        return kept

    def _packed(self, value: "Json") -> "Json":
        kind = type(value)
        if kind in (bool, int, float, str, type(None)):
            return value
        if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in "biufU":
            return ["array", value.tolist(), value.dtype.str, value.shape]
        if isinstance(value, Influencer):
            return ["agent", self._index_of(value)]
        if kind in _SEQUENCES.values():
            return [kind.__name__, list(map(self._packed, value))]
        if kind is deque:
            return ["deque", list(map(self._packed, value)), value.maxlen]
        if kind in (defaultdict, *_DICTIONARIES.values()):
            factory = getattr(value, "default_factory", None)
            pairs = [[self._packed(key), self._packed(item)] for key, item in value.items()]
            if kind is not defaultdict or factory in _FACTORIES.values():
                return [kind.__name__, pairs, factory and factory.__name__]
            self.code.add(self._title)  # `__init__` or `setup` must make its factory again
            return ["dict", pairs]
        if kind is range:
            return ["range", [value.start, value.stop, value.step]]
        if kind is complex:
            return ["complex", [value.real, value.imag]]
        return self._generator(value)

    def _generator(self, value: object) -> "Json":
        for name in "rng", "random":
            if value is getattr(self._model, name):
                return ["models", name]
        if type(value) is random.Random:
            return ["Random", value.getstate()]
        if type(value) is np.random.Generator:
            return ["Generator", self._packed(value.bit_generator.state)]
        raise _NotData(value)


def unpack_into(owner: object, saved: "Header", model: "OpinionModel") -> None:
    for name, value in saved.items():
        now, then = vars(owner).get(name), _unpacked(value, model)
        if isinstance(now, dict) and isinstance(then, dict):
            # A copy keeps its kind and its factory, and leaves the caller's own alone.
            now = now.copy()
            now.clear()
            then = now.update(then) or now
        vars(owner)[name] = then


def _unpacked(value: "Json", model: "OpinionModel") -> "Json":
    if not isinstance(value, list):
        return value
    kind, content, *more = value
    if kind == "array":
        return np.array(content, more[0]).reshape(more[1])[()]
    if kind == "agent":
        return model._swaynet.roster.members()[content]
    if kind in ("range", "complex"):
        return (range if kind == "range" else complex)(*content)
    if kind in ("models", "Random", "Generator"):
        return _generator(kind, content, model)
    if kind in ("defaultdict", *_DICTIONARIES):
        items = {_unpacked(key, model): _unpacked(item, model) for key, item in content}
        is_default = kind == "defaultdict"
        return defaultdict(_FACTORIES[more[0]], items) if is_default else _DICTIONARIES[kind](items)
    parts = [_unpacked(item, model) for item in content]
    return deque(parts, more[0]) if kind == "deque" else _SEQUENCES[kind](parts)


def _generator(kind: str, content: "Json", model: "OpinionModel") -> object:
    if kind == "models":
        return model.rng if content == "rng" else model.random
    if kind == "Random":
        (twister := random.Random()).setstate(as_tuples(content))
        return twister
    state = _unpacked(content, model)
    bits = getattr(np.random, _BIT_GENERATORS[_BIT_GENERATORS.index(state["bit_generator"])])()
    bits.state = state
    return np.random.Generator(bits)
