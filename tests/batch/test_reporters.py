"""What users' reporters and keywords give arrives whole, whichever worker ran it."""

import numpy as np
import pandas as pd

from swaynet import OpinionModel
from swaynet.batch import load_runs, load_series, summarise
from swaynet.batch._job import execute
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.batch._sweep import mention_repeats, run_plan
from tests.batch.in_process import here

SMALL = {"n_agents": 12, "ticks": 20}


def test_reporters_of_every_type_and_name(tmp_path, caplog):
    reporters = {
        "verdict": lambda m: [None, "wide", None][int(m.tolerance)],
        "mixed": lambda m: [1.5, "text", np.arange(2)][int(m.tolerance)],
        "long": lambda m: np.arange(2000) / 7,
        "table": lambda m: np.zeros((40, 40)),
        "error": lambda m: 0.25,
        "seed": lambda m: 3,
        "regime": lambda m: "mine",
        "n_links": "n_links",
    }
    spec = {"parameters": SMALL | {"model_reporters": reporters}, "grid": {"tolerance": [0, 1, 2]}}
    for runs in here(spec, tmp_path), pd.read_parquet(tmp_path / "runs").sort_values("tolerance"):
        assert runs.verdict.fillna("").tolist() == ["", "wide", ""]
        assert runs.mixed.tolist() == ["1.5", "text", "[0.0, 1.0]"]
        row = runs.iloc[0]
        assert row["long"].tolist() == (np.arange(2000) / 7).tolist() and "..." not in row.table
        assert (row.reported_error, row.reported_seed, row.reported_regime) == (0.25, 3, "mine")
        assert row.seed > 3 and row.regime != "mine" and row.n_links == 120
    assert "so yours is reported_error" in caplog.text
    assert summarise(tmp_path).reported_error.tolist() == [0.25] * 3
    assert set(load_series(tmp_path).reported_seed) == {3}


def test_no_run_sees_what_another_did_to_keywords_classes_or_closures(tmp_path):
    captured = []

    class Hoarding(OpinionModel):
        count = 0

        def __init__(self, notes, **parameters):
            notes.append(1)
            captured.append(1)
            Hoarding.count += 1
            held = len(notes) + len(captured) + Hoarding.count
            super().__init__(**parameters, model_reporters={"held": lambda m: held})

    spec = {"replicates": 3, "parameters": SMALL | {"notes": []}}
    assert here(spec, tmp_path, Hoarding).held.tolist() == [3, 3, 3]


def test_a_classs_own_run_length_is_kept(tmp_path):
    short = type("Short", (OpinionModel,), {"max_ticks": 30})
    assert here({"parameters": {"n_agents": 12}}, tmp_path, short).tick.tolist() == [30]


def test_a_row_for_every_case_in_their_order(tmp_path, caplog):
    tolerances = [0.9, 0.2, 0.9, 0.5, 0.2]
    spec = {"replicates": 2, "parameters": SMALL, "cases": [{"tolerance": t} for t in tolerances]}
    assert len(here(spec, tmp_path)) == 6
    runs = load_runs(tmp_path, by_case=True)
    assert runs.case.tolist() == np.repeat(range(5), 2).tolist()
    assert runs.tolerance.tolist() == np.repeat(tolerances, 2).tolist()
    assert summarise(tmp_path, by_case=True).tolerance.tolist() == tolerances
    mention_repeats(Plan(parse_spec(spec)), "by_case=True")
    assert "2 of the spec's 5 parameter sets repeat" in caplog.text


def test_a_series_with_text_is_kept_and_one_of_tables_is_announced(tmp_path, caplog):
    reporters = {
        "verdict": lambda m: "early" if m.tick < 10 and m.tolerance else m.tick / 2,
        "table": lambda m: np.zeros((2, 2)),
    }
    fixed = SMALL | {"model_reporters": reporters, "ticks_per_step": 10}
    here({"parameters": fixed, "grid": {"tolerance": [0, 1]}}, tmp_path)
    assert load_series(tmp_path).verdict.tolist() == [0, 5, 10, "early", 5, 10]
    assert caplog.text.count("Only the last table is kept") == 1


def test_pandas_opens_a_sweep_that_was_interrupted(tmp_path, monkeypatch):
    def executor(context, runs):
        for run in runs:
            yield [execute(context, run)]
            opened.append(pd.read_parquet(tmp_path / "runs"))

    monkeypatch.setattr("swaynet.batch._store.FLUSH_ROWS", 1)
    voters = [{"dynamics": "voter", "rate": rate, "ticks": 500} for rate in (0, 1e-9, 1, 1e-8)]
    opened, spec = [], {"parameters": {"n_agents": 12}, "cases": [{"ticks": 1}, *voters]}
    run_plan(Plan(parse_spec(spec)), tmp_path, executor, None)
    assert [runs.consensus_tick.count() for runs in opened[1:]] == [0, 0, 1, 1]
