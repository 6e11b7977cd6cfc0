"""Real processes, really killed."""

import contextlib
import json
import subprocess
import sys

import pandas as pd
import psutil
import pytest

from swaynet.batch import load_runs, sweep
from tests.helpers import SWAYNET, wait_for

pytestmark = [pytest.mark.xdist_group("survival"), pytest.mark.same_on_any_mesa, pytest.mark.slow]
RUNS = 60


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    path = tmp_path_factory.mktemp("spec") / "spec.toml"
    # Long enough that even a quick machine writes its first rows before it has all of them.
    path.write_text(f"ticks = 40_000\nreplicates = {RUNS // 2}\n[grid]\ntolerance = [0.5, 1.5]")
    return path


@pytest.fixture(scope="module")
def expected(spec):
    return sweep(spec)


@contextlib.contextmanager
def started(*command, **options):
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
            process.wait()


def wait_until_midway(folder):
    wait_for(lambda: list(folder.glob("runs/*.parquet")))
    assert len(load_runs(folder)) < RUNS


def workers_of(process):
    workers = []
    for child in process.children():
        with contextlib.suppress(psutil.NoSuchProcess):
            if "LokyProcess" in " ".join(child.cmdline()):
                workers.append(child)
    return workers


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_sweep_resumes(spec, expected, tmp_path):
    command = [*SWAYNET, "sweep", spec, "--out", tmp_path, "--workers", "2"]
    with started(*command) as process:
        wait_until_midway(tmp_path)
        workers = workers_of(process)
    assert len(workers) == 2 and len(load_runs(tmp_path)) < RUNS
    wait_for(lambda: all(map(is_gone, workers)))
    subprocess.run(command, check=True, timeout=300)
    pd.testing.assert_frame_equal(load_runs(tmp_path), expected)


def test_a_killed_worker_is_replaced(spec, expected, tmp_path):
    with started(*SWAYNET, "sweep", spec, "--out", tmp_path, "--workers", 2) as process:
        wait_until_midway(tmp_path)
        first = workers_of(process)
        first[0].kill()
        wait_for(lambda: set(workers_of(process)) - set(first))
        assert process.wait(300) == 0
    pd.testing.assert_frame_equal(load_runs(tmp_path), expected)


PRIVATE_STUDY = """
import sys
from distributed import Client
from swaynet.batch import sweep
from strategies import Loyal

spec = {"ticks": 50, "parameters": {"network": "ring.csv", "agent_class": Loyal}}
with Client(sys.argv[1]) as client:
    (row,) = sweep(spec, scheduler=client).itertuples()
assert (row.n_agents, row.acceptance_rate) == (3, 0), row.error
"""
STRATEGIES = """
from swaynet import EndogenousAgent

class Loyal(EndogenousAgent):
    def accepts(self, move):
        return False
"""


def test_dask_gives_the_same_table_and_survives_a_lost_worker(spec, expected, tmp_path):
    dask, loopback = [sys.executable, "-m", "dask"], ["--host", "127.0.0.1", "--no-dashboard"]
    loopback += ["--dashboard-address", "127.0.0.1:0"]
    info, study = tmp_path / "scheduler.json", tmp_path / "study"
    with contextlib.ExitStack() as stack:
        stack.enter_context(
            started(*dask, "scheduler", *loopback, "--port", 0, "--scheduler-file", info)
        )
        wait_for(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        worker = [*dask, "worker", address, *loopback, "--nthreads", 1, "--no-nanny"]
        workers = [stack.enter_context(started(*worker, cwd=tmp_path)) for _ in range(2)]

        pd.testing.assert_frame_equal(sweep(spec, scheduler=address), expected)

        with started(
            *SWAYNET, "sweep", spec, "--out", tmp_path / "out", "--scheduler", address
        ) as run:
            wait_until_midway(tmp_path / "out")
            workers[0].kill()
            assert run.wait(300) == 0
        pd.testing.assert_frame_equal(load_runs(tmp_path / "out"), expected)

        # The remaining worker can see neither this module nor this file.
        study.mkdir()
        (study / "strategies.py").write_text(STRATEGIES)
        (study / "ring.csv").write_text("source,target\na,b\nb,c\nc,a\n")
        subprocess.run(
            [sys.executable, "-c", PRIVATE_STUDY, address], cwd=study, check=True, timeout=300
        )
