"""A completed record keeps its estimates apart from its measurements, through files and in every function."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import noting_warnings, quietly


@pytest.fixture(scope="module")
def record(station):
    frame = station.frame
    short = replace(station, frame=frame.assign(irradiation=frame["irradiation"].where(frame["time"] >= "2019")))
    with quietly():
        return sv.complete(short, models=["ridge"])


@pytest.fixture
def file(record, tmp_path):
    return record.save(tmp_path) / "completed.csv"


@pytest.fixture(scope="module")
def case(quick_case):
    return quick_case.with_changes({"turbine": None})


def test_the_file_reads_back_without_a_warning_and_completes_to_itself(record, file):
    with noting_warnings() as messages:
        table = sv.read_table(file)
    assert messages == []
    again = sv.complete(table)
    assert again.frame.equals(record.frame) and again.wind_height == 10
    assert again.routes.equals(record.routes)
    assert (
        again.summary["quantities"]["irradiation"]["likely_bias"]
        == (record.summary["quantities"]["irradiation"]["likely_bias"])
    )


def test_without_its_note_the_sources_stay_and_the_lost_doubt_is_named(record, file):
    file.with_suffix(".about.json").unlink()
    with noting_warnings() as messages:
        again = sv.complete(sv.read_table(file, site=record.site))
    assert again.frame.equals(record.frame)
    assert any("likely bias of some estimated irradiation is not known" in message for message in messages)


def test_no_model_learns_from_an_estimate(record):
    result = sv.cross_validate(sv.Forecaster("solar", "ridge"), record.frame, site=record.site, rank_instruments=False)
    assert result.predictions["time"].min() == pd.Timestamp("2019-01-01")


def test_averaging_keeps_the_estimates_and_their_source(record, file):
    months = sv.complete(sv.read_table(file, step="month")).frame
    assert months["irradiation"][0] == pytest.approx(record.frame["irradiation"][:31].mean())
    assert months["irradiation_source"].value_counts().to_dict() == {"model:ridge": 24, "measured": 12}


def test_somebody_elses_column_of_sources_is_left_out_with_a_warning(station):
    with noting_warnings() as messages:
        table = sv.Table.from_frame(station.frame.assign(irradiation_source="CM11"))
    assert table.measured().frame["irradiation"].notna().all() and "irradiation_source" in messages[0]


def test_size_says_what_was_measured(record, case):
    summary = sv.size(case, record).summary
    assert summary["distinct_years"] == 3
    assert summary["shares"] == {"irradiation": pytest.approx({"measured": 1 / 3, "estimated": 2 / 3, "synthetic": 0})}


@pytest.mark.parametrize("way", ["in memory", "through a file", "without its note"])
def test_repeats_of_three_years_are_never_called_nine(way, station, case, tmp_path):
    years = sv.weather_years(station, years=9)
    if way != "in memory":
        file = sv.save_weather(years, tmp_path) / "weather.csv"
        if way == "without its note":
            file.with_suffix(".about.json").unlink()
        years = sv.read_table(file, site=station.site)
    result = sv.size(case, years)
    assert result.summary["distinct_years"] == 3
    assert result.summary["shares"]["ghi"]["synthetic"] == pytest.approx(2 / 3, abs=0.01)
    assert "9 simulated years, made from 3 distinct" in str(result) and "9 weather years" not in str(result)


def test_assess_uses_the_estimates_and_says_so(record):
    with noting_warnings() as messages:
        solar = sv.assess(record).solar
    assert solar["irradiation"][1] == pytest.approx(record.frame.query("time.dt.month == 1")["irradiation"].mean())
    assert any("33% measured and 67% estimated" in message for message in messages)


def test_the_doubt_of_hours_survives_averaging_them_to_days(tmp_path):
    hours = sv.read_builtin("greensboro")
    file = sv.complete(replace(hours, frame=hours.frame.drop(columns="ghi"))).save(tmp_path) / "completed.csv"
    assert sv.complete(sv.read_table(file, step="day")).summary["quantities"]["irradiation"]["likely_bias"] == 0.2


def test_the_shares_are_those_of_the_years_that_are_sized_on(station, case):
    frame = station.frame[:1000]  # its last two whole years start on day 270
    table = replace(station, frame=frame.assign(irradiation=frame["irradiation"].where(frame.index < 270)))
    assert sv.size(case, sv.complete(table, models=["ridge"])).summary["shares"]["irradiation"]["measured"] == 0


def test_a_year_that_the_user_has_tiled_counts_once():
    speeds = np.tile(np.random.default_rng(0).gamma(6, 1, 365).round(1), 9)
    frame = pd.DataFrame({"wind_speed": speeds}, pd.date_range("2001", periods=len(speeds)))
    assert sv.complete(frame).summary["distinct_years"] == 1


def test_forty_years_of_wind_in_coarse_steps_are_no_repeats():
    days = pd.date_range("1981", "2020-12-31")
    speeds = np.random.default_rng(0).integers(2, 7, len(days)).astype(float)
    assert sv.complete(pd.DataFrame({"wind_speed": speeds}, days)).summary["distinct_years"] == 40
