"""Validation inside the training rows. In a time series, shuffled folds would reward memorising the weather."""

import numpy as np


def held_out_folds(n_rows: int, n_folds: int, runs_per_fold: int) -> list[np.ndarray]:
    """For each fold, a mask of its rows. The folds take runs of neighbouring rows in turn, so each has every season.

    >>> [mask.nonzero()[0].tolist() for mask in held_out_folds(8, n_folds=2, runs_per_fold=2)]
    [[0, 1, 4, 5], [2, 3, 6, 7]]
    """
    run_of_row = np.arange(n_rows) * (n_folds * runs_per_fold) // n_rows
    fold_of_row = run_of_row % n_folds
    return [fold_of_row == fold for fold in np.unique(fold_of_row)]
