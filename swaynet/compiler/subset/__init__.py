"""The Python that compiled rules may use. docs/compiled.md describes it for users.

Each entry gives Python's result, or Python's error, or refuses. Nothing is passed on to Numba in
the hope that it does the same. `steps.py` has the entry for each kind of step, and
`families.py` the tables through which an operation finds the entry for a list, a set and so on.
"""
