"""Tables with typed columns, as rows of text cells."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError
from swaynet.io.network import check_size
from swaynet.io.reading.rows import Rows
from swaynet.io.reading.text import too_large


def rows_of_parquet(content: bytes, name: str, limit: int) -> Rows:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        facts = file.metadata
        check_size(0, facts.num_rows, name)
        size = sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups))
        if max(size, facts.num_rows * facts.num_columns) > limit:
            raise too_large(name, limit)
        table = file.read([f.name for f in file.schema_arrow if not pa.types.is_nested(f.type)])
        return _rows_of(table.columns, table.column_names, name)
    except (pa.ArrowException, OSError):
        raise InputError(f"{name} is not a readable Parquet file.") from None


def rows_of_frame(frame: pd.DataFrame, name: str, limit: int) -> Rows:
    """Row names become a first column, unless they only count the rows."""
    check_size(0, len(frame), name)
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    columns, header = [column for _, column in frame.items()], list(map(str, frame.columns))
    if not all(str(label).isdecimal() for label in frame.index[:1000]):
        columns, header = [frame.index.to_series(), *columns], ["", *header]
    # A long text may be stored once, and used in every row.
    sizes = (
        c.astype(object).map(lambda x: len(str(x))).sum() for c in columns if c.dtype.kind == "O"
    )
    if frame.size * (1 if frame.shape[1] < 10 else 8) + sum(sizes) > limit:  # as text, it grows
        raise too_large(name, limit)
    if not frame.size:
        raise InputError(f"{name} holds no rows.")
    return _rows_of(list(map(_as_text, columns)), header if has_header else None, name)


def _as_text(column: pd.Series) -> pa.Array:
    if column.dtype.kind == "f":
        numbers = column.to_numpy(float, na_value=np.nan)
        known = numbers[~np.isnan(numbers)]
        if np.all((known == np.round(known)) & (np.abs(known) < 2**63)):
            column = column.astype("Int64")
    return pa.array(column.astype(str).where(column.notna(), "").tolist(), pa.string())


def _rows_of(columns: list[pa.Array], header: list[str] | None, name: str) -> Rows:
    table = pa.table(columns, names=list(map(str, range(len(columns)))))
    blocks = [] if header is None else [pa.array([header])]
    for batch in table.to_batches(100_000):
        cells = pa.concat_arrays([pc.cast(c, pa.string()).fill_null("") for c in batch.columns])
        order = np.arange(len(cells)).reshape(batch.num_columns, -1).T.ravel()
        offsets = np.arange(0, len(cells) + 1, batch.num_columns, dtype=np.int32)
        blocks.append(pa.ListArray.from_arrays(offsets, cells.take(order)))
    lines, has_header = np.arange(len(table) + (header is not None)) + 1, header is not None
    return Rows(
        name, pa.chunked_array(blocks), lines, ",", [], has_header=has_header, is_guarded=False
    )
