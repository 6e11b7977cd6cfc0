import json

import numpy as np
import pytest
from PIL import Image

from swaynet import InputError, OpinionModel
from swaynet.replay import Recording, record
from tests.helpers import snapshot, swaynet
from tests.replay.pages import data_in

pytestmark = pytest.mark.same_on_any_mesa


def test_a_comparison_at_the_papers_size_is_small_and_true(tmp_path):
    rules = "influence", "random", "optimal"
    *models, alone = (
        OpinionModel(tolerance=0.5, rule=rule, leap="auto", rng=1) for rule in (*rules, "random")
    )
    record(*models, ticks=318_000).save(path := tmp_path / "run.html")
    frames = data_in(path)["frames"]
    assert path.stat().st_size < 3e6 and (frames[0]["tick"], frames[-1]["tick"]) == (0, 318_000)
    alone.run(frames[40]["tick"])
    assert frames[40]["runs"][1]["histogram"] == list(np.histogram(alone.opinions, 50, (-1, 1))[0])
    alone.run(318_000 - alone.tick)
    assert snapshot(alone) == snapshot(models[1])


def test_who_talks_to_whom_counts_every_link_from_speaker_to_listener(tmp_path):
    model = OpinionModel(
        network=[(0, 1), (0, 2), (0, 3), (1, 2)], opinions=[1, -1, -1, 1], dynamics="voter"
    )
    Recording(model).save(path := tmp_path / "run.html")
    assert data_in(path)["frames"][0]["runs"][0]["talk"]["shares"] == [0.25, 0, 0.5, 0.25]


def test_the_command_writes_both_forms_and_keeps_an_earlier_one(tmp_path):
    (tmp_path / "run.html").write_text("mine")
    for name in "run.html", "run.gif":
        done = swaynet("run", "--ticks", 20_000, "--seed", 1, "--json", "--replay", tmp_path / name)
    frames = data_in(tmp_path / "run.html")["frames"]
    assert len(frames) == Image.open(tmp_path / "run.gif").n_frames == 21
    assert frames[-1]["runs"][0]["spread"] == json.loads(done.stdout)["spread"]
    assert (tmp_path / "run.previous-1.html").read_text() == "mine"
    refused = swaynet("run", "--ticks", 10**11, "--replay", tmp_path / "run.mp4")
    assert refused.returncode == 2 and ".html or .gif" in refused.stderr


def test_what_cannot_be_recorded_is_named():
    late, early = OpinionModel(n_agents=20), OpinionModel(n_agents=20)
    late.step()
    with pytest.raises(InputError, match="same tick"):
        record(late, early, ticks=10)
    with pytest.raises(InputError, match="number of ticks"):
        record(late)
    with pytest.raises(InputError, match="same max_ticks"):
        record(*(OpinionModel(n_agents=20, max_ticks=cap) for cap in (2000, 1000)))
