"""Correct a short record by a long reference: measure, correlate, predict."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._wording import reader_option, site_setting
from sunvane.assessment._climate import HOURS_PER_MEAN_YEAR
from sunvane.timeseries import Site, Table, at_site, fixed_zone, hours_of, one_station, resample, written_offset

METHODS = ("linear", "variance_ratio")
PERIODS = ("hour", "day", "month")

_MIN_PAIRS = 10
_WEAK_R2 = 0.6


@dataclass
class Correlation:
    """A site's wind against a reference's.

    Attributes
    ----------
    pairs : the mean speeds in m/s of each `period` that both have, in the columns "reference" and "site".
    lines : for each method, its slope and offset, and the mean_speed that it gives over the whole reference.
    """

    period: str
    pairs: pd.DataFrame
    r2: float
    reference_years: float
    lines: dict[str, dict[str, float]]

    def equivalent_years(self, record_years: float) -> float:
        """How many years of record the corrected mean is worth."""
        return 1 / (self.r2 / self.reference_years + (1 - self.r2) / record_years)

    def summary(self) -> dict[str, Any]:
        figures = {"period": self.period, "pairs": len(self.pairs), "r2": self.r2}
        return {**figures, "reference_years": self.reference_years, **self.lines}


def correlate(table: Table, reference: Table, period: str, coverage: float) -> Correlation:
    """`table` is on its site's clock. A period counts if the share `coverage` of it was measured."""
    reference = one_station(reference, "reference")
    if "wind_speed" not in reference.frame:
        raise SunvaneError("The reference has no column 'wind_speed'. Add it.")
    period = max(period, table.step, reference.step, key=hours_of)
    reference_means = _mean_speeds(_on_clock_of(table, reference), period, coverage)
    site_means = _mean_speeds(table, period, coverage)
    pairs = pd.concat({"reference": reference_means, "site": site_means}, axis=1, join="inner")
    if len(pairs) < _MIN_PAIRS or not pairs.std().all():
        raise SunvaneError(
            f"The site and the reference share {len(pairs)} {period}(s) with enough records, and {_MIN_PAIRS} "
            "that vary are needed. Give a reference that covers the site's time."
        )

    r = pairs["site"].corr(pairs["reference"])
    reference_years = len(reference_means) * hours_of(period) / HOURS_PER_MEAN_YEAR
    if r**2 < _WEAK_R2 or r < 0:
        warn(f"The reference explains little of the site's wind (r = {r:.2f}), so the correction is doubtful.")
    if len(reference_means) < 2 * len(pairs):
        warn(f"The reference is only {reference_years:.1f} years long, hardly more than the site's record.")
    spread_ratio = pairs["site"].std() / pairs["reference"].std()
    lines = {
        "linear": _line(r * spread_ratio, pairs, reference_means),
        "variance_ratio": _line(spread_ratio, pairs, reference_means),
    }
    return Correlation(period, pairs, r**2, reference_years, lines)


def _line(slope: float, pairs: pd.DataFrame, reference_means: pd.Series) -> dict[str, float]:
    """The line of this slope through the means of the pairs."""
    offset = pairs["site"].mean() - slope * pairs["reference"].mean()
    predicted = (slope * reference_means + offset).clip(lower=0)
    return {"slope": slope, "offset": offset, "mean_speed": float(predicted.mean())}


def _on_clock_of(table: Table, reference: Table) -> Table:
    """The reference on the site's clock, so that the days of both begin at the same moment."""
    site_offset_h = written_offset(table.frame["time"])
    if site_offset_h is None:
        site_offset_h = table.site.utc_offset
    times = reference.frame["time"]

    if times.dt.tz is None:
        if reference.step_hours < 24 and site_offset_h is not None:
            remedy = reader_option("timezone", "ZONE", "reference")
            warn(
                f"The reference's times have no UTC offset, so they are taken to be on the site's clock, "
                f"UTC{site_offset_h:+g}. If not, read them with {remedy}."
            )
        return reference
    if site_offset_h is None:
        reference = at_site(reference, Site(longitude=table.site.longitude)).on_site_clock()
        warn(
            f"The site's clock is taken to be the reference's, UTC{reference.site.utc_offset:+g}. "
            f"If it keeps another, add {site_setting('utc_offset')}."
        )
        return reference
    return replace(reference, frame=reference.frame.assign(time=times.dt.tz_convert(fixed_zone(site_offset_h))))


def _mean_speeds(table: Table, period: str, coverage: float) -> pd.Series:
    """The mean of each period, indexed by its start on the clock that the times are written in."""
    frame = table.measured().frame
    speeds = pd.DataFrame({"time": frame["time"].dt.tz_localize(None), "wind_speed": frame["wind_speed"]})
    with quietly():
        means = resample(Table(speeds, table.step), period, coverage).frame.set_index("time")["wind_speed"].dropna()
    if period == "hour":  # on a half-hour clock, hours from elsewhere start at half past
        means.index = means.index.floor("h")
    return means
