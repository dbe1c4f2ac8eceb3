"""Electric load, which follows the day, the week and the temperature."""

from sunvane.forecasting.features import SEASON, TIME_OF_DAY, WEEKDAYS, Feature
from sunvane.forecasting.tasks._kind import TaskKind


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    """A weather model knows nothing of people's habits, so their past is read beside one too."""
    endings = ("before", "recent", "cycle_last", "week_last", "week_usual")
    return (*(Feature(f"{learned}_{ending}") for ending in endings), *WEEKDAYS)


TASK = TaskKind(
    name="load",
    target="load",
    features=(Feature("temp_air", fallbacks=("temp_max",)), *TIME_OF_DAY, *WEEKDAYS, *SEASON),
    gives_away=(),
    takes_any_column=True,
    forecast_features=_forecast_features,
)
