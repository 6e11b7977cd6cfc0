"""Loading edge lists."""

import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.timing import SWAYNET, command_cost, report


def main():
    start_up = command_cost(*SWAYNET, "run", "--ticks", 0)[0]
    per_link = {}
    for n_links in (1_000_000, 10_000_000):
        ends = np.random.default_rng(0).integers(n_links // 10, size=(2, n_links))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "links.csv")
            options = pyarrow.csv.WriteOptions(include_header=False)
            pyarrow.csv.write_csv(pa.table(list(ends), names=["a", "b"]), path, options)
            wall, memory = command_cost(*SWAYNET, "run", "--ticks", 0, "--network", path)
        per_link[n_links] = (wall - start_up) / n_links
        report(
            f"swaynet run on a CSV of {n_links:,} links",
            f"{wall:.1f} s, {memory:.0f} MB",
            "must 30 s, 2 GB",
        )
    report(
        "time per link, larger against smaller",
        f"{per_link[10_000_000] / per_link[1_000_000]:.2f}×",
        "about 1×",
    )
