"""All the scores that apply to a model's test rows: plain, of its bands and quantiles, by day and by lead."""

from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import quietly
from sunvane.forecasting._metrics import Scores, interval_scores, score_rows
from sunvane.forecasting._quantile_scores import quantile_scores
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting.features import is_sun_low
from sunvane.resource import sun
from sunvane.timeseries import Site, Table


class Scorer:
    """Scores the predictions of the same `rows` by a model and by its baselines. `site` is where the rows are from."""

    def __init__(self, model: TrainedModel, rows: pd.DataFrame, site: Site) -> None:
        self._labels = rows.filter(["observed", "lead"] if model.task.all_leads else ["observed"])
        self._capacity = _capacities(model, rows)
        self._is_daytime = _is_daytime(model, rows, site)

    def overall(self, predictions: pd.DataFrame) -> Scores:
        return self._scores(self._labelled(predictions))

    def in_parts(self, predictions: pd.DataFrame) -> dict[str, Any]:
        """The keys `daytime`, for the sun at steps under a day, and `leads`, for a model of all leads."""
        rows = self._labelled(predictions)
        parts: dict[str, Any] = {}
        if self._is_daytime is not None and self._is_daytime.any():
            parts["daytime"] = self._scores(rows[self._is_daytime])
        if "lead" in rows:
            parts["leads"] = [{"lead": lead} | self._scores(lead_rows) for lead, lead_rows in rows.groupby("lead")]
        return parts

    def _labelled(self, predictions: pd.DataFrame) -> pd.DataFrame:
        return predictions.assign(**self._labels)

    def _scores(self, rows: pd.DataFrame) -> Scores:
        scores = score_rows(rows) | interval_scores(rows) | quantile_scores(rows)
        if self._capacity is not None:
            errors = (rows["predicted"] - rows["observed"]) / self._capacity.loc[rows.index]
            scores["nrmse"] = float(np.sqrt((errors**2).mean()))
            scores["nmabe"] = float(errors.abs().mean())
        return scores


def _capacities(model: TrainedModel, rows: pd.DataFrame) -> pd.Series | None:
    """Of each row's plant. None unless the target is a plant's power."""
    if not model.task.kind.has_capacity:
        return None
    stations = rows.get("station", pd.Series("", rows.index))
    capacities = {station: model.fits[model.fitted_station(station)].task.capacity for station in stations.unique()}
    return stations.map(capacities).astype(float)


def _is_daytime(model: TrainedModel, rows: pd.DataFrame, site: Site) -> pd.Series | None:
    """By the sun's height at the middle of each step. None where that does not matter, or is not known."""
    table = Table(rows[["time"]], model.step, site)
    if not model.task.kind.follows_sun or table.step_hours >= 24 or site.latitude is None or site.longitude is None:
        return None
    with quietly():
        direction = sun.direction(table.zoned_times(), site.latitude, site.longitude, table.step_hours)
    return pd.Series(~is_sun_low(direction.up), rows.index)
