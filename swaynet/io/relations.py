"""The option `part`, where it picks among the relations or waves of one network."""

import re

from swaynet._errors import InputError, quote
from swaynet.io.network import RawLinks
from swaynet.io.parts import Choice
from swaynet.io.reading.cells import plain

ALL = "all"
MOST_KINDS = 1000

# `part` takes no column's name, so it looks at these, the likeliest first. `where` takes any.
_TITLES = (
    re.compile(r"(wave|relation(ship)?|rel|layer)(type|id|name|no)?|(tie|edge|link)type"),
    re.compile("type|kind|network|period|interaction"),
)


def answers_to_part(title: str) -> bool:
    return any(pattern.fullmatch(plain(title)) for pattern in _TITLES)


def one_relation(links: RawLinks, choice: Choice) -> RawLinks:
    """Only a format that keeps its relations apart, as Pajek does, must be given an answer."""
    for title in [t for pattern in _TITLES for t in links.columns if pattern.fullmatch(plain(t))]:
        if choice.has_answers or links.keeps_relations_apart:
            links = _chosen(links, title, choice)
    return links


def _chosen(links: RawLinks, title: str, choice: Choice) -> RawLinks:
    if not (kinds := links.columns[title].kinds(MOST_KINDS)) or not kinds.names:
        return links
    names = [name or "(blank)" for name in kinds.names]
    if len(names) > 1 and ALL not in names and choice.take([ALL]) is not None:
        links.notes.append(f"all {len(names):,} kinds in {quote(title)} taken as links")
        return links.without_column(title)
    order = list(range(len(names)))
    if all(map(str.isdecimal, names)):
        order.sort(key=lambda code: int(names[code]))
    try:
        advice = " To take them all as links, answer all."
        code = choice.choose([(names[code], code) for code in order], "relation or wave", advice)
    except InputError as error:
        raise InputError(f"{links.source}: {error}") from None
    if len(names) > 1:
        links.notes.append(f"only the {title} {quote(names[code])}")
    return links.only(kinds.codes == code)
