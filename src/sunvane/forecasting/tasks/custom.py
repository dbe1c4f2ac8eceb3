"""Any column, learned as it is."""

import math

from sunvane.forecasting.features import SEASON, TIME_OF_DAY, Feature
from sunvane.forecasting.tasks._kind import TaskKind
from sunvane.timeseries import QUANTITIES

_MEASUREMENTS = tuple(Feature(name) for name in QUANTITIES if name != "wind_direction")


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    """A weather model may know little of this target, so its past is read beside one too."""
    return tuple(Feature(f"{learned}_{ending}") for ending in ("before", "recent", "usual", "cycle_last"))


TASK = TaskKind(
    name="custom",
    target="",
    features=(*_MEASUREMENTS, *SEASON, *TIME_OF_DAY),
    gives_away=(),
    lowest=-math.inf,
    takes_any_column=True,
    takes_categories=True,
    forecast_features=_forecast_features,
)
