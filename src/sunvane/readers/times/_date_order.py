"""Settle whether a column's dates have the day or the month first."""

import re
from typing import NamedTuple

import numpy as np

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.readers._doubts import Doubt
from sunvane.readers._sheet import DistinctTexts, Sheet
from sunvane.readers.times._calendar import MONTHS_PER_YEAR, midnight_of_date, midnights_of, to_index
from sunvane.readers.times._dates import DATE_ORDERS, parse_date
from sunvane.readers.times._timestamps import DateStyle

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# An order is taken if its dates fill at least the first share of their span, and no other's more than the second.
_MIN_CONTINUITY_OF_BEST = 0.7
_MAX_CONTINUITY_OF_OTHERS = 0.4
_MAX_CHECKED_DATES = 400
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T?")
_DAY_OR_MONTH_FIRST = re.compile(r"\W*\d\d?[-/. ]\d\d?[-/. ]")


class DateOrders(NamedTuple):
    """The order that the user gave, and the one that the file states."""

    users: str | None = None
    stated: str | None = None


def read_dates(sheet: Sheet, dates: DistinctTexts, orders: DateOrders, has_hours: bool) -> tuple[np.ndarray, DateStyle]:
    """Each row's midnight in seconds from 1970, or NaN; and the style that the dates are written in."""
    iso_midnights = _parse_iso_dates(dates.texts)
    if iso_midnights is not None:
        return iso_midnights[dates.positions], DateStyle.YEAR_FIRST
    ambiguous_positions = [position for position, text in enumerate(dates.texts) if _could_be_ambiguous(text)]
    if not ambiguous_positions:  # all the orders would agree
        return _parse_all(dates.texts, DATE_ORDERS[0])[dates.positions], DateStyle.YEAR_FIRST
    if orders.users is None:
        midnights = _in_likeliest_order(sheet, dates, ambiguous_positions, orders.stated, has_hours)
    else:
        midnights = _parse_all(dates.texts, orders.users)
        if orders.stated not in (None, orders.users):
            warn(
                f"{sheet.source} says that its dates are written {_ORDER_NAMES[orders.stated]}, but they were read "
                f"{_ORDER_NAMES[orders.users]}, as {reader_option('date_order')} asks."
            )
    return midnights[dates.positions], _style(dates.texts, midnights)


def _parse_iso_dates(texts: list[str]) -> np.ndarray | None:
    """All at once, which is far quicker. None unless every one is written as in 2024-03-31."""
    if not all(map(_ISO_DATE.fullmatch, texts)):
        return None
    numbers = np.array([text.rstrip("T").split("-") for text in texts], dtype=float)
    return midnights_of(*numbers.T)


def _in_likeliest_order(
    sheet: Sheet, dates: DistinctTexts, ambiguous_positions: list[int], stated_order: str | None, has_hours: bool
) -> np.ndarray:
    """The dates themselves come before the stated order, since a spreadsheet rewrites them and keeps the header."""
    readings = _best_readings(dates.texts)
    continuity = {order: _continuity(midnights, has_hours) for order, midnights in readings.items()}
    best_order = max(continuity, key=lambda order: continuity[order])
    midnights = readings[best_order]
    # A date that no order can read gets a better message later, which names its line.
    has_unreadable_date = np.isnan(midnights[ambiguous_positions[:_MAX_CHECKED_DATES]]).any()
    if len(readings) == 1 or has_unreadable_date:
        return midnights
    best_of_others = max(share for order, share in continuity.items() if order != best_order)
    is_clear = continuity[best_order] >= _MIN_CONTINUITY_OF_BEST and best_of_others <= _MAX_CONTINUITY_OF_OTHERS
    if stated_order in readings and (stated_order == best_order or not is_clear):
        return readings[stated_order]
    _refuse_or_report(sheet, dates, readings, best_order, is_clear)
    return midnights


def _style(texts: list[str], midnights: np.ndarray) -> DateStyle:
    is_read = ~np.isnan(midnights)
    is_in_digits = np.array([bool(_DAY_OR_MONTH_FIRST.match(text)) for text in texts])[is_read]
    is_after_12th = to_index(midnights[is_read].astype("int64")).day > MONTHS_PER_YEAR
    if not is_in_digits.any():
        return DateStyle.YEAR_FIRST
    if not is_in_digits.all() and np.array_equal(is_in_digits, is_after_12th):
        return DateStyle.SPLIT_AT_12
    return DateStyle.DAY_OR_MONTH_FIRST


def _could_be_ambiguous(text: str) -> bool:
    begins_with_year = re.match(r"\d{4}", text)
    return bool(re.search(r"\d", text)) and not begins_with_year


def _parse_all(texts: list[str], order: str) -> np.ndarray:
    days = [parse_date(text, order) for text in texts]
    return np.array([np.nan if day is None else midnight_of_date(day) for day in days])


def _best_readings(texts: list[str]) -> dict[str, np.ndarray]:
    """By order, the different readings that leave the fewest texts unread."""
    readings: dict[str, np.ndarray] = {}
    for order in DATE_ORDERS:
        midnights = _parse_all(texts, order)
        if not any(np.array_equal(midnights, earlier, equal_nan=True) for earlier in readings.values()):
            readings[order] = midnights
    unread_counts = {order: np.isnan(midnights).sum() for order, midnights in readings.items()}
    fewest = min(unread_counts.values())
    return {order: midnights for order, midnights in readings.items() if unread_counts[order] == fewest}


def _continuity(midnights: np.ndarray, has_hours: bool) -> float:
    """The share of its days, or for monthly dates its months, that a reading fills from first to last."""
    seconds = np.unique(midnights[~np.isnan(midnights)]).astype("int64")
    if len(seconds) == 0:
        return 0.0
    days = seconds.astype("datetime64[s]").astype("datetime64[D]")
    months = np.unique(days.astype("datetime64[M]"))
    is_monthly = len(months) == len(days) and not has_hours
    steps = months if is_monthly else days
    return float(len(steps) / (np.ptp(steps.astype("int64")) + 1))


def _refuse_or_report(
    sheet: Sheet, dates: DistinctTexts, readings: dict[str, np.ndarray], best_order: str, is_clear: bool
) -> None:
    side_by_side = np.nan_to_num(np.array(list(readings.values())))
    position = int((np.ptp(side_by_side, axis=0) > 0).argmax())  # of the first date on which the readings differ
    example = dates.texts[position]
    iso_dates = {order: _iso_date(midnights[position]) for order, midnights in readings.items()}
    if not is_clear:
        choices = " or ".join(f"{reader_option('date_order', order)} (for {day})" for order, day in iso_dates.items())
        raise Doubt(
            f"{sheet.describe_row(dates.first_row_with(position))}: the date {example!r} could have the day or "
            f"the month first, and no other settles it. Add {choices}.",
            {"date_order": best_order},
        )
    warn(
        f"{sheet.source}: dates were read {_ORDER_NAMES[best_order]}, {example!r} as {iso_dates[best_order]}, because "
        f"only then do they follow on from one another. {reader_option('date_order')} overrides."
    )


def _iso_date(midnight_s: float) -> str:
    if np.isnan(midnight_s):
        return "no date"
    return str(np.datetime64(int(midnight_s), "s").astype("datetime64[D]"))
