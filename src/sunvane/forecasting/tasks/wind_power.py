"""The power of a turbine or a wind farm."""

from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks._kind import TaskKind


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    return (Feature("wind_speed_last"),)


TASK = TaskKind(
    name="wind_power",
    target="wind_power",
    features=(Feature("wind_speed"), Feature("temp_air"), Feature("pressure")),
    gives_away=(),
    takes_any_column=True,
    has_capacity=True,
    follows_wind=True,
    forecast_features=_forecast_features,
)
