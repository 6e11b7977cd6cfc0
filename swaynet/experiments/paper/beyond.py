"""Beyond the paper: the mixed setting, homophily and the couplings

The paper makes no claim here. Each point is 20 runs of 400,000 ticks, and 10 for the couplings.
In the mixed setting both sides seek influence, on the exogenous setting's network.
"""

from matplotlib.figure import Figure

from swaynet.batch._summary import summarise_runs
from swaynet.experiments.evidence import Claim, across
from swaynet.experiments.panels import NAMES, by_rule, draw_statistic, legend, lettered, panels
from swaynet.experiments.study import CONTROLLERS, Data, Study
from swaynet.parameters.table import COUPLINGS
from swaynet.plots._style import GREY, INK, ORANGE, SKY, label
from swaynet.plots._sweeps import axis_name, draw_heat_map

TICKS = 400_000
MAPS = {1.5: "stationary_spread", 0.9: "sigma_x"}
# None of the rules' colours, except that the default coupling is the influence curve elsewhere.
COUPLING_STYLES = [(ORANGE, "o-"), (INK, "s--"), (SKY, "^-."), (GREY, "v:")]


def measure(study: Study) -> Data:
    rates = study.pick([0, 1, 3, 10], [0, 3])
    mixed = {"rewires": rates, "controller_rewires": rates, "tolerance": list(MAPS)}
    society = {name: value for name, value in CONTROLLERS.items() if name != "rewires"}
    tolerances = {
        "tolerance": study.pick([0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.5], [0.5, 0.7, 1.5])
    }
    rules = {"rule": ["influence", "homophily", "none"]}
    return {
        "mixed": study.sweep("mixed", mixed, ticks=TICKS, runs=20, **society),
        "homophily": study.sweep("homophily", tolerances | rules, ticks=TICKS, runs=20),
        "couplings": study.sweep(
            "couplings", tolerances | {"coupling": COUPLINGS}, ticks=TICKS, runs=10, quick_runs=2
        ),
    }


def draw(data: Data) -> Figure:
    figure, axes = panels(3, 2)
    summary = summarise_runs(data["mixed"])
    for panel, (tolerance, measure) in zip(axes, MAPS.items(), strict=False):
        draw_heat_map(
            panel,
            summary[summary["tolerance"] == tolerance],
            "rewires",
            "controller_rewires",
            measure,
        )
        label(
            panel,
            "population's attempts per tick",
            "controllers' attempts per tick",
            f"mixed, δ = {tolerance}",
        )
    for column, statistic in enumerate(("spread", "sigma_x")):
        by_rule(axes[2 + column], data["homophily"], "tolerance", statistic)
        for coupling, (colour, line) in zip(COUPLINGS, COUPLING_STYLES, strict=True):
            curve = across(data["couplings"], "tolerance", statistic, coupling=coupling)
            draw_statistic(
                axes[4 + column],
                *curve,
                label=coupling,
                color=colour,
                marker=line[0],
                linestyle=line[1:],
            )
        label(axes[4 + column], axis_name("tolerance"), NAMES[statistic], "influence, by coupling")
    legend(axes[2])
    legend(axes[4])
    return lettered(figure, axes)


def judge(data: Data) -> list[Claim]:
    return []
