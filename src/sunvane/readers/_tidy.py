"""From a sheet's cells to the tidy table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane._errors import SunvaneError, warn
from sunvane._wording import site_setting
from sunvane.readers._components import read_components
from sunvane.readers._keeping import kept_columns, name_is_taken, own_among
from sunvane.readers._marks import mark_columns, marks_of
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option, keep_option
from sunvane.readers._repeats import sort_and_merge_rows
from sunvane.readers._sheet import Column, Sheet, as_text, list_names
from sunvane.readers._stations import Stations, read_stations
from sunvane.readers.columns import (
    Match,
    NumberParser,
    UnitFinder,
    has_sure_unit,
    is_asked_for,
    match_columns,
    read_own_column,
    stop_or_leave_out,
    tidy_column_for,
    tidy_name,
    to_measurements,
)
from sunvane.readers.times import StepStarts, find_step_starts, read_times
from sunvane.resource import air, sun
from sunvane.timeseries import QUANTITIES, Origin, Provenance, Site, Table, hours_of, is_quantity, written_offset

_TWILIGHT_W_M2 = 100  # above the atmosphere
_WH_PER_KWH = 1000
_HOURS_PER_DAY = 24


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
    for column in marks.values():
        if column.name in options.keep:
            raise name_is_taken(sheet, column.name)
    stations = read_stations(sheet, options, [timed.timestamps.seconds])
    starts = find_step_starts(sheet, timed.timestamps, stations.numbers if stations else None, options, expected_step)
    site = users_site.filled_from(replace(sheet.site, utc_offset=written_offset(starts.times)))

    key_names = list(timed.time_names)
    if stations is not None:
        key_names.append(stations.header)
    kept = kept_columns(sheet, options, key_names)
    matches = match_columns(sheet, timed.time_names, options, starts.row_hours(), kept.values())
    parser = NumberParser(sheet, [*(match.column for match in matches.values()), *kept.values()], options)
    columns = _read_quantities(sheet, matches, list(kept.values()), parser, starts, site, options)
    values = _daily_ghi(sheet, columns) | {name: column.values for name, column in columns.items()}
    origins = {name: column.origin for name, column in columns.items()}
    wind = origins.get("wind_speed")
    if wind is not None and wind.column in kept and wind.column == f"wind_speed_{wind.height or 0:g}m":
        values[wind.column] = values["wind_speed"]
        origins[wind.column] = wind
    for name in own_among(sheet, kept, origins, options):
        values[name], origins[name] = read_own_column(sheet, kept[name], parser, options)
    if not values:
        raise _no_known_column(sheet, key_names)
    components = read_components(sheet, options, values, origins, hours_of(starts.step))
    for name, (irradiance, origin) in components.items():
        values[name] = irradiance
        origins[name] = origin
    frame = _assemble_frame(starts.times, stations, values, marks)
    rule = _rule_for_repeats(options, starts.step)
    frame = sort_and_merge_rows(frame, rule, sheet.describe_row, marks=[*marks, *components])
    filled = marks_of(frame, list(marks), [name for name in values if name not in components])
    frame = frame.drop(columns=list(marks))

    read_names = key_names + [origin.column for origin in origins.values()]
    read_names += [name for name in values if name not in origins]
    left_out = tuple(name for name in sheet.column_names if name not in (*read_names, ""))
    always_has_others = sheet.provider is not None or "predicted" in read_names
    if warn_of_left_out and left_out and not always_has_others:
        _warn_of_left_out(sheet, left_out)
    return Table(frame, starts.step, site, Provenance(sheet.provider, origins, left_out, filled))


def _read_quantities(
    sheet: Sheet,
    matches: dict[str, Match],
    kept: list[Column],
    parser: NumberParser,
    starts: StepStarts,
    site: Site,
    options: Options,
) -> dict[str, _TidyColumn]:
    """By the name that each has in the tidy table. A `kept` column is a quantity too only if that is beyond doubt."""
    row_hours = starts.row_hours()
    units = UnitFinder(sheet, options, starts.times, row_hours, site.latitude)
    columns = {}
    # The warmest column shows best whether temperatures are in °F, so it goes first.
    for key in sorted(matches, key=lambda key: key != "temp_max"):
        column, meaning = matches[key]
        is_optional = column in kept and not is_asked_for(sheet, matches[key], options)
        if is_optional and key == "sea_level_pressure" and site.altitude is None:
            continue
        try:
            numbers = parser.parse(column, is_direction=key == "wind_direction")
            if is_optional and not has_sure_unit(column, meaning, numbers, units):
                continue
            values, source_unit, dropped_count = to_measurements(column, meaning, numbers, units)
        except SunvaneError as doubt:
            if not is_optional:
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
    times: pd.DatetimeIndex, stations: Stations | None, values: dict[str, np.ndarray], marks: dict[str, Column]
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
    """The wind speeds of further heights follow `wind_speed`, and own columns come last."""
    if not is_quantity(name):
        return len(QUANTITIES)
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
        f"{column_option('QUANTITY', names[0])}, or keep it as it is with {keep_option(names[0])}."
    )


def _no_known_column(sheet: Sheet, time_names: list[str]) -> SunvaneError:
    other_names = [name for name in sheet.column_names if name and name not in time_names]
    example_name = other_names[0] if other_names else "NAME"
    example_quantity = "load" if sheet.provider == "HOMER" else "wind_speed"
    return SunvaneError(
        f"{sheet.source} has no column that Sunvane knows among {list_names(other_names) or 'its times'}. "
        f"Say what one holds, as in {column_option(example_quantity, example_name)}, or keep it as it is with "
        f"{keep_option(example_name)}. "
        f"The quantities are {', '.join(QUANTITIES)}."
    )
