"""The one road from any format's links to a network: the options, the repairs and the report."""

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.io import accounting, people
from swaynet.io.network import (
    NOBODY,
    InAttributes,
    InColumns,
    InNames,
    Network,
    RawLinks,
    check_size,
    counted,
)
from swaynet.io.options import Meaning
from swaynet.io.parts import Choice
from swaynet.io.relations import one_relation
from swaynet.io.ties import without_absent_ties
from swaynet.io.where import Where


def network_of(
    rows: RawLinks, choice: Choice, where: Where, options: Meaning, may_be_signed: bool
) -> Network:
    """Choose the rows, then those of them that are ties, and account for all."""
    if options.tie_column is not None and not isinstance(rows.ties, InColumns | InAttributes):
        raise InputError(f"tie_column does not apply to this network, whose format is {rows.form}.")
    is_table = not rows.lists_its_nodes  # so its cells might hold anything
    rows = people.with_cells_split(rows) if isinstance(rows.ties, InColumns | InNames) else rows
    rows = one_relation(where.of_links(rows), choice)
    choice.check_used(rows.source)
    is_link = rows.targets != NOBODY
    links = without_absent_ties(rows if is_link.all() else rows.only(is_link), options)
    if is_table:
        accounting.check_is_a_network(links)
    rows.tie = links.tie
    accounting.account_for_lone_rows(rows, links)
    accounting.account_for_rows(rows, links)
    if options.tie_column is None and not isinstance(options.weights, str):
        accounting.account_for_columns(links)
    if links.is_from_file or links.form == "DataFrame":
        links.warnings += people.false_hubs(links)
    return clean(links, options.undirected, options.reverse, options.weights, may_be_signed)


def clean(
    links: RawLinks,
    undirected: bool = False,
    reverse: bool = False,
    weights: bool | str = False,
    may_be_signed: bool = False,
) -> Network:
    """Drop self-links, merge repeats, and count undirected ties both ways."""
    n = len(links.labels)
    if n == 0:
        raise InputError("The network has no nodes.")
    both_ways = undirected or links.directed is False
    check_size(n, len(links.sources) * (1 + both_ways))
    proper = links.only(links.sources != links.targets)
    loops, column, summed = len(links.sources) - len(proper.sources), None, None
    if weights:
        proper, column = _weighted(proper, weights, may_be_signed)
    sources, targets = proper.sources, proper.targets
    if reverse:
        sources, targets = targets, sources
    codes = sources.astype(np.int64) * n + targets
    mutual = slice(None) if both_ways else proper.mutual
    if mutual is not None:
        codes = np.concatenate([codes, targets[mutual].astype(np.int64) * n + sources[mutual]])
    if column is not None:
        given = proper.columns[column].numbers
        given = given if mutual is None else np.concatenate([given, given[mutual]])
        summed = np.bincount(np.unique(codes, return_inverse=True)[1], given)
    codes.sort()
    is_new = np.ones(len(codes), np.bool_)
    np.not_equal(codes[1:], codes[:-1], out=is_new[1:])
    distinct = codes[is_new]
    repeats = (len(codes) - len(distinct)) // (1 + both_ways)

    notes = [counted(n, "node"), counted(len(distinct), "link")]
    notes += [counted(repeats, "repeat") + " merged"] * bool(repeats)
    notes += [counted(loops, "self-link") + " dropped"] * bool(loops)
    notes += links.notes
    if column is not None:
        notes.append(f"weights from {quote(column)}")
    elif links.columns and isinstance(links.ties, InColumns) and not links.form.endswith("DL"):
        notes.append("weights and other columns ignored")
    elif links.tie:
        notes.append("weights ignored")
    if not both_ways and proper.mutual is not None:
        notes.append(counted(int(proper.mutual.sum()), "undirected tie") + " counted both ways")
    notes.append(_direction(links, both_ways, reverse))
    return Network(
        links.labels,
        np.bincount(distinct // n, minlength=n),
        (distinct % n).astype(np.uint32),
        links.attributes,
        ", ".join(notes),
        links.form,
        () if isinstance(links.ties, InNames) else tuple(links.columns),
        (*links.warnings, *_doubts(links, n, len(distinct), repeats, loops)),
        summed,
        links.left_out,
    )


def _weighted(links: RawLinks, wanted: bool | str, may_be_signed: bool) -> tuple[RawLinks, str]:
    """The links without those that weigh 0, and the column of weights."""
    names = [] if isinstance(links.ties, InNames) else list(links.columns)
    if isinstance(wanted, str):
        name = next((name for name in names if wanted in (name, name.lower())), None)
    else:
        name = links.tie or next((name for name in ("weight", "value") if name in names), None)
    if name is None:
        raise InputError(
            f"weights={wanted!r} needs a column or attribute of weights, and the links have "
            f"{quote(names) if names else 'none'}.{suggestion(wanted, names)}"
        )
    values = links.columns[name].numbers
    for link in np.flatnonzero(~(((values >= 0) | may_be_signed) & (np.abs(values) < 1e150)))[:1]:
        source, target = (
            quote(links.labels[ends[link]]) for ends in (links.sources, links.targets)
        )
        found = "no number" if np.isnan(values[link]) else f"{values[link]:g}"
        raise InputError(
            f"The link from {source} to {target} has {found} as its {quote(name)}, but weights "
            "must be positive."
            + " To leave such ties out, set drop_negative (--drop-negative)."
            * bool(values[link] < 0)
        )
    return links.only(values != 0), name


def _direction(links: RawLinks, both_ways: bool, reverse: bool) -> str:
    if both_ways:
        return "undirected, so each tie counts both ways"
    assumed = "direction assumed" if links.directed is None else "directed"
    way = "target influences source" if reverse else "source influences target"
    return f"{'direction reversed' if reverse else assumed}: {way}"


def _doubts(links: RawLinks, n: int, n_links: int, repeats: int, loops: int) -> list[str]:
    """Results that more often come from a misreading than from real data."""
    rows, doubt = len(links.sources), ""
    if links.form == "NetworkX graph":
        return []
    if n_links == 0 and n > 1:
        doubt = "there is no link at all"
    elif rows >= 10 and n <= 3:
        doubt = f"{rows:,} rows gave only {counted(n, 'node')}"
    elif rows >= 10 and repeats + loops >= 0.8 * rows:
        doubt = f"{repeats + loops:,} of {rows:,} rows were repeats or self-links"
    elif rows >= 10 and loops >= 0.5 * rows:
        doubt = f"{loops:,} of {rows:,} rows link a node to itself"
    elif n >= 5 and n_links == n * (n - 1):
        doubt = "everyone links to everyone, so no link can move"
    advice = "Check it with `swaynet inspect`, and set shape or the columns if it was misread."
    return [f"{doubt}. {advice}"] if doubt else []
