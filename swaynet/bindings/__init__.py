"""Tells the compiler about agents, and compiles their methods for the engine.

`views.py` has the kinds of an agent, the model and the like, and `rule.py` is the compiler's host.
`agents.py`, `model.py`, `traits.py`, `generators.py` and `wrapped.py` say how each one behaves.
They leave the work to the Numba functions in the files named `*_kernels.py`. `programs.py` compiles
a user's class, and `built_in.py` ours.
"""

# An edit to any of these renews the compiled code on disk.
KERNEL_SOURCES = ("bindings", "agents", "society", "engine", "compiler", "jit", "parameters")

# Each tells `views.FOREIGN` of its type.
from swaynet.bindings import agents, generators, model, traits  # noqa: E402, F401
