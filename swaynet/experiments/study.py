"""Running the experiments' sweeps at a chosen scale."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import networkx as nx
import pandas as pd

from swaynet.batch import sweep
from swaynet.batch._job import Executor
from swaynet.batch._store import pairing_log
from swaynet.batch._tables import read_table
from swaynet.model import OpinionModel

T = TypeVar("T")
Data = dict[str, Any]  # what an experiment has measured, by a name of its choice
Settings = dict[str, Any]  # keywords for `Study.sweep`

SEED = 2019
QUICK_RUNS = 4
RULES = ["influence", "random", "optimal"]
CONTROLLERS: dict[str, Any] = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2, "rewires": 0}

_PAIRED = ["rule", "controller_rule", "active_fraction", "coupling", "minority_degree"]
_UNUSED_SERIES = ("series_acceptance_rate", "series_n_clusters", "series_leap_used")


class RunsFailed(OSError):
    """An `OSError`, so that the command reports it in a line and without a traceback."""


@dataclass
class Study:
    """Where the experiments' sweeps run and are kept, and how large they are."""

    folder: Path
    executor: Executor
    scale: Literal["full", "quick", "tiny"] = "full"  # tiny only exercises the code
    exact: bool = False

    def pick(self, full: T, quick: T) -> T:
        """One of two settings, by the study's scale."""
        return full if self.scale == "full" else quick

    def sweep(
        self,
        name: str,
        grid: dict[str, Any] | list[dict[str, Any]],
        *,
        ticks: int = 600_000,
        runs: int = 50,
        quick_runs: int = QUICK_RUNS,
        final_opinions: bool = False,
        paired: list[str] = _PAIRED,
        **fixed: Any,
    ) -> pd.DataFrame:
        """Runs with their series. Experiments that ask for the same name share the runs."""
        spec = {
            "seed": SEED,
            "replicates": {"full": runs, "quick": quick_runs, "tiny": 2}[self.scale],
            "keep": ["series", "opinions"] if final_opinions else ["series"],
            "paired": paired,
            "parameters": self._settings(ticks) | fixed,
            "grid" if isinstance(grid, dict) else "cases": grid,
        }
        if self.scale == "tiny":
            spec = _shrunk(spec)
        mode = f"{self.scale}-exact" if self.exact else self.scale
        folder = self.folder / "sweeps" / mode / name
        # Its advice is to edit the spec. Pairs that share only their start are still pairs.
        pairing_log.disabled = True
        try:
            rows = sweep(spec, folder, scheduler=self.executor, progress=name, by_case=True)
        finally:
            pairing_log.disabled = False
        if len(errors := rows.error.dropna()):
            raise RunsFailed(f"{len(errors)} runs in {folder} failed: {errors.iloc[0]}")
        return read_table(folder, lambda column: column not in _UNUSED_SERIES)

    def small_networks(self, tolerances: list[float], **fixed: Any) -> dict[float, nx.DiGraph]:
        """The paper's pictures of 50 nodes: one run each, from one seed, not hand-picked."""
        settings = self._settings(1000 if self.scale == "tiny" else 600_000) | fixed
        settings.update(n_agents=50, mean_degree=4)
        graphs = {}
        for tolerance in tolerances:
            model = OpinionModel(**settings, tolerance=tolerance, rng=SEED)
            model.run()
            graphs[tolerance] = model.to_networkx()
        return graphs

    def _settings(self, ticks: int) -> dict[str, Any]:
        step = 2000 if ticks > 200_000 else 1000
        return {"max_ticks": ticks, "ticks_per_step": step, "leap": 1 if self.exact else "auto"}


def _shrunk(spec: dict[str, Any]) -> dict[str, Any]:
    """The spec with very short runs."""
    short = {"max_ticks": 200, "ticks_per_step": 20}
    cases = [case | short for case in spec.get("cases", [])]
    return spec | {"parameters": spec["parameters"] | short, "cases": cases}
