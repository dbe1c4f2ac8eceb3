"""Site adaptation, from references that were made by distorting a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import noting_warnings
from sunvane.resource import sun
from sunvane.timeseries import fixed_zone, resample

SITE = sv.Site(45, 8, utc_offset=1)


@pytest.fixture(scope="module")
def truth(station):
    """Three years of hours."""
    return sv.weather_years(station, site=SITE)


def table_of(frame, step="hour", wind_height=10):
    return sv.Table.from_frame(frame.reset_index(drop=True), site=SITE, wind_height=wind_height, expected_step=step)


def since(table, first_day, *names):
    frame = table.frame[["time", *names]]
    return table_of(frame[frame["time"].dt.tz_localize(None) >= first_day], table.step)


def scaled(table, factor, name):
    return table_of(table.frame[["time"]].assign(**{name: factor * table.frame[name]}), table.step)


def test_a_short_overlap_takes_the_ratio(truth):
    record = sv.complete(since(truth, "2019-10-01", "ghi"), reference=scaled(truth, 0.8, "ghi"))
    assert record.frame["ghi"].to_numpy() == pytest.approx(truth.frame["ghi"].to_numpy(), abs=1)
    route = record.routes.query("source == 'reference'").iloc[0]
    assert "ratio" in route["method"]
    assert route["likely_bias"] == pytest.approx(0.15 * 9 / 12, abs=1e-3)  # for the nine months that it has not seen


def test_a_year_of_overlap_brings_back_the_dark_days_that_a_ratio_misses(station):
    top = sun.extraterrestrial_irradiation(station.frame["time"].dt.day_of_year, 45)
    noise = np.random.default_rng(0).normal(0, 0.02, len(top))
    clearness = 0.45 + 0.4 * station.frame["irradiation"] / top + noise
    reference = table_of(station.frame[["time"]].assign(irradiation=clearness * top), "day")
    ground = since(station, "2019", "irradiation")

    def darkest(record):
        return (record.frame["irradiation"] / top)[:730].quantile(0.05)

    assert darkest(sv.complete(ground, reference=reference)) == pytest.approx(darkest(station), rel=0.06)
    assert darkest(sv.complete(ground, reference=reference, adaptation="ratio")) > 1.35 * darkest(station)
    raw = sv.complete(ground, reference=reference, adaptation="none")
    assert raw.frame["irradiation"][:730].to_numpy() == pytest.approx(reference.frame["irradiation"][:730], abs=1e-5)


def test_days_take_an_hourly_reference(truth):
    days = resample(truth, "day", 0.8)
    record = sv.complete(since(days, "2019-10-01", "irradiation"), reference=scaled(truth, 0.8, "ghi"))
    assert record.step == "day"
    assert record.frame["irradiation"].to_numpy() == pytest.approx(days.frame["irradiation"].to_numpy(), rel=0.01)


@pytest.mark.parametrize("step", ["day", "month"])
def test_hours_take_a_coarser_reference_and_keep_its_means(step, truth):
    means = resample(truth, step, 0.8)
    record = sv.complete(since(truth, "2019-07-01", "ghi"), reference=scaled(means, 0.8, "irradiation"))
    assert record.step == "hour" and len(record.frame) == len(truth.frame)
    found = resample(record.table, step, 0.8).frame["irradiation"]
    assert found.to_numpy() == pytest.approx(means.frame["irradiation"].to_numpy(), rel=0.01)


def test_the_references_offset_changes_nothing(truth):
    ground = since(truth, "2019-10-01", "ghi")
    reference = scaled(truth, 0.8, "ghi")
    in_tokyo = replace(
        reference, frame=reference.frame.assign(time=reference.frame["time"].dt.tz_convert(fixed_zone(9)))
    )
    assert sv.complete(ground, reference=in_tokyo).frame.equals(sv.complete(ground, reference=reference).frame)


def test_hours_that_start_at_half_past_are_shared_between_the_sites_hours():
    times = pd.date_range("2021-01-01 00:30", periods=24 * 40, freq="h", tz=fixed_zone(1))
    reference = table_of(pd.DataFrame({"time": times, "wind_speed": np.tile([2.0, 4, 8, 6], len(times) // 4)}))
    ground = table_of(pd.DataFrame({"time": times[-3:].floor("h"), "wind_speed": [5.0, 6, 7]}))
    assert sv.complete(ground, reference=reference).frame["wind_speed"][:4].tolist() == [3, 6, 7, 4]


def test_a_reference_on_the_wrong_clock_is_named(truth):
    late = replace(truth, frame=truth.frame.assign(time=truth.frame["time"] + pd.Timedelta(hours=4)))
    with pytest.raises(sv.SunvaneError, match=r"centred \+4.0 h.*timezone"):
        sv.complete(since(truth, "2019-10-01", "ghi"), reference=late)
    with noting_warnings() as messages:
        sv.complete(since(truth, "2019-10-01", "wind_speed"), reference=scaled(late, 1, "wind_speed"))
    assert any("best +4 hours later" in message for message in messages)


def test_ten_minute_wind_gets_the_gusts_of_its_measured_hours(truth):
    hours = truth.frame[["time", "wind_speed"]][-24 * 200 :]
    times = pd.date_range(hours["time"].iloc[0], periods=6 * len(hours), freq="10min")
    gusts = np.tile([0.7, 1.3, 0.9, 1.1, 1.2, 0.8], len(hours))
    steps = pd.DataFrame({"time": times, "wind_speed": hours["wind_speed"].repeat(6).to_numpy() * gusts})
    record = sv.complete(table_of(steps[-6 * 24 * 60 :], "10min"), reference=table_of(hours))
    assert record.frame["wind_speed"].to_numpy() == pytest.approx(steps["wind_speed"].to_numpy(), abs=1e-4)


def test_without_wind_the_reference_gives_it_with_its_height_and_a_wide_doubt(station):
    reference = table_of(station.frame[["time", "wind_speed"]], "day", wind_height=50)
    record = sv.complete(since(station, "2017", "irradiation"), reference=reference)
    assert record.wind_height == 50 and record.frame["wind_speed"].equals(station.frame["wind_speed"])
    assert record.summary["quantities"]["wind_speed"]["likely_bias"] == pytest.approx(0.3)


def test_a_reference_that_does_not_overlap_is_brought_to_the_masts_height_and_warned_of(station):
    reference = table_of(station.frame[["time", "wind_speed"]][:730], "day", wind_height=50)
    with noting_warnings() as messages:
        record = sv.complete(since(station, "2019", "wind_speed"), reference=reference)
    assert any("not adapted to the site: it shares 0 day(s)" in message for message in messages)
    expected = station.frame["wind_speed"][:730] * (10 / 50) ** (1 / 7)
    assert record.frame["wind_speed"][:730].to_numpy() == pytest.approx(expected, abs=1e-5)


def test_the_temperature_of_the_added_years_is_the_references_with_the_sites_offset(station):
    reference = replace(station, frame=station.frame.assign(temp_air=station.frame["temp_air"] - 3))
    record = sv.complete(since(station, "2019-10-01", "irradiation", "temp_air"), reference=reference)
    assert record.frame["temp_air"].to_numpy() == pytest.approx(station.frame["temp_air"].to_numpy())


def test_validation_ranks_a_good_instrument_before_a_poor_reference_and_the_user_can_overrule_it(station):
    poor = scaled(station, np.random.default_rng(0).uniform(0.5, 1.1, len(station.frame)), "irradiation")
    frame = station.frame
    ground = replace(station, frame=frame.assign(irradiation=frame["irradiation"].where(frame["time"] >= "2019-07")))
    assert sv.complete(ground, reference=poor, models=["ridge"]).frame["irradiation_source"][0] == "model:ridge"
    good = scaled(station, 0.9, "irradiation")
    assert sv.complete(ground, reference=good, models=["ridge"]).frame["irradiation_source"][0] == "reference"
    chosen = sv.complete(ground, reference=poor, routes={"solar": ["reference"]})
    assert chosen.frame["irradiation_source"][0] == "reference" and chosen.models.empty


def test_assess_takes_the_sun_to_the_long_term(station):
    result = sv.assess(since(station, "2019-10-01", "irradiation"), reference=scaled(station, 0.8, "irradiation"))
    by_month = station.frame.groupby(station.frame["time"].dt.month)["irradiation"].mean()
    assert result.solar["long_term_irradiation"].to_numpy() == pytest.approx(by_month.to_numpy(), rel=1e-4)
    assert result.solar["irradiation"].count() == 3 and "Long-term mean" in str(result)


def test_a_weak_or_idle_reference_is_warned_of(station):
    ground = since(station, "2019", "irradiation", "wind_speed")
    shuffled = table_of(station.frame[["time"]].assign(wind_speed=np.roll(station.frame["wind_speed"], 100)), "day")
    with noting_warnings() as messages:
        sv.complete(ground, reference=shuffled, models=[], adaptation="ratio")
    assert any("wind_speed of the reference explains only" in message for message in messages)
    assert any("reference has no radiation" in message for message in messages)


@pytest.mark.parametrize(
    ("site_m", "reference_m", "named"), [(40, None, "states no height"), (None, 50, "unknown height")]
)
def test_wind_of_an_unknown_height_is_not_joined_in_silence(site_m, reference_m, named, station):
    days = station.frame[["time", "wind_speed"]]
    with noting_warnings() as messages:
        sv.complete(table_of(days[730:], "day", site_m), reference=table_of(days[:730], "day", reference_m))
    assert any(named in message for message in messages)


def test_copies_count_as_no_years_of_a_reference_and_give_way_to_one(station):
    frame = station.frame[["time", "wind_speed"]]
    with_copies = sv.complete(table_of(frame.drop(index=range(365, 730)), "day"))
    assert sv.complete(since(station, "2019", "wind_speed"), reference=with_copies).summary["distinct_years"] == 2
    assert sv.complete(with_copies, reference=table_of(frame, "day"), adaptation="ratio").summary["distinct_years"] == 3
