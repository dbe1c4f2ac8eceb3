"""From paths to named columns of cells: bytes, text and layout."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.files._binary import is_parquet, is_workbook, read_parquet, read_worksheets
    from sunvane.readers.files._bytes import FileContent, Paths, check_size, files_of, read_bytes
    from sunvane.readers.files._delimited import read_delimited
    from sunvane.readers.files._lists import Listing, read_list
    from sunvane.readers.files._text import Text, decode
    from sunvane.readers.files._title import with_title_facts
    from sunvane.readers.files._wide import unpivot
else:
    __getattr__, __dir__ = lazy_imports(__name__)
