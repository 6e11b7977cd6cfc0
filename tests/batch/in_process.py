"""A sweep without workers, which take longer to start than most sweeps here take to run."""

import pytest

import swaynet
from swaynet import OpinionModel
from swaynet.batch import load_runs
from swaynet.batch._job import execute
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.batch._sweep import run_plan


def here(spec, folder, model_class=OpinionModel):
    """As one worker would, with a file for each run."""

    def executor(context, runs):
        assert context.version == swaynet.__version__
        return ([execute(context, run)] for run in runs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("swaynet.batch._store.FLUSH_ROWS", 1)
        store = run_plan(Plan(parse_spec(spec, model_class)), folder, executor, None)
    assert store.first_error == ""
    return load_runs(folder)
