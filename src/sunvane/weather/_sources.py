"""Each quantity that goes into weather years, as a series on the site's clock."""

from dataclasses import dataclass, replace

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.timeseries import (
    Site,
    Table,
    bridge_short_gaps,
    by_hour,
    coverage_of,
    fixed_zone,
    hours_of,
    radiation_components,
    site_offset,
    with_temp_air,
)
from sunvane.weather._inputs import PREDICTED_QUANTITIES, WeatherInputs
from sunvane.weather._predictions import Predictions

MAX_MISSING_SHARE = 0.25  # of a quantity, that may take the usual value for its season

RESOURCES = ("ghi", "wind_speed")
_CONDITIONS = ("temp_air", "pressure", "relative_humidity")
EXTREMES = ("temp_min", "temp_max")  # they give daily and monthly temperatures their cycle


@dataclass
class Source:
    """One quantity, by time on the site's clock and without an offset.

    Attributes
    ----------
    values : for the sun, kWh/m²/day by day or month, and W/m² by hour.
    step : "hour", "day" or "month".
    errors : the columns `observed` and `predicted`, for rows that a model did not see.
    sets_period : whether the weather is limited to its dates. If not, it is left out where it is mostly missing.
    """

    values: pd.Series
    step: str
    errors: pd.DataFrame | None = None
    sets_period: bool = True


def sources_of(inputs: WeatherInputs, column: str, residuals: bool) -> dict[str, Source]:
    """By quantity. `column` is "predicted", or "observed" for the measurements beside the predictions."""
    sources = {}
    for name, run in inputs.predictions.items():
        has_errors = residuals and column == "predicted" and name != "power_density"
        if has_errors and run.errors is None:
            warn(f"The {name} predictions come without errors on unseen rows, so they stay smoother than weather.")
        sources[PREDICTED_QUANTITIES[name]] = _predicted_source(run, column, has_errors, inputs.site)
    if inputs.records is not None:
        sources |= _recorded_sources(inputs.records, inputs.site, predicted=list(sources))
    if "wind_power_density" in sources and "wind_speed" not in sources:
        remedy = spelled("wind=DIR, or data.path=FILE", "wind predictions, or records")
        raise SunvaneError(f"power_density needs the mean speed too. Add {remedy} with wind_speed.")
    return sources


def recorded_components(inputs: WeatherInputs) -> pd.DataFrame:
    """The records' dni and dhi by hour. They are blank wherever ghi is, since its gaps are filled without them."""
    records = inputs.records
    if records is None or records.step_hours >= 24 or not radiation_components(records):
        return pd.DataFrame()
    names = radiation_components(records)
    hours = _at_weather_step(records.frame[["time", "ghi", *names]], records.step, inputs.site)
    return hours.loc[hours["ghi"].notna(), names].dropna(axis="columns", how="all")


def _predicted_source(run: Predictions, column: str, with_errors: bool, site: Site) -> Source:
    rows = _at_weather_step(run.rows[["time", column]].dropna(), run.step, site)
    errors = None
    if with_errors and run.errors is not None:
        errors = _at_weather_step(run.errors[["time", "observed", "predicted"]], run.step, site)
    return Source(rows[column], _weather_step(run.step), errors)


def _recorded_sources(records: Table, site: Site, predicted: list[str]) -> dict[str, Source]:
    frame = with_temp_air(records.frame.dropna(axis="columns", how="all"))
    names = [*RESOURCES, *_CONDITIONS]
    if records.step_hours >= 24:
        names += EXTREMES
        if "irradiation" in frame:
            frame = frame.assign(ghi=frame["irradiation"])
        else:
            names.remove("ghi")  # a day's mean in W/m², which is never read without its irradiation
    names = [name for name in names if name in frame and name not in predicted]
    if not (predicted or set(names) & set(RESOURCES)):
        raise SunvaneError("The records have neither radiation nor wind_speed, so they give no weather.")
    if not names:
        return {}

    rows = _at_weather_step(frame[["time", *names]], records.step, site)
    step = _weather_step(records.step)
    setting_period = [] if predicted else _well_covered_resources(replace(records, frame=frame), names)
    sources = {}
    for name in names:
        values = bridge_short_gaps(rows[name]) if step == "hour" else rows[name]
        sources[name] = Source(values.dropna(), step, sets_period=name in setting_period)
    return sources


def _well_covered_resources(records: Table, names: list[str]) -> list[str]:
    """Those of sun and wind that cover most of the record, or else the one that covers more."""
    coverage = {name: coverage_of(records, name)["coverage"] for name in RESOURCES if name in names}
    well_covered = [name for name, share in coverage.items() if share >= 1 - MAX_MISSING_SHARE]
    return well_covered or [max(coverage, key=coverage.__getitem__)]


def _weather_step(step: str) -> str:
    if hours_of(step) < 24:
        return "hour"
    return "month" if step == "month" else "day"


def _at_weather_step(frame: pd.DataFrame, step: str, site: Site) -> pd.DataFrame:
    """The rows by hour, day or month, indexed by the site's clock."""
    if frame.empty:
        raise SunvaneError("The predictions have no value to make weather from. Check their records.")
    if hours_of(step) < 24:
        if frame["time"].dt.tz is not None:
            frame = frame.assign(time=frame["time"].dt.tz_convert(fixed_zone(site_offset(site))).dt.tz_localize(None))
        return by_hour(Table(frame, step), "data")
    rows = frame.set_index("time")
    if step == "week":
        days = pd.date_range(rows.index[0], rows.index[-1] + pd.Timedelta(days=6))
        return rows.reindex(days, method="ffill", limit=6)
    return rows
