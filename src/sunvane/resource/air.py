"""The density of air, and the power that moving air carries."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["density", "wind_power_density"]

# The International Standard Atmosphere.
SEA_LEVEL_DENSITY = 1.225  # kg/m³
SEA_LEVEL_PRESSURE_HPA = 1013.25
SEA_LEVEL_TEMPERATURE_C = 15.0
LAPSE_RATE_K_PER_M = 0.0065
_DENSITY_EXPONENT = 4.2559
_PRESSURE_EXPONENT = 5.25588
_RELATIVE_LAPSE_PER_M = 2.25577e-5  # the lapse rate over the temperature at sea level

_DRY_AIR_GAS_CONSTANT = 287.058  # J/(kg K)
_VAPOUR_GAS_CONSTANT = 461.495  # J/(kg K)
_ZERO_CELSIUS_K = 273.15
_PA_PER_HPA = 100


def wind_power_density(wind_speed: ArrayLike, air_density: float = SEA_LEVEL_DENSITY) -> NDArray[np.float64]:
    """The power that a steady wind carries through a unit area that faces it.

        P / A = ρ v³ / 2

    Parameters
    ----------
    wind_speed : v, in m/s.
    air_density : ρ, in kg/m³. The default is the standard atmosphere's at sea level.

    Returns
    -------
    The power density in W/m².

    Examples
    --------
    >>> wind_power_density([4, 10]).round(1).tolist()
    [39.2, 612.5]
    """
    return air_density / 2 * np.asarray(wind_speed, dtype=float) ** 3


def density(
    temp_air: ArrayLike, pressure: ArrayLike, relative_humidity: ArrayLike = 0.0, height: float = 0.0
) -> NDArray[np.float64]:
    """The density of moist air, as a mixture of two ideal gases.

        ρ = ((p - e) / R_dry + e / R_vapour) / T

    T is in kelvin, and e is the pressure of the water vapour, from Magnus's formula.

    Parameters
    ----------
    temp_air : in °C.
    pressure : p, at the station and not at sea level, in hPa.
    relative_humidity : in per cent.
    height : above the instruments, in m. The air thins on the way up as in the standard atmosphere.

    Returns
    -------
    The density in kg/m³.

    Examples
    --------
    >>> density(temp_air=[15, 30], pressure=1013.25, relative_humidity=[0, 100]).round(3).tolist()
    [1.225, 1.146]
    """
    temperature_c = np.asarray(temp_air, dtype=float)
    temperature_k = temperature_c + _ZERO_CELSIUS_K
    vapour_pa = np.asarray(relative_humidity) / 100 * _saturation_pressure_pa(temperature_c)
    dry_air_pa = _PA_PER_HPA * np.asarray(pressure, dtype=float) - vapour_pa
    at_instruments = (dry_air_pa / _DRY_AIR_GAS_CONSTANT + vapour_pa / _VAPOUR_GAS_CONSTANT) / temperature_k
    return at_instruments * _density_ratio(height, temperature_k)


def standard_density(altitude: ArrayLike) -> NDArray[np.float64]:
    """The standard atmosphere's density in kg/m³, at `altitude` in m."""
    return SEA_LEVEL_DENSITY * _density_ratio(altitude, SEA_LEVEL_TEMPERATURE_C + _ZERO_CELSIUS_K)


def pressure_ratio(altitude: float) -> float:
    """The standard atmosphere's pressure at `altitude`, in m, over that at sea level."""
    return float((1 - _RELATIVE_LAPSE_PER_M * altitude) ** _PRESSURE_EXPONENT)


def _saturation_pressure_pa(temperature_c: NDArray[np.float64]) -> NDArray[np.float64]:
    """Magnus's formula."""
    return 610.94 * np.exp(17.625 * temperature_c / (temperature_c + 243.04))


def _density_ratio(rise_m: ArrayLike, temperature_k: ArrayLike) -> NDArray[np.float64]:
    """The density `rise_m` above air of this temperature, over the density of that air."""
    cooling_k = LAPSE_RATE_K_PER_M * np.asarray(rise_m, dtype=float)
    return (1 - cooling_k / np.asarray(temperature_k)) ** _DENSITY_EXPONENT
