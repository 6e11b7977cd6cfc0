"""Tells the engine how each agent acts: as built in, in compiled code, or in Python."""
