"""From a sheet's cells to the tidy table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._repeats import one_row_a_step
from sunvane.readers._sheet import Column, Sheet, distinct, override
from sunvane.readers.columns._matching import Match, candidates, choose, other_heights, station_column
from sunvane.readers.columns._names import tidy_name
from sunvane.readers.columns._numbers import Numbers
from sunvane.readers.columns._values import Reading
from sunvane.readers.times._columns import read_times
from sunvane.readers.times._frequency import step_starts
from sunvane.resource import air, sun
from sunvane.timeseries import QUANTITIES, Origin, Provenance, Site, Table, hours_of

_TWILIGHT = 100  # W/m² above the atmosphere


def tidy(sheet: Sheet, options: Options, site: Site, expected_step: str | None = None) -> Table:
    """`site` is what the user gave; it comes before what the sheet says."""
    if len(sheet.lines) == 0:
        raise SunvaneError(f"{sheet.source} has a header but no rows.")
    timed = read_times(sheet, options)
    sheet = timed.sheet
    station = station_column(sheet, options)
    names, places = _stations(sheet, station) if station else (None, None)
    times, step = step_starts(sheet, timed.stamps, places, options, expected_step)
    offset = times[0].utcoffset()
    stated = replace(sheet.site, utc_offset=None if offset is None else offset.total_seconds() / 3600)
    clock_is_inferred = site.utc_offset is None and offset is not None
    site = site.filled_from(stated)

    matches = _matches(sheet, timed.names, options)
    numbers = Numbers(sheet, [column for column, _ in matches.values()], options)
    hours = times.days_in_month.to_numpy() * 24.0 if step == "month" else hours_of(step)
    reading = Reading(sheet, options, times, hours, site.latitude)
    values: dict[str, np.ndarray] = {}
    origins: dict[str, Origin] = {}
    # The warmest column shows best whether temperatures are in °F.
    for key in sorted(matches, key=lambda key: key != "temp_max"):
        column, meaning = matches[key]
        name = reading.name_for(key) if key == meaning.quantity else key
        try:
            measured, unit, dropped = reading.measure(column, meaning, numbers.of(column, key == "wind_direction"))
        except SunvaneError as doubt:
            _stop_or_leave_out(sheet, [column], options, doubt)
            continue
        if key == "sea_level_pressure":
            if (at_station := _at_the_station(sheet, column, measured, site)) is None:
                continue
            measured = at_station
        elif meaning.blank_at_night and site.latitude is not None and site.longitude is not None and times.tz:
            is_dark = sun.extraterrestrial_irradiance(times, site.latitude, site.longitude, hours_of(step)) < _TWILIGHT
            measured = np.where(is_dark & np.isnan(measured), 0.0, measured)
        if meaning.from_radiation:
            warn(f"{sheet.source}: its sunshine was computed from radiation, so solar models do not read it.")
        if name == "irradiation" and unit.kind == "flux" and tidy_name(column.name) == "ghi":
            values["ghi"] = np.round(measured * 1000 / 24, 3)  # a model may have been trained on it by that name
        values[name] = measured
        origins[name] = Origin(column.name, unit.label, meaning.height, dropped, meaning.from_radiation)
    if not values:
        raise _nothing_known(sheet, timed.names)

    head = {"time": times} | ({} if names is None else {"station": names[places]})
    order = sorted(values, key=lambda name: list(QUANTITIES).index(name if name in QUANTITIES else "wind_speed"))
    frame = pd.DataFrame(head | {name: values[name] for name in order}, copy=False)
    marks = sheet.column("filled")
    if marks:
        frame["filled"] = marks.cells.to_pandas()
    keep = options.repeats or ("mean" if options.step and hours_of(step) < 24 else None)
    frame = one_row_a_step(frame, keep, sheet.where)
    used = {
        *timed.names,
        *(origin.column for origin in origins.values()),
        "",
        "filled",
        station.name if station else "",
    }
    left_out = [column.name for column in sheet.columns if column.name not in used]
    if left_out and not sheet.provider and "predicted" not in used:
        warn(
            f"{sheet.source}: left out the column(s) {', '.join(map(repr, left_out))[:300]}. To read one, give its "
            f"quantity, as in {override('columns.QUANTITY', left_out[0])}."
        )
    filled = _filled(frame.pop("filled"), list(values)) if marks else None
    return Table(
        frame,
        step,
        site,
        Provenance(sheet.provider, origins, tuple(left_out), filled, clock_is_inferred=clock_is_inferred),
    )


def _stations(sheet: Sheet, column: Column) -> tuple[np.ndarray, np.ndarray]:
    texts, places = distinct(column.cells)
    if "" in texts:
        row = int((places == texts.index("")).argmax())
        raise SunvaneError(f"{sheet.where(row)} has no station. Fill it in on every row.")
    # Our own files guard a name such as "=x" with an apostrophe.
    texts = [text[1:] if text[0] == "'" and text[1:2] in ("=", "+", "-", "@") else text for text in texts]
    names, merged = np.unique(np.array(texts, dtype=object), return_inverse=True)
    return names, merged[places]


def _matches(sheet: Sheet, skipped: list[str], options: Options) -> dict[str, Match]:
    found: dict[str, Match] = {}
    height = options.wind_height or sheet.wind_height
    for quantity, matches in candidates(sheet, skipped, options).items():
        exact = {tidy_name(column.name): (column, meaning) for column, meaning in matches}
        if quantity == "radiation" and {"ghi", "irradiation"} <= set(exact) and quantity not in options.columns:
            is_hourly = any(":" in text and "00:00" not in text for text in _some_times(sheet, skipped))
            matches = [exact["ghi" if is_hourly else "irradiation"]]
        try:
            found[quantity] = choose(sheet, quantity, matches, options, height)
        except SunvaneError as doubt:
            _stop_or_leave_out(sheet, [column for column, _ in matches], options, doubt)
            continue
        if quantity == "wind_speed":
            column, meaning = found[quantity]
            found |= other_heights(found[quantity], matches)
            if options.wind_height and meaning.height not in (None, options.wind_height):
                warn(f"{sheet.source}: {column.name!r} is taken to be at data.wind_height, {options.wind_height:g} m.")
            height = options.wind_height or meaning.height
            found[quantity] = column, replace(meaning, height=height)
    return found


def _some_times(sheet: Sheet, names: list[str]) -> list[str]:
    return [str(cell) for column in sheet.columns if column.name in names for cell in column.cells[:5].to_pylist()]


def _stop_or_leave_out(sheet: Sheet, doubted: list[Column], options: Options, doubt: SunvaneError) -> None:
    """A file in our own names is not held up by its other columns."""
    is_tidy = sheet.provider is None and any(column.name in QUANTITIES for column in sheet.columns)
    if not is_tidy or any(tidy_name(column.name) or column.name in options.columns.values() for column in doubted):
        raise doubt
    warn(f"{doubt} Until then it is left out.")


def _at_the_station(sheet: Sheet, column: Column, pressure: np.ndarray, site: Site) -> np.ndarray | None:
    about = f"{sheet.source}: column {column.name!r} is pressure at sea level"
    if site.altitude is None:
        warn(f"{about}, and was left out. With site.altitude=METRES it is brought to the station.")
        return None
    warn(f"{about}. It was brought to {site.altitude:g} m by the standard atmosphere.")
    return np.round(pressure * air.pressure_ratio(site.altitude), 2)


def _filled(marks: pd.Series, names: list[str]) -> pd.DataFrame:
    words = " " + marks.fillna("").astype(str) + " "
    return pd.DataFrame({name: words.str.contains(f" {name} ", regex=False).astype(bool) for name in names})


def _nothing_known(sheet: Sheet, skipped: list[str]) -> SunvaneError:
    others = [column.name for column in sheet.columns if column.name and column.name not in skipped]
    example = "load" if sheet.provider == "HOMER" else "wind_speed"
    return SunvaneError(
        f"{sheet.source} has no column that Sunvane knows among {', '.join(map(repr, others))[:300] or 'its times'}. "
        f"Say what one holds, as in {override(f'columns.{example}', others[0] if others else 'NAME')}. "
        f"The quantities are {', '.join(QUANTITIES)}."
    )
