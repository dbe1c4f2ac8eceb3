"""Distributions fitted to speeds that include calms, and may be rounded."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import optimize, stats

from sunvane.resource import weibull

_RESOLUTIONS = (1.0, 1852 / 3600, 0.5, 0.44704, 1 / 3.6, 0.1)  # m/s; whole knots, mph and km/h are among them
_FINEST, _LEAST_EXPECTED = 0.01, 5
# Each makes a distribution from a shape and a scale.
_FAMILIES: dict[str, Callable[[float, float], Any]] = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "lognormal": lambda shape, scale: stats.lognorm(shape, scale=scale),
}


def resolution_of(speeds: np.ndarray) -> float:
    """The step that the speeds were rounded to, in m/s. Knots may have been rounded again, to a tenth of a m/s."""
    moving = speeds[speeds > 0]
    for step in _RESOLUTIONS:
        if np.mean(np.abs(moving / step - np.round(moving / step)) * step <= (0.051 if step > 0.2 else 1e-4)) > 0.98:
            return step
    return _FINEST


@dataclass
class Histogram:
    """The moving speeds, each counted in the interval that rounds to it. Below the first edge the air is calm."""

    edges: np.ndarray
    counts: np.ndarray
    calm_share: float
    resolution: float

    @classmethod
    def of(cls, speeds: np.ndarray, calm: float) -> Self:
        """Speeds of `calm` m/s or less are calms."""
        step = resolution_of(speeds)
        places = np.round(speeds[speeds > calm] / step).astype(int)
        # An anemometer that sticks in light air leaves the lowest steps empty; the fit starts where readings do.
        first = int(places.min()) if (speeds <= calm).any() else 0
        counts = np.bincount(places - first)
        edges = ((first + np.arange(len(counts) + 1) - 0.5) * step).clip(0)
        return cls(edges, counts, 1 - len(places) / len(speeds), step)

    def shares_below(self, distribution: Any) -> np.ndarray:
        """At each edge, given that the air moves."""
        above = distribution.sf(self.edges)
        return 1 - above / max(above[0], 1e-300)

    def log_likelihood(self, distribution: Any) -> float:
        above = distribution.sf(self.edges)
        return float(self.counts @ np.log(-np.diff(above) + 1e-300) - self.counts.sum() * np.log(above[0] + 1e-300))


def fit_all(speeds: np.ndarray, calm: float, air_density: float) -> tuple[pd.DataFrame, Histogram, dict[str, Any]]:
    """A row for each fit, the best first; the histogram; and the distributions themselves."""
    histogram, moving = Histogram.of(speeds, calm), speeds[speeds > calm]
    ratio = (moving.mean() / moving.std()) ** 2
    fits = {
        "weibull": ("weibull", *_likeliest(histogram, "weibull", *weibull.fit_empirical(moving))),
        "weibull_empirical": ("weibull", *weibull.fit_empirical(moving)),
        "weibull_pattern_factor": ("weibull", *weibull.fit_pattern_factor(moving)),
        "rayleigh": ("weibull", *_likeliest(histogram, "weibull", 2, moving.mean(), shape_is_fixed=True)),
        "gamma": ("gamma", *_likeliest(histogram, "gamma", ratio, moving.mean() / ratio)),
        "lognormal": ("lognormal", *_likeliest(histogram, "lognormal", np.log(moving).std(), np.median(moving))),
    }
    wholes = {max(math.floor(fits["gamma"][1]), 1), math.ceil(fits["gamma"][1])}
    erlangs = [_likeliest(histogram, "gamma", whole, moving.mean() / whole, shape_is_fixed=True) for whole in wholes]
    fits["erlang"] = ("gamma", *max(erlangs, key=lambda fit: histogram.log_likelihood(_FAMILIES["gamma"](*fit))))

    distributions, rows = {name: _FAMILIES[family](*rest) for name, (family, *rest) in fits.items()}, {}
    for name, distribution in distributions.items():
        below = np.linspace(0, histogram.edges[0], 50)
        calm_cube = np.diff(distribution.cdf(below)) @ ((below[1:] + below[:-1]) / 2) ** 3
        cube = (1 - histogram.calm_share) * (distribution.moment(3) - calm_cube) / distribution.sf(histogram.edges[0])
        rows[name] = dict(zip(("shape", "scale"), fits[name][1:], strict=True)) | _misfits(histogram, distribution)
        rows[name] |= {"power_density": air_density / 2 * cube, "power_density_error": cube / np.mean(speeds**3) - 1}
    table = pd.DataFrame(rows).T
    ranks = table[["ks", "ad", "chi2", "power_density_error"]].abs().rank(method="min").astype(int).add_suffix("_rank")
    return table.join(ranks).iloc[np.argsort(ranks.sum(axis=1), kind="stable")], histogram, distributions


def _likeliest(
    histogram: Histogram, family: str, shape: float, scale: float, shape_is_fixed: bool = False
) -> tuple[float, float]:
    def parameters(logs: np.ndarray) -> tuple[float, float]:
        return float(shape * (1 if shape_is_fixed else np.exp(logs[1]))), float(scale * np.exp(logs[0]))

    def cost(logs: np.ndarray) -> float:
        return -histogram.log_likelihood(_FAMILIES[family](*parameters(logs))) / histogram.counts.sum()

    size = 1 if shape_is_fixed else 2
    options = {"xatol": 1e-6, "fatol": 1e-10, "initial_simplex": 0.1 * np.eye(size + 1, size)}
    with np.errstate(all="ignore"):
        return parameters(
            optimize.minimize(cost, np.zeros(size), method="Nelder-Mead", bounds=[(-3, 3)] * size, options=options).x
        )


def _misfits(histogram: Histogram, distribution: Any) -> dict[str, float]:
    """The statistics for grouped values, judged at the edges, so that rounding is not held against a fit."""
    total, expected = histogram.counts.sum(), histogram.shares_below(distribution)
    observed = np.r_[0, histogram.counts.cumsum() / total]
    gaps, shares = (observed - expected)[1:], np.diff(expected)
    weights = (shares + np.r_[shares[1:], 0]) / 2 / (expected[1:] * (1 - expected[1:])).clip(1e-300)
    # Classes of about equal count, on the histogram's own edges and the same for every fit.
    classes = int(np.clip(total // (4 * _LEAST_EXPECTED), 2, 20))
    cuts = np.unique(np.searchsorted(observed, np.arange(1, classes) / classes))
    cuts = cuts[cuts < len(observed) - 1]
    counted, foreseen = (total * np.diff(np.r_[0, below[cuts], 1]) for below in (observed, expected))
    return {
        "ks": float(np.abs(gaps).max()),
        "ad": float(total * (gaps**2 * np.where(expected[1:] < 1, weights, 0)).sum()),
        "chi2": float(((counted - foreseen) ** 2 / foreseen.clip(1e-9)).sum()),
    }
