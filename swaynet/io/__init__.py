"""Reading and writing networks and opinions. Private: use `OpinionModel`'s arguments.

A network takes one road, which `inputs.py` starts: `recognising/` finds out what was given, a
module of `formats/` reads it as `Links`, and `cleaning.py` applies the options and writes
the report.
"""
