"""Spreadsheets and Parquet files."""

import csv
import io
import warnings
from datetime import timedelta
from typing import Any

import pyarrow as pa

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet
from sunvane.readers.files._bytes import ZIP_SIGNATURE, check_size
from sunvane.readers.files._text import Text

_PARQUET_SIGNATURE = b"PAR1"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_BYTES_PER_NUMBER = 8
_UNNAMED_INDEX = "__index_level_0__"  # what pandas calls one in a Parquet file


def is_parquet(content: bytes) -> bool:
    return content.startswith(_PARQUET_SIGNATURE)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_SIGNATURE, _OLD_OFFICE_SIGNATURE))


def read_worksheets(source: str, content: bytes) -> dict[str, Text]:
    """Each worksheet by its title, as CSV text, so that it is read like any other table. Its rows are the lines."""
    import openpyxl

    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise SunvaneError(f"{source} is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    try:
        # openpyxl warns about styles and extensions, which do not touch the values.
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: _to_csv(sheet, f"{source} [{sheet.title}]") for sheet in workbook.worksheets}
    except SunvaneError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise SunvaneError(f"{source} is not a sound xlsx workbook ({error}). Save it as xlsx or CSV.") from None


def read_parquet(source: str, content: bytes) -> Sheet:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
        check_size(_unpacked_bytes(file.metadata), source)
        records = file.read().to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as error:
        raise SunvaneError(f"{source} is not a sound Parquet file ({error}). Write it again.") from None
    for name in records.select_dtypes("float32"):
        records[name] = records[name].astype(str).astype(float)  # 2.3 stays 2.3, not 2.2999999523
    return Sheet.from_records(records.rename(columns={_UNNAMED_INDEX: ""}), source, first_line=1)


def _unpacked_bytes(metadata: Any) -> int:
    stored_bytes = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    bytes_as_numbers = _BYTES_PER_NUMBER * metadata.num_rows * metadata.num_columns
    return max(stored_bytes, bytes_as_numbers)


def _to_csv(worksheet: Any, source: str) -> Text:
    worksheet.reset_dimensions()  # the stated size may be wrong, or the whole grid
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    width = 0
    for row in worksheet.iter_rows(values_only=True):
        cells = [_format_cell(value) for value in row]
        width = max(width, len(cells))
        if width == 1:  # a text file that was opened without splitting its lines
            text.write("".join(cells) + "\n")
        elif any(cells):
            writer.writerow(cells + [""] * (width - len(cells)))
        else:
            text.write("\n")
        check_size(text.tell(), source)
    return Text(source, text.getvalue().encode())


def _format_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, timedelta):  # as Excel keeps 24:00
        hours, minutes = divmod(round(value / timedelta(minutes=1)), 60)
        return f"{hours}:{minutes:02d}"
    return " ".join(str(value).split())
