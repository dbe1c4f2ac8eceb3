"""Hourly weather years from predictions at any step."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.resource import air, sun, weibull
from sunvane.timeseries import Site, Table
from sunvane.timeseries import site_offset as clock_of
from sunvane.weather._residuals import Resampled, with_residuals
from sunvane.weather._synthesis import SynthesisSettings as Texture
from sunvane.weather._synthesis import synthesise_hours as synthesised
from sunvane.weather._wind import with_pattern_factor

_CLEAREST = 0.85  # of the radiation at the top of the atmosphere
_BLOCK_MONTHS, _MOST_MISSING, _FILL_DAYS = 3, 0.25, 31


@dataclass
class Source:
    """One quantity by time. `errors` has the columns observed and predicted, of rows that the model did not see.

    An optional source does not limit the period, and is left out if it is mostly missing there.
    """

    values: pd.Series
    step: str
    errors: pd.DataFrame | None = None
    is_optional: bool = False

    @property
    def frequency(self) -> str:
        return "MS" if self.step == "month" else "D"

    @property
    def is_hourly(self) -> bool:
        return self.step not in ("day", "week", "month")


def weather_years(
    sources: Mapping[str, Source], site: Site, years: int | None, block_days: int, texture: Texture, seed: int
) -> tuple[pd.DataFrame, pd.Series | None]:
    """Hours on the site's clock, and the Weibull shapes that a power density set.

    `sources` are under ghi, wind_speed, temp_air and wind_power_density. The days are those that they
    share; or, with `years`, their whole years over and over, each time with other errors.
    """
    grids = {name: _grid(source.values.dropna(), source, site) for name, source in sources.items()}
    days, origins = _calendar({name: grids[name] for name in grids if not sources[name].is_optional}, sources, years)
    laid = {}
    for name, source in sources.items():
        rows, own = _rows(days, origins, source)
        wanted = grids[name].reindex(own).set_axis(rows)
        if name == "temp_air" and wanted.isna().mean(axis=None) > _MOST_MISSING:
            warn("The temperatures are not of the predictions' time, so their usual year stands in.")
        elif (share := wanted.isna().mean(axis=None)) > _MOST_MISSING:
            if source.is_optional and "wind_power_density" not in sources:
                warn(f"The data lack {share:.0%} of the {name} in that time, so it is left out.")
                continue
            raise SunvaneError(
                f"{share:.0%} of the {name} is missing, which is too much to fill. Give a fuller record."
            )
        elif share:
            warn(f"{share:.1%} of the {name} is missing, and takes the usual value for its season and hour.")
        laid[name] = wanted.fillna(_usual(grids[name], rows)) if wanted.isna().any(axis=None) else wanted
    plain = dict(laid)

    random = np.random.default_rng([seed, 4])
    for frequency, block in (("D", block_days), ("MS", _BLOCK_MONTHS)):
        together = {
            name: _resampled(name, source, laid[name], _rows(days, origins, source)[1], site)
            for name, source in sources.items()
            if source.errors is not None and source.frequency == frequency
        }
        laid |= with_residuals(together, frequency, block, random) if together else {}

    index = pd.date_range(days[0], periods=24 * len(days), freq="h").tz_localize(round(clock_of(site) * 3600))
    names = [name for name in laid if name != "wind_power_density"]
    hours = pd.DataFrame({name: _hours(name, laid[name], sources[name], site, texture, seed) for name in names}, index)
    if "wind_power_density" not in laid:
        return hours, None
    # The errors moved each month's speed, so it is the ratio of the two that is kept.
    speed, density = (plain[name].mean(axis=1).resample("MS").mean() for name in ("wind_speed", "wind_power_density"))
    factor = (density / air.wind_power_density(speed)).clip(1.02, 8)
    hours["wind_speed"] = with_pattern_factor(hours["wind_speed"], factor, sources["wind_speed"].step == "day")
    return hours, pd.Series(weibull.shape_of_pattern_factor(factor), factor.index)


def _grid(values: pd.Series, source: Source, site: Site) -> pd.DataFrame:
    """A row for each day or month on the site's clock, and a column for each hour, or just one."""
    if values.empty:
        raise SunvaneError(f"There is no value of {values.name}. Check the records.")
    if not source.is_hourly:
        by_row = values.resample("D").ffill(limit=6) if source.step == "week" else values.asfreq(source.frequency)
        return by_row.to_frame(0)
    if values.index.tz is not None:
        values = values.tz_convert(round(clock_of(site) * 3600)).tz_localize(None)
    hourly = values.resample("h").mean()
    held = round(Table(pd.DataFrame(), source.step).step_hours) - 1
    hourly = hourly.ffill(limit=held) if held > 0 else hourly
    rows = hourly.set_axis(pd.MultiIndex.from_arrays([hourly.index.normalize(), hourly.index.hour])).unstack()
    return rows.reindex(columns=range(24))


def _calendar(
    grids: Mapping[str, pd.DataFrame], sources: Mapping[str, Source], years: int | None
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """The days to write, and the predicted day that each stands for."""
    first = max(grid.index[0] for grid in grids.values())
    last = min(
        grid.index[-1] + pd.offsets.MonthEnd(0) if sources[name].step == "month" else grid.index[-1]
        for name, grid in grids.items()
    )
    shared = pd.date_range(first, last)
    if shared.empty:
        raise SunvaneError("The solar and wind predictions share no hour. Predict both for the same period.")
    if years is None:
        return shared, shared
    if (whole := len(shared) // 365) == 0:
        raise SunvaneError(
            f"The predictions cover {len(shared)} days, and weather years need a whole one. split=blocks predicts all."
        )
    start = max(shared[-1] + pd.Timedelta(days=1) - pd.DateOffset(years=whole), shared[0])
    days = pd.date_range(start, start + pd.DateOffset(years=years), inclusive="left")
    elapsed = days.year - start.year - (100 * days.month + days.day < 100 * start.month + start.day)
    origins = [day - pd.DateOffset(years=int(past - past % whole)) for day, past in zip(days, elapsed, strict=True)]
    return days, pd.DatetimeIndex([min(origin, shared[-1]) for origin in origins])


def _rows(days: pd.DatetimeIndex, origins: pd.DatetimeIndex, source: Source) -> tuple[pd.Index, pd.DatetimeIndex]:
    if source.step != "month":
        return days, origins
    months, own = (times.to_period("M").to_timestamp() for times in (days, origins))
    return months[~months.duplicated()], own[~months.duplicated()]


def _usual(grid: pd.DataFrame, rows: pd.Index) -> pd.DataFrame:
    by_day = grid.groupby(grid.index.day_of_year).mean().reindex(range(1, 367))
    around = pd.concat([by_day] * 3, ignore_index=True).rolling(_FILL_DAYS, center=True, min_periods=1).mean()
    return around.interpolate(limit_direction="both").iloc[365 + rows.day_of_year].set_axis(rows).fillna(0)


def _resampled(name: str, source: Source, predicted: pd.DataFrame, origins: pd.DatetimeIndex, site: Site) -> Resampled:
    assert source.errors is not None
    fitted, observed = (_grid(source.errors[column], source, site) for column in ("predicted", "observed"))
    if name != "ghi":
        return Resampled(predicted, origins, fitted, observed)
    if site.latitude is None or site.longitude is None:
        raise SunvaneError("Hours of sun need the place. Add site.latitude=DEGREES site.longitude=DEGREES.")
    rows = predicted.index.union(fitted.index)
    if source.is_hourly:
        times = rows.repeat(24) + pd.to_timedelta(np.tile(np.arange(24), len(rows)), "h")
        top = sun.extraterrestrial_irradiance(
            times.tz_localize(round(clock_of(site) * 3600)), site.latitude, site.longitude
        )
    else:
        top = sun.by_step(sun.extraterrestrial_irradiation, rows, source.step, site.latitude)
    ceiling = pd.DataFrame(_CLEAREST * np.reshape(top, (len(rows), -1)), rows)
    return Resampled(predicted, origins, fitted, observed, ceiling)


def _hours(name: str, grid: pd.DataFrame, source: Source, site: Site, texture: Texture, seed: int) -> pd.Series:
    if source.is_hourly:
        times = pd.date_range(grid.index[0], periods=grid.size, freq="h")
        return pd.Series(grid.to_numpy().ravel(), times.tz_localize(round(clock_of(site) * 3600)))
    frame = pd.DataFrame({"time": grid.index, "irradiation" if name == "ghi" else name: grid[0].to_numpy()})
    table = Table(frame, "month" if source.step == "month" else "day", replace(site, utc_offset=clock_of(site)))
    return synthesised(table, texture, seed).frame.set_index("time")[name]


from sunvane.weather._means import hold_by_hour as held  # noqa  TEMPORARY
