"""Reading and writing networks and opinions. Private: use `OpinionModel`'s arguments.

A network takes one road, which `inputs.py` starts:

1. `recognising/` finds out what was given, and a module of `formats/` reads it as `Links`: a table
   with a row for each link, and all its other columns.
2. `cleaning.py` chooses among those rows (`where.py`, `relations.py`, `ties.py`).
3. `accounting.py` checks that every row and column is accounted for.

Opinions go through `answers.py`, `matching.py` and `opinions.py`.
"""
