"""Find values that are possible in their unit, but not at that place or beside their neighbours."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries._sky import Finding, against_the_sun
from sunvane.timeseries._table import Table, by_station, quantities

_CALM = 0.3  # m/s, about where a sound cup anemometer starts to turn
_STUCK_HOURS, _STUCK_DAYS = 36, 10
_RESTING = {"relative_humidity": 95, "wind_speed": 0, "wind_direction": 0, "ghi": 0, "irradiation": 0}
_CAN_STAY = ("sunshine", "cloud_cover", "load")


def screened(table: Table, drop: bool) -> Table:
    """Warn of each finding, and count its rows in the provenance. With `drop` they become missing."""
    flags: dict[str, np.ndarray] = {}
    for station, rows in by_station(table.frame).items():
        one = Table(rows, table.step, table.site)
        for name, flagged, finding in (*against_the_sun(one), *_stuck(one), *_dying(one), *_swapped(one)):
            if flagged.any():
                flags.setdefault(name, np.zeros(len(table.frame), dtype=bool))[rows.index[flagged]] = True
                outcome = "were dropped" if drop else "are flagged, and kept; data.drop=flagged drops them"
                finding += f" {flagged.sum()} value(s) {outcome}."
            warn(f"Station {station}: {finding}" if len(table.stations) > 1 else finding[0].upper() + finding[1:])
    if not flags:
        return table
    frame = table.frame.assign(**{name: table.frame[name].mask(rows) for name, rows in flags.items()} if drop else {})
    times = table.frame["time"]
    flagged_times = {name: pd.DatetimeIndex(times[rows]) for name, rows in flags.items()}
    return replace(table, frame=frame, _provenance=replace(table._provenance, flagged=flagged_times))


def _stuck(table: Table) -> Iterator[Finding]:
    if table.step_hours > 24:
        return
    least = _STUCK_DAYS if table.step == "day" else max(round(_STUCK_HOURS / table.step_hours), 12)
    for name in quantities(table):
        values = table.frame[name].to_numpy()
        if name in _CAN_STAY:
            continue
        same = np.r_[False, values[1:] == values[:-1], False]
        edges = np.flatnonzero(same[1:] != same[:-1])
        starts, lengths = edges[::2], edges[1::2] - edges[::2] + 1
        starts, lengths = starts[lengths >= least], lengths[lengths >= least]
        if (rest := _RESTING.get(name)) is not None:  # fog, calm and polar night can last
            is_resting = values[starts] >= rest if rest else values[starts] <= 0
            may_be_night = name in ("ghi", "irradiation") and abs(table.site.latitude or 0) > 63
            keep = ~is_resting | ((lengths >= (5 if rest else 2) * least) & (not may_be_night))
            starts, lengths = starts[keep], lengths[keep]
        if len(starts):
            flagged = np.zeros(len(values), dtype=bool)
            for start, length in zip(starts, lengths, strict=True):
                flagged[start : start + length] = True
            first = starts[lengths.argmax()]
            yield (
                name,
                flagged,
                f"the {name} sensor looks stuck in {len(starts)} spell(s): it reads {values[first]:g} for "
                f"{lengths.max()} steps from {table.frame['time'].iloc[first]:%Y-%m-%d %H:%M}.",
            )


def _dying(table: Table) -> Iterator[Finding]:
    """A worn bearing shows as ever more calms; a failing sensor, as a month far below its fellows of other years."""
    names = [name for name in ("wind_speed", "ghi", "irradiation") if name in table.frame]
    if not names or table.step_hours > 24:
        return
    months = table.frame["time"].dt.tz_localize(None).to_numpy().astype("M8[M]").astype("int64")
    first = months.min()
    months = months - first
    for name in names:
        values = table.frame[name].to_numpy()
        known = ~np.isnan(values)
        counts = np.bincount(months, known)
        counts = np.where(counts * table.step_hours >= 240, counts, np.nan)  # ten days
        if np.isfinite(counts).sum() < 4:
            continue
        means = pd.Series(np.bincount(months, np.where(known, values, 0)) / counts)
        fellows = means.groupby(means.index % 12)
        low = (means < 0.35 * fellows.transform("median")) & (fellows.transform("count") >= 3)
        failing, sign = low.to_numpy(), "its mean is under 35 % of that month's in other years"
        if name == "wind_speed":
            calms = pd.Series(np.bincount(months, values < _CALM) / counts)
            usual = calms.quantile(0.25)
            seasonal = calms.groupby(calms.index % 12)
            is_season = (seasonal.transform("count") >= 2) & (seasonal.transform("min") > calms - 0.15)
            raised, far = calms > 1.5 * usual + 0.07, (calms > 3 * usual + 0.25) & ~is_season
            if far.any():
                spells = (~raised).cumsum()
                failing = failing | (raised & far.groupby(spells).transform("any")).to_numpy()
                sign = f"readings under {_CALM} m/s rise from {usual:.0%} of a month to {calms.max():.0%}"
        if failing.any():
            since, until = (np.datetime64(int(first + month), "M") for month in np.flatnonzero(failing)[[0, -1]])
            period = f"in {since}" if since == until else f"in {failing.sum()} months from {since} to {until}"
            sensor = "wind speed (wind_speed)" if name == "wind_speed" else name
            yield name, failing[months] & known, f"the {sensor} sensor may be failing {period}: {sign}."


def _swapped(table: Table) -> Iterator[Finding]:
    frame = table.frame
    if {"temp_min", "temp_max"} <= set(frame) and (rows := (frame["temp_min"] > frame["temp_max"]).to_numpy()).any():
        yield "temp_min", rows, f"the temp_min is above temp_max, first on {frame['time'][rows].iloc[0]:%Y-%m-%d}."
