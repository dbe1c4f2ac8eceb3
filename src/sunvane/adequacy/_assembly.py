"""From the arguments of `evaluate` to the system that both methods read."""

import pandas as pd

from sunvane._checks import SMALLEST_POSITIVE, check_number
from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.adequacy._calendar import in_equal_years, load_by_year, on_one_clock, paired_by_year
from sunvane.adequacy._load import LoadLike, table_of_load, timed_load_mw, untimed_load_mw
from sunvane.adequacy._system import KW_PER_MW, Array, System, Turbines
from sunvane.adequacy._test_systems import builtin_load, builtin_units
from sunvane.adequacy._units import units_of_frame
from sunvane.adequacy._wind_farm import WindFarm, curve_of, drawn_output_mw, hourly_output_mw
from sunvane.timeseries import Site, Table, as_table

# A peak outside these shares of the installed capacity points to a wrong unit.
_MIN_PEAK_SHARE = 0.02
_MAX_PEAK_SHARE = 1.5


def assemble_system(
    units: pd.DataFrame | str,
    load: LoadLike | None,
    *,
    wind: WindFarm | None,
    site: Site | None,
    load_unit: str,
    peak_mw: float | None,
    seed: int,
) -> System:
    """The arguments are those of `evaluate`."""
    unit_table = _unit_table(units)
    if peak_mw is not None:
        check_number(spelled("load.peak_mw", "peak_mw"), peak_mw, lowest=SMALLEST_POSITIVE)
    is_bare_load = not (load is None or isinstance(load, Table | pd.DataFrame))
    if load is None:
        load = _default_load(units, load_unit, peak_mw)

    load_table, weather = on_one_clock(table_of_load(load, load_unit, site), _weather_table(wind, site))
    needs_altitude = wind is not None and wind.air_density == "standard"
    if site is not None and load_table is None and weather is None and not needs_altitude:
        warn("The site has no effect, since neither the load nor the wind has times.")
    load_mw = untimed_load_mw(load, load_unit) if load_table is None else timed_load_mw(load_table)
    if peak_mw is not None and load_mw.any():
        load_mw = load_mw * (peak_mw / load_mw.max())

    if wind is None:
        system = System(unit_table, load_by_year(load_mw))
    elif weather is None:
        output_mw = drawn_output_mw(wind, (site or Site()).altitude)
        system = System(unit_table, load_by_year(load_mw), _turbines(wind, output_mw, output_mw.mean()))
    else:
        hourly_mw = hourly_output_mw(wind, weather, load_mw, seed)
        load_rows, output_rows = paired_by_year(load_mw, hourly_mw)
        system = System(unit_table, load_rows, _turbines(wind, output_rows, in_equal_years(hourly_mw).mean()))
    _check_peak(system, load_unit if is_bare_load else None)
    return system


def _unit_table(units: pd.DataFrame | str) -> pd.DataFrame:
    if isinstance(units, str):
        return builtin_units(units)
    if isinstance(units, pd.DataFrame):
        return units_of_frame(units)
    raise SunvaneError(
        f"units must be 'rbts', 'rts79' or a DataFrame of capacity_mw, mttf_h and mttr_h, not {type(units).__name__}."
    )


def _default_load(units: pd.DataFrame | str, load_unit: str, peak_mw: float | None) -> pd.Series:
    if load_unit != "kW":
        raise SunvaneError("load_unit was given without a load. Add the load, or leave load_unit out.")
    if isinstance(units, str):
        return builtin_load(units)
    if peak_mw is None:
        remedy = spelled("load.path=FILE, or load.peak_mw", "load, or peak_mw")
        raise SunvaneError(f"Your units need a load. Add {remedy} for the test systems' shape.")
    return builtin_load()


def _weather_table(wind: WindFarm | None, site: Site | None) -> Table | None:
    if wind is None or wind.weather is None:
        return None
    return as_table(wind.weather, site, wind.wind_height)


def _turbines(farm: WindFarm, output_mw: Array, mean_mw: float) -> Turbines:
    return Turbines(
        count=int(farm.count),
        rated_mw=curve_of(farm).rated_kw / KW_PER_MW,
        mean_mw=float(mean_mw),
        output_mw=output_mw,
        mttf_h=farm.mttf,
        mttr_h=farm.mttr,
    )


def _check_peak(system: System, bare_load_unit: str | None) -> None:
    """`bare_load_unit` is the unit that a Series or an array was read in. Such a load draws only a warning."""
    wind_mw = system.turbines.installed_mw if system.turbines else 0
    if _MIN_PEAK_SHARE * system.installed_mw <= system.peak_mw <= _MAX_PEAK_SHARE * (system.installed_mw + wind_mw):
        return
    mismatch = f"The load peaks at {system.peak_mw:g} MW, but the units add up to {system.installed_mw:g} MW."
    if bare_load_unit is not None:
        warn(f"{mismatch} The load was read in {bare_load_unit}. If it is in another unit, set load_unit.")
        return
    load_setting = spelled("load.units.load=MW or kW", "load_unit or in its header")
    raise SunvaneError(
        f"{mismatch} One is likely in the wrong unit: state the load's with {load_setting}, "
        "and the capacity's in its header."
    )
