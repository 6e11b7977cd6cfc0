"""How a method written for Python agents becomes machine code.

Numba compiles the method itself. What it reads from `self`, from a move or from the model is
looked up by `translation.py`, and is either more of the user's code or a word of
`vocabulary.py`. The built-in attempt takes the same road, and is merely cached on disk.
"""
