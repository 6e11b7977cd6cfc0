"""Ids that are no people: several names in one cell, a time, or a code for a missing answer."""

import re
from dataclasses import replace

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.network import NOBODY, InNames, RawLinks, counted
from swaynet.io.reading.cells import is_missing, is_time

_SEPARATORS = ",;|\n"
# As pandas writes a list into a cell.
_ITEM = r"""'([^']+)'|"([^"]+)"|(\d+)"""
_LIST = re.compile(rf"\[\s*(?:(?:{_ITEM})\s*(?:,\s*|(?=\])))*+\]")
_CODE = re.compile(r"-\d+(\.0)?|9{2,}|9{2,}[78]")


def check_for_times(links: RawLinks) -> None:
    sources, targets = (
        [links.labels[node] for node in ends[:50] if node != NOBODY]
        for ends in (links.sources, links.targets)
    )
    for times, others in (sources, targets), (targets, sources):
        if times and all(map(is_time, times)) and not any(map(is_time, others)):
            raise InputError(
                f"{links.source}: {quote(times[0])} is a time, not a node. Name the columns that "
                "hold the links with source_column and target_column (--source-column, "
                "--target-column)."
            )


def with_cells_split(links: RawLinks) -> RawLinks:
    """As `Ben, Cas`, if those are nodes of their own and few sources' names look like that."""
    everything = "\0".join(label for label in links.labels if isinstance(label, str))
    marks = [mark for mark in _SEPARATORS + "[" if mark in everything]
    if not marks:
        return links
    sources = {str(links.labels[node]) for node in np.unique(links.sources)}
    marks = [mark for mark in marks if sum(mark in name for name in sources) <= len(sources) / 4]
    pieces = {
        node: parts
        for node, label in enumerate(links.labels if marks else ())
        if isinstance(label, str)
        and label not in sources
        and (parts := _names_in(label, marks)) != [label]
    }
    if not pieces:
        return links
    known, names = {*links.labels}, {name for each in pieces.values() for name in each}
    example = quote(links.labels[next(iter(pieces))])
    if 2 * len(names & known) < len(names) and not _LIST.fullmatch(
        str(links.labels[next(iter(pieces))])
    ):
        links.warnings.append(f"{example} is one node. If it names several, give each a cell.")
        return links
    links.notes.append(f"cells such as {example} split into their names")
    return _split(links, pieces)


def _names_in(cell: str, marks: list[str]) -> list[str]:
    if "[" in marks and _LIST.fullmatch(cell):
        return [next(filter(None, forms)) for forms in re.findall(_ITEM, cell[1:-1])]
    pattern = "|".join(re.escape(mark) for mark in marks if mark != "[")
    return [*filter(None, map(str.strip, re.split(pattern, cell)))] if pattern else [cell]


def _split(links: RawLinks, pieces: dict[int, list[str]]) -> RawLinks:
    names = [pieces.get(node, [label]) for node, label in enumerate(links.labels)]
    places = {name: k for k, name in enumerate(dict.fromkeys(n for each in names for n in each))}
    named = [[places[name] for name in each] or [NOBODY] for each in [*names, []]]
    rows = np.repeat(np.arange(len(links.targets)), [len(named[node]) for node in links.targets])
    targets = [place for node in links.targets for place in named[node]]
    sources = [places[links.labels[node]] for node in links.sources[rows]]
    return replace(
        links.only(rows),
        labels=list(places),
        sources=np.array(sources, np.int32),
        targets=np.array(targets, np.int32),
    )


def without_codes(links: RawLinks, codes: list[float]) -> RawLinks:
    """Less the ids that stand for nobody. A respondent may have such an id all the same."""
    spellings = {text for code in codes for text in (f"{code:.15g}", f"{code:.1f}")}
    is_code = np.array([str(label) in spellings for label in links.labels], np.bool_)
    n_respondents = links.ties.n_respondents if isinstance(links.ties, InNames) else 0
    stays = ~is_code | (np.arange(len(is_code)) < n_respondents)
    kept = links.only(stays[links.sources] & ~is_code[links.targets])
    if dropped := len(links.sources) - len(kept.sources):
        links.notes.append(f"{counted(dropped, 'link')} to a code in no_tie left out")
    places = np.cumsum(stays) - 1
    labels = [label for label, is_kept in zip(links.labels, stays, strict=True) if is_kept]
    return replace(kept, labels=labels, sources=places[kept.sources], targets=places[kept.targets])


def false_hubs(links: RawLinks) -> list[str]:
    n = len(links.labels)
    named, naming = (np.bincount(ends, minlength=n) for ends in (links.targets, links.sources))
    # A code is named again and again, and mostly names nobody.
    suspects = [
        (node, str(links.labels[node])) for node in np.flatnonzero(named + naming > 1).tolist()
    ]
    suspects = [(node, text) for node, text in suspects if len(text) < 7 and _is_like_a_code(text)]
    if not suspects or len(suspects) > 5:
        return []
    known, warnings = set(map(str, links.labels)), []
    for node, text in suspects:
        advice = "If it stands for no answer, delete those rows."
        if not is_missing(text):
            value = int(float(text))
            if naming[node] or (value > 0 and known & {str(value - k) for k in (1, 2, 3)}):
                continue
            advice = f"If it stands for no answer, set no_tie (--no-tie={value})."
        links_of = counted(int(named[node] + naming[node]), "link")
        warnings.append(f"{quote(text)} is taken for a node, with {links_of}. {advice}")
    return warnings


def _is_like_a_code(text: str) -> bool:
    return is_missing(text) or bool(_CODE.fullmatch(text))
