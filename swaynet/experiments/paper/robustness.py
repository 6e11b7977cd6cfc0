"""Size, noise and asynchronous updates

The paper mentions these without figures, so all values are ours: 20 runs of 200,000 ticks at
tolerance 1.5, with one rewire a tick at every size. Asynchronous runs (10 each) update half of
the agents in a tick, and are set against synchronous runs with two rewires a tick and half as
many ticks.
"""

from matplotlib.figure import Figure

from swaynet.batch._summary import curves, mean_interval
from swaynet.experiments.evidence import Cell, Check, Claim
from swaynet.experiments.panels import by_rule, legend, lettered, log_x, panels
from swaynet.experiments.study import RULES, Data, Study
from swaynet.plots._style import INK, RULE_COLOURS, label
from swaynet.plots._sweeps import draw_band

TOLERANCES = [1.5, 0.5]


def measure(study: Study) -> Data:
    """Run a sweep each over size and noise, and one for each way of updating."""
    swept: dict[str, list[float]] = {
        "n_agents": study.pick([250, 500, 1000, 2000, 4000], [250, 2000]),
        "noise": study.pick([0.00025, 0.0005, 0.001, 0.002], [0.00025, 0.001]),
    }
    data = {
        name: study.sweep(
            name.replace("_", "-"), {name: values, "rule": RULES}, ticks=200_000, runs=20
        )
        for name, values in swept.items()
    }
    grid = {"tolerance": TOLERANCES}
    return data | {
        "synchronous": study.sweep(
            "synchronous", grid, ticks=200_000, runs=10, quick_runs=2, rewires=2
        ),
        "asynchronous": study.sweep(
            "asynchronous", grid, ticks=400_000, runs=10, quick_runs=2, async_updates=500
        ),
    }


def draw(data: Data) -> Figure:
    """Spread and relaxation time against size and noise, then the two ways of updating."""
    figure, axes = panels(3, 2)
    for pair, name in (axes[:2], "n_agents"), (axes[2:4], "noise"):
        for panel, statistic in zip(pair, ("spread", "relaxation"), strict=True):
            by_rule(panel, data[name], name, statistic)
            panel.set_yscale("linear")
            log_x(panel, data[name][name])
    legend(axes[2])
    for panel, tolerance in zip(axes[4:], TOLERANCES, strict=True):
        for name, updates_per_tick, style in [
            ("synchronous", 1, {"color": RULE_COLOURS["influence"]}),
            ("asynchronous", 0.5, {"color": INK, "linestyle": "--"}),
        ]:
            ticks, spreads = curves(Cell(data[name], tolerance=tolerance).runs)
            draw_band(panel, ticks * updates_per_tick, *mean_interval(spreads), label=name, **style)
        label(panel, "tick", "spread r", f"influence, δ = {tolerance}")
        panel.set_xlabel("updates per agent")
    legend(axes[4])
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    """Check that updating half of the agents in a tick only halves the speed."""
    synchronous = Cell(data["synchronous"], tolerance=1.5)
    asynchronous = Cell(data["asynchronous"], tolerance=1.5)
    narrow = Cell(data["asynchronous"], tolerance=0.5)
    return [
        Claim(
            "Asynchronous updates only rescale time.",
            "no qualitative change",
            Check("r ÷ synchronous", asynchronous.spread / synchronous.spread, 0.95, 1.05),
            Check(
                "relaxation time ÷ synchronous",
                asynchronous.relaxation / synchronous.relaxation,
                1.8,
                2.2,
            ),
            Check("share polarised at δ = 0.5", narrow.regime("polarised"), above=0.5),
        )
    ]
