"""Where a system stands and what it has to serve."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sunvane._checks import TINY, listing, within
from sunvane._errors import SunvaneError

_HOURLY, _MONTHLY = "one for each hour from midnight", "one for each month from January"


@dataclass(kw_only=True)
class Place:
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset: float | None = None


@dataclass(kw_only=True)
class Weather:
    """A file, a built-in year, or twelve monthly means. The rest says how hours are made from days or months."""

    path: str | None = None
    name: str | None = None
    irradiation: list[float] | None = None  # kWh/m²/day
    wind_speed: list[float] | None = None  # m/s
    temp_air: list[float] | None = None  # °C
    wind_height: float | None = None  # m
    solar_scale: float = 1
    wind_scale: float = 1
    years: int = 1  # made from the twelve means
    cloud_persistence: float = 0.29  # correlation of one day's clearness with the next
    weibull_k: float | None = None
    autocorrelation: float = 0.85  # of the wind, from hour to hour
    daily_pattern: float = 0.25
    peak_hour: float = 15

    def __post_init__(self) -> None:
        listing(self, "irradiation wind_speed temp_air", 12, _MONTHLY)
        within(self, "irradiation", 0, 12)
        within(self, "wind_speed", 0, 30)
        within(self, "temp_air", -70, 50)
        within(self, "wind_height", TINY)
        within(self, "solar_scale wind_scale", 0, 5)
        within(self, "years", 1, 100)
        within(self, "cloud_persistence autocorrelation daily_pattern", 0, 0.99)
        within(self, "weibull_k", 0.8, 10)
        within(self, "peak_hour", 0, 24)
        if sum(map(bool, (self.path, self.name, self.means))) > 1:
            raise SunvaneError("The case's weather has more than one of path, name and monthly means. Keep one.")

    @property
    def means(self) -> dict[str, list[float]]:
        return {name: values for name in ("irradiation", "wind_speed", "temp_air") if (values := getattr(self, name))}


@dataclass(kw_only=True)
class Appliance:
    """It runs in each of `hours`, for the share `duty` of the hour, in `months` or all year."""

    name: str = ""
    watts: float
    count: float = 1
    hours: list[int] = field(default_factory=lambda: list(range(24)))
    duty: float = 1
    months: list[int] = field(default_factory=lambda: list(range(1, 13)))

    def __post_init__(self) -> None:
        within(self, "watts count", 0)
        within(self, "hours", 0, 23)
        within(self, "duty", 0, 1)
        within(self, "months", 1, 12)


@dataclass(kw_only=True)
class Season:
    """Its months take another profile, or the usual one times `scale`."""

    months: list[int]
    profile_kw: list[float] | None = None
    scale: float = 1

    def __post_init__(self) -> None:
        listing(self, "profile_kw", 24, _HOURLY)
        within(self, "months", 1, 12)
        within(self, "profile_kw scale", 0)


@dataclass(kw_only=True)
class Load:
    """A file, or else the profile plus the appliances."""

    path: str | None = None
    profile_kw: list[float] | None = None
    seasons: list[Season] = field(default_factory=list)
    appliances: list[Appliance] = field(default_factory=list)
    day_noise: float = 0  # standard deviations, as shares; not for a file of hours
    hour_noise: float = 0
    daily_kwh: float | None = None  # the mean to scale to; not for a file
    scale: float = 1
    growth: float = 0  # a share a year

    def __post_init__(self) -> None:
        listing(self, "profile_kw", 24, _HOURLY)
        within(self, "profile_kw", 0)
        within(self, "day_noise hour_noise", 0, 1)
        within(self, "daily_kwh scale", TINY)
        within(self, "growth", -0.2, 0.3)
        months = [month for season in self.seasons for month in season.months]
        if len(months) > len(set(months)):
            raise SunvaneError("load.seasons has a month in two seasons. Keep it in one.")

    def profiles_kw(self) -> NDArray[np.float64]:
        """Shaped (months, hours of the day)."""
        profiles = np.tile(np.array(self.profile_kw or [0] * 24, dtype=float), (12, 1))
        for appliance in self.appliances:
            when = np.ix_(np.array(appliance.months, dtype=int) - 1, np.array(appliance.hours, dtype=int))
            profiles[when] += appliance.watts * appliance.count * appliance.duty / 1000
        for season in self.seasons:
            months = np.array(season.months, dtype=int) - 1
            profiles[months] = season.scale * (
                profiles[months] if season.profile_kw is None else np.array(season.profile_kw)
            )
        return profiles


@dataclass(kw_only=True)
class WorstMonth:
    """Afrouzi's (2021) method, in place of a year of weather. Yields are those of one unit in the worst month."""

    pv_kwh: float = 0
    turbine_kwh: float = 0
    min_cover: float = 1.1  # the month's yield over its load
    max_cover: float = 1.2
    sun_from: int = 7  # h
    sun_until: int = 15
    sunless_days: int = 2

    def __post_init__(self) -> None:
        within(self, "pv_kwh turbine_kwh min_cover", 0)
        within(self, "max_cover", self.min_cover)
        within(self, "sun_from sunless_days", 0, 23)
        within(self, "sun_until", self.sun_from + 1, 24)
