"""Train a model, and score it and the baselines on rows that they did not see."""

from collections import defaultdict
from statistics import fmean
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._cross_validation_result import CrossValidation
from sunvane.forecasting._explaining import describe_fits, rmse_before_polish
from sunvane.forecasting._forecaster import Forecaster
from sunvane.forecasting._holdout import StationHoldout, hold_out, predict_by_baselines
from sunvane.forecasting._metrics import interval_scores, score, score_rows, station_scores
from sunvane.forecasting._rows import with_labels
from sunvane.forecasting._significance import rmse_difference
from sunvane.forecasting._splits import Split, warn_of_idle_settings
from sunvane.forecasting._task import Task, task_setting
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting._training import Dataset, Learner, assemble_model, make_dataset, make_learner, naming_station
from sunvane.forecasting._validation import rank_instruments
from sunvane.results import json_values
from sunvane.timeseries import Site, Table, as_table, by_station

_PREDICTION_COLUMNS = ["time", "station", "split", "observed", "predicted", "lower", "upper"]


def cross_validate(
    model: Forecaster,
    data: Table | pd.DataFrame,
    split: str | Split = "time",
    *,
    site: Site | None = None,
    rank_instruments: bool = True,
) -> CrossValidation:
    """Fit a copy of `model` on some rows, and score it on the others, beside the baselines that apply.

    Parameters
    ----------
    model : it is left as it was. The fitted copy is the result's `model`.
    data : the records of one or more stations. Each station gets its own fit.
    split : "time" tests on the last 20 % of the rows, "rolling" does so from 4 origins, and "blocks" tests every row
        once. A `Split` sets those numbers.
    site : comes before the data's own. The solar task needs a latitude, and for steps under a day a longitude.
    rank_instruments : also fit without each instrument, to see how much it matters.

    Returns
    -------
    A `CrossValidation`, with `scores`, `baselines`, `predictions` and plots. Errors are in the target's unit.

    Examples
    --------
    >>> model = sv.Forecaster("wind_power_density", "ridge")
    >>> result = sv.cross_validate(model, sv.read_builtin("malaysia"), sv.Split(test=27))
    >>> int(result.scores["test"]["n"])
    108
    >>> print(result.scores["test"]["rmse"] < result.baselines["climatology"]["rmse"])
    True
    """
    if not isinstance(model, Forecaster):
        raise SunvaneError(f"model must be a Forecaster, as in Forecaster('solar', 'anfis'), not {model!r}.")
    split = _as_split(split)
    recipe = model._named_recipe()
    dataset = make_dataset(recipe.task, as_table(data, site))
    learner = make_learner(recipe, dataset)
    holdouts = {}
    for station, rows in by_station(dataset.rows).items():
        with naming_station(station):
            holdouts[station] = hold_out(learner, rows, split)

    trained_rows = with_labels(dataset.rows, pd.concat([each.training_predictions for each in holdouts.values()]))
    tested_rows = _tested_rows(dataset, holdouts)
    predictions = _join_predictions(trained_rows, tested_rows, split)
    _warn_of_unused_rows(recipe.task, dataset, predictions)
    trained = assemble_model(recipe, dataset, learner, {station: each.kept for station, each in holdouts.items()})
    baseline_predictions = predict_by_baselines(recipe.task, dataset, split, tested_rows.index)

    summary = {"seed": recipe.seed, "device": recipe.device} | trained.describe(dataset.table)
    summary |= _model_scores(trained, trained_rows, tested_rows)
    summary |= _baseline_scores(trained, tested_rows, baseline_predictions)
    if split.name == "rolling":
        summary["folds"] = _scores_by_origin(dataset, holdouts)
    summary["fits"] = describe_fits(trained)
    optional_figures = {
        "instruments": _instrument_ranking(learner, holdouts) if rank_instruments else None,
        "train_rmse_before_polish": rmse_before_polish(trained),
    }
    summary |= {key: value for key, value in optional_figures.items() if value is not None}

    is_tested = predictions["split"].to_numpy() == "test"
    predictions = predictions.reset_index(drop=True)
    return CrossValidation(
        summary=json_values(summary),
        scores=_score_table(summary),
        baselines=pd.DataFrame(summary["baselines"]),
        predictions=predictions,
        validation=trained.validation,
        model=Forecaster._of_trained(trained, recipe),
        _trained=trained,
        _split=split,
        _baseline_predictions=baseline_predictions.set_axis(predictions.index[is_tested]),
    )


def _as_split(split: object) -> Split:
    if isinstance(split, str):
        split = Split(split)
    if not isinstance(split, Split):
        raise SunvaneError(f"split must be a name or a Split, such as 'blocks' or Split(test=0.3), not {split!r}.")
    if split.name == "leave_station_out":
        raise SunvaneError("The split 'leave_station_out' is for a network of stations. Use cross_validate_network.")
    warn_of_idle_settings(split)
    return split


def _tested_rows(dataset: Dataset, holdouts: dict[str, StationHoldout]) -> pd.DataFrame:
    folds = [fold for holdout in holdouts.values() for fold in holdout.test_predictions]
    rows = with_labels(dataset.rows, pd.concat(folds))
    if rows.empty:
        raise SunvaneError(
            f"No test row has every input. Fill the gaps, or name complete columns in {task_setting('inputs')}."
        )
    return rows


def _join_predictions(trained_rows: pd.DataFrame, tested_rows: pd.DataFrame, split: Split) -> pd.DataFrame:
    parts = [tested_rows.assign(split="test")]
    if split.name != "blocks":  # there, every row is a test row
        parts.append(trained_rows.assign(split="train"))
    return pd.concat(parts).sort_index().filter(_PREDICTION_COLUMNS)


def _warn_of_unused_rows(task: Task, dataset: Dataset, predictions: pd.DataFrame) -> None:
    # Each station loses its first rows, which have no past, and those between its training and its test.
    expected_count = (task.warm_up_steps + task.horizon) * len(by_station(dataset.rows))
    unused_count = len(dataset.rows) - len(predictions)
    if unused_count > expected_count:
        warn(f"{unused_count} of {len(dataset.rows)} rows lack an input, and are neither learned from nor scored.")


def _model_scores(model: TrainedModel, trained_rows: pd.DataFrame, tested_rows: pd.DataFrame) -> dict[str, Any]:
    scores: dict[str, Any] = {
        "train": score_rows(trained_rows),
        "test": score_rows(tested_rows) | interval_scores(tested_rows),
    }
    if model.validation is not None:
        scores["validation"] = score_rows(model.validation)
    if "station" in tested_rows:
        scores["stations"] = station_scores(tested_rows)
    return scores


def _baseline_scores(model: TrainedModel, tested_rows: pd.DataFrame, predictions: pd.DataFrame) -> dict[str, Any]:
    """Each baseline's scores, and the model's skill against the best of them."""
    baselines = {name: score(tested_rows["observed"], predictions[name]) for name in predictions}
    rmses = {name: scores["rmse"] for name, scores in baselines.items() if name != model.name}
    if not rmses:
        return {"baselines": baselines}
    best = min(rmses, key=lambda name: rmses[name])
    skill = None
    if rmses[best] > 0:
        skill = 1 - score_rows(tested_rows)["rmse"] / rmses[best]
    gap = rmse_difference(tested_rows, tested_rows["predicted"], predictions[best], model.step, model.task.horizon)
    return {"baselines": baselines, "skill": {"baseline": best, "value": skill} | gap}


def _scores_by_origin(dataset: Dataset, holdouts: dict[str, StationHoldout]) -> list[dict[str, Any]]:
    """The scores of each origin of a rolling split, with all stations together."""
    folds_by_station = [holdout.test_predictions for holdout in holdouts.values()]
    scores = []
    for station_folds in zip(*folds_by_station, strict=False):  # a short record may have fewer origins
        rows = with_labels(dataset.rows, pd.concat(station_folds))
        if not rows.empty:
            scores.append({"from": rows["time"].min().isoformat()} | score_rows(rows))
    return scores


def _instrument_ranking(learner: Learner, holdouts: dict[str, StationHoldout]) -> dict[str, float] | None:
    """The stations' mean rise in RMSE without each instrument, the largest first."""
    rises_by_instrument = defaultdict(list)
    for holdout in holdouts.values():
        rises = rank_instruments(holdout.kept.fit, learner.estimator, holdout.kept.training, learner.step)
        for instrument, rise in rises.items():
            rises_by_instrument[instrument].append(rise)
    mean_rises = {instrument: fmean(rises) for instrument, rises in sorted(rises_by_instrument.items())}
    ranked = sorted(mean_rises, key=lambda instrument: mean_rises[instrument], reverse=True)
    return {instrument: mean_rises[instrument] for instrument in ranked} or None


def _score_table(summary: dict[str, Any]) -> pd.DataFrame:
    columns = {label: summary.get(label, {}) for label in ("train", "validation", "test")}
    return pd.DataFrame(columns, index=list(summary["test"]), dtype=float)
