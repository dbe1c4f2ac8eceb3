"""Correct a short record by a long reference: measure, correlate, predict."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning, warn
from sunvane.timeseries import Table, hours_of, resample

METHODS = ("linear", "variance_ratio")
_FEWEST_PERIODS, _WEAK = 10, 0.6  # the second is an R²


def correct(site: Table, reference: Table, period: str, coverage: float) -> tuple[dict[str, Any], pd.DataFrame]:
    """Each method's line and long-term mean, and the concurrent means that they were fitted to."""
    if period not in ("hour", "day", "month"):
        raise SunvaneError(f"Unknown reference.period {period!r}. Choose from hour, day, month.")
    if "wind_speed" not in reference.frame or len(reference.stations) > 1:
        raise SunvaneError("The reference needs the wind_speed of one station. Choose it with reference.station.")
    period = max(period, site.step, reference.step, key=hours_of)
    zones = [table.frame["time"].dt.tz for table in (site, reference)]

    def means(table: Table) -> pd.Series:
        frame = table.measured().frame[["time", "wind_speed"]]
        times = frame["time"].dt.tz_convert(zones[0]) if all(zones) else frame["time"]
        with warnings.catch_warnings(action="ignore", category=SunvaneWarning):
            averaged = resample(Table(frame.assign(time=times.dt.tz_localize(None)), table.step), period, coverage)
        return averaged.frame.set_index("time")["wind_speed"].dropna()

    long = means(reference)
    pairs = pd.concat({"reference": long, "site": means(site)}, axis=1, join="inner")
    if len(pairs) < _FEWEST_PERIODS or not pairs.std().all():
        raise SunvaneError(
            f"The site and the reference share {len(pairs)} {period}(s) with enough records, and {_FEWEST_PERIODS} "
            "that vary are needed. Give a reference that covers the site's time."
        )
    r, spread = pairs.corr().iloc[0, 1], pairs["site"].std() / pairs["reference"].std()
    years = len(long) * hours_of(period) / 8766
    if r**2 < _WEAK or r < 0:
        warn(f"The reference explains little of the site's wind (r = {r:.2f}), so the correction is doubtful.")
    if len(long) < 2 * len(pairs):
        warn(f"The reference is only {years:.1f} years long, hardly more than the site's record.")
    found: dict[str, Any] = {"period": period, "pairs": len(pairs), "r2": r**2, "reference_years": years}
    for method, slope in zip(METHODS, (r * spread, spread), strict=True):
        offset = pairs["site"].mean() - slope * pairs["reference"].mean()
        found[method] = {
            "slope": slope,
            "offset": offset,
            "mean_speed": float(np.mean((slope * long + offset).clip(0))),
        }
    return found, pairs
