"""Growing a `Forest` with scikit-learn's histogram boosting."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from sunvane.models._arrays import Array
from sunvane.models.trees._forest import Forest

_BINS = 255  # the most that scikit-learn takes


def grow_forest(inputs: Array, target: Array, weights: ArrayLike | None, **settings: Any) -> Forest:
    """Fit a `HistGradientBoostingRegressor` with these settings, and keep its trees."""
    from sklearn.ensemble import HistGradientBoostingRegressor

    with threadpool_limits(1, "openmp"):  # Its threads would spin against PyTorch's.
        boosting = HistGradientBoostingRegressor(random_state=0, **settings).fit(inputs, target, weights)
    trees = [predictor.nodes for (predictor,) in boosting._predictors]
    sizes = [len(tree) for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])

    nodes = np.concatenate(trees)
    root_of_node = np.repeat(roots, sizes)
    children = np.column_stack([nodes["left"], nodes["right"]]) + root_of_node[:, None]
    leaves = np.flatnonzero(nodes["is_leaf"])
    children[leaves] = leaves[:, None]
    return Forest(
        start=np.ravel(boosting._baseline_prediction),
        roots=roots,
        depths=np.array([tree["depth"].max() for tree in trees]),
        inputs=nodes["feature_idx"],
        thresholds=nodes["num_threshold"],
        children=children,
        values=nodes["value"],
    )


class BinnedInputs:
    """Inputs that are sorted into bins once, for many fits.

    scikit-learn bins the inputs anew in each fit. With weighted rows, that takes ten times as long as the trees do. It
    skips the work for an input with few distinct values, so it is given the number of each value's bin.
    """

    def __init__(self, inputs: Array) -> None:
        shares = np.arange(1, _BINS) / _BINS
        self._edges = np.quantile(inputs, shares, axis=0).T
        self._bins = np.empty(inputs.shape)
        for column, edges in enumerate(self._edges):
            distinct = np.unique(inputs[:, column])
            if len(distinct) <= _BINS:  # Each value gets a bin, however rare it is.
                edges[:] = distinct[-1]
                edges[: len(distinct) - 1] = (distinct[:-1] + distinct[1:]) / 2
            self._bins[:, column] = np.searchsorted(edges, inputs[:, column])

    def grow_forest(
        self, target: Array, weights: Array, rows: np.ndarray | slice = slice(None), **settings: Any
    ) -> Forest:
        """A forest that is fitted to `rows`, and reads the inputs in their own units."""
        forest = grow_forest(self._bins[rows], target[rows], weights[rows], **settings)
        last_bin_on_the_left = np.clip(forest.thresholds, 0, _BINS - 2).astype(int)
        return replace(forest, thresholds=self._edges[forest.inputs, last_bin_on_the_left])
