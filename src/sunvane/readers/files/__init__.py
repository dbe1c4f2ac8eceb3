"""From paths to named columns of cells: bytes, text and layout."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.files._bytes import FileContent, is_netcdf, read_bytes
    from sunvane.readers.files._delimited import read_delimited
    from sunvane.readers.files._json import parse_json, read_json
    from sunvane.readers.files._limit import check_size
    from sunvane.readers.files._lists import Listing, read_list
    from sunvane.readers.files._long import pivot
    from sunvane.readers.files._markup import text_of_web_page
    from sunvane.readers.files._matrices import melt
    from sunvane.readers.files._netcdf import read_netcdf, with_variables_joined
    from sunvane.readers.files._parquet import is_parquet, read_parquet
    from sunvane.readers.files._paths import Paths, files_of
    from sunvane.readers.files._text import Text, decode
    from sunvane.readers.files._title import states_site, with_title_facts
    from sunvane.readers.files._wide import unpivot
    from sunvane.readers.files._workbooks import is_workbook, read_worksheets
else:
    __getattr__, __dir__ = lazy_imports(__name__)
