"""Wind at places without a station, from a network of stations and the terrain."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.forecasting.network._baselines import NETWORK_BASELINES
    from sunvane.forecasting.network._cross_validation import cross_validate_network
    from sunvane.forecasting.network._forecaster import NetworkForecaster, likely_bias_at, load_network
    from sunvane.forecasting.network._validation import NetworkValidation
    from sunvane.forecasting.network._wind_map import WindMap
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["NetworkForecaster", "NetworkValidation", "WindMap", "cross_validate_network"]
