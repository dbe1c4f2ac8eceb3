"""How close predictions came."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Scores = dict[str, float]

_ROUNDING_TOLERANCE = 1e-9  # a value this close to the end of its interval is inside it


def score(observed: ArrayLike, predicted: ArrayLike) -> Scores:
    """RMSE, MABE (or MAE) and bias (predicted less observed) in the target's unit, MAPE in per cent, r and R².

    MAPE leaves out rows observed as zero; `n_mape` counts those that it kept. What is undefined is NaN.
    """
    actual = np.asarray(observed, dtype=float)
    estimate = np.asarray(predicted, dtype=float)
    errors = estimate - actual
    mean_square = np.mean(errors**2)
    is_nonzero = actual != 0

    mape = math.nan
    if is_nonzero.any():
        mape = 100 * np.mean(np.abs(errors[is_nonzero] / actual[is_nonzero]))
    correlation = math.nan
    if _varies(actual) and _varies(estimate):
        correlation = np.corrcoef(actual, estimate)[0, 1]
    r_squared = math.nan
    if _varies(actual):
        r_squared = 1 - mean_square / np.var(actual)

    return {
        "rmse": float(np.sqrt(mean_square)),
        "mape": float(mape),
        "mabe": float(np.mean(np.abs(errors))),
        "mbe": float(np.mean(errors)),
        "r": float(correlation),
        "r2": float(r_squared),
        "n": len(actual),
        "n_mape": int(is_nonzero.sum()),
    }


def circular_score(observed: ArrayLike, predicted: ArrayLike) -> Scores:
    """As `score`, for directions in degrees: errors go the short way round, and r is Jammalamadaka's circular one."""
    actual_deg = np.asarray(observed, dtype=float)
    estimate_deg = np.asarray(predicted, dtype=float)
    scores = score(np.zeros(len(actual_deg)), shortest_turn(estimate_deg - actual_deg))

    actual_sines = _sines_about_mean(actual_deg)
    estimate_sines = _sines_about_mean(estimate_deg)
    spread = np.linalg.norm(actual_sines) * np.linalg.norm(estimate_sines)
    scores["r"] = float(actual_sines @ estimate_sines / spread) if spread else math.nan
    return scores


def shortest_turn(difference_deg: np.ndarray) -> np.ndarray:
    """A difference of two directions, from -180 to 180 degrees."""
    return (difference_deg + 180) % 360 - 180


def score_rows(rows: pd.DataFrame) -> Scores:
    """The scores of a table with the columns `observed` and `predicted`."""
    return score(rows["observed"], rows["predicted"])


def station_scores(rows: pd.DataFrame) -> dict[str, Scores]:
    """Each station's scores; none without a station column."""
    if "station" not in rows:
        return {}
    return {str(station): score_rows(station_rows) for station, station_rows in rows.groupby("station")}


def interval_scores(rows: pd.DataFrame) -> Scores:
    """The share of rows inside their interval, and its mean width. Nights, which cannot be missed, do not count."""
    is_night = (rows["lower"] == 0) & (rows["upper"] == 0)
    rows = rows[rows["upper"].notna() & ~is_night]
    if rows.empty:
        return {}
    is_inside = rows["observed"].between(rows["lower"] - _ROUNDING_TOLERANCE, rows["upper"] + _ROUNDING_TOLERANCE)
    widths = rows["upper"] - rows["lower"]
    return {"coverage": float(is_inside.mean()), "width": float(widths.mean())}


def _varies(values: np.ndarray) -> bool:
    return bool(np.ptp(values))


def _sines_about_mean(directions_deg: np.ndarray) -> np.ndarray:
    angles = np.radians(directions_deg)
    mean_angle = np.angle(np.exp(1j * angles).sum())
    return np.sin(angles - mean_angle)
