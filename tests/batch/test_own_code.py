"""Users' classes on their way to the workers, and workers that lose their masters."""

import json
import subprocess
import sys

import pytest

from swaynet.batch import _local, load_runs
from tests.helpers import SWAYNET, wait_for

pytestmark = pytest.mark.xdist_group("workers")  # one process, and so one Dask cluster

STRATEGIES = """
import limits
from limits import cubed
from swaynet import EndogenousAgent, compiled

class Modest(EndogenousAgent):
    @compiled
    def accepts(self, move):
        return move.new_target.in_degree < limits.FAME and super().accepts(move)

    @compiled
    def pull(self, gap):
        return cubed(gap)
"""
STUDY = """
import sys
from distributed import Client
from swaynet import OpinionModel
from swaynet.batch import sweep
from strategies import Modest

if __name__ == "__main__":
    spec = {"ticks": 10_000, "replicates": 2, "parameters": {"n_agents": 50, "agent_class": Modest}}
    tables = [sweep(spec, workers=1)]
    sys.path.pop(0)
    with Client(sys.argv[1]) as client:  # whose workers cannot import the user's modules
        tables.append(sweep(spec | {"replicates": 4}, scheduler=client))  # it has four threads
    for table in tables:
        for row in table.itertuples():
            model = OpinionModel(**spec["parameters"], rng=row.seed)
            model.run(10_000)
            assert row.spread == model.spread, row.error
"""


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_compiled_rules_on_local_cores_and_dask(tmp_path, dask_client):
    (study := tmp_path / "study").mkdir()
    (study / "strategies.py").write_text(STRATEGIES)
    (study / "limits.py").write_text("FAME = 10\ndef cubed(x): return x**3")
    script = f"import sys; sys.path.insert(0, {str(study)!r})\n{STUDY}"
    command = [sys.executable, "-c", script, dask_client.scheduler.address]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_lost_scheduler_says_how_to_resume(tmp_path):
    dask, info = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", info]
    (spec := tmp_path / "spec.toml").write_text("ticks = 5000\nreplicates = 10_000")
    scheduler = subprocess.Popen([*dask, "scheduler", *local, "--port", "0"])
    worker = subprocess.Popen([*dask, "worker", *local, "--nthreads", "1", "--no-nanny"])
    try:
        wait_for(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        command = [*SWAYNET, "sweep", spec, "--out", tmp_path, "--scheduler", address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as sweep:
            wait_for(lambda: list(tmp_path.glob("runs/*.parquet")))
            scheduler.kill()
            said = sweep.stderr.read()
    finally:
        for process in scheduler, worker:
            process.kill()
            process.wait()
    assert sweep.returncode == 1 and "again to resume" in said and "Traceback" not in said
    assert load_runs(tmp_path).error.isna().all()


def test_a_worker_notices_a_dead_parent_without_being_adopted(monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "import time; time.sleep(0.3)"]) as parent:
        monkeypatch.setattr("os.getppid", lambda: parent.pid)  # as on Windows
        monkeypatch.setattr("os._exit", sys.exit)
        with pytest.raises(SystemExit):
            _local._follow(parent.pid)
        assert parent.poll() == 0
