"""Leave each station out in turn, and the last part of the time."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._parallel import parallel_map
from sunvane.forecasting._names import NETWORK_BASELINES
from sunvane.forecasting._splits import Split
from sunvane.forecasting.network import _baselines
from sunvane.forecasting.network._fit import NetworkFit, on_raster, runs
from sunvane.forecasting.network._model import Margins, NetworkModel, predicted_at
from sunvane.forecasting.network._places import Region, lift
from sunvane.forecasting.network._records import FEWEST_STATIONS, FEWEST_VALUES, Records
from sunvane.models.tnarx import Settings
from sunvane.resource import Array

_MOST_CALIBRATION_CELLS = 200_000


@dataclass
class Study:
    """What every fold shares. The first `trained_times` are learned from."""

    name: str
    target: str
    records: Records
    region: Region
    settings: Settings
    trained_times: int
    interval: float | None
    seed: int
    device: str

    def fit(self, records: Records) -> NetworkFit:
        is_baseline = self.name in NETWORK_BASELINES
        return NetworkFit.of(records, self.region, self.target, self.settings, self.seed, self.device, not is_baseline)


def evaluate_network(study: Study, data_hash: str) -> tuple[NetworkModel, pd.DataFrame]:
    """A model of all stations and times, and each station's predictions by a model that never saw it.

    The table has the usual columns, then one for each baseline and, with a raster, `on_raster`.
    """
    records, target = study.records, study.target
    tested = np.flatnonzero(np.isfinite(records.values[target]).any(axis=0)).tolist()
    folds = list(parallel_map(partial(_fold, study), tested, "Leaving each station out"))
    everything = records.only(_with_values(records, target))
    model = NetworkModel(study.name, study.fit(everything), everything, {}, data_hash)
    late = slice(study.trained_times, None)
    observed = records.values[target][late, tested]
    for kind, column in {"surveyed": "predicted", "raster": "on_raster"}.items():
        if column in folds[0] and np.isfinite(observed).any():
            predicted = np.column_stack([fold[column][late] for fold in folds])
            model.margins[kind] = Margins.of(target, observed, predicted, study.interval or 0.9)
    if target == "wind_speed":
        for kind, margins in model.margins.items():
            sites = model.fit.from_raster if kind == "raster" else model.fit.surveyed
            means, spreads = sites.left_out()
            margins.doubt = max(float(np.sqrt(np.mean((np.log(sites.means / means) / spreads) ** 2))), 1.0)

    lifts = (
        lift(records.stations, records.stations["height"].to_numpy())
        if target == "wind_speed"
        else np.ones(len(records.stations))
    )
    splits = np.where(np.arange(len(records.times)) < study.trained_times, "train", "test")
    tables = [
        pd.DataFrame({"time": records.times, "station": records.stations.index[place], "split": splits}).join(
            pd.DataFrame({"observed": records.values[target][:, place]} | fold) * lifts[place]
        )
        for place, fold in zip(tested, folds, strict=True)
    ]
    return model, pd.concat(tables).dropna(
        subset=["observed", "predicted", *_baselines.names_for(target)], ignore_index=True
    )


def trained_times(records: Records, target: str, test: float) -> int:
    count = int(Split(test=test).divide(np.arange(len(records.times)))[0][0].sum())
    early = np.isfinite(records.values[target][:count]).sum(axis=0) >= FEWEST_VALUES
    if early.sum() < FEWEST_STATIONS:
        raise SunvaneError(
            f"Too few stations: only {early.sum()} have {target} before {records.times[count]:%Y-%m-%d}, where the "
            f"test begins, and {FEWEST_STATIONS} are needed. Give more, or lower split.test."
        )
    if len(late := records.stations.index[~early]):
        warn(f"{', '.join(late)}: too little {target} before the test to serve as a reference in it.")
    return count


def _with_values(records: Records, target: str) -> np.ndarray:
    return np.isfinite(records.values[target]).sum(axis=0) >= FEWEST_VALUES


def _fold(study: Study, left_out: int) -> dict[str, Array]:
    """Only the station's place is used. Its records reach neither the fit nor the interval."""
    records, early = study.records, slice(study.trained_times)
    is_other = np.arange(len(records.stations)) != left_out
    others = records.only(
        is_other
        & _with_values(replace(records, values={study.target: records.values[study.target][early]}), study.target)
    )
    training, place = others.only(times=early), records.stations.iloc[[left_out]]
    fit = study.fit(training)
    found = {"predicted": predicted_at(study.name, fit, others, place, "surveyed")}
    found |= dict.fromkeys(("lower", "upper"), np.full(len(records.times), np.nan))
    if study.interval is not None:
        found |= _inner_margins(study, fit, training, study.interval).around(study.target, found["predicted"])
    found |= {name: predicted_at(name, fit, others, place, "surveyed") for name in _baselines.names_for(study.target)}
    if study.region.has_relief:
        found["on_raster"] = predicted_at(study.name, fit, others, on_raster(place, study.region), "raster")
    return found


def _inner_margins(study: Study, fit: NetworkFit, training: Records, share: float) -> Margins:
    """From the fold's own stations, each predicted from the rest."""
    count = len(training.stations)
    rows = runs(len(training.times), _MOST_CALIBRATION_CELLS // count, np.random.default_rng(study.seed), length=120)
    if study.name in NETWORK_BASELINES:
        columns = [
            _baselines.predict(
                study.name, training.only(rest), study.target, fit.surveyed.means[rest], training.stations[~rest]
            )
            for rest in ~np.eye(count, dtype=bool)
        ]
        predicted = np.column_stack(columns)[rows]
    else:
        predicted = fit.outputs(fit.drivers(training), training.stations, fit.left_out_means, rows, are_stations=True)
    return Margins.of(study.target, training.values[study.target][rows], predicted, share)
