"""The steps of a wind assessment, in their order."""

from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.assessment._climate import HOURS_PER_MEAN_YEAR, calendar_means
from sunvane.assessment._distributions import fit_distributions
from sunvane.assessment._energy import YieldModel
from sunvane.assessment._long_term import correlate
from sunvane.assessment._profile import profile_of
from sunvane.assessment._result import Assessment
from sunvane.assessment._rose import frequency_table, sector_table
from sunvane.assessment._settings import WindSettings
from sunvane.assessment._site_wind import SiteWind
from sunvane.timeseries import Table, check_span, coverage_of, wind_height_or_standard

MAX_STEPS = 30_000_000  # from the first row to the last
MAX_EVALUATIONS = 5_000_000_000  # steps, times the heights and turbines

_MIN_RECORD_YEARS = 0.1  # a shorter record counts as this long in P90


def assess_wind(table: Table, reference: Table | None, settings: WindSettings) -> Assessment:
    """`table` has only measured values, on its site's clock. The summary does not list the tables yet."""
    _check_size(table, settings)
    height_m = wind_height_or_standard(table)
    wind = SiteWind(table, profile_of(table.frame, height_m, settings.shear), settings.air_density)
    wind.check_enough_speeds(settings.calm)
    wind.warn_of_weaknesses()

    measured = pd.DataFrame({"wind_speed": wind.speeds, "power_density": wind.power_density(height_m)})
    means = calendar_means(measured, table.step_hours, settings.seasons)
    directions = wind.directions(settings.calm)
    frequencies = frequency_table(wind.speeds, directions, settings.sectors, settings.calm)
    fits = fit_distributions(wind.speeds.to_numpy(), settings.calm, wind.density(height_m).mean())
    weibull_k, weibull_c = fits.table.loc["weibull", ["shape", "scale"]]
    summary: dict[str, Any] = {
        "height": height_m,
        "rows": len(measured),
        "start": f"{measured.index[0]:%Y-%m-%d}",
        "end": f"{measured.index[-1]:%Y-%m-%d}",
        **coverage_of(table, "wind_speed"),
        "mean_speed": measured["wind_speed"].mean(),
        "power_density": measured["power_density"].mean(),
        "shear": vars(wind.profile),
        "weibull": {"k": weibull_k, "c": weibull_c},
        "calm_share": fits.histogram.calm_share,
        "resolution": fits.histogram.resolution,
        "losses": settings.losses,
    }

    record_years = max(len(measured) * table.step_hours / HOURS_PER_MEAN_YEAR, _MIN_RECORD_YEARS)
    pairs = None
    if reference is not None:
        correlation = correlate(table, reference, settings.reference_period, settings.reference_coverage)
        long_term_mean = correlation.lines[settings.reference_method]["mean_speed"]
        wind.correction = long_term_mean / wind.yearly_mean(wind.speeds)
        record_years = correlation.equivalent_years(record_years)
        pairs = correlation.pairs
        chosen = {"method": settings.reference_method, "mean_speed": long_term_mean, "correction": wind.correction}
        summary["long_term"] = correlation.summary() | chosen

    heights_m = pd.Index(sorted({height_m, *settings.heights}), name="height")
    by_height = pd.DataFrame([wind.figures_at(height, weibull_k, weibull_c) for height in heights_m], heights_m)
    yields = YieldModel(wind, weibull_k, weibull_c, record_years, settings.losses, settings.uncertainty)
    return Assessment(
        summary,
        by_month=means["month"],
        by_season=means["season"],
        by_year=means["year"],
        by_hour=means.get("hour"),
        by_height=by_height,
        rose=None if directions is None else sector_table(frequencies),
        frequencies=frequencies,
        distributions=fits.table,
        turbines=yields.table(settings.curves),
        reference_pairs=pairs,
        _histogram=fits.histogram.bars(),
        _densities=fits.densities,
    )


def _check_size(table: Table, settings: WindSettings) -> None:
    """Gaps count too, since coverage looks at every step. Days and months are evaluated by their hours."""
    times = pd.DatetimeIndex(table.frame["time"])
    check_span(times, "record")
    steps = (times[-1] - times[0]) / pd.Timedelta(hours=table.step_hours)
    if steps > MAX_STEPS:
        raise SunvaneError(
            f"The record spans {steps:,.0f} steps of {table.step}, and at most {MAX_STEPS:,} can be assessed. "
            "Check its first and last dates, or average it to a longer step."
        )
    rows = len(table.frame) * max(table.step_hours, 1)
    count = len(settings.heights) + len(settings.curves)
    if rows * count > MAX_EVALUATIONS:
        raise SunvaneError(
            f"{count:,} heights and turbines are too many for {rows:,.0f} steps. "
            f"Keep at most {MAX_EVALUATIONS // rows:,.0f}."
        )
