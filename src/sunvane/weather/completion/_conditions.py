"""Complete the temperature, humidity and pressure, which sizing reads beside the sun and the wind."""

from collections.abc import Collection, Mapping

import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries import format_share, quantity, value_sources
from sunvane.weather.completion._column import Column, Estimate
from sunvane.weather.completion._filling import from_other_years, line_across_gaps
from sunvane.weather.completion._reference import CONDITIONS, Reference
from sunvane.weather.completion._settings import CompletionSettings
from sunvane.weather.completion._timeline import Timeline, convert
from sunvane.weather.completion._validation import Overlap

_EXTREMES = {"temp_min": "min", "temp_max": "max"}
_SATURATED_PERCENT = 100
_HALF_YEAR_WEEKS = 26


def condition_names(columns: Collection[str], reference: Reference | None, timeline: Timeline) -> list[str]:
    """Those that the record has, or that it can be given."""
    names = set(columns)
    if reference is not None:
        names |= set(reference.rows)
        if timeline.step_hours < 24:
            names -= set(_EXTREMES) - set(columns)
        elif reference.timeline.step_hours < 24 and "temp_air" in reference.rows:
            names |= set(_EXTREMES)
    if set(_EXTREMES) <= names and timeline.step_hours >= 24:
        names.add("temp_air")
    return [name for name in CONDITIONS if name in names]


def complete_conditions(
    columns: Mapping[str, Column], reference: Reference | None, timeline: Timeline, settings: CompletionSettings
) -> None:
    """`columns` are in the order of `CONDITIONS`, so the mean temperature is whole before its extremes need it."""
    outside = pd.DataFrame() if reference is None else _conditions_of(reference, timeline, settings)
    for name, column in columns.items():
        if not column.is_missing.any():
            continue
        if timeline.step_hours < 24:
            column.fill(line_across_gaps(column.values, timeline))
        if name == "temp_air" and set(_EXTREMES) <= set(columns):
            middle = (columns["temp_min"].values + columns["temp_max"].values) / 2
            column.fill(_shifted(middle, column, value_sources.OTHER_TEMPERATURES, "the middle of the extremes"))
        if reference is not None and name in outside:
            column.fill(_shifted(outside[name], column, value_sources.REFERENCE, reference.name))
        if name in _EXTREMES and "temp_air" in columns:
            _fill_from_the_mean(column, columns["temp_air"])
        column.fill(line_across_gaps(column.values, timeline))
        _fill_by_copies(column, timeline)


def _conditions_of(reference: Reference, timeline: Timeline, settings: CompletionSettings) -> pd.DataFrame:
    rows = reference.rows.filter(CONDITIONS)
    if rows.columns.empty:
        return rows
    if reference.timeline.step_hours < 24 <= timeline.step_hours and "temp_air" in rows:
        by_day = rows["temp_air"].groupby(rows.index.normalize())
        rows = rows.assign(**{name: by_day.transform(extreme) for name, extreme in _EXTREMES.items()})
    return convert(rows, reference.timeline, timeline, settings.synthesis, settings.seed)


def _shifted(values: pd.Series, column: Column, source: str, name: str) -> Estimate:
    """The values, moved by their mean difference from the measurements, if there are enough of those."""
    differences = (column.values - values).where(column.sources == value_sources.MEASURED)
    overlap = Overlap(column.timeline, differences.notna())
    if not overlap.is_usable:
        return Estimate(values, source, name)
    unit, lowest, highest = quantity(column.name)
    if unit == "%":
        highest = _SATURATED_PERCENT
    method = f"{name}, shifted by {differences.mean():+.1f} {unit} to fit {overlap.describe()} of measurements"
    return Estimate((values + differences.mean()).clip(lowest, highest), source, method)


def _fill_by_copies(column: Column, timeline: Timeline) -> None:
    """Sizing cannot do without a value, so a season that was never recorded takes the nearest that was."""
    originals = column.values
    scale = timeline.scale_of(column.name)
    column.fill(from_other_years(originals, column.is_missing, timeline, scale))
    unseen_share = column.is_missing.mean()
    if unseen_share > 0 and originals.notna().any():
        column.fill(from_other_years(originals, column.is_missing, timeline, scale, _HALF_YEAR_WEEKS))
        warn(
            f"No source has {column.name} for {format_share(unseen_share)} of the record's dates, so those of another "
            "season stand in. A reference that has it would be better."
        )


def _fill_from_the_mean(extreme: Column, temp_air: Column) -> None:
    departures = extreme.values - temp_air.values
    usual_departures = departures.groupby(departures.index.month).transform("mean").fillna(departures.mean())
    values = temp_air.values + usual_departures
    method = "the day's mean, and that month's usual distance from it"
    is_copy = temp_air.sources == value_sources.OTHER_YEAR
    extreme.fill(Estimate(values.mask(is_copy), value_sources.OTHER_TEMPERATURES, method))
    extreme.fill(Estimate(values, value_sources.OTHER_YEAR, f"{method}, where that mean is a copy"))
