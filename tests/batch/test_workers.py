"""Workers that grow, share a process or pause, and data files that change under a sweep."""

import itertools
import os
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from swaynet import CustomModel, InputError
from swaynet.batch import _local, _stalls, load_runs, sweep

pytestmark = pytest.mark.xdist_group("workers")
SHORT = {"ticks": 11, "parameters": {"n_agents": 12, "ticks_per_step": 1}}


def with_reporters(replicates, **reporters):
    parameters = SHORT["parameters"] | {"model_reporters": reporters}
    return SHORT | {"replicates": replicates, "parameters": parameters}


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
@pytest.mark.filterwarnings("ignore:A worker stopped")
def test_a_worker_that_loky_replaces_for_its_size_goes_on():
    def hoard(model):
        if model.tick == 11:
            import builtins
            import time

            vars(builtins).setdefault("hoard", []).append(np.ones(45_000_000))
            time.sleep(1.1)  # loky looks at most once a second
        return os.getpid()

    runs = sweep(with_reporters(4, process=hoard), workers=1, progress=False)
    assert runs.error.isna().all() and runs.process.nunique() > 1


def test_a_worker_gets_one_thread_for_its_libraries_unless_the_user_says_more(monkeypatch, pool):
    spec = with_reporters(1, threads=lambda model: os.environ.get("OPENBLAS_NUM_THREADS"))
    limit = os.environ.get("OPENBLAS_NUM_THREADS", os.environ.get("OMP_NUM_THREADS", "1"))
    assert sweep(spec, scheduler=pool).threads[0] == limit
    monkeypatch.setenv("MKL_NUM_THREADS", "3")
    assert _local._one_thread_each()["MKL_NUM_THREADS"] == "3"


def counting_spec():
    """Each reporter counts its own calls, in another place."""
    calls, numbers, dice = [], itertools.count(1), random.Random(1)

    class Tally:
        on_the_class = 0

        def count(self):
            Tally.on_the_class += 1
            return Tally.on_the_class

    tally, box = Tally(), Tally()
    box.total = 0

    def in_an_object(model):
        box.total += 1
        return box.total

    return with_reporters(
        12,
        in_a_closure=lambda model: calls.append(1) or len(calls),
        in_an_iterator=lambda model: next(numbers),
        in_a_class=lambda model: tally.count(),
        in_an_object=in_an_object,
        in_a_default=lambda model, seen=[]: seen.append(1) or len(seen),
        drawn=lambda model: dice.random(),
    )


def assert_each_run_counted_alone(runs):
    assert runs.error.isna().all()
    assert (runs.filter(like="in_a") == 13).all(axis=None)  # Mesa tries each once more
    assert runs.filter(like="in_a").shape == (12, 5) and runs.drawn.nunique() == 1


def test_no_run_sees_what_an_earlier_one_has_counted(pool):
    assert_each_run_counted_alone(sweep(counting_spec(), scheduler=pool))


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
def test_the_threads_of_a_dask_worker_share_nothing(dask_client):
    assert_each_run_counted_alone(sweep(counting_spec(), scheduler=dask_client))


@pytest.fixture
def pause(dask_client, monkeypatch):
    """Pauses a worker as its memory monitor would."""
    monkeypatch.setattr(_stalls, "LOOK_AFTER", 0.5)
    monkeypatch.setattr(_stalls, "GIVE_UP_AFTER", 2)

    def set_status(name, addresses=None):
        def change(dask_worker):
            dask_worker.status = type(dask_worker.status)[name]

        dask_client.run(change, workers=addresses)

    yield lambda addresses=None: set_status("paused", addresses)
    set_status("running")


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_sweep_ends_with_a_word_when_all_workers_have_paused(dask_client, pause, caplog):
    pause()
    with pytest.raises(OSError, match=r"paused for lack of memory.*again to resume"):
        sweep(SHORT, scheduler=dask_client)
    assert "paused for lack of memory" in caplog.text


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_runs_that_wait_at_a_paused_worker_go_to_another(dask_client, pause, tmp_path, caplog):
    def pause_the_first_worker(model):
        from distributed import get_worker

        worker = get_worker()
        if worker.name == 0 and model.tick == 11:
            worker.loop.add_callback(setattr, worker, "status", type(worker.status).paused)

    runs = sweep(with_reporters(24, nothing=pause_the_first_worker), scheduler=dask_client)
    assert len(runs) == 24 and runs.error.isna().all()


def test_a_setting_without_effect_is_named_once_by_the_sweep(pool):
    spec = {"model": "deffuant", "ticks": 1, "replicates": 3, "parameters": {"mutual": True}}
    with pytest.warns(UserWarning, match="mutual has no effect") as said:
        sweep(spec, scheduler=pool)
    assert len(said) == 1


# Files that the user's code opens


def reading(read):
    class Informed(CustomModel):
        n_agents, ticks = 12, 1

        def setup(self):
            self.opinions = np.full(12, read())

    return Informed


@pytest.mark.parametrize(
    "read",
    [
        lambda path: float(Path(path).read_text()),
        lambda path: np.loadtxt(path),
        lambda path: pd.read_csv(path, header=None)[0][0],
    ],
)
def test_a_sweep_does_not_resume_on_a_changed_file(read, tmp_path, pool):
    data, out = tmp_path / "start.txt", tmp_path / "out"
    cls, path = reading(lambda: read(path)), str(data)
    data.write_text("0.25")
    sweep({"replicates": 1}, out, model_class=cls, scheduler=pool)
    data.write_text("0.75")
    with pytest.raises(
        InputError, match=r"the file .*start\.txt, which its code reads, has changed"
    ):
        sweep({"replicates": 2}, out, model_class=cls, scheduler=pool)
    data.write_text("0.25")
    runs = sweep({"replicates": 2}, out, model_class=cls, scheduler=pool)
    assert runs.mean_opinion.tolist() == [0.25, 0.25]


def test_a_file_that_changes_in_mid_sweep_ends_it(tmp_path, pool):
    path = str(tmp_path / "start.txt")
    Path(path).write_text("0.25")

    def read_and_have_it_edited():
        value = float(Path(path).read_text())
        os.system(f"echo 0.75 > {path}")
        return value

    with pytest.raises(InputError, match="has changed since the earlier runs"):
        cls = reading(read_and_have_it_edited)
        sweep({"replicates": 3}, tmp_path / "out", model_class=cls, scheduler=pool)
    assert load_runs(tmp_path / "out").mean_opinion.tolist() == [0.25]


def test_a_log_or_a_file_that_made_runs_fail_does_not_stop_a_resume(tmp_path, pool):
    data, log = str(tmp_path / "start.txt"), str(tmp_path / "log.txt")

    def read():
        with open(log, "a") as file:
            print("begun", file=file)
        return float(Path(data).read_text()) + 0 * len(Path(log).read_text())

    cls = reading(read)
    Path(data).write_text("a typo")
    assert sweep({"seed": 0}, tmp_path / "out", model_class=cls, scheduler=pool).error.notna().all()
    Path(data).write_text("0.5")
    for count in 1, 2:
        runs = sweep({"replicates": count}, tmp_path / "out", model_class=cls, scheduler=pool)
    assert runs.mean_opinion.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("write", "read"),
    [
        (
            lambda path, value: pd.DataFrame({"x": [value]}).to_parquet(path),
            lambda path: pd.read_parquet(path)["x"][0],
        ),
        (
            lambda path, value: np.array([value]).tofile(path),
            lambda path: np.memmap(path, float)[0],
        ),
    ],
)
def test_parquet_files_and_memory_maps_are_noticed_too(write, read, tmp_path, pool):
    path = str(tmp_path / "start")
    cls = reading(lambda: read(path))
    write(path, 0.25)
    sweep({"replicates": 1}, tmp_path / "out", model_class=cls, scheduler=pool)
    write(path, 0.75)
    with pytest.raises(InputError, match="which its code reads, has changed"):
        sweep({"replicates": 2}, tmp_path / "out", model_class=cls, scheduler=pool)
