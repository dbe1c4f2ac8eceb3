"""Files that only resemble a trap are read as they stand."""

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError

TIDY = "time,wind_speed,temp_air,relative_humidity\n2021-03-01 00:00,4,23,60\n2021-03-01 01:00,5,24,70\n"


def assert_as_written(table):
    assert table.frame.iloc[0, :4].tolist() == [pd.Timestamp("2021-03-01"), 4, 23, 60]
    assert table.wind_height is None


@pytest.mark.parametrize(
    "comment",
    [
        "temp_air: temperature of the air",
        "relative_humidity: share of saturation",
        "wind_speed: converted from knots",
        "wind_speed: originally in km/h, now m/s",
        "wind_speed: cup anemometer 200 m from the house",
        "Wind measured on a hill, 850 m a.s.l.",
        "Source data in UTC; converted to local time",
        "Timestamps were moved from end of interval to start",
    ],
)
def test_a_comment_on_the_past_or_on_something_else_changes_nothing(read, comment):
    assert_as_written(read(f"# {comment}\n{TIDY}"))


@pytest.mark.parametrize(
    ("names", "values"),
    [("T2M,SWGDN", "290,0"), ("t2m,ssrd", "290,9000"), ("record,Batt_Avg", "1,12"), ("Boiler (°F)", "150")],
)
def test_a_providers_names_beside_ours_bring_none_of_its_conventions(read, names, values):
    header, *rows = TIDY.replace("time", "timestamp" if "record" in names else "time").splitlines()
    text = "\n".join([f"{header},{names}", *(f"{row},{values}" for row in rows)])
    if "Boiler" in names:  # under our name, the unit would be ours anyway
        text = text.replace("temp_air", "Temperature")
    assert_as_written(read(text, keep=names.split(",")))


def test_steady_growth_and_a_spring_are_no_running_totals(read):
    months = pd.date_range("2021", periods=48, freq="MS")
    growing_kwh = 7440 * 1.01 ** np.arange(48)
    assert read(pd.DataFrame({"Consumption (kWh)": growing_kwh}, months)).frame["load"][0] == 10
    spring = pd.DataFrame({"Irradiation (kWh/m2)": np.linspace(3, 6, 60)}, pd.date_range("2021-02-01", periods=60))
    assert read(spring).frame["irradiation"][0] == 3


def test_a_unit_for_each_step_says_that_a_rising_column_is_no_total(read):
    rising_kwh = np.cumsum(np.random.default_rng(0).uniform(1, 9, 48))
    frame = pd.DataFrame({"Consumption (kWh)": rising_kwh}, pd.date_range("2021", periods=48, freq="30min"))
    assert read(frame, units={"load": "kWh/step"}).frame["load"].to_numpy() == pytest.approx(2 * rising_kwh)


def test_three_campaigns_are_no_typical_year(read):
    campaigns = [pd.date_range(f"{2018 + n}-{1 + 4 * n}", f"{2018 + n}-{4 + 4 * n}-30") for n in range(3)]
    days = campaigns[0].append(campaigns[1:])
    assert read(pd.DataFrame({"load": 1.0}, days)).frame["time"].tolist() == days.tolist()


def test_numbers_that_lost_their_decimal_mark_are_noticed(read):
    load_kw = np.random.default_rng(0).uniform(2, 14, 200).round(3)
    as_saved = np.where(load_kw.round(2) == load_kw, load_kw, (1000 * load_kw).round())
    frame = pd.DataFrame({"Load (kW)": as_saved}, pd.date_range("2021", periods=200, freq="h"))
    with pytest.raises(SunvaneError, match="takes the mark before three decimals"):
        read(frame)
    assert read(frame, decimal="point").frame["load"].tolist() == as_saved.tolist()
