"""A place's long-term mean speed, from its terrain and from the stations around it.

However long the records, there are only as many examples of terrain as stations. So this part is a Gaussian process on
the mean's logarithm. It averages over its priors by their likelihood, instead of choosing one.
"""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane.forecasting.network._features import terrain_features
from sunvane.forecasting.network._places import distances_m
from sunvane.resource import Array

# Standard deviations of the logarithm, by their cause. Each combination of them is one prior.
_TERRAIN_SPREADS = (0.03, 0.1, 0.3)
_NEIGHBOURHOOD_SPREADS = (0.02, 0.1, 0.2)
_TREND_SPREADS = (0.01, 0.1, 0.2)  # across the region
_NOISE_SPREADS = (0.05, 0.1, 0.15, 0.25)

_MAX_OVER_WINDIEST = 1.25  # times the windiest station; mountains beyond all stations must not run away
_MAX_EXTRAPOLATION = 1.5  # of the terrain, in standard deviations beyond the stations' range
_MAX_TREND_REACH = 3  # times the network's radius
_MIN_RADIUS_M = 1.0


class MeanEstimate(NamedTuple):
    speeds: Array  # m/s
    log_spreads: Array  # the standard deviations of their logarithms


class _Causes(NamedTuple):
    """Something for each of the three causes that places share: a variance, or a kernel."""

    terrain: Array | float
    neighbourhood: Array | float
    trend: Array | float

    def covariance(self, variances: "_Causes") -> Array:
        """From kernels. The 1 leaves the level of the whole network free."""
        return 1 + np.asarray(
            variances.terrain * self.terrain
            + variances.neighbourhood * self.neighbourhood
            + variances.trend * self.trend
        )


class _Posterior(NamedTuple):
    """The process under one prior, once it has seen the stations."""

    variances: _Causes
    noise_variance: float
    coefficients: Array  # of the stations' covariances with a place
    left_out_variances: Array
    log_likelihood: float


class SiteMean:
    """The Gaussian process, fitted to the stations' own `mean_speeds` in m/s."""

    def __init__(self, stations: pd.DataFrame, mean_speeds: Array) -> None:
        self._stations = stations
        self._mean_speeds = mean_speeds
        self._logs = np.log(mean_speeds)
        self._features = terrain_features(stations, stations, are_stations=True).to_numpy()
        positions = stations[["x", "y"]]
        self._centre = positions.mean().to_numpy()
        self._radius_m = max(float(np.sqrt(positions.var(ddof=0).sum())), _MIN_RADIUS_M)
        self._kernels = self._kernels_to(stations, self._features)

        priors = itertools.product(_TERRAIN_SPREADS, _NEIGHBOURHOOD_SPREADS, _TREND_SPREADS, _NOISE_SPREADS)
        self._posteriors = [self._condition(*spreads) for spreads in priors]
        log_likelihoods = np.array([posterior.log_likelihood for posterior in self._posteriors])
        likelihoods = np.exp(log_likelihoods - log_likelihoods.max())
        self._weights = likelihoods / likelihoods.sum()

    def predict(self, places: pd.DataFrame) -> MeanEstimate:
        features = terrain_features(places, self._stations).to_numpy()
        lowest = self._features.min(axis=0) - _MAX_EXTRAPOLATION
        highest = self._features.max(axis=0) + _MAX_EXTRAPOLATION
        features = features.clip(lowest, highest)
        kernels = self._kernels_to(places, features)
        speeds = np.exp(self._logs.mean() + self._log_departures(kernels))
        fastest = _MAX_OVER_WINDIEST * self._mean_speeds.max()
        return MeanEstimate(speeds.clip(max=fastest), self._log_spreads(places, features, kernels))

    def left_out(self) -> MeanEstimate:
        """As `predict`, for each station from the others."""
        errors = np.array([posterior.coefficients * posterior.left_out_variances for posterior in self._posteriors])
        variances = np.array([posterior.left_out_variances for posterior in self._posteriors])
        return MeanEstimate(np.exp(self._logs - self._weights @ errors), np.sqrt(self._weights @ variances))

    def overconfidence(self) -> float:
        """The size of the left-out errors, in the standard deviations that the process expects of them."""
        estimate = self.left_out()
        errors = np.log(self._mean_speeds / estimate.speeds) / estimate.log_spreads
        return float(np.sqrt(np.mean(errors**2)))

    def strangeness(self, places: pd.DataFrame) -> pd.DataFrame:
        """How far each feature lies outside the stations' range, in their standard deviations."""
        features = terrain_features(places, self._stations)
        within_range = features.clip(self._features.min(axis=0), self._features.max(axis=0), axis=1)
        return (features - within_range).abs()

    def _condition(self, terrain: float, neighbourhood: float, trend: float, noise: float) -> _Posterior:
        """From one prior's standard deviations."""
        variances = _Causes(terrain**2, neighbourhood**2, trend**2)
        precision = np.linalg.inv(self._among_stations(variances, noise**2))
        departures = self._logs - self._logs.mean()
        coefficients = precision @ departures
        log_likelihood = (np.linalg.slogdet(precision).logabsdet - coefficients @ departures) / 2
        return _Posterior(variances, noise**2, coefficients, 1 / precision.diagonal(), log_likelihood)

    def _log_departures(self, kernels: _Causes) -> Array:
        """From the stations' mean logarithm. They are linear in the coefficients, so those are averaged first."""
        coefficients = np.array([posterior.coefficients for posterior in self._posteriors])
        variances = np.array([posterior.variances for posterior in self._posteriors])
        departures = self._weights @ coefficients.sum(axis=1)
        for kernel, variance_by_prior in zip(kernels, variances.T, strict=True):
            departures = departures + kernel @ ((self._weights * variance_by_prior) @ coefficients)
        return departures

    def _log_spreads(self, places: pd.DataFrame, features: Array, kernels: _Causes) -> Array:
        """Under the mean of the priors."""
        variances = _Causes(*self._weights @ np.array([posterior.variances for posterior in self._posteriors]))
        noise_variance = float(self._weights @ [posterior.noise_variance for posterior in self._posteriors])
        with_itself = _Causes(
            terrain=(features**2).mean(axis=1),
            neighbourhood=1.0,
            trend=(self._offsets(places) ** 2).sum(axis=1),
        )
        with_stations = kernels.covariance(variances)
        station_weights = np.linalg.solve(self._among_stations(variances, noise_variance), with_stations.T).T
        explained = (with_stations * station_weights).sum(axis=1)
        unexplained = (with_itself.covariance(variances) - explained).clip(0)
        return np.sqrt(unexplained + noise_variance)

    def _among_stations(self, variances: _Causes, noise_variance: float) -> Array:
        return self._kernels.covariance(variances) + noise_variance * np.eye(len(self._stations))

    def _kernels_to(self, places: pd.DataFrame, features: Array) -> _Causes:
        """How alike each place is to each station, shaped (places, stations)."""
        return _Causes(
            terrain=features @ self._features.T / features.shape[1],
            neighbourhood=np.exp(-distances_m(places, self._stations) / self._radius_m),
            trend=self._offsets(places) @ self._offsets(self._stations).T,
        )

    def _offsets(self, places: pd.DataFrame) -> Array:
        """East and north of the network's centre, in its radii."""
        offsets = (places[["x", "y"]].to_numpy() - self._centre) / self._radius_m
        return offsets.clip(-_MAX_TREND_REACH, _MAX_TREND_REACH)
