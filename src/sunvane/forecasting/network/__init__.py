"""Wind at places without a station, from a network of stations and the terrain."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.forecasting.network._map import WindMap, wind_map
    from sunvane.forecasting.network._model import NetworkModel, check_lift
    from sunvane.forecasting.network._storage import NetworkForecaster, load_network
    from sunvane.forecasting.network._validation import NETWORK_BASELINES, NetworkValidation
else:
    __getattr__, __dir__ = lazy_imports(__name__)
