import numpy as np
import pandas as pd
import pytest
from invented_runs import hours, nwp_of, runs_of, sunny_record, table_of, weather, windy_record

import sunvane as sv
from sunvane.forecasting._dataset import make_dataset
from sunvane.forecasting.nwp import _choice
from sunvane.forecasting.nwp._signals import wind_pairs

RECORD = windy_record()
RUNS = runs_of(RECORD)
HOUR = pd.Timedelta(hours=1)


def validated(record=RECORD, runs=RUNS, task="wind_speed", model="ridge", **settings):
    forecaster = sv.Forecaster(task, model, **({"horizon": 12} | settings))
    return sv.cross_validate(forecaster, table_of(record), nwp=nwp_of(runs), rank_instruments=False)


@pytest.fixture(scope="module")
def model():
    return sv.Forecaster("wind_speed", "ridge", horizon=12).fit(table_of(RECORD), nwp=nwp_of(RUNS))


def test_the_raw_weather_model_has_its_own_error_and_older_runs_improve_on_it():
    result = validated()
    raw_rmse = result.baselines["weather_model"]["rmse"]
    assert raw_rmse == pytest.approx(0.5, rel=0.1)
    assert result.scores["test"]["rmse"] < 0.95 * raw_rmse
    assert result.summary["skill_over"]["weather_model"] == pytest.approx(1 - result.scores["test"]["rmse"] / raw_rmse)
    assert result.summary["nwp"]["assumed_known_in_time"] is False


@pytest.mark.parametrize(("horizon", "delay_h"), [(0, 0), (12, 0), (12, 5), (1, 2.5)])
def test_a_forecast_reads_the_newest_run_that_was_out_a_lead_earlier(horizon, delay_h):
    # Each run's values spell its own number.
    runs = RUNS.assign(wind_speed=(RUNS["issued"] - RUNS["issued"].min()) / HOUR / 120)
    echo = sv.Forecaster("wind_speed", "weather_model", horizon=horizon, nwp_delay=delay_h, interval=None)
    echo.fit(table_of(RECORD), nwp=nwp_of(runs))
    predictions = echo.predict(table_of(RECORD), nwp=nwp_of(runs)).iloc[48:1400]
    hours_in = (predictions["time"] - RUNS["issued"].min()) / HOUR
    # A run has no value for the hour of its own issue.
    newest_issue_h = np.floor((hours_in - max(horizon + delay_h, 1)) / 12) * 12
    assert predictions["predicted"].to_numpy() == pytest.approx(newest_issue_h / 120, abs=1e-5)


@pytest.mark.parametrize("settings", [{}, {"all_leads": True, "quantiles": 3}])
def test_a_later_run_or_measurement_moves_no_earlier_forecast(settings):
    moment = pd.Timestamp("2021-04-25 12:00")
    record = RECORD.assign(wind_speed=RECORD["wind_speed"].mask(RECORD["time"] > moment, lambda speeds: speeds + 1))
    runs = RUNS.assign(wind_speed=RUNS["wind_speed"].mask(RUNS["issued"] > moment, lambda speeds: speeds + 2))
    before = validated(**settings).predictions.drop(columns="observed")
    after = validated(record, runs, **settings).predictions.drop(columns="observed")

    is_earlier = before.get("issued", before["time"] - 12 * HOUR) <= moment
    pd.testing.assert_frame_equal(before[is_earlier], after[is_earlier], check_exact=True)
    assert (before["predicted"] != after["predicted"])[~is_earlier].mean() > 0.9


def test_without_a_horizon_no_measurement_is_read_and_the_result_says_what_it_assumed():
    runs = RUNS.drop_duplicates("time").drop(columns="issued")
    with pytest.warns(sv.SunvaneWarning, match="covers only"):
        result = validated(runs=runs, horizon=0)
    assert "count as known in time" in str(result)
    assert result.summary["nwp"]["assumed_known_in_time"] is True

    first_days = table_of(RECORD.iloc[1:200])
    from_runs_alone = result.model.forecast(nwp=nwp_of(runs))
    with_measurements = result.model.predict(first_days, nwp=nwp_of(runs))
    assert from_runs_alone["time"].tolist() == runs["time"].tolist()
    assert from_runs_alone["predicted"].to_numpy() == pytest.approx(with_measurements["predicted"])


def test_a_missing_run_falls_back_on_an_older_one_and_then_on_the_stations_past(model):
    whole = model.predict(table_of(RECORD), nwp=nwp_of(RUNS)).set_index("time")
    runs = RUNS[~RUNS["issued"].between("2021-04-01", "2021-04-03")]
    with pytest.warns(sv.SunvaneWarning) as caught:
        holed = model.predict(table_of(RECORD), nwp=nwp_of(runs)).set_index("time")
    assert any("fall back on an older run" in str(warning.message) for warning in caught)
    assert any("fall back on the station's own past" in str(warning.message) for warning in caught)

    without_run = holed.loc["2021-04-02 06:00":"2021-04-03 18:00"]
    # Twelve hours on, the past leaves a variance of 4 × (1 - 0.9²⁴), and a 90 % band is 3.29 deviations wide.
    assert (without_run["upper"] - without_run["lower"]).mean() == pytest.approx(3.29 * 1.92, rel=0.25)
    pd.testing.assert_frame_equal(whole[:"2021-03-31"], holed[:"2021-03-31"])


def test_the_coming_steps_are_forecast_from_the_newest_run_as_of_any_moment(model):
    moment = pd.Timestamp("2021-04-10 12:00")
    known = table_of(RECORD[RECORD["time"] <= moment])
    forecast = model.forecast(known, nwp=nwp_of(RUNS[RUNS["issued"] <= moment]), quantiles=[0.05, 0.5])
    assert forecast["time"].tolist() == [moment + lead * HOUR for lead in range(1, 13)]
    assert (forecast["issued"] == moment).all()
    assert forecast["q0.05"].to_numpy() == pytest.approx(forecast["lower"])
    in_hindsight = model.forecast(table_of(RECORD), nwp=nwp_of(RUNS), issued=moment, quantiles=[0.05, 0.5])
    pd.testing.assert_frame_equal(forecast, in_hindsight)


@pytest.mark.parametrize(("rows", "doubt"), [(slice(0, -30), "stale"), (slice(-40, None), "too short")])
def test_a_forecast_warns_of_a_poor_history(model, rows, doubt):
    with pytest.warns(sv.SunvaneWarning, match=f"history is {doubt}"):
        assert model.forecast(table_of(RECORD.iloc[rows]), nwp=nwp_of(RUNS))["predicted"].notna().all()


def test_a_stopped_logger_does_not_hold_back_a_live_job_but_sets_the_issue_in_an_archive(model):
    record = RECORD[:900]
    to_today = pd.Timestamp.now().floor("D") - RUNS["issued"].max().floor("D")
    live_runs = RUNS.assign(issued=RUNS["issued"] + to_today, time=RUNS["time"] + to_today)
    with pytest.warns(sv.SunvaneWarning, match="history is stale"):
        in_archive = model.forecast(table_of(record), nwp=nwp_of(RUNS))
    with pytest.warns(sv.SunvaneWarning, match="history is stale"):
        live = model.forecast(table_of(record.assign(time=record["time"] + to_today)), nwp=nwp_of(live_runs))
    assert in_archive["issued"].iloc[0] == record["time"].max()
    assert live["issued"].iloc[0] == live_runs["issued"].max()


@pytest.mark.parametrize("name", ["ridge", "anfis", "weather_model"])
def test_a_saved_model_forecasts_as_before(name, tmp_path):
    settings = {"rules": "kmeans", "n_rules": 2, "iterations": 20} if name == "anfis" else {}
    fitted = sv.Forecaster("wind_speed", name, horizon=12, quantiles=4, nwp_delay=1, **settings)
    fitted.fit(table_of(RECORD), nwp=nwp_of(RUNS))
    expected = fitted.forecast(table_of(RECORD), nwp=nwp_of(RUNS))
    folder = fitted.save(tmp_path / "model")
    for loaded in (sv.load_model(folder), sv.forecasting.load_for_forecast(folder)):
        pd.testing.assert_frame_equal(loaded.forecast(table_of(RECORD), nwp=nwp_of(RUNS)), expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("columns", "pairs"),
    [
        (["U10", "V10", "U100", "V100"], [("U10", "V10"), ("U100", "V100")]),
        (["u", "v", "humidity", "cloud"], [("u", "v")]),
        (["wind_u_80m", "wind_v_80m", "UGRD", "VGRD"], [("wind_u_80m", "wind_v_80m"), ("UGRD", "VGRD")]),
        (["10u", "10v", "eastward_wind", "northward_wind"], [("10u", "10v"), ("eastward_wind", "northward_wind")]),
        (["u10", "v100", "uv_index"], []),
    ],
)
def test_components_are_paired_by_their_names(columns, pairs):
    assert [pair[:2] for pair in wind_pairs(columns)] == pairs


def test_a_speed_is_made_from_components_unasked():
    times = hours(30)
    runs = pd.DataFrame({"time": times, "u80": 5 * weather(len(times), seed=1), "v80": 5 * weather(len(times), seed=2)})
    record = pd.DataFrame({"time": times, "farm": 3 * np.hypot(runs["u80"], runs["v80"])})
    forecaster = sv.Forecaster("wind_power", "ridge", target="farm", capacity=1000)
    assert sv.cross_validate(forecaster, record, nwp=runs).scores["test"]["r2"] > 0.999


def test_pv_learns_which_way_it_faces_and_keeps_to_its_bounds():
    record = sunny_record()
    forecaster = sv.Forecaster("pv_power", "ridge", target="plant", capacity=68, quantiles=9)
    table = table_of(record[["time", "plant"]], keep=["plant"])
    result = sv.cross_validate(forecaster, table, "blocks", nwp=record[["time", "ghi"]].rename(columns={"ghi": "flux"}))
    assert result.summary["daytime"]["r2"] > 0.98
    values = result.predictions.filter(regex="predicted|lower|upper|q0")
    assert values.to_numpy().min() == 0
    assert values.to_numpy().max() == 68
    assert (values[record["ghi"] == 0] == 0).all(axis=None)
    assert result.scores["test"]["nrmse"] == pytest.approx(result.scores["test"]["rmse"] / 68)


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        (RUNS.assign(issued=RUNS["issued"] + 9000 * HOUR, time=RUNS["time"] + 9000 * HOUR), "do not overlap"),
        (RUNS.assign(issued=RUNS["issued"] + 5 * HOUR, time=RUNS["time"] + 5 * HOUR), r"5 hour\(s\) later.*clocks"),
        (RUNS[RUNS["time"] - RUNS["issued"] < 6 * HOUR], "No run of the weather model reaches"),
    ],
)
def test_runs_that_do_not_fit_the_record_are_refused(runs, cause):
    with pytest.raises(sv.SunvaneError, match=cause):
        validated(runs=runs)


def test_a_clock_that_is_off_is_told_by_the_daylight():
    record = sunny_record()
    runs = pd.DataFrame({"time": record["time"] - 3 * HOUR, "flux": record["ghi"].round(-1)})
    with pytest.raises(sv.SunvaneError, match=r"3 hour\(s\) earlier.*clocks"):
        validated(record[["time", "ghi"]], runs, "solar", horizon=0)
    late_plant = table_of(pd.DataFrame({"time": record["time"] + 4 * HOUR, "plant": record["ghi"]}), keep=["plant"])
    with pytest.raises(sv.SunvaneError, match=r"4 hour\(s\) later than the sun"):
        sv.Forecaster("pv_power", "ridge", target="plant", horizon=1).fit(late_plant)


def test_the_target_is_never_read_from_the_weather_model():
    runs = RUNS.merge(RECORD.rename(columns={"wind_speed": "truth"}))
    with pytest.warns(sv.SunvaneWarning, match="'truth' holds the measured target"):
        assert validated(runs=runs).summary["nwp"]["columns"] == ["wind_speed"]
    with pytest.raises(sv.SunvaneError, match="'truth' holds the measured target"):
        validated(runs=runs, inputs=["truth"])


def test_a_model_asks_for_the_runs_that_it_learned_from(model):
    table = table_of(RECORD)
    with pytest.raises(sv.SunvaneError, match="Add nwp="):
        model.predict(table)
    with pytest.raises(sv.SunvaneError, match="reads the weather model's 'wind_speed'"):
        model.predict(table, nwp=nwp_of(RUNS.rename(columns={"wind_speed": "other"})))
    with pytest.raises(sv.SunvaneError, match="no effect without a weather model"):
        sv.Forecaster("wind_speed", "ridge", nwp_delay=3).fit(table)


def test_the_target_is_known_in_another_unit_and_in_what_it_is_made_from():
    one_file = RECORD.rename(columns={"wind_speed": "Demand (MW)"}).assign(other=weather(len(RECORD), seed=5))
    with pytest.warns(sv.SunvaneWarning, match="holds the measured target"):
        load = sv.Forecaster("load", "ridge", target="Demand (MW)").fit(one_file.drop(columns="other"), nwp=one_file)
    assert load.task.nwp.columns == ["other"]
    with pytest.raises(sv.SunvaneError, match="no column with forecasts"), pytest.warns(sv.SunvaneWarning):
        sv.Forecaster("wind_power_density", "ridge", horizon=6).fit(table_of(RECORD), nwp=nwp_of(RECORD))


def test_a_daily_forecast_begins_with_today_and_reads_none_of_it():
    nwp = nwp_of(runs_of(RECORD, length_h=72))
    daily = sv.Forecaster("wind_power_density", "ridge", horizon=1, step="day", all_leads=True)
    daily.fit(table_of(RECORD), nwp=nwp)
    moment = pd.Timestamp("2021-04-20 06:00")
    stormy = RECORD.assign(wind_speed=RECORD["wind_speed"].mask(RECORD["time"] > moment, lambda speeds: speeds + 5))
    forecasts = [daily.forecast(table_of(record), nwp=nwp, issued=moment) for record in (RECORD, stormy)]
    pd.testing.assert_frame_equal(*forecasts)
    assert forecasts[0]["time"].dt.day.tolist() == [20, 21]


def test_a_horizon_shorter_than_the_time_between_runs_is_tested_at_every_hour():
    tested = validated(horizon=5, all_leads=True).predictions.query("split == 'test'")
    assert tested["time"].dt.hour.nunique() == 24


@pytest.mark.parametrize(
    ("runs", "doubt"),
    [
        (RUNS.assign(wind_speed=RUNS["wind_speed"] * 3.6), "far outside its training range: nwp_wind_speed"),
        (RUNS.assign(wind_speed=RUNS["wind_speed"].mask(RUNS["issued"] == "2021-04-10"), spare=1.0), "blank"),
        (RUNS.assign(wind_speed=RUNS["wind_speed"].mask(RUNS["time"] == "2021-04-10"), spare=1.0), "blank"),
    ],
)
def test_doubtful_runs_draw_a_warning_from_any_model(runs, doubt):
    model = sv.Forecaster("wind_speed", "ridge", horizon=12)
    model.fit(table_of(RECORD), nwp=nwp_of(RUNS.assign(spare=1.0)))
    with pytest.warns(sv.SunvaneWarning, match=doubt):
        model.predict(table_of(RECORD), nwp=nwp_of(runs.assign(spare=1.0)))


def test_one_new_run_on_another_clock_is_refused():
    record = sunny_record()
    runs = pd.DataFrame({"time": record["time"], "flux": record["ghi"].round(-1)})
    model = sv.Forecaster("solar", "ridge").fit(table_of(record[["time", "ghi"]]), nwp=runs)
    with pytest.raises(sv.SunvaneError, match=r"3 hour\(s\) later than the sun"):
        model.forecast(nwp=runs.assign(time=runs["time"] + 3 * HOUR).tail(48))


def test_the_past_month_is_a_trailing_mean_and_a_lone_run_does_without_it(monkeypatch):
    monkeypatch.setattr(_choice, "_MAX_HARM_PER_TERM", 1.0)
    record = pd.DataFrame({"time": RECORD["time"], "farm": RECORD["wind_speed"] ** 2})
    table = table_of(record, keep=["farm"])
    model = sv.Forecaster("wind_power", "ridge", target="farm", horizon=12)
    rows = make_dataset(model.task, table, nwp_of(RUNS)).rows
    expected = record["farm"].rolling(30 * 24).mean().shift(12)
    assert rows["farm_past_month"][-100:].to_numpy() == pytest.approx(expected[-100:].to_numpy(), rel=1e-6)

    assert "farm_past_month" in model.fit(table, nwp=nwp_of(RUNS)).fits[""].inputs
    newest_run = RUNS[RUNS["issued"] == RUNS["issued"].max()]
    assert model.forecast(table, nwp=nwp_of(newest_run))["predicted"].notna().all()


def test_a_column_that_only_misleads_is_left_out_and_named_unless_it_is_asked_for():
    record = windy_record(days=20)
    runs = runs_of(record).drop_duplicates("time").drop(columns="issued")
    runs["spike"] = np.where(runs.index == 100, 1000.0, weather(len(runs), seed=3))
    result = validated(record[1:], runs, horizon=0)
    assert result.summary["nwp"]["unused"] == ["spike"]
    assert "are not read" in str(result)
    assert validated(record[1:], runs, horizon=0, inputs=["nwp_wind_speed", "spike"]).summary["nwp"]["unused"] == []
