"""The user's data in a model, as JSON for a checkpoint. `_unpacking.py` reads it again.

Only data is kept: numbers, text, arrays, agents, generators, and the standard containers of those.
A number or text stands as it is. All else is a list that starts with its kind, such as
["set", [1, 2]]. An object that is held in several places stands once, in the table `shared`, and
those places hold ["shared", its number there].
"""

import dis
import functools
import inspect
import random
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from swaynet._array_views import is_array, owner_of, window_of
from swaynet._code import contents_of
from swaynet.agents._agents import Influencer

if TYPE_CHECKING:
    from swaynet.model import OpinionModel
    from swaynet.model.checkpoints._checkpoint import Header, Json

SEQUENCES = {cls.__name__: cls for cls in (list, tuple, set, frozenset, bytes, bytearray)}
DICTIONARIES = {cls.__name__: cls for cls in (dict, Counter, OrderedDict, defaultdict)}
FACTORIES = {cls.__name__: cls for cls in (int, float, str, list, set, dict, Counter, deque)}
BIT_GENERATORS = {
    name: getattr(np.random, name) for name in ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
}
ARRAY_KINDS = "biufU"

_PLAIN = frozenset({bool, int, float, str, type(None)})
_CAN_CHANGE = (
    list, set, dict, deque, bytearray, np.ndarray,
    random.Random, np.random.Generator, np.random.BitGenerator, np.random.RandomState,
)  # fmt: skip


class _NotData(Exception):
    """Carries the value that a checkpoint cannot hold."""


class _Seen(NamedTuple):
    value: object
    packed: list  # the one list that stands wherever the value is held


class Packer:
    """Packs one model's data. Call `finish` last, since only then is it known what is shared."""

    def __init__(self, model: "OpinionModel") -> None:
        self._model, self._title = model, ""
        self._seen: dict[int, _Seen] = {}
        self._seen_again: set[int] = set()
        # What it has had to leave out, by titles such as `model.name` or `agent.name`.
        self.unkept: set[str] = set()
        self.code: set[str] = set()
        self.code_with_data: set[str] = set()
        self.unkept_columns: set[str] = set()

    def pack_attributes(self, owner: str, attributes: Mapping[str, object]) -> "Header":
        """Those that can be kept, by name. The others are noted as left out."""
        kept = {}
        for name, value in attributes.items():
            self._title = f"{owner}.{name}"
            try:
                kept[name] = self._all_or_nothing(value)
            except _NotData as error:
                self._note_left_out(error.args[0])
        return kept

    def _note_left_out(self, culprit: object) -> None:
        if not (callable(culprit) or inspect.ismodule(culprit)):
            self.unkept.add(self._title)
            return
        self.code.add(self._title)
        if _holds_data(culprit):
            self.code_with_data.add(self._title)

    def pack_cell(self, column: str, value: object) -> "Json":
        """A reporter's value. None stands for one that cannot be kept."""
        if type(value) in _PLAIN:
            return value
        self._title = ""
        try:
            return self._all_or_nothing(value)
        except _NotData:
            self.unkept_columns.add(column)
            return None

    def finish(self) -> list["Json"]:
        """Returns the table of shared objects."""
        shared = self._pack_arrays()
        for key, (_, packed) in self._seen.items():
            if key in self._seen_again:
                shared.append(packed[:])
                packed[:] = ["shared", len(shared) - 1]
        return shared

    def _all_or_nothing(self, value: object) -> "Json":
        """Pack the value, or raise `_NotData` and forget the parts of it already seen."""
        n_seen = len(self._seen)
        try:
            return self._packed(value)
        except (_NotData, RecursionError) as error:
            while len(self._seen) > n_seen:
                self._seen_again.discard(self._seen.popitem()[0])
            raise _NotData(error.args[0]) from None

    def _packed(self, value: object) -> "Json":
        if type(value) in _PLAIN:
            return value
        if not isinstance(value, _CAN_CHANGE):
            return self._unchanging(value)
        if id(value) in self._seen:
            self._seen_again.add(id(value))
            return self._seen[id(value)].packed
        packed: list = []
        self._seen[id(value)] = _Seen(value, packed)  # first, since it may hold itself
        packed += self._changing(value)
        return packed

    def _all(self, values: Iterable[object]) -> list["Json"]:
        return list(map(self._packed, values))

    def _unchanging(self, value: "Json") -> "Json":
        """Pack a value for which it does not matter whether it is shared."""
        kind = type(value)
        if isinstance(value, np.generic) and value.dtype.kind in ARRAY_KINDS:
            return ["number", value.item(), value.dtype.str]
        if isinstance(value, Influencer) and value.model is self._model:
            return ["agent", value._index]
        if value is self._model:
            return ["model", None]
        if kind in SEQUENCES.values():
            return [kind.__name__, self._all(value)]
        if kind is range:
            return ["range", [value.start, value.stop, value.step]]
        if kind is complex:
            return ["complex", [value.real, value.imag]]
        raise _NotData(value)

    def _changing(self, value: "Json") -> "Json":
        """Pack a container, an array or a generator that is met for the first time."""
        kind = type(value)
        if is_array(value) and value.dtype.kind in ARRAY_KINDS:
            return []  # see `_pack_arrays`
        if kind in SEQUENCES.values():
            return [kind.__name__, self._all(value)]
        if kind is deque:
            return ["deque", self._all(value), value.maxlen]
        if kind in DICTIONARIES.values():
            return [kind.__name__, list(map(self._all, value.items())), self._factory(value)]
        return self._generator(value)

    def _factory(self, dictionary: dict) -> str | None:
        """The name of a defaultdict's factory, or "code" if that is the user's own."""
        factory = getattr(dictionary, "default_factory", None)
        if factory is None or factory in FACTORIES.values():
            return factory and factory.__name__
        if self._title:
            self.code.add(self._title)  # `__init__` or `setup` must make it again
        return "code" if self._title else None

    def _generator(self, value: object) -> "Json":
        """Pack a random generator. The model's own are only named."""
        for name in "rng", "random":
            if value is getattr(self._model, name):
                return ["models", name]
        if value is self._model.rng.bit_generator:
            return ["models", "bits"]
        if type(value) is random.Random:
            return ["Random", value.getstate()]
        if type(value) is np.random.Generator:
            return ["Generator", self._packed(value.bit_generator)]
        if isinstance(value, np.random.BitGenerator) and type(value) in BIT_GENERATORS.values():
            return ["BitGenerator", self._packed(value.state), origin_of(value)]
        if type(value) is np.random.RandomState:
            return ["RandomState", self._packed(value.get_state(legacy=False))]
        raise _NotData(value)

    def _pack_arrays(self) -> list["Json"]:
        """Arrays that share memory become windows onto it. Returns those blocks of memory."""
        traits = self._model._swaynet.society.traits.arrays
        trait_names = {id(array): name for name, array in traits.items()}
        groups: defaultdict[int, list[tuple[np.ndarray, list]]] = defaultdict(list)
        for value, packed in self._seen.values():
            if is_array(value):
                groups[id(owner_of(value))].append((value, packed))
        blocks = []
        for key, members in groups.items():
            first, packed = members[0]
            if len(members) == 1 and key not in trait_names:
                packed += _whole_array(first)
                continue
            if key in trait_names:
                blocks.append(["trait", trait_names[key]])
            else:
                blocks.append(_whole_array(owner_of(first)))
            for array, packed in members:
                offset, shape, strides, dtype = window_of(array)
                packed += ["window", len(blocks) - 1, offset, shape, strides, dtype.str]
        return blocks


def origin_of(bits: np.random.BitGenerator) -> "Json":
    """What `spawn` makes further generators from."""
    return bits.seed_seq.state if isinstance(bits.seed_seq, np.random.SeedSequence) else None


def _whole_array(array: np.ndarray) -> "Json":
    order = "F" if np.isfortran(array) else "C"
    return ["ndarray", array.tolist(), array.dtype.str, array.shape, order]


def _holds_data(code: object) -> bool:
    """Whether a function or a method carries anything that can change, besides the model."""
    held = [getattr(code, "__self__", None)]
    if isinstance(code, functools.partial):
        held += [*code.args, *code.keywords.values()]
    if inspect.isfunction(code):
        held += [content for cell in code.__closure__ or () for content in contents_of(cell)]
        held += code.__defaults__ or ()
        stored = {s.argval for s in dis.get_instructions(code) if s.opname == "STORE_DEREF"}
        if not stored.isdisjoint(code.__code__.co_freevars):  # by way of `nonlocal`
            return True
    return any(isinstance(each, _CAN_CHANGE) for each in held)
