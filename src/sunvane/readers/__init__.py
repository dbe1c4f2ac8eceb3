"""Files and built-in records, as one tidy table."""

from sunvane.readers._builtin import read_builtin
from sunvane.readers._read import read_table
from sunvane.readers._table import Site, Table

__all__ = ["Site", "Table", "read_builtin", "read_table"]
