import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane import cli

pytestmark = pytest.mark.usefixtures("quick_commands")

ISSUED = "2001-03-20T05:00"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A spring at Miami, a weather model that nearly knows its wind, and three models."""
    folder = tmp_path_factory.mktemp("forecast")
    year = sv.read_builtin("miami")
    hours = year.frame[: 24 * 90].filter(["time", "ghi", "wind_speed", "temp_air"])
    hours.to_csv(folder / "station.csv", index=False)
    noise = np.random.default_rng(0).normal(0, 0.3, len(hours))
    runs = pd.DataFrame({"issued": hours["time"].dt.normalize() - pd.Timedelta(hours=6), "time": hours["time"]})
    runs.assign(ws=(hours["wind_speed"] + noise).abs()).to_csv(folder / "runs.csv", index=False)

    table = sv.read_table(folder / "station.csv", site=year.site, wind_height=10)
    sv.Forecaster("solar", "ridge", horizon=12, all_leads=True, quantiles=[0.5]).fit(table).save(folder / "sol (é)")
    sv.Forecaster("wind_speed", "ridge", horizon=12, all_leads=True).fit(table).save(folder / "wind")
    nwp = sv.read_nwp(folder / "runs.csv", columns={"wind_speed": "ws"}, units={"wind_speed": "m/s"})
    sv.Forecaster("wind_speed", "ridge", horizon=12, all_leads=True).fit(table, nwp=nwp).save(folder / "guided")
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def run(*keys, out="out"):
    assert cli.main(["forecast", *keys, f"out={out}"]) == 0
    return pd.read_csv(f"{out}/forecast.csv"), json.loads(Path(out, "result.json").read_text(encoding="utf-8"))


def test_it_writes_the_models_own_forecasts_and_replaces_them_the_next_day():
    keys = ["models=[sol (é), wind]", "data.path=station.csv"]
    _, earlier = run(*keys, f"issued={ISSUED}")
    rows, result = run(*keys)
    assert (earlier["issued"], earlier["warnings"]) == (f"{ISSUED}:00-05:00", [])
    assert result["stale"] and "stale" in result["warnings"][0]
    assert {file.name for file in Path("out").glob("[!.]*")} == {"forecast.csv", "forecast.png", "result.json"}
    assert result["run_id"] is None and not Path("mlflow.db").exists()

    own = sv.load_model("sol (é)").forecast(pd.read_csv("station.csv"))
    assert pd.to_datetime(rows["time"]).tolist() == own["time"].tolist()
    for column, own_column in {"ghi": "predicted", "ghi_lower": "lower", "ghi_q0.5": "q0.5"}.items():
        assert rows[column].tolist() == pytest.approx(own[own_column].tolist())


def test_a_new_run_does_not_hide_a_station_that_has_stopped():
    history = pd.read_csv("station.csv")[:-72]
    with pytest.warns(sv.SunvaneWarning) as caught:
        outlook = sv.forecast("guided", history, nwp=pd.read_csv("runs.csv"), now="2001-03-30 18:00")
    assert any("stale" in str(warning.message) for warning in caught)
    assert (outlook.summary["age_hours"], outlook.summary["stale"]) == (0, True)
    assert outlook.summary["models"][0]["last_measured"] == "2001-03-28T23:00:00-05:00"


def test_a_later_run_or_measurement_moves_no_earlier_forecast():
    for name, time_column in {"station": "time", "runs": "issued"}.items():
        rows = pd.read_csv(f"{name}.csv")
        is_later = pd.to_datetime(rows[time_column]).dt.tz_localize(None) > ISSUED
        rows.loc[is_later, rows.select_dtypes("number").columns] *= 0.5
        rows.to_csv(f"changed_{name}.csv", index=False)
    Path("sized").mkdir()
    design = sv.Design(pv_kw=20, turbines=2, batteries=6, converter_kw=25).to_dict()
    Path("sized/result.json").write_text(json.dumps({"format_version": 1, "design": design}), encoding="utf-8")

    keys = ["models=[sol (é),guided]", f"issued={ISSUED}", "case=village", "design=sized", "soc=0.5"]
    rows, result = run(*keys, "data.path=station.csv", "nwp.path=runs.csv", out="system")
    changed, _ = run(*keys, "data.path=changed_station.csv", "nwp.path=changed_runs.csv", out="system")
    pd.testing.assert_frame_equal(rows, changed)
    assert 0 < rows["shortfall_chance"].max() <= result["shortfall_chance"]
    assert (result["design"]["turbines"], result["warnings"]) == (2, [])


def test_with_a_grid_it_runs_short_only_in_the_scheduled_outage():
    Path("tied.yaml").write_text(
        f"economics: {{discount_rate: 0.08}}\nload: {{profile_kw: {[5] * 24}}}\n"
        "grid: {price: 0.2, outages: {hours: [9, 10]}}"
    )
    rows, result = run("models=[wind]", "data.path=station.csv", f"issued={ISSUED}", "case=tied.yaml", out="tied")
    is_off = pd.to_datetime(rows["time"]).dt.hour.isin([9, 10])
    assert rows["shortfall_chance"].tolist() == is_off.astype(float).tolist()
    assert (result["shortfall_chance"], result["expected_unmet_kwh"]) == (1, pytest.approx(2 * 5))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("models=[wind]", "data"),
        ("models=[guided] data.path=station.csv", "nwp.path"),
        ("models=[wind] data.path=station.csv case.pv.size=3", "there is no case"),
        ("models=[wind] data.path=station.csv case=village design=wind", "wind"),
    ],
)
def test_bad_input_gets_one_message_and_no_files(keys, message, capsys):
    assert cli.main(["forecast", *keys.split(), "out=bad"]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not Path("bad").exists()
