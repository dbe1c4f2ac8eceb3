"""Any column, learned as it is."""

import math

from sunvane.forecasting.features import SEASON, TIME_OF_DAY, Feature
from sunvane.forecasting.tasks._kind import TaskKind
from sunvane.timeseries import QUANTITIES

_MEASUREMENTS = tuple(Feature(name) for name in QUANTITIES if name != "wind_direction")

TASK = TaskKind(
    name="custom",
    target="",
    features=(*_MEASUREMENTS, *SEASON, *TIME_OF_DAY),
    gives_away=(),
    lowest=-math.inf,
    takes_any_column=True,
)
