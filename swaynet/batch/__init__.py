"""Sweeps: many runs, in parallel, into a folder that survives a crash.

`_sweep.py` takes a sweep through these stages:

1. `_spec.py` reads the spec. `_points.py` checks each parameter set, and `_plan.py` lists the runs.
   Their ids and seeds come from `_identity.py` and `_fingerprint.py`.
2. `_local.py` or `_cluster.py` hands the runs to workers. There `_job.py` does each, and `_rows.py`
   makes its row.
3. `_store.py` writes the rows, with `_schema.py` for their types and `_manifest.py` for resuming.

`_tables.py` reads a folder again, for `_summary.py` and `_time_series.py`.
"""

from swaynet.batch._spec import read_spec
from swaynet.batch._summary import summarise
from swaynet.batch._sweep import sweep
from swaynet.batch._tables import load_opinions, load_runs, load_series
from swaynet.batch._time_series import figure_over_time

__all__ = [
    "figure_over_time",
    "load_opinions",
    "load_runs",
    "load_series",
    "read_spec",
    "summarise",
    "sweep",
]
