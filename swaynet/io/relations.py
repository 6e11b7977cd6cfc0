"""Likes and dislikes, or two waves of a survey, are not one network. This picks one of them."""

import re

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet._values import Values
from swaynet.io.network import Links
from swaynet.io.parts import choice_of
from swaynet.io.reading.cells import MAY_BE_RELATION, plain

ALL = "all"
MOST_KINDS = 50  # a column with more values is a remark, whatever its name

# Gephi's column Type holds the direction, in the user's language.
UNDIRECTED = (
    "undirected", "mutual", "non orienté", "non dirigé", "ungerichtet", "no dirigida",
    "no dirigido", "não dirigido", "não direcionado", "non orientato", "неориентированное",
    "无向", "无向的", "無向",
)  # fmt: skip


def one_relation(links: Links, options: Values) -> Links:
    for title in list(links.relations):
        codes, found = pd.factorize(links.relations[title])
        names = [re.sub(r"^(\d+)\.0$", r"\1", str(name)) or "(blank)" for name in found]
        if _are_relations(title, names):
            links = _chosen(links, title, codes, names, options)
    return links


def _are_relations(title: str, names: list[str]) -> bool:
    if plain(title) not in MAY_BE_RELATION:
        return bool(names)
    is_direction = any(name.lower() in ("directed", *UNDIRECTED) for name in names)
    return 0 < len(names) <= MOST_KINDS and not is_direction


def _chosen(
    links: Links, title: str, codes: np.ndarray, names: list[str], options: Values
) -> Links:
    choice, order = choice_of(options), list(range(len(names)))
    if all(map(str.isdecimal, names)):
        order.sort(key=lambda code: int(names[code]))
    may_merge = links.merges_relations and not options["part"]
    if len(names) > 1 and (may_merge or (ALL not in names and choice.take([ALL]) is not None)):
        links.notes.append(f"all {len(names):,} kinds in {quote(title)} taken as links (see part)")
        return links
    try:
        advice = " To take them all as links, answer all."
        code = choice.choose([(names[code], code) for code in order], "relation or wave", advice)
    except InputError as error:
        raise InputError(f"{links.source}: {error}") from None
    if len(names) > 1:
        links.notes.append(f"only the {title} {quote(names[code])}")
    return links.only(codes == code)
