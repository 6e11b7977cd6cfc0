"""Arrays and compiled loops. Private to swaynet, and free of Mesa."""

# An edit to any of these renews the compiled code on disk.
KERNEL_SOURCES = ("engine", "jit", "parameters")
