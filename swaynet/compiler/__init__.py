"""How a method written for Python agents becomes machine code.

1. `steps/` turns a function into a list of simple steps, such as one addition or one call.
2. `routines.py` works out what kind of value each variable holds, and then writes the code.
3. For each step it asks `subset/`, which is all the Python that we vouch for. A step that has no
   entry there, for those kinds of value, is refused by its line.
4. Entries leave their algorithms to `runtime/`, which is plain Python and takes the same road.

`vocabulary.py` has the twins of an agent's own attributes. `programs.py` compiles a class once, and
`behaviours.py` tells the engine where the code is. The built-in attempt takes the same road.
"""

# An edit to any of these renews the compiled code on disk.
KERNEL_SOURCES = ("compiler", "jit")
