"""Site adaptation: correct a series from elsewhere by the measurements that it overlaps."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.timeseries import hours_of
from sunvane.weather.completion._column import Estimate
from sunvane.weather.completion._regression import regress, regression_inputs
from sunvane.weather.completion._settings import SOLAR, WIND, CompletionSettings, column_of
from sunvane.weather.completion._spread import Pairs, explained_variance, map_quantiles, with_gusts
from sunvane.weather.completion._timeline import Timeline, average, convert
from sunvane.weather.completion._validation import MIN_OVERLAP_DAYS, Overlap, daily_rmse, likely_bias

_AVERAGED_FITS = 3  # single fits part ways in the rare storms, which carry much of the wind's power
_MIN_EXPLAINED_VARIANCE = 0.1
_PHRASES = {
    "ratio": "scaled by the ratio of the means over {} of measurements",
    "quantiles": "mapped to the quantiles of {} of measurements",
    "learned": "corrected by an ANFIS and a quantile map, learned from {} of measurements",
}


@dataclass
class OutsideSeries:
    """The sun or the wind according to a reference, a saved model or a formula.

    Attributes
    ----------
    values : on their own `timeline`.
    source, name : its word in the column QUANTITY_source, and what a sentence calls it.
    known_bias : the likely bias of its mean where no measurement corrects it, as a share.
    wind_height : in m.
    directions : the wind's components from the east and the north, on the same timeline, if they are known.
    """

    task: str
    values: pd.Series
    timeline: Timeline
    source: str
    name: str
    known_bias: float
    wind_height: float | None = None
    directions: pd.DataFrame = field(default_factory=pd.DataFrame)


def adapt(
    series: OutsideSeries, measured: pd.Series, timeline: Timeline, settings: CompletionSettings, *, may_learn: bool
) -> Estimate:
    """The series on `timeline`, which `measured` is on too. Only one that `may_learn` is given to an ANFIS.

    The two are compared at the longer of their steps, and at least by the hour.
    """
    task = series.task
    common = _common_timeline(series.timeline, timeline)
    outside = _averaged(series.values, task, series.timeline, common)
    observed = _averaged(measured, task, timeline, common)
    overlap = Overlap(common, outside.notna() & observed.notna() & (common.scale_of(task) > 0))
    method = _choose_method(series, overlap, settings.adaptation, may_learn, has_measurements=measured.notna().any())
    detail = _synthetic_detail(series.timeline, timeline)
    if method == "none":
        values = _on_record(series.values, task, series.timeline, timeline, settings)
        return Estimate(
            values, series.source, f"{series.name}, with no measurements to correct it{detail}", series.known_bias
        )

    _warn_if_unrelated(series, Pairs(pd.DataFrame({"observed": observed, "predicted": outside}), common))
    inputs = None
    if method == "learned":
        directions = average(series.directions.reindex(series.timeline.times), series.timeline, common)
        inputs = regression_inputs(task, outside, directions, overlap)
    correction = _Correction(task, method, outside, inputs, common, settings.seed)
    observed = observed.where(overlap.is_paired)
    held_out = pd.Series(np.nan, common.times)
    for fold in overlap.folds():
        held_out[fold] = correction.learned_from(observed.mask(fold))[fold]

    values = _on_record(correction.learned_from(observed, _AVERAGED_FITS), task, common, timeline, settings)
    if task == WIND and timeline.step_hours < 1:
        values = with_gusts(values, measured, settings.seed)
    has_real_days = common.step_hours <= max(timeline.step_hours, 24)
    return Estimate(
        values=values,
        source=series.source,
        method=f"{series.name}, {_PHRASES[method].format(overlap.describe())}{detail}",
        likely_bias=likely_bias(observed, held_out, overlap),
        daily_rmse=daily_rmse(observed, held_out, common, task == SOLAR) if has_real_days else None,
        is_adapted=True,
    )


@dataclass
class _Correction:
    """`inputs` are those of the regression, which only the method "learned" has."""

    task: str
    method: str
    outside: pd.Series
    inputs: pd.DataFrame | None
    timeline: Timeline
    seed: int

    def learned_from(self, observed: pd.Series, fits: int = 1) -> pd.Series:
        """The whole series, corrected by these measurements."""
        if self.method == "ratio":
            outside_mean = self.outside[observed.notna()].mean()
            ratio = observed.mean() / outside_mean if outside_mean > 0 else 1.0
            ceiling = self.timeline.extraterrestrial if self.task == SOLAR else None
            return (ratio * self.outside).clip(0, ceiling)
        predicted = self.outside
        if self.inputs is not None:
            predicted = regress(self.task, self.inputs, observed, self.timeline, range(self.seed, self.seed + fits))
        pairs = Pairs(pd.DataFrame({"observed": observed, "predicted": predicted}), self.timeline)
        return map_quantiles(self.task, predicted, self.timeline, pairs)


def _synthetic_detail(outside: Timeline, record: Timeline) -> str:
    """The end of a method's phrase, if the record's steps have to be made from longer means."""
    if outside.step_hours < 24 or outside.step_hours <= record.step_hours:
        return ""
    if outside.step == "day":
        return "; its hours are synthetic"
    return f"; it has only means by {outside.step}, so its days and their dark or calm spells are synthetic"


def _warn_if_unrelated(series: OutsideSeries, pairs: Pairs) -> None:
    if pairs.timeline.step_hours > 24:
        return
    explained = explained_variance(pairs.levels(series.task))
    if explained is not None and explained < _MIN_EXPLAINED_VARIANCE:
        warn(
            f"The {column_of(series.task, pairs.timeline.step)} of {series.name} explains only {explained:.0%} of the "
            "site's changes from day to day, so its years say little of the site's. Check its place and its dates."
        )


def _common_timeline(outside: Timeline, record: Timeline) -> Timeline:
    step = max(record.step, outside.step, "hour", key=hours_of)
    return record.at_step(step)


def _choose_method(
    series: OutsideSeries, overlap: Overlap, adaptation: str, may_learn: bool, *, has_measurements: bool
) -> str:
    if may_learn and adaptation == "none":
        return "none"
    if not overlap.is_usable:
        shortfall = f"{overlap.days:.0f} day(s) with sound measurements, and {MIN_OVERLAP_DAYS} are needed"
        if may_learn and adaptation != "auto":
            raise SunvaneError(f"The reference shares {shortfall} to adapt it. Leave out adaptation.")
        if has_measurements:
            column = column_of(series.task, overlap.timeline.step)
            warn(f"The {column} of {series.name} is not adapted to the site: it shares {shortfall}.")
        return "none"
    has_enough_rows = overlap.timeline.step_hours <= 24
    if may_learn and adaptation == "learned" and not has_enough_rows:
        raise SunvaneError(f"A correction cannot be learned from rows by {overlap.timeline.step}. Choose the ratio.")
    if may_learn and adaptation != "auto":
        return adaptation
    if not (overlap.knows_seasons and has_enough_rows):
        return "ratio"
    return "learned" if may_learn else "quantiles"


def _averaged(values: pd.Series, task: str, source: Timeline, target: Timeline) -> pd.Series:
    return average(values.to_frame(column_of(task, source.step)), source, target)[column_of(task, target.step)]


def _on_record(
    values: pd.Series, task: str, source: Timeline, record: Timeline, settings: CompletionSettings
) -> pd.Series:
    rows = values.to_frame(column_of(task, source.step))
    return convert(rows, source, record, settings.synthesis, settings.seed)[column_of(task, record.step)]
