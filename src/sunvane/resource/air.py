"""The power that moving air carries."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["wind_power_density"]


def wind_power_density(wind_speed: ArrayLike, air_density: float = 1.225) -> NDArray[np.float64]:
    """Power through a unit area that faces a steady wind, in W/m².

    Parameters
    ----------
    wind_speed : in m/s.
    air_density : in kg/m³. The default is the standard atmosphere's at sea level.
    """
    return air_density / 2 * np.asarray(wind_speed, dtype=float) ** 3


def _pressure_ratio(altitude: float) -> float:
    """Pressure at `altitude`, in m, over that at sea level, in the standard atmosphere."""
    return float((1 - 2.25577e-5 * altitude) ** 5.25588)
