"""Dates whose day and month a spreadsheet has swapped."""

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError


def swapped(time):
    return time.replace(month=time.day, day=time.month) if time.day <= 12 else time


def written(times, early="%Y-%m-%d", late="%d/%m/%Y"):
    return [swapped(time).strftime(early if time.day <= 12 else late) for time in times]


def table(dates, loads=None):
    loads = range(len(dates)) if loads is None else loads
    return "date,load\n" + "".join(f"{date},{load}\n" for date, load in zip(dates, loads, strict=True))


def assert_in_order(result, times):
    assert result.frame["time"].tolist() == list(times)
    assert result.frame["load"].tolist() == list(range(len(times)))


@pytest.mark.parametrize(
    ("start", "end", "step", "early", "late"),
    [
        ("2021-01-01", "2021-12-31", "D", "%Y-%m-%d %H:%M:%S", "%d/%m/%Y"),
        ("2021-01-01", "2021-12-31", "D", "%Y-%m-%d", "%m/%d/%Y"),
        ("2021-03-05", "2021-05-02", "D", "%d-%b-%y", "%d.%m.%Y"),
        ("2020-11-20", "2021-02-10", "D", "%d/%m/%Y", "%d/%m/%Y"),
        ("2021-12-01", "2021-12-20", "D", "%Y-%m-%d", "%Y-%m-%d"),
        ("2021-01-30", "2021-02-02", "6h", "%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M"),
        ("2021-03-02", "2021-03-09", "6h", "%Y-%m-%d %H:%M", ""),
        ("2019-01-01", "2021-06-01", "MS", "%Y-%m-%d", ""),
    ],
)
def test_the_order_of_the_rows_mends_a_swap(read, start, end, step, early, late):
    times = pd.date_range(start, end, freq=step)
    dates = written(times, early, late)
    assert_in_order(read(table(dates)), times)
    assert "swapped back" in read.said
    assert_in_order(read(table(dates[::-1], range(len(dates))[::-1])), times)


def test_serial_numbers_among_text_and_a_frame_of_mixed_objects(read):
    times = pd.date_range("2021-02-01", "2021-04-30")
    serials = [
        (swapped(day) - pd.Timestamp("1899-12-30")).days if day.day <= 12 else f"{day:%d/%m/%Y}" for day in times
    ]
    assert_in_order(read(table(serials)), times)
    objects = [swapped(day).to_pydatetime() if day.day <= 12 else f"{day:%d/%m/%Y}" for day in times]
    assert_in_order(read(pd.DataFrame({"date": objects, "load": range(len(times))})), times)


def test_each_station_is_mended(read):
    times = pd.date_range("2021-02-01", "2021-03-31")
    rows = [f"{station},{date},{load}" for station in "BA" for load, date in enumerate(written(times))]
    assert_in_order(read("\n".join(["station,date,load", *rows, ""])).at_station("A"), times)


@pytest.mark.parametrize(("end", "late"), [("2021-12-31", "%d/%m/%Y"), ("2021-03-31", "%Y-%m-%d")])
def test_sorted_rows_prove_nothing_so_the_user_is_asked(read, end, late):
    times = pd.date_range("2021-01-01", end)
    dates = np.array(written(times, late=late))
    order = np.argsort(dates)
    with pytest.raises(SunvaneError, match=r"swapped.*date_order='dmy'"):
        read(table(dates[order], order))
    assert_in_order(read(table(dates[order], order), date_order="dmy"), times)


def test_sound_dates_are_left_alone(read):
    year = pd.date_range("2021-01-01", "2021-12-31")
    as_text = np.argsort(year.strftime("%d/%m/%Y"))
    shuffled = np.random.default_rng(0).permutation(len(year))
    for order in (as_text, shuffled):
        assert_in_order(read(table(year.strftime("%d/%m/%Y")[order], order)), year)
        assert read.said == ""
    gappy = year[:31].append(year[59:71]).append(year[200:215])
    for times in (gappy, year[:12], pd.date_range("2021-01", periods=12, freq="MS")):
        assert_in_order(read(table(times.strftime("%Y-%m-%d"))), times)
        assert read.said == ""
    two_styles = [f"{day:%Y-%m-%d}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in year]
    assert_in_order(read(table(two_styles)), year)
    assert read.said == ""


def test_days_a_month_apart_draw_a_warning_and_obey_the_key(read):
    times = pd.date_range("2021-03-01", "2021-03-08")
    assert read(table(written(times))).step == "month"
    assert "look swapped" in read.said
    assert_in_order(read(table(written(times)), date_order="dmy"), times)
    assert (read(table(written(times)), date_order="ymd").step, read.said) == ("month", "")
