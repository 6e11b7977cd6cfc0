"""Fingerprints, which tell whether two sweeps ask for the same thing.

Seeds and stored run ids come from these, so what they give for a value must never change.
"""

import hashlib
import inspect
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.inputs import Inputs


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def describe_inputs(inputs: Inputs) -> dict[str, str]:
    """By content, so that data may move or be saved again without becoming other data."""
    described = {}
    if network := inputs.network:
        arrays = [
            describe(network.out_degrees.astype("<i8")),
            describe(network.targets.astype("<u4")),
        ]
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


def _code_of(value: Any) -> Any:
    if isinstance(value, property):
        return _code_of(value.fget)
    if isinstance(value, staticmethod | classmethod):
        return _code_of(value.__func__)
    if inspect.isfunction(value):
        # Classes from one factory share their source and differ in what they captured.
        captured = [
            *(cell.cell_contents for cell in value.__closure__ or ()),
            *(value.__defaults__ or ()),
        ]
        plain = [_plain(item) for item in captured]
        try:
            return [inspect.getsource(value), plain]
        except OSError:  # typed at a prompt
            constants = [c for c in value.__code__.co_consts if not inspect.iscode(c)]
            return [value.__code__.co_code.hex(), value.__code__.co_names, repr(constants), plain]
    if inspect.isclass(value):
        return [
            {
                name: _code_of(member)
                for name, member in vars(cls).items()
                if inspect.isfunction(member) or not name.startswith(("__", "_datasets"))
            }
            for cls in value.__mro__
            if cls.__module__.partition(".")[0] not in ("swaynet", "mesa", "builtins", "typing")
        ]
    return _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return (
        describe(value) if isinstance(value, str | int | float | np.generic | np.ndarray) else None
    )
