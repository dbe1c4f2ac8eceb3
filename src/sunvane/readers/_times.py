"""Read times, and find their step."""

from datetime import timezone

import pandas as pd

from sunvane._errors import SunvaneError

# Year first only: 01/02/2024 is two different days, depending on who wrote it.
_ISO = r"\d{4}[-/]\d\d(?:[-/]\d\d(?:[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|[+-]\d\d(?::?\d\d)?)?)?)?"
_OFFSET = r":\d\d(?:\.\d+)? ?(Z|[+-]\d\d(?::?\d\d)?)$"
_DAY, _HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)


def parse_times(text: pd.Series, source: str) -> pd.Series:
    """Times from ISO 8601 text. With UTC offsets they come back in standard time, the lowest offset."""
    times = pd.to_datetime(text.where(text.str.fullmatch(_ISO)), format="ISO8601", utc=True, errors="coerce")
    if times.isna().any():
        line = times.isna().idxmax()
        raise SunvaneError(
            f"{source}, line {line}: cannot read the time {text[line][:40]!r}. Write it in one column, year first: "
            "2024-03, 2024-03-31, 2024-03-31 14:00 or 2024-03-31 14:00+08:00."
        )
    offsets = text.str.extract(_OFFSET)[0]
    if offsets.isna().all():
        return times.dt.tz_localize(None)
    if offsets.isna().any():
        line = offsets.isna().idxmax()
        raise SunvaneError(f"{source}, line {line}: this time has no UTC offset, but others do. Give all or none one.")
    if text.str.contains(r"[T ]00:00(?::00(?:\.0+)?)? ?[Z+-]").all():  # dates, which daylight saving must not move
        return pd.to_datetime(text.str[:10], format="ISO8601")
    lowest = min(pd.Timestamp(text[line]).utcoffset() for line in offsets.drop_duplicates().index)
    return times.dt.tz_convert(timezone(lowest))


def regular_times(
    times: pd.Series, stations: pd.Series | None, source: str, expected_step: str | None
) -> tuple[pd.Series, str]:
    """Sorted times as starts of steps, and the name of the step."""
    gaps = (times.diff() if stations is None else times.groupby(stations).diff()).dropna()
    if gaps.empty and expected_step is None:
        raise SunvaneError(f"{source} has too few rows: one time does not show the step. Give at least two.")
    if gaps.empty:
        return times, str(expected_step)
    dates = times.dt.tz_localize(None).dt.normalize()
    if gaps.min() >= 28 * _DAY and (dates.dt.day.nunique() == 1 or dates.dt.is_month_end.all()):
        return dates.dt.to_period("M").dt.to_timestamp(), "month"
    step = gaps.mode().iloc[0]
    if step < _DAY and expected_step == "hour" and len(gaps) < 24 and (gaps % _HOUR == pd.Timedelta(0)).all():
        return times, "hour"
    if step > _DAY and expected_step == "day" and len(gaps) < 24:
        return dates, "day"
    if step > _DAY:  # days with many gaps, or weeks; only the first is a step we know
        step = gaps.min()
    if step > _DAY:
        raise SunvaneError(f"{source} has a row every {step.days} days. Give monthly, daily or shorter steps.")
    if (uneven := gaps % step != pd.Timedelta(0)).any():
        line = uneven.idxmax()
        raise SunvaneError(
            f"{source}, line {line}: {times[line]} is off the step of {step.total_seconds() / 60:g} minutes "
            "that the other rows keep. Resample the file to one step."
        )
    if step == _DAY:
        return dates, "day"
    return times, "hour" if step == _HOUR else f"{step.total_seconds() / 60:g}min"
