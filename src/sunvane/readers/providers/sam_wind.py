"""SAM's wind files (.srw). Their rows have no times, and fill a year of local standard time."""

import calendar
from dataclasses import replace

import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._known_columns import nearest_to_ground
from sunvane.readers.providers._preamble import cells_of, delimiter_of, number_in, table_from_line
from sunvane.readers.times import nominal_year
from sunvane.timeseries import HOURS_PER_YEAR, Site

NAME = "SAM wind"
_QUANTITIES = {
    **dict.fromkeys(("temperature", "temp"), "temp_air"),
    **dict.fromkeys(("pressure", "pres"), "pressure"),
    **dict.fromkeys(("speed", "velocity"), "wind_speed"),
    **dict.fromkeys(("direction", "dir"), "wind_direction"),
}
# The positions of the lines, and of the cells in the first one.
_NAMES_LINE = 2
_UNITS_LINE = 3
_HEIGHTS_LINE = 4
_YEAR_CELL = 4
_LATITUDE_CELL = 5
_LONGITUDE_CELL = 6
_ALTITUDE_CELL = 7
_STEP_CELL = 8
_HOURS_PER_LEAP_YEAR = 8784
_HUB_HEIGHT_M = 80


def recognises(head: str) -> bool:
    lines = head.split("\n", _HEIGHTS_LINE + 1)
    if len(lines) <= _HEIGHTS_LINE + 1:
        return False
    names = cells_of(lines[_NAMES_LINE])
    if len(names) < 2 or not all(name.lower() in _QUANTITIES for name in names):
        return False
    units = cells_of(lines[_UNITS_LINE])
    heights = cells_of(lines[_HEIGHTS_LINE], delimiter_of(lines[_NAMES_LINE]))
    has_site = len(cells_of(lines[0])) > _ALTITUDE_CELL
    return has_site and not any(map(number_in, units)) and None not in map(number_in, heights)


def read(text: Text) -> Sheet:
    delimiter = delimiter_of(text.head_lines[_NAMES_LINE])
    place, _, names, units, heights = [cells_of(line, delimiter) for line in text.head_lines[: _HEIGHTS_LINE + 1]]
    meanings = {}
    headers = []
    for name, unit, height in zip(names, units, heights, strict=True):
        height_m = number_in(height)
        headers.append(f"{name} {height_m:g} m")
        meanings[headers[-1]] = Meaning(_QUANTITIES[name.lower()], unit, height_m)
    sheet = table_from_line(text, _HEIGHTS_LINE, headers)
    sheet = sheet.select_rows(sheet.lines <= text.data.rstrip(b"\n ,;\t").count(b"\n") + 1)  # without empty last rows
    facts = {position: number_in(cell) for position, cell in enumerate(place)}
    return replace(
        sheet,
        title=[],  # it has been read
        site=Site(facts[_LATITUDE_CELL], facts[_LONGITUDE_CELL], facts[_ALTITUDE_CELL]),
        meanings=nearest_to_ground(meanings),
        times=_starts(sheet, facts[_YEAR_CELL], facts.get(_STEP_CELL)),
        time_label="start",
        preferred_wind_height_m=_HUB_HEIGHT_M,
    )


def _starts(sheet: Sheet, stated_year: float | None, stated_step_h: float | None) -> pd.Series:
    """The count of rows gives the step, since some files have their time zone where the step belongs."""
    is_leap_year = sheet.row_count % _HOURS_PER_LEAP_YEAR == 0
    hours = _HOURS_PER_LEAP_YEAR if is_leap_year else HOURS_PER_YEAR
    if sheet.row_count % hours == 0:
        step_h = hours / sheet.row_count
    else:
        step_h = stated_step_h if stated_step_h and 0 < stated_step_h <= 1 else 1
        warn(f"{sheet.source} is not a whole year. Its rows are taken as steps of {step_h:g} h from 1 January.")
    year = int(stated_year or 0)
    if not 1900 < year < 2100 or calendar.isleap(year) != is_leap_year:
        year = nominal_year(is_leap_year)
        warn(f"{sheet.source} names no year that has as many days as it does, so its rows are dated {year}.")
    step = pd.Timedelta(seconds=round(step_h * 3600))
    return pd.Series(pd.date_range(f"{year}-01-01", periods=sheet.row_count, freq=step))
