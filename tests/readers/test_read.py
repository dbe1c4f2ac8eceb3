import pandas as pd
import pytest

from sunvane import SunvaneError, SunvaneWarning
from sunvane.readers import read_builtin, read_table
from sunvane.resource import sun

TEXT = "time,wind_speed\n2021-01-02,2.5\n2021-01-01,1.5\n2021-01-04,\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "file.csv")

    return read


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "utf-8"), ("\t", "utf-16")])
def test_dialects_give_the_same_sorted_table(read, delimiter, encoding):
    table = read(TEXT.replace(",", delimiter).replace("\n", "\r\n").upper(), encoding)
    assert (table.step, table.frame["wind_speed"].dropna().tolist()) == ("day", [1.5, 2.5])
    assert table.digest() == read(TEXT).digest() != read(TEXT.replace("2.5", "2.6")).digest()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2.5", "calm", "line 2: column 'wind_speed' holds 'calm'"),
        ("2.5", "2,5", "line 2 has 3 cell"),
        ("2021-01-02", "02/01/2021", "cannot read the time"),
        ("2021-01-02", "2021-01-01", "repeats the time"),
        ("time", "when", "no time column"),
        ("wind_speed", "pressure", "Convert the column to hPa"),
    ],
)
def test_doubtful_files_are_refused_with_the_cause(read, old, new, cause):
    with pytest.raises(SunvaneError, match=cause):
        read(TEXT.replace(old, new))


def test_a_missing_code_is_not_a_measurement(read):
    with pytest.warns(SunvaneWarning, match="-999 on line 2"):
        assert read(TEXT.replace("2.5", "-999")).frame["wind_speed"].count() == 1


def test_daylight_saving_becomes_standard_time(read):
    table = read("time,ghi\n2021-03-28 01:00+01:00,0\n2021-03-28 03:00+02:00,0\n")
    assert (table.step, table.site.utc_offset, table.frame["time"].dt.hour.tolist()) == ("hour", 1, [1, 2])


@pytest.mark.parametrize("name", ["sand_point", "greensboro", "miami"])
def test_typical_years_have_our_units_and_a_clock_that_fits_the_sun(name):
    table = read_builtin(name)
    frame, times = table.frame, pd.DatetimeIndex(table.frame["time"])
    assert len(frame) == 8760 and 2 < frame["wind_speed"].mean() < 7 and frame["temp_air"].max() < 40
    top = sun.extraterrestrial_irradiance(times, table.site.latitude, table.site.longitude)
    assert (frame["ghi"] <= top + 15).all()
