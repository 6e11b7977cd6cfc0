"""Run a listener both in Python and compiled, and hold its lookahead to brute force."""

import pytest

from swaynet import Listener, compiled
from tests.brute_force import BruteForce

N = 14


def both_ways(**hooks):
    marked = {name: compiled(copy_of(hook)) for name, hook in hooks.items()}
    return type("Own", (Listener,), hooks), type("Own", (Listener,), marked)


def copy_of(function):
    return type(function)(function.__code__, function.__globals__)


def check_lookahead(model, first):
    opinions = [opinion for _, opinion in first.nodes(data="opinion")]
    truth = BruteForce(model, opinions, first.size("weight"))
    for agent in list(model.agents)[N if model.mutual_ties else N - 2 :]:
        if move := agent.propose():
            ahead, after = agent.lookahead(move), truth.after(agent.node, *(e.node for e in move))
            assert ahead.mean_opinion == pytest.approx(float(truth.mean(truth.before)), abs=1e-12)
            change = truth.mean(after) - truth.mean(truth.before)
            assert ahead.mean_change == pytest.approx(float(change), abs=1e-12)
