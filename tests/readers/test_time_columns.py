"""The many ways to write a time, rows without one, and rows that are no records."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from sunvane import Site, SunvaneError
from sunvane.readers import Options
from sunvane.readers._sheet import Column, Sheet
from sunvane.readers._tidy import to_tidy_table

HOURS = pd.date_range("2021-01-30 20:00", periods=30, freq="h")


def table(header, cells):
    return f"{header},load\n" + "".join(f"{cell},{number % 7 + 2}\n" for number, cell in enumerate(cells))


def times_of(result):
    return result.frame["time"].tolist()


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Date", "%Y%m%d:%H%M"),
        ("time", "%Y%m%dT%H%M%S"),
        ("time", "%Y-%m-%dT%H"),
        ("time", "%Y-%m-%d %Hh"),
        ("time", "%Y%m%d%H"),
        ("when", "%d.%m.%Y %H.%M"),
        ("time", "%d/%m/%Y %I %p"),
        ("Date,Hour", "%Y-%m-%d,%Hh"),
        ("Date,Hours", "%Y-%m-%d,%H"),
        ("Date,Clock", "%Y-%m-%d,%H:%M"),
        ("Tanggal,Jam", "%d-%m-%Y,%H:%M"),
        ("Tahun,Bulan,Tanggal,Jam", "%Y,%m,%d,%H"),
        ("Fecha y hora", "%d/%m/%Y %H:%M"),
        ("Дата,Время", "%d.%m.%Y,%H:%M"),
        ("年,月,日,时", "%Y,%m,%d,%H"),
        ("日時", "%Y年%m月%d日 %H時"),
        ("a,b,c,d,e,logged", "1,2,3,4,5,%Y-%m-%d %H:%M"),
        ("Date,Recorded time", "%Y-%m-%d,%H:%M:%S"),
    ],
)
def test_spellings_of_a_time(read, header, pattern):
    assert times_of(read(table(header, [time.strftime(pattern) for time in HOURS]))) == list(HOURS)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [("Time stamp", '"%b %d, %I:%M %p"'), ("Date/Time", " %m/%d  %H:%M:%S"), ("Day,Time", "%j,%H:%M")],
)
def test_dates_without_a_year(read, header, pattern):
    hours = HOURS + pd.Timedelta(days=1)
    assert times_of(read(table(header, hours.strftime(pattern)))) == [time.replace(year=2001) for time in hours]
    assert "names no year" in read.said


def test_a_month_with_two_digits_is_still_of_a_year(read):
    months = pd.date_range("2012-01", periods=24, freq="MS")
    assert times_of(read(table("month", months.strftime("%b-%y")))) == list(months)


def test_a_day_beside_a_year_counts_through_it(read):
    days = pd.date_range("2020-02-27", periods=5)
    assert times_of(read(table("Year,Day", days.strftime("%Y,%j")))) == list(days)
    assert times_of(read(table("Year,Day", days.strftime("%Y,%j")), columns={"time": "Year+Day"})) == list(days)


@pytest.mark.parametrize(
    ("header", "pattern"), [("date", "%d/%m/2563"), ("Year,Month,Day", "2563,%m,%d"), ("date", "2563%m%d")]
)
def test_years_of_the_buddhist_era(read, header, pattern):
    days = pd.date_range("2020-02-27", periods=4)
    assert times_of(read(table(header, days.strftime(pattern)))) == list(days)
    assert "2563 as 2020" in read.said


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Hour", np.arange(48) / 2),
        ("Hour", [f"{n // 2}.{n % 2 * 30:02d}" for n in range(48)]),
        ("Period", range(1, 49)),
        ("HH", range(1, 49)),
    ],
)
def test_half_hours_as_numbers(read, name, cells):
    result = read(table(f"Date,{name}", [f"2021-05-20,{cell}" for cell in cells]))
    assert times_of(result) == list(pd.date_range("2021-05-20", periods=48, freq="30min"))


def test_the_fifty_periods_of_a_long_day(read):
    rows = [f"{day},{period + 1}" for day, count in (("2021-10-31", 50), ("2021-11-01", 48)) for period in range(count)]
    text = table("SETTLEMENT_DATE,SETTLEMENT_PERIOD", rows)
    with pytest.raises(SunvaneError, match="timezone='Europe/London'"):
        read(text)
    assert times_of(read(text, timezone="Europe/London")) == list(
        pd.date_range("2021-10-30 23:00Z", periods=98, freq="30min")
    )


def test_a_date_on_the_first_row_of_each_day(read):
    cells = [
        f"{time:%d/%m/%Y},{time:%H:%M}" if time.hour == 0 or time == HOURS[0] else f",{time:%H:%M}" for time in HOURS
    ]
    assert times_of(read(table("Date,Time", cells))) == list(HOURS)
    cells[4] = ",00:00"
    with pytest.raises(SunvaneError, match="line 6: cannot read the time"):
        read(table("Date,Time", cells))


def test_the_times_of_extremes_are_not_those_of_the_rows(read):
    rows = [f"2020,4,{day},2{day},1{day}:{day}0,1{day},0{7 - day}:15" for day in range(1, 5)]
    result = read("\n".join(["Year,Month,Day,temp_max,Hora,temp_min,Hora", *rows, ""]))
    assert times_of(result) == list(pd.date_range("2020-04-01", periods=4))


@pytest.mark.parametrize("utc_offset_h", [0, 7, -6])
def test_a_typical_year_in_a_plain_table(read, utc_offset_h):
    years = [2007, 2012, 2016, 2009, 2005, 2011, 2011, 2018, 2006, 2014, 2008, 2010]
    nominal = pd.date_range("2001", periods=8760 // 3, freq="3h")
    shift = pd.Timedelta(hours=utc_offset_h)
    times = pd.DatetimeIndex([time.replace(year=years[time.month - 1]) for time in nominal]) - shift
    frame = read(pd.DataFrame({"time": times, "load": np.arange(len(times))})).frame
    assert "typical year" in read.said
    assert set(frame["time"].dt.year) == {2001} and set(frame["time"].diff().dropna()) == {pd.Timedelta(hours=3)}
    assert frame.set_index("time")["load"][nominal[1000] - shift] == 1000


def test_two_campaigns_are_no_typical_year(read):
    days = pd.date_range("2019-01-01", "2019-06-30").append(pd.date_range("2021-07-01", "2021-12-31"))
    assert times_of(read(table("date", days.strftime("%Y-%m-%d")))) == list(days)


@pytest.mark.parametrize(
    ("header", "cells", "step", "last"),
    [
        ("", range(1440), "1min", "2001-01-01 23:59"),
        ("hour", range(1, 8761), "hour", "2001-12-31 23:00"),
        ("hour", range(2 * 8760), "hour", "2002-12-31 23:00"),
        ("No.", range(1, 8760 + 8784 + 1), "hour", "2001-12-31 23:00"),
        ("index", range(5 * 8760), "hour", "2005-12-31 23:00"),
        ("Hour", range(24), "hour", "2001-01-01 23:00"),
        ("Time", [f"{n // 2}:{n % 2 * 30:02d}" for n in range(48)], "30min", "2001-01-01 23:30"),
    ],
)
def test_counted_rows(read, header, cells, step, last):
    result = read(table(header, cells))
    assert (result.step, len(result.frame), times_of(result)[-1]) == (step, len(cells), pd.Timestamp(last))
    assert "first_time" in read.said and "left out" not in read.said


def test_any_rows_can_be_given_a_step_and_a_first_time(read):
    text = "n,demand (kW)\n" + "".join(f"{n},{n + 3}\n" for n in range(5)) + "Total,25\n"
    with pytest.raises(SunvaneError, match=r"row_step=.* first_time="):
        read(text)
    result = read(text, row_step="10min", first_time="2024-03-01T06:00+08:00", columns={"load": 2})
    assert times_of(result) == list(pd.date_range("2024-03-01 06:00+08:00", periods=5, freq="10min"))
    assert result.frame["load"].tolist() == [3, 4, 5, 6, 7] and "no times" not in read.said
    assert times_of(read(text, row_step="month", first_time="2023-11"))[-1] == pd.Timestamp("2024-03-01")


def test_the_keys_for_counted_rows_say_when_they_do_nothing(read):
    text = table("time", HOURS)
    assert times_of(read(text, row_step="1min", first_time="2024-01-01")) == list(HOURS)
    assert "row_step has no effect" in read.said and "first_time has no effect" in read.said
    assert read(text, row_step="1min", columns={"time": None}).step == "1min"


@pytest.mark.parametrize(
    "keys", [{"row_step": "7min"}, {"row_step": 60}, {"first_time": "03/04/2024"}, {"first_time": "0001-01-01"}]
)
def test_wrong_keys_for_counted_rows_are_refused(read, keys):
    with pytest.raises(SunvaneError, match=next(iter(keys))):
        read("load\n1\n2\n", **keys)


def test_legends_and_statistics_are_no_records_but_a_damaged_record_stops(read):
    text = "date,load\n2021-01-30,1\n2021-01-31,2\n2021-02-01,2\nTotal,5\n2021-02-02,3\n"
    assert len(read(text + "\nKeterangan :,\n8888: tak terukur,\n9999,tak ada data\nMean,2\n").frame) == 4
    for last_row in ("2021-02-3x,4", "2021-0,", "31-Feb-2021,"):
        with pytest.raises(SunvaneError, match="line 7: cannot read the time"):
            read(f"{text}{last_row}\n")


def test_rows_off_the_step(read):
    rows = [f"{number},{time},{number}," for number, time in enumerate(HOURS[:6])]
    event = "\n".join(["#,time,load,event", *rows[:2], "9,2021-01-30 21:04:46,,Logged", *rows[2:], ""])
    assert times_of(read(event)) == list(HOURS[:6])
    assert "1 such row(s) were left out" in read.said
    reading = event.replace(",,Logged", ",3,")
    with pytest.raises(SunvaneError, match=r"line 4.*step='hour'"):
        read(reading)
    assert read(reading, step="hour").frame["load"].tolist() == [0, 2, 2, 3, 4, 5]


def test_a_time_key_is_offered_only_for_a_column_of_times(read):
    text = table("dt", range(1_600_000_000, 1_600_010_800, 3600))
    with pytest.raises(SunvaneError, match=r"columns=\{'time': 'dt'\}"):
        read(text)
    assert read(text, columns={"time": "dt"}).step == "hour"
    with pytest.raises(SunvaneError, match="cannot read the time") as caught:
        read("time,load\n2021-01-01,1\n2021-01-32,2\n2021-01-03,2\n")
    assert "columns" not in str(caught.value)


def test_stations_under_several_names_or_an_unknown_one(read):
    rows = [f"{number},{name},2021-01-2{day}" for day in range(3) for number, name in ((7, "Ab"), (3, "Cd"))]
    assert read(table("id,name,date", rows)).stations == ["3", "7"]
    with pytest.raises(SunvaneError, match=r"columns=\{'station': 'Lodge'\}"):
        read(table("height,Lodge,date", rows))
    assert read("station,date,load\nAb,2021-01-20,1\n,2021-01-21,2\n").stations == ["Ab"]


def test_what_a_provider_says_of_the_times():
    clocks = ["00:53", "01:10", "01:53", "02:25", "02:53", "03:20", "03:53"]
    columns = [
        Column("seen", pa.array([f"2021-07-01 {clock}" for clock in clocks])),
        Column("load", pa.array([1, 3, 4, 6, 7, 9, 2])),
    ]
    sheet = Sheet("file", columns, np.arange(7), time_header="seen", zone_name="Europe/Zurich", is_irregular=True)
    with pytest.warns(UserWarning) as caught:
        frame = to_tidy_table(sheet, Options(), Site(), None).frame
    assert "3 report(s) come between" in str(caught[0].message)
    assert frame["time"].tolist() == list(pd.date_range("2021-06-30 22:53Z", periods=4, freq="h"))
    assert frame["load"].tolist() == [2, 5, 8, 2]
    untimed = replace(sheet, columns=columns[1:], time_header=None, row_step_s=600)
    with pytest.warns(UserWarning, match="has no times"):
        assert to_tidy_table(untimed, Options(), Site(), None).step == "10min"
