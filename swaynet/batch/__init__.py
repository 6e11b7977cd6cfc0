"""Sweeps: many runs, in parallel, into a folder that survives a crash."""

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
