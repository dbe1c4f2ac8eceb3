"""Find the columns that hold the time, and join them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import NOMINAL_YEAR, Column, Sheet, distinct, override
from sunvane.readers.columns._names import time_role
from sunvane.readers.times._dates import full_year, looks_dated, month_number, parse_clock, parse_offset
from sunvane.readers.times._timestamps import (
    DAY,
    Stamps,
    calendar_seconds,
    is_numeric,
    numbers,
    read_clocks,
    read_stamps,
    sample,
)

_PREFERRED = ("time", "timestamp", "datetime", "date", "month")
_STEPS_AN_HOUR = (1, 2, 3, 4, 6, 12, 60)


@dataclass
class Times:
    """The rows that are records, their stamps, and the columns that these came from."""

    sheet: Sheet
    stamps: Stamps
    names: list[str]


def read_times(sheet: Sheet, options: Options) -> Times:
    """Rows without a time are dropped if they are empty, repeat the header or close the table; others are an error."""
    if sheet.times is not None:
        return Times(sheet, read_stamps(sheet, Column("time", pa.array(sheet.times)), None), [])
    parts = _find(sheet, options.columns.get("time"))
    if not parts:
        return _counted(sheet)
    stamps = _dates(sheet, parts, options.date_order)
    if "hour" in parts and not np.nansum(stamps.clock):
        stamps.clock, stamps.offset = _clock(parts["hour"], parts.get("minute"))
    for column in parts.values():
        zone = re.search(r"(?<![a-z])(utc|gmt)( ?[+-]\d[\d:]*)?(?![a-z])", f"{column.name} {column.unit}".lower())
        if zone and np.isnan(stamps.offset).all() and (offset := parse_offset(zone[0])) is not None:
            stamps.offset = np.full(len(stamps.day), float(offset))
    timed = np.isfinite(stamps.day + stamps.clock)
    if not timed.all():
        _account_for(sheet, np.flatnonzero(~timed), list(parts.values()), int(np.flatnonzero(timed).max(initial=-1)))
        sheet, stamps = sheet.rows(timed), Stamps(stamps.day[timed], stamps.clock[timed], stamps.offset[timed])
    return Times(sheet, stamps, [column.name for column in parts.values()])


def _find(sheet: Sheet, chosen: str | None) -> dict[str, Column]:
    """Columns by their part: "stamp", or "year", "month" and so on; and "hour" for a time of day."""
    if chosen is not None:
        names = [chosen] if sheet.column(chosen) else chosen.split("+")
        found = [column for name in names if (column := sheet.column(name.strip()))]
        if len(found) < len(names):
            raise SunvaneError(f"{sheet.source} has no column {chosen!r} for the time. It has {_listed(sheet)}.")
        roles = ("stamp", "hour") if len(found) < 3 else ("year", "month", "day", "hour", "minute")
        return dict(zip(roles, found, strict=False))
    parts: dict[str, Column] = {}
    dated = [column for place, column in enumerate(sheet.columns) if _is_dated(column, place)]
    for column in sheet.columns:
        role = time_role(column.name)
        if column in dated:
            continue
        if role in ("stamp", "hour", None) and _mostly(column, lambda text: bool(parse_clock(text))):
            if role or column.name in ("", "2"):
                parts.setdefault("hour", column)
        elif role:
            parts.setdefault(
                "hour" if role == "stamp" else "minute" if role == "month" and "hour" in parts else role, column
            )
    if "hour" not in parts:
        parts.pop("minute", None)
    if dated := [column for column in dated if time_role(column.name)] or dated:
        first = min(dated, key=lambda column: (*_PREFERRED, column.name.lower()).index(column.name.lower()))
        if others := [column for column in dated if column is not first and not column.cells.equals(first.cells)]:
            warn(
                f"{sheet.source}: the time is taken from column {first.name!r}. For the other, add "
                f"{override('columns.time', others[0].name)}."
            )
        return {"stamp": first} | {role: parts[role] for role in ("hour", "minute") if role in parts}
    if "month" in parts or {"year", "day_of_year"} <= set(parts):
        return parts
    unread = parts.get("hour")
    is_stamp = unread and time_role(unread.name) == "stamp" and not _counts_a_year(len(sheet.lines))
    return {"stamp": unread} if unread and is_stamp else {}


def _mostly(column: Column, test: Callable[[str], bool]) -> bool:
    texts = sample(column.cells)
    return 2 * sum(map(test, texts)) >= len(texts) > 0


def _is_dated(column: Column, place: int) -> bool:
    if pa.types.is_timestamp(column.cells.type):
        return True
    if time_role(column.name) in ("stamp", "day", "month") and is_numeric(column.cells):
        return _mostly(column, lambda text: bool(re.match(r"\d{5}", text)))
    return (place < 4 or time_role(column.name) is not None) and _mostly(column, looks_dated)


def _dates(sheet: Sheet, parts: dict[str, Column], order: str | None) -> Stamps:
    if "stamp" in parts:
        return read_stamps(sheet, parts["stamp"], order, "hour" in parts and len(set(sample(parts["hour"].cells))) > 1)
    ones = np.ones(len(sheet.lines))
    month = _each(parts["month"], month_number) if "month" in parts else ones
    day = _each(parts["day"]) if "day" in parts and "month" in parts else ones
    if "year" in parts:
        year = _each(parts["year"])
        year = np.where(year < 100, year + _centuries(year), year)
    else:
        year = ones * (2000 if ((month == 2) & (day == 29)).any() else NOMINAL_YEAR)
        warn(f"{sheet.source} names no year, so its rows are dated {year[0]:.0f}.")
    days = calendar_seconds(year, month, day)
    if "day_of_year" in parts and not {"month", "day"} <= set(parts):
        days = calendar_seconds(year, ones, ones) + (_each(parts["day_of_year"]) - 1) * DAY
        days[(days >= calendar_seconds(year + 1, ones, ones)) | (days < calendar_seconds(year, ones, ones))] = np.nan
    return Stamps(days, ones * 0, ones * np.nan)


def _centuries(year: np.ndarray) -> np.ndarray:
    return np.array([full_year(short) - short for short in range(100)])[np.nan_to_num(year).clip(0, 99).astype(int)]


def _each(column: Column, named: Callable[[str], int | None] = lambda text: None) -> np.ndarray:
    texts, places = distinct(column.cells)
    values = [float(text) if re.fullmatch(r"\d+(\.0*)?", text) else named(text) for text in texts]
    return np.array(values, dtype=float)[places]


def _clock(hour: Column, minute: Column | None) -> tuple[np.ndarray, np.ndarray]:
    cells = pc.replace_substring_regex(hour.cells.cast(pa.string()), r"^\s*(\d\d)(\d\d) ?(UTC|Z)", r"\1:\2 \3")
    if not is_numeric(cells):
        clock, offset = read_clocks(cells)
        return np.where(pc.equal(cells, "").to_numpy(zero_copy_only=False), np.nan, clock), offset
    values = numbers(cells)
    highest = np.nanmax(values)
    if highest >= 100:  # hhmm
        values = np.where(values % 100 < 60, values // 100 + values % 100 / 60, np.nan)
    elif highest <= 1 and np.nansum(values % 1):  # a spreadsheet's share of the day
        values = values * 24
    seconds = np.round(values * 60 + (0 if minute is None else _each(minute))) * 60
    return np.where(seconds <= DAY, seconds, np.nan), values * np.nan


def _account_for(sheet: Sheet, rows: np.ndarray, parts: list[Column], last_timed: int) -> None:
    header = [column.name.lower() for column in sheet.columns]
    used = np.logical_or.reduce(
        [
            pc.binary_length(column.cells.take(rows).cast(pa.string()).fill_null("")).to_numpy() > 0
            for column in sheet.columns
        ]
    )
    skipped = []
    for row in rows[used].tolist():
        cells = [str(column.cells[row].as_py() or "").strip() for column in sheet.columns]
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        text = " ".join(str(column.cells[row].as_py() or "").strip() for column in parts)
        has_values = any(re.fullmatch(r"[-+]?[\d.,]*\d", cell) for cell in cells)
        is_note = cells[0].startswith("#") or not (has_values or re.match(r"\d", text))
        is_footer = row > last_timed >= 0 and not re.match(r"\d+[-/.:]|\d+( \d+)*$", text)
        if not (is_note or is_footer) or last_timed < 0:
            raise SunvaneError(
                f"{sheet.where(row)}: cannot read the time {text[:40]!r}. Mend it, or write it like the others, as in "
                "2024-03-31 14:00. If another column holds the time, add data.columns.time=NAME."
            )
        skipped.append((row, next(filter(None, cells))))
    if skipped and not sheet.provider:
        row, text = skipped[0]
        warn(f"{sheet.where(row)}: left out {text[:40]!r}; {len(skipped)} row(s) in all are notes, not records.")


def _counts_a_year(rows: int) -> bool:
    return rows in (8736, 8784) or rows / 8760 in _STEPS_AN_HOUR


def _counted(sheet: Sheet) -> Times:
    """A year of rows without times, as HOMER keeps them."""
    lengths = [pc.binary_length(column.cells.cast(pa.string()).fill_null("")).to_numpy() for column in sheet.columns]
    rows = int(np.flatnonzero(np.any(lengths, axis=0)).max(initial=-1)) + 1
    if not _counts_a_year(rows):
        raise SunvaneError(
            f"{sheet.source} has no time column among {_listed(sheet)}, and its {rows} rows are not the 8760 hours "
            "of a year. Name the column with data.columns.time=NAME, or add one."
        )
    year, step = 2000 if rows == 8784 else NOMINAL_YEAR, 3600 / round(rows / 8760)
    warn(f"{sheet.source} has no times. Its rows are taken as a year from 1 January at 00:00, and dated {year}.")
    seconds = pd.Timestamp(year, 1, 1).timestamp() + step * np.arange(rows)
    stamps = Stamps(seconds // DAY * DAY, seconds % DAY, np.full(rows, np.nan))
    return Times(sheet.rows(np.arange(len(sheet.lines)) < rows), stamps, [])


def _listed(sheet: Sheet) -> str:
    return ", ".join(repr(column.name) for column in sheet.columns)[:300]
