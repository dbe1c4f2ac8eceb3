"""What a file says about its clock, its labels and the order of its dates."""

import warnings

import pandas as pd
import pyarrow as pa
import pytest

from sunvane import Site, SunvaneError
from sunvane.readers import Options
from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.times import find_step_starts, read_times

HOURS = ["2021-06-01 10:00", "2021-06-01 11:00", "2021-06-01 12:00"]


def table(title="", header="time", times=HOURS):
    rows = "".join(f"{time},{number + 5}\n" for number, time in enumerate(times))
    return f"{title}\n{header},load\n{rows}".lstrip("\n")


def first(table):
    return table.frame["time"][0].isoformat()


def without_offsets(start, end, zone, step="h"):
    return pd.date_range(start, end, freq=step, tz=zone).tz_localize(None).strftime("%Y-%m-%d %H:%M")


@pytest.mark.parametrize(
    ("title", "header", "offset"),
    [
        ("# time in UTC", "time", "+00:00"),
        ("All times are UTC+2", "Date", "+02:00"),
        ("Time Zone: -6", "time", "-06:00"),
        ("Time Zone:,UTC-6:00", "time", "-06:00"),
        ("UTC offset (min): 330", "time", "+05:30"),
        ("Site,Country,Time Zone\nShed,India,5.5", "time", "+05:30"),
        ("# Time reference: Universal time (UT)", "time", "+00:00"),
        ("# timezone: Africa/Lagos", "time", "+01:00"),
        ("Zona horaria: GMT−3", "Fecha", "-03:00"),
        ("Times in IST (UTC+5:30)", "time", "+05:30"),
        ("Latitude: 26.9\nLongitude: 71.9\nTimes in IST", "time", "+05:30"),
        ("Timezone: America/Denver\nAll times are local standard time", "time", "-07:00"),
        ("Site time zone: UTC+3\nTimestamps are in UTC", "time", "+00:00"),
        ("Time zone: Africa/Nairobi\n# time: UTC", "time", "+00:00"),
        ("Station time zone: UTC+3", "Local time", "+03:00"),
        ("Created 2022-01-05 09:00 UTC\nTimes are in EAT", "time", "+03:00"),
        ("", '"Date Time, GMT+05:45"', "+05:45"),
        ("", "time_utc", "+00:00"),
        ("", "TimeUTC", "+00:00"),
        ("", "Time (UTC+5.5)", "+05:30"),
        ("", "Timestamp (EAT)", "+03:00"),
        ("Created: 2022-01-05 09:00:00 UTC", "time", ""),
        ("File creation time (UTC): 2022-01-05 09:00", "time", ""),
        ("Downloaded on 5 Jan 2022 (GMT)", "time", ""),
        ("Site time zone: UTC+3", "time", ""),
        ("Hourly data for Moab UT", "time", ""),
        ("Times are UTC plus 3 hours", "time", ""),
        ("Times are 3 hours ahead of UTC", "time", ""),
        ("Time zone: GMT 5.5", "time", ""),
        ("Logger clock synchronised with UTC by GPS", "time", ""),
        ("WET season data", "time", ""),
        ("Times are local, not UTC", "time", ""),
        ("Time zone: UTC+1 in winter and UTC+2 in summer", "time", ""),
    ],
)
def test_the_stated_clock_counts_and_no_other(read, title, header, offset):
    assert first(read(table(title, header))) == f"2021-06-01T10:00:00{offset}"
    assert read.said == ""


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("time,load\nUTC+8,kW\n" + "".join(f"{time},1\n" for time in HOURS), "+08:00"),
        ("time,tz,load\n" + "".join(f"{time},Asia/Manila,1\n" for time in HOURS), "+08:00"),
        ("time,utc_offset,load\n" + "".join(f"{time},-3,1\n" for time in HOURS), "-03:00"),
        ("Date,EAT,load\n" + "".join(f"{time.replace(' ', ',')},1\n" for time in HOURS), "+03:00"),
        ("Date,MST,load\n" + "".join(f"{time.replace(' ', ',')},1\n" for time in HOURS), "-07:00"),
        (table(times=[f"{time} WAT" for time in HOURS]), "+01:00"),
        (table(times=[f"{time}:00 +0000 UTC" for time in HOURS]), "+00:00"),
        (table() + "All times are in UTC\n", "+00:00"),
    ],
)
def test_a_clock_in_the_table_itself(read, text, offset):
    assert first(read(text)) == f"2021-06-01T10:00:00{offset}"
    assert "column" not in read.said


@pytest.mark.parametrize("text", [table(times=[f"{time} CST" for time in HOURS]), table("Times are in CST")])
def test_an_ambiguous_abbreviation_is_not_guessed(read, text):
    assert first(read(text)) == "2021-06-01T10:00:00"
    assert "UTC-6 or UTC+8" in read.said


def test_winter_and_summer_abbreviations_settle_each_other(read):
    times = ["2021-03-14 00:00 PST", "2021-03-14 01:00 PST", "2021-03-14 03:00 PDT"]
    assert read(table(times=times)).frame["time"].iloc[-1].isoformat() == "2021-03-14T02:00:00-08:00"


@pytest.mark.parametrize(
    ("title", "site", "offset", "warning_count"),
    [
        ("Times in CST", Site(30, 114), "+08:00", 0),
        ("Times in IST", Site(utc_offset=5.5), "+05:30", 0),
        ("Times in UTC", Site(utc_offset=3), "+00:00", 0),
        ("Time zone: UTC+2", Site(utc_offset=3), "+03:00", 1),
    ],
)
def test_the_users_site_settles_or_overrides_a_stated_clock(title, site, offset, warning_count):
    sheet = Sheet("file", [Column("time", pa.array(HOURS))], pd.RangeIndex(3).to_numpy(), title=[[title]])
    timed = read_times(sheet, Options())
    with warnings.catch_warnings(record=True, action="always") as caught:
        starts = find_step_starts(timed.sheet, timed.timestamps, None, Options(), None, site)
    assert (starts.times[0].isoformat(), len(caught)) == (f"2021-06-01T10:00:00{offset}", warning_count)


def test_a_key_that_agrees_is_quiet_and_one_that_does_not_wins(read):
    text = table("All times are UTC+3")
    for keys in ({"timezone": "Africa/Nairobi"}, {"site": Site(utc_offset=3)}):
        assert (first(read(text, **keys)), read.said) == ("2021-06-01T10:00:00+03:00", "")
    assert first(read(text, timezone="Africa/Lagos")) == "2021-06-01T10:00:00+01:00"
    assert "UTC+3, but they were read in Africa/Lagos" in read.said
    assert first(read(table(header="Hour ending"), time_label="start")) == "2021-06-01T10:00:00"
    assert "the end of its step, but" in read.said


@pytest.mark.parametrize(
    "keys", [{}, {"timezone": "UTC"}, {"timezone": "Africa/Lagos"}, {"columns": {"time": "local_time"}}]
)
@pytest.mark.parametrize("header", ["time,local_time", "local_time,time"])
def test_two_clocks_give_the_same_moments(read, header, keys):
    hours = {"time": 10, "local_time": 11}
    rows = [",".join(f"2021-06-01 {hours[name] + row}:00" for name in header.split(",")) for row in range(3)]
    frame = read(table("# Units: time in UTC, local_time in Africa/Lagos", header, rows), **keys).frame
    assert frame["time"][0] == pd.Timestamp("2021-06-01 10:00Z")
    assert "taken from" not in read.said and "timezone" not in read.said


def test_a_utc_column_settles_the_hour_that_comes_twice(read):
    utc = pd.date_range("2021-10-30 23:00", periods=4, freq="h", tz="UTC")
    rows = [f"{time.tz_convert('Europe/Zurich'):%Y-%m-%d,%H:%M},{time:%Y-%m-%d,%H:%M}" for time in utc]
    frame = read(table(header="Date,Time,Date UTC,Time UTC", times=rows)).frame
    assert (frame["time"] == utc).all() and read.said == ""


@pytest.mark.parametrize(
    ("title", "header", "start"),
    [
        ("", "PeriodEnd", "09:00"),
        ("", "period_end", "09:00"),
        ("", "TIMESTAMP_END", "09:00"),
        ("", "Hour ending", "09:00"),
        ("", "Interval start", "10:00"),
        ("", "Fecha fin", "09:00"),
        ("#time - time step 60 min, center of interval", "time", "09:30"),
        ("Averaging Method: End of Period", "time", "09:00"),
        ("Timestamps mark the end", "time", "09:00"),
        ("Timestamps mark the start of the interval, not the end", "time", "10:00"),
        ("La hora indica el final del intervalo", "time", "09:00"),
        ("Zeitstempel: Ende des Messintervalls", "time", "09:00"),
        ("Horodatage à la fin de la période", "time", "09:00"),
        ("Valores no fim do período", "time", "09:00"),
        ("End of period: 2021-06-01", "time", "10:00"),
        ("End of period: ongoing", "time", "10:00"),
        ("Report for the period ending June 30", "time", "10:00"),
        ("load: reading at the end of the interval", "time", "10:00"),
    ],
)
def test_the_stated_label_counts(read, title, header, start):
    assert first(read(table(title, header))) == f"2021-06-01T{start}:00"
    assert read.said == ""


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("start,end", "2021-06-21 {0}:00,2021-06-21 {1}:00"),
        ("to,from", "2021-06-21 {1}:00,2021-06-21 {0}:00"),
        ("TIMESTAMP_END,TIMESTAMP_START", "20210621{1}00,20210621{0}00"),
        ("Date,From,To", "2021-06-21,{0}:00,{1}:00"),
        ("Date,End time,Start time", "2021-06-21,{1}:00,{0}:00"),
        ("period", "2021-06-21T{0}:00:00.0/2021-06-21T{1}:00:00.0"),
        ("MTU", "21.06.2021 {0}:00 - 21.06.2021 {1}:00"),
        ("time", "2021-06-21 {0}:00-{1}:00"),
        ("Date,Time", "2021-06-21,{0}:00-{1}:00"),
        ("Date,Hour", "2021-06-21,{0}-{1}"),
    ],
)
def test_both_ends_of_a_step_give_its_start(read, header, pattern):
    result = read(table(header=header, times=[pattern.format(hour, hour + 1) for hour in (10, 11, 12)]))
    assert (first(result), result.step, read.said) == ("2021-06-21T10:00:00", "hour", "")


def test_a_user_who_says_end_gets_the_same_steps_from_a_pair(read):
    rows = [f"2021-06-01 {hour + 1}:00,2021-06-01 {hour}:00" for hour in (10, 11)]
    assert (first(read(table(header="end,start", times=rows), time_label="end")), read.said) == (
        "2021-06-01T10:00:00",
        "",
    )


def test_a_column_of_durations_gives_the_step(read):
    result = read(table(header="time,period", times=[f"{time},PT30M" for time in HOURS]))
    assert (result.step, read.said) == ("30min", "")


def test_a_zone_with_both_seasons_and_an_empty_row_for_the_skipped_hour(read):
    rows = [f"28.03.2021 0{hour}:00 - 28.03.2021 0{hour + 1}:00,{'' if hour == 2 else hour}" for hour in range(5)]
    frame = read("\n".join(["Time (CET/CEST),load", *rows, ""])).frame
    assert frame["load"].tolist() == [0, 1, 3, 4]
    assert (frame["time"] == pd.date_range("2021-03-27 23:00Z", periods=4, freq="h")).all()


def test_the_stated_order_of_a_date_settles_it_unless_the_dates_or_the_user_say_otherwise(read):
    dates = ["01/02/2021", "02/02/2021"]
    assert (read(table(header="DATE (MM/DD/YYYY)", times=dates)).step, read.said) == ("month", "")
    assert (read(table("#Date - DD/MM/YYYY", "Date", dates)).step, read.said) == ("day", "")
    assert read(table(header="DATE (MM/DD/YYYY)", times=["12/02/2021", "13/02/2021"])).step == "day"
    assert read(table(header="DATE (MM/DD/YYYY)", times=dates), date_order="dmy").step == "day"
    assert "month first, but they were read day first" in read.said


@pytest.mark.parametrize(
    ("title", "last_day", "gap", "warns"),
    [
        ("", "2021-04-01", "2021-03-28 02:00", True),
        ("Times in UTC", "2021-04-01", "2021-03-28 02:00", False),
        ("Local standard time", "2021-04-01", "2021-03-28 02:00", False),
        ("Latitude: 3.1\nLongitude: 15.0", "2021-04-01", "2021-03-28 02:00", False),
        ("", "2021-11-02", "2021-03-28 02:00", False),
        ("", "2021-04-01", "2021-03-20 02:00", False),
    ],
)
def test_a_missing_hour_is_not_always_daylight_saving(read, title, last_day, gap, warns):
    read(table(title, times=without_offsets("2021-03-19", last_day, "UTC").drop(gap)))
    assert ("daylight saving" in read.said) == warns


@pytest.mark.parametrize(("zone", "day"), [("Europe/London", "2021-10-31"), ("Australia/Sydney", "2021-04-04")])
def test_the_zone_that_is_offered_fits_the_repeated_hour(read, zone, day):
    text = table(times=without_offsets(f"{day} 00:00", f"{day} 06:00", zone))
    with pytest.raises(SunvaneError, match=f"timezone='{zone}'"):
        read(text)
    assert len(read(text, timezone=zone).frame) == 8


def test_hours_that_end_as_the_clocks_change(read):
    rows = [f"2021-03-14,{hour}" for hour in (1, 2, 4, 5)]
    frame = read(table(header="Date,Hour Ending", times=rows), timezone="America/Chicago").frame
    assert (frame["time"] == pd.date_range("2021-03-14 06:00Z", periods=4, freq="h")).all()
