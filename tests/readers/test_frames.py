"""DataFrames take the same path as files."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dateutil import tz
from pvlib import iotools

from sunvane import Site, SunvaneError, SunvaneWarning, Table
from sunvane.readers import read_builtin, read_frame

DAYS = pd.date_range("2021-03-26", periods=5, unit="us")
SPEEDS = [3.0, 1.0, 4.0, 1.0, 5.0]
WIND = pd.DataFrame({"time": DAYS, "wind_speed": SPEEDS})


def indexed_by(index):
    return pd.DataFrame({"wind_speed": SPEEDS}, index)


FORMS = {
    "datetimes": WIND,
    "text": WIND.assign(time=DAYS.strftime("%d.%m.%Y")),
    "dates": WIND.assign(time=DAYS.date),
    "objects": WIND.astype(object),
    "periods": WIND.assign(time=DAYS.to_period("D")),
    "categories": WIND.astype("category"),
    "seconds": WIND.astype({"time": "datetime64[s]"}),
    "arrow": WIND.convert_dtypes(dtype_backend="pyarrow"),
    "arrow dates": WIND.assign(time=pd.array(DAYS.date, "date32[pyarrow]")),
    "yyyymmdd": WIND.assign(time=DAYS.strftime("%Y%m%d").astype(int)),
    "unnamed index": indexed_by(DAYS),
    "named index": indexed_by(DAYS.rename("when")),
    "index named like a column": indexed_by(DAYS.rename("wind_speed")),
    "index named by a number": indexed_by(DAYS.rename(0)),
    "period index": indexed_by(DAYS.to_period("D")),
    "index of dates": indexed_by(DAYS.date),
    "index of text": indexed_by(DAYS.strftime("%Y-%m-%d")),
    "index of parts": indexed_by(
        pd.MultiIndex.from_arrays([DAYS.year, DAYS.month, DAYS.day], names=["year", "month", "day"])
    ),
    "index and column": WIND.set_index("time", drop=False),
    "local midnights": indexed_by(DAYS.tz_localize("Europe/Zurich")),
    "local mornings": indexed_by((DAYS + pd.Timedelta(hours=9)).tz_localize("Europe/Zurich")),
    "series": indexed_by(DAYS)["wind_speed"],
    "shuffled": WIND.iloc[[3, 0, 4, 2, 1]],
    "repeated labels": WIND.set_axis([7, 7, 7, 1, 1]),
    "integers": WIND.astype({"wind_speed": "uint8"}),
    "nullable integers": WIND.astype({"wind_speed": "Int64"}),
    "nullable floats": WIND.astype({"wind_speed": "Float32"}),
    "half floats": WIND.astype({"wind_speed": "float16"}),
    "two-level names": indexed_by(DAYS).set_axis(pd.MultiIndex.from_tuples([("wind", "m/s")]), axis=1),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table_and_is_left_as_it_was(read, form):
    before = FORMS[form].copy(deep=True)
    table = read(FORMS[form])
    pd.testing.assert_frame_equal(table.frame, WIND)
    assert (table.step, read.said) == ("day", "")
    table.frame.loc[0, "wind_speed"] = 9.0
    assert FORMS[form].equals(before) and FORMS[form].index.names == before.index.names


@pytest.mark.parametrize(
    ("zone", "standard_offset"),
    [
        ("Europe/Zurich", 1),
        ("Australia/Sydney", 10),
        ("Asia/Kolkata", 5.5),
        (tz.gettz("America/Denver"), -7),
        ("UTC", 0),
    ],
)
@pytest.mark.parametrize("months", [("2021-01", "2022-01"), ("2021-07", "2021-08")])
def test_zoned_hours_keep_their_moments_and_come_in_standard_time(read, zone, standard_offset, months):
    hours = pd.date_range(*months, freq="h", tz="UTC")
    load = pd.Series(np.arange(len(hours)) % 50, hours.tz_convert(zone), name="load")
    table = read(load.sample(frac=1, random_state=0))
    assert (table.step, table.site.utc_offset, read.said) == ("hour", standard_offset, "")
    assert (table.frame["time"] == hours).all() and table.frame["load"].tolist() == load.tolist()


def test_days_keep_their_dates_where_daylight_saving_skips_midnight(read):
    days = pd.date_range("2018-11-02", periods=5)
    table = read(indexed_by(days.tz_localize("America/Sao_Paulo", nonexistent="shift_forward")))
    assert table.frame["time"].tolist() == days.tolist()


@pytest.mark.parametrize(
    "months", [pd.period_range("2020-01", periods=5, freq="M"), pd.date_range("2020-01", periods=5, freq="ME")]
)
def test_months_are_labelled_by_their_start(read, months):
    assert read(indexed_by(months)).frame["time"].tolist() == pd.date_range("2020-01", periods=5, freq="MS").tolist()


@pytest.mark.parametrize("name", [None, "station", "city"])
def test_a_level_beside_the_times_names_the_stations(read, name):
    frame = pd.concat({"b": indexed_by(DAYS) + 1, "a": indexed_by(DAYS)}, names=[name, None])
    for levels in (frame, frame.swaplevel()):
        table = read(levels)
        assert (table.stations, read.said) == (["a", "b"], "")
        assert table.at_station("a").frame["wind_speed"].tolist() == SPEEDS


def test_floats_keep_every_digit_and_gaps_stay_gaps(read):
    values = np.random.default_rng(0).uniform(0, 9, 5)
    values[2] = np.nan
    for dtype in ("float64", "Float64", "object", "double[pyarrow]"):
        table = read(WIND.assign(wind_speed=pd.Series(values).astype(dtype)))
        np.testing.assert_array_equal(table.frame["wind_speed"], values)


def test_a_frame_from_pvlib_gives_the_table_of_its_file(read):
    records, _ = iotools.read_tmy3(files("pvlib") / "data/723170TYA.CSV", coerce_year=2001, map_variables=True)
    table = read(records, time_label="end")
    names = ["time", "ghi", "dni", "dhi", "wind_speed", "wind_direction", "temp_air", "relative_humidity", "pressure"]
    pd.testing.assert_frame_equal(table.frame[names], read_builtin("greensboro").frame[names], check_dtype=False)
    assert all(f"'{name}'" in read.said for name in ("temp_dew", "albedo"))


def test_names_may_be_numbers_or_come_twice(read):
    assert read(pd.DataFrame({0: DAYS, 1: SPEEDS}), columns={"load": 1}).frame["load"].tolist() == SPEEDS
    twice = pd.DataFrame([[1, 2]] * 5, DAYS, ["load", "load"])
    with pytest.raises(SunvaneError, match=r"two columns called 'load'.*columns=\{'load': 1\}"):
        read(twice)
    assert read(twice, columns={"load": 2}).frame["load"].eq(2).all()


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame(), "has no rows"),
        (WIND.head(0), "has no rows"),
        (WIND.head(1), "too few rows"),
        (pd.DataFrame(index=DAYS), "no column that Sunvane knows"),
        (pd.DataFrame(index=range(3)), "no time column"),
        (pd.Series(SPEEDS, DAYS), "columns={QUANTITY: 'value'}"),
        (WIND.drop(columns="time"), "no time column"),
        (WIND.assign(time=[*DAYS[:4], pd.NaT]), "row 4: cannot read the time"),
        (WIND.assign(time=pd.NaT), "row 0: cannot read the time"),
        (WIND.assign(wind_speed=[1, 2, "breezy", 3, 4]), "row 2: column 'wind_speed' holds 'breezy'"),
        (WIND.assign(wind_speed=[1, 200, 300, 3, 4]), "200 m/s on row 1"),
        (WIND.assign(time=DAYS[[0, 1, 2, 2, 3]]), "row 3 repeats the time"),
    ],
)
def test_a_doubtful_frame_is_refused_with_its_row(frame, cause):
    with pytest.raises(SunvaneError, match=cause):
        Table.from_frame(frame)


def test_a_column_that_is_left_out_is_named_except_for_a_prediction(read):
    frame = indexed_by(DAYS.rename("when")).assign(rain=1.0, notes="dry")
    read(frame)
    assert "left out the column(s) 'rain', 'notes'" in read.said
    pd.testing.assert_frame_equal(read_frame(frame, "day").frame, WIND)


@pytest.mark.parametrize("time", ["2021-06-01 00:00+08:00", "2021-06-01 14:00+08:00"])
def test_one_hour_of_several_stations_keeps_its_time_and_zone(time):
    frame = pd.DataFrame({"time": pd.Timestamp(time), "station": ["a", "b"], "wind_speed": [1, 2]})
    assert read_frame(frame, "hour").frame["time"].eq(pd.Timestamp(time)).all()


def test_a_tables_own_frame_gives_it_back(read):
    mast = WIND.assign(wind_speed_40m=WIND["wind_speed"] + 1, load=0.5, ghi=[100, 150, 200, 120, 90])
    for table in (read_builtin("malaysia"), read_builtin("miami"), read(mast)):
        again = read(table.frame, site=table.site)
        pd.testing.assert_frame_equal(again.frame, table.frame, check_exact=True)
        assert again.step == table.step and "unit" not in read.said and "left out" not in read.said


def test_real_stations_give_the_same_table_through_pandas(read, real_data):
    for file in sorted((real_data / "stations").glob("*.csv")):
        assert read(pd.read_csv(file), site=Site()).digest() == read(file).digest(), file.name
        assert "unit" not in read.said


def test_calendar_columns_beside_the_times_move_nothing_and_are_named(read):
    hours = pd.date_range("2021-03-26", periods=5, freq="h", unit="us")
    for times in (DAYS, hours):
        frame = indexed_by(times).assign(hour=times.hour, month=times.month, raw=b"\xff")
        assert read(frame).frame["time"].tolist() == times.tolist()
        assert "'month', 'raw'" in read.said
        assert read_frame(frame, None).frame["time"].tolist() == times.tolist()
    assert "'hour'" in read.said


def test_a_warning_points_at_the_users_line():
    with pytest.warns(SunvaneWarning) as caught:
        Table.from_frame(WIND.assign(rain=1))
    assert [warning.filename for warning in caught] == [__file__]


def test_the_documented_example_runs():
    page = (Path(__file__).resolve().parents[2] / "docs/data.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    assert names["table"].frame["wind_speed"][0] == pytest.approx(9 * 1852 / 3600)
