"""Timing on a machine whose speed drifts."""

import subprocess
import sys
import time

import numpy as np
import psutil

SWAYNET = [sys.executable, "-m", "swaynet"]


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def interleaved(works, rounds):
    """Seconds per round for each work. Taking turns exposes all to the same drift."""
    for work in works.values():
        work()
    times = np.array([[seconds(work) for work in works.values()] for _ in range(rounds)])
    return dict(zip(works, times.T, strict=True))


def command_cost(*command):
    """Wall seconds and the peak memory, in MB, of the process itself."""
    began, peak = time.perf_counter(), 0
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    watched = psutil.Process(process.pid)
    while process.poll() is None:
        peak = max(peak, watched.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - began, peak / 1e6


def report(what, value, target=""):
    print(f"{what:<66}{value:>20}   {target}", flush=True)
