"""The power that moving air carries."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["density", "wind_power_density"]

_DRY_AIR, _VAPOUR = 287.058, 461.495  # gas constants, J/(kg K)
_LAPSE = 0.0065  # K/m


def wind_power_density(wind_speed: ArrayLike, air_density: float = 1.225) -> NDArray[np.float64]:
    """Power through a unit area that faces a steady wind, in W/m².

    Parameters
    ----------
    wind_speed : in m/s.
    air_density : in kg/m³. The default is the standard atmosphere's at sea level.
    """
    return air_density / 2 * np.asarray(wind_speed, dtype=float) ** 3


def density(
    temp_air: ArrayLike, pressure: ArrayLike, relative_humidity: ArrayLike = 0.0, height: float = 0.0
) -> NDArray[np.float64]:
    """Density of moist air, in kg/m³, with Magnus's formula for the pressure of its vapour.

    Parameters
    ----------
    temp_air : in °C.
    pressure : at the station, in hPa.
    relative_humidity : in per cent.
    height : above the instruments, in m. The air cools on the way up as in the standard atmosphere.
    """
    celsius, pascals = np.asarray(temp_air, dtype=float), 100 * np.asarray(pressure, dtype=float)
    vapour = np.asarray(relative_humidity) / 100 * 610.94 * np.exp(17.625 * celsius / (celsius + 243.04))
    kelvin = celsius + 273.15
    return ((pascals - vapour) / _DRY_AIR + vapour / _VAPOUR) / kelvin * (1 - _LAPSE * height / kelvin) ** 4.2559


def standard_density(altitude: ArrayLike) -> NDArray[np.float64]:
    """In kg/m³, at `altitude` in m."""
    return 1.225 * (1 - _LAPSE * np.asarray(altitude, dtype=float) / 288.15) ** 4.2559


def pressure_ratio(altitude: float) -> float:
    """Pressure at `altitude`, in m, over that at sea level, in the standard atmosphere."""
    return float((1 - 2.25577e-5 * altitude) ** 5.25588)
