"""Which names the user's code reads and sets, as far as its bytecode tells.

This decides whether a setting is said to have no effect. So where it cannot tell, a name counts as
read.
"""

import dis
import functools
import inspect
import itertools
import operator
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from types import CodeType, FunctionType

from swaynet._code import contents_of, names_in
from swaynet._ownership import is_library, is_ours

_LOADS_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR")
_READ_BY_COMPUTED_NAME = ("vars", "eval", "attrgetter", "__dict__")
# Where properties, bound and static methods, decorators and Numba keep their function.
_WRAPPED = ("fget", "fset", "func", "__func__", "__wrapped__", "py_func")
_LONGEST = 100  # a longer list or dictionary is taken to hold data, and no code


@dataclass
class Usage:
    """The names that some code reads and sets."""

    attributes: set[str] = field(default_factory=set)  # read from anything but `.traits`
    traits: set[str] = field(default_factory=set)  # read from `.traits`, or by `get_trait`
    of_unknown_owner: set[str] = field(default_factory=set)  # attributes that may yet be traits
    texts: set[str] = field(default_factory=set)  # any of which may be a name
    assigned: set[str] = field(default_factory=set)  # as an attribute, or as a call's keyword
    passes_traits_on: bool = False  # as in `mine = self.traits`
    computes_names: bool = False

    def reads(self, *names: str) -> bool:
        """Whether it reads any of these parameters, or calls any of these methods."""
        return self.computes_names or any(n in self.attributes or n in self.texts for n in names)

    def reads_trait(self, name: str) -> bool:
        if self.passes_traits_on and name in self.of_unknown_owner:
            return True
        return self.computes_names or name in self.traits or name in self.texts

    def may_set(self, *names: str) -> bool:
        """Whether it may assign any of these names, or pass it as a keyword."""
        return any(name in self.assigned or name in self.texts for name in names)

    def add(self, other: "Usage") -> None:
        """Take in all that the other has found."""
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) | value)


def usage_of(classes: Iterable[type], others: Iterable[object]) -> Usage:
    """Of these classes and other objects, and of all the user's code that they lead to."""
    classes = [cls for cls in classes if not is_ours(cls)]
    search = _Search(packages={_package_of(cls) for cls in classes} - {"swaynet"})
    for cls in classes:
        search.look_into_class(cls)
    for value in others:
        search.look_into(value)
    return search.usage


def _package_of(code: object) -> str:
    return str(getattr(code, "__module__", "")).partition(".")[0]


class _Search:
    """`packages` are those of the model's classes, which count as the user's even if installed."""

    def __init__(self, packages: set[str]) -> None:
        self.usage, self._packages = Usage(), packages
        self._seen: dict[int, object] = {}

    def _is_users(self, module: str | None, home: str = "") -> bool:
        is_beside_the_model = module == home or str(module).partition(".")[0] in self._packages
        return is_beside_the_model or not is_library(module)

    def _is_new(self, value: object) -> bool:
        """Whether the search meets this value for the first time, which it then notes."""
        is_new = id(value) not in self._seen
        self._seen[id(value)] = value
        return is_new

    def look_into_class(self, cls: type) -> None:
        """A method that a subclass replaces counts only if something calls that name."""
        replacing: set[str] = set()
        for base in cls.__mro__:
            if is_ours(base) or base.__module__ == "builtins":
                continue
            for name, member in vars(base).items():
                if name not in replacing or self.usage.reads(name):
                    self.look_into(member, home=base.__module__)
            replacing |= vars(base).keys()

    def look_into(self, value: object, home: str = "") -> None:
        """Functions of the module `home` are the user's, wherever that is."""
        if isinstance(value, str | int | float | None) or not self._is_new(value):
            return
        if inspect.isfunction(value) and self._is_users(value.__module__, home):
            self._look_into_function(value)
        elif inspect.isclass(value) and self._is_users(value.__module__):
            self.look_into_class(value)
        else:
            for part in self._parts_of(value):
                self.look_into(part, home)

    def _look_into_function(self, function: FunctionType) -> None:
        """Its own bytecode, and then the globals, cells and defaults that it uses."""
        self.usage.add(_usage_in(function.__code__))
        names = names_in(function.__code__)
        held = [function.__globals__.get(name) for name in names]
        held += [content for cell in function.__closure__ or () for content in contents_of(cell)]
        for module in filter(inspect.ismodule, held[:]):
            if self._is_users(module.__name__):
                held += [vars(module).get(name) for name in names]
        for value in [*held, *(function.__defaults__ or ())]:
            self.look_into(value, home=function.__module__)

    def _parts_of(self, value: object) -> list[object]:
        """What a container, a wrapper or a user's object holds that may be code."""
        if isinstance(value, dict | list | tuple):
            items = value.values() if isinstance(value, dict) else value
            return list(items) if len(value) <= _LONGEST else []
        if isinstance(value, operator.attrgetter):
            self.usage.computes_names = True
        if isinstance(value, functools.partial):
            return [value.func, *value.args, *value.keywords.values()]
        if self._is_users(type(value).__module__):
            return [type(value), *getattr(value, "__dict__", {}).values()]
        if callable(value) or hasattr(type(value), "__get__"):
            return [getattr(value, name, None) for name in _WRAPPED]
        return []


@functools.lru_cache(maxsize=4096)
def _usage_in(code: CodeType) -> Usage:
    """Of one function's bytecode, with its lambdas and comprehensions."""
    usage = Usage(computes_names=any(name in code.co_names for name in _READ_BY_COMPUTED_NAME))
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for before, step, after in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME" and not _is_installed(step.argval):
            usage.computes_names = True  # that module may not even be loaded yet
        elif step.opname == "LOAD_GLOBAL" and step.argval == "getattr":
            usage.computes_names |= not _has_a_plain_name(steps[steps.index(after) :])
        elif step.opname in _LOADS_ATTRIBUTE:
            _note_attribute(usage, before, step.argval, after)
        elif step.opname == "STORE_ATTR":
            usage.assigned.add(step.argval)
        elif step.opname == "KW_NAMES" or after.opname == "CALL_KW":
            usage.assigned.update(code.co_consts[step.arg or 0])
        elif step.opname == "LOAD_CONST":
            names = usage.traits if before.argval == "get_trait" else usage.texts
            names.update(_texts_in(step.argval))
    for inner in filter(inspect.iscode, code.co_consts):
        usage.add(_usage_in(inner))
    return usage


def _is_installed(module: str) -> bool:
    top = module.partition(".")[0]
    return bool(top) and (top in sys.stdlib_module_names or top in sys.modules) and is_library(top)


def _has_a_plain_name(arguments: list[dis.Instruction]) -> bool:
    """Whether these steps give `getattr` an owner, a constant name, and at most a constant more."""
    after_owner = itertools.dropwhile(lambda step: step.opname == "LOAD_ATTR", arguments[1:])
    constants = ("LOAD_CONST", "LOAD_SMALL_INT")
    following = next((step for step in after_owner if step.opname not in constants), None)
    is_one_variable = not isinstance(arguments[0].argval, tuple)
    return is_one_variable and following is not None and following.opname in ("PRECALL", "CALL")


def _note_attribute(
    usage: Usage, before: dis.Instruction, name: str, after: dis.Instruction
) -> None:
    """Sort an attribute that is read, by the instructions before and after it."""
    owner = before.argval
    if "FAST" in before.opname and isinstance(owner, tuple):  # from Python 3.13 on, two at once
        owner = owner[-1]
    if owner == "traits":
        usage.traits.add(name)
        return
    usage.attributes.add(name)
    if owner not in ("model", "self"):
        usage.of_unknown_owner.add(name)
    if name == "traits" and after.opname not in (*_LOADS_ATTRIBUTE, "STORE_ATTR"):
        usage.passes_traits_on = True
    if name in ("parameters", "get_trait") and after.opname != "LOAD_CONST":
        usage.computes_names = True


def _texts_in(constant: object) -> Iterator[str]:
    if isinstance(constant, str):
        yield constant
    elif isinstance(constant, tuple | frozenset):
        for item in constant:
            yield from _texts_in(item)
