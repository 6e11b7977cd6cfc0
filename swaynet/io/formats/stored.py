"""The tables and matrices that R, MATLAB, Stata and NumPy store. Libraries read them all.

Nothing is unpickled, and nothing may unpack past the limit.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Union, cast

import numpy as np
import pandas as pd

from swaynet._errors import InputError
from swaynet._quiet import no_warnings
from swaynet.io.reading.text import too_large

if TYPE_CHECKING:
    from scipy.sparse import sparray

Table = Union[pd.DataFrame, "sparray"]  # a matrix without names has ranges for both axes
Reader = Callable[[bytes, int], object]
MAX_DEPTH, MOST_TABLES = 4, 1000
_CELL = 8  # bytes


class _TooLarge(Exception):
    pass


def kind_of(content: bytes) -> str | None:
    if re.match(rb"RD[XAB][23]\n|X\n\x00{3}[\x02\x03]", content):
        return "R"
    if content.startswith(b"MATLAB 5.0"):
        return "MATLAB"
    if re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", content):
        return "Stata"
    is_npz = content.startswith(b"PK") and re.match(rb"(?s).{30}[^\0/]{1,200}?\.npy", content)
    return "NumPy" if is_npz or content.startswith(b"\x93NUMPY") else None


def tables_in(content: bytes, name: str, limit: int) -> dict[str, Table]:
    kind = str(kind_of(content))
    try:
        with no_warnings():  # about classes that we do not read
            tables = dict(islice(_tables("", _READERS[kind](content, limit), 0), MOST_TABLES + 1))
    except _TooLarge:
        raise too_large(name, limit) from None
    except Exception as error:  # these libraries have no error type of their own for damage
        raise InputError(
            f"{name} comes from {kind}, but is damaged or of a kind that we cannot read. Save a "
            "plain table or matrix, or export it as CSV."
        ) from error
    if len(tables) > MOST_TABLES:
        raise InputError(
            f"{name} holds over {MOST_TABLES:,} tables or layers, which is the limit. In an array, "
            "the third axis counts the waves. Save the one that you want."
        )
    if not tables:
        advice = " For an igraph or network object, save its edge list." * (kind == "R")
        raise InputError(f"{name} comes from {kind}, but holds no table or matrix.{advice}")
    return tables


def _tables(name: str, value: object, depth: int) -> Iterator[tuple[str, Table]]:
    if isinstance(value, pd.DataFrame) or hasattr(value, "tocoo"):
        yield name, value
    elif isinstance(value, Mapping | list) and depth < MAX_DEPTH:
        for key, each in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _tables(f"{name}.{key}" if name else str(key), each, depth + 1)
    elif getattr(value, "ndim", 0) in (1, 2, 3):
        yield from _of_array(name, cast(np.ndarray, value))


def _of_array(name: str, array: "np.ndarray") -> Iterator[tuple[str, Table]]:
    """It may also be xarray's, which has R's names."""
    coordinates = getattr(array, "coords", {})
    names = [
        coordinates[axis].values if axis in coordinates else None
        for axis in getattr(array, "dims", [None] * array.ndim)
    ]
    cells = getattr(array, "values", array)
    if np.ma.isMaskedArray(cells):
        cells = np.ma.filled(cells.astype(float), np.nan)
    if cells.ndim == 1 and names[0] is not None:
        yield name, pd.DataFrame({"node": names[0], name or "value": cells})
    elif cells.ndim == 2 and cells.size and cells.dtype.kind in "biufUOT":
        yield name, pd.DataFrame(cells, names[0], names[1], copy=False)
    elif cells.ndim == 3:  # waves or relations, as in Siena
        for layer in range(cells.shape[2]):
            title = layer + 1 if names[2] is None else names[2][layer]
            yield (
                f"{name}.{title}".lstrip("."),
                pd.DataFrame(cells[:, :, layer], *names[:2], copy=False),
            )


def _read_r(content: bytes, limit: int) -> object:
    import rdata

    left = limit

    def bounded(expand: Callable) -> Callable:
        """R stores 1:1e9 in three numbers."""

        def expand_if_small(state: "rdata.parser.RObject") -> object:
            nonlocal left
            if not (left := left - _CELL * abs(state.value[0])) >= 0:
                raise _TooLarge
            return expand(state)

        return expand_if_small

    expanders = {
        name: bounded(expand) if name.startswith(b"compact") else expand
        for name, expand in rdata.parser.DEFAULT_ALTREP_MAP.items()
    }
    parsed = rdata.parser.parse_data(content, altrep_constructor_dict=expanders)
    classes: dict[str | bytes, Callable] = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        **dict.fromkeys(["igraph", "network"], lambda *_: None),
        **dict.fromkeys(["dgCMatrix", "ngCMatrix", "lgCMatrix"], _of_sparse_r),
    }

    class Converter(rdata.conversion.SimpleConverter):
        def _convert_next(self, data: "rdata.parser.RData | rdata.parser.RObject") -> object:
            """rdata pads all texts to the longest, and drops the shape of a matrix of them."""
            data = data.object if isinstance(data, rdata.parser.RData) else data
            if data.info.type.name != "STR":
                return super()._convert_next(data)
            longest = max((len(text.value or b"") for text in data.value), default=0)
            if longest * len(data.value) > limit:
                raise _TooLarge
            texts = super()._convert_next(data)
            facts = rdata.conversion.convert_attrs(data, self._convert_next)
            if len(facts.get("dim", ())) != 2:
                return texts
            return pd.DataFrame(texts.reshape(facts["dim"], order="F"), *facts.get("dimnames", ()))

    return Converter(classes, default_encoding="utf-8").convert(parsed)


def _of_sparse_r(_: object, slots: Mapping[str, np.ndarray]) -> object:
    from scipy import sparse

    values = slots.get("x", np.ones(len(slots["i"])))
    matrix = sparse.csc_array((values, slots["i"], slots["p"]), shape=tuple(slots["Dim"]))
    matrix.check_format(full_check=True)
    matrix.labels = slots["Dimnames"][0]
    return matrix


def _read_matlab(content: bytes, limit: int) -> object:
    import scipy.io

    # SciPy has no limit of its own, so the size of each variable is found out first.
    place, order = 128, "little" if content[126:128] == b"IM" else "big"
    while place + 8 <= len(content):
        kind, size = (int.from_bytes(content[k : k + 4], order) for k in (place, place + 4))  # type: ignore[arg-type]
        if kind == 15:  # compressed
            body = content[place + 8 : place + 8 + size]
            if (limit := limit - len(zlib.decompressobj().decompress(body, limit + 1))) < 0:
                raise _TooLarge
        place += 8 + size
    found = scipy.io.loadmat(io.BytesIO(content), simplify_cells=True)
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _read_stata(content: bytes, _: int) -> object:
    """Labelled values stay numbers, as they are in Stata's own sums."""
    return pd.read_stata(io.BytesIO(content), convert_categoricals=False)


def _read_numpy(content: bytes, limit: int) -> object:
    from scipy import sparse

    if not content.startswith(b"PK"):
        return np.load(io.BytesIO(content), allow_pickle=False)
    if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist()) > limit:
        raise _TooLarge
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        if not {"format", "shape", "data"} <= {*arrays}:
            return dict(arrays)
    return sparse.load_npz(io.BytesIO(content))


_READERS: dict[str, Reader] = {
    "R": _read_r,
    "MATLAB": _read_matlab,
    "Stata": _read_stata,
    "NumPy": _read_numpy,
}
