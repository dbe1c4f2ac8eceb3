"""The columns that a model can read: a row's own measurements, the calendar, the sun and the past."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.forecasting.features._defaults import Feature, forecast_features
    from sunvane.forecasting.features._history import instrument_history, target_history
    from sunvane.forecasting.features._same_step import same_step_features
    from sunvane.forecasting.features._sources import CALENDAR, RADIATION, sources_of, unit_of_feature
else:
    __getattr__, __dir__ = lazy_imports(__name__)
