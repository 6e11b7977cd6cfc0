"""A fingerprint of users' code, together with all that it captures or reads.

Two classes count as one only if their fingerprints agree. What cannot be looked into gets a
fingerprint that never comes again, so it is never taken for something else.
"""

import dis
import enum
import functools
import hashlib
import inspect
import json
import secrets
from collections.abc import Iterator, Mapping, Set
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import networkx as nx
import numpy as np
import pandas as pd

from swaynet._code import contents_of
from swaynet._ownership import is_library
from swaynet.agents._marks import is_compiled
from swaynet.batch._identity import describe, digest
from swaynet.batch._names_used import uses

# These depend on where a module was imported, and not on what the code does.
_PADDING = {"NOP", "PUSH_NULL", "PRECALL", "RESUME", "EXTENDED_ARG"}
_RELEASED = json.loads(Path(__file__).with_name("released_fingerprints.json").read_bytes())
_BOOKKEEPING = ("__", "_datasets", "_abc_impl")


def _released_fingerprint(value: object) -> str | None:
    """Stored folders know our public functions by these, wherever they have moved since."""
    if inspect.isfunction(value) and str(value.__module__).startswith("swaynet."):
        return _RELEASED.get(value.__qualname__)
    return None


class Fingerprinter:
    """Call it with a value. It remembers what it has seen, so use one for a whole plan."""

    def __init__(self) -> None:
        self.opaque: list[str] = []  # the kinds of thing that could not be looked into
        self.modules: dict[str, ModuleType] = {}  # the user's own, where the code holds a whole one
        self._nonce = secrets.token_hex(8)
        self._path: list[int] = []
        self._known: dict[int, tuple[object, object]] = {}

    def __call__(self, value: object) -> object:
        """Plain data. For numbers, text and lists of those it is what `describe` gives."""
        if type(value) in (bool, int, float, str, type(None)) or isinstance(value, np.number):
            return repr(value) if isinstance(value, np.complexfloating) else describe(value)
        if released := _released_fingerprint(value):
            return released
        if id(value) in self._path:
            return ["again", self._path[::-1].index(id(value))]
        if id(value) not in self._known:
            self._path.append(id(value))
            try:
                result = self._look_into(value)
            except Exception:  # pickling may raise anything
                self.opaque.append(type(value).__name__)
                result = [self._nonce, id(value)]
            finally:
                self._path.pop()
            is_plain = type(value) in (list, tuple, dict)
            self._known[id(value)] = value, result if is_plain else digest(result)
        return self._known[id(value)][1]

    def of_modules(self) -> dict[str, str]:
        """Of what is in `modules`. It stands apart, since older folders have their names only."""
        found: dict[str, str] = {}
        while waiting := sorted(self.modules.keys() - found.keys()):
            inner = Fingerprinter()
            members = vars(self.modules[waiting[0]]).items()
            found[waiting[0]] = digest({n: inner(m) for n, m in members if not n.startswith("__")})
            self.modules |= inner.modules
            self.opaque += inner.opaque
        return found

    def _look_into(self, value: object) -> object:
        """Plain data for a container, an array, a graph or a table. The rest is `_code`'s."""
        if isinstance(value, enum.Enum):
            return [type(value).__name__, value.name, self(value.value)]
        if type(value) in (list, tuple):
            return [self(item) for item in value]  # type: ignore[attr-defined]
        if isinstance(value, Mapping) and type(value).__name__ in ("dict", "mappingproxy"):
            return {f"{self(key)}": self(item) for key, item in value.items()}
        if isinstance(value, Set):
            return sorted(digest(self._apart(item)) for item in value)
        if isinstance(value, bytes):
            return hashlib.sha256(value).hexdigest()
        if isinstance(value, np.ndarray):
            content = self(value.tolist()) if value.dtype.hasobject else self(value.tobytes())
            return [value.dtype.str, value.shape, content]
        # These two keep caches, which depend on what was done with them.
        if isinstance(value, nx.Graph):
            parts = value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
            return [type(value).__name__, self(parts)]
        if isinstance(value, pd.DataFrame | pd.Series):
            return self(pd.DataFrame(value).to_dict("split"))
        return self._code(value)

    def _apart(self, item: object) -> object:
        """Without leaving notes, since the order of a set differs from one start to the next."""
        known = dict(self._known)
        result, self._known = self(item), known
        return result

    def _code(self, value: object) -> object:
        """Plain data for a module, a class or a function, or else for an object's pickle."""
        if isinstance(value, ModuleType):
            if not is_library(value.__name__):
                self.modules[value.__name__] = value
            return value.__name__
        if isinstance(value, type):
            own = [cls for cls in value.__mro__ if not is_library(cls.__module__)]
            members = [{n: self(m) for n, m in _members(cls)} for cls in own]
            # A library's own ancestry changes with its version, so only direct bases count.
            bases = [[base.__name__ for base in cls.__bases__] for cls in own]
            return [value.__name__, bases, members]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, CodeType):
            return list(self._instructions(value))
        if isinstance(value, property):
            return self([value.fget, value.fset])
        for inner in ("py_func", "__wrapped__"):  # Numba, caches, static and class methods
            if inspect.isfunction(getattr(value, inner, None)):
                return self(getattr(value, inner))
        if isinstance(value, functools.cached_property):
            return self(value.func)
        if isinstance(value, np.ufunc):
            return value.__name__
        recipe = value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return [getattr(value, "__module__", ""), recipe]
        return [self(list(part) if isinstance(part, Iterator) else part) for part in recipe]

    def _function(self, function: FunctionType) -> object:
        """A library's by its name. A user's by its bytecode and all that it reads."""
        captured = [*_contents(function), function.__defaults__, function.__kwdefaults__]
        if is_library(function.__module__):
            return [function.__module__, function.__qualname__, self(captured)]
        read = {}
        reachable = function.__globals__ | dict(
            zip(function.__code__.co_freevars, captured, strict=False)
        )
        for name, attributes, _ in uses(function.__code__):
            value = reachable.get(name)
            for attribute in attributes:
                if isinstance(value, ModuleType) and not is_library(value.__name__):
                    name, value = f"{name}.{attribute}", getattr(value, attribute, None)
            read[name] = value
        return [self(function.__code__), self(captured), self(read), is_compiled(function)]

    def _instructions(self, code: CodeType) -> Iterator[object]:
        """The bytecode, without what depends on its layout."""
        steps = [step for step in dis.get_instructions(code) if step.opname not in _PADDING]
        offsets = [step.offset for step in steps]
        yield code.co_varnames
        for step in steps:
            argument = step.argval
            if step.opcode in dis.hasjrel:
                argument = int(np.searchsorted(offsets, argument))
            elif step.opname == "KW_NAMES":
                argument = code.co_consts[step.arg or 0]
            yield step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), self(argument)


def _members(cls: type) -> Iterator[tuple[str, object]]:
    """A class's own members, without those that Python or Mesa adds."""
    for name, member in vars(cls).items():
        is_slot = inspect.ismemberdescriptor(member) or type(member).__name__ == "_tuplegetter"
        if inspect.isfunction(member) or not (is_slot or name.startswith(_BOOKKEEPING)):
            yield name, member


def _contents(function: FunctionType) -> Iterator[object]:
    """What each cell of the closure holds, or None."""
    for cell in function.__closure__ or ():
        yield from contents_of(cell) or [None]
