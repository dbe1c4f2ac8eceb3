"""The Weibull distribution of wind speed. `shape` is its k, and `scale` its c, in m/s."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma

__all__ = [
    "capacity_factor",
    "fit_empirical",
    "fit_pattern_factor",
    "mean_speed",
    "most_probable_speed",
    "power_density",
    "speed_of_most_energy",
]

_Array = NDArray[np.float64]
_QUANTILES = 65_536


def mean_speed(shape: ArrayLike, scale: ArrayLike) -> _Array:
    """In m/s."""
    return np.asarray(scale) * gamma(1 + 1 / np.asarray(shape))


def power_density(shape: ArrayLike, scale: ArrayLike, air_density: float = 1.225) -> _Array:
    """The mean, in W/m², for `air_density` in kg/m³."""
    return air_density / 2 * np.asarray(scale) ** 3 * gamma(1 + 3 / np.asarray(shape))


def most_probable_speed(shape: ArrayLike, scale: ArrayLike) -> _Array:
    """In m/s; 0 for a shape of 1 or less."""
    k = np.asarray(shape, dtype=float)
    return np.asarray(scale) * np.maximum(1 - 1 / k, 0) ** (1 / k)


def speed_of_most_energy(shape: ArrayLike, scale: ArrayLike) -> _Array:
    """In m/s."""
    k = np.asarray(shape, dtype=float)
    return np.asarray(scale) * (1 + 2 / k) ** (1 / k)


def capacity_factor(shape: ArrayLike, scale: ArrayLike, cut_in: float, rated_speed: float, cut_out: float) -> _Array:
    """In closed form, for a turbine whose power rises with the speed to the power `shape`. Speeds are in m/s."""
    start, rated, stop = ((speed / np.asarray(scale)) ** np.asarray(shape) for speed in (cut_in, rated_speed, cut_out))
    return (np.exp(-start) - np.exp(-rated)) / (rated - start) - np.exp(-stop)


def fit_empirical(speeds: ArrayLike) -> tuple[float, float]:
    """Shape and scale from the mean and standard deviation of speeds in m/s, by Justus's formula."""
    values = np.asarray(speeds, dtype=float)
    return _with_scale((values.std(ddof=1) / values.mean()) ** -1.086, values)


def fit_pattern_factor(speeds: ArrayLike) -> tuple[float, float]:
    """Shape and scale from the mean and the mean cube of speeds in m/s, by Akdağ and Dinler's formula."""
    values = np.asarray(speeds, dtype=float)
    return _with_scale(1 + 3.69 / (np.mean(values**3) / values.mean() ** 3) ** 2, values)


def _with_scale(shape: float, speeds: _Array) -> tuple[float, float]:
    return float(shape), float(speeds.mean() / mean_speed(shape, 1))


def shape_of_pattern_factor(factor: ArrayLike) -> _Array:
    """The shape whose mean cube is `factor` times its cubed mean."""
    shapes = np.geomspace(30, 0.7, 2000)
    return np.interp(np.asarray(factor, dtype=float), gamma(1 + 3 / shapes) / gamma(1 + 1 / shapes) ** 3, shapes)


def quantiles(shape: float, scale: float) -> _Array:
    """Rising speeds that are all equally likely."""
    return scale * (-np.log1p(-(np.arange(_QUANTILES) + 0.5) / _QUANTILES)) ** (1 / shape)
