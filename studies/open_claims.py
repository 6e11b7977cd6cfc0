"""Does any reading of the paper give its two claims that the model as built does not?

    python -m studies.open_claims

They are a best active fraction near 0.2, and three clusters under controllers at tolerance 0.6.
"""

from pathlib import Path

from studies.readings import READINGS, Reading
from swaynet import OpinionModel
from swaynet.batch import sweep
from swaynet.batch._summary import mean_interval
from swaynet.experiments.study import CONTROLLERS

PAIRS, RUNS = 30, 12
VARIANTS = {
    **{name: {"reading": name} for name in READINGS},
    **{f"{name} coupling": {"coupling": name} for name in ("sum", "in-degree", "in-tolerance")},
    **{f"{name} start": {"network": name} for name in ("erdos-renyi", "scale-free", "small-world")},
    **{
        f"{ticks:,} ticks": {"ticks": ticks}
        for ticks in (50_000, 100_000, 150_000, 200_000, 1_000_000)
    },
}


def runs_of(name, claim, replicates, ticks, parameters, grid):
    variant = VARIANTS[name]
    spec = {
        "replicates": replicates,
        "keep": [],
        "paired": ["active_fraction"],
        "parameters": {"leap": "auto", "ticks": ticks} | parameters | variant,
        "grid": grid,
    }
    model_class = Reading if "reading" in variant else OpinionModel
    return sweep(spec, Path("out/open-claims") / claim / name, model_class=model_class)


def main():
    print(
        "| reading | r at ρ = 0.2 | r at ρ = 1 minus that | three clusters | r with controllers |"
    )
    print("|---|---|---|---|---|")
    for name in VARIANTS:
        runs = runs_of(name, "fraction", PAIRS, 300_000, {}, {"active_fraction": [0.2, 1]})
        fifth, everyone = runs.stationary_spread.to_numpy().reshape(2, PAIRS)
        gain, _, high = mean_interval(everyone - fifth)
        runs = runs_of(name, "clusters", RUNS, 600_000, CONTROLLERS, {"tolerance": [0.6]})
        print(
            f"| {name} | {fifth.mean():.4f} | {gain:+.4f} ± {high - gain:.4f} "
            f"| {(runs.n_clusters == 3).sum()} of {RUNS} | {runs.spread.mean():.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
