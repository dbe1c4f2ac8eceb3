"""Parquet files."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet
from sunvane.readers.files._limit import BYTES_PER_NUMBER, check_size

_SIGNATURE = b"PAR1"
_UNNAMED_INDEX = "__index_level_0__"  # what pandas calls one in a Parquet file


def is_parquet(content: bytes) -> bool:
    return content.startswith(_SIGNATURE)


def read_parquet(source: str, content: bytes, used_bytes: int = 0) -> Sheet:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
        check_size(_unpacked_bytes(file.metadata), source, used_bytes)
        check_size(_text_bytes(content, file.schema), source, used_bytes)
        records = file.read().to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as error:
        raise SunvaneError(f"{source} is not a sound Parquet file ({error}). Write it again.") from None
    for name in records.select_dtypes("float32"):
        records[name] = records[name].astype(str).astype(float)  # 2.3 stays 2.3, not 2.2999999523
    return Sheet.from_records(records.rename(columns={_UNNAMED_INDEX: ""}), source, first_line=1)


def _unpacked_bytes(metadata: Any) -> int:
    stored_bytes = 0
    value_count = 0  # a cell may hold a list
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        stored_bytes += group.total_byte_size
        value_count += sum(group.column(position).num_values for position in range(group.num_columns))
    return max(stored_bytes, BYTES_PER_NUMBER * value_count)


def _text_bytes(content: bytes, schema: Any) -> int:
    """A text is stored once, however many rows have it. It is counted here without being repeated."""
    import pyarrow.parquet

    columns = [schema.column(position) for position in range(len(schema))]
    names = [column.path for column in columns if column.physical_type == "BYTE_ARRAY" and column.path == column.name]
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(content), read_dictionary=names)
    size_bytes = 0
    for column in file.read(names).columns:
        for chunk in column.chunks if pa.types.is_dictionary(column.type) else []:
            size_bytes += pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
    return size_bytes
