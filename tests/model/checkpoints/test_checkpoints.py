import json
import random
from collections import Counter, OrderedDict, defaultdict, deque

import networkx as nx
import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel
from swaynet.classics import Axelrod, FlacheMacy, Sasahara
from tests.helpers import FIXTURES, snapshot


class Moody(EndogenousAgent):
    def accepts(self, move):
        return self.random.random() < self.rng.random()


class Lattice(OpinionModel):
    def __init__(self, side=4):
        super().__init__(
            network=nx.grid_2d_graph(side, side), agent_class=Moody, ticks_per_step=10, rng=1,
            collect_agents=True, model_reporters={"highest": lambda m: m.opinions.max()},
        )  # fmt: skip


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.npz"


def test_a_subclass_resumes_with_its_rows_labels_and_random_streams(path):
    model = Lattice()
    model.run(30)
    model.tolerance = 0.4
    model.save(path)
    loaded = Lattice.load(path)
    for each in (model, loaded):
        each.step()
    assert (snapshot(loaded), loaded.steps) == (snapshot(model), 4)
    for table in ("get_model_vars_dataframe", "get_agent_vars_dataframe"):
        assert getattr(loaded.datacollector, table)().equals(getattr(model.datacollector, table)())
    with pytest.raises(InputError, match=r"other classes: \['Lattice', 'Moody'\]"):
        OpinionModel.load(path)


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:900] + b"????" + b[904:]]
)
def test_a_damaged_checkpoint_is_named(path, damage):
    OpinionModel(n_agents=20, rng=1).save(path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"model\.npz is cut short, damaged"):
        OpinionModel.load(path)


def test_newer_formats_and_impossible_links_are_refused(path):
    OpinionModel(n_agents=20).save(path)
    arrays = dict(np.load(path))
    np.savez(path, **arrays | {"targets": arrays["targets"] + 20})
    with pytest.raises(InputError, match="damaged"):
        OpinionModel.load(path)
    header = json.dumps(json.loads(arrays["header"].tobytes()) | {"version": 99})
    np.savez(path, **arrays | {"header": np.frombuffer(header.encode(), np.uint8)})
    with pytest.raises(InputError, match="format 99"):
        OpinionModel.load(path)


def test_a_failed_save_keeps_the_old_checkpoint(path):
    OpinionModel(n_agents=20, rng=5).save(path)
    with pytest.raises(InputError, match="cannot hold"):
        OpinionModel(network=nx.path_graph([frozenset("a"), 1, 2], nx.DiGraph)).save(path)
    assert OpinionModel.load(path).seed == 5


def test_format_1_opens_and_continues_as_it_did():
    model = OpinionModel.load(FIXTURES / "checkpoint-v1.npz")
    assert model.datacollector.model_vars["tick"] == [0, 1000, 1234]
    model.max_ticks = 3234  # as `swaynet run --resume` does
    model.run(2000)
    expected = json.loads((FIXTURES / "checkpoint-v1-continued.json").read_text())
    assert model.opinions.tolist() == expected


@pytest.mark.parametrize("dynamics", ["averaging", "pairwise", "voter"])
def test_format_2_opens_and_continues_as_it_did(dynamics):
    model = OpinionModel.load(FIXTURES / f"checkpoint-v2-{dynamics}.npz")
    assert (model.tick, model.dynamics, model.agent(3).mood) == (1234, dynamics, [1, "calm"])
    model.run(2000)
    expected = json.loads((FIXTURES / "checkpoint-v2-continued.json").read_text())
    assert model.opinions.tolist() == expected[dynamics]


@pytest.mark.parametrize("kind", ["listeners", "ties", "foresight"])
def test_format_3_opens_and_continues_as_it_did(kind):
    model = OpinionModel.load(FIXTURES / f"checkpoint-v3-{kind}.npz")
    assert model.tick == 1234
    model.run(2000)
    expected = json.loads((FIXTURES / "checkpoint-v3-continued.json").read_text())
    assert model.opinions.tolist() == expected[kind]


@pytest.mark.parametrize("cls", [Axelrod, FlacheMacy, Sasahara])
def test_format_4_opens_and_continues_as_it_did(cls):
    model = cls.load(FIXTURES / f"checkpoint-v4-{cls.__name__.lower()}.npz")
    assert model.tick == 12
    model.run(20)
    expected = json.loads((FIXTURES / "checkpoint-v4-continued.json").read_text())
    assert model.spread == pytest.approx(expected[cls.__name__], rel=1e-9)


def test_the_standard_containers_and_generators_are_kept(tmp_path):
    model = OpinionModel(n_agents=20, rng=1)
    kept = {
        "memory": deque([1, (2, 3)], maxlen=2), "tally": Counter("aab"), "span": range(1, 9, 2),
        "order": OrderedDict(b=1, a=2), "groups": defaultdict(list, x=[deque()]), "raw": b"\0a",
    }  # fmt: skip
    vars(model.agent(3)).update(kept)
    model.dice, model.coin, model.same = np.random.default_rng(5), random.Random(5), model.rng
    model.save(tmp_path / "model.npz")
    again = OpinionModel.load(tmp_path / "model.npz")
    assert {name: repr(getattr(again.agent(3), name)) for name in kept} == {
        name: repr(value) for name, value in kept.items()
    }
    assert (again.dice.random(), again.coin.random()) == (model.dice.random(), model.coin.random())
    assert again.same is again.rng


def test_what_cannot_be_kept_is_named(tmp_path):
    model = OpinionModel(n_agents=20)
    model.friends, model.agent(1).notes, model.score = nx.path_graph(3), [object()], len
    with pytest.warns(UserWarning, match="cannot keep agent.notes, model.friends"):
        model.save(tmp_path / "model.npz")
    with pytest.warns(UserWarning, match="could not keep") as caught:
        OpinionModel.load(tmp_path / "model.npz")
    assert len(caught) == 3
