import pandas as pd
import pytest

from sunvane import SunvaneError

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def loads(times, header="time"):
    return f"{header},load\n" + "".join(f"{time},{number}\n" for number, time in enumerate(times))


def test_offsets_become_standard_time(read):
    table = read(loads(["2021-03-28 01:00+01:00", "2021-03-28 03:00+02:00"]))
    assert (table.step, table.site.utc_offset, table.frame["time"].dt.hour.tolist()) == ("hour", 1, [1, 2])


def test_a_clock_on_daylight_saving_needs_its_zone(read):
    true = pd.date_range("2021-03-01", "2021-11-30", freq="30min", tz="Etc/GMT-1")
    text = loads(true.tz_convert("Europe/Zurich").tz_localize(None))
    with pytest.raises(SunvaneError, match="timezone='Europe/Zurich'"):
        read(text)
    frame = read(text, timezone="Europe/Zurich").frame
    assert (frame["time"] == true).all() and frame["load"].is_monotonic_increasing
    read(text[: text.index("2021-04-20")])
    assert "skips the hour from 2021-03-28 02:00" in read.said


@pytest.mark.parametrize("pattern", ["2020-02-29 {:02d}:00", "2020-02-29,{}", "2020-02-29,{}00"])
def test_hours_from_1_to_24_end_their_step(read, pattern):
    table = read(loads(map(pattern.format, range(1, 25)), "date,hour" if "," in pattern else "time"))
    assert (table.frame["time"] == pd.date_range("2020-02-29", periods=24, freq="h")).all()
    assert "end of its step" in read.said


def test_24_00_among_start_times_is_only_midnight(read):
    table = read(loads(["2020-02-28 22:00", "2020-02-28 23:00", "2020-02-28 24:00", "2020-02-29 01:00"]))
    assert table.frame["time"].dt.hour.tolist() == [22, 23, 0, 1]


def test_continuity_settles_day_and_month_and_is_reported(read):
    times = pd.date_range("2016-01-09 22:00", periods=5, freq="h")
    for pattern in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        assert (read(loads(times.strftime(pattern))).frame["time"] == times).all()
        assert "follow on" in read.said


def test_wandering_seconds_are_moved_but_another_step_is_refused(read):
    times = ["2021-01-01 00:00:01", "2021-01-01 00:09:58", "2021-01-01 00:20:00", "2021-01-01 00:30:02"]
    assert read(loads(times)).frame["time"].dt.strftime("%M:%S").tolist() == ["00:00", "10:00", "20:00", "30:00"]
    with pytest.raises(SunvaneError, match=r"line 6.*off the step"):
        read(loads([*times, "2021-01-01 00:34:00"]))


def test_years_by_months_take_their_quantity_from_the_title(read):
    rows = [f"{year},{','.join(str(3.6 * (year - 2019 + month)) for month in range(12))},9" for year in (2020, 2021)]
    table = read(
        "\n".join(["Monthly mean wind speed at 10 m (km/h)", f"Year,{MONTHS},Annual", *rows, "Mean" + ",1" * 13])
    )
    assert (table.step, table.wind_height) == ("month", 10)
    assert table.frame["wind_speed"].tolist() == [*range(1, 13), *range(2, 14)]


def test_months_by_years_can_be_told_their_quantity_and_may_hold_totals(read):
    days = pd.date_range("2020-01", periods=24, freq="MS").days_in_month
    text = "Month,2020,2021\n" + "".join(
        f"{m},{5 * days[i]},{5 * days[i + 12]}\n" for i, m in enumerate(MONTHS.split(","))
    )
    with pytest.raises(SunvaneError, match=r"columns={QUANTITY: 'value'}"):
        read(text)
    assert (
        read(text, columns={"irradiation": "value"}, units={"irradiation": "kWh/m2"}).frame["irradiation"].eq(5).all()
    )
    assert "month's total" in read.said
