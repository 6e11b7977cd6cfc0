"""Descriptions of a sweep's arguments as plain data.

Seeds, and the run ids of version 1 folders, come from these, so what they give for a value must
never change. They miss some differences in code, which `_fingerprint.py` sees.
"""

import contextlib
import hashlib
import inspect
import json
import re
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.inputs import Inputs


def digest(value: Any) -> str:
    """A short checksum of plain data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def describe_inputs(inputs: Inputs) -> dict[str, str]:
    """By content, so that data may move or be saved again without becoming other data."""
    described = {}
    if network := inputs.network:
        arrays = [
            describe(network.out_degrees.astype("<i8")),
            describe(network.targets.astype("<u4")),
        ]
        if network.weights is not None:
            arrays.append(describe(network.weights.astype("<f8")))
        described["network"] = digest([arrays, list(map(str, network.labels))])
    if inputs.opinions is not None:
        described["opinions"] = describe(inputs.opinions.astype("<f8"))
    return described


def describe(value: Any, with_code: bool = True) -> Any:
    """Plain data that stands for the value. Without code, a class is only its name."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, list | tuple):
        return [describe(item, with_code) for item in value]
    if isinstance(value, Mapping):
        return {str(key): describe(item, with_code) for key, item in value.items()}
    if inspect.isclass(value) or inspect.isfunction(value):
        return [value.__name__, _code_of(value)] if with_code else value.__name__
    raise InputError(
        f"A sweep cannot record {quote(value)}. Use numbers, text, arrays, classes, functions, "
        "or lists and dictionaries of those."
    )


def _code_of(value: Any, within: tuple[Any, ...] = ()) -> Any:
    """`within` holds the functions that led here, because one may have captured itself."""
    if isinstance(value, property):
        return _code_of(value.fget, within)
    if isinstance(value, staticmethod | classmethod):
        return _code_of(value.__func__, within)
    if inspect.isfunction(value):
        return None if value in within else _code_of_function(value, (*within, value))
    if inspect.isclass(value):
        return [
            {
                name: _state_of(member, within)
                for name, member in vars(cls).items()
                if inspect.isfunction(member) or not name.startswith(("__", "_datasets"))
            }
            for cls in value.__mro__
            if cls.__module__.partition(".")[0] not in ("swaynet", "mesa", "builtins", "typing")
        ]
    return None


def _code_of_function(function: Any, within: tuple[Any, ...]) -> Any:
    """Its source, or else its bytecode, and the values that it has captured."""
    # Classes from one factory share their source and differ in what they captured.
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    captured = _state_of([cells, function.__defaults__, function.__kwdefaults__], within)
    code = function.__code__
    # A function typed at a prompt has no source, and lambdas on one line share theirs.
    if code.co_name != "<lambda>":
        with contextlib.suppress(OSError):
            return [inspect.getsource(function), captured]
    constants = [constant for constant in code.co_consts if not inspect.iscode(constant)]
    return [code.co_code.hex(), code.co_names, _state_of(constants, within), captured]


def _state_of(value: Any, within: tuple[Any, ...]) -> Any:
    """Plain data for anything that a class or function holds; None where there is none."""
    if isinstance(value, str | int | float | np.generic | np.ndarray):
        return describe(value)
    if isinstance(value, Mapping):
        return _state_of(list(value.items()), within)
    if isinstance(value, Set):
        return sorted(json.dumps(_state_of(item, within)) for item in value)
    if isinstance(value, list | tuple):
        return [_state_of(item, within) for item in value]
    if inspect.isclass(value):
        return value.__name__
    if code := _code_of(value, within):
        return code
    # A text with an address or a path in it would differ from one start to the next.
    return None if re.search("^<| at 0x", text := repr(value)) else text
