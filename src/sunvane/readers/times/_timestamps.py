"""A column of dates or times, as seconds."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Column, Sheet, distinct
from sunvane.readers.times._dates import ORDERS, epoch_seconds, parse_clock, parse_date

DAY = 86400  # s
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_EXCEL_EPOCH = 25569  # its serial number for 1 January 1970


@dataclass
class Stamps:
    """Seconds from 1970 to each row's midnight, from there to its time, and its UTC offset. NaN where unknown."""

    day: np.ndarray
    clock: np.ndarray
    offset: np.ndarray


def read_stamps(sheet: Sheet, column: Column, order: str | None, has_hours: bool = False) -> Stamps:
    if pa.types.is_timestamp(column.cells.type):
        times = column.cells.to_pandas()
        local = _seconds(times.dt.tz_localize(None))
        offset = local - _seconds(times.dt.tz_convert(None)) if times.dt.tz else np.full(len(local), np.nan)
        return Stamps(local // DAY * DAY, local % DAY, offset)
    cells = column.cells.cast(pa.string()).fill_null("")
    if is_numeric(cells):
        return _from_numbers(sheet, column.name, numbers(cells))
    date_texts, clock_texts = _split(cells)
    texts, places = distinct(date_texts)
    clock, offset = read_clocks(clock_texts)
    return Stamps(_days(sheet, texts, places, order, has_hours or bool(np.ptp(np.nan_to_num(clock)))), clock, offset)


def read_clocks(cells: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    texts, places = distinct(cells)
    parsed = np.array([parse_clock(text) or (None, None) for text in texts], dtype=float)
    return parsed[places, 0], parsed[places, 1]


def sample(cells: pa.Array) -> list[str]:
    """Some cells from all along a column, without the empty ones."""
    spread = cells.take(np.unique(np.linspace(0, len(cells) - 1, 60).astype(int))) if len(cells) else cells
    return [text for cell in spread.to_pylist() if cell is not None and (text := str(cell).strip())]


def is_numeric(cells: pa.Array) -> bool:
    texts = sample(cells)
    return 2 * sum(bool(re.fullmatch(r"\d+([.,]\d*)?(e\+\d+)?", text)) for text in texts) > len(texts)


def numbers(cells: pa.Array) -> np.ndarray:
    """NaN for whatever is not a number."""
    text = pc.replace_substring(pc.utf8_trim_whitespace(cells.cast(pa.string())), ",", ".")
    valid = pc.match_substring_regex(text, r"^\d+(\.\d*)?(e\+?\d+)?$")
    return np.asarray(pc.if_else(valid, text, None).cast(pa.float64()).to_numpy(zero_copy_only=False))


def calendar_seconds(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """NaN where the three make no date."""
    valid = (year >= 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    valid &= (year % 1 == 0) & (month % 1 == 0) & (day % 1 == 0)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("int64").astype("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype("int64").astype("m8[D]")
    return np.where(valid & (days.astype("M8[M]") == months), days.astype("int64") * float(DAY), np.nan)


def _seconds(times: pd.Series) -> np.ndarray:
    return np.asarray((times - pd.Timestamp(0)).dt.total_seconds())


def _split(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Dates and times of day, cut two characters before the first colon. Each then has few distinct values."""
    colons = pc.find_substring(cells, ":").to_numpy()
    cuts = np.where(colons < 0, 99, np.clip(colons - 2, 0, 99))
    dates = clocks = None
    for cut in np.flatnonzero(np.bincount(cuts)).tolist():
        before, after = pc.utf8_slice_codeunits(cells, 0, cut), pc.utf8_slice_codeunits(cells, cut, 200)
        here = pa.array(cuts == cut)
        dates = before if dates is None else pc.if_else(here, before, dates)
        clocks = after if clocks is None else pc.if_else(here, after, clocks)
    return dates, clocks


def _days(sheet: Sheet, texts: list[str], places: np.ndarray, order: str | None, has_hours: bool) -> np.ndarray:
    readings: dict[str, np.ndarray] = {}
    open_texts = [text for text in texts if re.search(r"\d", text) and not re.match(r"\d{4}", text)]
    for name in [order] if order else ORDERS if open_texts else ORDERS[:1]:
        days = np.array([epoch_seconds(day) if (day := parse_date(text, name)) else np.nan for text in texts])
        if not any(np.array_equal(days, other, equal_nan=True) for other in readings.values()):
            readings[name] = days
    fewest = min(np.isnan(days).sum() for days in readings.values())
    readings = {name: days for name, days in readings.items() if np.isnan(days).sum() == fewest}
    evenness = {name: _evenness(days, has_hours) for name, days in readings.items()}
    best = max(evenness, key=lambda name: evenness[name])
    if len(readings) > 1 and not any(np.isnan(readings[best][texts.index(text)]) for text in open_texts[:400]):
        example = next(
            place for place in range(len(texts)) if len({np.nan_to_num(days[place]) for days in readings.values()}) > 1
        )
        shown = {name: str(np.datetime64(int(days[example]), "s"))[:10] for name, days in readings.items()}
        if evenness[best] < 0.7 or sorted(evenness.values())[-2] > 0.4:
            choices = " or ".join(f"data.date_order={name} (for {day})" for name, day in shown.items())
            raise SunvaneError(
                f"{sheet.where(int((places == example).argmax()))}: the date {texts[example]!r} could have the day or "
                f"the month first, and no other settles it. Add {choices}."
            )
        warn(
            f"{sheet.source}: dates were read {_ORDER_NAMES[best]}, {texts[example]!r} as {shown[best]}, because only "
            "then do they follow on from one another. data.date_order overrides."
        )
    return readings[best][places]


def _evenness(days: np.ndarray, has_hours: bool) -> float:
    """The share of its days, or for monthly dates its months, that a reading fills from first to last."""
    dates = np.unique(days[~np.isnan(days)]).astype("int64").astype("M8[s]")
    if len(dates) == 0:
        return 0.0
    months = np.unique(dates.astype("M8[M]"))
    steps = (months if len(months) == len(dates) and not has_hours else dates.astype("M8[D]")).astype("int64")
    return float(len(steps) / (np.ptp(steps) + 1))


def _from_numbers(sheet: Sheet, name: str, values: np.ndarray) -> Stamps:
    typical = np.nanmedian(values)
    digits, no_offset = len(str(int(typical))), np.full(len(values), np.nan)
    if digits in (6, 8, 10, 12, 14):  # yyyymm to yyyymmddhhmmss
        full = values * 10.0 ** (14 - digits) + (1e6 if digits == 6 else 0)
        month, day, hour, minute, second = (full // 10.0**power % 100 for power in (8, 6, 4, 2, 0))
        days = calendar_seconds(full // 1e10, month, day)
        clock = np.where((hour <= 24) & (minute < 60), hour * 3600 + minute * 60 + second, np.nan)
        if digits != 10 or np.isfinite(days + clock).sum() > 0.9 * np.isfinite(values).sum():
            return Stamps(days, clock, no_offset)
    if digits == 5:
        warn(f"{sheet.source}: column {name!r} was read as Excel's serial dates, which count from 1900.")
        seconds = np.round((values - _EXCEL_EPOCH) * 1440) * 60
        return Stamps(seconds // DAY * DAY, seconds % DAY, no_offset)
    if digits in (9, 10, 13):
        warn(f"{sheet.source}: column {name!r} was read as Unix time, which counts from 1970 in UTC.")
        seconds = values / (1000 if digits == 13 else 1)
        return Stamps(seconds // DAY * DAY, seconds % DAY, np.zeros(len(values)))
    return Stamps(no_offset, no_offset, no_offset)
