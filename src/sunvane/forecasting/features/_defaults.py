"""The features that a forecast reads unless it is told otherwise. Those of an estimate are in its task's file."""

from dataclasses import dataclass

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
_SEASON = (Feature("season_sin"), Feature("season_cos"))
_TIME_OF_DAY = (Feature("hour_sin"), Feature("hour_cos"), Feature("half_day_sin"), Feature("half_day_cos"))


def forecast_features(learned: str, step: str) -> tuple[Feature, ...]:
    """For a forecast of the quantity `learned`. Its last known value comes first."""
    last = Feature(f"{learned}_last")
    usual = Feature(f"{learned}_usual")
    cycle_usual = Feature(f"{learned}_cycle_usual")
    if hours_of(step) > 24:  # weeks and months give few rows, which bear few inputs
        return (last, usual, cycle_usual, *_SEASON)

    before = Feature(f"{learned}_before")
    recent = Feature(f"{learned}_recent")
    cycle_last = Feature(f"{learned}_cycle_last")
    lags = (last, before, recent, usual, cycle_last, cycle_usual)
    if hours_of(step) == 24:
        return (*lags, *_RECENT_WEATHER, *_SEASON)
    return (
        *lags,
        Feature(f"{learned}_lately"),
        *_RECENT_WEATHER,
        Feature("pressure_day_change"),
        Feature("extraterrestrial"),
        *_TIME_OF_DAY,
    )
