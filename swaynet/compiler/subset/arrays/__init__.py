"""NumPy. A result has the dtype that NumPy's own rules give it.

`memory.py` is all that touches an array's bytes. `elementwise.py`, `indexing.py`, `making.py` and
`reducing.py` write their loops with it. `from_numba.py` lists the functions that Numba has right.
`functions.py` finds the entry for a call, and leaves the call to Python if there is none.
"""
