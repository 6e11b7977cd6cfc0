"""Testing a campaign's plan in the full model, against simpler ways to choose targets.

All runs start from the society that the plan was made for. The runs with one number share their
noise and their proposed moves, whatever the strategy.
"""

import copy
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swaynet.batch._summary import mean_interval
from swaynet.engine.jit.structs import Floats
from swaynet.engine.links import changes, room
from swaynet.model import Campaign, OpinionModel, _rankings
from swaynet.model._parts import parts_of
from swaynet.plots._courses import Course, draw_courses
from swaynet.plots._links import Scene, draw_targets
from swaynet.plots._style import GREY, label, new_figure

PLAN, NOTHING = "the plan", "no campaign"
OURS, FAR_SIGHTED = "the paper's controller", "a far-sighted controller"
STRATEGIES = (
    PLAN,
    "random targets",
    "highest out-degree",
    "PageRank",
    OURS,
    FAR_SIGHTED,
    NOTHING,
)


@dataclass
class Trial:
    ticks: Floats
    courses: dict[str, Floats]  # by strategy: X, with a row for each run
    message: float

    def gains(self, strategy: str) -> Floats:
        """How much closer to the controller's opinion X ends than without a campaign."""
        without, own = (np.abs(self.courses[s][:, -1] - self.message) for s in (NOTHING, strategy))
        return without - own

    def table(self) -> pd.DataFrame:
        rows = []
        for strategy, course in self.courses.items():
            lead = self.gains(PLAN) - self.gains(strategy)
            row: dict[str, object] = {"strategy": strategy}
            found = {
                "mean_opinion": course[:, -1],
                "gain": self.gains(strategy),
                "plans_lead": lead,
            }
            for name, values in found.items():
                mean, low, high = mean_interval(values)
                row |= {name: mean, f"{name}_low": low, f"{name}_high": high}
            rows.append(row)
        return pd.DataFrame(rows)

    def verdict(self) -> str:
        others = self.table().set_index("strategy").drop(PLAN)
        better = others.index[others["plans_lead_high"] < 0].tolist()
        level = others.index[(others["plans_lead_low"] <= 0) & (others["plans_lead_high"] >= 0)]
        if not (better or len(level)):
            return "The plan beats every other strategy."
        parts = [f"It does worse than {_listed(better)}."] * bool(better)
        parts += [f"These runs cannot tell it from {_listed(list(level))}."] * bool(len(level))
        advice = (
            "It assumes frozen links and no noise, which suits neither a low tolerance "
            "nor fast rewiring."
        )
        return " ".join(["The plan does not beat every other strategy.", *parts, advice])


def _listed(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def try_out(
    model: OpinionModel, plan: Campaign, n_runs: int, horizon: int, report: Callable[[int], object]
) -> Trial:
    """For the first controller. Any others keep their links."""
    society, rows = parts_of(model).society, {name: list[Floats]() for name in STRATEGIES}
    fixed = _rankings.simple_choices(society, len(plan.targets), model.seed)
    fixed |= {PLAN: [society.index_of(node) for node in plan.targets], NOTHING: []}
    rng = np.random.default_rng(model.seed)
    for run in range(n_runs):
        seed = int(rng.integers(2**48))
        at_random = rng.choice(society.n_agents, len(plan.targets), replace=False).tolist()
        for number, strategy in enumerate(STRATEGIES):
            twin = copy.deepcopy(model)
            twin.reset_rng(seed)
            _aim(
                twin, at_random if strategy == "random targets" else fixed.get(strategy, at_random)
            )
            with warnings.catch_warnings(action="ignore"):  # the model itself has given them
                _let_rewire(twin, {OURS: 1, FAR_SIGHTED: horizon}.get(strategy))
                twin.run()
            ticks, course = parts_of(twin).history.course("mean_opinion")
            rows[strategy].append(np.array(course))
            report(run * len(STRATEGIES) + number + 1)
    message = society.nodes.opinions[society.n_agents]
    return Trial(np.array(ticks), {name: np.array(each) for name, each in rows.items()}, message)


def _aim(model: OpinionModel, targets: Sequence[int]) -> None:
    parts = parts_of(model)
    controller = parts.society.n_agents
    present = parts.society.targets(controller).tolist()
    if not targets:  # D stays as it is, so that the runs differ in nothing else
        room.loosen(parts.engine.state)
        changes.silence(parts.engine.state, controller)
    dropped, added = sorted({*present} - {*targets}), sorted({*targets} - {*present})
    for old, new in zip(dropped, added, strict=False):
        parts.engine.move(controller, old, new)


def _let_rewire(model: OpinionModel, horizon: int | None) -> None:
    """Without a horizon, the controller keeps its targets."""
    parts = parts_of(model)
    parts.society.nodes.active[model.n_agents + 1 :] = False
    parts.engine.enlist()
    model.update(**{"controller_horizon": horizon} if horizon else {"controller_rewires": 0})


def figure_of(model: OpinionModel, plan: Campaign, trial: Trial) -> Figure:
    figure = new_figure(14, 4.8)
    plain, gained, network = figure.subplots(1, 3, width_ratios=(1, 1, 1.25))
    courses = [
        Course(
            name,
            trial.ticks,
            {"mean_opinion": mean_interval(x), "change": mean_interval(x - trial.courses[NOTHING])},
        )
        for name, x in trial.courses.items()
    ]
    draw_courses(plain, courses, "mean_opinion")
    draw_courses(gained, courses[:-1], "change")
    plain.lines[-1].set_color(GREY)
    plain.collections[-1].set_color(GREY)
    gained.axhline(0, color=GREY, linestyle="--", linewidth=1.4)
    label(plain, "tick", "mean opinion X", f"A controller at {trial.message:+g}")
    label(gained, "tick", "change in X", "Against no campaign, run by run")
    figure.legend(
        *plain.get_legend_handles_labels(), loc="outside lower left", ncols=4, frameon=False
    )
    society = parts_of(model).society
    draw_targets(network, Scene.of(model), {society.index_of(t): str(t) for t in plan.targets})
    return figure
