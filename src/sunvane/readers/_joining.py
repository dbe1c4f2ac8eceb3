"""Several files as one series."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option
from sunvane.readers._repeats import sort_and_merge_rows
from sunvane.readers._sheet import JoinedFile, Sheet
from sunvane.timeseries import Origin, Provenance, Site, Table, holds_text, is_completed, radiation_components

_MAX_COORDINATE_SPREAD_DEG = 0.05
# Titles differ in their dates and their file's name. A line with such a word may change what the rows mean.
_TELLING_WORD = re.compile(r"utc|gmt|zone|offset|interval|stamp|height|unit|wind|tilt", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]\d\d?:\d\d(:\d\d)?)?")


def stack_like_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """Files of one layout become one sheet, so that each helps to settle the others' dates and units."""
    groups: dict[object, list[Sheet]] = {}
    for sheet in sheets:
        groups.setdefault(_layout_key(sheet), []).append(sheet)
    return [_stack(group) for group in groups.values()]


def join_tables(tables: list[Table], source: str, keep: str | None) -> Table:
    """The tables may hold other periods or other columns. `keep` settles times that they disagree on."""
    first = tables[0]
    if len(tables) == 1:
        return first
    _check_one_series(tables, source)
    if any(is_completed(table) for table in tables):
        warn(f"Of the completed records in {source}, only the measurements are joined. Complete them again together.")
    frame = concatenate([table.measured().frame for table in tables], source)
    components = {name for table in tables for name in radiation_components(table)}
    frame = sort_and_merge_rows(frame, keep, lambda row: f"A file of {source}", marks=components)

    # Where the files differ, the word of the earlier one counts.
    site = Site()
    origins: dict[str, Origin] = {}
    left_out: list[str] = []
    for table in tables:
        site = site.filled_from(table.site)
        origins = table._provenance.origins | origins
        left_out += table._provenance.left_out
    provenance = Provenance(first._provenance.provider, origins, left_out=tuple(dict.fromkeys(left_out)))
    return Table(frame, first.step, site, provenance)


def concatenate(frames: list[pd.DataFrame], source: str) -> pd.DataFrame:
    """The rows of all frames, on the clock of the first. A column must be text in all of them, or in none."""
    zone = frames[0]["time"].dt.tz
    text_names = {name for frame in frames for name in frame.select_dtypes(exclude="number")}
    aligned = []
    for frame in frames:
        frame = frame.copy()
        for name in frame.select_dtypes("datetimetz"):
            frame[name] = frame[name].dt.tz_convert(zone)
        for name in text_names.intersection(frame):
            if holds_text(frame[name]):
                continue
            if frame[name].notna().any():
                raise SunvaneError(
                    f"Column {name!r} holds numbers in some files of {source}, and text in others. Mend them, or name "
                    f"the words that stand for no value with {reader_option('missing', '[WORD]')}."
                )
            del frame[name]
        aligned.append(frame)
    return pd.concat(aligned, ignore_index=True)


def _layout_key(sheet: Sheet) -> object:
    """It is equal for sheets that can be stacked."""
    times_are_not_in_columns = sheet.times is not None or sheet.provider == "HOMER"
    if times_are_not_in_columns:
        return sheet
    header = [(column.name, column.unit, column.description, column.cells.type) for column in sheet.columns]
    statements = [_DATE.sub("", line) for line in sheet.title_text.split("\n") if _TELLING_WORD.search(line)]
    clock = (sheet.time_label, sheet.zone_name, sheet.radiation_moment)
    return repr((header, statements, clock, sheet.provider, sheet.site, sheet.meanings, sheet.missing_codes))


def _stack(sheets: list[Sheet]) -> Sheet:
    first = sheets[0]
    if len(sheets) == 1:
        return first
    columns = []
    for position, column in enumerate(first.columns):
        cells = pa.concat_arrays([sheet.columns[position].cells for sheet in sheets])
        columns.append(replace(column, cells=cells))
    joined_files = []
    first_row = 0
    for sheet in sheets:
        joined_files.append(JoinedFile(first_row, sheet.source))
        first_row += sheet.row_count
    return replace(
        first,
        source=f"{first.source} and {len(sheets) - 1} more",
        columns=columns,
        lines=np.concatenate([sheet.lines for sheet in sheets]),
        joined_files=tuple(joined_files),
    )


def _check_one_series(tables: list[Table], source: str) -> None:
    variants_by_aspect = {
        "steps": {table.step for table in tables},
        "station columns": {"one" if table.stations else "none" for table in tables},
        "time zones": {"a UTC offset" if table.frame["time"].dt.tz else "none" for table in tables},
        "wind heights": {f"{table.wind_height:g} m" for table in tables if table.wind_height},
        "latitudes": _differing_coordinates([table.site.latitude for table in tables]),
        "longitudes": _differing_coordinates([table.site.longitude for table in tables]),
    }
    for aspect, variants in variants_by_aspect.items():
        if len(variants) > 1:
            raise SunvaneError(
                f"The files of {source} are not one series: their {aspect} differ ({', '.join(sorted(variants))}). "
                "Read them one at a time."
            )


def _differing_coordinates(coordinates_deg: list[float | None]) -> set[str]:
    """Empty if they are those of one place."""
    known_deg = [degrees for degrees in coordinates_deg if degrees is not None]
    if not known_deg or np.ptp(known_deg) <= _MAX_COORDINATE_SPREAD_DEG:
        return set()
    return {f"{degrees:g}" for degrees in known_deg}
