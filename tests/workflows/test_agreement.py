"""The same inputs give the same figures from Python, from the commands one by one, and inside `study`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from _runs import run

import sunvane as sv
from sunvane._errors import quietly
from sunvane.cli import main
from sunvane.timeseries import fixed_zone

pytestmark = pytest.mark.usefixtures("quick_commands")

SITE_KEYS = ["site.latitude=25.8", "site.longitude=-80.27"]
QUICK = ["cost=null", "sensitivity=null", "export.years=2", "models.solar=[ridge]", "models.wind_speed=[ridge]"]


@pytest.fixture(scope="module")
def hours():
    return sv.read_builtin("miami").frame[["time", "ghi", "wind_speed", "temp_air", "relative_humidity", "cloud_cover"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, hours):
    folder = tmp_path_factory.mktemp("agreement")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        hours.to_csv("local.csv", index=False)
        yield folder


def python_study(frame, case, **options):
    models = {"solar": ["ridge"], "wind_speed": ["ridge"]}
    with quietly():
        return sv.run_study(
            frame,
            case,
            site=sv.Site(25.8, -80.27),
            wind_height=10,
            weather="predicted",
            models=models,
            export={"years": 2},
            **options,
        )


@pytest.fixture(scope="module")
def in_python(hours, quick_case):
    return python_study(hours, quick_case, sensitivity={"vary": ["fuel_price"]})


def test_python_the_commands_and_the_study_agree(folder, in_python, quick_keys):
    data = ["data.path=local.csv", "data.wind_height=10", *SITE_KEYS]
    data_and_case = [*data, *quick_keys, "weather=predicted"]
    study = run("study", *data_and_case, *QUICK[2:], "sensitivity.vary=[fuel_price]", out="study")
    for task in ("solar", "wind_speed"):
        run("train", *data, f"task={task}", "model=ridge", "split=blocks", "rank_instruments=false", out=task)
    predictions = ["solar=solar", "wind=wind_speed", "years=2", *data]
    run("export", *predictions, out="export")
    weather = ["weather.path=export/weather.csv", *quick_keys]
    run("size", *weather, out="size")
    run("cost", *predictions, *quick_keys, out="cost")
    run("sensitivity", *weather, "vary=[fuel_price]", "factors=[0.8,1,1.2]", out="sensitivity")

    figures_of_steps = {
        "train_solar_ridge": ("solar", lambda result: [result["test"]["rmse"], result["test"]["coverage"]]),
        "train_wind_speed_ridge": ("wind_speed", lambda result: [result["test"]["rmse"], result["wind_height"]]),
        "export": ("export", lambda result: list(result["means"].values())),
        "size": ("size", lambda result: [result[key] for key in ("npc", "assured_lpsp", "pv_kwh", "fuel_litres")]),
        "cost_solar_ridge": ("cost", lambda result: [result["best"]["npc"], result["real_lpsp"]]),
        "sensitivity": ("sensitivity", lambda result: [point["npc"] for point in result["points"]]),
    }
    for step, (command_out, figures_of) in figures_of_steps.items():
        summary = in_python.steps[step].summary
        for out in (Path(command_out), Path("study/steps", step)):
            result = json.loads((out / "result.json").read_text(encoding="utf-8"))
            assert figures_of(result) == pytest.approx(figures_of(summary), rel=1e-6), out
            assert set(summary) <= set(result), out
    assert study["design"] == in_python.design.to_dict()
    simulated = run("simulate", "weather.path=local.csv", *SITE_KEYS, *quick_keys, "design=study/steps/size")
    assert study["real_lpsp"] == pytest.approx(simulated["lpsp"]) == in_python.summary["real_lpsp"]


@pytest.mark.parametrize("seed", range(3))
def test_another_offset_and_row_order_change_nothing(seed, hours, in_python, quick_case):
    random = np.random.default_rng(seed)
    utc_offset = [0, random.integers(2, 13), random.integers(2, 13) + 0.5][seed]
    rewritten = hours.assign(time=hours["time"].dt.tz_convert(fixed_zone(float(utc_offset))))
    study = python_study(rewritten.sample(frac=1, random_state=seed), quick_case, cost=False, sensitivity=False)
    assert study.weather.frame.equals(in_python.weather.frame)
    figures = ("design", "npc", "lpsp", "real_lpsp")
    assert [study.summary[key] for key in figures] == [in_python.summary[key] for key in figures]


def test_a_file_in_utc_is_exported_on_the_sites_clock(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = f"data.path={real_data / 'formats/inmet_hourly.csv'}"
    run("train", data, "task=solar", "model=ridge", "rank_instruments=false", "interval=null", out="sun")
    run("export", "solar=sun", data, out="years")
    solar = np.loadtxt("years/homer/year_01_solar_kw_m2.txt").reshape(365, 24).mean(axis=0)
    assert np.average(np.arange(24) + 0.5, weights=solar) == pytest.approx(12.1, abs=0.3)  # it was 15:05


def test_predictions_of_another_place_or_of_other_data_are_refused(folder, hours, capsys):
    run("train", "data=miami", "task=solar", "model=ridge", "rank_instruments=false", out="miami")
    assert main(["export", "solar=miami", "data=sand_point"]) == 2
    assert "one place" in capsys.readouterr().err
    hours[:5000].to_csv("other.csv", index=False)
    assert main(["export", "solar=best:sunvane", "data.path=other.csv", *SITE_KEYS]) == 2
    assert "data" in capsys.readouterr().err


def test_the_wind_height_of_the_data_counts_in_size_study_and_cost(real_data, tmp_path, monkeypatch, quick_keys):
    monkeypatch.chdir(tmp_path)
    pd.read_csv(real_data / "stations/mannheim_daily.csv").head(365).to_csv("days.csv", index=False)
    keys = [*quick_keys, "case.turbine.search.min=2", "site.latitude=49.506", "site.longitude=8.558"]
    sized = run("size", "weather.path=days.csv", "weather.wind_height=10", *keys, out="size")
    keys += ["data.path=days.csv", "data.wind_height=10", "case.weather.wind_height=50"]
    models = ["weather=predicted", "models.solar=[ridge]", "models.wind_speed=[]"]
    run("study", *keys, *QUICK[:2], "export.years=1", *models, out="study")
    assert json.loads(Path("study/steps/size/result.json").read_text())["wind_kwh"] == pytest.approx(sized["wind_kwh"])
    priced = run("cost", "solar=study/steps/train_solar_ridge", *keys, out="cost")
    assert priced["best"]["npc"] == pytest.approx(sized["npc"])
