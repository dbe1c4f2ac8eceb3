"""Download a place's weather from a provider."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.downloads._record import download
    from sunvane.readers.downloads._request import OPEN_METEO, SOURCES, check_source, checked_request
    from sunvane.readers.downloads.open_meteo._request import RunsRequest
    from sunvane.readers.downloads.open_meteo._runs import download_runs
    from sunvane.readers.downloads.open_meteo._variables import VARIABLES
else:
    __getattr__, __dir__ = lazy_imports(__name__)
