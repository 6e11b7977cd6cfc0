"""The agents and their rules. Start with `_agents.py` and `_rules.py`, which hold the paper."""

from swaynet.agents._agents import Controller, EndogenousAgent, MinorityAgent
from swaynet.agents._listener import Listener
from swaynet.agents._marks import compiled
from swaynet.agents._moves import Lookahead, Move

__all__ = [
    "Controller",
    "EndogenousAgent",
    "Listener",
    "Lookahead",
    "MinorityAgent",
    "Move",
    "compiled",
]
