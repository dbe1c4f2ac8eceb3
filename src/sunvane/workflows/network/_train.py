"""`train` and `predict` on a network of stations."""

from dataclasses import replace
from statistics import fmean
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._files import bundled, write_csv
from sunvane.forecasting import circular_score, score
from sunvane.forecasting.network import NetworkModel, _baselines, _evaluation, _places, _records
from sunvane.plots import plot_scatter, plot_series, plot_station_errors
from sunvane.readers import _rasters, _stations
from sunvane.results import print_table
from sunvane.timeseries import QUANTITIES, Site, Table
from sunvane.workflows._scores import HEADINGS, write_predictions
from sunvane.workflows.inputs import load_table
from sunvane.workflows.output import Run
from sunvane.workflows.tracking import save_model


def train_network(config: Any, record: Run, device: str) -> None:
    name, target, terrain = config.model.name, config.task.name, config.terrain
    _check(config, ("tnarx", *_baselines.names_for(target)))
    table = load_table(config.data, config.site)
    listed = _records.listed_for(
        table, _stations.read_stations(config.data.stations or str(bundled("data") / "malaysia_stations.csv")), target
    )
    latitudes, longitudes = listed["latitude"].to_numpy(), listed["longitude"].to_numpy()
    crs = _rasters.utm_zone(latitudes, longitudes)
    grids = _rasters.read_terrain(
        terrain.dem, terrain.land_cover, terrain.classes, crs, *_rasters.to_metres(crs, latitudes, longitudes)
    )
    region = _places.Region(crs, grids)
    records = _records.records_of(table, _records.placed(listed, region, table.wind_height))
    times = _evaluation.trained_times(records, target, config.split.test)
    study = _evaluation.Study(
        name, target, records, region, config.model.narx, times, config.interval, config.seed, device
    )
    model, rows = _evaluation.evaluate_network(study, table.digest())

    predictions = rows[["time", "station", "split", "observed", "predicted", "lower", "upper"]]
    tested, unit = rows[rows["split"] == "test"], QUANTITIES[target].unit
    if tested.empty:
        raise SunvaneError("No two stations have records at the same time in the test period. Raise split.test.")
    write_csv(predictions, record.folder / "predictions.csv")
    scorer, columns = circular_score if target == "wind_direction" else score, ["predicted", *rows.columns[7:]]
    pooled = {column: scorer(tested["observed"], tested[column]) for column in columns}
    each = {
        column: {str(key): scorer(own["observed"], own[column]) for key, own in tested.groupby("station")}
        for column in columns
    }
    for column in columns:
        pooled[column]["mean_station_rmse"] = fmean(scores["rmse"] for scores in each[column].values())
    if config.interval is not None:
        turn = 360 if target == "wind_direction" else float("inf")
        reach, width = (tested["observed"] - tested["lower"]) % turn, (tested["upper"] - tested["lower"]) % turn
        pooled["predicted"] |= {"coverage": float((reach <= width).mean()), "width": float(width.mean())}
    early = rows[rows["split"] == "train"]
    scores = {"train": scorer(early["observed"], early["predicted"]), "test": pooled.pop("predicted")}
    scores |= {"test_on_raster": pooled.pop("on_raster")} if "on_raster" in pooled else {}
    record.result |= _about(model, Site(), None) | scores | {"baselines": pooled, "stations": each["predicted"]}
    record.metrics |= scores | {
        "test_rmse_of": {key: own["rmse"] for key, own in pooled.items()},
        "convergence": model.fit.history,
    }
    record.tags |= {"data_hash": model.data_hash, "split": "each station left out", "unit": unit}

    errors = pd.DataFrame(
        {
            name if key == "predicted" else key: {s: own["rmse"] for s, own in each[key].items()}
            for key in ["predicted", *pooled]
        }
    )
    plot_station_errors(errors, unit, record.folder / "stations.png")
    plot_series(
        predictions.assign(lower=float("nan")) if target == "wind_direction" else predictions,
        f"{target}, {unit}",
        record.folder / "series.png",
    )
    plot_scatter(predictions, f"{target}, {unit}", record.folder / "scatter.png")
    save_model(model, record.folder / "model")
    _print(
        f"{name}: {target} by {records.step} at {len(errors)} stations, each left out in turn, in {unit}", record.result
    )


def predict_at_place(model: NetworkModel, config: Any, record: Run) -> None:
    site = Site(**vars(config.site))
    data: Table | None = (
        load_table(config.data, replace(config.site, latitude=None, longitude=None, altitude=None))
        if config.data.is_given
        else None
    )
    predictions = model.predict(data, site=site, height=config.height, roughness=config.roughness, shear=config.shear)
    offset = predictions["time"].iloc[0].utcoffset()
    site = site.filled_from(Site(utc_offset=None if offset is None else offset.total_seconds() / 3600))
    record.result |= _about(model, site, config.height) | {"rows": predictions["predicted"].count()}
    write_predictions(record, predictions, site)
    rows = [
        [name, values.count(), values.min(), values.mean(), values.max()]
        for name, values in predictions.iloc[:, 1:].items()
    ]
    title = (
        f"{model.name}: {model.fit.target} by {model.records.step} at {config.height:g} m, in {record.result['unit']}"
    )
    print_table(title, ["", "rows", "lowest", "mean", "highest"], rows)


def _check(config: Any, models: tuple[str, ...]) -> None:
    if config.task.name not in ("wind_speed", "wind_direction"):
        raise SunvaneError(
            f"A network predicts wind, not task={config.task.name}. Add task=wind_speed or wind_direction."
        )
    if config.data.stations is None and (config.data.path or config.data.name != "malaysia"):
        raise SunvaneError("This needs a network. Add data.stations=FILE, with each station's latitude and longitude.")
    if config.model.name not in models:
        raise SunvaneError(
            f"model={config.model.name} does not predict {config.task.name} on a network. "
            f"Choose from {', '.join(models)}."
        )
    if config.horizon or config.data.station or config.split.name not in ("time", "leave_station_out"):
        raise SunvaneError(
            "A network is tested by split=leave_station_out, with no horizon and no data.station. Leave those out."
        )


def _about(model: NetworkModel, site: Site, height: float | None) -> dict[str, Any]:
    target = model.fit.target
    about = {"task": target, "target": target, "unit": QUANTITIES[target].unit, "step": model.records.step}
    return about | {
        "site": vars(site),
        "data_hash": model.data_hash,
        "model": model.name,
        "horizon": 0,
        "wind_height": height,
    }


def _print(title: str, result: dict[str, Any]) -> None:
    lines = {
        "training years": result["train"],
        "test": result["test"],
        "test, elevation from the raster": result.get("test_on_raster"),
    }
    lines |= {f"baseline {name}": scores for name, scores in result["baselines"].items() if name != result["model"]}
    rows = [[name, own.get("mean_station_rmse"), *(own[key] for key in HEADINGS)] for name, own in lines.items() if own]
    print_table(title, ["", "stations' mean RMSE", *HEADINGS.values()], rows)
    test = result["test"]
    if "coverage" in test:
        print(f"The intervals hold {test['coverage']:.1%} of the test rows.")
    best = min(result["baselines"], key=lambda name: result["baselines"][name]["mean_station_rmse"])
    if result["baselines"][best]["mean_station_rmse"] < test["mean_station_rmse"] * (1 - 1e-6):
        print(f"The {best} baseline beats {result['model']} on the test rows.")
