"""Rank the tracked runs that were tested on the same rows."""

import itertools
import math
import statistics
import tempfile
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.results import print_table
from sunvane.workflows._pairing import Tested, paired, read_tested
from sunvane.workflows.tracking._store import connect, database, store_errors

_CONTEST = ("task", "data_hash", "split", "horizon", "n")
_METRICS = ("rmse", "mape", "mabe", "mbe", "r", "r2")
_SETTING_PREFIXES = ("model.", "task.", "site.")
_PRICES = ("extra_cost", "real_lpsp")
_MOST_SETTINGS_SHOWN = 3


def rank_runs(task: str | None, data_hash: str | None, by: str) -> list[dict[str, Any]]:
    """An entry for each model and its settings, with means over seeds, best first within each contest."""
    if by not in ("rmse", "cost"):
        raise SunvaneError(f"Unknown by={by}. Choose from rmse, cost.")
    contests: dict[tuple[Any, ...], dict[Any, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for run in _finished_training_runs():
        tags, params = run.data.tags, run.data.params
        if task in (None, tags["task"]) and data_hash in (None, tags["data_hash"]):
            contest = (
                tags["task"],
                tags["data_hash"],
                tags["split"],
                int(params["horizon"]),
                int(run.data.metrics["test_n"]),
            )
            settings = tuple(sorted(item for item in params.items() if item[0].startswith(_SETTING_PREFIXES)))
            contests[contest][settings].setdefault(params["seed"], run)  # a repeated seed counts once, its latest run
    if not contests:
        scope = " of that task and data" if task or data_hash else ""
        raise SunvaneError(
            f"There are no finished training runs{scope} in {database() or 'the MLflow store'}. "
            "Run `sunvane train` first, or give model=DIR to score a saved model."
        )
    ranking = []
    for contest, variants in sorted(contests.items()):
        others = [dict(settings) for settings in variants]
        entries = [_entry(list(runs.values()), dict(settings), others) for settings, runs in variants.items()]
        entries.sort(key=lambda entry: entry["rmse"])
        _compare_with_best(entries)
        if by == "cost":  # too small a system is as much an error as too large a one
            entries.sort(key=lambda entry: math.inf if entry["extra_cost"] is None else abs(entry["extra_cost"]))
        for rank, entry in enumerate(entries, start=1):
            ranking.append(dict(zip(_CONTEST, contest, strict=True)) | {"rank": rank} | entry)
    return ranking


def best_run(task: str, experiment: str | None, data_hash: str | None) -> str:
    """The id of the estimate with the lowest validation error. Only runs on the same data can be compared."""
    runs = [
        run
        for run in _finished_training_runs(experiment)
        if run.data.tags["task"] == task and "validation_rmse" in run.data.metrics and run.data.params["horizon"] == "0"
    ]
    runs = [run for run in runs if run.data.tags["data_hash"] == data_hash] or runs
    if not runs:
        raise SunvaneError(f"No finished run of task={task} has a validation error. Run `sunvane train` first.")
    if len(sources := {run.data.tags["data_hash"]: run.data.tags["data"] for run in runs}) > 1:
        raise SunvaneError(
            f"The runs of task={task} are on different data: {', '.join(sources.values())}. "
            "Choose with data.path=FILE, or give a run's id."
        )
    return str(min(runs, key=lambda run: run.data.metrics["validation_rmse"]).info.run_id)


def print_ranking(ranking: list[dict[str, Any]]) -> None:
    for _, group in itertools.groupby(ranking, key=lambda entry: [entry[key] for key in _CONTEST]):
        entries = list(group)
        title = "{task} on {data} ({data_hash}), {split}, horizon {horizon}, {n} test rows, in {unit}".format(
            **entries[0]
        )
        rows = [
            [
                _label(entry),
                len(entry["seeds"]),
                *(entry[key] for key in ("rmse", "rmse_std", "mape", "mabe", "r2")),
                {True: "yes", False: "no", None: None}[entry.get("against_best", {}).get("differ")],
            ]
            for entry in entries
        ]
        header = ["model", "seeds", "RMSE", "± std", "MAPE %", "MABE", "R²", "really worse"]
        if any(entry["extra_cost"] is not None for entry in entries):
            header += ["extra cost", "real LPSP"]
            for row, entry in zip(rows, entries, strict=True):
                row += [None if entry[key] is None else f"{entry[key]:.2%}" for key in _PRICES]
        print_table(title, header, rows)


def _compare_with_best(entries: list[dict[str, Any]]) -> None:
    """By each entry's latest run. One whose files are gone is left without a verdict."""
    if len(entries) < 2:
        return
    client = connect()[0]

    def tested(entry: dict[str, Any]) -> Tested:
        with tempfile.TemporaryDirectory() as folder, store_errors():
            for name in ("result.json", "predictions.csv"):
                client.download_artifacts(entry["run_ids"][0], name, folder)
            return read_tested(Path(folder))

    with suppress(SunvaneError):
        best = tested(entries[0])
        for entry in entries[1:]:
            with suppress(SunvaneError):
                entry["against_best"] = paired(tested(entry), best)


def _finished_training_runs(name: str | None = None) -> list[Any]:
    """Latest first."""
    if (file := database()) and not file.exists():  # looking must not create a store
        return []
    client, experiment = connect()
    wanted, token = "tags.command = 'train' and attributes.status = 'FINISHED'", None
    runs: list[Any] = []
    with store_errors():
        if name is not None:
            if (found := client.get_experiment_by_name(name)) is None:
                raise SunvaneError(f"The MLflow store has no experiment {name!r}. Check the name.")
            experiment = found.experiment_id
        while True:
            page = client.search_runs([experiment], wanted, order_by=["attributes.start_time DESC"], page_token=token)
            runs += page
            if not (token := page.token):
                return runs


def _entry(runs: list[Any], settings: dict[str, str], others: list[dict[str, str]]) -> dict[str, Any]:
    namesakes = [other for other in others if other["model.name"] == settings["model.name"]]
    entry = {key: runs[0].data.tags[key] for key in ("model", "data", "unit")} | {
        "settings": {key: value for key, value in settings.items() if any(o.get(key) != value for o in namesakes)},
        "seeds": [int(run.data.params["seed"]) for run in runs],
        "run_ids": [run.info.run_id for run in runs],
    }
    for name in _METRICS:
        values = [run.data.metrics[f"test_{name}"] for run in runs if f"test_{name}" in run.data.metrics]
        entry[name] = statistics.fmean(values) if values else None
        entry[f"{name}_std"] = statistics.stdev(values) if len(values) > 1 else None
    for name in _PRICES:
        values = [run.data.metrics[name] for run in runs if name in run.data.metrics]
        entry[name] = statistics.fmean(values) if values else None
    return entry


def _label(entry: dict[str, Any]) -> str:
    """The model's name, and what sets it apart from others of that name."""
    # Backward, so that the task's form comes before the details of a tuner.
    settings = [f"{key.partition('.')[2]}={value}" for key, value in reversed(entry["settings"].items())]
    more = ["..."] if len(settings) > _MOST_SETTINGS_SHOWN else []
    return " ".join([entry["model"], *settings[:_MOST_SETTINGS_SHOWN], *more])
