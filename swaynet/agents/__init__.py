"""Mesa agents, each a window on the model's arrays."""

from swaynet.agents._agents import Controller, EndogenousAgent, MinorityAgent
from swaynet.agents._moves import Lookahead, Move

__all__ = ["Controller", "EndogenousAgent", "Lookahead", "MinorityAgent", "Move"]
