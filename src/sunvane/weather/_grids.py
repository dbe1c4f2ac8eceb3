"""Lay each source out on the calendar, fill its gaps, and give predictions their errors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.resource import sun
from sunvane.timeseries import DAYS_PER_YEAR, Site, fixed_zone, site_offset
from sunvane.weather._calendar import Calendar
from sunvane.weather._residuals import PredictedSeries, with_residuals
from sunvane.weather._sources import EXTREMES, MAX_MISSING_SHARE, Source
from sunvane.weather._streams import Stream, random_stream
from sunvane.weather._sun import CLEAREST_HOUR
from sunvane.weather._synthesis import position_for_sun

_BLOCK_MONTHS = 3
_SEASON_DAYS = 31  # over which the usual value for a gap is averaged


def lay_out(sources: Mapping[str, Source], calendar: Calendar) -> dict[str, pd.DataFrame]:
    """A grid without gaps for each quantity that can be had."""
    grids = {}
    for name, source in sources.items():
        own_grid = calendar.as_grid(source.values, source.step)
        rows, origins = calendar.rows(source.step)
        grid = own_grid.reindex(origins).set_axis(rows)
        missing_share = float(grid.isna().mean(axis=None))
        is_needed = source.sets_period or (name == "wind_speed" and "wind_power_density" in sources)
        if missing_share == 0:
            grids[name] = grid
        elif _can_fill(name, missing_share, is_needed):
            grids[name] = grid.fillna(_usual_values(own_grid, rows))
    return grids


def add_errors(
    grids: Mapping[str, pd.DataFrame],
    sources: Mapping[str, Source],
    calendar: Calendar,
    site: Site,
    block_days: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """The grids, with past errors added to those that are predictions."""
    by_day: dict[str, PredictedSeries] = {}
    by_month: dict[str, PredictedSeries] = {}
    for name, source in sources.items():
        if source.errors is not None:
            group = by_month if source.step == "month" else by_day
            group[name] = _predicted_series(name, grids[name], source.step, source.errors, calendar, site)
    random = random_stream(seed, Stream.RESIDUALS)
    with_errors = dict(grids)
    if by_day:
        with_errors |= with_residuals(by_day, "D", block_days, random)
    if by_month:
        with_errors |= with_residuals(by_month, "MS", _BLOCK_MONTHS, random)
    return with_errors


def _can_fill(name: str, missing_share: float, is_needed: bool) -> bool:
    """Whether the usual values may stand in for a quantity's gaps. Either way, the user is told."""
    if name in EXTREMES:
        return True  # they only shape temp_air, which speaks for them
    if missing_share <= MAX_MISSING_SHARE:
        warn(f"{missing_share:.2%} of the {name} is missing, and takes the usual value for its season and hour.")
        return True
    if name == "temp_air":
        warn(f"The data lack {missing_share:.0%} of the temperatures of that time, so their usual year stands in.")
        return True
    if is_needed:
        raise SunvaneError(
            f"{missing_share:.0%} of the {name} is missing, which is too much to fill. Give a fuller record."
        )
    warn(f"The data lack {missing_share:.0%} of the {name} in that time, so it is left out.")
    return False


def _usual_values(grid: pd.DataFrame, rows: pd.DatetimeIndex) -> pd.DataFrame:
    """For each of `rows`, the grid's mean over the month around its date, in all years."""
    dates = DAYS_PER_YEAR + 1
    by_date = grid.groupby(grid.index.day_of_year).mean().reindex(range(1, dates + 1))
    three_years = pd.concat([by_date] * 3, ignore_index=True)  # so that December and January are neighbours
    smooth = three_years.rolling(_SEASON_DAYS, center=True, min_periods=1).mean().interpolate(limit_direction="both")
    return smooth.iloc[dates + rows.day_of_year - 1].set_axis(rows).fillna(0)


def _predicted_series(
    name: str, grid: pd.DataFrame, step: str, errors: pd.DataFrame, calendar: Calendar, site: Site
) -> PredictedSeries:
    _, origins = calendar.rows(step)
    series = PredictedSeries(
        predicted=grid,
        origins=origins,
        past_predicted=calendar.as_grid(errors["predicted"], step),
        past_observed=calendar.as_grid(errors["observed"], step),
    )
    if name == "ghi":
        series.ceiling = _clearest_sky(grid.index.union(series.past_predicted.index), step, calendar, site)
    return series


def _clearest_sky(rows: pd.DatetimeIndex, step: str, calendar: Calendar, site: Site) -> pd.DataFrame:
    latitude, longitude = position_for_sun(site)
    if step == "hour":
        hours = calendar.hours_of(rows).tz_localize(fixed_zone(site_offset(site)))
        extraterrestrial = sun.extraterrestrial_irradiance(hours, latitude, longitude)
    else:
        extraterrestrial = sun.by_step(sun.extraterrestrial_irradiation, rows, step, latitude)
    return pd.DataFrame(CLEAREST_HOUR * np.reshape(extraterrestrial, (len(rows), -1)), rows)
