"""How often each link is tried, which decides whether rewiring matters at all."""

from swaynet.engine.engine import Engine
from swaynet.parameters.values import Values

PAPERS = 1e-4  # attempts per link and tick
FAR = 5


def attempts_per_link(engine: Engine) -> float:
    """So far, over the links of those who rewire."""
    links = sum(side.movable for side in engine.sides if side.made)
    return engine.tally.attempts / links if links else 0.0


def ratio(engine: Engine, values: Values) -> float | None:
    """The population's intensity over the paper's, or None if it does not rewire."""
    population = engine.sides[0]
    if not (population.pace and population.movable) or values["rule"] == "none":
        return None
    return population.pace / population.movable / PAPERS


def note(engine: Engine, values: Values) -> str | None:
    """A sentence on the intensity, if it is far from the paper's."""
    if (times := ratio(engine, values)) is None or 1 / FAR < times < FAR:
        return None
    often = f"{times:,.0f} times as often" if times > 1 else f"1/{1 / times:,.0f} as often"
    return f"Each link is tried {often} as in the paper; rewire_rate=1e-4 matches it at any size."
