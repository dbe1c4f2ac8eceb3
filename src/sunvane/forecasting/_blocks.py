"""Blocks of neighbouring rows, shared among folds so that no fold is a season.

Blocks that are simply dealt to the folds in turn can fall in step with the year. With 24 blocks and 4 folds in six
years, one fold would hold every summer, and its fit would have seen none.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._errors import warn
from sunvane._wording import spelled
from sunvane.timeseries import hours_of, step_numbers

Mask = NDArray[np.bool_]

_INNER_FOLDS = 3
_MIN_INNER_BLOCKS = 12
_MONTHS_PER_YEAR = 12
_MONTHS_PER_SEASON = 3
_MAX_SHARE_OF_SEASON = 0.8  # a fold that holds more of a season hides it from its fit


def assign_folds(times: pd.Series, step: str, fold_count: int, min_blocks: int) -> list[Mask]:
    """The rows of each fold. A block is a calendar month, or less in a record of under `min_blocks` months."""
    row_count = len(times)
    if row_count * hours_of(step) >= min_blocks * hours_of("month"):
        blocks = step_numbers(times, "month")
    else:
        steps = step_numbers(times, step)
        blocks = (steps - steps[0]) * min_blocks // row_count
    return _share_blocks(blocks, times, fold_count)


def inner_folds(training: pd.DataFrame, step: str) -> list[Mask]:
    """The folds within training rows. All the rows of one time, which are its several leads, go to one fold."""
    time_of_row, times = pd.factorize(training["time"])
    return [fold[time_of_row] for fold in assign_folds(pd.Series(times), step, _INNER_FOLDS, _MIN_INNER_BLOCKS)]


def assign_counted_blocks(times: pd.Series, fold_count: int, block_count: int) -> list[Mask] | None:
    """The rows of each fold, from so many blocks of equal size. None, with a warning, if those would hide a season."""
    row_count = len(times)
    blocks = np.arange(row_count) * min(block_count, row_count) // row_count
    folds = _share_blocks(blocks, times, fold_count)
    if not _hides_a_season(folds, times):
        return folds
    setting = spelled("split.blocks", "blocks")
    warn(f"With {setting}={block_count}, a fit would not see the season that it predicts. Shorter blocks are used.")
    return None


def _share_blocks(blocks: np.ndarray, times: pd.Series, fold_count: int) -> list[Mask]:
    """Each block goes to the fold that has had its calendar months least often, and of those, has waited longest.

    Within the first year that deals the blocks in turn. After it, a month moves to another fold each year.
    """
    block_of_row = np.unique(blocks, return_inverse=True)[1]
    block_count = block_of_row.max() + 1
    months_of_block = np.zeros((block_count, _MONTHS_PER_YEAR), dtype=int)
    months_of_block[block_of_row, _month_indices(times)] = 1

    months_of_fold = np.zeros((fold_count, _MONTHS_PER_YEAR), dtype=int)
    latest_block_of_fold = np.full(fold_count, -1)
    fold_of_block = np.zeros(block_count, dtype=int)
    for block, months in enumerate(months_of_block):
        repeats = months_of_fold @ months
        candidates = np.flatnonzero(repeats == repeats.min())
        fold = candidates[latest_block_of_fold[candidates].argmin()]
        fold_of_block[block] = fold
        months_of_fold[fold] += months
        latest_block_of_fold[fold] = block

    fold_of_row = fold_of_block[block_of_row]
    return [fold_of_row == fold for fold in np.unique(fold_of_block)]


def _hides_a_season(folds: list[Mask], times: pd.Series) -> bool:
    """Whether one fold holds nearly all the rows of three months in a row."""
    months = _month_indices(times)
    recorded_months = set(months.tolist())
    for first_month in range(_MONTHS_PER_YEAR):
        season = [(first_month + later) % _MONTHS_PER_YEAR for later in range(_MONTHS_PER_SEASON)]
        if not recorded_months.issuperset(season):
            continue
        is_in_season = np.isin(months, season)
        if any(fold[is_in_season].mean() > _MAX_SHARE_OF_SEASON for fold in folds):
            return True
    return False


def _month_indices(times: pd.Series) -> np.ndarray:
    """0 for January, to 11 for December."""
    return times.dt.month.to_numpy() - 1
