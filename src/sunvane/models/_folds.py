"""Validation inside the training rows. In a time series, shuffled folds would reward memorising the weather."""

import numpy as np


def held_out_runs(n_rows: int, n_runs: int) -> list[np.ndarray]:
    """For each run of neighbouring rows, a mask that is true on that run.

    >>> [mask.nonzero()[0].tolist() for mask in held_out_runs(6, 3)]
    [[0, 1], [2, 3], [4, 5]]
    """
    run_of_row = np.arange(n_rows) * n_runs // n_rows
    return [run_of_row == run for run in np.unique(run_of_row)]
