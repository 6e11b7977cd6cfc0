"""Sending a sweep's code to its workers."""

import contextlib
import inspect
import sys

import cloudpickle

from swaynet._ownership import is_library
from swaynet.batch._job import SweepContext


def pickle_with_code(context: SweepContext) -> bytes:
    """Include the user's own modules as they are now, which may not be as they are on disk."""
    own = [module for name, module in list(sys.modules.items()) if _is_users(name, module)]
    with contextlib.ExitStack() as undo:
        for module in own:
            cloudpickle.register_pickle_by_value(module)
            undo.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(context)


def _is_users(name: str, module: object) -> bool:
    """Whether it is a module of the user's own, which can be pickled by value."""
    file = getattr(module, "__dict__", {}).get("__file__")
    is_python = str(file).endswith(".py") or (file is None and hasattr(module, "__path__"))
    is_known_as = inspect.ismodule(module) and module.__name__ == name
    return is_known_as and not is_library(name) and is_python and name != "__main__"
