"""One site's wind, ready to be read at any height."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.assessment._climate import local_times, seasonal_weights
from sunvane.assessment._profile import Profile, wind_class
from sunvane.resource import air, weibull
from sunvane.timeseries import Table, with_temp_air
from sunvane.weather import Texture, synthesised

_FEWEST_SPEEDS = 10


@dataclass(eq=False)
class SiteWind:
    """`air_density` in kg/m³ replaces that of the records. `correction` takes the speeds to the long term."""

    table: Table
    profile: Profile
    air_density: float | None
    correction: float = 1.0

    @cached_property
    def records(self) -> pd.DataFrame:
        """The rows that have a speed, by local time."""
        return self.table.frame.set_axis(local_times(self.table)).dropna(subset="wind_speed")

    @cached_property
    def weights(self) -> np.ndarray:
        return seasonal_weights(self.records["wind_speed"])

    @cached_property
    def hours(self) -> pd.Series:
        """The speeds; for daily or monthly means, synthetic hours that keep them."""
        if self.table.step_hours < 24:
            return self.records["wind_speed"]
        means = replace(self.table, frame=self.records[["time", "wind_speed"]].reset_index(drop=True))
        return synthesised(means, Texture(), 0).frame.set_index("time")["wind_speed"].dropna()

    def density(self, height: float) -> pd.Series:
        """Of moist air. A missing measurement takes the record's mean, or else the standard atmosphere's."""
        rows, altitude = self.records, self.table.site.altitude or 0.0
        if self.air_density is not None:
            return pd.Series(self.air_density, rows.index)
        rows = with_temp_air(rows)
        standard = {
            "temp_air": 15 - 0.0065 * altitude,
            "pressure": 1013.25 * air.pressure_ratio(altitude),
            "relative_humidity": 0,
        }
        given = rows.reindex(columns=list(standard))
        given = given.fillna(given.mean()).fillna(standard)
        return pd.Series(air.density(**given.to_dict("series"), height=height), rows.index)

    def power_density(self, height: float) -> pd.Series:
        """In W/m², for each row: the file's own where it has one."""
        own = self.records.get("wind_power_density")
        from_speed = self.density(height) / 2 * self.records["wind_speed"] ** 3
        return (from_speed if own is None else own.fillna(from_speed)) * self.profile.lift(height) ** 3

    def at(self, height: float, shape: float, scale: float) -> dict[str, float]:
        """The long-term figures, given the measured speeds' Weibull fit."""
        lift = self.correction * self.profile.lift(height)
        density = float(self.weights @ self.power_density(height)) * self.correction**3
        return {
            "mean_speed": lift * float(self.weights @ self.records["wind_speed"]),
            "weibull_c": lift * scale,
            "most_probable_speed": float(weibull.most_probable_speed(shape, lift * scale)),
            "speed_of_most_energy": float(weibull.speed_of_most_energy(shape, lift * scale)),
            "air_density": float(self.weights @ self.density(height)),
            "power_density": density,
            "energy_density": density * 8.76,  # kWh/m² a year
            "wind_class": wind_class(density, height),
        }

    def check(self, calm: float) -> None:
        speeds, table = self.records["wind_speed"], self.table
        if (speeds > calm).sum() < _FEWEST_SPEEDS or speeds[speeds > calm].round(2).nunique() < 3:
            raise SunvaneError(
                f"Too few rows: a distribution needs {_FEWEST_SPEEDS} varied speeds above calm={calm:g}."
            )
        if self.air_density is not None and not 0.5 <= self.air_density <= 1.7:
            raise SunvaneError(f"air_density must lie between 0.5 and 1.7 kg/m³, not {self.air_density:g}.")
        if table.step_hours >= 24:
            own = (
                "The file's own power density is used"
                if "wind_power_density" in self.records
                else "It is typically 15 to 20 % too low from days, and 25 to 45 % from months"
            )
            warn(
                f"Means by {table.step} understate power density, and their distribution is too narrow. {own}. "
                "Turbine yields are from synthetic hours."
            )
        if (months := speeds.index.month.nunique()) < 12:
            warn(
                f"The record has only {months} of the 12 months, so its means lack some seasons. reference.path helps."
            )
        if self.air_density is None and not (
            {"temp_air", "temp_max"} & set(self.records) and "pressure" in self.records
        ):
            altitude = table.site.altitude or 0
            warn(f"Air density lacks temperature or pressure, so the standard atmosphere at {altitude:g} m stands in.")
