"""The features that a forecast reads unless it is told otherwise. Those of an estimate are in its task's file."""

from dataclasses import dataclass

from sunvane.forecasting.features._history import FADING_STEPS
from sunvane.timeseries import hours_of


@dataclass(frozen=True)
class Feature:
    """A default input. Where the data lack the column `name`, the first usable one of `fallbacks` takes its place."""

    name: str
    fallbacks: tuple[str, ...] = ()

    @property
    def candidates(self) -> tuple[str, ...]:
        return (self.name, *self.fallbacks)


_RECENT_WEATHER = (
    Feature("pressure_change"),
    Feature("pressure_anomaly"),
    Feature("temp_air_last"),
    Feature("temp_air_change"),
    Feature("temp_range_last"),
    Feature("relative_humidity_last"),
    Feature("sunshine_fraction_last", fallbacks=("sunshine_last", "cloud_cover_last", "ghi_last")),
    Feature("wind_from_east"),
    Feature("wind_from_north"),
)
SEASON = (Feature("season_sin"), Feature("season_cos"))
TIME_OF_DAY = (Feature("hour_sin"), Feature("hour_cos"), Feature("half_day_sin"), Feature("half_day_cos"))
WEEKDAYS = (
    Feature("is_monday"),
    Feature("is_tuesday"),
    Feature("is_wednesday"),
    Feature("is_thursday"),
    Feature("is_friday"),
    Feature("is_saturday"),
    Feature("is_sunday"),
)


def forecast_features(learned: str, step: str) -> tuple[Feature, ...]:
    """For a forecast of the quantity `learned` from a station's own past. Its last known value comes first."""
    if hours_of(step) > 24:  # weeks and months give few rows, which bear few inputs
        return (Feature(f"{learned}_last"), Feature(f"{learned}_usual"), Feature(f"{learned}_cycle_usual"), *SEASON)
    if hours_of(step) == 24:
        return (*_lags(learned), *_RECENT_WEATHER, *SEASON)
    return (
        *_lags(learned),
        *_RECENT_WEATHER,
        Feature("pressure_day_change"),
        Feature("extraterrestrial"),
        *TIME_OF_DAY,
    )


def features_beside_nwp(learned: str, step: str, horizon: int) -> tuple[Feature, ...]:
    """A weather model knows nearly all that the station's past could tell, so little of that is read."""
    calendar = (Feature("extraterrestrial"), *TIME_OF_DAY) if hours_of(step) < 24 else SEASON
    if horizon == 0:
        return calendar
    return (Feature(f"{learned}_last"), Feature(f"{learned}_cycle_usual", fallbacks=(f"{learned}_usual",)), *calendar)


def lead_features(learned: str) -> tuple[Feature, ...]:
    """What lets one model serve every lead."""
    features = [Feature(name) for name in lead_terms()]
    for pace in FADING_STEPS:
        features.append(Feature(f"{learned}_last_fading_{pace}"))
        features.append(Feature(f"{learned}_usual_fading_{pace}"))
    return tuple(features)


def lead_terms() -> list[str]:
    """The features that follow from the lead alone."""
    return ["log_lead", *(f"fading_{pace}" for pace in FADING_STEPS)]


def _lags(learned: str) -> tuple[Feature, ...]:
    endings = ("last", "before", "recent", "usual", "cycle_last", "cycle_usual", "lately")
    return tuple(Feature(f"{learned}_{ending}") for ending in endings)
