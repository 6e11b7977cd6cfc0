"""Figures shared by the command line, the paper's reproduction and the app."""

from swaynet.plots._overview import overview

__all__ = ["overview"]
