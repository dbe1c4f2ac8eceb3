"""What a file says of its columns in words, and what their values show."""

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, SunvaneError
from sunvane.inspection import inspect_table

KNOT_M_S = 1852 / 3600


def table_of(columns, title="", footer="", step="h", start="2021-03-01"):
    frame = pd.DataFrame(columns)
    frame.insert(0, "time", pd.date_range(start, periods=len(frame), freq=step))
    return title + frame.to_csv(index=False) + footer


def first_row(table):
    return table.frame.iloc[0].drop("time").to_dict()


@pytest.mark.parametrize(
    ("header", "value", "quantity", "expected"),
    [
        ("meantemp", 21.5, "temp_air", 21.5),
        ("Temp Out (C)", 21.5, "temp_air", 21.5),
        ("Tmoy", 21.5, "temp_air", 21.5),
        ("Air temperature Vaisala HMP155 [degC]", 21.5, "temp_air", 21.5),
        ("Temperatura del aire a 2 m (°C)", 21.5, "temp_air", 21.5),
        ("气温(℃)", 21.5, "temp_air", 21.5),
        ("AirTemp_F_Avg", 50, "temp_air", 10),
        ("Maximum temperature (Degree C)", 30, "temp_max", 30),
        ("Out Hum (%)", 60, "relative_humidity", 60),
        ("Wind Spd (km/h)", 36, "wind_speed", 10),
        ("Velocidad media del viento, km/h", 36, "wind_speed", 10),
        ("Vitesse moyenne du vent 10 min (noeuds)", 10, "wind_speed", 10 * KNOT_M_S),
        ("Kecepatan angin rata-rata (m/s)", 4, "wind_speed", 4),
        ("Скорость ветра, m/s", 4, "wind_speed", 4),
        ("Wind run (km/day)", 864, "wind_speed", 10),
        ("Basel Temperature [2 m elevation corrected]", 21.5, "temp_air", 21.5),
        ("Wind Dir (0-360)", 120, "wind_direction", 120),
        ("Cloud cover [1/8]", 4, "cloud_cover", 50),
        ("気温(℃) 品質情報", 8, None, None),
        ("wind_from_direction", 120, "wind_direction", 120),
        ("Wind Dir (10s deg)", 29, "wind_direction", 290),
        ("Stn Press (kPa)", 95, "pressure", 950),
        ("Global Horizontal [W/m2]", 500, "ghi", 500),
        ("Global Horizontal Irradiance (GHI) W/m2", 500, "ghi", 500),
        ("GHI_ThPyra1_Wm-2_avg", 500, "ghi", 500),
        ("Hourly global solar exposure (MJ/m*m)", 1.8, "ghi", 500),
        ("Total active power demand [MW]", 2, "load", 2000),
        ("In Temp (C)", 30, None, None),
        ("Temperature (indoor)", 30, None, None),
        ("Module temperature (°C)", 50, None, None),
        ("Dewpoint temp", 10, None, None),
        ("Gearbox temperature (°C)", 50, None, None),
        ("Irradiance (tilted, W/m2)", 500, None, None),
        ("Global irradiance POA (W/m2)", 500, None, None),
        ("Clear sky GHI (W/m2)", 500, None, None),
        ("Net radiation (W/m2)", 500, None, None),
        ("Solar (kW)", 5, None, None),
        ("Wind (MW)", 5, None, None),
        ("Speed (rpm)", 12, None, None),
        ("Vapour pressure (hPa)", 12, None, None),
        ("Wind speed std (m/s)", 1, None, None),
        ("Fuel consumption (kWh)", 5, None, None),
    ],
)
def test_a_header_is_read_by_its_words(read, header, value, quantity, expected):
    row = first_row(read(table_of({"sunshine": [0.5, 0.5], header: [value, value]})))
    del row["sunshine"]
    assert row == ({} if quantity is None else {quantity: pytest.approx(expected)})
    assert quantity is not None or header in read.said


@pytest.mark.parametrize(
    ("title", "footer"),
    [
        ("# V1: wind speed at 30 m (knots)\n", ""),
        ("V1 = Mean wind speed in knots, measured at 30 m\n\n", ""),
        ("Column,Meaning,Unit\nV1,wind speed at 30 m,knots\n\n", ""),
        ("", "\nLegend:\nV1: wind speed at 30 m (knots)\n"),
    ],
)
def test_a_legend_gives_the_quantity_its_unit_and_its_height(read, title, footer):
    table = read(table_of({"V1": [10, 20, 15], "V2": [1, 2, 3]}, title, footer))
    assert (first_row(table), table.wind_height) == ({"wind_speed": pytest.approx(10 * KNOT_M_S)}, 30)


@pytest.mark.parametrize(
    "title",
    [
        "Wind speeds are in knots\nAnemometer height: 30 m\n",
        "Mean wind speed (knots) at 30 m\n",
        "Units: knots\nMeasurement height (ft): 98.43\n",
        "# Units: time in UTC, Wind in knots\n# Hub height = 30\n",
    ],
)
def test_a_title_gives_the_unit_and_the_height(read, title):
    table = read(table_of({"Wind": [10, 20]}, title))
    assert (first_row(table), table.wind_height) == ({"wind_speed": pytest.approx(10 * KNOT_M_S)}, 30)
    assert "CHECK" not in read.said


def test_a_legend_overrules_a_name_and_keeps_its_code_to_its_column(read):
    title = "RH - rainfall in the hour\nGHI - global horizontal [W/m2], no data value -9\n"
    frame = read(table_of({"RH": [20, 30], "GHI": [-9, 400], "Temp (C)": [-9, 1]}, title)).frame
    assert list(frame) == ["time", "ghi", "temp_air"]
    assert (frame["ghi"].count(), frame["temp_air"][0]) == (1, -9)


@pytest.mark.parametrize(
    "title",
    [
        "Lat/Lon: -9.5, -40.25",
        "Location: 9.5 S 40.25 W",
        "Longitude/Latitude: -40.25, -9.5",
        "Station X  9°30'S 40°15'W",
        "Lintang: -9.5\nBujur: -40.25",
        "Latitud: 9°30' S\nLongitud: 40°15' W",
        "Latitude (degrees South): 9.5\nLongitude (degrees West): 40.25",
        "Latitude (positive North): -9.5\nLongitude (positive East): -40.25",
    ],
)
def test_a_title_gives_the_site(read, title):
    assert read(table_of({"load": [1, 2]}, f"{title}\n")).site == Site(-9.5, -40.25)


@pytest.mark.parametrize("title", ["Tilt: 30 deg", "Mounted at 15° tilt", "Pyranometer in the module plane"])
def test_radiation_under_a_tilt_is_not_taken_for_horizontal(read, title):
    text = table_of({"Irradiance (W/m2)": [100, 300]}, f"{title}\n")
    with pytest.raises(SunvaneError, match="tilted plane"):
        read(text)
    assert first_row(read(text, columns={"ghi": "Irradiance (W/m2)"})) == {"ghi": 100}
    assert first_row(read(text.replace("Irradiance", "GHI"))) == {"ghi": 100}


def test_wind_comes_from_its_components(read):
    table = read(table_of({"U10M (m/s)": [3, 0], "V10M (m/s)": [4, -2], "U50M (m/s)": [6, 0], "V50M (m/s)": [8, 1]}))
    assert table.wind_height == 10
    assert table.frame[["wind_speed", "wind_speed_50m"]].to_numpy().tolist() == [[5, 10], [2, 1]]
    assert table.frame["wind_direction"].tolist() == [216.9, 0]  # a wind towards the south comes from the north


# The standard atmosphere has 845.6 hPa at 1500 m, where it has 1013.25 at sea level.
@pytest.mark.parametrize(
    ("header", "title", "value"),
    [
        ("Mean sea level pressure (hPa)", "", 1013.25),
        ("Barometer", "", 1013.25),
        ("pressure", "", 1013.25),
        ("Barometer", "", 845.6),
    ],
)
def test_pressure_at_sea_level_is_brought_to_the_station(read, header, title, value):
    table = read(table_of({header: [value, value]}, title), site=Site(altitude=1500))
    assert first_row(table) == {"pressure": pytest.approx(845.6, abs=0.1)}


def test_without_an_altitude_pressure_at_sea_level_is_left_out_or_doubted(read):
    columns = {"load": [1, 2], "Pressure": [1012, 1014]}
    assert "pressure" not in read(table_of(columns, "Pressure reduced to sea level\n")).frame
    assert "pressure" in read(table_of(columns)).frame
    assert "may be reduced to sea level" in read.said


@pytest.mark.parametrize(("overcast", "decimals"), [(1, 2), (8, 0), (10, 0), (100, 0)])
@pytest.mark.parametrize("header", ["cloud_cover", "Clouds"])
def test_the_scale_of_cloud_cover_shows_in_a_long_record(read, header, overcast, decimals):
    cover = np.round(np.resize([0, 0.5, 1], 90) * overcast, decimals)
    assert read(table_of({header: cover}, step="D")).frame["cloud_cover"][:3].tolist() == [0, 50, 100]


@pytest.mark.parametrize(
    ("recorded_m_s", "written_m_s", "decimals"),
    [
        (KNOT_M_S, 1 / 3.6, 1),
        (KNOT_M_S, 0.44704, 1),
        (KNOT_M_S, 1, 1),
        (0.1, 1 / 3.6, 2),
        (1, KNOT_M_S, 1),
        (0.44704, 1, 1),
    ],
)
def test_the_steps_between_wind_speeds_show_their_unit(read, recorded_m_s, written_m_s, decimals):
    speeds_m_s = np.round(np.random.default_rng(0).weibull(2, 2000) * 4 / recorded_m_s) * recorded_m_s
    table = read(table_of({"Wind": np.round(speeds_m_s / written_m_s, decimals)}))
    assert table.frame["wind_speed"].to_numpy() == pytest.approx(speeds_m_s, abs=0.051)
    assert "come in steps of" in read.said and "CHECK" not in read.said


def test_a_neighbour_lends_its_unit_and_fahrenheit_raises_a_question(read):
    assert first_row(read(table_of({"Wind": [18, 9], "Gust (km/h)": [30, 20]}))) == {"wind_speed": 5}
    with pytest.raises(SunvaneError, match=r"beside °F.*mph"):
        read(table_of({"Wind": [8, 9], "Temp": [70, 80]}))


@pytest.mark.parametrize("header", ["Wind", "Wind Speed", "Demand"])
@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_an_assumed_unit_stands_out_until_it_is_confirmed(read, tmp_path, header, decimals):
    name, unit = ("load", "kW") if header == "Demand" else ("wind_speed", "m/s")
    table = read(table_of({header: np.round(np.random.default_rng(0).weibull(2, 500) * 4, decimals)}))
    assert read.said.startswith("CHECK THE UNIT")
    inspection = inspect_table(table)
    assert f"{unit} (assumed)" in str(inspection)
    saved = inspection.save(tmp_path / "seen") / "clean.csv"
    read(saved)
    assert read.said.startswith("CHECK THE UNIT")
    read(saved, units={name: unit})
    assert read.said == ""


@pytest.mark.parametrize("label", ["start", "end"])
@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1)])
def test_a_meters_register_gives_the_load_of_each_step(read, label, rows):
    load_kw = np.random.default_rng(0).uniform(1, 9, 400).round(1)
    register_kwh = 5000 + np.concatenate([[0], np.cumsum(load_kw / 2)])
    register_kwh[300:] -= 5500  # another meter
    header, *lines = table_of({"Consumption (kWh)": register_kwh.round(2)}, step="30min").splitlines(keepends=True)
    loads = read(header + "".join(lines[rows]), time_label=label).frame.set_index("time")["load"]
    expected = pd.Series(load_kw, pd.date_range("2021-03-01", periods=400, freq="30min")).drop(
        index=pd.Timestamp("2021-03-07 05:30")
    )
    assert loads.to_dict() == pytest.approx(expected.to_dict())


def test_a_days_total_of_radiation_gives_the_amount_of_each_hour(read):
    ghi = np.maximum(0, 900 * np.sin((np.arange(24) - 5.5) * np.pi / 12)).round()
    totals_mj = np.tile(np.cumsum(ghi) * 0.0036, 3)  # each is read as its hour ends
    table = read(table_of({"Solar radiation (MJ/m2)": totals_mj}, start="2021-03-01 01:00"))
    assert table.frame["ghi"].tolist() == pytest.approx(np.tile(ghi, 3)[1:])
    assert table.frame["time"][0] == pd.Timestamp("2021-03-01 01:00")


def test_a_rising_column_without_a_unit_of_energy_is_questioned(read):
    register = np.cumsum(np.random.default_rng(0).uniform(1, 9, 48)).round(1)
    with pytest.raises(SunvaneError, match="running total"):
        read(table_of({"Consumption": register}))
    assert read(table_of({"Load (kW)": register})).frame["load"].tolist() == register.tolist()
    assert "CHECK THE UNIT" in read.said


def test_a_calm_is_no_wind_and_not_a_gap(read):
    assert read(table_of({"Wind (m/s)": ["3", "Calm"]})).frame["wind_speed"].tolist() == [3, 0]


def test_pressure_in_coarse_steps_is_no_stuck_sensor(read):
    read(table_of({"pressure": np.repeat([1000, 1010, 1000], 100)}))
    assert read.said == ""
    read(table_of({"pressure": np.repeat([1001.2, 1010.4, 1000.1], 100)}))
    assert "stuck" in read.said


def test_a_constant_column_gives_the_site_despite_a_gap_and_a_row_of_totals(read):
    text = table_of({"load": range(30), "Latitude": ["n/a", *[-2.3] * 29]}, footer="Total,435,-66.7\n")
    assert read(text).site.latitude == -2.3


def test_a_column_of_units_or_the_middle_of_a_name_gives_the_unit(read):
    assert first_row(read(table_of({"USAGE": [2, 3], "UNITS": "kWh"}, step="15min"))) == {"load": 8}
    name = "KWH/hh (per half hour)"
    assert first_row(read(table_of({name: [2, 3]}, step="30min"), columns={"load": name})) == {"load": 4}


def test_pressure_in_mmhg_does_not_pass_for_that_of_a_mountain(read):
    text = table_of({"P": [760, 758]})
    read(text)
    assert "may be in mmHg" in read.said
    assert first_row(read(text, site=Site(altitude=2400))) == {"pressure": 760}
    assert "pressure" not in read(table_of({"P": [760, 758], "load": 1}), site=Site(altitude=70)).frame


def test_daymets_radiation_is_that_of_the_daylight(read):
    text = "year,yday,dayl (s),srad (W/m^2),tmax (deg c)\n2021,60,43200,400,20\n2021,61,43200,300,21\n"
    assert first_row(read(text)) == {"irradiation": 4.8, "temp_max": 20}


def test_a_date_of_digits_may_end_with_its_year(read):
    frame = read("Fecha,load\n28022021,1\n1032021,2\n02032021,3\n").frame
    assert frame["time"].tolist() == pd.date_range("2021-02-28", periods=3).tolist()


def test_a_title_with_commas_is_no_header_and_a_unit_after_in_is_not_indoors(read):
    assert first_row(read(table_of({"Demand": [2, 3]}, "Demand in MW, hour beginning, UTC\n"))) == {"load": 2000}
    assert first_row(read(table_of({"TT": [215, 220]}, "TT = Lufttemperatur in 0.1 Grad C\n"))) == {"temp_air": 21.5}
    read(table_of({"Temperature (C)": [20, 21]}, "Indoor logger\n"))
    assert "speaks of indoors" in read.said


def test_a_reading_that_drops_out_of_a_register_loses_two_steps(read):
    load_kw = np.random.default_rng(0).uniform(1, 9, 47).round(1)
    register_kwh = 18_000 + np.concatenate([[0], np.cumsum(load_kw)])
    register_kwh[20] = 0
    frame = read(table_of({"Consumption (kWh)": register_kwh})).frame
    assert frame["load"].tolist() == pytest.approx(np.delete(load_kw, [19, 20]))
