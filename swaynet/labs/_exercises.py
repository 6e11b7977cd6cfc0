"""A check for each exercise. A hint says where to look, and never what the answer is."""

from collections.abc import Callable, Collection

import networkx as nx
import numpy as np

from swaynet._errors import InputError
from swaynet.agents import EndogenousAgent, Listener
from swaynet.labs._answers import NotYet, by_key, expect, numbers_by_key, row_of, subclass_of
from swaynet.model import Campaign, OpinionModel, plan_campaign

__all__ = ["EXERCISES", "NotYet"]

Checker = Callable[[object], None]
EXERCISES: dict[str, Checker] = {}


def exercise(number: str) -> Callable[[Checker], Checker]:
    """Register a function as the check of the exercise with this number."""
    return lambda check: EXERCISES.setdefault(number, check)


@exercise("1.1")
def _boundaries(answer: object) -> None:
    found = by_key(answer, [0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
    names = list(map(str, found.values()))
    order = ["polarised", "winner-takes-most", "consensus"]
    expect({*names} <= {*order}, found, "store model.regime, after all 400,000 ticks.")
    are_ends_right = names[:2] == order[:1] * 2 and names[-2:] == order[-1:] * 2
    expect(are_ends_right, found, "does each run get its own tolerance, and a new model?")
    expect(names[2:5] == order, found, "near a boundary the seed decides. Try rng=1.")


@exercise("1.2")
def _winners(answer: object) -> None:
    means = row_of(answer, 8)
    expect(len({*means}) > 4, means, "does each run have a seed of its own?")
    is_right = -1 <= means.min() < -0.4 and 0.4 < means.max() <= 1
    expect(is_right, means, "store mean_opinion, at tolerance 0.7 and after 400,000 ticks.")


@exercise("1.3")
def _causes(answer: object) -> None:
    r = numbers_by_key(answer, ["influence", "random", "none"])
    expect(
        0.84 < r["influence"] < 0.93, r, "store spread, at tolerance 0.5 and after 400,000 ticks."
    )
    are_apart = all(0.05 < r[rule] < 0.7 for rule in ("random", "none"))
    expect(are_apart and r["random"] != r["none"], r, "does each model get its own rule?")


@exercise("2.1")
def _competition(answer: object) -> None:
    r = numbers_by_key(answer, ["influence", "random", "optimal"])
    expect(all(0.06 < x < 0.08 for x in r.values()), r, "average spread, after 10 steps.")
    is_right = r["random"] - r["influence"] > max(0.002, abs(r["influence"] - r["optimal"]))
    expect(is_right, r, "group the rows by rule, with ten seeds for each.")


@exercise("2.2")
def _pairs(answer: object) -> None:
    errors = numbers_by_key(answer, ["paired", "unpaired"])
    expect(3e-4 < errors["unpaired"] < 1.5e-3, errors, "independent errors add up in squares.")
    hint = "subtract runs with the same seed, and then take the standard error."
    expect(2e-5 < errors["paired"] < errors["unpaired"], errors, hint)


@exercise("2.3")
def _hidden(answer: object) -> None:
    sigmas = numbers_by_key(answer, [0.5, 0.6, 0.7, 0.8, 0.9])
    is_right = max(sigmas.values()) == sigmas[0.7] and 0.4 < sigmas[0.7] < 0.9
    hint = "take the standard deviation of mean_opinion over the seeds, after 40 steps."
    expect(is_right and 0 < sigmas[0.9] < 0.2, sigmas, hint)


@exercise("3.1")
def _outreach(answer: object) -> None:
    model = OpinionModel(n_agents=60, agent_class=subclass_of(answer, EndogenousAgent), rng=1)
    for agent in [*model.agents] * 3:
        move = agent.propose()
        old, new, verdict = (
            move.old_target.in_degree,
            move.new_target.in_degree,
            agent.accepts(move),
        )
        got = f"{verdict} for a move from an agent with {old} in-links to one with {new}"
        expect(bool(verdict) == (new < old), got, "compare the in_degree of the move's two ends.")


@exercise("3.2")
def _shopper(answer: object) -> None:
    def spread(**choices: object) -> float:
        model = OpinionModel(**choices, leap="auto", rng=1)  # type: ignore[arg-type]
        model.run(100_000)
        return model.stationary_spread

    own = spread(agent_class=subclass_of(answer, EndogenousAgent))
    hint = "score five moves, and apply the one with the lowest variance_change."
    expect(own < 0.98 * spread(rule="optimal"), f"a spread of {own:.4f}", hint)


@exercise("3.3")
def _faction(answer: object) -> None:
    for rule, given in by_key(answer, ["random", "influence"]).items():
        shifts = row_of(given, 6)
        is_clear = 2.6 * shifts.std(ddof=1) / len(shifts) ** 0.5 < shifts.mean() < 0.3
        hint = "seed by seed, subtract X without the faction from X with it."
        expect(is_clear and shifts.std() > 0, {rule: shifts}, hint)


@exercise("4.1")
def _club(answer: object) -> None:
    counts = numbers_by_key(answer, [1, 0])
    expect({*counts.values()} <= {*range(9)}, counts, "count runs, of which there are eight.")
    expect(counts[1] <= 3 and counts[0] >= 6, counts, "pass opinions=start, and the seeds 0 to 7.")


@exercise("4.2")
def _outsider(answer: object) -> None:
    means = numbers_by_key(answer, ["influence", "none"])
    hint = "store mean_opinion after 100,000 ticks, with each controller_rule in turn."
    expect(0.6 > means["influence"] > means["none"] > 0.05, means, hint)


@exercise("5.1")
def _fair_game(answer: object) -> None:
    wins = row_of(answer, 200)
    expect({*wins} <= {0, 1}, wins, "note True or False for each run.")
    hint = "start five of twenty at +1, and give each run a seed of its own."
    expect(abs(wins.mean() - 0.25) < 0.1, f"wins in {wins.mean():.0%} of the runs", hint)


@exercise("5.2")
def _snowball(answer: object) -> None:
    times = numbers_by_key(answer, [250, 1000, 4000])
    is_right = 80_000 < times[250] < times[4000] < min(2.5 * times[250], 400_000)
    expect(is_right, times, "set rewire_rate, so that links are tried equally often at any size.")


@exercise("5.3")
def _zealots(answer: object) -> None:
    course = row_of(answer, 1000)
    expect(course.max() < 1, course, "X reached 1. Are the two at −1 zealots too?")
    is_right = abs(course.mean() - 0.5) < 0.1 and course.std() > 0.02
    expect(
        is_right, f"an average X of {course.mean():.2f}", "check who the zealots are, and the rule."
    )


@exercise("6.1")
def _chambers(answer: object) -> None:
    gaps = numbers_by_key(answer, ["random", "similar", "friends", "popular"])
    expect(len({*gaps.values()}) == 4, gaps, "does each model get its own recommender?")
    is_right = 0.1 < gaps["friends"] < gaps["similar"] < gaps["random"] < 0.5
    expect(is_right, gaps, "store link_gap after 200,000 ticks, with the settings from above.")


@exercise("6.2")
def _curious(answer: object) -> None:
    cls = subclass_of(answer, Listener)
    model = OpinionModel(n_agents=60, mean_degree=4, unfollow_rate=0.1, agent_class=cls, rng=1)
    for agent in [*model.agents] * 2:
        before = agent.sources
        if before:
            speaker = before[0]
            agent.reconsider(speaker)
            gap, has_left = abs(speaker.opinion - agent.opinion), speaker not in agent.sources
            got = f"a listener that {'leaves' if has_left else 'stays'} at a gap of {gap:.2f}"
            hint = "only boredom should make it leave. Your method replaces the usual one."
            expect(gap < 0.2 or not has_left, got, hint)
            hint = (
                "it should be bored here. Does it ask recommend() before it unfollows? "
                "If it asks after, it may be offered the same speaker again."
            )
            expect(gap >= 0.2 or has_left, got, hint)
            got = f"a listener that goes from {len(before)} sources to {len(agent.sources)}"
            expect(len(agent.sources) == len(before), got, "follow someone else instead.")


@exercise("6.3")
def _conformist(answer: object) -> None:
    model = OpinionModel(
        n_agents=60, mean_degree=3, agent_class=subclass_of(answer, Listener), rng=1
    )
    for agent in model.agents:
        heard = [source.opinion for source in agent.sources]
        wanted = agent.opinion + 0.01 * (np.mean(heard or [agent.opinion]) - agent.opinion)
        try:
            given = agent.next_opinion()
        except ZeroDivisionError:
            given = None
        got = f"{given} for an agent at {agent.opinion:.3f} with {len(heard)} sources"
        hint = "return the new opinion and not the step, and think of those who hear nobody."
        expect(given is not None and abs(given - wanted) < 1e-9, got, hint)
    try:
        model.run(1)
    except InputError as error:
        raise NotYet(f"Not yet. In a run, {error} Hint: only return the new opinion.") from None


def _town(**more: object) -> OpinionModel:
    """As in the notebook."""
    return OpinionModel(
        network=nx.gnm_random_graph(60, 150, seed=3, directed=True), opinions=[0] * 60,
        tolerance=2, noise=0, rewires=0, controller_rewires=0, rng=1, **more,  # type: ignore[arg-type]
    )  # fmt: skip


def _targets(answer: object) -> list[int]:
    """The answer as three different nodes of the town."""
    expect(not isinstance(answer, Campaign), "a whole plan", "I need only its targets.")
    first = next(iter(answer), None) if isinstance(answer, Collection) else None
    expect(not isinstance(first, tuple), answer, "I need the nodes alone, without their degrees.")
    expect(not isinstance(first, EndogenousAgent), answer, "I need each agent's node.")
    nodes = row_of(answer, 3)
    is_fit = len(nodes) == len({*nodes}) == 3 and {*nodes} <= {*range(60)}
    expect(is_fit, nodes, "I need three different nodes of the town.")
    return sorted(map(int, nodes))


@exercise("7.1")
def _loudest(answer: object) -> None:
    model = _town()
    audiences = sorted((len(agent.targets) for agent in model.agents), reverse=True)
    own = [len(model.agent(node).targets) for node in _targets(answer)]
    hint = "a link a→b means that b listens to a. Which degree counts the listeners?"
    if sum(own) == sum(audiences[-3:]):
        hint = "sorting puts the smallest first."
    expect(sum(own) == sum(audiences[:3]), f"agents with {own} listeners", hint)


@exercise("7.2")
def _leverage(answer: object) -> None:
    leverage, nodes = _town().leverage(50_000), _targets(answer)
    is_right = leverage[nodes].sum() >= np.sort(leverage)[-3:].sum() - 1e-9
    expect(is_right, f"the nodes {nodes}", "np.argsort puts the smallest first.")


@exercise("7.3")
def _plans(answer: object) -> None:
    for ticks, given in by_key(answer, [1000, 300_000]).items():
        length = int(str(ticks))
        best = plan_campaign(_town(n_controllers=1, controller_degree=3), length).mean_opinion
        model = _town(controller_targets=[_targets(given)])
        model.run(length)
        got = f"targets that bring X to {model.mean_opinion:.5f} in {length:,} ticks"
        expect(model.mean_opinion > best * (1 - 1e-4), got, "plan anew for each length.")
