"""Folds that are made of runs of neighbouring rows. In a time series, shuffled folds would reward memorising."""

import torch
from torch import Tensor

_RUNS_PER_FOLD = 4  # With several, each fold has a part of every season.


def assign_folds(n_rows: int, n_folds: int, device: torch.device) -> Tensor:
    """The number of each row's fold."""
    run_of_row = torch.arange(n_rows, device=device) * (n_folds * _RUNS_PER_FOLD) // n_rows
    return run_of_row % n_folds
