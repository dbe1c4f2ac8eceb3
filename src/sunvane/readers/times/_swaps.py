"""Dates whose day and month a spreadsheet has swapped.

A spreadsheet that expects the month first takes 02/01 for 1 February, and leaves 13/01 as text. So only the days from
1 to 12 are swapped, and the later ones show where those belong.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.readers._doubts import Doubt
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._calendar import MONTHS_PER_YEAR, SECONDS_PER_DAY, midnights_of, to_index
from sunvane.readers.times._cells import sample_texts
from sunvane.readers.times._timestamps import DateStyle, Timestamps

_MIN_LEAP_DAYS = 27  # from one row to the next; a swap makes a month out of a day
_MAX_SHARE_OF_LEAPS = 0.2  # in a record that is in order
_MIN_MENDED_LEAPS = 2  # a date that is out of place makes two: one there, and one back
_MIN_CLOSED_GAPS = 4
_MIN_DAYS_AS_PROOF = 3
_MONTH_FIRST = re.compile(r"\d\d?[-/.](1[3-9]|[23]\d)[-/.]\d\d")


class _Days(NamedTuple):
    """The dates of each station in the order of its rows, once for each run of rows. They count days from 1970.

    Attributes
    ----------
    swapped : the other reading of each date. After the 12th it is the same.
    follows_on : for each date but the first, whether it is of the same station as the one before.
    rows, first_rows : the rows by station, and where among them each run begins.
    """

    written: np.ndarray
    swapped: np.ndarray
    is_after_12th: np.ndarray
    follows_on: np.ndarray
    rows: np.ndarray
    first_rows: np.ndarray


def with_swaps_mended(
    sheet: Sheet, timestamps: Timestamps, station_numbers: np.ndarray | None, date_order: str | None
) -> Timestamps:
    """Where the order of the rows is no proof, `date_order` settles it: "ymd" says that the dates are right."""
    style = timestamps.date_style
    if style == DateStyle.IN_PARTS:
        return timestamps
    days = _days_of(timestamps.midnight_s, station_numbers)
    can_swap = days.swapped != days.written
    has_free_order = style == DateStyle.DAY_OR_MONTH_FIRST or sheet.times is not None
    if not can_swap.any() or (has_free_order and not days.is_after_12th.any()):
        return timestamps
    has_hours = bool(np.ptp(timestamps.time_of_day_s) > 0)
    is_swapped = _shown_by_order(days, style, has_hours)
    reason = "only then do the rows follow on from one another"
    if not is_swapped.any():
        if not _is_suspect(days, style, has_hours) or date_order == "ymd":
            return timestamps
        if date_order is None:
            _ask_or_warn(sheet, days)
            return timestamps
        is_swapped = can_swap
        reason = f"{reader_option('date_order')} says how they were first written"
    if date_order == "ymd":
        warn(f"{_describe(sheet, days, is_swapped)} They were left so, as {reader_option('date_order', 'ymd')} asks.")
        return timestamps
    as_written = f"{reader_option('date_order', 'ymd')} keeps them as they are."
    warn(f"{_describe(sheet, days, is_swapped)} They were swapped back, because {reason}. {as_written}")
    mended = np.where(is_swapped, days.swapped, days.written)
    midnight_s = np.empty(len(days.rows))
    midnight_s[days.rows] = np.repeat(mended * SECONDS_PER_DAY, np.diff(days.first_rows, append=len(days.rows)))
    return replace(timestamps, midnight_s=midnight_s)


def _days_of(midnight_s: np.ndarray, station_numbers: np.ndarray | None) -> _Days:
    rows = np.arange(len(midnight_s))
    starts_station = np.zeros(len(rows), dtype=bool)
    if station_numbers is not None:
        rows = np.argsort(station_numbers, kind="stable")
        midnight_s = midnight_s[rows]
        starts_station[1:] = np.diff(station_numbers[rows]) != 0
    starts_run = np.flatnonzero(starts_station | np.append(True, midnight_s[1:] != midnight_s[:-1]))

    written_s = midnight_s[starts_run]
    dates = to_index(written_s.astype("int64"))
    is_after_12th = dates.day > MONTHS_PER_YEAR
    swapped_s = midnights_of(dates.year.to_numpy(), month=dates.day.to_numpy(), day=dates.month.to_numpy())
    swapped_s = np.where(np.isnan(swapped_s), written_s, swapped_s)
    follows_on = ~starts_station[starts_run][1:]
    return _Days(
        written_s // SECONDS_PER_DAY, swapped_s // SECONDS_PER_DAY, is_after_12th, follows_on, rows, starts_run
    )


def _shown_by_order(days: _Days, style: DateStyle, has_hours: bool) -> np.ndarray:
    """The dates that must be swapped for the rows to run evenly. Each stretch of days up to 12 is judged as one."""
    can_swap = days.swapped != days.written
    if not days.is_after_12th.any():
        return can_swap & _are_all_swapped(days, has_hours)
    stretch = np.cumsum(days.is_after_12th | np.append(False, ~days.follows_on))
    stretch_of_step = np.where(days.is_after_12th[1:], stretch[:-1], stretch[1:])

    def count_by_stretch(flags: np.ndarray) -> np.ndarray:
        return np.bincount(stretch_of_step, weights=flags, minlength=stretch[-1] + 1)

    written_back, written_leaps = _leaps(days, days.written)
    swapped_back, swapped_leaps = _leaps(days, days.swapped)
    gain = count_by_stretch(written_leaps) - count_by_stretch(swapped_leaps)
    keeps_direction = count_by_stretch(swapped_back) <= count_by_stretch(written_back)
    is_proven = keeps_direction & (gain >= (1 if style == DateStyle.SPLIT_AT_12 else _MIN_MENDED_LEAPS))
    if is_proven.sum() > (gain < 0).sum():  # then those that show nothing went the same way
        is_proven |= keeps_direction & (gain >= 0)
    is_swapped = can_swap & is_proven[stretch]
    return is_swapped & _is_in_order(days, np.where(is_swapped, days.swapped, days.written))


def _are_all_swapped(days: _Days, has_hours: bool) -> bool:
    """For dates of which none is after the 12th."""
    written = to_index(np.unique(days.written).astype("int64") * SECONDS_PER_DAY)
    written_back, written_leaps = _leaps(days, days.written)
    swapped_back, swapped_leaps = _leaps(days, days.swapped)
    if swapped_back.any() or len(written) < _MIN_DAYS_AS_PROOF:
        return False
    if written_back.any():
        return _is_in_order(days, days.swapped) and written_leaps.sum() - swapped_leaps.sum() >= _MIN_MENDED_LEAPS
    if has_hours:  # a month apart, though the first of each month may be a sample
        return not swapped_leaps.any() and written.day[0] != 1
    # The months of several years have become the first days of January.
    months = np.unique(days.swapped.astype("int64").astype("datetime64[D]").astype("datetime64[M]")).astype("int64")
    are_in_one_month = written.month.nunique() == 1 and written.year.nunique() > 1
    return are_in_one_month and len(months) > 0.9 * (np.ptp(months) + 1)


def _leaps(days: _Days, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each step from date to date, whether it goes against the others; and whether it does so or is long."""
    steps = np.diff(dates) * days.follows_on
    if np.sign(steps).sum() < 0:  # the newest row comes first
        steps = -steps
    return steps < 0, (steps < 0) | (steps >= _MIN_LEAP_DAYS)


def _is_in_order(days: _Days, dates: np.ndarray) -> bool:
    return bool(_leaps(days, dates)[1].sum() <= _MAX_SHARE_OF_LEAPS * days.follows_on.sum())


def _is_suspect(days: _Days, style: DateStyle, has_hours: bool) -> bool:
    """Whether the dates look swapped, although their order cannot show it. The rows may have been sorted since."""
    written_gaps = np.count_nonzero(np.diff(np.unique(days.written)) > 1)
    swapped_gaps = np.count_nonzero(np.diff(np.unique(days.swapped)) > 1)
    if not days.is_after_12th.any():
        is_first_of_month = to_index(days.written[:1].astype("int64") * SECONDS_PER_DAY).day[0] == 1
        is_long_enough = has_hours or (written_gaps >= _MIN_CLOSED_GAPS and not is_first_of_month)
        return bool(written_gaps > 0 and swapped_gaps == 0 and is_long_enough)
    if written_gaps >= _MIN_CLOSED_GAPS and swapped_gaps <= written_gaps // _MIN_CLOSED_GAPS:
        return True
    if style != DateStyle.SPLIT_AT_12 or written_gaps < swapped_gaps:
        return False
    return bool(_leaps(days, days.written)[0].any())


def _ask_or_warn(sheet: Sheet, days: _Days) -> None:
    """Dates that are a month apart may well be right."""
    description = _describe(sheet, days, days.swapped != days.written)
    swap_back = f"To swap them back, say how they were first written, as in {reader_option('date_order', 'dmy')}."
    if not days.is_after_12th.any():
        warn(
            f"{description} They were left so. {swap_back} If they are right, add {reader_option('date_order', 'ymd')}."
        )
        return
    order = "mdy" if _has_month_first(sheet) else "dmy"
    raise Doubt(
        f"{description} The order of the rows cannot prove it. {swap_back.replace('dmy', order)} If they are right, "
        f"write them all as in 2024-03-31, and add {reader_option('date_order', 'ymd')}.",
        {"date_order": order},
    )


def _has_month_first(sheet: Sheet) -> bool:
    texts = [text for column in sheet.columns for text in sample_texts(column.cells)]
    return any(_MONTH_FIRST.match(text) for text in texts)


def _describe(sheet: Sheet, days: _Days, is_swapped: np.ndarray) -> str:
    position = int(is_swapped.argmax())
    written = np.datetime64(int(days.written[position]), "D")
    meant = np.datetime64(int(days.swapped[position]), "D")
    return (
        f"{sheet.describe_row(int(days.rows[days.first_rows[position]]))}: {written} seems to stand for "
        f"{meant}. Day and month look swapped in {len(np.unique(days.written[is_swapped]))} date(s), as when a "
        "spreadsheet expects them in the other order."
    )
