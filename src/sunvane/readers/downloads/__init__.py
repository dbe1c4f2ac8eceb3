"""Download a place's weather from a provider."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.downloads._cache import download
    from sunvane.readers.downloads._request import SOURCES, Request
else:
    __getattr__, __dir__ = lazy_imports(__name__)
