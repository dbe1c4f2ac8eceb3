import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

from sunvane import Forecaster, Site, Split, SunvaneError, Table, cross_validate, read_builtin
from sunvane.forecasting import score
from sunvane.forecasting._splits import divide
from sunvane.resource import sun

DAYS = pd.date_range("2020-01-01", periods=1500)


def windy_days():
    rng = np.random.default_rng(0)
    pressure = rng.normal(1000, 5, len(DAYS))
    speed = 8 - 0.2 * (pressure - 1000) + rng.normal(0, 1, len(DAYS))
    return Table(pd.DataFrame({"time": DAYS, "pressure": pressure, "wind_speed": speed}), "day")


def mersing():
    return read_builtin("malaysia").at_station("Mersing")


def predictions_of_ridge(task, table, split):
    return cross_validate(Forecaster(task, "ridge"), table, split, rank_instruments=False).predictions


def test_scores_match_scikit_learn_and_mape_skips_zeros():
    observed, predicted = [0, 2, 4, 5], [1, 1, 5, 7]
    scores = score(observed, predicted)
    assert scores["rmse"] == pytest.approx(metrics.root_mean_squared_error(observed, predicted))
    assert scores["r2"] == pytest.approx(metrics.r2_score(observed, predicted))
    assert (scores["mape"], scores["mbe"], scores["n_mape"]) == pytest.approx(((50 + 25 + 40) / 3, 0.75, 3))


@pytest.mark.parametrize(("test", "trained"), [(0.2, 105), (0.3, 92), (52, 80)])
def test_the_thesis_splits_are_reachable(test, trained):
    result = cross_validate(Forecaster("wind_power_density", "cubic_law"), mersing(), Split(test=test))
    assert result.predictions["split"].tolist() == ["train"] * trained + ["test"] * (132 - trained)


@pytest.mark.parametrize("split", [Split(), Split("blocks")], ids=str)
def test_held_out_targets_do_not_move_their_own_predictions(split):
    table = windy_days()
    is_test = divide(split, table.frame["time"], "day")[0].test
    before = predictions_of_ridge("wind_speed", table, split)
    table.frame.loc[is_test, "wind_speed"] += 5
    after = predictions_of_ridge("wind_speed", table, split)
    columns = ["predicted", "lower", "upper"] if split.name == "time" else ["predicted"]
    pd.testing.assert_frame_equal(before.loc[is_test, columns], after.loc[is_test, columns])


def test_the_interval_of_unit_normal_noise_is_1_645_wide_each_way():
    rows = predictions_of_ridge("wind_speed", windy_days(), Split())
    assert (rows["upper"] - rows["lower"]).mean() / 2 == pytest.approx(1.645, rel=0.1)


def test_angstrom_prescott_recovers_its_own_law_through_polar_night():
    fraction = np.random.default_rng(0).uniform(size=len(DAYS))
    irradiation = (0.25 + 0.5 * fraction) * sun.extraterrestrial_irradiation(DAYS.day_of_year, -75)
    sunshine = fraction * sun.day_length(DAYS.day_of_year, -75)
    table = Table(pd.DataFrame({"time": DAYS, "irradiation": irradiation, "sunshine": sunshine}), "day", Site(-75))
    scores = cross_validate(Forecaster("solar", "angstrom_prescott", interval=None), table).scores["test"]
    assert scores["rmse"] < 1e-9
    assert scores["n"] == 300


def test_hourly_sun_is_zero_at_night_and_covers_the_year():
    rows = predictions_of_ridge("solar", read_builtin("miami"), Split("blocks"))
    assert len(rows) == 8760 and set(rows["split"]) == {"test"} and rows["lower"].min() == 0
    assert (rows.loc[rows["time"].dt.hour < 4, "upper"] == 0).all()


def test_monthly_density_is_the_mean_of_cubes():
    hours = pd.date_range("2020-01-01", "2020-02-05", freq="h")
    table = Table(pd.DataFrame({"time": hours, "wind_speed": 2.0 + 2 * (hours.hour % 2)}), "hour")
    months = Forecaster("wind_power_density", "ridge").task.prepare(table).frame
    assert months["wind_power_density"].tolist() == pytest.approx([1.225 / 2 * (8 + 64) / 2])


def test_a_target_is_never_an_input():
    with pytest.raises(SunvaneError, match="gives the target"):
        Forecaster("wind_speed", inputs=["wind_power_density"])
