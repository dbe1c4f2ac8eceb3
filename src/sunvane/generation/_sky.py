"""Where the sun stands in each step, and how much of its light is direct and diffuse."""

import numpy as np
import pandas as pd

from sunvane._errors import warn

# Direct plus diffuse may miss the global radiation by this much. It is BSRN's limit for a low sun, and hourly means
# need it all day, since the sun moves within the step.
_CLOSURE_SHARE = 0.15
_CLOSURE_W_M2 = 20
_MAX_UNUSED_SHARE = 0.25  # of the energy in steps with components, beyond which the user is told
_LOWEST_SUN_ZENITH_DEG = 87  # nearer the horizon, dividing by the cosine makes a strong beam of a small error
_HORIZON_DEG = 90
_HOUR = pd.Timedelta(hours=1)


def sun_in_steps(starts: pd.DatetimeIndex, step_hours: float, latitude: float, longitude: float) -> pd.DataFrame:
    """The sun's `zenith` and `azimuth` in degrees, at the middle of the part of each step in which it is up."""
    from pvlib.solarposition import ephemeris

    step = pd.Timedelta(hours=step_hours)
    first_deg = ephemeris(starts, latitude, longitude)["apparent_elevation"].to_numpy()
    last_deg = ephemeris(starts + step, latitude, longitude)["apparent_elevation"].to_numpy()
    rises = (first_deg < 0) & (last_deg > 0)
    sets = (first_deg > 0) & (last_deg < 0)
    # As shares of the step. Near the horizon, the sun climbs at an almost steady rate.
    crossing = np.divide(first_deg, first_deg - last_deg, out=np.zeros(len(starts)), where=rises | sets)
    light_from = np.where(rises, crossing, 0.0)
    light_until = np.where(sets, crossing, 1.0)
    seconds = np.round(step.total_seconds() * (light_from + light_until) / 2)
    sun = ephemeris(starts + pd.to_timedelta(seconds, "s"), latitude, longitude)
    return pd.DataFrame({"zenith": sun["apparent_zenith"].to_numpy(), "azimuth": sun["azimuth"].to_numpy()}, starts)


def direct_and_diffuse(
    radiation: pd.DataFrame, zenith: np.ndarray, step_hours: float, altitude: float
) -> tuple[np.ndarray, np.ndarray]:
    """DNI and DHI in W/m², which add up to `ghi` in every step.

    They are the columns `dni` and `dhi` where those agree with `ghi`, and DIRINT's estimate in all other steps.
    """
    ghi = radiation["ghi"].to_numpy()
    cos_zenith = np.where(zenith < _HORIZON_DEG, np.cos(np.radians(zenith)), 0.0)
    dni = _recorded_dni(radiation, zenith, cos_zenith)
    is_unknown = np.isnan(dni) & (ghi > 0)
    _warn_of_unused_components(radiation, is_unknown)
    if is_unknown.any():
        dni = np.where(is_unknown, _dirint_dni(radiation["ghi"], zenith, step_hours, altitude), dni)
    # No beam can bring more than all the light.
    highest_dni = np.divide(ghi, cos_zenith, out=np.zeros(len(ghi)), where=cos_zenith > 0)
    dni = np.clip(np.nan_to_num(dni), 0, highest_dni)
    return dni, np.maximum(ghi - dni * cos_zenith, 0)


def _recorded_dni(radiation: pd.DataFrame, zenith: np.ndarray, cos_zenith: np.ndarray) -> np.ndarray:
    """The DNI that the columns give, scaled to close on `ghi`. It is NaN where they are blank, or far from closing."""
    from pvlib.irradiance import get_extra_radiation

    ghi = radiation["ghi"].to_numpy()
    dni = radiation["dni"].to_numpy()
    dhi = radiation["dhi"].to_numpy()
    # Where only one of the two is known, the other is what is left of the global radiation.
    is_sun_clear_of_horizon = zenith < _LOWEST_SUN_ZENITH_DEG
    dni_left = np.divide(ghi - dhi, cos_zenith, out=0 * dhi, where=is_sun_clear_of_horizon)
    dni = np.where(np.isnan(dni), dni_left.clip(min=0), dni)
    dhi = np.where(np.isnan(dhi), (ghi - dni * cos_zenith).clip(min=0), dhi)

    total = dni * cos_zenith + dhi
    closes = np.abs(total - ghi) <= np.maximum(_CLOSURE_SHARE * ghi, _CLOSURE_W_M2)
    is_possible = dni <= get_extra_radiation(radiation.index).to_numpy()
    return np.divide(dni * ghi, total, out=np.full(len(ghi), np.nan), where=closes & is_possible & (total > 0))


def _dirint_dni(ghi: pd.Series, zenith: np.ndarray, step_hours: float, altitude: float) -> np.ndarray:
    """DIRINT tells broken cloud from haze by the hours on either side. A step without those does without."""
    from pvlib.atmosphere import alt2pres
    from pvlib.irradiance import dirint

    def estimate(rows: np.ndarray | slice, with_neighbours: bool) -> np.ndarray:
        # pvlib aligns by time and reads only the day from it, so a step that comes twice gets a time of its own.
        times = ghi.index[rows].as_unit("us")
        times += pd.to_timedelta(np.arange(len(times)), "us")
        values = pd.Series(ghi.to_numpy()[rows], times)
        angles = pd.Series(zenith[rows], times)
        return np.array(dirint(values, angles, times, alt2pres(altitude), use_delta_kt_prime=with_neighbours))

    dni = np.full(len(ghi), np.nan)
    # A forecast has several values for each step, which are alternatives and no neighbours.
    if step_hours == 1 and ghi.index.is_unique and len(ghi) > 2:
        times = ghi.index.to_series()
        has_neighbours = (times.diff() == _HOUR) & (times.diff(-1) == -_HOUR)
        dni = np.where(has_neighbours, estimate(slice(None), with_neighbours=True), np.nan)
    is_left = np.isnan(dni) & (zenith < _HORIZON_DEG)
    if is_left.any():
        dni[is_left] = estimate(is_left, with_neighbours=False)
    return dni


def _warn_of_unused_components(radiation: pd.DataFrame, is_unknown: np.ndarray) -> None:
    ghi = radiation["ghi"]
    has_components = radiation[["dni", "dhi"]].notna().any(axis="columns").to_numpy()
    unused = ghi[has_components & is_unknown].sum()
    offered = ghi[has_components].sum()
    if unused > _MAX_UNUSED_SHARE * offered:
        warn(
            f"The weather's dni and dhi do not add up to its ghi for {unused / offered:.0%} of their energy, so PV "
            "estimates them from ghi in those steps. Check their units, the site and the clock."
        )
