"""Users' classes on their way to the workers."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.xdist_group("own code")

STRATEGIES = """
from swaynet import EndogenousAgent, compiled

class Modest(EndogenousAgent):
    @compiled
    def accepts(self, move):
        return move.new_target.in_degree < 10 and super().accepts(move)

    @compiled
    def pull(self, gap):
        return gap**3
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
    folder = sys.path.pop(0)  # so that Dask's worker cannot import the user's modules
    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as c:
        tables.append(sweep(spec, scheduler=c))
    for table in tables:
        for row in table.itertuples():
            model = OpinionModel(**spec["parameters"], rng=row.seed)
            model.run(10_000)
            assert row.spread == model.spread, row.error
"""


def test_compiled_rules_on_local_cores_and_dask(tmp_path):
    (study := tmp_path / "study").mkdir()
    (study / "strategies.py").write_text(STRATEGIES)
    script = f"import sys; sys.path.insert(0, {str(study)!r})\n{STUDY}"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300)
