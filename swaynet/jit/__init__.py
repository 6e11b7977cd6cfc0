"""The plumbing between the engine and Numba. To follow the model you need none of it."""
