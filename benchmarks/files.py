"""Loading edge lists, and wide tables."""

import contextlib
import functools
import io
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.timing import SWAYNET, command_cost, interleaved, report
from swaynet import OpinionModel

SMALL, LARGE = 1_000_000, 10_000_000


def write_links(path, n_links, prefix):
    ends = np.random.default_rng(0).integers(n_links // 10, size=(2, n_links))
    ids = [pc.binary_join_element_wise(prefix, pa.array(end).cast("string"), "") for end in ends]
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pa.table(ids, names=["a", "b"]), path, options)


def write_wide_table(path, n_columns):
    """Each of 2,000 people names `n_columns` others."""
    named = np.random.default_rng(0).integers(1, 2001, size=(2000, n_columns))
    header = ",".join(["id", *(f"friend{k + 1}" for k in range(n_columns))])
    table = np.column_stack([np.arange(1, 2001), named])
    np.savetxt(path, table, "%d", ",", header=header, comments="")
    return functools.partial(OpinionModel, network=path)


def wide_tables(narrow=100, wide=1900):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        loads = {n: write_wide_table(Path(folder, f"{n}.csv"), n) for n in (narrow, wide)}
        times = interleaved(loads, 3)
    growth = np.median(times[wide] / times[narrow]) * narrow / wide
    report(f"time per cell, {wide:,} columns against {narrow}", f"{growth:.2f}×", "1×")


def main():
    OpinionModel().step()  # compiled before any timing
    wide_tables()
    for kind, prefix in ("numbers", ""), ("names", "u"):
        with tempfile.TemporaryDirectory() as folder:
            paths = {n_links: Path(folder, f"{n_links}.csv") for n_links in (SMALL, LARGE)}
            for n_links, path in paths.items():
                write_links(path, n_links, prefix)
                wall, memory = command_cost(*SWAYNET, "run", "--ticks", 0, "--network", path)
                title = f"swaynet run on {n_links:,} links between {kind}"
                report(title, f"{wall:.1f} s, {memory:.0f} MB", "must 30 s, 2 GB")
            loads = {n: functools.partial(OpinionModel, network=p) for n, p in paths.items()}
            with contextlib.redirect_stderr(io.StringIO()):
                times = interleaved(loads, 3)
        growth = np.median(times[LARGE] / times[SMALL]) * SMALL / LARGE
        report("time per link without start-up, larger against smaller", f"{growth:.2f}×", "1×")
