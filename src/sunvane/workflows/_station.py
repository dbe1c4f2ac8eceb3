"""`train` on stations that each have their own measurements."""

from dataclasses import asdict
from statistics import fmean
from typing import TYPE_CHECKING, Any

from sunvane._files import write_csv
from sunvane.forecasting import NEEDS, Task, Training, rmse_difference, score, train, verdict
from sunvane.models import Plugged
from sunvane.plots import plot_monthly_errors, plot_scatter, plot_series
from sunvane.results import print_table
from sunvane.workflows._explaining import explain
from sunvane.workflows._scores import interval_scores, print_scores, record_predictions, station_scores, unit_of
from sunvane.workflows.inputs import VALIDATION, load_table
from sunvane.workflows.output import Run
from sunvane.workflows.tracking import save_model

if TYPE_CHECKING:
    from sunvane.workflows.train import Config


def train_station(config: "Config", record: Run) -> None:
    name = config.model.name
    wavelet = config.model.wavelet if name == "wt_anfis" else None
    task, estimator = Task(**vars(config.task), horizon=config.horizon, wavelet=wavelet), _estimator(config)
    table = load_table(config.data, config.site)
    done = train(table, task, name, estimator, config.split, config.interval, config.rank_instruments)

    record_predictions(record, done.predictions, done.model, table)
    record.tags |= {"data_hash": done.model.data_hash, "split": str(config.split), "unit": unit_of(done.model)}
    _record_scores(record, done)
    explain(record, done)

    label = f"{task.target(done.model.step)}, {unit_of(done.model)}"
    plot_series(done.predictions, label).savefig(record.folder / "series.png")
    plot_scatter(done.predictions, label).savefig(record.folder / "scatter.png")
    best = record.result.get("skill", {}).get("baseline")
    rivals = {name: done.tested["predicted"]} | ({best: done.rivals[best]} if best else {})
    plot_monthly_errors(done.tested, rivals, label).savefig(record.folder / "monthly_errors.png")
    save_model(done.model, record.folder / "model")
    if done.validation is not None:
        errors = done.validation.filter(["time", "station", "observed", "predicted"])
        write_csv(errors, record.folder / "model" / VALIDATION)
    _print(done, record.result)


def _estimator(config: "Config") -> Any:
    """None for a baseline. PyTorch takes seconds to import, so only the models that need it do so."""
    settings = asdict(config.model)
    name, regressor, params, *_ = [settings.pop(key) for key in ("name", "regressor", "params", "wavelet", "narx")]
    if name in NEEDS:
        return None
    if name == "tnarx":
        from sunvane.models.tnarx import NARXRegressor

        return NARXRegressor(config.model.narx, config.seed, config.device)
    if name == "sklearn":
        return Plugged.named(regressor, params, config.seed)
    from sunvane.models.anfis import ANFISRegressor

    options = {swarm: settings.pop(swarm) for swarm in ("pso", "ga", "de")}.get(config.model.tuner)
    return ANFISRegressor(
        **settings, tuner_options=options or None, random_state=config.seed, device=config.device, verbose=True
    )


def _record_scores(record: Run, done: Training) -> None:
    model, tested, baselines = done.model, done.tested, done.baselines
    scores: dict[str, Any] = {"train": done.train, "test": done.test | interval_scores(tested)}
    if done.validation is not None:
        scores["validation"] = score(done.validation["observed"], done.validation["predicted"])
    record.metrics |= scores | {"test_rmse_of": {name: rival["rmse"] for name, rival in baselines.items()}}
    optional = {"stations": station_scores(tested), "folds": done.folds}
    record.result |= scores | {"baselines": baselines} | {key: value for key, value in optional.items() if value}
    if others := [name for name in baselines if name != model.name]:
        best = min(others, key=lambda name: baselines[name]["rmse"])
        skill = 1 - done.test["rmse"] / baselines[best]["rmse"] if baselines[best]["rmse"] else None
        difference = rmse_difference(tested, tested["predicted"], done.rivals[best], model.step, model.task.horizon)
        record.result["skill"] = {"baseline": best, "value": skill} | difference
        record.metrics["skill"] = skill


def _print(done: Training, result: dict[str, Any]) -> None:
    name, stations, test = done.model.name, result.get("stations", {}), result["test"]
    rows = {"train": done.train, "test": test}
    rows |= {f"test, {station}": scores for station, scores in stations.items() if len(stations) > 1}
    rows |= {f"test from {fold['from'][:10]}": fold for fold in done.folds}
    print_scores(done.model, rows | {f"baseline {key}": s for key, s in result["baselines"].items() if key != name})
    if len(stations) > 1:
        print(f"Mean of the stations' test RMSE: {fmean(scores['rmse'] for scores in stations.values()):.3f}")
    if "coverage" in test:
        print(
            f"The intervals hold {test['coverage']:.1%} of the test rows, and are {test['width']:.3g} wide on average."
        )
    if (skill := result.get("skill")) and skill["value"] is not None:
        best = skill["baseline"]
        if skill["value"] < -1e-6:
            rmses = f"RMSE {result['baselines'][best]['rmse']:.4g} against {test['rmse']:.4g}"
            print(f"The {best} baseline beats {name} on the test rows: {rmses}.")
        print(f"Skill against the best baseline, {best}: {skill['value']:+.1%}. {verdict(skill)}")
    if rises := result.get("instruments"):
        print_table(
            "Without this instrument, RMSE changes by", ["", "%"], [[k, f"{100 * v:+.1f}"] for k, v in rises.items()]
        )
