"""Electric load, which follows the day, the week and the temperature."""

from sunvane.forecasting.features import SEASON, TIME_OF_DAY, WEEKDAYS, Feature
from sunvane.forecasting.tasks._kind import TaskKind


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    return (Feature(f"{learned}_week_last"), Feature(f"{learned}_week_usual"), *WEEKDAYS)


TASK = TaskKind(
    name="load",
    target="load",
    features=(Feature("temp_air", fallbacks=("temp_max",)), *TIME_OF_DAY, *WEEKDAYS, *SEASON),
    gives_away=(),
    takes_any_column=True,
    forecast_features=_forecast_features,
)
