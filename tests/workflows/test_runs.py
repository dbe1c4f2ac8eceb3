"""What MLflow is told of a job or a sweep: its name, its parent, its data, and nothing for a mistake."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from _runs import run
from mlflow.entities import ViewType

from sunvane import SunvaneError
from sunvane._work import note_work
from sunvane.cli import main
from sunvane.workflows import adequacy
from sunvane.workflows.config import settings
from sunvane.workflows.execution._jobs import Job, _record, _run_in_worker
from sunvane.workflows.execution._transfer import PackedInputs
from sunvane.workflows.output import recording
from sunvane.workflows.tracking import connect, save_views

pytestmark = pytest.mark.usefixtures("quick_commands")

SUN = ["task=solar", "data.path=station.csv", "site.latitude=45", "rank_instruments=false"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, station_csv):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("runs"))
        patch.setattr("sunvane.forecasting.CrossValidation._figures", lambda self: {})
        Path("station.csv").write_text(station_csv.read_text())
        yield


@pytest.fixture
def runs(folder, monkeypatch, request):
    """Gives the runs of an experiment of the test's own, with the first first."""
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", request.node.name)

    def in_order():
        client, experiment = connect()
        return client.search_runs([experiment], run_view_type=ViewType.ALL, order_by=["attributes.start_time ASC"])

    return in_order


def view_of_the_link():
    key = save_views().rpartition("viewStateShareKey=")[2]
    client, experiment = connect()
    return json.loads(json.loads(client.get_experiment(experiment).tags[f"mlflow.sharedViewState.{key}"])["state"])


def test_a_sweep_is_a_parent_that_names_its_best_child(runs, monkeypatch):
    def report_sweep(run_ids, folder):
        reports.append((run_ids, folder))
        (folder / "ranking.csv").write_text("rank")

    reports = []
    monkeypatch.setattr("sunvane.workflows.ranking.report_sweep", report_sweep)
    assert main(["train", "-m", *SUN, "model=climatology,ridge", "seed=3", "out=sweep"]) == 0
    parent, flat, line = runs()
    assert [one.info.run_name for one in (parent, flat, line)] == [
        "sweep of model: solar station seed=3",
        "climatology solar station seed=3",
        "ridge solar station seed=3",
    ]
    assert flat.data.tags["mlflow.parentRunId"] == line.data.tags["mlflow.parentRunId"] == parent.info.run_id
    assert (parent.info.status, parent.data.params["model"]) == ("FINISHED", "climatology,ridge")
    assert (parent.data.tags["command"], parent.data.tags["best_run_id"]) == ("sweep", line.info.run_id)
    assert parent.data.metrics["best_test_rmse"] == line.data.metrics["test_rmse"]
    assert reports == [([flat.info.run_id, line.info.run_id], Path("sweep"))]
    assert [file.path for file in connect()[0].list_artifacts(parent.info.run_id)] == ["ranking.csv"]
    assert [key for key in line.data.params if key.startswith("nwp.")] == ["nwp.path"]

    [data] = [one.dataset for one in line.inputs.dataset_inputs]
    assert (data.name, data.digest) == ("station", line.data.tags["data_hash"])
    assert json.loads(data.source) == {"uri": "station.csv"} and json.loads(data.profile)["num_rows"] == 3 * 365
    assert "sunshine" in data.schema

    view = view_of_the_link()
    client, experiment = connect()
    shown = client.search_runs([experiment], view["searchFilter"], order_by=[view["orderByKey"]])
    assert view["orderByAsc"] and [one.info.run_id for one in shown] == [
        one.info.run_id for one in (line, flat, parent)
    ]
    for metric in ("validation_rmse", "test_rmse", "test_mape", "test_r2", "skill"):
        assert f"metrics.`{metric}`" in view["selectedColumns"] and metric in line.data.metrics


def test_lone_runs_are_named_by_what_was_changed_and_never_alike(runs, monkeypatch):
    for keys in (["horizon=0", "seed=0"], ["horizon=2"], ["site.latitude=44"], []):
        run("train", *SUN, "model=climatology", "interval=null", *keys)
    endings = [one.info.run_name.removeprefix("climatology solar station") for one in runs()]
    assert endings == ["", " horizon=2", " site.latitude=44.0", " #2"]
    assert view_of_the_link()["orderByKey"] == "metrics.`test_rmse`"  # as none has a validation error
    monkeypatch.setattr("sunvane.workflows.tracking._views._RUNS_ON_A_PAGE", 3)
    assert view_of_the_link()["searchFilter"].endswith("tags.task = 'solar'")


@pytest.mark.parametrize(
    "line",
    [
        "train model=nope",
        "train model.rules=gird",
        "train task.inputs=[wind_sped]",
        "train data.path=nope.csv",
        "train -m model.rules=grid,gird",
        "train -m model=ridge,anfis model.membership=bel",
        "train -m model=ridge task.inputs=[wind_speed],[wind_sped]",
        "train -m model=ridge data.path=nope.csv seed=0,1",
        "train -m task=wind_speed model=ridge data.path=station.csv,nope.csv",
        "simulate -m weather.name=miami,mimi",
        "size -m search=auto,fast",
        "study size.search=fast models.solar=[ridge] models.wind_speed=[ridge]",
        "adequacy years=-1",
    ],
)
def test_a_mistake_makes_no_run(line, runs):
    assert main([*line.split(), "out=mistaken"]) == 2
    assert not runs() and not list(Path("mistaken").rglob("*.*"))


@pytest.mark.parametrize(("error", "status"), [(SunvaneError("It broke."), "FAILED"), (KeyboardInterrupt(), "KILLED")])
def test_a_sweep_that_breaks_off_says_so(error, status, runs, monkeypatch):
    def evaluate(*arguments, seed, **options):
        if seed == 1:
            note_work()
            assert runs()[-1].info.status == "RUNNING"
            raise error
        return real_evaluate(*arguments, seed=seed, **options)

    real_evaluate = adequacy.evaluate
    monkeypatch.setattr(adequacy, "evaluate", evaluate)
    assert main(["adequacy", "-m", "years=100", "seed=0,1,2"]) in (2, 130)
    assert [one.info.status for one in runs()] == [status, "FINISHED", status]


def test_a_crash_on_a_worker_is_a_failed_run(runs, monkeypatch):
    monkeypatch.setattr(adequacy, "evaluate", lambda *arguments, **options: 1 / 0)
    job = Job("adequacy", settings("adequacy", adequacy.Config, {"out": "crashed"}))
    with pytest.raises(ZeroDivisionError):
        _record(job, _run_in_worker(PackedInputs(), job))
    [failed] = runs()
    assert (failed.info.status, failed.data.tags["error"]) == ("FAILED", "division by zero")


def test_a_sweep_whose_workers_die_is_a_failed_run(runs, monkeypatch):
    def die(*arguments):
        raise SunvaneError("A worker process died.")

    monkeypatch.setattr("sunvane.workflows.execution._jobs.as_finished", die)
    assert main(["adequacy", "-m", "seed=0,1", "workers=2"]) == 2
    assert [(one.info.run_name, one.info.status) for one in runs()] == [("sweep of seed: adequacy rbts", "FAILED")]


def test_a_sweep_of_an_untracked_command_makes_no_run(runs):
    assert main(["inspect", "-m", "data.path=station.csv", "site.latitude=44,45"]) == 0
    assert not runs()


@dataclass
class Config:
    out: str = "odd"
    units: dict = field(default_factory=dict)


def test_any_name_and_value_reaches_the_store(runs):
    names = ["Rad (daily)", "Rad [daily]", "Rad _daily_", "°C", "a//b/", "/../up", "x" * 300 + "1", "x" * 300 + "2"]
    values = [f"{'v' * 7000}{number}" for number in range(len(names))]
    for _ in range(2):
        with recording("train", Config(units=dict(zip(names, values, strict=True))), 'it\'s 100% "odd" \\') as record:
            record.metrics = {name: number for number, name in enumerate(names)}
            record.tags = dict(zip(names, values, strict=True))
    first, second = runs()
    assert sorted(first.data.metrics.values()) == list(range(len(names))) and first.data.metrics["Rad _daily_"] == 2
    assert len(set(first.data.params.values())) == len(names) + 1
    assert len([value for value in set(first.data.tags.values()) if value.startswith("vvv")]) == len(names)
    assert second.info.run_name == f"{first.info.run_name} #2"


def test_the_views_of_models_leave_out_a_search_and_nothing_else(runs):
    client, experiment = connect()
    for command in ("tune", "trial", "train", "sweep", "evaluate"):
        run_id = client.create_run(experiment, tags={"command": command}).info.run_id
        client.log_metric(run_id, "validation_rmse", 1.0)
    shown = client.search_runs([experiment], view_of_the_link()["searchFilter"])
    assert {one.data.tags["command"] for one in shown} == {"train", "sweep", "evaluate"}
