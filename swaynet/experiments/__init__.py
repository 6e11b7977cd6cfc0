"""The paper's experiments and our own, as sweeps. Private: use `swaynet reproduce`.

Each experiment is a module. Its docstring's first line is its title, and the rest states
our choices. It has `measure(study)`, which returns data, `draw(data)` and `judge(data)`.
"""
