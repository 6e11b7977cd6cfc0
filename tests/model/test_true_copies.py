"""A copy goes on as its original would, however it was made, and leaves that alone."""

import copy
import functools
import json
import pickle
import random
import subprocess
import sys
import threading
from collections import defaultdict

import mesa
import numpy as np
import pytest

from swaynet import CustomModel, Listener, OpinionModel
from swaynet.classics import Axelrod, QVoter
from tests.helpers import FIXTURES, snapshot


class Sharer(Listener):
    def meet(self, speaker):
        self.log.append(speaker.node)
        self.counts[speaker.node % 3] += 1
        self.board += 1
        self.own_row[0] += self.dice.random() + self.coin.random()
        self.culture[0] += 1
        model = self.model
        total = len(speaker.log) + speaker.counts[0] + speaker.board[0] + model.table[:, 0].sum()
        self.opinion = np.sin(total + model.column.sum() + speaker.traits.culture[0])


class Commons(CustomModel):
    agent_class, n_agents, mean_degree, dynamics = Sharer, 8, 3, "pairwise"

    def setup(self):
        self.set_traits(culture=np.zeros((8, 2), int))
        self.table = np.zeros((8, 2))
        self.column = self.table[::-1, 0]
        shared = {"log": [], "counts": defaultdict(int), "board": np.zeros(1)}
        shared |= {"dice": np.random.default_rng(3), "coin": random.Random(4)}
        for agent in self.agents:
            vars(agent).update(shared, own_row=self.table[agent.node])
            agent.culture = agent.traits.culture


@pytest.fixture(params=["checkpoint", "pickle", "deepcopy"])
def copy_of(request, tmp_path):
    def through_a_checkpoint(model, **code):
        model.save(tmp_path / "model.npz")
        return type(model).load(tmp_path / "model.npz", **code)

    return {
        "checkpoint": through_a_checkpoint,
        "pickle": lambda model, **code: pickle.loads(pickle.dumps(model)),
        "deepcopy": lambda model, **code: copy.deepcopy(model),
    }[request.param]


def test_what_agents_share_stays_shared_and_views_stay_views(copy_of):
    whole, model = Commons(rng=1), Commons(rng=1)
    whole.run(10)
    model.run(4)
    twin = copy_of(model)
    for each in twin, model:
        each.run(6)
        assert snapshot(each) == snapshot(whole)


def test_a_container_may_hold_itself_and_the_model(copy_of):
    model = OpinionModel(n_agents=20, rng=1)
    model.ring = [{"model": model}, np.array(2.0), np.asfortranarray(np.eye(2))]
    model.ring[0]["ring"] = (model.ring,)
    twin = copy_of(model)
    assert twin.ring[0]["ring"][0] is twin.ring and twin.ring[0]["model"] is twin
    assert type(twin.ring[1]) is np.ndarray and np.isfortran(twin.ring[2])


def test_a_table_of_tables_keeps_its_lambdas(copy_of):
    class Learner(CustomModel):
        n_agents = 20

        def setup(self):
            self.values = defaultdict(lambda: defaultdict(lambda: 0.5))

    model = Learner(rng=1)
    model.values[0]["a"] += 1
    twin = copy_of(model)
    assert isinstance(twin, Learner)
    assert (twin.values[0]["a"], twin.values[0]["b"], twin.values[1]["a"]) == (1.5, 0.5, 0.5)


def test_rows_keep_their_keys_and_kinds(copy_of):
    values = [{0: 1}, {2, 3}, (1, [2]), np.arange(2), np.float32(0.5), b"x"]
    code = {
        "model_reporters": {f"m{k}": lambda model, v=value: v for k, value in enumerate(values)},
        "agent_reporters": {f"a{k}": lambda agent, v=value: v for k, value in enumerate(values)},
    }
    model = OpinionModel(n_agents=3, mean_degree=1, collect_agents=True, rng=1, **code)
    twin = copy_of(model, **code)
    for each in model, twin:
        each.step()
    assert repr(twin.datacollector.model_vars) == repr(model.datacollector.model_vars)
    last_rows = [each.datacollector.get_agent_vars_dataframe().iloc[0] for each in (model, twin)]
    assert repr(last_rows[0].tolist()) == repr(last_rows[1].tolist())


class Counting(CustomModel):
    n_agents = 20

    def setup(self):
        self.calls, count = [], 0
        self.note, self.half = self.calls.append, lambda: self.opinions / 2

        def next_number():
            nonlocal count
            count += 1
            return count

        self.next_number = next_number

    def after_tick(self):
        self.note(self.next_number())
        self.opinions = self.half()


@pytest.mark.parametrize("copy_of", ["pickle", "deepcopy"], indirect=True)
def test_a_copys_functions_work_on_the_copy(copy_of):
    model = Counting(rng=1)
    model.run(2)
    twin, before = copy_of(model), snapshot(model)
    twin.run(2)
    assert snapshot(model) == before and model.calls == [1, 2]
    model.run(2)
    assert snapshot(model) == snapshot(twin) and model.calls == twin.calls == [1, 2, 3, 4]


def test_a_checkpoint_names_the_data_that_it_cannot_keep(tmp_path):
    model = Counting(rng=1, model_reporters={"odd": lambda model: object()})
    named = r"function model\.next_number holds.*model\.note holds.*values of the reporter odd"
    with pytest.warns(UserWarning, match=named):
        model.save(tmp_path / "model.npz")


def test_a_deep_copy_still_reports_to_the_callers_own_list():
    heard = []
    model = OpinionModel(n_agents=20, model_reporters={"x": lambda m: heard.append(m.tick)})
    copy.deepcopy(model).step()
    assert heard[-1] == 1000


def test_what_cannot_be_copied_is_shared_and_named():
    model = OpinionModel(n_agents=20)
    model.lock = threading.Lock()
    with pytest.warns(UserWarning, match="holds a lock"):
        assert copy.deepcopy(model).lock is model.lock


@pytest.mark.parametrize("cls", [OpinionModel, Counting])
def test_an_agent_that_is_pickled_belongs_to_its_models_copy(cls):
    agent = pickle.loads(pickle.dumps(cls(n_agents=20, rng=1).agent(3)))
    agent.opinion = 0.25
    assert agent.model.opinions[3] == 0.25


def test_a_pickle_with_lambdas_opens_in_another_process(tmp_path):
    model = OpinionModel(n_agents=20, rng=1, model_reporters={"top": lambda m: m.opinions.max()})
    (tmp_path / "model.pkl").write_bytes(pickle.dumps(model))
    script = "import pickle; m = pickle.load(open('model.pkl', 'rb')); m.step(); "
    script += "print(m.datacollector.model_vars['top'][-1])"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
    model.step()
    assert float(printed) == model.opinions.max()


def test_format_5_opens_and_continues_as_it_did():
    model = Commons.load(FIXTURES / "checkpoint-v5-shared.npz")
    model.run(6)
    expected = json.loads((FIXTURES / "checkpoint-v5-continued.json").read_text())
    assert model.opinions.tolist() == pytest.approx(expected, abs=1e-9)


# Rows


@pytest.mark.parametrize("is_replaced", [False, True])
def test_past_rows_keep_what_an_agent_had_then(is_replaced):
    reporters = {
        "log": "log",
        "row": lambda agent: agent.traits.culture,
        "nested": lambda agent: ({"counts": agent.counts}, agent.targets),
        "traits": "traits",
    }
    model = Commons(rng=1, agent_reporters=None if is_replaced else reporters)
    if is_replaced:
        model.datacollector = mesa.DataCollector(agent_reporters=reporters)
        model.datacollector.collect(model)
    model.run(3)
    rows = model.datacollector.get_agent_vars_dataframe().groupby("Step").first()
    assert rows["log"].map(len).tolist() == [0, 8, 16, 24]
    assert [sum(table["counts"].values()) for table, _ in rows["nested"]] == [0, 8, 16, 24]
    assert rows["row"].iloc[0][0] == rows["traits"].iloc[0].culture[0] == 0 < rows["row"].iloc[3][0]
    assert rows["nested"].iloc[0][1] == model.agent(0).targets


def test_a_reporter_that_raises_leaves_whole_rows():
    reporters = {"risky": lambda model: 1 / (model.tick - 2), "later": "tick"}
    model = QVoter(n_agents=20, model_reporters=reporters, rng=1)
    with pytest.raises(ZeroDivisionError):
        model.run(5)
    model.run(1)
    assert model.datacollector.model_vars["later"] == [0, 1, None, 3]
    assert model.datacollector.get_model_vars_dataframe()["tick"].tolist() == [0, 1, 2, 3]


# Another future


def test_reset_rng_reseeds_every_generator_of_mesas():
    def draws(seed):
        model = Axelrod(n_agents=16, rng=1)
        model.dice = model.agent(0).dice = model.rng
        model.reset_rng(seed)
        generators = model.random, model.agents.random, model.dice, model.agent(0).dice
        return [generator.random() for generator in generators]

    assert draws(2) == draws(2) and not set(draws(2)) & set(draws(3))
    from_generator = functools.partial(np.random.default_rng, 5)
    assert draws(from_generator()) == draws(from_generator())


@pytest.mark.skipif(hasattr(mesa.Model, "schedule_event"), reason="Mesa 3.5 copies every value")
def test_an_object_that_only_equals_itself_stays_itself_in_the_rows():
    club = type("Club", (), {})()
    model = OpinionModel(n_agents=20, agent_reporters={"club": lambda agent: club})
    model.step()
    assert set(model.datacollector.get_agent_vars_dataframe()["club"]) == {club}


class Shuffling(CustomModel):
    n_agents = 20

    def setup(self):
        self.dice, self.legacy = np.random.default_rng(1), np.random.RandomState(2)

    def after_tick(self):
        first = self.agents.shuffle(inplace=True)[0]
        draws = [each.spawn(1)[0].random() for each in (self.rng, self.dice)]
        first.opinion = np.tanh(sum(draws) * self.legacy.randn())


def test_the_order_of_agents_and_spawned_generators_go_on(copy_of):
    model = Shuffling(rng=1)
    model.run(3)
    twin = copy_of(model)
    for each in model, twin:
        each.run(3)
    assert snapshot(twin) == snapshot(model)
