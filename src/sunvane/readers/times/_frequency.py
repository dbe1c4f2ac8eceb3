"""From stamps as written to the starts of even steps, on one clock."""

from datetime import timedelta, timezone
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._timestamps import DAY, Stamps

_HOUR = 3600  # s
_JITTER = 0.05  # of a step
_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)


def step_starts(
    sheet: Sheet, stamps: Stamps, stations: np.ndarray | None, options: Options, expected_step: str | None
) -> tuple[pd.DatetimeIndex, str]:
    """The start of each row's step, and the step's name. Times with UTC offsets come back in standard time."""
    label = options.time_label or sheet.time_label
    written = np.round(stamps.day + stamps.clock)
    if np.ptp(stamps.clock) == 0 and (len(written) > 1 or expected_step in ("day", "month") or not stamps.clock[0]):
        # Dates, which daylight saving must not move.
        ends_at_midnight = options.time_label == "end" or (label == "end" and sheet.dates_end_the_day)
        seconds, offset = stamps.day - (DAY if ends_at_midnight and not stamps.clock[0] else 0), None
    else:
        seconds, offset = _standard_time(sheet, written, stamps.offset, stations, options.timezone)
    seconds = seconds.astype("int64")
    gaps = _gaps(seconds, stations)
    if len(gaps) == 0 and expected_step is None:
        raise SunvaneError(f"{sheet.source} has too few rows: one time does not show the step. Give at least two.")
    if len(gaps) == 0:
        return _index(seconds, offset), str(expected_step)
    step = _usual(gaps)
    if step >= 0.9 * DAY and gaps.min() > DAY / 2:
        return _long_steps(sheet, seconds, stations, expected_step)
    if expected_step == "hour" and len(gaps) < 24 and not (gaps % _HOUR).any():
        step = _HOUR
    seconds = _on_the_grid(sheet, seconds, step, stations, averaging=options.step is not None)
    if offset is None and options.timezone is None:
        _warn_of_skipped_hours(sheet, seconds, step)
    seconds = seconds - round(step * _SHIFTS[label or _label(sheet, stamps, step)])
    return _index(seconds, offset), "hour" if step == _HOUR else f"{step / 60:g}min"


def is_clock_change(time: pd.Timestamp) -> bool:
    """Whether daylight saving begins or ends at such an hour somewhere."""
    return bool(time.month in _CLOCK_CHANGE_MONTHS and time.day_of_week >= 5 and (time.hour <= 3 or time.hour == 23))


def _index(seconds: np.ndarray, offset: float | None) -> pd.DatetimeIndex:
    times = pd.DatetimeIndex(seconds.astype("M8[s]").astype("M8[us]"))
    return times if offset is None else times.tz_localize(timezone(timedelta(seconds=offset)))


def _standard_time(
    sheet: Sheet, written: np.ndarray, offsets: np.ndarray, stations: np.ndarray | None, zone: str | None
) -> tuple[np.ndarray, float | None]:
    unzoned = np.isnan(offsets)
    if unzoned.all() and sheet.site.utc_offset is not None and zone is None:
        return written, sheet.site.utc_offset * _HOUR
    if unzoned.all():
        return (written, None) if zone is None else _from_zone(sheet, written, stations, zone)
    if unzoned.any():
        where = sheet.where(int(unzoned.argmax()))
        raise SunvaneError(f"{where}: this time has no UTC offset, but others do. Give all or none one.")
    lowest = float(offsets.min())
    return written - offsets + lowest, lowest


def _from_zone(sheet: Sheet, written: np.ndarray, stations: np.ndarray | None, name: str) -> tuple[np.ndarray, float]:
    try:
        zone = ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise SunvaneError(f"Unknown data.timezone {name!r}. Give a name such as Europe/Zurich or UTC.") from None
    times = _index(written.astype("int64"), None)
    # Of an hour that comes twice, the earlier row is in summer time.
    rows = pd.DataFrame({"time": written, "station": 0 if stations is None else stations})
    is_first = ~rows.duplicated(keep="first" if written[0] <= written[-1] else "last").to_numpy()
    zoned = times.tz_localize(zone, ambiguous=is_first, nonexistent="NaT")
    if zoned.hasnans:
        row = int(zoned.isna().argmax())
        raise SunvaneError(
            f"{sheet.where(row)}: clocks in {name} skipped {times[row]}, so this one keeps standard time. "
            "Give site.utc_offset=HOURS in place of data.timezone."
        )
    year = times[-1].year
    standard = min(pd.Timestamp(year, month, 1, tz=zone).utcoffset().total_seconds() for month in (1, 7))
    return zoned.as_unit("s").asi8 + standard, standard


def _gaps(seconds: np.ndarray, stations: np.ndarray | None) -> np.ndarray:
    if stations is None:
        gaps = np.diff(seconds)
        gaps = np.diff(np.sort(seconds)) if (gaps < 0).any() else gaps
    else:
        order = np.lexsort((seconds, stations))
        gaps = np.diff(seconds[order])[np.diff(stations[order]) == 0]
    return gaps[gaps > 0]


def _usual(gaps: np.ndarray) -> int:
    """The commonest gap. From a minute up it is in whole minutes, since loggers' clocks wander by seconds."""
    rounded = np.where(gaps >= 55, (gaps + 30) // 60 * 60, gaps) if np.median(gaps[:1000]) % 30 else gaps
    counts = pd.Series(rounded).value_counts()
    return int(counts.index[counts == counts.max()].min())


def _long_steps(
    sheet: Sheet, seconds: np.ndarray, stations: np.ndarray | None, expected_step: str | None
) -> tuple[pd.DatetimeIndex, str]:
    dates = _index(seconds // DAY * DAY, None)
    gaps = _gaps(seconds // DAY, stations)
    if len(gaps) == 0 or gaps.min() == 1:
        return dates, "day"
    if gaps.min() >= 28 and (np.ptp(dates.day) <= 3 or dates.is_month_end.all()):
        return dates.to_period("M").to_timestamp().as_unit("us"), "month"
    if expected_step == "day" and len(gaps) < 24:
        return dates, "day"
    raise SunvaneError(f"{sheet.source} has a row every {gaps.min()} days. Give monthly, daily or shorter steps.")


def _on_the_grid(
    sheet: Sheet, seconds: np.ndarray, step: int, stations: np.ndarray | None, averaging: bool
) -> np.ndarray:
    if not (seconds % step).any() or not (_gaps(seconds, stations) % step).any():
        return seconds
    phases = (seconds + 30) // 60 * 60 % step if step % 60 == 0 else seconds % step
    phase = int(np.bincount(phases).argmax())
    off = (seconds - phase + step // 2) % step - step // 2
    if (uneven := np.abs(off) > _JITTER * step).any() and not averaging:
        row = int(uneven.argmax())
        raise SunvaneError(
            f"{sheet.where(row)}: {np.datetime64(int(seconds[row]), 's')} is off the step of {step / 60:g} minutes "
            "that the other rows keep. Mend it, or average the rows with data.step=hour."
        )
    warn(f"{sheet.source}: {np.count_nonzero(off)} time(s) were moved onto the step of {step / 60:g} minutes.")
    return np.where(uneven, seconds - (seconds - phase) % step, seconds - off)


def _label(sheet: Sheet, stamps: Stamps, step: int) -> str:
    """A day that runs from the end of its first step to 24:00 names each step by its end."""
    if not (stamps.clock == DAY).any():
        return "start"
    if stamps.clock.min() > 0 and stamps.clock[(stamps.day + stamps.clock).argmin()] == step:
        warn(
            f"{sheet.source}: its days end at 24:00, so each time was taken as the end of its step and moved to the "
            "start. If it is the start already, add data.time_label=start."
        )
        return "end"
    warn(
        f"{sheet.source}: 24:00 was read as 00:00 of the next day. If each time is the end of its step, add "
        "data.time_label=end."
    )
    return "start"


def _warn_of_skipped_hours(sheet: Sheet, seconds: np.ndarray, step: int) -> None:
    gaps = np.diff(seconds)
    if np.count_nonzero(gaps > step) > 2 + len(seconds) * step / (100 * DAY):  # among many gaps, one proves nothing
        return
    for second in seconds[:-1][gaps == step + _HOUR]:
        if is_clock_change(skipped := pd.Timestamp(second + step, unit="s")):
            warn(
                f"{sheet.source} skips the hour from {skipped}, as a clock on daylight saving does. If it is one, "
                "add its zone, as in data.timezone=Europe/Zurich."
            )
            return
