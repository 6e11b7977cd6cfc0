"""Turns a Python function into machine code with Python's results. It knows nothing of agents.

`protocol.py` is its whole interface: a host brings its own types, and asks `Translation` for code.

1. `steps/` turns a function into a list of simple steps, such as one addition or one call.
2. `routines.py` works out what kind of value each variable holds, and then writes the code.
3. For each step it asks `subset/`, which is all the Python that we vouch for. A step that has no
   entry there, for those kinds of value, is refused by its line.
4. Entries leave their algorithms to `runtime/`, which is plain Python and takes the same road.

A *kind* is a value's type while compiling (`kinds.py`). An *entry* is a function that takes an
`Emitter`, always named `e`, and `Value`s, and gives the resulting `Value`. It is called in both
rounds, but only in the second does the emitter write instructions.
"""

# An edit to any of these renews the compiled code on disk.
KERNEL_SOURCES = ("compiler", "jit")
