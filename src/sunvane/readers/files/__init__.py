"""From paths to named columns of cells: bytes, text and layout."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.files._bytes import files_of
    from sunvane.readers.files._lists import read_list
else:
    __getattr__, __dir__ = lazy_imports(__name__)
