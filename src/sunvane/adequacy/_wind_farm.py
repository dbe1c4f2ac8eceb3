"""A wind farm as the user describes it, and what one of its turbines makes."""

from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sunvane._checks import SMALLEST_POSITIVE, check_number, check_whole_number
from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.adequacy._calendar import wind_years
from sunvane.adequacy._system import KW_PER_MW, Array
from sunvane.generation import (
    STANDARD_AIR_DENSITY,
    PowerCurve,
    TurbineLike,
    air_density_at_hub,
    as_power_curve,
    check_air_density,
    check_losses,
    turbine_power_kw,
)
from sunvane.resource import weibull
from sunvane.resource.shear import power_law
from sunvane.timeseries import Table, by_hour, check_span, one_station, unbroken_column
from sunvane.weather import SynthesisSettings, synthesise_hours

MAX_TURBINES = 1_000_000

_DEFAULT_SHEAR = 0.143
_MAX_SHEAR = 1
_MIN_WEIBULL_K = 0.5
_MAX_WEIBULL_K = 20
_MAX_WEIBULL_C_MS = 30


@dataclass(eq=False)
class WindFarm:
    """Turbines that are all alike, and stand in the same wind. Give the wind as a Weibull law or as `weather`.

    Parameters
    ----------
    count : how many turbines there are.
    turbine : a `PowerCurve`, a name from the catalogue, or a DataFrame of speed in m/s and power in kW.
    hub_height : in m, in place of the turbine's own.
    weibull_k, weibull_c : the shape, and the scale in m/s, of the wind at the hub. Each hour is drawn on its own.
    weather : a Table or DataFrame with a year or more of `wind_speed`. Its calm spells and its seasons are kept.
    wind_height : of that wind speed, in m, in place of the table's own.
    shear : the exponent of the power law that lifts that wind to the hub.
    air_density : in kg/m³; or "standard", for the site's altitude; or "weather", from its temperature and pressure.
    losses : the share of the output that is lost, as in wakes and wiring.
    mttf, mttr : a turbine's mean times to failure and to repair, in hours. Without them, turbines never fail.

    Examples
    --------
    >>> farm = sv.adequacy.WindFarm(53, "G-3120", weibull_k=2.25, weibull_c=4.88)
    >>> result = sv.adequacy.evaluate("rbts", wind=farm, years=1000)
    >>> round(result.summary["analytic"]["lole"], 3), round(result.summary["elcc_mw"], 2)
    (1.048, 0.38)
    """

    count: int
    turbine: TurbineLike = "G-3120"
    _: KW_ONLY
    hub_height: float | None = None
    weibull_k: float | None = None
    weibull_c: float | None = None
    weather: Table | pd.DataFrame | None = field(default=None, repr=False)
    wind_height: float | None = None
    shear: float = _DEFAULT_SHEAR
    air_density: float | str = STANDARD_AIR_DENSITY
    losses: float = 0.0
    mttf: float | None = None
    mttr: float | None = None

    def __post_init__(self) -> None:
        check_whole_number(spelled("wind.turbines", "count"), self.count, lowest=0, highest=MAX_TURBINES)
        check_number(_key("shear"), self.shear, lowest=-_MAX_SHEAR, highest=_MAX_SHEAR)
        check_air_density(_key("air_density"), self.air_density)
        check_losses(_key("losses"), self.losses)
        curve_of(self)
        self._check_outages()
        if self.weather is None:
            self._check_weibull_law()
        elif self.weibull_k is not None or self.weibull_c is not None:
            raise SunvaneError("A wind farm takes either weather, or weibull_k and weibull_c. Leave one out.")

    def _check_outages(self) -> None:
        if self.mttf is None and self.mttr is None:
            return
        if self.mttf is None or self.mttr is None:
            raise SunvaneError(f"Turbine outages need both {_key('mttf')} and {_key('mttr')}, in hours.")
        check_number(_key("mttf"), self.mttf, lowest=SMALLEST_POSITIVE)
        check_number(_key("mttr"), self.mttr, lowest=SMALLEST_POSITIVE)

    def _check_weibull_law(self) -> None:
        series = spelled("wind.path=FILE", "weather=TABLE")
        if self.weibull_k is None or self.weibull_c is None:
            raise SunvaneError(f"A wind farm needs {series}, or {_key('weibull_k')} and {_key('weibull_c')} in m/s.")
        check_number(_key("weibull_k"), self.weibull_k, lowest=_MIN_WEIBULL_K, highest=_MAX_WEIBULL_K)
        check_number(_key("weibull_c"), self.weibull_c, lowest=SMALLEST_POSITIVE, highest=_MAX_WEIBULL_C_MS)
        if self.air_density == "weather":
            raise SunvaneError(
                f"The air density of the weather needs {series}. Or give {_key('air_density')} in kg/m³."
            )
        if self.hub_height is not None or self.wind_height is not None or self.shear != _DEFAULT_SHEAR:
            warn(f"The Weibull law is that of the hub, so heights and shear have no effect. They apply to {series}.")


def curve_of(farm: WindFarm) -> PowerCurve:
    return as_power_curve(farm.turbine, farm.hub_height)


def drawn_output_mw(farm: WindFarm, altitude_m: float | None) -> Array:
    """Equally likely outputs of one turbine, under the farm's Weibull law."""
    assert farm.weibull_k is not None and farm.weibull_c is not None
    hub_speeds = weibull.quantiles(farm.weibull_k, farm.weibull_c)
    return _output_mw(farm, hub_speeds, _steady_air_density(farm, altitude_m))


def hourly_output_mw(farm: WindFarm, weather: Table, load_mw: pd.Series, seed: int) -> pd.Series:
    """One turbine's output in each hour of the weather's whole years, with times written like the load's."""
    weather = one_station(weather, "wind")
    hourly = wind_years(_hours_of(weather, seed), load_mw)
    hub_speeds = _lifted_to_hub(farm, unbroken_column(hourly, "wind_speed", "wind"), weather.wind_height)
    if farm.air_density == "weather":
        air_density = _hourly_air_density(farm, hourly)
    else:
        air_density = _steady_air_density(farm, weather.site.altitude)
    return pd.Series(_output_mw(farm, hub_speeds, air_density), hourly.index)


def _hours_of(weather: Table, seed: int) -> pd.DataFrame:
    if weather.step_hours < 24:
        return by_hour(weather, "wind")
    if "wind_speed" not in weather.frame:
        raise SunvaneError("The wind has no column 'wind_speed'. Add it.")
    check_span(pd.DatetimeIndex(weather.frame["time"]), "wind")
    warn(f"The wind is by {weather.step}, so its hours are synthetic.")
    means = replace(weather, frame=weather.frame.drop(columns="irradiation", errors="ignore"))
    return by_hour(synthesise_hours(means, SynthesisSettings(), seed), "wind")


def _lifted_to_hub(farm: WindFarm, speeds: pd.Series, wind_height_m: float | None) -> Array:
    hub_height_m = curve_of(farm).hub_height
    if wind_height_m is None or hub_height_m is None:
        heights = spelled("wind.wind_height and turbine.hub_height", "the farm's wind_height and hub_height")
        warn(f"The wind is taken to be at the hub. To lift it, give {heights}, in m.")
        return speeds.to_numpy()
    return power_law(speeds, wind_height_m, hub_height_m, farm.shear)


def _steady_air_density(farm: WindFarm, altitude_m: float | None) -> Array:
    if farm.air_density == "standard":
        return air_density_at_hub(curve_of(farm).hub_height or 0.0, altitude=altitude_m)
    return np.asarray(farm.air_density, dtype=float)


def _hourly_air_density(farm: WindFarm, hourly: pd.DataFrame) -> Array:
    remedy = f", or give {_key('air_density')} in kg/m³"
    return air_density_at_hub(
        curve_of(farm).hub_height or 0.0,
        temp_air=unbroken_column(hourly, "temp_air", "wind", remedy),
        pressure=unbroken_column(hourly, "pressure", "wind", remedy),
        relative_humidity=hourly.get("relative_humidity"),
    )


def _output_mw(farm: WindFarm, hub_speeds: ArrayLike, air_density: ArrayLike) -> Array:
    return (1 - farm.losses) * turbine_power_kw(curve_of(farm), hub_speeds, air_density) / KW_PER_MW


def _key(name: str) -> str:
    return spelled(f"wind.{name}", name)
