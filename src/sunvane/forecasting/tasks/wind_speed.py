"""Mean wind speed."""

from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks._kind import TaskKind

TASK = TaskKind(
    name="wind_speed",
    target="wind_speed",
    features=(
        Feature("pressure"),
        Feature("temp_air", fallbacks=("temp_max",)),
        Feature("temp_range"),
        Feature("relative_humidity"),
        Feature("cloud_cover"),
        Feature("irradiation", fallbacks=("ghi",)),
        Feature("sunshine"),
        Feature("season_sin"),
        Feature("season_cos"),
        Feature("hour_sin"),
        Feature("hour_cos"),
    ),
    raw_features=(
        Feature("irradiation", fallbacks=("ghi",)),
        Feature("temp_min"),
        Feature("temp_max", fallbacks=("temp_air",)),
        Feature("pressure"),
        Feature("relative_humidity"),
    ),
    gives_away=("wind_speed", "wind_power_density"),
    depends_on_height=True,
    follows_wind=True,
)
