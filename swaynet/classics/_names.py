"""Models by name: `axelrod` from the library, or `FILE.py:Class`.

A file of code runs only where the user has named it, on the command line or in a spec.
"""

import importlib.util
import inspect
import sys
import traceback
from pathlib import Path
from types import ModuleType

from swaynet import classics
from swaynet._errors import InputError, quote, suggestion
from swaynet._ownership import is_ours
from swaynet.model import CustomModel, OpinionModel

LIBRARY: dict[str, type[CustomModel]] = {
    cls.__module__.rpartition(".")[2].replace("_", "-"): cls
    for cls in (getattr(classics, name) for name in classics.__all__)
}


def split(name: str) -> tuple[str, str] | None:
    """The file and the class, if this names a file. A Windows path has a colon of its own."""
    file, _, cls = name.rpartition(":") if not name.endswith(".py") else (name, "", "")
    return (file, cls) if file.endswith(".py") else None


def find_model(name: object) -> type[OpinionModel]:
    """The class that a name stands for. If it names a file, that file is run."""
    if isinstance(name, str) and (in_file := split(name)):
        return _class_in(Path(in_file[0]).expanduser(), in_file[1])
    for known, cls in LIBRARY.items():
        if str(name).lower().replace("_", "-") in (known, cls.__name__.lower()):
            return cls
    raise InputError(
        f"There is no model {quote(name)}.{suggestion(name, LIBRARY)} `swaynet models` lists the "
        "library, and FILE.py:Class names one of your own."
    )


def name_of(cls: type) -> str | None:
    """The inverse, if there is one."""
    for name, classic in LIBRARY.items():
        if cls is classic:
            return name
    if is_ours(cls):
        return None
    module = sys.modules.get(cls.__module__)
    file = Path(getattr(module, "__file__", None) or "")
    if not (file.suffix == ".py" and file.is_file() and vars(module).get(cls.__name__) is cls):
        return None
    # To name a script without a main guard would run all of it again.
    is_safe = cls.__module__ != "__main__" or b"__main__" in file.read_bytes()
    return f"{file.resolve()}:{cls.__name__}" if is_safe else None


def _class_in(path: Path, wanted: str) -> type[OpinionModel]:
    """The file's model of this name, or its only one if the name is empty."""
    module = _module_of(path)
    models = {
        name: value
        for name, value in vars(module).items()
        if inspect.isclass(value) and issubclass(value, OpinionModel)
    }
    own = [name for name, cls in models.items() if cls.__module__ == module.__name__]
    if wanted in models or (not wanted and len(own) == 1):
        return models[wanted or own[0]]
    if not own:
        raise InputError(f"{path} defines no subclass of CustomModel.")
    problem = f"has no model {quote(wanted)}" if wanted else "has several models"
    raise InputError(f"{path} {problem}. Name one of {', '.join(own)}, as in {path}:{own[-1]}.")


def _module_of(path: Path) -> ModuleType:
    """Run the file as a module, under a name that no other module has."""
    if not path.is_file():
        raise InputError(f"There is no file {quote(str(path))}.")
    file = path.resolve()
    # Its neighbours can be imported, as when it is run as a script. They hide nothing.
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    name = file.stem.replace(".", "_")
    while not _is_free(name, file):
        name += "_"
    module = ModuleType(name)
    module.__file__, sys.modules[name] = str(file), module
    try:
        exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    except Exception as error:  # the user's code may raise anything
        del sys.modules[name]
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    return module


def _is_free(name: str, file: Path) -> bool:
    """A file that is called random.py must not take the place of Python's."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None) == str(file)
    known = importlib.util.find_spec(name)
    return known is None or known.origin == str(file)
