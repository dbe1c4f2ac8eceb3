"""Direct and diffuse radiation: what is read, that no model sees it, and that it never outlives its ghi."""

from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools
from sklearn.linear_model import LinearRegression

import sunvane as sv
from sunvane._errors import quietly

built_in = cache(sv.read_builtin)


def hours_of(header, *rows):
    lines = [f"2024-06-01 {10 + number}:00,{row}" for number, row in enumerate(rows)]
    return "\n".join([f"time,{header}", *lines])


@pytest.fixture
def month():
    """Greensboro's January."""
    year = built_in("greensboro")
    return replace(year, frame=year.frame.iloc[:744].copy())


def test_a_typical_year_has_the_components_of_its_file():
    records, _ = iotools.read_tmy3(files("pvlib") / "data/723170TYA.CSV")
    np.testing.assert_array_equal(built_in("greensboro").frame[["dni", "dhi"]], records[["dni", "dhi"]])


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("DNI", "dni", 360),
        ("Gb(n)", "dni", 360),
        ("ALLSKY_SFC_SW_DNI", "dni", 360),
        ("direct_normal_irradiance (W/m²)", "dni", 360),
        ("DNI_Wm2_Avg", "dni", 360),
        ("Diffuse radiation [kJ/m2]", "dhi", 100),
        ("Gd(h)", "dhi", 360),
    ],
)
def test_usual_names_are_read(read, header, name, value):
    assert read(hours_of(f"ghi,{header}", "600,360", "700,380", "650,370")).frame[name][0] == pytest.approx(value)
    assert not read.said


@pytest.mark.parametrize(
    "header", ["direct_radiation", "Gb(i)", "Gd(i)", "BHI", "Clearsky DNI", "poa_diffuse", "DNI (lux)", "DNI_Std"]
)
def test_other_radiation_is_left_out(read, header):
    assert list(read(hours_of(f"ghi,{header}", "600,360", "700,380", "650,370")).frame) == ["time", "ghi"]
    assert header in read.said


@pytest.mark.parametrize("cells", [("fault", "1", "2"), ("0.5", "0.6", "0.7"), ("9999", "9999", "9999"), ("", "", "")])
def test_a_doubtful_column_is_left_out_and_stops_nothing(read, cells):
    assert list(read(hours_of("ghi,dni", *[f"600,{cell}" for cell in cells])).frame) == ["time", "ghi"]
    assert "left out" in read.said


def test_repeated_times_may_disagree_on_them(read):
    text = hours_of("ghi,dni", "600,360", "700,380", "650,370") + "\n2024-06-01 12:00,650,375"
    assert read(text).frame["dni"].tolist() == [360, 380, 370]


def test_the_user_can_name_a_column_and_its_unit(read):
    text = hours_of("ghi,Beam", "600,0.5", "700,0.6", "650,0.7")
    assert read(text, columns={"dni": "Beam"}, units={"dni": "kW/m2"}).frame["dni"].tolist() == [500, 600, 700]
    with pytest.raises(sv.SunvaneError, match="only beside ghi"):
        read(text, columns={"dni": "Beam", "ghi": None}, keep=["Beam"])


def test_they_change_neither_a_model_nor_the_hash(month):
    plain = replace(month, frame=month.frame.drop(columns=["dni", "dhi"]))
    assert month.digest() == plain.digest()
    with quietly():
        predicted = [sv.Forecaster("solar", LinearRegression()).fit(table).predict(table) for table in (month, plain)]
    assert predicted[0].equals(predicted[1])


def test_a_column_that_a_task_names_stays_the_users_own(month):
    with quietly():
        table = sv.Table.from_frame(month.frame, site=month.site, keep=["dni"])
        assert sv.Forecaster("solar", LinearRegression()).fit(table).own_columns == ["dni"]


def test_days_have_none(month):
    assert not {"dni", "dhi"} & set(sv.Table.from_frame(month.frame, site=month.site, step="day").frame)


@pytest.mark.parametrize(
    "fill",
    [sv.complete, sv.weather_years, lambda table: sv.Table.from_frame(table.frame, site=table.site, fill="linear")],
)
def test_they_stay_only_beside_the_ghi_that_they_came_with(month, fill):
    expected = month.frame["dni"].mask(month.frame.index.isin([131, 132]))
    month.frame.loc[[131, 132], "ghi"] = np.nan
    with quietly():
        filled = fill(month).frame
    assert filled["ghi"].notna().all()
    pd.testing.assert_series_equal(filled["dni"], expected)
