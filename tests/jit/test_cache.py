"""Code is compiled once, when it is first used, and a damaged cache only costs time."""

import os
import signal
import subprocess
import sys
import time

import pytest

from swaynet._signals import postponing_stops
from swaynet.bindings.ahead import all_kernels
from swaynet.engine import averaging, hubs, leaps, loop, meetings, rewiring
from swaynet.engine.links import rows
from swaynet.jit.notice import EVERY_TIME, ONCE

pytestmark = pytest.mark.same_on_any_mesa

COUNTING = """
import numpy as np
from numba.core import event
from swaynet.engine.census import moments
with event.install_recorder("numba:compile") as compiled:
    result = moments(np.array([1.0, 3.0]))
print(result, "compiled" if compiled.buffer else "loaded")
"""


def start(code, cache, **more):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)} | more
    return subprocess.Popen([sys.executable, "-c", code], env=environment, text=True, **pipes)


def output(code, cache, **more):
    return tuple(text.strip() for text in start(code, cache, **more).communicate())


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.slow
def test_a_damaged_entry_is_compiled_again_and_mended(tmp_path):
    assert output(COUNTING, tmp_path) == ("(2.0, 1.0) compiled", ONCE)
    for pattern, damage in ("*.nbi", lambda content: b""), ("*.nbc", flip_a_byte):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert output(COUNTING, tmp_path) == ("(2.0, 1.0) compiled", ONCE)
    assert output(COUNTING, tmp_path) == ("(2.0, 1.0) loaded", "")


@pytest.mark.slow
def test_processes_that_start_together_compile_once(tmp_path):
    together = [start(COUNTING, tmp_path) for _ in range(3)]
    said = sorted(process.communicate()[0].strip() for process in together)
    assert said == ["(2.0, 1.0) compiled", "(2.0, 1.0) loaded", "(2.0, 1.0) loaded"]


@pytest.mark.slow
def test_with_nowhere_to_cache_workers_still_share_the_work():
    code = (
        f"{COUNTING}\nimport subprocess, sys; subprocess.run([sys.executable, '-c', {COUNTING!r}])"
    )
    said = output(code, "", NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator")
    assert sorted(said[0].split("\n")) == ["(2.0, 1.0) compiled", "(2.0, 1.0) loaded"]
    assert said[1] == EVERY_TIME


def test_a_default_run_loads_nothing_that_it_does_not_use():
    code = """
import gc, swaynet
from swaynet.jit.functions import Kernel
model = swaynet.OpinionModel(rng=1); model.step(); model.summary()
print(*(k.__module__ for k in gc.get_objects() if isinstance(k, Kernel) and k._dispatcher))
"""
    used = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {loop.__name__, averaging.__name__} <= set(used)
    for module in meetings, hubs, rows, leaps, rewiring:
        has_kernels = any(kernel.__module__ == module.__name__ for kernel in all_kernels())
        assert has_kernels and module.__name__ not in used


def test_ctrl_c_waits_for_the_end_of_a_compilation_in_mid_tick():
    finished = False
    with pytest.raises(KeyboardInterrupt):
        with postponing_stops():
            signal.raise_signal(signal.SIGINT)
            finished = True
        for _ in range(1000):
            time.sleep(0.01)
    assert finished
