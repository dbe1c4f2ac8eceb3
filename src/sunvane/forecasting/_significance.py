"""Whether two models' errors on the same rows really differ."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sunvane.timeseries import hours_of

_RESAMPLES = 2000
_CONFIDENCE = 0.95
_MIN_BLOCKS = 5
_WEATHER_SPELL_H = 72  # errors stay alike for about this long


def rmse_difference(
    rows: pd.DataFrame, first: pd.Series, second: pd.Series, step: str, horizon: int = 0
) -> dict[str, Any]:
    """The RMSE of `first` less that of `second`, with its 95 % interval by a paired circular block bootstrap.

    Errors come in spells, so whole blocks of neighbouring times are drawn, with all stations of a time together.
    `differ` is None where there are too few blocks to tell.
    """
    errors = pd.DataFrame({"first": first - rows["observed"], "second": second - rows["observed"]}).dropna()
    squares = (errors**2).assign(rows=1.0)
    sums_by_time = squares.groupby(rows["time"]).sum().to_numpy()
    time_count = len(sums_by_time)
    block_length = _block_length(time_count, step, horizon)
    comparison = {"difference": float(_rmse_gap(sums_by_time.sum(axis=0))), "n": len(squares), "block": block_length}
    if time_count < _MIN_BLOCKS * block_length - block_length // 2:
        return comparison | {"lower": None, "upper": None, "p_value": None, "differ": None}

    gaps = _rmse_gap(_resampled_sums(sums_by_time, block_length))
    lower, upper = np.quantile(gaps, [(1 - _CONFIDENCE) / 2, (1 + _CONFIDENCE) / 2]).tolist()
    on_rarer_side = int(min((gaps <= 0).sum(), (gaps >= 0).sum()))
    p_value = min(1.0, 2 * (on_rarer_side + 1) / (_RESAMPLES + 1))
    return comparison | {"lower": lower, "upper": upper, "p_value": p_value, "differ": lower > 0 or upper < 0}


def verdict(comparison: Mapping[str, Any]) -> str:
    """Whether two RMSEs really differ, in words."""
    if comparison["differ"] is None:
        return "There are too few rows to tell whether they really differ."
    span = f"95 % interval of the gap in RMSE: {comparison['lower']:+.3g} to {comparison['upper']:+.3g}"
    if comparison["differ"]:
        return f"They really differ ({span})."
    return f"The gap may be chance ({span})."


def _block_length(time_count: int, step: str, horizon: int) -> int:
    """In steps. It grows with the cube root of the record, and outlasts both a spell of weather and a forecast."""
    by_record = round(2 * time_count ** (1 / 3))
    by_weather = round(_WEATHER_SPELL_H / hours_of(step))
    return max(by_record, by_weather, 2 * horizon, 1)


def _resampled_sums(sums_by_time: np.ndarray, block_length: int) -> np.ndarray:
    """The column sums of each resampled record. A block that passes the end goes on at the start."""
    time_count, column_count = sums_by_time.shape
    wrapped = np.vstack([np.zeros(column_count), sums_by_time, sums_by_time[:block_length]])
    running_sums = wrapped.cumsum(axis=0)
    block_sums = running_sums[block_length : block_length + time_count] - running_sums[:time_count]
    blocks_per_record = round(time_count / block_length)
    starts = np.random.default_rng(0).integers(time_count, size=(_RESAMPLES, blocks_per_record))
    return block_sums[starts].sum(axis=1)


def _rmse_gap(sums: np.ndarray) -> np.ndarray:
    """From sums whose last axis holds the first model's squared errors, the second's, and the count of rows."""
    first_squares, second_squares, row_count = sums.clip(min=0).T  # a difference of running sums can round below 0
    return np.sqrt(first_squares / row_count) - np.sqrt(second_squares / row_count)
