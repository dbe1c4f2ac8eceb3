import numpy as np
import pandas as pd
import pytest
from invented_runs import hours, table_of
from sklearn.metrics import brier_score_loss

import sunvane as sv

pytestmark = pytest.mark.usefixtures("quick_commands")


@pytest.fixture
def record():
    """The yield falls by 3 for each mm of rain, and by 10 in fog. Its noise has a deviation of 0.5."""
    random = np.random.default_rng(0)
    times = hours(40)
    rain = random.exponential(1, len(times)).round(3)
    sky = random.choice(["clear", "fog", "haze"], len(times))
    values = 20 - 3 * rain - 10 * (sky == "fog") + random.normal(0, 0.5, len(times))
    return pd.DataFrame({"time": times, "Rain (mm)": rain, "sky": sky, "Yield": values})


def yield_model(**settings):
    return sv.Forecaster("custom", "ridge", target="Yield", **({"inputs": ["Rain (mm)", "sky"]} | settings))


def test_numbers_and_categories_are_inputs_by_their_own_headers(record, tmp_path):
    result = sv.cross_validate(yield_model(), record)
    assert result.scores["test"]["rmse"] == pytest.approx(0.5, rel=0.15)
    assert set(result.summary["instruments"]) == {"Rain (mm)", "sky"}

    loaded = sv.load_model(result.save(tmp_path / "run"))
    new_rows = pd.DataFrame({"time": hours(1)[:2], "Rain (mm)": [1.0, 4.0], "sky": ["haze", "fog"]})
    assert loaded.predict(new_rows)["predicted"].tolist() == pytest.approx([17, -2], abs=0.2)
    with pytest.warns(sv.SunvaneWarning, match="'snow', which the model has not seen"):
        loaded.predict(new_rows.assign(sky="snow"))
    with pytest.raises(sv.SunvaneError, match="needs values in a column 'sky'"):
        loaded.predict(new_rows.drop(columns="sky"))


def test_kept_columns_join_the_default_inputs_and_leave_the_test_rows_comparable(station):
    frame = station.frame.assign(gusts=station.frame["wind_speed"] * 1.5 + station.frame.index % 2 * 0.01)
    with_gusts = sv.read_table(frame, site=station.site, keep=["gusts"])
    plain = sv.cross_validate(sv.Forecaster("wind_speed", "ridge"), station, rank_instruments=False)
    richer = sv.cross_validate(sv.Forecaster("wind_speed", "ridge"), with_gusts, rank_instruments=False)
    assert richer.summary["fits"][0]["inputs"] == [*plain.summary["fits"][0]["inputs"], "gusts"]
    assert sv.compare_models({"plain": plain, "richer": richer}).index[0] == "richer"


def test_a_forecast_reads_only_the_past_of_an_own_column(record):
    same_step = sv.cross_validate(yield_model(horizon=1), record)
    assert same_step.scores["test"]["r2"] < 0.05
    a_step_later = sv.cross_validate(yield_model(horizon=1), record.assign(Yield=record["Yield"].shift(1)))
    assert a_step_later.scores["test"]["rmse"] == pytest.approx(0.5, rel=0.15)


def test_load_follows_the_week():
    times = hours(70)
    load = 50 + 10 * np.sin(2 * np.pi * times.hour / 24) - 20 * (times.day_of_week == 6)
    table = table_of(pd.DataFrame({"time": times, "load": load}), units={"load": "kW"})
    result = sv.cross_validate(sv.Forecaster("load", "ridge", horizon=24), table, rank_instruments=False)
    assert result.scores["test"]["rmse"] < 0.1
    assert result.summary["unit"] == "kW"


def test_capacity_is_inferred_from_training_rows_alone(record):
    record["farm"] = np.arange(len(record), dtype=float)
    result = sv.cross_validate(sv.Forecaster("wind_power", "ridge", target="farm", horizon=1), record[["time", "farm"]])
    highest_learned = result.predictions.query("split == 'train'")["observed"].max()
    assert result.summary["fits"][0]["capacity"] == highest_learned == result.predictions["upper"].max()
    assert "No capacity was given" in str(result)


def test_a_category_can_be_the_target(record, tmp_path):
    record["sky"] = record["sky"].replace("haze", "clear")
    forecaster = sv.Forecaster("custom", "ridge", target="sky", inputs=["Rain (mm)", "Yield"])
    result = sv.cross_validate(forecaster, record)
    assert result.scores["test"]["accuracy"] == 1
    tested = result.predictions.query("split == 'test'")
    brier = brier_score_loss(tested["observed"] == "fog", tested["chance_fog"])
    assert result.scores["test"]["brier"] == pytest.approx(2 * brier)  # ours counts both categories
    assert np.trace(result.confusion) == result.scores["test"]["n"]

    loaded = sv.load_model(result.save(tmp_path / "run"))
    predictions = loaded.predict(record.drop(columns="sky"))
    assert predictions["predicted"].tolist() == record["sky"].tolist()
    assert predictions[["chance_clear", "chance_fog"]].sum(axis=1).to_numpy() == pytest.approx(1)
    assert loaded.score(record).summary["test"] == pytest.approx(result.summary["test"])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"task": "custom", "target": "Yield", "inputs": ["sky", "Yield"]}, "Yield gives the target .* away"),
        ({"task": "custom", "target": "Yield", "inputs": ["twin"]}, "twin holds the target"),
        ({"task": "custom", "target": "Yeild", "inputs": ["sky"]}, "Did you mean .?Yield"),
        ({"task": "wind_power", "inputs": ["sky"]}, "Say which column"),
        ({"task": "wind_power", "target": "sky"}, "holds text"),
        ({"task": "custom", "target": "sky", "quantiles": 3}, "no quantiles"),
        ({"task": "solar", "target": "Yield"}, "always predicts ghi"),
        ({"task": "load", "capacity": 5}, "capacity has no effect"),
        ({"task": "wind_power", "target": "Yield", "inputs": ["sky"], "capacity": 0.02}, "same unit"),
        ({"task": "load", "all_leads": True}, "Add horizon=24"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(left out the column|below 0)")
def test_a_mistake_is_named(record, settings, cause):
    with pytest.raises(sv.SunvaneError, match=cause):
        sv.Forecaster(model="ridge", **settings).fit(record.assign(twin=record["Yield"]))


@pytest.mark.parametrize(
    ("task", "inputs", "doubt"),
    [("custom", ["hour", "sky"], "makes a feature 'hour' itself"), ("load", ["sky"], "below 0")],
)
def test_a_doubt_about_a_column_draws_a_warning(record, task, inputs, doubt):
    rows = record.assign(hour=record["Rain (mm)"], Yield=record["Yield"] - 15)[["time", "Yield", *inputs]]
    with pytest.warns(sv.SunvaneWarning, match=doubt):
        sv.Forecaster(task, "ridge", target="Yield", inputs=inputs).fit(rows)


def test_a_kept_column_that_the_inputs_leave_out_draws_a_warning(record):
    table = table_of(record, keep=["Yield", "sky", "Rain (mm)"])
    with pytest.warns(sv.SunvaneWarning, match="kept column 'sky' is not read"):
        yield_model(inputs=["Rain (mm)"]).fit(table)


def test_a_known_quantity_keeps_its_limits_as_a_custom_target(record):
    calm = pd.DataFrame({"time": record["time"], "wind_speed": record["Rain (mm)"] + 0.01})
    model = sv.Forecaster("custom", "ridge", target="wind_speed", horizon=1, quantiles=[0.0001]).fit(calm)
    assert model.predict(calm)["q0.0001"].min() == 0


def test_a_like_file_that_is_read_without_the_trainings_units_draws_a_warning(record, tmp_path):
    file = tmp_path / "wind.csv"
    pd.DataFrame({"time": record["time"], "wind_speed": record["Yield"].abs()}).to_csv(file, index=False)
    trained = sv.Forecaster("wind_speed", "ridge", horizon=1).fit(sv.read_table(file, units={"wind_speed": "km/h"}))
    with pytest.warns(sv.SunvaneWarning, match="training data were read with units.wind_speed='km/h'"):
        sv.load_model(trained.save(tmp_path / "model")).forecast(sv.read_table(file))
