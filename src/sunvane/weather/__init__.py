"""Hourly weather years, from records and predictions at any step."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.weather._load import noisy_load
    from sunvane.weather._means import hold_by_hour
    from sunvane.weather._synthesis import SynthesisSettings, monthly_table, synthesise_hours
    from sunvane.weather._years import Source, Texture, clock_of, held, synthesised, weather_years
else:
    __getattr__, __dir__ = lazy_imports(__name__)
