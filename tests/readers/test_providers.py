import numpy as np
import pandas as pd
import pytest

from sunvane.readers import Site

STEPS = {"1D": "day", "1h": "hour"}
FIRST = {  # each format's first stamp, moved by its own convention to the start of the step
    "inmet_hourly.csv": "2019-12-31 23:00+00:00",
    "knmi_hourly.txt": "2000-01-01 00:00+00:00",
    "nasa_power_hourly.csv": "2015-01-01 00:00+06:00",
    "pvgis_tmy.epw": "2001-01-01 00:00+00:00",
    "campbell_toa5.csv": "2016-01-09 15:20+00:00",
    "windographer.txt": "2016-01-09 15:30+00:00",
}


def test_real_files_give_the_expected_rows_and_means(read, real_data):
    for name, expected in pd.read_csv(real_data / "formats/expected.csv", index_col="file").iterrows():
        options = {"columns": {"wind_speed": "Spd80mN"}} if expected["step"] == "10min" else {}
        table = read(real_data / "formats" / name, **options)
        assert (table.step, len(table.frame)) == (STEPS.get(expected["step"], expected["step"]), expected["rows"]), name
        for key, mean in expected.filter(like="mean_").dropna().items():
            assert table.frame[key.removeprefix("mean_")].mean() == pytest.approx(mean, rel=1e-3), (name, key)
        assert name not in FIRST or table.frame["time"][0] == pd.Timestamp(FIRST[name])
        assert "clock" not in read.said and "failing" not in read.said, name


def test_a_lone_column_is_a_year_once_it_is_named(read, real_data):
    file = real_data / "formats/homer_load.txt"
    assert read(file, columns={"load": "1"}).frame["load"].tolist() == np.loadtxt(file).tolist()


def test_knmi_rain_is_not_humidity_and_its_pressure_comes_down_to_the_station(read):
    text = (
        "# STN         LON(east)   LAT(north)  ALT(m)      NAME\n# 380         5.762       50.906      114.30   X\n"
        "# STN,YYYYMMDD,   TG,   SQ,   RH,   PG,   UG\n"
        "  380,20200101,  -99,   -1,   12,10132,   80\n  380,20200102,   10,   25,    0,10132,     \n"
    )
    table = read(text)
    assert table.site == Site(50.906, 5.762, 114.3)
    expected = {"sunshine": 0, "temp_air": -9.9, "relative_humidity": 80, "pressure": pytest.approx(999.5, abs=0.1)}
    assert table.frame.iloc[0, 1:].to_dict() == expected
    assert "computed from radiation" in read.said


@pytest.mark.parametrize(
    ("text", "first", "values"),
    [
        (
            "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n"
            " 1;2020010101; 1; 2.0; 990;eor\n 1;2020010102; 1;-999; 90;eor\n",
            "2020-01-01 00:00+00:00",
            {"wind_speed": 2},
        ),
        (
            "STATIONS_ID;MESS_DATUM;FG_LBERG;SD_LBERG;MESS_DATUM_WOZ;eor\n"
            "1;2020060111:24;36.0;30;2020060112:00;eor\n1;2020060112:24;40.0;60;2020060113:00;eor\n",
            "2020-06-01 10:00+00:00",
            {"ghi": 100, "sunshine": 0.5},
        ),
        (
            "Station Name: X\nStation Height: 10 M\nLatitude:53.0 ,Longitude: -8.0\n\ndate:  -  Date and Time (utc)\n\n"
            "date,ind,temp,ind,wdsp\n01-jan-2024 01:00,0,7.5,2,18\n01-jan-2024 02:00,0,7.0,2, \n",
            "2024-01-01 00:00+00:00",
            {"temp_air": 7.5, "wind_speed": 9.26},
        ),
        (
            "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n1,103,5,28800,X,Y\n\n"
            "time,wind_speed_100m (km/h),wind_speed_10m (km/h)\n2024-01-01T01:00,36,18\n2024-01-01T02:00,9,9\n\n"
            "time,rain_sum (mm)\n2024-01-01,0\n",
            "2024-01-01 00:00+08:00",
            {"wind_speed": 5, "wind_speed_100m": 10},
        ),
        (
            "-BEGIN HEADER-\nNASA/POWER Daily Data\nLocation: Latitude 1.0 Longitude 2.0\n"
            "ALLSKY_SFC_SW_DWN  All Sky (MJ/m^2/day)\n-END HEADER-\n"
            "YEAR,DOY,ALLSKY_SFC_SW_DWN\n2020,60,18\n2020,61,-999\n",
            "2020-02-29",
            {"irradiation": 5},
        ),
        (
            '"TOA5","x","CR1000"\n"TIMESTAMP","RECORD","WS_ms_Avg","AirTC_Avg","SlrW_Avg"\n'
            '"TS","RN","meters/second","Deg C","W/m^2"\n"","","Avg","Avg","Avg"\n'
            '"2024-01-02 00:00:00",0,3.5,20,250\n"2024-01-03 00:00:00",1,"NAN",21,200\n',
            "2024-01-01",
            {"wind_speed": 3.5, "temp_air": 20, "irradiation": 6},
        ),
        (
            "Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t8.000\nElevation (m):\t250\n"
            "Radiation database:\tX\n\n\nSlope: 0 deg. \nAzimuth: 0 deg. \ntime,G(i),H_sun,T2m,WS10m,Int\n"
            "20160101:1110,300,20,3.5,1.5,0.0\n20160101:1210,280,20,4,1,0.0\n\nG(i): Global irradiance (W/m2)\n",
            "2016-01-01 11:00+00:00",
            {"ghi": 293.333, "wind_speed": 1.5, "temp_air": 3.5},  # a third of the way from 11:10 to 12:10
        ),
    ],
)
def test_other_products_of_the_providers(read, text, first, values):
    row = read(text).frame.iloc[0]
    assert row["time"] == pd.Timestamp(first)
    assert row.drop("time").dropna().to_dict() == pytest.approx(values)
