"""Hourly weather years, from records and predictions at any step."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.weather._hours import held, noisy_load
    from sunvane.weather._weather import Texture, clock_of, monthly_table, synthesised
    from sunvane.weather._years import Source, weather_years
else:
    __getattr__, __dir__ = lazy_imports(__name__)
