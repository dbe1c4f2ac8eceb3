import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sunvane import SunvaneError
from sunvane.readers import Site, read_builtin
from sunvane.readers.files import _limit
from sunvane.resource import sun

TEXT = "time,wind_speed\n2021-01-02,2.5\n2021-01-01,1.5\n2021-01-04,\n"


def table_of(header, *columns, start="2021-01-01", step="D"):
    times = pd.date_range(start, periods=len(columns[0]), freq=step)
    return f"time,{header}\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(times, *columns, strict=True))


def test_a_tidy_file_is_read_without_a_word(read):
    table = read(TEXT)
    assert (table.step, table.frame["wind_speed"].dropna().tolist(), read.said) == ("day", [1.5, 2.5], "")
    assert table.digest() != read(TEXT.replace("2.5", "2.6")).digest()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2.5", "breezy", "line 2: column 'wind_speed' holds 'breezy'"),
        ("2.5", "2,5", "line 2 has 3 cells"),
        ("2.5", '"2.5', "line 2 opens a quote"),
        (TEXT, "time;load\n2021-01-01;2,500\n2021-01-02;900\n", "decimal='comma'"),
        ("2021-01-01", "2021-02-30", "line 3: cannot read the time '2021-02-30'"),
        ("2021-01-04,", "2021-13-04,3", "line 4: cannot read the time"),
        ("2021-01-01", "", "line 3: cannot read the time"),
        ("04,", "01,9", "line 4 repeats the time.*repeats='first'"),
        ("wind_speed", "pressure", "Convert the column to hPa"),
        ("wind_speed", "wind (Bft)", "units={'wind_speed': UNIT}"),
        ("wind_speed", "rain", "columns={QUANTITY: 'rain'}"),
        ("wind_speed", "radiation", "do not settle one. Add units={'irradiation'"),
        (TEXT, "", "is empty"),
        (TEXT, "time,wind_speed\n", "no rows"),
        (TEXT, '{"time": [1, 2]}', "JSON"),
        (TEXT, "a,wind\n1,2\n3,4\n", "no time column"),
        (TEXT, "time,WS1,WS2\n2021-01-01,1,2\n2021-01-02,3,4\n", "columns={'wind_speed': 'WS1'}"),
        (TEXT, "date,wind\n01/01/2021,1\n02/01/2021,3\n", "date_order='dmy' .for 2021-01-02. or .*mdy"),
    ],
)
def test_doubtful_files_are_refused_with_the_cause(read, old, new, cause):
    with pytest.raises(SunvaneError, match=cause):
        read(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("header", "value", "column", "expected"),
    [
        ("Solar radiation (MJ/m2)", 18, "irradiation", 5),
        ("Global radiation [J/cm²]", 1800, "irradiation", 5),
        ("GHI_W_m2", 250, "irradiation", 6),
        ("Insolation (kWh m-2 day-1)", 5, "irradiation", 5),
        ("Wind speed (knots)", 3600 / 185.2, "wind_speed", 10),
        ("wind km/h", 36, "wind_speed", 10),
        ("WindSpeedMPH", 10, "wind_speed", 4.4704),
        ("Wind (0.1 m/s)", 35, "wind_speed", 3.5),
        ("WS10M", 3, "wind_speed", 3),
        ("Tmax (°F)", 50, "temp_max", 10),
        ("Min. Temperature [K]", 283.15, "temp_min", 10),
        ("Temperature (min)", 7, "temp_min", 7),
        ("Tmax", 86, "temp_max", 30),
        ("Pressure (kPa)", 95, "pressure", 950),
        ("pressure", 95000, "pressure", 950),
        ("Sunshine (min)", 90, "sunshine", 1.5),
        ("RH", 0.5, "relative_humidity", 50),
        ("Cloud cover (oktas)", 4, "cloud_cover", 50),
        ("Demand (kWh)", 48, "load", 2),
        ("Wind direction", "SW", "wind_direction", 225),
    ],
)
def test_names_and_units_come_from_the_header(read, header, value, column, expected):
    assert read(table_of(header, [value] * 2)).frame.iloc[0].drop("time").to_dict() == {column: pytest.approx(expected)}


@pytest.mark.parametrize("name", ["Wind gust", "wind_speed_10m_max", "Soil temperature", "DNI", "Spd80mNStd", "RHmin"])
def test_neighbouring_quantities_are_left_out(read, name):
    assert list(read(table_of(f"load,{name}", [1, 2], [3, 4])).frame) == ["time", "load"]
    assert name in read.said


def test_a_year_settles_the_unit_of_radiation_and_says_so(read):
    kwh = 0.6 * sun.extraterrestrial_irradiation(np.arange(1, 366), 40)
    for factor, label in [(3.6, "MJ/m²"), (360, "J/cm²"), (1000 / 24, "W/m²")]:
        assert read(table_of("Radiation", kwh * factor)).frame["irradiation"].to_numpy() == pytest.approx(kwh, abs=1e-5)
        assert label in read.said


def test_thermometers_of_one_file_share_their_unit(read):
    frame = read(table_of("Tmin,Tmax", [32, 41], [68, 77])).frame
    assert (frame["temp_min"].tolist(), frame["temp_max"].tolist()) == ([0, 5], [20, 25])


def test_overrides_settle_columns_units_and_heights(read):
    text = table_of("Spd80mN,Spd80mS,Spd40mN,Spd40mS,Dir78m,Dir38m", [36, 72], *([n, n + 1] for n in range(5)))
    table = read(text, columns={"wind_speed": "Spd80mN"}, units={"wind_speed": "km/h"})
    assert table.wind_height == 80
    assert table.frame.iloc[0, 1:].to_dict() == {
        "wind_speed": 10,
        "wind_speed_40m": pytest.approx(1 / 3.6, abs=1e-6),
        "wind_direction": 3,
    }


def test_a_tidy_file_is_not_held_up_by_its_other_columns(read):
    assert list(read(table_of("wind_speed,T1,T2", [1, 2], [3, 4], [5, 6])).frame) == ["time", "wind_speed"]
    assert "columns={'temp_air': 'T1'}" in read.said


def test_codes_are_not_measurements_but_their_look_alikes_are(read):
    frame = read(table_of("wind_speed,pressure,temp_air", [-999, 99.9, 2], [999.9, 1001, 9999], [-99.9, 1, 2])).frame
    assert frame.count().tolist() == [3, 1, 2, 2]
    assert "-999 on line 2" in read.said


def test_thousands_follow_the_decimal_mark_of_other_cells(read):
    assert read("time;pressure;load\n2021-01-01;1.013;2,5\n2021-01-02;998;3\n").frame["pressure"].tolist() == [
        1013,
        998,
    ]
    assert "thousands" in read.said


def test_repeats_merge_when_they_agree_and_otherwise_as_told(read):
    assert len(read(TEXT + "2021-01-01,1.5\n").frame) == 3
    kept = [read(TEXT + "2021-01-01,3.5\n", repeats=how).frame["wind_speed"][0] for how in ("first", "last", "mean")]
    assert kept == [1.5, 3.5, 2.5]


def test_a_file_that_is_cut_short_loses_only_its_last_line(read):
    assert len(read(table_of("load,temp_air", [11, 12, 13], [4, 5, 6])[:-4]).frame) == 2
    assert "cut short" in read.said


def test_several_files_are_one_series_and_settle_each_others_dates(read, tmp_path):
    folder = tmp_path / "año, [raw]"
    folder.mkdir()
    (folder / "a.csv").write_text("date,wind_speed\n01/02/2021,1\n02/02/2021,2\n")
    (folder / "b.csv.gz").write_bytes(gzip.compress(b"date,wind_speed\n13/02/2021,3\n"))
    (folder / "c.txt").write_text("time;Tmax (C)\n2021-02-01;7\n2021-02-02;8\n")
    for path in (folder, folder / "*.*", sorted(folder.iterdir())):
        frame = read(path).frame
        assert frame["time"].dt.day.tolist() == [1, 2, 13]
        assert frame.iloc[1, 1:].tolist() == [2, 8]


def test_files_of_different_steps_are_not_joined(read, tmp_path):
    (tmp_path / "a.csv").write_text(TEXT)
    (tmp_path / "b.csv").write_text(table_of("load", [1, 2], step="h"))
    with pytest.raises(SunvaneError, match="steps differ"):
        read(tmp_path)


def test_a_workbook_of_several_tables_needs_a_choice(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes only"])
    for year in (2020, 2021):
        sheet = book.create_sheet(str(year))
        for row in [("date", "load"), (f"{year}-01-01", 1), (f"{year}-01-02", 2)]:
            sheet.append(row)
    book.save(file)
    with pytest.raises(SunvaneError, match="sheet='2020'"):
        read(file.getvalue())
    assert [len(read(file.getvalue(), sheet=name).frame) for name in ("2021", "all")] == [2, 4]


def test_the_size_limit_counts_unpacked_bytes(read, monkeypatch):
    monkeypatch.setattr(_limit, "MAX_BYTES", 10_000)
    large, archive = TEXT.encode() + b"\n" * 20_000, io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("file.csv", large)
    for content in (large, gzip.compress(large), archive.getvalue()):
        with pytest.raises(SunvaneError, match="too large"):
            read(content)


@pytest.mark.parametrize(
    "content", [gzip.compress(TEXT.encode(), mtime=0)[:-9], b"PK\x03\x04xx", b"PAR1xx", bytes(range(256))]
)
def test_damaged_files_get_a_message(read, content):
    with pytest.raises(SunvaneError, match=r"damaged|not a sound|not text"):
        read(content)


def test_the_site_comes_from_the_title_unless_given(read):
    text = "Latitude: 9°30' S\nLongitude: 40.5 W\nElevation (ft): 1000\n" + TEXT
    assert read(text).site == Site(-9.5, -40.5, 304.8)
    assert read(text, site=Site(latitude=3)).site.latitude == 3


@pytest.mark.parametrize("name", ["sand_point", "greensboro", "miami"])
def test_typical_years_have_our_units_and_a_clock_that_fits_the_sun(name):
    table = read_builtin(name)
    frame, times = table.frame, pd.DatetimeIndex(table.frame["time"])
    assert len(frame) == 8760 and 2 < frame["wind_speed"].mean() < 7 and frame["temp_air"].max() < 40
    top = sun.extraterrestrial_irradiance(times, table.site.latitude, table.site.longitude)
    assert (frame["ghi"] <= top + 15).all()
