"""From tables of a weather model's forecasts to `WeatherRuns`."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.runs._read import read_nwp, read_runs
else:
    __getattr__, __dir__ = lazy_imports(__name__)
