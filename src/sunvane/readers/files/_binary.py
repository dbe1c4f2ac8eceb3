"""Spreadsheets and Parquet files."""

import csv
import io
import warnings
from datetime import timedelta
from typing import Any

import pyarrow as pa

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet
from sunvane.readers.files._bytes import require_room
from sunvane.readers.files._text import Text


def worksheets(source: str, raw: bytes) -> dict[str, Text]:
    """Each worksheet as CSV text, so that it is read like any other table, with its rows as the lines."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            names = {sheet.title: f"{source} [{sheet.title}]" for sheet in book.worksheets}
            return {title: Text(name, _as_csv(book[title], name)) for title, name in names.items()}
    except SunvaneError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise SunvaneError(f"{source} is not a sound xlsx workbook ({error}). Save it as xlsx or CSV.") from None


def parquet(source: str, raw: bytes) -> Sheet:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(raw))
        about = file.metadata
        stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        require_room(max(stored, 8 * about.num_rows * about.num_columns), source)
        frame = file.read().to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as error:
        raise SunvaneError(f"{source} is not a sound Parquet file ({error}). Write it again.") from None
    for name in frame.select_dtypes("float32"):
        frame[name] = frame[name].astype(str).astype(float)  # 2.3 stays 2.3, not 2.2999999523
    return Sheet.of_frame(frame.rename(columns={"__index_level_0__": ""}), source, first_line=1)


def _as_csv(sheet: Any, name: str) -> bytes:
    sheet.reset_dimensions()  # the stated size may be wrong, or the whole grid
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    width = 0
    for row in sheet.iter_rows(values_only=True):
        cells = [_cell(value) for value in row]
        width = max(width, len(cells))
        if width == 1:  # a text file that was opened without splitting its lines
            text.write("".join(cells) + "\n")
        else:
            writer.writerow(cells + [""] * (width - len(cells)) if any(cells) else [])
        require_room(text.tell(), name)
    return text.getvalue().encode()


def _cell(value: Any) -> str:
    if isinstance(value, timedelta):  # 24:00
        return "{}:{:02d}".format(*divmod(round(value.total_seconds() / 60), 60))
    return "" if value is None else " ".join(str(value).split())
