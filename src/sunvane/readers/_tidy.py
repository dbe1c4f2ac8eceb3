"""From a sheet's cells to the tidy table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane._errors import SunvaneError, warn
from sunvane._wording import site_setting
from sunvane.readers._marks import mark_columns, marks_of
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option
from sunvane.readers._repeats import sort_and_merge_rows
from sunvane.readers._sheet import Column, Sheet, as_text, distinct_texts, list_names
from sunvane.readers.columns import (
    NumberParser,
    UnitFinder,
    find_station_column,
    match_columns,
    stop_or_leave_out,
    tidy_column_for,
    tidy_name,
    to_measurements,
)
from sunvane.readers.times import StepStarts, find_step_starts, read_times
from sunvane.resource import air, sun
from sunvane.timeseries import QUANTITIES, Origin, Provenance, Site, Table, hours_of, written_offset

_TWILIGHT_W_M2 = 100  # above the atmosphere
_WH_PER_KWH = 1000
_HOURS_PER_DAY = 24
_GUARDED_FORMULAS = ("'=", "'+", "'-", "'@")  # our own files put an apostrophe before a name such as "=x"


class _Stations(NamedTuple):
    """The stations' names in order, and for each row the position of its station among them."""

    names: np.ndarray
    numbers: np.ndarray


class _TidyColumn(NamedTuple):
    values: np.ndarray
    source_unit_kind: str
    origin: Origin


def to_tidy_table(
    sheet: Sheet, options: Options, users_site: Site, expected_step: str | None, *, warn_of_left_out: bool = True
) -> Table:
    """What the user gives of the site comes before what the sheet says."""
    if sheet.row_count == 0:
        raise SunvaneError(f"{sheet.source} has a header but no rows.")
    timed = read_times(sheet, options)
    marks = mark_columns(timed.sheet)
    sheet = replace(timed.sheet, columns=[column for column in timed.sheet.columns if column not in marks.values()])
    station_column = find_station_column(sheet, options)
    stations = _read_stations(sheet, station_column) if station_column else None
    starts = find_step_starts(sheet, timed.timestamps, stations.numbers if stations else None, options, expected_step)
    site = users_site.filled_from(replace(sheet.site, utc_offset=written_offset(starts.times)))

    columns = _read_quantities(sheet, timed.time_names, starts, site, options)
    if not columns:
        raise _no_known_column(sheet, timed.time_names)
    values = _daily_ghi(sheet, columns) | {name: column.values for name, column in columns.items()}
    frame = _assemble_frame(starts.times, stations, values, marks)
    frame = sort_and_merge_rows(frame, _rule_for_repeats(options, starts.step), sheet.describe_row)
    filled = marks_of(frame, list(marks), list(values))
    frame = frame.drop(columns=list(marks))

    origins = {name: column.origin for name, column in columns.items()}
    read_names = timed.time_names + [origin.column for origin in origins.values()]
    read_names += [name for name in values if name not in columns]
    if station_column:
        read_names.append(station_column.name)
    left_out = tuple(name for name in sheet.column_names if name not in (*read_names, ""))
    always_has_others = sheet.provider is not None or "predicted" in read_names
    if warn_of_left_out and left_out and not always_has_others:
        _warn_of_left_out(sheet, left_out)
    return Table(frame, starts.step, site, Provenance(sheet.provider, origins, left_out, filled))


def _read_stations(sheet: Sheet, column: Column) -> _Stations:
    distinct = distinct_texts(column.cells)
    if "" in distinct.texts:
        row = distinct.first_row_with(distinct.texts.index(""))
        raise SunvaneError(f"{sheet.describe_row(row)} has no station. Fill it in on every row.")
    texts = [text.removeprefix("'") if text.startswith(_GUARDED_FORMULAS) else text for text in distinct.texts]
    names, number_of_text = np.unique(np.array(texts, dtype=object), return_inverse=True)
    return _Stations(names, number_of_text[distinct.positions])


def _read_quantities(
    sheet: Sheet, time_names: list[str], starts: StepStarts, site: Site, options: Options
) -> dict[str, _TidyColumn]:
    """By the name that each has in the tidy table."""
    row_hours = starts.row_hours()
    matches = match_columns(sheet, time_names, options, row_hours)
    parser = NumberParser(sheet, [match.column for match in matches.values()], options)
    units = UnitFinder(sheet, options, starts.times, row_hours, site.latitude)
    columns = {}
    # The warmest column shows best whether temperatures are in °F, so it goes first.
    for key in sorted(matches, key=lambda key: key != "temp_max"):
        column, meaning = matches[key]
        try:
            numbers = parser.parse(column, is_direction=key == "wind_direction")
            values, source_unit, dropped_count = to_measurements(column, meaning, numbers, units)
        except SunvaneError as doubt:
            stop_or_leave_out(sheet, [column], options, doubt)
            continue
        if key == "sea_level_pressure":
            _warn_of_sea_level_pressure(sheet, column, site.altitude)
            if site.altitude is None:
                continue
            values = np.round(values * air.pressure_ratio(site.altitude), 2)
        if meaning.blank_at_night:
            values = _with_zeros_at_night(values, starts, site)
        if meaning.from_radiation:
            warn(f"{sheet.source}: its sunshine was computed from radiation, so solar models do not read it.")

        origin = Origin(column.name, source_unit.label, meaning.height_m, dropped_count, meaning.from_radiation)
        columns[tidy_column_for(key, row_hours)] = _TidyColumn(values, source_unit.kind, origin)
    return columns


def _warn_of_sea_level_pressure(sheet: Sheet, column: Column, altitude_m: float | None) -> None:
    finding = f"{sheet.describe_column(column)} is pressure at sea level"
    if altitude_m is None:
        warn(f"{finding}, and was left out. With {site_setting('altitude')} it is brought to the station.")
    else:
        warn(f"{finding}. It was brought to {altitude_m:g} m by the standard atmosphere.")


def _with_zeros_at_night(irradiance: np.ndarray, starts: StepStarts, site: Site) -> np.ndarray:
    if site.latitude is None or site.longitude is None or starts.times.tz is None:
        return irradiance
    above_atmosphere = sun.extraterrestrial_irradiance(
        starts.times, site.latitude, site.longitude, hours_of(starts.step)
    )
    is_dark = above_atmosphere < _TWILIGHT_W_M2
    return np.where(is_dark & np.isnan(irradiance), 0.0, irradiance)


def _daily_ghi(sheet: Sheet, columns: dict[str, _TidyColumn]) -> dict[str, np.ndarray]:
    """A daily `ghi` in W/m² becomes `irradiation`. It also stays, since a model may have been trained on that name."""
    irradiation = columns.get("irradiation")
    if irradiation is None:
        return {}
    ghi = np.round(irradiation.values * _WH_PER_KWH / _HOURS_PER_DAY, 3)
    came_from_ghi = irradiation.source_unit_kind == "flux" and tidy_name(irradiation.origin.column) == "ghi"
    if came_from_ghi:
        return {"ghi": ghi}
    # The frame of such a table has both columns, and reading it gives both back.
    ghi_column = sheet.find_column("ghi")
    if sheet.is_frame and ghi_column and ghi_column.cells.equals(pa.array(ghi, from_pandas=True)):
        return {"ghi": ghi}
    return {}


def _assemble_frame(
    times: pd.DatetimeIndex, stations: _Stations | None, values: dict[str, np.ndarray], marks: dict[str, Column]
) -> pd.DataFrame:
    columns = {"time": times}
    if stations is not None:
        columns["station"] = stations.names[stations.numbers]
    for name in sorted(values, key=_position_in_table):
        columns[name] = values[name]
    for name, column in marks.items():
        columns[name] = as_text(column.cells).to_pandas()
    return pd.DataFrame(columns, copy=False)


def _position_in_table(name: str) -> int:
    """The wind speeds of further heights follow `wind_speed`."""
    return list(QUANTITIES).index(name if name in QUANTITIES else "wind_speed")


def _rule_for_repeats(options: Options, step: str) -> str | None:
    """Rows that are about to be averaged may well share a time."""
    will_be_averaged = options.step is not None and hours_of(step) < _HOURS_PER_DAY
    if options.repeats is None and will_be_averaged:
        return "mean"
    return options.repeats


def _warn_of_left_out(sheet: Sheet, names: tuple[str, ...]) -> None:
    # `sunvane inspect` lists all that a file leaves out, but for a DataFrame this is the only list.
    listing = ", ".join(repr(name) for name in names) if sheet.is_frame else list_names(names)
    warn(
        f"{sheet.source}: left out the column(s) {listing}. To read one, give its quantity, as in "
        f"{column_option('QUANTITY', names[0])}."
    )


def _no_known_column(sheet: Sheet, time_names: list[str]) -> SunvaneError:
    other_names = [name for name in sheet.column_names if name and name not in time_names]
    example_name = other_names[0] if other_names else "NAME"
    example_quantity = "load" if sheet.provider == "HOMER" else "wind_speed"
    return SunvaneError(
        f"{sheet.source} has no column that Sunvane knows among {list_names(other_names) or 'its times'}. "
        f"Say what one holds, as in {column_option(example_quantity, example_name)}. "
        f"The quantities are {', '.join(QUANTITIES)}."
    )
