"""Tells the compiler about agents, and compiles their methods for the engine."""

# An edit to any of these renews the compiled code on disk.
KERNEL_SOURCES = ("bindings", "agents", "society", "engine", "compiler", "jit", "parameters")
