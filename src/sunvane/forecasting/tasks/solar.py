"""Global horizontal radiation, learned as the clearness index."""

import pandas as pd

from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks._kind import Physics, TaskKind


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
)
