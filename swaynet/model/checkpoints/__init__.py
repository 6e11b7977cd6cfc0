"""Saving a model to a file, and loading it so that it goes on bit for bit."""
