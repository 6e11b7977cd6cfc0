"""Compiling every kernel at once, for a server whose visitors must not wait for any."""

import contextlib
import functools
import importlib
import os
import pkgutil
import subprocess
import sys

from swaynet.bindings import KERNEL_SOURCES, built_in
from swaynet.jit import notice
from swaynet.jit.functions import Kernel


def all_kernels() -> list[Kernel]:
    packages = [importlib.import_module(f"swaynet.{name}") for name in KERNEL_SOURCES]
    modules = (
        importlib.import_module(found.name)
        for package in packages
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    )
    members = (member for module in modules for member in vars(module).values())
    return list(dict.fromkeys(member for member in members if isinstance(member, Kernel)))


def compile_all() -> None:
    """If the cache lacks any, a second process works through the list from its other end."""
    with contextlib.ExitStack() as cleanup:

        @functools.cache
        def call_for_help(text: str) -> None:
            print(text, file=sys.stderr, flush=True)
            if (os.cpu_count() or 1) > 1:
                command = sys.executable, "-P", "-m", __name__
                helper = cleanup.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
                cleanup.callback(helper.kill)

        with notice.sent_to(call_for_help):
            for kernel in all_kernels():
                _load(kernel)


def _load(kernel: Kernel) -> None:
    if kernel not in (built_in.ROUTINE, built_in.ANY, built_in.LISTENER):
        kernel.load()
        return
    try:
        built_in.address_of(kernel)
    except built_in.CompilerBroken as error:
        built_in.warn_once_of(error)


if __name__ == "__main__":
    for kernel in reversed(all_kernels()):
        _load(kernel)
