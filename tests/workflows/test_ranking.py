"""`sunvane evaluate` as a ranking, the ranking that ends a sweep, and experiments that declare a sweep."""

import json
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pytest

from sunvane import SunvaneError, SunvaneWarning
from sunvane.cli import main
from sunvane.comparison import compare
from sunvane.workflows import train
from sunvane.workflows.config import jobs, settings
from sunvane.workflows.output import recording
from sunvane.workflows.ranking import report_sweep
from sunvane.workflows.tracking import add_metrics, connect

pytestmark = pytest.mark.usefixtures("quick_commands")

TUNERS = ["anfis", "anfis_pso", "anfis_ga", "anfis_de", "wt_anfis"]


def result(folder):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


def ranked(*keys):
    assert main(["evaluate", *keys, "figures=null", "out=ranked"]) == 0
    return result("ranked")["runs"]


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    """The race with one seed at one station, in a folder whose store every test here shares."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("race"))
        assert main(["train", "experiment=race", "seed=3", "data.station=Mersing", "out=race"]) == 0
        yield sorted(file.parent for file in Path("race").glob("*/result.json"))


def test_the_race_starts_all_tuners_alike_and_ends_in_one_table(race):
    results = [result(folder) for folder in race]
    assert [each["model"] for each in results] == TUNERS and not any(each["warnings"] for each in results)
    client, _ = connect()
    curves = [client.get_metric_history(each["run_id"], "convergence") for each in results[:4]]
    assert [curve[0].value for curve in curves] == pytest.approx([curves[0][0].value] * 4, rel=1e-4)
    assert max(map(len, curves)) == 1 + 30

    table = pd.read_csv("race/ranking.csv").query("not is_baseline")
    assert set(table["model"]) == set(TUNERS) and set(table["contest"]) == {1}
    assert table["validation_rmse"].is_monotonic_increasing and table["test_rmse"].nunique() == 5
    assert "Validation is on the 102 rows" in Path("race/ranking.md").read_text(encoding="utf-8")  # 105 less a warm-up
    assert len(list(Path("race").glob("ranking_*.png"))) == 4
    assert compare("race").table["p_holm"][1:5].tolist() == pytest.approx(table["p_holm"][1:].tolist())


def test_evaluate_ranks_by_cost_and_without_the_files_of_runs(race):
    by_validation = ranked("task=wind_power_density")
    last, other = by_validation[-1], by_validation[1]
    add_metrics(last["run_ids"][0], {"extra_cost": 0.01, "real_lpsp": 0.0}, {})
    add_metrics(other["run_ids"][0], {"extra_cost": -0.02, "real_lpsp": 0.1}, {})
    assert [run["model"] for run in ranked("task=wind_power_density", "by=cost")[:2]] == [last["model"], other["model"]]

    shutil.move("mlruns", "gone")
    without_files = {run["model"]: run for run in ranked("task=wind_power_density")}
    shutil.move("gone", "mlruns")
    assert all(without_files[run["model"]]["rmse"] == run["rmse"] for run in by_validation)
    assert not any("against_best" in run for run in without_files.values())
    assert len(result("ranked")["baselines"]) == 4


def test_the_ranking_of_a_sweep_spares_a_users_file_and_does_not_fail(race, capsys):
    Path("mine").mkdir()
    Path("mine/ranking.csv").write_text("mine")
    report_sweep([result(race[0])["run_id"]], Path("mine"))
    printed = capsys.readouterr()
    assert Path("mine/ranking.csv").read_text() == "mine" and "unsaved-" in printed.err
    assert "1. anfis" in printed.out and "anfis_pso" not in printed.out


def test_a_long_sweep_is_brief_and_its_folder_stands_for_it_alone(race, capsys, monkeypatch):
    monkeypatch.setattr("sunvane.workflows.execution._sweeps._MAX_TRAININGS_IN_FULL", 1)
    monkeypatch.setattr("sunvane.forecasting._holdout.baseline_tasks", lambda *_: {})  # these three take most time
    monkeypatch.setattr("sunvane.forecasting.CrossValidation._figures", lambda _: {})
    monkeypatch.setattr("sunvane.comparison.Comparison._figures", lambda _: {})
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "again")
    shutil.copytree("race", "again")
    command = ["train", "-m", "model=cubic_law", "seed=0,1", "model.order=0", "data.station=Mersing", "workers=1"]
    assert main([*command, "out=again"]) == 0
    printed = capsys.readouterr()
    rmses = [result("again/1_1")[part]["rmse"] for part in ("validation", "test")]
    line = f"[2/2] seed=1: validation RMSE {rmses[0]:#.4g}, test RMSE {rmses[1]:#.4g}, in {Path('again/1_1')}"
    assert printed.out.splitlines()[1] == line
    assert printed.err.count("does not read model.order") == 1 and result("again/1_1")["warnings"]
    with pytest.warns(SunvaneWarning, match="and not 0_anfis, 1_anfis_pso"):
        assert compare("again").table["model"].tolist() == ["cubic_law"]

    Path("again/ranking.tex").write_text("mine")
    assert main([*command, "seed=5,6", "out=again"]) == 2
    assert "ranking.tex would be replaced" in capsys.readouterr().err and not Path("again/0_5").exists()


def test_a_training_is_kept_whole_when_another_command_takes_its_folder(race, capsys):
    shutil.copytree(race[0], "taken")
    for _ in range(2):
        assert main(["evaluate", "task=wind_power_density", "figures=null", "out=taken"]) == 0
    assert capsys.readouterr().err.count("The whole training is kept") == 1
    assert result("taken")["command"] == "evaluate" and result("taken/earlier-training-1") == result(race[0])
    assert Path("taken/earlier-training-1/model/model.json").is_file()


@dataclass
class Config:
    out: str
    seed: int = 0
    horizon: int = 0
    device: str = "cpu"
    model: dict = field(default_factory=lambda: {"name": "tnarx"})
    data: dict = field(default_factory=dict)
    terrain: dict = field(default_factory=dict)
    nwp: dict = field(default_factory=dict)


def test_only_runs_that_differ_in_nothing_but_the_seed_share_a_line(race, capsys):
    usual = {"data": {"path": "wind.csv", "stations": "all.csv"}, "terrain": {"dem": None}}
    changes = [
        {},
        {"seed": 1, "device": "cuda", "data": {"path": "./wind.csv", "stations": "all.csv"}},
        {"seed": 2, "nwp": {"path": None, "coverage": 0.8}},
        {"data": {"path": "wind.csv", "stations": "coast.csv"}},
        {"terrain": {"dem": "hills.tif"}},
        {"data": usual["data"] | {"keep": ["rain"]}},
    ]
    for number, change in enumerate(changes):
        with recording("train", Config(f"net_{number}", **usual | change)) as record:
            record.metrics = {part: {"n": 100, "rmse": number} for part in ("validation", "test")}
            record.tags = dict.fromkeys(["data", "data_hash", "split", "unit"], "same")
            record.tags |= {"task": "wind_speed", "model": "tnarx"}
    lines = [(entry["rmse"], sorted(entry["seeds"])) for entry in ranked("task=wind_speed")]
    assert lines == [(1, [0, 1, 2]), (3, [0]), (4, [0]), (5, [0])]
    printed = capsys.readouterr().out
    assert "stations=coast.csv" in printed and "dem=hills.tif" in printed and "keep=[rain]" in printed


@pytest.mark.parametrize(("key", "cause"), [("by=test", "rmse, cost"), ("figures=gif", "png, svg, pdf")])
def test_a_mistaken_key_of_a_ranking_is_named(key, cause, capsys):
    assert main(["evaluate", key]) == 2
    assert cause in capsys.readouterr().err


def configs(*keys, sweep=False):
    return [config for _, config in jobs("train", train.Config, [*keys, "out=runs"], sweep)]


def test_a_users_keys_win_over_the_race():
    assert [config.seed for config in configs("experiment=race", "model=anfis")] == [0, 1, 2]
    chosen = configs("experiment=race", "seed=0,1", "model=anfis_ga", "model.n_rules=8", "task.inputs=a,b")
    assert [Path(config.out).name for config in chosen] == ["0_0", "1_1"]
    assert {(config.model.tuner, config.model.n_rules, config.model.polish) for config in chosen} == {("ga", 8, False)}
    assert chosen[0].task.inputs == ["a", "b"]
    assert [config.out for config in configs("experiment=race", "seed=0", "model=anfis")] == ["runs"]


def test_the_race_goes_on_without_wavelets_where_they_cannot_run(capsys):
    chosen = configs("experiment=race", "seed=0", "horizon=3", "all_leads=true")
    assert [config.model.name for config in chosen] == TUNERS[:-1]
    assert "Wavelets are left out" in capsys.readouterr().err


def test_a_users_own_experiment_may_sweep(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text("horizon: 2\nsweep:\n  seed: range(2)\n  model: {n_mfs: [2, [2, 3]]}")
    swept = [(config.horizon, config.seed, config.model.n_mfs) for config in configs(f"experiment={file}")]
    assert swept == [(2, 0, 2), (2, 0, [2, 3]), (2, 1, 2), (2, 1, [2, 3])]
    with pytest.raises(SunvaneError, match="single job"):
        settings("train", train.Config, {"experiment": str(file)})


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [("[1]", "must hold keys"), ("{sede: [1]}", "seed"), ("{seed: []}", "no values"), ("{out: [a]}", "cannot sweep")],
)
def test_a_mistake_in_a_sweep_is_named(tmp_path, sweep, cause):
    (tmp_path / "mine.yaml").write_text(f"sweep: {sweep}")
    with pytest.raises(SunvaneError, match=cause):
        configs(f"experiment={tmp_path / 'mine.yaml'}")
