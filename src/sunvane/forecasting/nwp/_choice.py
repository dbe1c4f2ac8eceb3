"""Which of the features of a weather model's runs a model reads."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from sunvane.forecasting.features import FADING_STEPS, NWP_PREFIX
from sunvane.forecasting.nwp._features import NEIGHBOURS, TYPICAL_WINDOW, WINDOWS

_MAX_FEATURES = 48  # it limits only the surroundings: every column's own value is read
_MIN_TIMES_PER_FEATURE = 20
_LEADING_SIGNALS = 2
_DUPLICATE_CORRELATION = 0.999
_SAMPLE_ROWS = 20_000

_ALL_SURROUNDINGS = (
    *(f"_mean{hours}" for hours in WINDOWS[1:]),
    "_older",
    *(f"_{side}{hours}" for hours in NEIGHBOURS for side in ("before", "after")),
    "_variability",
    "_spread",
)
_TYPICAL = (f"_mean{TYPICAL_WINDOW}",)
_ON_A_PLANE = ("_beam_east", "_beam_north", "_beam_up")
_WHEN_MEASURED = tuple(f"_last_fading_{pace}" for pace in FADING_STEPS)


def columns_named_in(inputs: Sequence[str], columns: Collection[str]) -> dict[str, str]:
    """Each input that names one of a weather model's columns, as NAME or nwp_NAME, with that column."""
    named = {}
    for name in inputs:
        for column in (name, name.removeprefix(NWP_PREFIX)):
            if column in columns:
                named[name] = column
    return named


def level_features(columns: Collection[str]) -> list[str]:
    """The weather model's own values for each step, of those signals that have surroundings."""
    return [name for name in columns if name.startswith(NWP_PREFIX) and f"{name}_before1" in columns]


def own_values(columns: Collection[str]) -> list[str]:
    """Of the features of a weather model, those that are of the step itself in the newest run."""
    endings = (*_ALL_SURROUNDINGS, f"_mean{WINDOWS[0]}", *_ON_A_PLANE, "_last", *_WHEN_MEASURED)
    surroundings = {name + ending for name in level_features(columns) for ending in endings}
    return [name for name in columns if name.startswith(NWP_PREFIX) and name not in surroundings]


def choose_run_inputs(training: pd.DataFrame, ratio: pd.Series, usable: Sequence[str]) -> list[str]:
    """The most telling first.

    `usable` are the signals' values for the step itself, which are all read. The signals that follow the target most
    closely are also read for the hours around it and in older runs, as far as there are rows to learn that from.
    """
    all_levels = level_features(training.columns)
    levels = _by_correlation(training, ratio, [name for name in usable if name in all_levels])
    others = [name for name in usable if name not in all_levels]
    leading = levels[:_LEADING_SIGNALS]
    surroundings = []
    for name in leading[:1]:
        surroundings += [name + ending for ending in (*_ON_A_PLANE, *_ALL_SURROUNDINGS, *_WHEN_MEASURED)]
        if name + _WHEN_MEASURED[0] not in training:
            surroundings.append(f"{name}_last")
    surroundings += [name + ending for name in levels[1:] for ending in _TYPICAL]
    surroundings += [name + ending for name in leading[1:] for ending in _ALL_SURROUNDINGS]
    surroundings = [name for name in dict.fromkeys(surroundings) if name in training and training[name].std() > 0]

    room = min(_MAX_FEATURES, training["time"].nunique() // _MIN_TIMES_PER_FEATURE) - len(levels) - len(others)
    return [*leading[:1], *surroundings[: max(room, 0)], *levels[1:], *others]


def _by_correlation(training: pd.DataFrame, ratio: pd.Series, names: list[str]) -> list[str]:
    """The closest to the ratio first. One that repeats another, as a speed does its components, is left out."""
    sample = training[names].iloc[:: len(training) // _SAMPLE_ROWS + 1].astype(float)
    with np.errstate(invalid="ignore", divide="ignore"):  # a signal may be constant in the sample
        closeness = sample.corrwith(ratio.loc[sample.index]).abs().fillna(0)
    likeness = sample.corr().abs()
    distinct: list[str] = []
    for name in closeness.sort_values(ascending=False, kind="stable").index:
        if not (likeness.loc[name, distinct] > _DUPLICATE_CORRELATION).any():
            distinct.append(name)
    return distinct
