"""Completed records against the measurements that were hidden from them."""

from dataclasses import replace

import pandas as pd
import pytest
from _completing import Truth
from _runs import SITES

import sunvane as sv
from sunvane._errors import noting_warnings
from sunvane.resource import sun


def test_two_years_of_radiation_at_basel_give_a_design_that_holds_in_ten(real_data):
    table = sv.read_table(real_data / "stations/basel_daily.csv", site=sv.Site(*SITES["basel"]))
    frame = table.frame
    short = replace(table, frame=frame.assign(irradiation=frame["irradiation"].where(frame["time"] >= "2019")))
    outcome = Truth(table).outcome_of_sizing_on(sv.complete(short))
    assert outcome.lpsp <= 0.0575 and outcome.extra_cost <= 0.06


def test_fao_56_at_basel_keeps_its_mean_and_has_the_dark_days_that_the_formula_lacks(real_data):
    table = sv.read_table(real_data / "stations/basel_daily.csv", site=sv.Site(*SITES["basel"]))
    frame = table.frame
    days = frame["time"].dt.day_of_year
    top = sun.extraterrestrial_irradiation(days, table.site.latitude)
    formula = (0.25 + 0.5 * frame["sunshine"] / sun.day_length(days, table.site.latitude)) * top
    estimated = sv.complete(replace(table, frame=frame.drop(columns="irradiation"))).frame["irradiation"]
    assert estimated.mean() == pytest.approx(formula.mean(), rel=1e-3)
    assert (estimated / top).quantile(0.05) == pytest.approx((frame["irradiation"] / top).quantile(0.05), abs=0.03)
    assert (estimated - frame["irradiation"]).std() < (formula - frame["irradiation"]).std()


@pytest.mark.parametrize("first_measured", ["2020", "2100"], ids=["a short record", "no radiation"])
def test_every_hong_kong_day_with_sunshine_gets_an_estimate_from_it(first_measured, real_data):
    table = sv.read_table(real_data / "stations/hongkong_daily.csv", site=sv.Site(22.312, 114.173))
    frame = table.frame
    short = replace(table, frame=frame.assign(irradiation=frame["irradiation"].where(frame["time"] >= first_measured)))
    record = sv.complete(short, models=["ridge"]).frame
    sources = record["irradiation_source"][record["sunshine"].notna()]
    assert (
        sources.str.match("measured|model:ridge|fao56_sunshine").all() and not sources.str.contains("without sun").any()
    )
    assert record["irradiation"].notna().all()


def test_a_year_of_the_mast_gives_its_other_months_from_merra_2(real_data):
    mast = sv.read_table(real_data / "mast/mast_10min.csv.gz", columns={"wind_speed": "Spd80mN"}, step="hour")
    reference = sv.read_table(real_data / "mast/merra2_hourly.csv.gz")
    speeds = mast.frame.set_index("time")["wind_speed"].dropna()[:"2017-06-30"]
    record = sv.complete(speeds[:"2017-01-08"].to_frame(), reference=reference, wind_height=80)
    real = speeds["2017-01-09":]
    estimated = record.frame.set_index("time")["wind_speed"][real.index]
    assert estimated.mean() == pytest.approx(real.mean(), rel=0.02)
    assert (estimated**3).mean() == pytest.approx((real**3).mean(), rel=0.06)


def test_a_year_of_daylight_hours_corrects_merra_2(real_data):
    """Unadapted, it is 16 % high, and its dark days are 40 % too bright."""
    pairs = pd.read_csv(real_data / "satellite/pair_ptr.csv", parse_dates=["time"], index_col="time").tz_localize("UTC")
    site = sv.Site(-9.08, -40.32)
    record = sv.complete(pairs.loc["2010", ["ghi"]], reference=pairs["merra"].to_frame("ghi"), site=site)
    tested = pairs["2011":].assign(estimated=record.frame.set_index("time")["ghi"].tz_convert("UTC"))
    days = tested.groupby(tested.index.date)[["ghi", "estimated"]].sum()
    assert tested["estimated"].mean() == pytest.approx(tested["ghi"].mean(), rel=0.03)
    assert days["estimated"].quantile(0.05) == pytest.approx(days["ghi"].quantile(0.05), rel=0.15)


def test_petrolinas_pyranometer_is_not_adapted_to(real_data):
    table = sv.read_table(real_data / "stations/petrolina_hourly.csv", site=sv.Site(*SITES["petrolina"]))
    hours = table.frame[["time", "ghi"]]
    reference = hours.assign(ghi=hours["ghi"] / 0.77)
    with noting_warnings() as messages:
        record = sv.complete(hours[hours["time"].dt.year == 2020], reference=reference, site=table.site)
    assert any("no estimate is adapted to them" in message for message in messages)
    later = record.frame.set_index("time")["ghi"]["2021":]
    assert later.mean() == pytest.approx(reference.set_index("time")["ghi"]["2021":].mean(), rel=0.01)
