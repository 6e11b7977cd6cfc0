"""The user's data from a checkpoint, in the form that `_packing.py` describes.

Files before format 5 have nothing shared, and a few other kinds, which are marked here.
"""

import random
from collections import defaultdict, deque
from typing import TYPE_CHECKING

import numpy as np

from swaynet._array_views import Window
from swaynet.model._mesa import as_tuples
from swaynet.model.checkpoints._packing import (
    ARRAY_KINDS,
    BIT_GENERATORS,
    DICTIONARIES,
    FACTORIES,
    SEQUENCES,
)

if TYPE_CHECKING:
    from swaynet.model import OpinionModel
    from swaynet.model.checkpoints._checkpoint import Header, Json


class Unpacker:
    """A checkpoint cannot hold a defaultdict's lambda. So that is taken from a *template*: whatever
    `__init__` or `setup` has just put in the same place.
    """

    def __init__(self, model: "OpinionModel", shared: list["Json"]) -> None:
        self._model, self._shared = model, shared
        self._made: dict[int, object] = {}  # by the id of the list that it was packed as
        self._title = ""
        self.without_factory: set[str] = set()

    def unpack_into(self, owner: object, title: str, attributes: "Header") -> None:
        """Set these attributes on the model or an agent. `title` names it in warnings."""
        for name, packed in attributes.items():
            self._title = f"{title}.{name}"
            vars(owner)[name] = self.unpack(packed, template=vars(owner).get(name))

    def unpack(self, packed: "Json", template: object = None) -> "Json":
        """The value that was packed. A shared one is the same object each time."""
        if not isinstance(packed, list):
            return packed
        if packed[0] == "shared":
            packed = self._shared[packed[1]]
        if id(packed) not in self._made:
            self._made[id(packed)] = self._make(packed, template)
        return self._made[id(packed)]

    def _make(self, packed: list, template: object) -> object:
        kind, content, *more = packed
        if kind in DICTIONARIES:
            return self._dictionary(packed, template)
        if kind in SEQUENCES or kind == "deque":
            return self._sequence(packed, template)
        if kind in ("number", "array", "ndarray", "window", "trait"):
            return self._array(kind, content, more)
        if kind == "agent":
            return self._model._swaynet.roster.members()[content]
        if kind == "model":
            return self._model
        if kind == "range":
            return range(*content)
        if kind == "complex":
            return complex(*content)
        return self._generator(kind, content, origin=more[0] if more else None)

    def _sequence(self, packed: list, template: object) -> object:
        kind, content, *more = packed
        templates = dict(enumerate(template)) if isinstance(template, list | tuple | deque) else {}
        items = (self.unpack(item, templates.get(place)) for place, item in enumerate(content))
        if kind not in ("list", "deque"):
            return SEQUENCES[kind](items)
        sequence: list | deque = deque(maxlen=more[0]) if kind == "deque" else []
        self._made[id(packed)] = sequence  # first, since it may hold itself
        sequence.extend(items)
        return sequence

    def _dictionary(self, packed: list, template: object) -> dict:
        kind, pairs, *more = packed
        self._made[id(packed)] = dictionary = self._empty(kind, more, template)
        for packed_key, item in pairs:
            key, inner = self.unpack(packed_key), None
            if isinstance(template, dict) and isinstance(item, list):
                inner = _template_at(template, key)
            dictionary[key] = self.unpack(item, inner)
        return dictionary

    def _empty(self, kind: str, factory: list[str | None], template: object) -> dict:
        """A dictionary of this kind, with its factory if that can be had."""
        is_untold = not factory  # before format 5
        if is_untold and isinstance(template, dict):
            (empty := template.copy()).clear()
            return empty
        if kind != "defaultdict":
            return DICTIONARIES[kind]()
        if factory != ["code"]:
            return defaultdict(FACTORIES[factory[0]] if factory[0] else None)
        if isinstance(template, defaultdict):
            return defaultdict(template.default_factory)
        self.without_factory.add(self._title)
        return {}

    def _array(self, kind: str, content: "Json", more: list) -> object:
        if kind == "trait":
            return self._model._swaynet.society.traits.arrays[content]
        if kind == "window":
            offset, shape, strides, dtype = more
            window = Window(offset, tuple(shape), tuple(strides), _dtype(dtype))
            return window.onto(self.unpack(["shared", content]))
        array = np.array(content, _dtype(more[0]))
        if kind == "number":
            return array[()]
        if kind == "array":  # before format 5, where it also stood for a number
            return array.reshape(more[1])[()]
        return array.reshape(more[1]).copy(order=more[2])

    def _generator(self, kind: str, content: "Json", origin: "Json") -> object:
        if kind == "models":
            rng = self._model.rng
            return {"rng": rng, "bits": rng.bit_generator, "random": self._model.random}[content]
        if kind == "Random":
            (twister := random.Random()).setstate(as_tuples(content))
            return twister
        bits = self.unpack(content)
        if isinstance(bits, dict):  # its state
            state, bits = bits, BIT_GENERATORS[bits["bit_generator"]]()
            restore_bits(bits, state, origin)
        if kind == "RandomState":
            (legacy := np.random.RandomState(bits)).set_state(state)
            return legacy
        return np.random.Generator(bits) if kind == "Generator" else bits


def restore_bits(bits: np.random.BitGenerator, state: "Json", origin: "Json") -> None:
    """Set a bit generator's state, and what it spawns others from."""
    bits.state = state
    if origin:
        bits.__setstate__((bits.state, np.random.SeedSequence(**origin)))  # type: ignore[attr-defined]


def _template_at(template: dict, key: object) -> object:
    """The template for the value under this key."""
    if key not in template and isinstance(template, defaultdict) and template.default_factory:
        return template.default_factory()
    return template.get(key)


def _dtype(name: str) -> np.dtype:
    if np.dtype(name).kind not in ARRAY_KINDS:
        raise ValueError("an array that no checkpoint holds")
    return np.dtype(name)
