"""The formats that pvlib reads too give the same values, from the same moments."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools

LAYOUTS = Path(__file__).parent / "layouts"
HOUR = pd.Timedelta(hours=1)


def assert_same(table, theirs, names):
    for name in names:
        assert table.frame[name].to_numpy() == pytest.approx(theirs[name].to_numpy(float), abs=1e-3), name


def test_tmy3(read):
    path = Path(str(files("pvlib") / "data/703165TY.csv"))
    theirs, header = iotools.read_tmy3(path, coerce_year=2001)
    table = read(path)
    assert_same(table, theirs, ["ghi", "dni", "dhi", "temp_air", "wind_speed", "pressure"])
    assert (table.frame["time"] + HOUR == theirs.index).all()
    assert (table.site.latitude, table.site.utc_offset) == (header["latitude"], header["TZ"])


def test_cams(read):
    content = (LAYOUTS / "cams_15min.csv").read_text(encoding="utf-8")
    theirs, _ = iotools.read_cams(LAYOUTS / "cams_15min.csv")
    table = read(content)
    assert_same(table, theirs, ["ghi", "dni", "dhi"])
    assert (table.frame["time"] == theirs.index).all()


def test_epw(read, real_data):
    theirs, header = iotools.read_epw(real_data / "formats/pvgis_tmy.epw")
    table = read(real_data / "formats/pvgis_tmy.epw", time_label="start")  # with a label, moments stay as they are
    assert_same(table, theirs, ["ghi", "dni", "dhi", "temp_air", "wind_speed", "relative_humidity"])
    assert (table.site.longitude, table.site.altitude) == (header["longitude"], header["altitude"])


def test_pvgis(read, real_data):
    theirs, _ = iotools.read_pvgis_tmy(real_data / "formats/pvgis_tmy.csv")
    assert_same(
        read(real_data / "formats/pvgis_tmy.csv", time_label="start"), theirs, ["ghi", "temp_air", "wind_speed"]
    )


def test_nsrdb_whose_moments_become_the_means_of_their_half_hours(read, real_data):
    theirs, _ = iotools.read_nsrdb_psm4(real_data / "formats/nsrdb_psm4.csv")
    table = read(real_data / "formats/nsrdb_psm4.csv")
    assert_same(table, theirs, ["temp_air", "wind_speed"])
    assert (table.frame["time"] == theirs.index).all()
    assert table.frame["ghi"][:-1].to_numpy() == pytest.approx(np.convolve(theirs["ghi"], [0.5, 0.5], "valid"))
