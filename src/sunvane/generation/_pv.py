"""The basic PV model, which is like HOMER's."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

_NOCT_AIR_TEMPERATURE_C = 20  # the air in which a module's nominal operating cell temperature is measured
_ABSORBED_SHARE = 0.9  # of the light that falls on a cell


def pv_yield(
    ghi: pd.Series,
    temp_air: ArrayLike,
    *,
    latitude: float,
    longitude: float,
    tilt: float | None,
    azimuth: float | None,
    albedo: float,
    noct: float,
    temperature_coefficient: float,
    module_efficiency: float = 0.0,
    step_hours: float = 1.0,
) -> NDArray[np.float64]:
    """DC output in kW for each rated kW, by Erbs' decomposition, Hay-Davies transposition, NOCT heating and PVWatts.

    Parameters
    ----------
    ghi : in W/m², indexed by the start of each step, with a time zone.
    temp_air, noct : in °C.
    latitude, longitude : in degrees.
    tilt : in degrees. None is the latitude.
    azimuth : in degrees, clockwise from north. None faces the equator.
    albedo : the share of the light that the ground reflects.
    temperature_coefficient : of the power, in 1/°C.
    module_efficiency : a share. Light that leaves as electricity does not heat the cell.
    step_hours : the length of a step.
    """
    from pvlib import pvsystem, temperature

    tilt, azimuth = orientation(latitude, tilt, azimuth)
    ghi_at_mid_steps = ghi.set_axis(ghi.index + pd.Timedelta(hours=step_hours / 2))
    irradiance = _irradiance_on_array(ghi_at_mid_steps, latitude, longitude, tilt, azimuth, albedo)
    heating_c = (noct - _NOCT_AIR_TEMPERATURE_C) * (1 - module_efficiency / _ABSORBED_SHARE)
    temp_cell = temperature.ross(irradiance, np.asarray(temp_air), noct=_NOCT_AIR_TEMPERATURE_C + heating_c)
    output = pvsystem.pvwatts_dc(irradiance, temp_cell, pdc0=1.0, gamma_pdc=temperature_coefficient)
    return np.maximum(output, 0.0)


def orientation(latitude: float, tilt: float | None, azimuth: float | None) -> tuple[float, float]:
    """The tilt and the azimuth in degrees. By default an array faces the equator, tilted by the latitude."""
    if tilt is None:
        tilt = abs(latitude)
    if azimuth is None:
        azimuth = 180.0 if latitude >= 0 else 0.0
    return tilt, azimuth


def _irradiance_on_array(
    ghi: pd.Series, latitude: float, longitude: float, tilt: float, azimuth: float, albedo: float
) -> NDArray[np.float64]:
    """The plane-of-array irradiance in W/m², with the sun where it stands at each time of the index."""
    from pvlib import irradiance, solarposition

    times = ghi.index
    horizontal = ghi.clip(lower=0)
    sun = solarposition.get_solarposition(times, latitude, longitude)
    beam_and_diffuse = irradiance.erbs(horizontal, sun["zenith"], times)
    on_array = irradiance.get_total_irradiance(
        surface_tilt=tilt,
        surface_azimuth=azimuth,
        solar_zenith=sun["zenith"],
        solar_azimuth=sun["azimuth"],
        dni=beam_and_diffuse["dni"],
        ghi=horizontal,
        dhi=beam_and_diffuse["dhi"],
        dni_extra=irradiance.get_extra_radiation(times),
        albedo=albedo,
        model="haydavies",
    )
    return on_array["poa_global"].to_numpy()
