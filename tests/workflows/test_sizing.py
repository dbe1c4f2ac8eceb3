import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sunvane.cli import main

DIESEL = """
name: diesel
economics: {years: 10, discount_rate: 0}
load: {profile_kw: [8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8]}
generators:
  - {capital: 100, fuel_price: 1, search: {max: 20, step: 2}}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sizing")


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)


def result_of(command, out):
    assert main([*command.split(), f"out={out}"]) == 0
    return json.loads(Path(out, "result.json").read_text(encoding="utf-8"))


def test_a_users_case_inherits_nothing_from_the_example():
    Path("diesel.YAML").write_text(DIESEL, encoding="utf-16")  # as Notepad may save it
    result = result_of("size case=diesel.YAML", "diesel")
    assert result["design"] == {"pv_kw": 0, "turbines": 0, "batteries": 0, "converter_kw": 0, "generators_kw": [8]}
    assert result["fuel_litres"] == pytest.approx(8760 * 8 * (0.08 + 0.25))
    assert result["evaluations"] == len(pd.read_csv("diesel/ranking.csv")) == 11


def test_predictions_become_weather_then_a_design_that_simulate_repeats():
    for task in ("solar", "wind_speed"):
        result_of(f"train task={task} data=sand_point model=ridge split=blocks", task)
    result_of("export solar=solar wind=wind_speed data=sand_point", "year")
    weather = pd.read_csv("year/weather.csv")
    assert weather["ghi"].to_numpy() == pytest.approx(pd.read_csv("solar/predictions.csv")["predicted"], rel=1e-5)
    sized = result_of("size weather.path=year/weather.csv search=pso", "sized")
    assert sized["warnings"] == []  # the site and the wind's height came with the file
    again = result_of("simulate weather.path=year/weather.csv design=sized", "again")
    assert (again["design"], again["npc"]) == (sized["design"], pytest.approx(sized["npc"]))
    hourly = pd.read_csv("again/hourly.csv")
    assert hourly["unmet_kw"].sum() / hourly["load_kw"].sum() == pytest.approx(sized["lpsp"], abs=1e-6)


def test_daily_predictions_become_hours_with_the_same_mean():
    rng = np.random.default_rng(0)
    days = pd.DataFrame({"time": pd.date_range("2021", periods=365), "sunshine": rng.uniform(0, 10, 365)})
    days.assign(irradiation=2 + 0.4 * days["sunshine"]).to_csv("days.csv", index=False)
    result_of("train task=solar data.path=days.csv site.latitude=3 model=ridge", "daily")
    exported = result_of("export solar=daily site.longitude=104", "daily_year")
    assert exported["hours"] == 8760
    assert exported["means"]["ghi"] * 24 / 1000 == pytest.approx(pd.read_csv("daily/predictions.csv").predicted.mean())
    assert any("training rows" in warning for warning in exported["warnings"])


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("size search=luck", "'luck'"),
        ("size case=city", "'city'"),
        ("size case=missing.yaml", "missing.yaml"),
        ("size case.format_version=2", "format_version 2"),
        ("size case.pv.capitol=1", "capitol"),
        ("size case.battery.min_soc=20", "battery.min_soc"),
        ("size case.generators.0.fuel_price=-1", "fuel_price"),
        ("simulate case.turbine.size=1.5", "whole units"),
        ("simulate weather.path=missing.csv", "missing.csv"),
        ("simulate weather.name=malaysia", "every month"),
        ("simulate design=nowhere", "nowhere"),
        ("export", "solar=DIR"),
    ],
)
def test_a_mistake_gets_one_message_and_status_2(command, cause, capsys):
    assert main([*command.split(), "out=failed"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert not Path("failed").exists()
