import inspect
import json
import shutil
import signal
from pathlib import Path

import mlflow
import pandas as pd
import pytest
import yaml

import sunvane as sv
from sunvane._files import bundled
from sunvane.cli import main
from sunvane.workflows.tracking import connect

pytestmark = pytest.mark.usefixtures("quick_commands")

QUICK = ["data.station=Mersing", "model=ridge"]


def result(folder):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """The default run, in a folder whose store every test here shares."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("runs"))
        assert main(["train", "out=déjà vu, [1]"]) == 0
        yield Path("déjà vu, [1]")


def test_default_anfis_beats_the_best_of_the_thesis(trained):
    stations = result(trained)["stations"].values()
    assert [scores["n"] for scores in stations] == [27] * 4
    assert sum(scores["rmse"] for scores in stations) / 4 < 3.43  # Hossain 2017, the best model of each station


def test_the_run_is_in_mlflow(trained):
    client, saved = connect()[0], result(trained)
    run = client.get_run(saved["run_id"])
    assert (run.info.status, run.data.params["seed"], run.data.tags["data_hash"]) == (
        "FINISHED",
        "0",
        saved["data_hash"],
    )
    assert run.data.metrics["test_rmse"] == saved["test"]["rmse"]
    assert len(client.get_metric_history(saved["run_id"], "convergence")) > 1
    assert {"model", "series.png", "predictions.csv"} <= {file.path for file in client.list_artifacts(saved["run_id"])}


def test_a_saved_model_repeats_its_predictions_by_every_route(trained):
    expected = pd.read_csv(trained / "predictions.csv")["predicted"].to_numpy()
    assert main(["predict", f"model={trained}/model", "data=malaysia", "out=again"]) == 0
    assert pd.read_csv("again/predictions.csv")["predicted"].to_numpy() == pytest.approx(expected)
    loaded = mlflow.pyfunc.load_model(str(trained / "model"))
    rows = pd.read_csv(bundled("data") / "malaysia_monthly_wind.csv")[["station", "month", "wind_speed"]]
    assert loaded.predict(rows)["predicted"].to_numpy() == pytest.approx(expected)
    assert main(["evaluate", f"model={trained}", "data=malaysia", "out=scored"]) == 0
    assert result("scored")["test"] == pytest.approx(result(trained)["test"])


def test_a_sweep_is_ranked_with_its_seeds(trained):
    data = "data.station=Bayan Lepas"
    assert main(["train", "-m", "model=climatology,cubic_law", "seed=0,1", data, "out=sweep"]) == 0
    assert len(list(Path("sweep").glob("*/result.json"))) == 4
    assert main(["evaluate", "data=malaysia", data, "out=ranked"]) == 0
    ranked = [(entry["model"], sorted(entry["seeds"]), entry["rmse_std"]) for entry in result("ranked")["runs"]]
    assert ranked == [("cubic_law", [0, 1], 0), ("climatology", [0, 1], 0)]


@pytest.mark.parametrize(
    ("preset", "tuner", "rows"), [("hossain", "pso", 27), ("hossain_92_40", "ga", 40), ("hossain_80_52", "de", 52)]
)
def test_presets_run_on_raw_speed(trained, preset, tuner, rows):
    settings = [f"experiment={preset}", f"model=anfis_{tuner}", "model.iterations=3", "data.station=Mersing"]
    assert main(["train", *settings, f"out={preset}"]) == 0
    saved = result(preset)
    assert (saved["test"]["n"], saved["fits"][0]["inputs"], saved["fits"][0]["n_rules"]) == (rows, ["wind_speed"], 3)
    assert saved["train_rmse_before_polish"] == pytest.approx(saved["train"]["rmse"], rel=1e-3)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("trian", "Unknown command"),
        ("train seed=abc", "seed=abc"),
        ("train sede=1", "Did you mean seed?"),
        ("train model=magic", "Unknown model"),
        ("train model=anfis_pso model.pso.speed=1", "speed"),
        ("train data.path=nowhere.csv", "nowhere.csv"),
        ("train task=solar", "'irradiation'"),
        ("train split.test=130", "Too few rows"),
        ("train device=cuda:99", "CUDA"),
        ("train horizon=-1", "horizon must be at least 0"),
        ("train horizon=1000000000000", "at most 100000"),
        ("train split=blocks split.blocks=1000000000000", "split.blocks must be"),
        ("train split=rolling split.folds=1000000000", "split.folds must be"),
        ("train model=ridge model.params.alpha=1", "are for model=sklearn"),
        ("train model=persistence", "horizon=1 or more"),
        ("train model=wt_anfis model.wavelet.family=morl", "discrete wavelet"),
        ("train model=sklearn model.regressor=pathlib.Path", "not a scikit-learn regressor"),
        ("predict model=nowhere data=miami", "no saved model"),
        ("ui port=0", "port"),
    ],
)
def test_a_mistake_gets_one_message(trained, capsys, command, cause):
    assert main(command.split()) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert cause in message


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("model.json", '{"format_version": 99}', "Upgrade"),
        ("model.json", "{", "damaged"),
        ("weights.safetensors", "", "damaged"),
    ],
)
def test_an_unreadable_model_is_named_so(trained, tmp_path, capsys, file, text, cause):
    (shutil.copytree(trained / "model", tmp_path / "model") / file).write_text(text)
    assert main(["predict", f"model={tmp_path}", "data=malaysia"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_is_marked_and_leaves_nothing(trained, monkeypatch, stop):
    monkeypatch.setattr("sunvane.workflows.train.write_mlflow_files", lambda *_: signal.raise_signal(stop))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        assert main(["train", *QUICK, "out=stopped"]) == 128 + stop
    finally:
        signal.signal(signal.SIGINT, previous)
    client, experiment = connect()
    assert client.search_runs([experiment])[0].info.status == "KILLED" and not Path("stopped").exists()


def test_a_folder_of_the_users_is_not_replaced(trained, tmp_path):
    users_file = tmp_path / "model" / "model.json"
    users_file.parent.mkdir()
    users_file.write_text("mine")
    assert main(["train", *QUICK, f"out={tmp_path}"]) == 2
    assert users_file.read_text() == "mine"


def test_a_mistake_leaves_no_run(trained):
    client, experiment = connect()
    run_count = len(client.search_runs([experiment]))
    assert main(["train", *QUICK, "split.test=130"]) == 2
    assert len(client.search_runs([experiment])) == run_count


def test_two_runs_are_compared_on_their_own_test_rows_or_on_data(trained, capsys):
    assert main(["train", "model=climatology", "out=flat"]) == 0
    assert "baseline beats climatology" in capsys.readouterr().out
    for data in ([], ["data=malaysia"]):
        assert main(["evaluate", f"model={trained}/model", "against=flat", *data, "out=compared"]) == 0
        found = result("compared")["comparison"]
        assert found["difference"] == pytest.approx(result(trained)["test"]["rmse"] - result("flat")["test"]["rmse"])
        assert found["differ"] and found["upper"] < 0


def test_the_exported_fis_predicts_like_the_model(trained):
    assert main(["train", "data.station=Mersing", "model.rules=grid", "out=one"]) == 0
    assert main(["predict", "model=one/model.fis", "data=malaysia", "data.station=Mersing", "out=fis"]) == 0
    expected, found = (pd.read_csv(f"{folder}/predictions.csv")["predicted"].to_numpy() for folder in ("one", "fis"))
    assert found == pytest.approx(expected)
    assert Path("one/rules.txt").read_text(encoding="utf-8").count("then pattern_factor =") == 8


def test_salisus_preset_has_a_system_for_each_component(trained):
    assert main(["train", "experiment=salisu", "data.step=day", "interval=null", "out=salisu"]) == 0
    assert len(list(Path("salisu").glob("*.fis"))) == 3 and len(result("salisu")["fits"][0]["inputs"]) == 12


def test_a_regressor_is_plugged_in_from_config_and_forecasts_months_ahead(trained):
    keys = ["model=sklearn", "model.regressor=sklearn.ensemble.ExtraTreesRegressor", "model.params.n_estimators=5"]
    assert main(["train", *keys, "data.station=Mersing", "horizon=3", "out=trees"]) == 0
    assert main(["predict", "model=trees", "data=malaysia", "data.station=Mersing", "out=ahead"]) == 0
    ahead = pd.read_csv("ahead/predictions.csv").dropna(subset="predicted")
    assert ahead["time"].tolist()[-4:] == ["2014-12-01", "2015-01-01", "2015-02-01", "2015-03-01"]


def test_a_model_of_format_1_still_predicts_what_it_did(trained):
    folder = Path(__file__).parents[1] / "stored" / "format_1"
    assert main(["predict", f"model={folder}/model", "data=malaysia", "data.station=Mersing", "out=old"]) == 0
    columns = ["predicted", "lower", "upper"]
    found = pd.read_csv("old/predictions.csv")[columns].tail(12).to_numpy()
    assert found == pytest.approx(pd.read_csv(folder / "predictions.csv")[columns].to_numpy())


@pytest.mark.parametrize(("model", "split"), [("anfis", "time"), ("ridge", "blocks")])
def test_python_gives_the_figures_and_files_of_the_command(trained, station_csv, model, split):
    keys = ["task=solar", f"model={model}", f"split={split}", f"data.path={station_csv}", "site.latitude=45"]
    assert main(["train", *keys, f"out=by_command_{model}"]) == 0
    validated = sv.cross_validate(sv.Forecaster("solar", model), pd.read_csv(station_csv), split, site=sv.Site(45))
    folder = validated.save(f"by_python_{model}")

    by_command = result(f"by_command_{model}")
    assert validated.summary == {key: by_command[key] for key in validated.summary}
    assert result(folder)["files"] == by_command["files"]
    for file in ("predictions.csv", "model/validation.csv"):
        assert (folder / file).read_bytes() == Path(f"by_command_{model}", file).read_bytes()
    assert main(["predict", f"model={folder}", f"data.path={station_csv}", f"out=predicted_{model}"]) == 0
    assert Path(f"predicted_{model}/validation.csv").read_bytes() == (folder / "model/validation.csv").read_bytes()


def test_python_has_the_defaults_of_the_command():
    keys = yaml.safe_load((bundled("conf") / "train.yaml").read_text(encoding="utf-8"))
    arguments = inspect.signature(sv.Forecaster).parameters | inspect.signature(sv.cross_validate).parameters
    for name in ("horizon", "interval", "rank_instruments", "seed", "device"):
        assert arguments[name].default == keys[name]
    for name, value in keys["task"].items():
        assert arguments[name].default == value
    assert sv.Split(**keys["split"]) == sv.Split()


def test_keys_without_an_effect_are_named_and_a_name_of_the_users_labels_an_anfis(trained):
    assert main(["train", *QUICK, "model.n_rules=9", "split.folds=3", "out=idle"]) == 0
    assert result("idle")["warnings"] == [
        "model=ridge does not read model.n_rules.",
        "split.folds has no effect on the split 'time'.",
    ]
    assert main(["train", "data.station=Mersing", "model.name=mine", "interval=null", "out=mine"]) == 0
    assert result("mine")["model"] == "mine"
    assert Path("mine/rules.txt").exists()


def test_predicted_wind_has_the_height_that_was_learned(trained, station_csv):
    keys = ["task=wind_speed", "model=ridge", f"data.path={station_csv}", "data.wind_height=40"]
    assert main(["train", *keys, "out=mast"]) == 0
    pd.read_csv(station_csv).drop(columns="wind_speed").to_csv("no_wind.csv", index=False)
    assert main(["predict", "model=mast", "data.path=no_wind.csv", "out=no_wind"]) == 0
    assert result("no_wind")["wind_height"] == 40


def test_days_are_cut_on_the_models_clock_whatever_the_files_offset(trained):
    hours = sv.read_builtin("miami").frame[["time", "wind_speed", "pressure", "temp_air"]]
    hours.to_csv("local.csv", index=False)
    hours.assign(time=hours["time"].dt.tz_convert("UTC")).to_csv("utc.csv", index=False)
    assert main(["train", "task=wind_speed", "model=ridge", "data.path=local.csv", "data.step=day", "out=days"]) == 0
    for name in ("local", "utc"):
        assert main(["predict", "model=days", f"data.path={name}.csv", "data.step=day", f"out={name}"]) == 0
    assert Path("utc/predictions.csv").read_bytes() == Path("local/predictions.csv").read_bytes()
