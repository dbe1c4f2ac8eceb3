"""A place's long-term mean speed, from its terrain and from the stations around it.

However long the records, there are only as many examples of terrain as stations. So this part is a Gaussian process on
the mean's logarithm, and it averages over its settings by their likelihood instead of choosing one.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane.forecasting.network._places import distances, interpolated
from sunvane.resource import RADII_KM, Array

# With the least spread that counts: where stations hardly differ, a small difference must not look large.
_FEATURES = {
    "elevation": 20.0,
    **{f"above_{km}km": 20.0 for km in RADII_KM},
    "log_roughness": 0.5,
    "roughness_change": 0.5,
}
_FEATURES |= dict.fromkeys(("slope", "exposure", "open_east", "open_north"), 0.005)
# Standard deviations of the logarithm: by terrain, by neighbourhood, by a trend across the region, and unexplained.
_SETTINGS = np.array(
    list(itertools.product((0.03, 0.1, 0.3), (0.02, 0.1, 0.2), (0.01, 0.1, 0.2), (0.05, 0.1, 0.15, 0.25)))
)
_WINDIEST = 1.25  # times the windiest station; mountains beyond all stations must not run away
_FARTHEST = 1.5  # standard deviations beyond the stations' range, past which terrain is not extrapolated


def features(places: pd.DataFrame, stations: pd.DataFrame, are_stations: bool = False) -> pd.DataFrame:
    """Standardised by the stations. What is unknown is like their mean."""
    own, theirs = (_raw(frame, stations, same) for frame, same in ((places, are_stations), (stations, True)))
    theirs = theirs.dropna(axis=1, how="all")
    spreads = np.maximum(theirs.std(ddof=0), [_FEATURES[name] for name in theirs])
    return ((own.reindex(columns=theirs.columns) - theirs.mean()) / spreads).fillna(0)


def _raw(places: pd.DataFrame, stations: pd.DataFrame, are_stations: bool) -> pd.DataFrame:
    found = places.filter(list(_FEATURES))
    if "roughness_change" not in found:  # without land cover, the change is that from the stations around
        found = found.assign(
            roughness_change=places["log_roughness"] - interpolated(places, stations, "log_roughness", are_stations)
        )
    return found


@dataclass(eq=False)
class SiteMean:
    """`means` are the stations' own, in m/s."""

    stations: pd.DataFrame
    means: Array

    def __post_init__(self) -> None:
        self._logs = np.log(self.means.clip(0.05))
        self._features = features(self.stations, self.stations, are_stations=True).to_numpy()
        self._centre = self.stations[["x", "y"]].mean().to_numpy()
        self._span = max(float(np.sqrt(self.stations[["x", "y"]].var(ddof=0).sum())), 1.0)
        self._kernels = self._kernels_to(self.stations, self._features)
        systems = 1 + np.einsum("sk,kij->sij", _SETTINGS[:, :3] ** 2, self._kernels)
        self._inverses = np.linalg.inv(systems + _SETTINGS[:, 3, None, None] ** 2 * np.eye(len(self.means)))
        centred = self._logs - self._logs.mean()
        self._alphas = self._inverses @ centred
        evidence = (np.linalg.slogdet(self._inverses)[1] - self._alphas @ centred) / 2
        self._weights = np.exp(evidence - evidence.max()) / np.exp(evidence - evidence.max()).sum()

    def predict(self, places: pd.DataFrame) -> tuple[Array, Array]:
        """The mean in m/s, and the standard deviation of its logarithm."""
        own = features(places, self.stations).to_numpy()
        own = own.clip(self._features.min(axis=0) - _FARTHEST, self._features.max(axis=0) + _FARTHEST)
        kernels = self._kernels_to(places, own)
        alphas = np.einsum("s,sk,sj->kj", self._weights, _SETTINGS[:, :3] ** 2, self._alphas)
        logs = self._logs.mean() + self._weights @ self._alphas.sum(axis=1) + np.einsum("kij,kj->i", kernels, alphas)
        variances = self._weights @ _SETTINGS**2
        shared = 1 + np.einsum("k,kij->ij", variances[:3], kernels)
        among = 1 + np.einsum("k,kij->ij", variances[:3], self._kernels) + variances[3] * np.eye(len(self.means))
        prior = (
            1
            + variances[0] * (own**2).mean(axis=1)
            + variances[1]
            + variances[2] * (self._offsets(places) ** 2).sum(axis=1)
        )
        return np.exp(logs).clip(max=_WINDIEST * self.means.max()), np.sqrt(
            (prior - (shared * np.linalg.solve(among, shared.T).T).sum(axis=1)).clip(0) + variances[3]
        )

    def left_out(self) -> tuple[Array, Array]:
        """As `predict`, for each station from the others."""
        precisions = np.einsum("sii->si", self._inverses)
        return np.exp(self._logs - self._weights @ (self._alphas / precisions)), np.sqrt(
            self._weights @ (1 / precisions)
        )

    def strangeness(self, places: pd.DataFrame) -> pd.DataFrame:
        """How far each feature lies outside the stations' range, in their standard deviations."""
        own = features(places, self.stations)
        return (own - own.clip(self._features.min(axis=0), self._features.max(axis=0), axis=1)).abs()

    def _offsets(self, places: pd.DataFrame) -> Array:
        return ((places[["x", "y"]].to_numpy() - self._centre) / self._span).clip(-3, 3)

    def _kernels_to(self, places: pd.DataFrame, own: Array) -> Array:
        near = np.exp(-distances(places, self.stations) / self._span)
        return np.stack(
            [own @ self._features.T / own.shape[1], near, self._offsets(places) @ self._offsets(self.stations).T]
        )


def long_term_means(speeds: Array) -> Array:
    """Each station's mean, corrected for how windy the whole network was while it was recording."""
    known, values = np.isfinite(speeds), np.nan_to_num(speeds)
    windiness = np.ones(len(speeds))
    for _ in range(3):
        means = (values.sum(axis=0) / (windiness @ known).clip(1e-9)).clip(0.05)
        windiness = (values / means).sum(axis=1) / known.sum(axis=1).clip(1)
        windiness /= windiness[known.any(axis=1)].mean() or 1.0
    return means
