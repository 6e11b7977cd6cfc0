"""Telling the user's code from ours, and from that of libraries."""

import functools
import sys
import sysconfig
from pathlib import Path

_INSTALLED = [Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib")]
# These bring their classes as any user does.
_AS_USERS = ("swaynet.classics.", "swaynet.experiments.")


def is_ours(cls: object) -> bool:
    """Whether swaynet or Mesa defines the class. None, which stands for no class, is not ours."""
    home = "" if cls is None else f"{cls.__module__}."
    return home.startswith(("swaynet.", "mesa.")) and not home.startswith(_AS_USERS)


@functools.cache
def is_library(module: str | None) -> bool:
    """Whether it is installed, as opposed to the user's own work."""
    top = (module or "builtins").partition(".")[0]
    if top == "swaynet" or top in sys.stdlib_module_names - {"__main__"}:
        return True
    found = sys.modules.get(top)
    place = getattr(found, "__file__", None) or next(iter(getattr(found, "__path__", ())), None)
    if top == "__main__" or not place:
        return False
    return is_installed(Path(place)) or _is_installed_with_mesa(top, Path(place))


def _is_installed_with_mesa(package: str, place: Path) -> bool:
    """`pip install --target` puts all libraries into one folder, which may have any name.

    A package in a folder of its own stays the user's, since stored sweeps know it by its code.
    """
    folder = place.parent.parent if place.stem == "__init__" else place.parent
    return all(any(folder.glob(f"{name}-*.dist-info")) for name in (package, "mesa", "numpy"))


def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python or to an installed package."""
    in_packages = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_packages or any(path.is_relative_to(home) for home in _INSTALLED)
