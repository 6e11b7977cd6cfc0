"""What the Data tab offers after an upload, and messages without the command line's words."""

import json
import re
from typing import NamedTuple

from swaynet.io.network import Network
from swaynet.io.reading.cells import is_missing, number
from swaynet.parameters.table import FILE_OPTIONS

MOST_CATEGORIES = 7
MOST_OFFERS = 20
_FOR_OPINIONS = ("opinion_", "node_", "match_", "missing_", "add_")
OF_OPINIONS = [name for name in FILE_OPTIONS if name.startswith(_FOR_OPINIONS)]


class Offer(NamedTuple):
    """An attribute that can serve as the opinions."""

    name: str
    scale: str
    settings: dict[str, object]


def offers(network: Network) -> list[Offer]:
    """The nodes' attributes that are numbers, or a few categories, and that no node lacks."""
    found = []
    for name, by_node in network.attributes.items():
        values = [by_node.get(label) for label in network.labels]
        kinds = sorted({str(value).strip() for value in values})
        is_id = str(name).lower() in ("id", "label", "name", "number")
        if is_id or len(kinds) < 2 or any(map(is_missing, kinds)):
            continue
        settings = dict.fromkeys(OF_OPINIONS) | {"opinion_attribute": str(name)}
        numbers = [value for value in map(number, values) if value is not None]
        if len(numbers) == len(values):
            low, high = min(numbers), max(numbers)
            if -1 <= low < 0 and high <= 1:
                scale = "as they are"
            else:
                scale = f"{low:g} is −1, and {high:g} is +1"
                settings |= {"opinion_min": low, "opinion_max": high}
            found.append(Offer(str(name), scale, settings))
        elif len({kind.casefold() for kind in kinds}) == len(kinds) <= MOST_CATEGORIES:
            places = {kind: round(2 * k / (len(kinds) - 1) - 1, 2) for k, kind in enumerate(kinds)}
            scale = ", ".join(f"{kind[:30]} is {place:+g}" for kind, place in places.items())
            found.append(Offer(str(name), scale, settings | {"opinion_map": json.dumps(places)}))
    return found[:MOST_OFFERS]


def without_flags(message: str) -> str:
    """The app has boxes under *How to read them* in place of flags."""

    def box(match: re.Match[str]) -> str:
        name = match[1].replace("-", " ")
        if name in ("no header", "no comments"):
            return f"“{name[3:].capitalize()}” false"
        title = f"“{name.capitalize()}”"
        if name in ("header", "comments"):
            return f"{title} true"
        has_value = bool(match[2])
        return f"{title} " if has_value else title

    message = re.sub(r" \(--[a-z-]+(, --[a-z-]+)*\)", "", message)
    message = message.replace("Check it with `swaynet inspect`", "Check it in the Data tab")
    return re.sub(r"(?<![\w'-])--([a-z][a-z-]+)(=?)", box, message)
