import subprocess
import sys
from functools import partial

import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import noting_warnings, quietly

pytestmark = pytest.mark.usefixtures("quick_commands")

NO_MODELS = {"solar": [], "wind_speed": []}
QUICK = {"cost": False, "sensitivity": False}
run_on_predictions = partial(sv.run_study, weather="predicted")


@pytest.fixture(scope="module")
def study(station, pv_battery):
    models = {"solar": ["climatology", "angstrom_prescott"]}
    with quietly():
        return run_on_predictions(station, pv_battery, models=models, export={"years": 3}, sensitivity=False)


@pytest.fixture(scope="module")
def with_turbines(quick_case):
    return quick_case.with_changes({"turbine.search": {"min": 1, "max": 1}})


def wind_kwh(study):
    return study.steps["size"].summary["wind_kwh"]


def test_a_study_is_its_steps_called_by_hand(study, station, pv_battery):
    sun = sv.cross_validate(sv.Forecaster("solar", "angstrom_prescott"), station, "blocks", rank_instruments=False)
    sized = sv.size(pv_battery, sv.weather_years(station, 3, solar=sun))
    priced = sv.cost_of_error(pv_battery, station, solar=sun, years=3)
    picked = study.models.set_index("model").loc["angstrom_prescott"]
    assert picked["picked"] and picked["validation_rmse"] == sun.scores["validation"]["rmse"]
    assert (study.design, study.summary["npc"]) == (sized.design, sized.summary["npc"])
    assert picked["extra_cost"] == priced.summary["extra_cost"]


def test_the_real_lpsp_is_that_of_the_recommended_design(study, station, pv_battery):
    simulated = sv.simulate(pv_battery, station, study.design).summary
    assert study.summary["real_lpsp"] == pytest.approx(simulated["assured_lpsp"], rel=1e-5)
    assert study.models.query("picked")["real_lpsp"].item() == study.summary["real_lpsp"]


def test_a_study_says_when_it_picks_and_tests_on_the_same_rows(study, station, pv_battery):
    assert "no independent check of the pick" in str(study)
    models = {"solar": ["climatology"]}
    with quietly():
        held_out = run_on_predictions(station, pv_battery, models=models, train={"split": "time"}, **QUICK)
    assert "no independent check of the pick" not in str(held_out)


def test_a_report_replaces_an_earlier_report_and_nothing_else(study, tmp_path):
    page = study.report(tmp_path / "report.html")
    assert f"its real LPSP is {study.summary['real_lpsp']:.2%}" in page.read_text(encoding="utf-8")
    assert study.report(page) == page
    page.write_text("my own page")
    with pytest.raises(sv.SunvaneError, match="not a report"):
        study.report(page)
    assert page.read_text() == "my own page"


def test_a_saved_study_has_the_folders_of_the_command(study, tmp_path):
    study.save(tmp_path)
    assert (tmp_path / "report.html").exists()
    assert sv.read_table(tmp_path / "steps/export/weather.csv").digest() == study.weather.digest()
    assert sv.load_model(tmp_path / "steps/train_solar_climatology").name == "climatology"


def test_every_real_year_is_used_by_default(station, pv_battery):
    days = pd.concat([station.frame] * 4, ignore_index=True)
    days["time"] = pd.date_range("2001", periods=len(days))
    days = days.drop(columns=["sunshine", "wind_speed"]).assign(irradiation=days["irradiation"].clip(upper=2.5))
    study = run_on_predictions(days, pv_battery, site=station.site, models={"solar": ["climatology"]}, **QUICK)
    assert (study.steps["export"].summary["years"], study.steps["export"].summary["distinct_years"]) == (12, 12)


def test_the_tables_wind_height_comes_before_the_cases_as_in_size(station, with_turbines):
    case = with_turbines.with_changes({"weather.wind_height": 50})
    study = run_on_predictions(
        station, case, models={"solar": ["ridge"], "wind_speed": []}, export={"years": 3}, **QUICK
    )
    assert wind_kwh(study) == pytest.approx(sv.size(with_turbines, station).summary["wind_kwh"], rel=1e-6)


def test_the_case_says_how_hours_are_made_and_the_airs_density_reaches_sizing(station, with_turbines):
    days = station.frame.assign(pressure=850 + station.frame["temp_air"])
    case = with_turbines.with_changes({"weather.weibull_k": 4, "turbine.air_density": "weather"})
    models = {"solar": ["ridge"], "wind_speed": []}
    study = run_on_predictions(days, case, site=station.site, models=models, export={"years": 3}, **QUICK)
    assert wind_kwh(study) == pytest.approx(sv.size(case, days, site=station.site).summary["wind_kwh"], rel=1e-6)
    assert wind_kwh(study) < 0.9 * sv.size(with_turbines, station).summary["wind_kwh"]


def test_without_data_the_cases_own_weather_is_used(pv_battery):
    case = pv_battery.with_changes({"weather.name": "miami"})
    study = sv.run_study(case=case, models=NO_MODELS, **QUICK)
    assert study.summary["npc"] == sv.size(pv_battery, sv.read_builtin("miami")).summary["npc"]
    assert study.summary["name"] == "village at miami"


def test_a_case_of_monthly_means_is_sized_on_them(pv_battery):
    case = pv_battery.with_changes({"weather.irradiation": [5] * 12, "site": {"latitude": 3, "longitude": 104}})
    with noting_warnings() as messages:
        study = sv.run_study(case=case, **QUICK)
    assert any("too few to learn from" in message for message in messages)
    assert study.summary["npc"] == sv.size(case).summary["npc"]


@pytest.mark.parametrize(
    ("arguments", "changes", "named"),
    [
        ({}, {"turbine.air_density": "weather"}, "no column 'pressure'"),
        ({"data": None}, {"weather.weibull_k": 4}, "weibull_k says how hours are made"),
        ({"data": None}, {"weather.name": "miami", "weather.weibull_k": 4}, "hours of their own"),
        ({"export": {"year": 3}}, {}, "Did you mean years"),
        ({"cost": {"years": 10**9}}, {}, "between 1 and 200"),
        ({"models": {"wind": ["ridge"]}}, {}, "Unknown task in models"),
        ({"models": {"solar": ["rigde"]}}, {}, "ridge"),
        ({"weather": "predict"}, {}, "Did you mean predicted"),
        ({"complete": {"costal": True}}, {}, "Did you mean coastal"),
        ({"complete": {"coastal": True}, "weather": "predicted"}, {}, "need weather='best'"),
        ({"data": None, "site": sv.Site(3, 104)}, {}, "no weather for the site.*fetch='nasa_power'"),
    ],
)
def test_a_mistake_is_named_before_any_training(arguments, changes, named, station, with_turbines, monkeypatch):
    monkeypatch.setattr("sunvane.study._work.cross_validate", pytest.fail)
    with pytest.raises(sv.SunvaneError, match=named):
        sv.run_study(**{"data": station, "case": with_turbines.with_changes(changes), **arguments})


def test_the_library_needs_no_hydra_or_mlflow_and_writes_nothing(station_csv, pv_battery, tmp_path, tmp_path_factory):
    case_file = tmp_path_factory.mktemp("case") / "case.yaml"
    case_file.write_text(str(pv_battery), encoding="utf-8")
    script = f"""
import sys
sys.modules.update(hydra=None, mlflow=None, omegaconf=None)  # so that importing them fails
import sunvane as sv
table = sv.read_table({str(station_csv)!r}, site=sv.Site(45, 8), wind_height=10)
case = sv.Case.from_yaml({str(case_file)!r})
options = {{"export": {{"years": 1}}, "sensitivity": {{"vary": ["pv_price"], "factors": [1.1]}}}}
results = [sv.run_study(table, case, models={{"solar": ["ridge"]}}, **options), sv.assess(table)]
results.append(sv.adequacy.evaluate("rbts", years=100))
assert all(str(result) and result._repr_html_() for result in results)
"""
    finished = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert finished.stdout == "" and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"models": {"solar": [], "wind_speed": ["ridge"]}}, "needs the task wind_speed"),
        ({"models": NO_MODELS, "export": {"years": 3}}, "settings of export have no effect"),
    ],
)
def test_an_argument_without_effect_is_named(arguments, named, station, pv_battery):
    with noting_warnings() as messages:
        run_on_predictions(station, pv_battery, **arguments, **QUICK)
    assert any(named in message for message in messages)


def test_a_wind_unit_that_was_assumed_heads_the_report(station, with_turbines, tmp_path):
    with quietly():
        table = sv.read_table(station.frame.rename(columns={"wind_speed": "Wind"}), site=station.site, wind_height=10)
        study = sv.run_study(table, with_turbines, models=NO_MODELS, export={"years": 1}, **QUICK)
    page = study.report(tmp_path / "report.html").read_text(encoding="utf-8")
    assert 0 < page.index("CHECK THE UNIT: column &#39;Wind&#39;") < page.index("<h2>")
