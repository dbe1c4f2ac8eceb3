"""What a PV array makes of the weather."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray


def pv_yield(
    ghi: pd.Series,
    temp_air: ArrayLike,
    latitude: float,
    longitude: float,
    tilt: float,
    azimuth: float,
    albedo: float,
    noct: float,
    temperature_coefficient: float,
) -> NDArray[np.float64]:
    """DC output in kW per rated kW, by Erbs' decomposition, Hay-Davies transposition, NOCT heating and PVWatts.

    Parameters
    ----------
    ghi : in W/m², indexed by the start of each hour, with a time zone.
    temp_air, noct : in °C.
    latitude, longitude, tilt, azimuth : in degrees; azimuth runs clockwise from north.
    temperature_coefficient : of power, in 1/°C.
    """
    from pvlib import irradiance, pvsystem, solarposition, temperature

    middle = ghi.index + pd.Timedelta(minutes=30)
    horizontal = ghi.clip(lower=0).set_axis(middle)
    sun = solarposition.get_solarposition(middle, latitude, longitude)
    parts = irradiance.erbs(horizontal, sun["zenith"], middle)
    tilted = irradiance.get_total_irradiance(
        tilt,
        azimuth,
        sun["zenith"],
        sun["azimuth"],
        parts["dni"],
        horizontal,
        parts["dhi"],
        dni_extra=irradiance.get_extra_radiation(middle),
        albedo=albedo,
        model="haydavies",
    )["poa_global"].to_numpy()
    temp_cell = temperature.ross(tilted, np.asarray(temp_air), noct)
    return np.maximum(pvsystem.pvwatts_dc(tilted, temp_cell, 1.0, temperature_coefficient), 0.0)
