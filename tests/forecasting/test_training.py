import numpy as np
import pandas as pd
import pytest
from sklearn import metrics
from sunvane.forecasting._tasks import Task

from sunvane import SunvaneError
from sunvane.forecasting._metrics import score
from sunvane.forecasting._splits import Split
from sunvane.forecasting._training import train
from sunvane.readers import Site, Table, read_builtin
from sunvane.resource import sun

DAYS = pd.date_range("2020-01-01", periods=1500)


def windy_days():
    rng = np.random.default_rng(0)
    pressure = rng.normal(1000, 5, len(DAYS))
    speed = 8 - 0.2 * (pressure - 1000) + rng.normal(0, 1, len(DAYS))
    return Table(pd.DataFrame({"time": DAYS, "pressure": pressure, "wind_speed": speed}), "day")


def test_scores_match_scikit_learn_and_mape_skips_zeros():
    observed, predicted = [0, 2, 4, 5], [1, 1, 5, 7]
    found = score(observed, predicted)
    assert found["rmse"] == pytest.approx(metrics.root_mean_squared_error(observed, predicted))
    assert found["r2"] == pytest.approx(metrics.r2_score(observed, predicted))
    assert (found["mape"], found["mbe"], found["n_mape"]) == pytest.approx(((50 + 25 + 40) / 3, 0.75, 3))


@pytest.mark.parametrize(("test", "trained"), [(0.2, 105), (0.3, 92), (52, 80)])
def test_the_thesis_splits_are_reachable(test, trained):
    assert Split(test=test).divide(np.arange(132))[0][1].tolist() == [False] * trained + [True] * (132 - trained)


@pytest.mark.parametrize("split", [Split(), Split("blocks")], ids=str)
def test_held_out_targets_do_not_move_their_own_predictions(split):
    table, held = windy_days(), split.divide(np.arange(len(DAYS)))[0][1]
    before = train(table, Task("wind_speed"), "ridge", None, split, 0.9).predictions
    table.frame.loc[held, "wind_speed"] += 5
    after = train(table, Task("wind_speed"), "ridge", None, split, 0.9).predictions
    columns = ["predicted", "lower", "upper"] if split.name == "time" else ["predicted"]
    pd.testing.assert_frame_equal(before.loc[held, columns], after.loc[held, columns])


def test_the_interval_of_unit_normal_noise_is_1_645_wide_each_way():
    rows = train(windy_days(), Task("wind_speed"), "ridge", None, Split(), 0.9).predictions
    assert (rows["upper"] - rows["lower"]).mean() / 2 == pytest.approx(1.645, rel=0.1)


def test_angstrom_prescott_recovers_its_own_law_through_polar_night():
    fraction = np.random.default_rng(0).uniform(size=len(DAYS))
    irradiation = (0.25 + 0.5 * fraction) * sun.extraterrestrial_irradiation(DAYS.day_of_year, -75)
    sunshine = fraction * sun.day_length(DAYS.day_of_year, -75)
    table = Table(pd.DataFrame({"time": DAYS, "irradiation": irradiation, "sunshine": sunshine}), "day", Site(-75))
    done = train(table, Task("solar"), "angstrom_prescott", None, Split(), None)
    assert done.test["rmse"] < 1e-9 and done.test["n"] == 300


def test_hourly_sun_is_zero_at_night_and_covers_the_year():
    rows = train(read_builtin("miami"), Task("solar"), "ridge", None, Split("blocks"), 0.9).predictions
    assert len(rows) == 8760 and set(rows["split"]) == {"test"} and rows["lower"].min() == 0
    assert (rows.loc[rows["time"].dt.hour < 4, "upper"] == 0).all()


def test_monthly_density_is_the_mean_of_cubes():
    hours = pd.date_range("2020-01-01", "2020-02-05", freq="h")
    table = Table(pd.DataFrame({"time": hours, "wind_speed": 2.0 + 2 * (hours.hour % 2)}), "hour")
    assert Task().prepare(table).frame["wind_power_density"].tolist() == pytest.approx([1.225 / 2 * (8 + 64) / 2])


def test_a_target_is_never_an_input():
    with pytest.raises(SunvaneError, match="gives the target"):
        Task("wind_speed", inputs=["wind_power_density"])
