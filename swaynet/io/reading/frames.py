"""Parquet as rows of text cells."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError
from swaynet.io.network import check_size
from swaynet.io.reading.rows import Rows


def rows_of_parquet(content: bytes, name: str, limit: int) -> Rows:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        facts = file.metadata
        check_size(0, facts.num_rows, name)
        size = sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups))
        if max(size, facts.num_rows * facts.num_columns) > limit:
            raise InputError(f"{name} unpacks to more than {limit / 1e6:,.0f} MB, the limit.")
        table = file.read([f.name for f in file.schema_arrow if not pa.types.is_nested(f.type)])
        blocks = [pa.array([table.column_names])]
        for batch in table.to_batches(100_000):
            cells = pa.concat_arrays([pc.cast(c, pa.string()).fill_null("") for c in batch.columns])
            order = np.arange(len(cells)).reshape(batch.num_columns, -1).T.ravel()
            offsets = np.arange(0, len(cells) + 1, batch.num_columns, dtype=np.int32)
            blocks.append(pa.ListArray.from_arrays(offsets, cells.take(order)))
    except (pa.ArrowException, OSError):
        raise InputError(f"{name} is not a readable Parquet file.") from None
    lines = np.arange(1, len(table) + 2)
    return Rows(name, pa.chunked_array(blocks), lines, ",", [], is_guarded=False)
