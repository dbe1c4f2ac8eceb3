"""Notice a plant's record, or a weather model's runs, that are on another clock than they were read on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._wording import reader_option, site_setting
from sunvane.forecasting._runs import latest_values
from sunvane.forecasting._task import Task
from sunvane.forecasting._timeline import knows_sun
from sunvane.forecasting.features import same_step_features
from sunvane.forecasting.nwp import speed_signals
from sunvane.timeseries import Table, WeatherRuns

_MAX_STEP_H = 3  # longer steps cannot show a clock's error
_MIN_DAYS = 10
_MIN_DAYS_OF_WIND = 30  # over fewer, a weather model may really have been hours late with a few fronts
_BRIGHT_SHARE = 0.02  # of the highest usual value; a panel gives that much from the sky alone, however it faces
_HIGHEST_USUAL_QUANTILE = 0.99
_DOUBTFUL_DAYLIGHT_SHIFT_H = 0.7
_WRONG_DAYLIGHT_SHIFT_H = 1.6
_MAX_ENERGY_IN_THE_DARK = 0.0005  # a share of all
_MAX_LAG_H = 14
_DOUBTFUL_LAG_H = 2
_WRONG_LAG_H = 3
_MIN_CORRELATION = 0.5
_MIN_GAIN = 0.05  # the share of the unexplained variance that the best lag must explain


def check_clock_of_plant(task: Task, table: Table) -> None:
    """A PV plant's forecasts are 0 while the sun is down, so a wrong clock would cut off part of each day."""
    if not task.kind.has_capacity or not knows_sun(task, table) or not _can_tell(table, _MIN_DAYS):
        return
    target = task.target(table.step)
    power = table.frame.set_index("time")[target].clip(lower=0)
    extraterrestrial = _extraterrestrial(table)
    # Shade and the way a plant faces also move its day, but they give it no power in the dark.
    if power[extraterrestrial == 0].sum() <= _MAX_ENERGY_IN_THE_DARK * power.sum():
        return
    shift_h = _daylight_shift_h(power, extraterrestrial)
    if abs(shift_h) >= _WRONG_DAYLIGHT_SHIFT_H:
        raise SunvaneError(
            f"The daylight in {target} comes {_describe_shift(shift_h)} than the sun's, so its clock or the site is "
            f"wrong. Check {site_setting('longitude', 'utc_offset')}, or add {reader_option('timezone', 'ZONE')}."
        )
    if abs(shift_h) >= max(_DOUBTFUL_DAYLIGHT_SHIFT_H, table.step_hours * _DOUBTFUL_DAYLIGHT_SHIFT_H):
        warn(
            f"The daylight in {target} comes {_describe_shift(shift_h)} than the sun's. Check its clock. If its times "
            f"label the end of each step, add {reader_option('time_label', 'end')}."
        )


def check_clock_of_runs(task: Task, station: Table, nwp: WeatherRuns) -> None:
    """Compare one station's measurements with the weather model's forecast of the like, if it has one."""
    assert task.nwp
    if not _can_tell(station, _MIN_DAYS):
        return
    target = task.target(station.step)
    measured = station.frame.set_index("time")[target]
    forecasts = latest_values(nwp)[task.nwp.columns]
    if task.nwp.sunlit:
        # A plant's own clock was checked against the sun, which no shade can shift.
        daylight = _extraterrestrial(station) if task.kind.has_capacity else measured
        shift_h = _daylight_shift_h(forecasts[task.nwp.sunlit[0]], daylight)
        doubtful_h = max(_DOUBTFUL_DAYLIGHT_SHIFT_H, station.step_hours * _DOUBTFUL_DAYLIGHT_SHIFT_H)
        wrong_h = max(_WRONG_DAYLIGHT_SHIFT_H, doubtful_h)
    else:
        signals = speed_signals(forecasts) if task.kind.follows_wind else forecasts.filter([target])
        shift_h = _best_lag_h(signals.select_dtypes("number"), measured, station.step_hours)
        doubtful_h = _DOUBTFUL_LAG_H
        wrong_h = _WRONG_LAG_H if _can_tell(station, _MIN_DAYS_OF_WIND) else np.inf
    if abs(shift_h) >= wrong_h:
        raise SunvaneError(_describe_clocks(shift_h, f"in the measured {target}"))
    if abs(shift_h) >= doubtful_h:
        warn(_describe_clocks(shift_h, f"in the measured {target}"))


def check_clock_of_new_runs(task: Task, station: Table, nwp: WeatherRuns) -> None:
    """For a trained model. A single run's daylight can be compared with the sun's, but wind needs weeks."""
    assert task.nwp
    forecasts = latest_values(nwp)
    if task.nwp.sunlit and station.step_hours <= _MAX_STEP_H:
        light = forecasts[task.nwp.sunlit[0]].dropna()
        if len(light) * station.step_hours < 24:
            return
        extraterrestrial = _extraterrestrial(replace(station, frame=light.index.to_frame(index=False)))
        shift_h = _daylight_shift_h(light, extraterrestrial)
        if abs(shift_h) >= max(_WRONG_DAYLIGHT_SHIFT_H, station.step_hours):
            raise SunvaneError(_describe_clocks(shift_h, "the sun"))
        return
    target = task.target(station.step)
    if target in station.frame:
        has_both = station.frame[target].notna() & station.frame["time"].isin(forecasts.index)
        overlap = replace(station, frame=station.frame[has_both])
        if _can_tell(overlap, _MIN_DAYS_OF_WIND):
            check_clock_of_runs(task, overlap, nwp)


def _describe_clocks(shift_h: float, reference: str) -> str:
    return (
        f"The weather in the runs comes {_describe_shift(shift_h)} than {reference}, so the clocks seem to differ. "
        f"Say what the runs' times are with {reader_option('timezone', 'ZONE', section='nwp')} and "
        f"{reader_option('time_label', 'end', section='nwp')}, and the data's with {site_setting('utc_offset')}."
    )


def _extraterrestrial(table: Table) -> pd.Series:
    with quietly():
        return same_step_features(table, with_sun=True).set_index("time")["extraterrestrial"]


def _can_tell(table: Table, min_days: int) -> bool:
    return table.step_hours <= _MAX_STEP_H and table.frame["time"].dt.normalize().nunique() >= min_days


def _describe_shift(shift_h: float) -> str:
    return f"about {max(round(abs(shift_h)), 1)} hour(s) {'later' if shift_h > 0 else 'earlier'}"


def _daylight_shift_h(values: pd.Series, reference: pd.Series) -> float:
    """How much later the middle of the bright hours is in `values`, from -12 to 12 hours."""
    turn = _middle_of_daylight(values) * np.conj(_middle_of_daylight(reference))
    return float(np.angle(turn) * 24 / (2 * np.pi))


def _middle_of_daylight(values: pd.Series) -> complex:
    """As a point on the clock's face."""
    bright_times = pd.DatetimeIndex(values.index[values > _BRIGHT_SHARE * values.quantile(_HIGHEST_USUAL_QUANTILE)])
    hours = (bright_times.hour + bright_times.minute / 60).to_numpy()
    return complex(np.exp(2j * np.pi * hours / 24).sum())


def _best_lag_h(signals: pd.DataFrame, measured: pd.Series, step_hours: float) -> float:
    """How much later the signals best match the measurements. It is 0 unless that is clearly better than on time."""
    signals = signals.loc[:, signals.nunique() > 1]
    if signals.empty or measured.nunique() < 2:
        return 0.0
    lag_step_h = max(round(step_hours), 1)
    correlations = {}
    for lag_h in range(-(_MAX_LAG_H // lag_step_h) * lag_step_h, _MAX_LAG_H + 1, lag_step_h):
        later = signals.reindex(measured.index + pd.Timedelta(hours=lag_h)).set_axis(measured.index)
        correlations[lag_h] = later.assign(measured_=measured).corr()["measured_"].drop("measured_").max()
    by_lag = pd.Series(correlations).fillna(0)
    gain = 1 - (1 - by_lag.max() ** 2) / max(1 - by_lag[0] ** 2, np.finfo(float).eps)
    if by_lag.max() < _MIN_CORRELATION or gain < _MIN_GAIN:
        return 0.0
    return float(by_lag.idxmax())
