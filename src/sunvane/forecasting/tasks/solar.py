"""Global horizontal radiation, learned as the clearness index."""

import pandas as pd

from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks._kind import Physics, TaskKind

_CLOUD_LIFE_H = 6  # beyond it, the last few steps' clouds say no more than their mean
_CLEAR_SKY = (
    Feature("clearness_persisted"),
    Feature("clear_sky_index_variability_lately"),
)
_PASSING_CLOUDS = (
    Feature("clear_sky_index_last"),
    Feature("clear_sky_index_variability"),
    Feature("clear_sky_index_variability_recent"),
    Feature("clear_sky_index_before"),
    Feature("clear_sky_index_recent"),
    Feature("clear_sky_index_highest"),
    Feature("clear_sky_index_lowest"),
    Feature("clear_sky_clearness"),
)


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    if shortest_lead_h > _CLOUD_LIFE_H:
        return _CLEAR_SKY
    return _CLEAR_SKY + _PASSING_CLOUDS


def _extraterrestrial(rows: pd.DataFrame) -> pd.Series:
    return rows["extraterrestrial"]


TASK = TaskKind(
    name="solar",
    target="irradiation",
    subdaily_target="ghi",
    features=(
        Feature("sunshine_fraction"),
        Feature("sunshine_root"),
        Feature("cloud_cover"),
        Feature("temp_range"),
        Feature("temp_max", fallbacks=("temp_air",)),
        Feature("relative_humidity"),
        Feature("extraterrestrial"),
        Feature("spring"),
        Feature("hour_sin"),
    ),
    raw_features=(
        Feature("temp_min"),
        Feature("temp_max", fallbacks=("temp_air",)),
        Feature("relative_humidity"),
        Feature("sunshine", fallbacks=("cloud_cover",)),
    ),
    gives_away=("irradiation", "ghi"),
    physics=Physics(
        ratio="clearness",
        scale=_extraterrestrial,
        explanation="The prediction is clearness, kept between 0 and 1, times the radiation above the atmosphere.",
        highest_ratio=1.0,
        is_known_ahead=True,
    ),
    ceiling="extraterrestrial",
    follows_sun=True,
    forecast_features=_forecast_features,
)
