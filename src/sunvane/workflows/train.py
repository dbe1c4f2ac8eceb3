"""`sunvane train`. Its result.json names the task, step, site and data hash, so `export` can read the folder."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.forecasting._baselines import NEEDS
from sunvane.forecasting._model import Model
from sunvane.forecasting._splits import Split
from sunvane.forecasting._storage import SETTINGS
from sunvane.forecasting._tasks import Task
from sunvane.forecasting._training import Training, train
from sunvane.models._device import resolve_device
from sunvane.models.anfis import ANFISRegressor
from sunvane.reports._predictions import plot_convergence, plot_scatter, plot_series
from sunvane.workflows._data import DataConfig, SiteConfig, load_table
from sunvane.workflows._mlflow_model import save_model
from sunvane.workflows._run import Run, recording
from sunvane.workflows._scores import print_scores, record_predictions, station_scores, unit_of


@dataclass
class ModelConfig:
    """The name, the arguments of `ANFISRegressor`, and each swarm's own options."""

    name: str
    tuner: str
    rules: str
    n_mfs: Any
    membership: Any
    n_rules: int
    radius: float
    order: int
    iterations: int | None
    population: int
    polish: bool
    consequents: str
    ridge: float | None
    premise_penalty: float | None
    learning_rate: float
    batch_size: int
    pso: dict[str, Any] = field(default_factory=dict)
    ga: dict[str, Any] = field(default_factory=dict)
    de: dict[str, Any] = field(default_factory=dict)


@dataclass
class Config:
    task: Task
    data: DataConfig
    site: SiteConfig
    split: Split
    model: ModelConfig
    horizon: int
    interval: float | None
    seed: int
    device: str
    out: str | None


def run(config: Config) -> None:
    source = config.data.station or Path(config.data.path or config.data.name or "").stem
    with recording("train", config, f"{config.model.name} {config.task.name} {source}") as record:
        _check(config)
        device = str(resolve_device(config.device))
        table = load_table(config.data, config.site)
        done = train(table, config.task, config.model.name, _estimator(config), config.split, config.interval)

        record_predictions(record, done.predictions, done.model, table)
        stations = station_scores(done.predictions[done.predictions["split"] == "test"])
        scores = {"train": done.train, "test": done.test, "baselines": done.baselines}
        record.result |= {"seed": config.seed, "device": device} | scores | ({"stations": stations} if stations else {})
        record.metrics |= {"train": done.train, "test": done.test}
        record.metrics["test_rmse_of"] = {name: rival["rmse"] for name, rival in done.baselines.items()}
        record.tags |= {"task": config.task.name, "model": config.model.name, "data": source, "device": device}
        record.tags |= {"data_hash": done.model.data_hash, "split": str(config.split), "unit": unit_of(done.model)}
        _record_fits(record, done.model)

        label = f"{done.model.task.target(done.model.step)}, {unit_of(done.model)}"
        plot_series(done.predictions, label, record.folder / "series.png")
        plot_scatter(done.predictions, label, record.folder / "scatter.png")
        save_model(done.model, record.folder / "model")
        _print(done, stations)


def _check(config: Config) -> None:
    if config.horizon != 0:
        raise SunvaneError(
            f"horizon={config.horizon} is not available. Use horizon=0, which estimates each step from that step's "
            "other measurements."
        )
    if config.seed < 0:
        raise SunvaneError(f"seed must be 0 or more, not {config.seed}.")
    folder = Path(str(config.out), "model")
    if folder.exists() and not (folder / SETTINGS).is_file():
        raise SunvaneError(f"{folder} is not a saved model, and training would replace it. Choose another out.")


def _estimator(config: Config) -> ANFISRegressor | None:
    settings = asdict(config.model)
    if settings.pop("name") in NEEDS:
        return None
    options = {swarm: settings.pop(swarm) for swarm in ("pso", "ga", "de")}.get(config.model.tuner)
    return ANFISRegressor(
        **settings, tuner_options=options or None, random_state=config.seed, device=config.device, verbose=True
    )


def _record_fits(record: Run, model: Model) -> None:
    """Each fit's inputs and, for ANFIS, its structure and its errors during tuning, in the target's unit."""
    record.result["fits"] = [{"station": name or None, "inputs": fit.task.inputs} for name, fit in model.fits.items()]
    if model.name in NEEDS:
        return
    fits = list(model.fits.values())
    for entry, fit in zip(record.result["fits"], fits, strict=True):
        entry |= {key: value for key, value in fit.estimator.structure_.items() if key != "validation_rmse"}
    curves = {name: list(fit.estimator.history_ * fit.error_scale) for name, fit in model.fits.items()}
    plot_convergence(curves, unit_of(model), record.folder / "convergence.png")

    def pooled(errors: list[float]) -> float:
        return (sum(error**2 for error in errors) / len(errors)) ** 0.5

    steps = range(max(map(len, curves.values())))
    # A tuner that stopped early holds its last error.
    record.metrics["convergence"] = [pooled([curve[: step + 1][-1] for curve in curves.values()]) for step in steps]
    if fits[0].estimator.rmse_before_polish_ is not None:
        before = pooled([fit.estimator.rmse_before_polish_ * fit.error_scale for fit in fits])
        record.result["train_rmse_before_polish"] = record.metrics["train_rmse_before_polish"] = before


def _print(done: Training, stations: dict[str, dict[str, float]]) -> None:
    rows = {"train": done.train, "test": done.test}
    rows |= {f"test, {name}": scores for name, scores in stations.items() if len(stations) > 1}
    rivals = {name: scores for name, scores in done.baselines.items() if name != done.model.name}
    print_scores(done.model, rows | {f"baseline {name}": scores for name, scores in rivals.items()})
    if len(stations) > 1:
        print(f"Mean of the stations' test RMSE: {fmean(scores['rmse'] for scores in stations.values()):.3f}")
    best = min(rivals, key=lambda name: rivals[name]["rmse"], default=None)
    if best and rivals[best]["rmse"] < done.test["rmse"] * (1 - 1e-6):
        print(
            f"The {best} baseline beats {done.model.name} on the test rows: "
            f"RMSE {rivals[best]['rmse']:.4g} against {done.test['rmse']:.4g}."
        )
