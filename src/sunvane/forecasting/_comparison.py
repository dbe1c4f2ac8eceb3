"""Whether two models' errors on the same rows really differ."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sunvane.timeseries import hours_of

_RESAMPLES, _CONFIDENCE = 2000, 0.95
_FEWEST_BLOCKS = 5


def compare(rows: pd.DataFrame, first: pd.Series, second: pd.Series, step: str, horizon: int = 0) -> dict[str, object]:
    """RMSE of `first` less that of `second`, with its 95 % interval by a paired circular block bootstrap.

    Errors come in spells, so whole blocks of neighbouring times are drawn, with all stations of a time together.
    `differ` is None where there are too few blocks to tell.
    """
    squares = pd.DataFrame({"first": first - rows["observed"], "second": second - rows["observed"]}) ** 2
    squares = squares.dropna().assign(count=1.0)
    totals = squares.groupby(rows["time"]).sum().to_numpy()
    times = len(totals)
    block = max(round(2 * times ** (1 / 3)), round(72 / hours_of(step)), 2 * horizon, 1)
    rmses = np.sqrt(totals[:, :2].sum(axis=0) / totals[:, 2].sum())
    found: dict[str, object] = {"difference": rmses[0] - rmses[1], "n": len(squares), "block": block}
    if times < _FEWEST_BLOCKS * block - block // 2:
        return found | {"lower": None, "upper": None, "p_value": None, "differ": None}
    running = np.vstack([np.zeros(3), np.vstack([totals, totals[:block]]).cumsum(axis=0)])
    block_sums = running[block : block + times] - running[:times]
    drawn = block_sums[np.random.default_rng(0).integers(times, size=(_RESAMPLES, round(times / block)))].sum(axis=1)
    differences = np.subtract(*np.sqrt(drawn[:, :2].clip(0) / drawn[:, 2:]).T)
    lower, upper = np.quantile(differences, [(1 - _CONFIDENCE) / 2, (1 + _CONFIDENCE) / 2])
    p_value = min(1.0, 2 * (min((differences <= 0).sum(), (differences >= 0).sum()) + 1) / (_RESAMPLES + 1))
    return found | {"lower": lower, "upper": upper, "p_value": p_value, "differ": bool(lower > 0 or upper < 0)}


def verdict(comparison: Mapping[str, Any]) -> str:
    """Whether two RMSEs really differ, in words."""
    if comparison["differ"] is None:
        return "There are too few rows to tell whether they really differ."
    span = f"95 % interval of the gap in RMSE: {comparison['lower']:+.3g} to {comparison['upper']:+.3g}"
    return f"They really differ ({span})." if comparison["differ"] else f"The gap may be chance ({span})."
