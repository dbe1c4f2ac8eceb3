"""One site's wind, ready to be read at any height."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.assessment._climate import seasonal_weights
from sunvane.assessment._profile import Profile, wind_class
from sunvane.generation import air_density_at_hub
from sunvane.resource import air, weibull
from sunvane.timeseries import HOURS_PER_YEAR, Table, with_temp_air
from sunvane.weather import SynthesisSettings, synthesise_hours

_MIN_MOVING_ROWS = 10
_MIN_DISTINCT_SPEEDS = 3
_SYNTHESIS_SEED = 0
_W_PER_KW = 1000


@dataclass(eq=False)
class SiteWind:
    """The wind of a table that is on its site's clock.

    Attributes
    ----------
    air_density : in kg/m³, or "weather" or "standard".
    correction : the factor that takes the speeds to the long term.
    """

    table: Table
    profile: Profile
    air_density: float | str
    correction: float = 1.0

    @cached_property
    def records(self) -> pd.DataFrame:
        """The rows that have a speed, indexed by the time on the site's clock."""
        times = pd.DatetimeIndex(self.table.frame["time"]).tz_localize(None)
        return with_temp_air(self.table.frame).set_axis(times).dropna(subset="wind_speed")

    @property
    def speeds(self) -> pd.Series:
        """In m/s, as they were measured."""
        return self.records["wind_speed"]

    @cached_property
    def hourly_speeds(self) -> pd.Series:
        """The speeds or, for daily or monthly means, synthetic hours that keep them."""
        if self.table.step_hours < 24:
            return self.speeds
        means = replace(self.table, frame=self.records[["time", "wind_speed"]].reset_index(drop=True))
        hours = synthesise_hours(means, SynthesisSettings(), _SYNTHESIS_SEED)
        return hours.frame.set_index("time")["wind_speed"].dropna()

    def yearly_mean(self, values: pd.Series) -> float:
        """The mean of a value of each record, with each calendar month weighted by its length."""
        return float(self._weights @ values)

    def long_term_ratio(self, height_m: float) -> float:
        """The long-term speed at a height, over the measured one."""
        return self.correction * self.profile.speed_ratio(height_m)

    def density(self, height_m: float) -> pd.Series:
        """The air's density in kg/m³, for each record."""
        density: np.ndarray | float
        if self.air_density == "weather":
            density = air_density_at_hub(height_m, **self._air_readings)
        elif self.air_density == "standard":
            density = float(air_density_at_hub(height_m, altitude=self.table.site.altitude))
        else:
            density = float(self.air_density)
        return pd.Series(density, self.records.index)

    def density_for_turbine(self, hub_height_m: float) -> np.ndarray:
        """The air's density in kg/m³, for `hourly_speeds`. Where the air was not measured, it is as in sizing."""
        if self.air_density == "weather" and self.records.filter(["temp_air", "pressure"]).columns.empty:
            return air_density_at_hub(hub_height_m, altitude=self.table.site.altitude)
        density = self.density(hub_height_m)
        if self.table.step_hours >= 24:
            return np.asarray(density.mean())
        return density.to_numpy()

    def power_density(self, height_m: float) -> pd.Series:
        """In W/m², for each record. It is the table's own where it has one."""
        power_density = self.density(height_m) / 2 * self.speeds**3
        if "wind_power_density" in self.records:
            power_density = self.records["wind_power_density"].fillna(power_density)
        return power_density * self.profile.speed_ratio(height_m) ** 3

    def figures_at(self, height_m: float, weibull_k: float, weibull_c: float) -> dict[str, float]:
        """The long-term figures at a height, given the Weibull fit of the measured speeds."""
        ratio = self.long_term_ratio(height_m)
        scale = ratio * weibull_c
        power_density = self.yearly_mean(self.power_density(height_m)) * self.correction**3
        return {
            "mean_speed": ratio * self.yearly_mean(self.speeds),
            "weibull_c": scale,
            "most_probable_speed": float(weibull.most_probable_speed(weibull_k, scale)),
            "speed_of_most_energy": float(weibull.speed_of_most_energy(weibull_k, scale)),
            "air_density": self.yearly_mean(self.density(height_m)),
            "power_density": power_density,
            "energy_density": power_density * HOURS_PER_YEAR / _W_PER_KW,
            "wind_class": wind_class(power_density, height_m),
        }

    def directions(self, calm: float) -> pd.Series | None:
        """In degrees, without the flagged ones. None if no moving air has a direction."""
        directions = self.records.get("wind_direction")
        if directions is None:
            return None
        flagged_times = self.table._provenance.flagged.get("wind_direction")
        if flagged_times is not None:  # a vane that stuck for months would own the rose
            directions = directions.mask(self.records["time"].isin(flagged_times))
            warn("The flagged directions are left out of the rose and of wind.tab.")
        if directions[self.speeds > calm].isna().all():
            return None
        return directions

    def check_enough_speeds(self, calm: float) -> None:
        moving = self.speeds[self.speeds > calm]
        if len(moving) < _MIN_MOVING_ROWS or moving.round(2).nunique() < _MIN_DISTINCT_SPEEDS:
            raise SunvaneError(
                f"Too few rows: a distribution needs {_MIN_MOVING_ROWS} varied speeds above calm={calm:g}."
            )

    def warn_of_weaknesses(self) -> None:
        if self.table.step_hours >= 24:
            power_density = "It is typically 15 to 20 % too low from days, and 25 to 45 % from months"
            if "wind_power_density" in self.records:
                power_density = "The file's own power density is used"
            warn(
                f"Means by {self.table.step} understate power density, and their distribution is too narrow. "
                f"{power_density}. Turbine yields are from synthetic hours."
            )
        months = self.speeds.index.month.nunique()
        if months < 12:
            remedy = spelled("reference.path", "A reference")
            warn(f"The record has only {months} of the 12 months, so its means lack some seasons. {remedy} helps.")
        if self.air_density == "weather" and not {"temp_air", "pressure"} <= set(self.records):
            warn(
                "Air density lacks temperature or pressure, so the standard atmosphere at "
                f"{self.table.site.altitude or 0:g} m stands in."
            )

    @cached_property
    def _weights(self) -> np.ndarray:
        return seasonal_weights(self.records.index)

    @cached_property
    def _air_readings(self) -> dict[str, pd.Series]:
        """A missing reading takes the record's mean, or else the standard atmosphere's value."""
        altitude_m = self.table.site.altitude or 0.0
        standard = {
            "temp_air": air.SEA_LEVEL_TEMPERATURE_C - air.LAPSE_RATE_K_PER_M * altitude_m,
            "pressure": air.SEA_LEVEL_PRESSURE_HPA * air.pressure_ratio(altitude_m),
            "relative_humidity": 0,
        }
        readings = self.records.reindex(columns=list(standard))
        return readings.fillna(readings.mean()).fillna(standard).to_dict("series")
