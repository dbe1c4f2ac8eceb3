"""Missing inputs, estimated from those that a row does have.

Inputs such as the wind at two heights move together, and a rule may weigh one against the other. Filling one with its
mean would then throw the rule far off. So a gap gets its expected value under a joint normal distribution.
"""

from typing import NamedTuple, Self

import numpy as np

from sunvane.models._arrays import Array
from sunvane.models.anfis._scaling import Scale

_MAX_INPUTS = 300  # The filler holds the square of this. With more inputs, a gap gets its column's mean.
_MAX_SAMPLE_ROWS = 5000
_SHRINKAGE = 0.01  # It is added to each standardised variance, so that inputs which are copies do no harm.
_ROUNDS = 4  # of filling the training rows and estimating the covariance again


class GapFiller(NamedTuple):
    """Each input's mean and deviation, and the inverse of their standardised covariance. That may be empty."""

    offset: Array
    spread: Array
    precision: Array

    @classmethod
    def of(cls, inputs: Array) -> Self:
        """Learn from the training rows, which may have gaps themselves."""
        scale = _scale_of_known_values(inputs)
        filler = cls(scale.offset, scale.spread, precision=np.empty((0, 0)))
        n_rows, n_inputs = inputs.shape
        if n_inputs > _MAX_INPUTS:
            return filler
        sample = inputs[np.random.default_rng(0).permutation(n_rows)[:_MAX_SAMPLE_ROWS]]
        n_rounds = _ROUNDS if np.isnan(sample).any() else 1
        for _ in range(n_rounds):
            standardised = scale.standardise(filler.fill(sample))
            covariance = standardised.T @ standardised / len(sample)
            precision = np.linalg.inv(covariance + _SHRINKAGE * np.eye(n_inputs)).astype(float)
            filler = filler._replace(precision=precision)
        return filler

    def fill(self, inputs: Array) -> Array:
        """The rows, with an estimate in place of each NaN."""
        is_missing = np.isnan(inputs)
        if not is_missing.any():
            return inputs
        standardised = np.where(is_missing, 0.0, (inputs - self.offset) / self.spread)
        if self.precision.size:
            pull = standardised @ self.precision
            for rows in _group_by_gaps(is_missing):
                gaps = np.flatnonzero(is_missing[rows[0]])
                estimates = np.linalg.solve(self.precision[np.ix_(gaps, gaps)], -pull[np.ix_(rows, gaps)].T)
                standardised[np.ix_(rows, gaps)] = estimates.T
        return np.where(is_missing, self.offset + self.spread * standardised, inputs)


def _scale_of_known_values(inputs: Array) -> Scale:
    offsets = np.zeros(inputs.shape[1])
    spreads = np.ones(inputs.shape[1])
    for position, column in enumerate(inputs.T):
        known = column[~np.isnan(column)]
        if len(known):
            scale = Scale.of(known[:, None], weights=np.full(len(known), 1 / len(known)))
            offsets[position] = scale.offset.item()
            spreads[position] = scale.spread.item()
    return Scale(offsets, spreads)


def _group_by_gaps(is_missing: np.ndarray) -> list[np.ndarray]:
    """The numbers of the rows that have gaps, in groups that lack the same inputs."""
    groups: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(is_missing.any(axis=1)).tolist():
        groups.setdefault(is_missing[row].tobytes(), []).append(row)
    return [np.array(rows) for rows in groups.values()]
