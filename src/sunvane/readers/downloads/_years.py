"""The years that each source has, and those that it gives by default."""

import re
from datetime import date
from numbers import Integral

from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.readers.downloads._period import Period

_NASA_FIRST_YEAR = 1981
_NASA_FIRST_RADIATION_YEAR = 1984
_NASA_FIRST_HOURLY_YEAR = 2001
_NASA_DEFAULT_YEARS = 5
_NASA_DELAY_MONTHS = 6  # NASA states 3 to 4 months, until its radiation is final
_PVGIS_FIRST_YEAR = 2005  # of version 5.3
_PVGIS_LAST_YEAR = 2023
_PVGIS_MIN_TYPICAL_YEARS = 10
_OTHER_PVGIS_VERSION = re.compile(r"/v(?!5_3\b)\d[\d_]*/?$")  # at the end of a url


def today() -> date:
    return date.today()


def last_final_year(day: date) -> int:
    """The last year of NASA POWER that was complete on that day, and no longer provisional."""
    if day.month > _NASA_DELAY_MONTHS:
        return day.year - 1
    return day.year - 2


def nasa_period(step: str, start: int | None, end: int | None) -> Period:
    """The days to ask for. A year that NASA POWER lacks raises a `SunvaneError`."""
    if step == "hour":
        first_year = _NASA_FIRST_HOURLY_YEAR
        days = spelled("step=day", "step='day'")
        other_years = f"{days} goes back to {_NASA_FIRST_YEAR}."
    else:
        first_year = _NASA_FIRST_YEAR
        other_years = f"Its radiation starts in {_NASA_FIRST_RADIATION_YEAR}."
    _check_years(start, end, first_year, today().year, f"nasa_power's step {step!r}", other_years)
    if end is None:
        end = max(last_final_year(today()), start or first_year)
    if start is None:
        start = max(end - _NASA_DEFAULT_YEARS + 1, first_year)
    return Period(date(start, 1, 1), min(date(end, 12, 31), today()))


def pvgis_period(step: str, start: int | None, end: int | None, url: str | None) -> Period | None:
    """The days that PVGIS 5.3 will use. None if `url` names another version, whose years only it knows."""
    if url is not None and _OTHER_PVGIS_VERSION.search(url):
        _check_years(start, end, _NASA_FIRST_YEAR, today().year, "a download", "")
        return None
    other_years = f"The source nasa_power has hours from {_NASA_FIRST_HOURLY_YEAR} to this year."
    _check_years(start, end, _PVGIS_FIRST_YEAR, _PVGIS_LAST_YEAR, "pvgis", other_years)
    start = start or _PVGIS_FIRST_YEAR
    end = end or _PVGIS_LAST_YEAR
    if step == "typical" and end - start + 1 < _PVGIS_MIN_TYPICAL_YEARS:
        hours = spelled("step=hour", "step='hour'")
        raise SunvaneError(
            f"pvgis makes a typical year from at least {_PVGIS_MIN_TYPICAL_YEARS} years, and {start} to {end} is too "
            f"short. Widen start and end within {_PVGIS_FIRST_YEAR} to {_PVGIS_LAST_YEAR}, or get the years "
            f"themselves with {hours}."
        )
    return Period(date(start, 1, 1), date(end, 12, 31))


def warn_of_nasa_gaps(period: Period) -> None:
    """Say which values NASA POWER lacks, in years that it has."""
    if period.first.year < _NASA_FIRST_RADIATION_YEAR:
        warn(
            f"nasa_power has no radiation before {_NASA_FIRST_RADIATION_YEAR}, so the earlier years have only wind, "
            f"temperature, humidity and pressure. For every quantity, start in {_NASA_FIRST_RADIATION_YEAR} or later."
        )
    final_year = last_final_year(today())
    if period.last.year > final_year:
        warn(
            f"nasa_power's values after {final_year} may be incomplete or provisional: its weather comes some days "
            f"late, and its final radiation 3 to 4 months late. For complete years, end in {final_year} or earlier."
        )


def _check_years(start: int | None, end: int | None, first: int, last: int, product: str, other_years: str) -> None:
    for year in (start, end):
        if year is not None and not (isinstance(year, Integral) and first <= year <= last):
            problem = f"For {product}, start and end are years from {first} to {last}, not {year!r}."
            raise SunvaneError(f"{problem} {other_years}".strip())
    if start is not None and end is not None and start > end:
        raise SunvaneError(f"start={start} is after end={end}. Swap them.")
