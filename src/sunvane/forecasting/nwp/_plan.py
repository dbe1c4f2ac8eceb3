"""What a model keeps of the runs that it learned from, so that it reads later ones in the same way."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from sunvane._checks import check_number
from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.forecasting.nwp._signals import direction_columns
from sunvane.timeseries import WeatherRuns, hours_of

MAX_COLUMNS = 200
MAX_DELAY_H = 24 * 30

_SAMPLE = pd.Timedelta(days=30)
_RADIATION_COLUMNS = ("ghi", "irradiation")
_DARK_SHARE = 0.02  # of a column's highest value
_SKEWED_MEDIAN_SHARE = 0.5  # of the mean
_MIN_DARK_SHARE_OF_DAY = 0.125
_MIN_SHARE_OF_BRIGHT_NOONS = 0.8


@dataclass
class NwpPlan:
    """A saved model holds these fields.

    Attributes
    ----------
    columns : those that are read.
    is_chosen : whether the user named them. Otherwise a fit leaves out those that harm it.
    directions : those of them that are in degrees.
    sunlit : those that follow the sun, and are read as a share of the radiation above the atmosphere.
    skewed : those that are mostly near 0, as rain is. Their roots are read, so that a rare burst does not rule a fit.
    interval_h : the usual time between two runs. None without issue times.
    delay_h : the time from a run's issue to its publishing.
    reading : the options with which the runs were read.
    """

    columns: list[str]
    is_chosen: bool
    directions: list[str]
    sunlit: list[str]
    skewed: list[str]
    interval_h: float | None
    delay_h: float
    reading: dict[str, Any] = field(default_factory=dict)

    @property
    def has_issued(self) -> bool:
        return self.interval_h is not None


def make_plan(nwp: WeatherRuns, columns: Sequence[str], is_chosen: bool, delay_h: float, follows_sun: bool) -> NwpPlan:
    """It looks only at the first month of the runs, so that no later run can change an earlier forecast."""
    if len(columns) > MAX_COLUMNS:
        raise SunvaneError(
            f"The weather model has {len(columns)} columns, and at most {MAX_COLUMNS} are read. "
            f"Name those that matter in {spelled('task.inputs', 'inputs')}."
        )
    starts = nwp.frame["issued" if nwp.has_issued else "time"]
    sample = nwp.frame[starts < starts.min() + _SAMPLE]
    sunlit = []
    if follows_sun:
        sunlit = [name for name in columns if _follows_sun(sample, name, nwp.step)]
    return NwpPlan(
        columns=list(columns),
        is_chosen=is_chosen,
        directions=direction_columns(sample[list(columns)]),
        sunlit=sunlit,
        skewed=[name for name in columns if name not in sunlit and _is_skewed(sample[name])],
        interval_h=_usual_interval_h(sample["issued"]) if nwp.has_issued else None,
        delay_h=delay_h,
        reading=dict(nwp.reading),
    )


def check_delay(delay_h: float) -> None:
    check_number(delay_setting(), delay_h, lowest=0, highest=MAX_DELAY_H)


def delay_setting() -> str:
    return spelled("nwp.delay", "nwp_delay")


def _usual_interval_h(issued: pd.Series) -> float:
    gaps = issued.drop_duplicates().sort_values().diff().dropna()
    if gaps.empty:
        return _SAMPLE / pd.Timedelta(hours=1)
    return float(gaps.median() / pd.Timedelta(hours=1))


def _is_skewed(values: pd.Series) -> bool:
    """A month of zeros counts too, since it may be the dry season."""
    if not pd.api.types.is_numeric_dtype(values) or values.min() < -_DARK_SHARE * values.max():
        return False
    return bool(values.median() <= _SKEWED_MEDIAN_SHARE * values.mean())


def _follows_sun(sample: pd.DataFrame, name: str, step: str) -> bool:
    """Whether the column is dark at the same hours of every day, and nearly always bright at another."""
    if name in _RADIATION_COLUMNS:
        return True
    values = sample[name].dropna()
    if hours_of(step) >= 24 or not pd.api.types.is_numeric_dtype(values) or values.empty:
        return False
    is_bright = values.abs() > _DARK_SHARE * values.abs().max()
    bright_shares = is_bright.groupby(sample["time"].dt.hour).mean()
    has_night = (bright_shares == 0).mean() >= _MIN_DARK_SHARE_OF_DAY
    return bool(has_night and bright_shares.max() >= _MIN_SHARE_OF_BRIGHT_NOONS)
