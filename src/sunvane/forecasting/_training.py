"""Fit a model to each station of a table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError, quietly, warn
from sunvane.forecasting._baselines import task_of_baseline
from sunvane.forecasting._fit import Fit, fit_estimator
from sunvane.forecasting._inputs import choose_inputs
from sunvane.forecasting._recipe import Recipe
from sunvane.forecasting._requirements import TooFewRowsError, require_column
from sunvane.forecasting._rows import feature_rows, with_labels
from sunvane.forecasting._task import Task
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting._validation import inner_folds, predict_out_of_sample
from sunvane.timeseries import Table, by_station

_LEAD_GROWTH = 3  # the shorter leads are 1, 3, 9... steps
_MIN_HORIZON_OVER_LEAD = 1.5  # a lead that is closer to the horizon would add little


@dataclass
class Dataset:
    """A table, made ready for a task.

    Attributes
    ----------
    table : the user's table, on its site's clock.
    prepared : the table at the step to model.
    rows : the features of each prepared row that has a value to learn.
    """

    table: Table
    prepared: Table
    rows: pd.DataFrame

    @property
    def step(self) -> str:
        return self.prepared.step


@dataclass
class ValidatedFit:
    """A fit, the rows that it learned from, and any predictions of those by fits that did not see them."""

    fit: Fit
    training: pd.DataFrame
    out_of_sample: pd.Series | None = None


@dataclass
class Learner:
    """An estimator with the task that it learns, which for a baseline has the baseline's own features."""

    task: Task
    estimator: Any
    step: str
    interval: float | None

    def fit(self, training: pd.DataFrame) -> ValidatedFit:
        """Fit to one station's rows, and set the interval on errors within them."""
        task = replace(self.task, inputs=choose_inputs(self.task, training, self.step))
        fit = fit_estimator(task, self.estimator, training)
        if self.interval is None:
            return ValidatedFit(fit, training)
        out_of_sample = predict_out_of_sample(fit, self.estimator, training, inner_folds(training, self.step))
        return ValidatedFit(fit.calibrated(training, out_of_sample, self.interval), training, out_of_sample)


def train(recipe: Recipe, table: Table) -> TrainedModel:
    """Fit on every row."""
    dataset = make_dataset(recipe.task, table)
    learner = make_learner(recipe, dataset)
    fits = {}
    for station, rows in by_station(dataset.rows).items():
        with naming_station(station):
            fits[station] = learner.fit(rows)

    used_count = 0
    for validated in fits.values():
        has_inputs = validated.training[validated.fit.inputs].notna().all(axis=1)
        used_count += (has_inputs | (validated.fit.task.scale(validated.training) == 0)).sum()
    left_out_count = len(dataset.rows) - used_count
    if left_out_count > recipe.task.warm_up_steps * len(fits):
        warn(f"{left_out_count} of {len(dataset.rows)} rows lack an input, and are not learned from.")
    return assemble_model(recipe, dataset, learner, fits)


def make_dataset(task: Task, table: Table) -> Dataset:
    table = table.on_site_clock()
    prepared = task.prepare(table)
    target = task.target(prepared.step)
    require_column(prepared, target, task.label)
    if prepared.measured().frame[target].isna().all():
        raise SunvaneError(f"All of the {target} is estimated, and {task.label} learns only from measurements.")
    if task.horizon >= len(prepared.frame):
        raise TooFewRowsError(
            f"Too few rows: horizon={task.horizon} is longer than the record. It counts steps of a {prepared.step}."
        )
    return Dataset(table, prepared, feature_rows(task, prepared).dropna(subset="observed"))


def make_learner(recipe: Recipe, dataset: Dataset) -> Learner:
    task = recipe.task
    if recipe.baseline_name:
        task = task_of_baseline(recipe.baseline_name, task, dataset.rows.columns, dataset.step)
    return Learner(task, recipe.estimator, dataset.step, recipe.interval)


def assemble_model(recipe: Recipe, dataset: Dataset, learner: Learner, fits: dict[str, ValidatedFit]) -> TrainedModel:
    """The model of these stations' fits. A forecaster is given its fits for shorter leads here."""
    return TrainedModel(
        name=recipe.name,
        task=recipe.task,
        step=dataset.step,
        site=dataset.table.site,
        data_hash=dataset.table.digest(),
        fits={station: validated.fit for station, validated in fits.items()},
        shorter_fits=_fit_shorter_leads(recipe.task, dataset, learner, fits),
        wind_height=dataset.table.wind_height,
        validation=_validation_rows(dataset, fits),
    )


@contextmanager
def naming_station(station: str) -> Iterator[None]:
    """Inside, a lack of rows is reported with the name of the station that lacks them."""
    try:
        yield
    except TooFewRowsError as error:
        if not station:
            raise
        raise TooFewRowsError(f"Station {station}: {error}") from None


def _fit_shorter_leads(
    task: Task, dataset: Dataset, learner: Learner, fits: dict[str, ValidatedFit]
) -> dict[str, list[Fit]]:
    """The steps just past the end of a file deserve fresher forecasts. A few leads serve them nearly as well as all."""
    estimator = learner.estimator
    if getattr(estimator, "committee", False):  # a few steps of forecast do not repay its time
        estimator = clone(estimator).set_params(committee=False)
    shorter_fits: dict[str, list[Fit]] = {}
    lead = 1
    while _MIN_HORIZON_OVER_LEAD * lead <= task.horizon:
        rows = feature_rows(replace(task, horizon=lead), dataset.prepared)
        lead_learner = replace(learner, task=replace(learner.task, horizon=lead), estimator=estimator)
        for station, validated in fits.items():
            with quietly():
                fit = lead_learner.fit(rows.loc[validated.training.index]).fit
            shorter_fits.setdefault(station, []).append(fit)
        lead *= _LEAD_GROWTH
    return shorter_fits


def _validation_rows(dataset: Dataset, fits: dict[str, ValidatedFit]) -> pd.DataFrame | None:
    parts = [validated.out_of_sample for validated in fits.values() if validated.out_of_sample is not None]
    if not parts:
        return None
    rows = with_labels(dataset.rows, pd.concat(parts).to_frame("predicted"))
    return None if rows.empty else rows.reset_index(drop=True)
