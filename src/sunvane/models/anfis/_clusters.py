"""Where rules start when they come from clusters of the inputs. Points are (rows, inputs), scaled."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from sunvane._errors import SunvaneError
from sunvane.models.anfis._rulebase import MAX_RULES

Array = NDArray[np.float64]

_FUZZINESS = 1.5  # the textbook 2 draws all centres onto the mean beyond a few inputs
# Chiu (1994), Journal of Intelligent and Fuzzy Systems 2(3), 267-278.
_SQUASH, _ACCEPT, _REJECT = 1.5, 0.5, 0.15
# Broad, overlapping rules make a smooth start, and leave every membership a gradient.
_HALF_WIDTH_IN_DEVIATIONS, _MIN_HALF_WIDTH = 2.0, 1.0


def kmeans(points: Array, weights: Array, n_clusters: int, seed: int) -> Array:
    n_clusters = min(n_clusters, len(np.unique(points.round(6), axis=0)))
    with threadpool_limits(1, "openmp"):  # threads would add up in an order that varies
        return KMeans(n_clusters, n_init=3, random_state=seed).fit(points, sample_weight=weights).cluster_centers_


def fuzzy_c_means(points: Array, weights: Array, n_clusters: int, seed: int) -> Array:
    centres = kmeans(points, weights, n_clusters, seed)
    for _ in range(200):
        closeness = (cdist(points, centres, "sqeuclidean") + 1e-12) ** (-1 / (_FUZZINESS - 1))
        pull = (closeness / closeness.sum(axis=1, keepdims=True)) ** _FUZZINESS * weights[:, None]
        previous, centres = centres, pull.T @ points / pull.sum(axis=0)[:, None]
        if np.abs(centres - previous).max() < 1e-6:
            break
    return centres


def subtractive(points: Array, weights: Array, radius: float) -> Array:
    """Take the densest point, damp the density around it, and repeat. `radius` is a share of each input's range."""
    span = np.ptp(points, axis=0)
    in_radii = points / (radius * np.where(span > 0, span, 1.0))
    squared = cdist(in_radii, in_radii, "sqeuclidean")
    potential = np.exp(-4 * squared) @ weights
    highest = potential.max()
    chosen: list[int] = []
    while (share := potential.max() / highest) > _REJECT:
        candidate = int(potential.argmax())
        if share > _ACCEPT or np.sqrt(squared[candidate, chosen].min()) + share >= 1:
            chosen.append(candidate)
            potential -= potential[candidate] * np.exp(-4 * squared[candidate] / _SQUASH**2)
        potential[candidate] = 0.0
        if len(chosen) > MAX_RULES:
            raise SunvaneError(f"radius={radius} gives over {MAX_RULES} rules. Raise it, or use rules='kmeans'.")
    return points[chosen]


def half_widths(points: Array, weights: Array, centres: Array) -> Array:
    """For each centre and input, a width that follows the spread of the points nearest to it."""
    nearest = cdist(centres, points).argmin(axis=0) == np.arange(len(centres))[:, None]
    variances = [
        weights[own] @ (points[own] - centre) ** 2 / (weights[own].sum() or 1.0)
        for centre, own in zip(centres, nearest, strict=True)
    ]
    return np.maximum(_HALF_WIDTH_IN_DEVIATIONS * np.sqrt(variances), _MIN_HALF_WIDTH)
