"""Every classic against every setting: the run changes, or the user is told that it cannot."""

import contextlib
import functools
import warnings

import networkx as nx
import numpy as np
import pytest

from swaynet import CustomModel, InputError, Listener, OpinionModel, classics, compiled, parameter
from swaynet.classics import Axelrod, Deffuant, FriedkinJohnsen
from swaynet.classics.deffuant import Compromiser
from swaynet.parameters.table import FILE_OPTIONS, PARAMETERS
from swaynet.parameters.traits import BUILT_IN
from tests.helpers import slow_after

N = 36
# The first value that is not the model's default is used.
SETTINGS = {
    "n_agents": [49], "mean_degree": [6], "network": ["small-world"], "opinions": ["normal"],
    "zealot_fraction": [0.5], "weights": [True], "dynamics": ["turns", "voter"], "state": ["mood"],
    "tolerance": [0.15], "rate": [0.3], "noise": [0.05], "coupling": ["sum"], "async_updates": [5],
    "compromise": [0.2], "n_opinions": [3], "jump_rate": [0.2], "mutual": [True], "rewires": [9],
    "rewire_rate": [0.1], "rule": ["random"], "horizon": [50], "active_fraction": [0.3],
    "unfollow_rate": [0.5], "unfollow_gap": [2.0], "recommender": ["popular"],
    "mutual_ties": [True, False], "minority_threshold": [0.0], "minority_degree": [20],
    "n_controllers": [2], "controller_position": [0.3], "controller_opinions": [(0.0, 1.0)],
    "controller_degree": [4], "controller_rule": ["random"], "controller_rewires": [7],
    "controller_horizon": [9], "controller_targets": [[list(range(30))]],
}  # fmt: skip
TRAITS = {
    "tolerance": 0.01, "susceptibility": 0.1, "stubbornness": 0.5, "zealot": "share(0.5)",
    "active": "share(0.3)", "goal": 0.5,
}  # fmt: skip
WARNS_THAT_IT_CANNOT = ("has no effect", "can never act", "holds nobody", "setup replaces")


def test_no_setting_is_left_out():
    about_running = {name for name, p in PARAMETERS.items() if p.group == "Running"}
    assert {*SETTINGS, "traits", *FILE_OPTIONS, *about_running} == {*PARAMETERS}
    assert TRAITS.keys() == BUILT_IN.keys()


@functools.cache
def weighted_network():
    graph = nx.gnm_random_graph(N, 5 * N, seed=1, directed=True)
    weights = np.random.default_rng(1).uniform(0.1, 3, 5 * N)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def outcome(cls, **parameters):
    """All that has happened in a short run, and what was said of it."""
    with warnings.catch_warnings(record=True, action="always") as said:
        model = cls(**{"n_agents": N, "rng": 1} | parameters)
        states = []
        for _ in range(10):
            model.run(1)
            states.append(model.get_trait(model.state) if model.state else model.opinions)
    links = model.to_matrix().tocoo()
    facts = [np.array(states).tolist(), sorted(zip(links.row, links.col, strict=True))]
    return facts, [str(warning.message) for warning in said]


def crossings(cls):
    """A setting's name, the parameters without it, and those with it."""
    defaults = cls(n_agents=N, rng=1).parameters
    for name, values in SETTINGS.items():
        setting = {name: next(value for value in values if value != defaults[name])}
        if name in ("n_controllers", "controller_opinions"):
            setting["controller_degree"] = 20
        # The usual gap is so wide that often nobody happens to leave.
        yield name, {"unfollow_gap": 0.05} if name == "unfollow_rate" else {}, setting
    for name, value in TRAITS.items():
        yield name, {}, {"traits": {name: value}}
    yield "weights", {"network": weighted_network()}, {"weights": True}


@pytest.mark.parametrize("name", slow_after(2, classics.__all__))
def test_a_setting_changes_the_run_or_is_said_not_to(name):
    cls, unheard, untrue = getattr(classics, name), [], []
    usual, said = outcome(cls)
    assert said == []
    for setting, base, change in crossings(cls):
        with contextlib.suppress(InputError):
            facts, said = outcome(cls, **base, **change)
            is_same = facts == (outcome(cls, **base)[0] if base else usual)
            is_told = any(setting in note or "setup replaces" in note for note in said)
            if is_same and not is_told:
                unheard.append(change)
            if not is_same and any(f"{setting} has no effect" in note for note in said):
                untrue.append(change)
    assert (unheard, untrue) == ([], [])


def notes(build):
    with warnings.catch_warnings(record=True, action="always") as said:
        build().run(1)
    return [str(warning.message) for warning in said]


def test_it_is_the_trait_that_has_no_effect_and_not_the_parameter():
    assert notes(lambda: Deffuant(n_agents=N, tolerance=2, traits="tolerance=0.01")) == [
        "The trait tolerance has no effect, as the hooks of Deffuant do not read it."
    ]
    assert notes(lambda: OpinionModel(tolerance=2, traits="tolerance=0.01")) == [
        "tolerance has no effect, as every agent has that trait."
    ]


def ease_of(agent):
    mine = agent.traits
    return mine.susceptibility


class Scale:
    def of(self, agent):
        return agent.traits.susceptibility


def model_whose_meet_is(meet, **body):
    agent_class = type("Agent", (Listener,), {"meet": meet})
    settings = {
        "agent_class": agent_class,
        "n_agents": 12,
        "mean_degree": 3,
        "dynamics": "pairwise",
    }
    return type("Mine", (CustomModel,), settings | body)


@pytest.mark.parametrize(
    "meet",
    [
        lambda self, speaker: speaker.traits.susceptibility,
        lambda self, speaker: ease_of(self),
        lambda self, speaker: Scale().of(self),
        lambda self, speaker: self.model.get_trait("susceptibility"),
        lambda self, speaker: getattr(self.traits, "susc" + "eptibility"[: self.model.n_agents]),
        lambda self, speaker: [other.traits.susceptibility for other in self.sources],
        lambda self, speaker: Listener.meet(self, speaker),
    ],
)
def test_a_users_hook_may_read_a_trait_in_any_way(meet):
    assert notes(lambda: model_whose_meet_is(meet)(traits="susceptibility=0.5")) == []


@pytest.mark.parametrize(
    ("body", "given", "named"),
    [
        ({}, {"traits": "susceptibility=0.5"}, "The trait susceptibility"),
        ({"mutual": True}, {}, "mutual"),
        ({"setup": lambda self: self.set_traits(tolerance=0.1)}, {}, "The trait tolerance"),
        ({"trust": parameter(0.5)}, {"trust": 0.7}, "trust"),
        ({}, {"interventions": "5:tolerance=0.1"}, "tolerance"),
    ],
)
def test_a_users_model_is_told_of_what_it_does_not_read(body, given, named):
    cls = model_whose_meet_is(lambda self, speaker: speaker.opinion, **body)
    assert notes(lambda: cls(**given)) == [
        f"{named} has no effect, as the hooks of Mine do not read it."
    ]


def test_a_hook_that_a_subclass_replaces_reads_nothing_unless_it_is_called():
    class Blind(Compromiser):
        def meet(self, speaker):
            self.opinion = speaker.opinion

    class Wary(Compromiser):
        def meet(self, speaker):
            super().meet(speaker)

    assert len(notes(lambda: Deffuant(n_agents=N, agent_class=Blind, tolerance=0.1))) == 1
    assert notes(lambda: Deffuant(n_agents=N, agent_class=Wary, tolerance=0.1)) == []


def test_some_plain_agents_or_a_later_change_give_a_setting_its_effect():
    some = dict.fromkeys(range(5), Compromiser)
    assert notes(lambda: Deffuant(n_agents=N, agent_class=some, mutual=True)) == []
    later = {"active_fraction": 0.5, "interventions": "5:rewires=2"}
    assert notes(lambda: FriedkinJohnsen(**later)) == []


def test_a_change_in_mid_run_is_checked_too():
    model = Axelrod(rng=1)
    with pytest.warns(UserWarning, match="^tolerance has no effect"):
        model.tolerance = 0.3
    model.set_traits(stubbornness=0.5)
    with pytest.warns(UserWarning, match="stubbornness holds nobody"):
        model.step()


# The clock of meetings


class Leaver(Listener):
    @compiled
    def meet(self, speaker):
        self.unfollow(speaker)


class Warmer(Listener):
    def meet(self, speaker):
        self.set_weight(speaker, self.weight_from(speaker) + 1)


@pytest.mark.parametrize("agent_class", [Leaver, Warmer])
@pytest.mark.parametrize("coupling", ["mean-degree", "sum", "in-degree"])
def test_a_drifting_number_of_meetings_is_named_once(agent_class, coupling):
    model = CustomModel(
        agent_class=agent_class, n_agents=40, mean_degree=4, dynamics="pairwise", rng=1,
        coupling=coupling, rate=0.05,
    )  # fmt: skip
    with warnings.catch_warnings(record=True, action="always") as said:
        model.run(1)
        assert said == []
        model.run(50)
    assert len(said) == (coupling != "in-degree")
    assert all("coupling='in-degree'" in str(warning.message) for warning in said)


def test_code_that_an_init_adds_later_and_a_named_reporter_count_as_readers():
    class Strategic(CustomModel):
        n_agents, pace, shown = 12, parameter(0.2), parameter(0.2)
        model_reporters = {"shown": "shown"}  # noqa: RUF012

        def __init__(self, strategy, **keywords):
            super().__init__(**keywords)
            self.strategy = strategy

    assert notes(lambda: Strategic(lambda model: model.pace, pace=0.4, shown=0.4)) == []
    assert len(notes(lambda: Strategic(lambda model: getattr(model, "last", 0), pace=0.4))) == 1
