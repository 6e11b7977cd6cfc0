"""Numbering the ids in a table, and spotting one node that is typed in two ways."""

import re
import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import quote

_ENDING = r"\.0*$"


def in_order_of_appearance(
    sources: pa.ChunkedArray, targets: pa.ChunkedArray
) -> tuple[pa.Array, np.ndarray]:
    """The distinct ids, and their numbers as a row of sources and a row of targets."""
    ends = pa.chunked_array(sources.chunks + targets.chunks, pa.string())
    if _are_plain_numbers(ends):  # which are hashed several times as fast as text
        codes, found = pd.factorize(ends.cast(pa.int64()).to_numpy().reshape(2, -1).T.ravel())
        return pa.array(found).cast(pa.string()), codes.astype(np.int32).reshape(-1, 2).T
    coded = ends.dictionary_encode().combine_chunks()
    codes = coded.indices.to_numpy().reshape(2, -1)
    order = pd.unique(codes.T.ravel())
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    return coded.dictionary.take(order), ranks[codes]


def _are_plain_numbers(ends: pa.ChunkedArray) -> bool:
    if not all(pc.all(pc.ascii_is_decimal(part)).as_py() for part in (ends[:100], ends)):
        return False
    lengths = pc.binary_length(ends)
    is_padded = pc.and_(pc.starts_with(ends, "0"), pc.greater(lengths, 1))
    return pc.max(lengths).as_py() <= 18 and not pc.any(is_padded).as_py()


def folded(name: str) -> str:
    return re.sub(_ENDING, "", unicodedata.normalize("NFKC", name).lower())


def look_alikes(ids: pa.Array, notes: list[str]) -> list[str]:
    """Adds a note, and returns a warning, if there are any."""
    plain = pc.utf8_lower(pc.utf8_normalize(ids, "NFKC"))
    if pc.any(pc.match_substring(plain, ".")).as_py():
        plain = pc.replace_substring_regex(plain, _ENDING, "")
    if plain.equals(ids) or len(counts := pc.value_counts(plain)) == len(ids):
        return []
    repeated = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    first, second, *_ = map(quote, ids.filter(pc.equal(plain, repeated[0])).to_pylist())
    notes.append(f"similar ids such as {first} and {second} kept apart")
    more = f" ({len(repeated):,} such cases)" * (len(repeated) > 1)
    return [f"{first} and {second} are two nodes{more}. If they are one, spell them alike."]
