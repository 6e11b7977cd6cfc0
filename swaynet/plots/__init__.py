"""Figures shared by the command line, the paper's reproduction and the app."""

from swaynet.plots._links import network_layout, who_talks_to_whom
from swaynet.plots._overview import overview

__all__ = ["network_layout", "overview", "who_talks_to_whom"]
