"""Dates that name no year, or count their years in the Buddhist era."""

import re
from itertools import pairwise

import numpy as np

from sunvane._errors import warn
from sunvane.readers._sheet import DistinctTexts, Sheet
from sunvane.readers.times._calendar import nominal_year
from sunvane.readers.times._dates import month_number, parse_date, split_date

_BUDDHIST_ERA_AHEAD = 543  # years, as in Thailand
_BUDDHIST_YEARS = (2400, 2699)
_BUDDHIST_YEAR = re.compile(r"(?<!\d)2[456]\d\d(?!\d)")
_SAMPLED_DATES = 400
_MIN_DAYS_PER_MONTH = 28


def assumed_year(sheet: Sheet, has_leap_day: bool) -> int:
    year = nominal_year(has_leap_day)
    warn(f"{sheet.source} names no year, so its rows are dated {year}.")
    return year


def in_common_era(sheet: Sheet, years: np.ndarray) -> np.ndarray:
    """A single such year among others is a slip, and stays unreadable."""
    is_buddhist = (years >= _BUDDHIST_YEARS[0]) & (years <= _BUDDHIST_YEARS[1])
    if is_buddhist.sum() <= np.isfinite(years).sum() / 2:
        return years
    _warn_of_buddhist_era(sheet, int(years[is_buddhist][0]))
    return np.where(is_buddhist, years - _BUDDHIST_ERA_AHEAD, years)


def with_usual_years(sheet: Sheet, dates: DistinctTexts, has_hours: bool) -> DistinctTexts:
    """The dates, each with a year of the common era."""
    sample = [text for text in dates.texts[:_SAMPLED_DATES] if re.search(r"\d", text)]
    buddhist_years = [year for text in sample for year in _BUDDHIST_YEAR.findall(text)]
    if len(buddhist_years) > len(sample) / 2:
        _warn_of_buddhist_era(sheet, int(buddhist_years[0]))
        texts = [_BUDDHIST_YEAR.sub(lambda year: str(int(year[0]) - _BUDDHIST_ERA_AHEAD), text) for text in dates.texts]
        return dates._replace(texts=texts)
    if not _lack_year(sample, has_hours):
        return dates
    year = assumed_year(sheet, has_leap_day=any(_is_leap_day(text) for text in dates.texts))
    return dates._replace(texts=[f"{text} {year}" if _is_day_and_month(text) else text for text in dates.texts])


def _warn_of_buddhist_era(sheet: Sheet, year: int) -> None:
    warn(f"{sheet.source}: its years were read in the Buddhist era, {year} as {year - _BUDDHIST_ERA_AHEAD}.")


def _lack_year(texts: list[str], has_hours: bool) -> bool:
    """A text such as "Jan-13" may also be a month of 2013. Then there are no hours, and the month changes each time."""
    if not texts or not _is_day_and_month(texts[0]):
        return False
    pairs = [split_date(text) for text in texts if _is_day_and_month(text)]
    if len(pairs) <= len(texts) / 2:
        return False
    numbers = [part for pair in pairs for part in pair if part.isdigit()]
    has_month_names = len(numbers) == len(pairs)
    if has_hours or (has_month_names and any(len(number) == 1 for number in numbers)):
        return True
    for position in (0, 1):
        runs_to_months_end = any(pair[position] == str(_MIN_DAYS_PER_MONTH) for pair in pairs)
        changes = [one[position] != other[position] for one, other in pairwise(pairs)]
        if runs_to_months_end and all(changes):
            return True
    return False


def _is_day_and_month(text: str) -> bool:
    parts = split_date(text)
    numbers = [part for part in parts if part.isdigit() and len(part) <= 2]
    months = [part for part in parts if month_number(part)]
    return len(parts) == 2 and len(numbers) + len(months) == 2 and len(numbers) > 0


def _is_leap_day(text: str) -> bool:
    days = [parse_date(f"{text} {nominal_year(has_leap_day=True)}", order) for order in ("dmy", "mdy")]
    return any(day is not None and (day.month, day.day) == (2, 29) for day in days)
