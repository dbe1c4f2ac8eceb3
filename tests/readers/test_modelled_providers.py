"""Satellite records, reanalyses and simulation tools. The values are invented, and the results worked out by hand."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError
from sunvane.readers import Site


def check(table, first, **columns):
    """The table has these columns and no others, and they begin with these values."""
    assert table.frame["time"][0] == pd.Timestamp(first)
    assert set(table.frame) - {"time"} == set(columns)
    for name, values in columns.items():
        values = np.atleast_1d(values)
        assert table.frame[name][: len(values)].tolist() == pytest.approx(values.tolist(), nan_ok=True, abs=0.01), name


def ninja(kind, parameters, names, *rows):
    return (
        f"# Renewables.ninja {kind} (Point API) - -1.500, 36.750 - Version: 1.0\n# Units: time in UTC\n"
        f"# {json.dumps({'params': {'lat': '-1.5', 'lon': '36.75', **parameters}})}\ntime,local_time,{names}\n"
    ) + "".join(f"2019-03-01 0{6 + hour}:00,2019-03-01 {9 + hour:02d}:00,{row}\n" for hour, row in enumerate(rows))


@pytest.mark.parametrize(
    "names", ["t2m,swgdn,swtdn,cldtot", "temperature,irradiance_surface,irradiance_toa,cloud_cover"]
)
def test_ninja_weather_under_old_and_new_names(read, names):
    table = read(ninja("Weather", {}, names, "21,500,900,0.25", "22,600,1100,0.5"))
    check(table, "2019-03-01 06:00Z", ghi=[500, 600], temp_air=21, cloud_cover=[25, 50])
    assert (table.site.latitude, table.site.longitude) == (-1.5, 36.75)


def test_ninja_wind_is_at_the_hub_and_its_electricity_is_no_load(read):
    text = ninja("Wind", {"height": "45"}, "electricity,wind_speed", "0.4,7", "0.5,8")
    table = read(text)
    check(table, "2019-03-01 06:00Z", wind_speed=[7, 8])
    assert table.wind_height == 45
    rows = {
        "1551420000000": {"electricity": 0.4, "wind_speed": 7},
        "1551423600000": {"electricity": 1, "wind_speed": 8},
    }
    metadata = {"units": {"wind_speed": "m/s"}, "params": {"lat": "-1.5", "lon": "36.75", "height": "45"}}
    from_json = read(json.dumps({"data": rows, "metadata": metadata}), "ninja.json")
    pd.testing.assert_frame_equal(from_json.frame, table.frame)
    assert (from_json.site, from_json.wind_height) == (table.site, 45)
    local = read(text, columns={"time": "local_time"}, timezone="Africa/Nairobi")
    assert local.frame["time"][0] == pd.Timestamp("2019-03-01 06:00Z")


def test_ninja_pv_gives_radiation_only_from_a_level_panel(read):
    rows = ("electricity,irradiance_direct,irradiance_diffuse,temperature", "0.4,0.3,0.1,20", "0.5,0.45,0.15,21")
    level = read(ninja("Solar PV", {"tilt": "0", "tracking": "0"}, *rows))
    check(level, "2019-03-01 06:00Z", ghi=[400, 600], dhi=[100, 150], temp_air=20)
    for parameters in ({"tilt": "35", "tracking": "0"}, {"tilt": "0", "tracking": "1"}):
        check(read(ninja("Solar PV", parameters, *rows)), "2019-03-01 06:00Z", temp_air=20)
        assert "tilted" in read.said


def test_solcast_json_and_both_kinds_of_csv_agree(read):
    ends = ["2022-05-01T04:30:00.0000000Z", "2022-05-01T05:00:00.0000000Z"]
    rows = [
        {"ghi": 300, "gti": 350, "air_temp": 25, "cloud_opacity": 9, "period_end": end, "period": "PT30M"}
        for end in ends
    ]
    legacy = (
        "PeriodEnd,PeriodStart,Period,AirTemp,CloudOpacity,Ghi,GtiFixedTilt\n"
        "2022-05-01T04:30:00Z,2022-05-01T04:00:00Z,PT30M,25,9,300,350\n"
        "2022-05-01T05:00:00Z,2022-05-01T04:30:00Z,PT30M,25,9,300,350\n"
    )
    for content in (json.dumps({"estimated_actuals": rows}), pd.DataFrame(rows).to_csv(index=False), legacy):
        check(read(content), "2022-05-01 04:00Z", ghi=[300, 300], temp_air=25)
    check(read(legacy, columns={"time": "PeriodStart"}), "2022-05-01 04:00Z", ghi=300, temp_air=25)


def solargis(unit, table, clock="time reference UTC+5.5"):
    return (
        f"#Solargis time series\n#Latitude: 31.0\n#Longitude: 78.0\n#Columns:\n#Time - Time of measurement, {clock}\n"
        f"#GHI - Global horizontal irradiation [{unit}], no data value -9\n#TEMP - Air temperature at 2 m [deg. C]\n"
        f"#Data:\n{table}"
    )


@pytest.mark.parametrize(
    ("unit", "table", "first", "values"),
    [
        (
            "Wh/m2",
            "Date;Time;GHI;TEMP\n13.01.2020;11:30;400;-9\n13.01.2020;12:30;-9;-8\n",
            "2020-01-13 11:00+05:30",
            [400, np.nan],
        ),
        (
            "Wh/m2",
            "Date;Time;GHI;TEMP\n13.01.2020;12:00;400;-9\n13.01.2020;13:00;410;-8\n",
            "2020-01-13 11:00+05:30",
            [400, 410],
        ),
        (
            "W/m2",
            "Date;Time;GHI;TEMP\n13.01.2020;11:07;400;-9\n13.01.2020;11:22;430;-8\n",
            "2020-01-13 11:00+05:30",
            [400, 430],
        ),
        # The middle, 11:15, is a tenth of the way from 11:12 to 11:42.
        (
            "W/m2",
            "Date;Time;GHI;TEMP\n13.01.2020;11:12;400;-9\n13.01.2020;11:42;500;-8\n",
            "2020-01-13 11:00+05:30",
            [410],
        ),
        ("Wh/m2", "Day;Time;GHI;TEMP\n32;11:30;400;-9\n32;12:30;450;-8\n", "2001-02-01 11:00+05:30", [400, 450]),
    ],
)
def test_solargis_times_and_codes(read, unit, table, first, values):
    check(read(solargis(unit, table)), first, ghi=values, temp_air=[-9, -8])


@pytest.mark.parametrize(
    "table",
    ["Date;GHI\n13.01.2021;3\n14.01.2021;4\n", "Year;Month;GHI\n2021;1;93\n2021;2;112\n"],
    ids=["days", "months"],
)
def test_solargis_sums_are_those_of_the_step(read, table):
    assert read(solargis("kWh/m2", table)).frame["irradiation"].tolist() == pytest.approx([3, 4])


def test_solaranywhere_ends_its_steps_in_its_own_format_and_in_that_of_tmy3(read):
    title = '0,Cape,NA,-3.5,47.5,-52.7,41,"Type: Timeseries / Averaging Method: End of Period"\n'
    native = (
        f"{title}ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,Direct Normal Irradiance (DNI) W/m2,"
        "WindSpeed 10m (m/s),Clear Sky GHI\n06/02/2021 11:15,500,300,4,800\n06/02/2021 11:30,520,310,-999,810\n"
    )
    tmy3 = (
        f"{title}Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),DNI (W/m^2)),Wspd (m/s)\n"
        "06/02/2021,11:15,,500,300,4\n06/02/2021,11:30,,520,310,-9900\n"
    )
    for text in (native, tmy3):
        table = read(text)
        check(table, "2021-06-02 11:00-03:30", ghi=[500, 520], dni=300, wind_speed=[4, np.nan])
        assert (table.step, table.site, table.wind_height) == ("15min", Site(47.5, -52.7, 41, -3.5), 10)


def cams(starts, sums, clock="Universal time (UT)", names="Clear sky GHI;GHI"):
    rows = [
        f"{start:%FT%T}.0/{end:%FT%T}.0;9999;{value}\n"
        for start, end, value in zip(starts, starts[1:], sums, strict=False)
    ]
    return (
        "# Latitude (positive North, ISO 19115): 10.0\n# Longitude (positive East, ISO 19115): 33.75\n"
        f"# Time reference: {clock}\n# Observation period;{names}\n{''.join(rows)}"
    )


@pytest.mark.parametrize(
    ("step", "sums", "name", "values"),
    [
        ("min", [5, 6], "ghi", [300, 360]),
        ("h", [300, "nan"], "ghi", [300, np.nan]),
        ("D", [5000, 6000], "irradiation", [5, 6]),
        ("MS", [155_000, 168_000], "irradiation", [5, 6]),
    ],
)
def test_cams_sums_at_every_step(read, step, sums, name, values):
    starts = pd.date_range("2021-01-01 09:00" if name == "ghi" else "2021-01-01", periods=3, freq=step)
    check(read(cams(starts, sums)), starts[0].tz_localize("UTC" if name == "ghi" else None), **{name: values})


def test_cams_in_true_solar_time_is_put_on_a_clock(read):
    # On 15 April the equation of time is nil. At 33.75° E, solar time is then a quarter of an hour ahead of UTC+2.
    starts = pd.date_range("2021-04-15 08:00", periods=5, freq="h")
    table = read(cams(starts, [400, 600, 800, 800], "True solar time (TST)"))
    assert table.frame["time"][0] == pd.Timestamp("2021-04-15 08:00+02:00")
    assert table.frame["ghi"].tolist() == pytest.approx([450, 650, 800, 800], abs=2)


def test_a_clear_sky_is_not_the_weather(read):
    with pytest.raises(SunvaneError, match="cloudless"):
        read(cams(pd.date_range("2021-01-01", periods=3, freq="h"), [1, 2], names="TOA;Clear sky GHI"))


def era5(times, **columns):
    return pd.DataFrame({"valid_time": times, **columns, "latitude": 5.0, "longitude": 358.5}).to_csv(index=False)


def test_era5_instants_and_sums_in_two_files_land_on_the_same_times(read):
    times = pd.date_range("2023-01-01 11:00", periods=2, freq="h")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(
            "instant.csv", era5(times, t2m=300.15, d2m=290, tcc=0.5, sp=100500, u10=-3, v10=-4, u100=0, v100=8)
        )
        archive.writestr("accum.csv", era5(times, ssrd=[1_800_000, 2_160_000]))
    table = read(content.getvalue(), "era5.zip")
    wind = {"wind_speed": 5, "wind_direction": 36.9, "wind_speed_100m": 8}
    check(table, "2023-01-01 10:00Z", ghi=[500, 600], temp_air=[27, 27], cloud_cover=50, pressure=1005, **wind)
    assert table.site.longitude == -1.5


@pytest.mark.parametrize("step_h", [1, 3])
def test_era5_land_adds_up_from_midnight(read, step_h):
    day = np.array([0] * 6 + [100] * 3 + [500] * 6 + [200] * 3 + [0] * 6)
    totals = np.tile(day.cumsum() * 3600, 2)[step_h - 1 :: step_h]
    times = pd.date_range("2023-01-01", periods=49, freq="h")[step_h::step_h]
    check(read(era5(times, ssrd=totals)), "2023-01-01 00:00Z", ghi=np.tile(day, 2)[::step_h])


def test_era5_samples_hold_one_hour_each(read):
    # They stand for 08:30 and 11:30. The middle of the step from 09:00 to 12:00 lies two thirds between.
    table = read(era5(pd.date_range("2023-01-01 09:00", periods=2, freq="3h"), ssrd=[300 * 3600, 600 * 3600]))
    assert table.frame.set_index("time")["ghi"]["2023-01-01 09:00Z"] == pytest.approx(500, abs=0.01)


@pytest.mark.parametrize(("step", "sums"), [("MS", [18e6, 21.6e6]), ("D", [18e6, 21.6e6]), ("D", [750e3, 900e3])])
def test_era5_days_and_months(read, step, sums):
    table = read(era5(pd.date_range("2023-01-01", periods=2, freq=step), ssrd=sums, u10=1, v10=1))
    check(table, "2023-01-01", irradiation=[5, 6])
    assert "understate" in read.said


def test_era5_under_long_names_but_not_once_it_is_converted(read):
    header = "time,2m_temperature,surface_solar_radiation_downwards\n"
    table = read(f"{header}2023-01-01 11:00,300.15,1800000\n2023-01-01 12:00,301.15,2160000\n")
    check(table, "2023-01-01 10:00Z", ghi=[500, 600], temp_air=27)
    text = "time,t2m,ssrd\n2023-01-01 11:00,27,500\n2023-01-01 12:00,28,600\n"
    converted = read(text, columns={"ghi": "ssrd", "temp_air": "t2m"})
    check(converted, "2023-01-01 11:00", ghi=[500, 600], temp_air=27)


def test_merra2_times_the_middle_of_the_hour(read):
    table = read("time,SWGDN,T2M,U50M,V50M\n2020-01-01 10:30,500,300.15,6,0\n2020-01-01 11:30,600,301.15,8,0\n")
    check(table, "2020-01-01 10:00Z", ghi=[500, 600], temp_air=27, wind_speed=[6, 8], wind_direction=270)
    assert table.wind_height == 50


def test_sam_csv_with_its_other_names_and_a_row_of_units(read):
    table = read(
        "lat,lng,tz,el,hasunits\n27.7,85.3,5.75,1300,yes\nyr,mo,day,hr,min,gh,beam,df,poa,ambient,pres,wspd\n"
        ",,,,,W/m2,W/m2,W/m2,W/m2,C,Pa,m/s\n2020,1,1,11,0,500,600,90,700,9,87000,2\n2020,1,1,11,15,510,610,95,710,9,87000,3\n"
    )
    check(table, "2020-01-01 11:00+05:45", ghi=[500, 510], dni=600, dhi=90, temp_air=9, pressure=870, wind_speed=2)
    assert table.site == Site(27.7, 85.3, 1300, 5.75)


def test_srw_has_several_heights_and_may_name_no_year(read):
    text = (
        "7,city??,XX,country??,year??,15.2,120.6,Not Available,1,8760\nInvented\n"
        "Temperature,Pressure,Speed,Direction,Temperature,Speed\nC,atm,m/s,Degrees,C,m/s\n40,40,40,40,80,80\n"
    ) + "25,1,6,90,24,7\n" * 8760
    table = read(text, "wind.srw", wind_height=40)
    check(table, "2001-01-01", temp_air=25, pressure=1013.25, wind_speed=6, wind_direction=90, wind_speed_80m=7)
    assert (len(table.frame), table.site.longitude) == (8760, 120.6)
    assert read(text.replace("year??", "2013"), "wind.srw").frame["time"][0] == pd.Timestamp("2013-01-01")


def test_wind_toolkit_is_on_the_zone_of_its_data(read):
    table = read(
        "SiteID,8,Site Timezone,-6,Data Timezone,0,Longitude,-103.0,Latitude,23.0\n"
        "Year,Month,Day,Hour,Minute,surface air pressure (Pa),air pressure at 100m (Pa),wind speed at 100m (m/s),"
        "air temperature at 100m (C),air temperature at 2m (C)\n"
        "2014,1,1,0,30,80000,79000,7,9,11\n2014,1,1,1,30,80000,79000,8,9,10\n"
    )
    check(table, "2014-01-01 00:00Z", pressure=800, wind_speed=[7, 8], temp_air=11)
    assert (table.wind_height, table.site.latitude) == (100, 23)


@pytest.mark.parametrize(
    ("tags", "minute", "first"),
    [("", 30, "11:00+01:00"), ("#Hour Shift;-1\n", 0, "10:00+01:00"), ("#Time reference;UT\n", 0, "11:00Z")],
)
def test_pvsyst_standard_format(read, tags, minute, first):
    table = read(
        f"#Meteo hourly data\n#Site;X\n#Latitude;46.2\n#Longitude;6.1\n#Altitude;420\n#Time Zone;1\n{tags}"
        "Year;Month;Day;Hour;Minute;GHI;GPI;Tamb\n;;;;;W/m2;W/m2;deg.C\n"
        f"2004;6;1;11;{minute};500;600;-99\n2004;6;1;12;{minute};550;650;20\n"
    )
    check(table, f"2004-06-01 {first}", ghi=[500, 550], temp_air=[np.nan, 20])
    assert table.site.altitude == 420


def test_pvsyst_results_give_neither_tilted_radiation_nor_supplied_energy(read):
    table = read(
        "PVSYST v7.4\n;File;File date\nProject;a.PRJ;26/03/24 12h09\n\nSimulation:;Hourly values;from 13/01/90\n\n"
        "date;GlobInc;T Amb;TArray;E_Load;E_User\n;W/m²;°C;°C;W;W\n\n"
        "13/01/90 11:00;700;20;45;2500;2000\n13/01/90 12:00;750;21;48;3000;3000\n"
    )
    check(table, "1990-01-13 11:00", temp_air=[20, 21], load=[2.5, 3])
    assert "tilted" in read.said


def test_homer_pro_gives_its_inputs(read):
    table = read(
        "sep=,\nTime,Global Solar,PV Incident Solar,Wind Speed,G3 Wind Speed,Ambient Temperature,AC Primary Load,"
        "AC Primary Load Served,DC Primary Load,Total Electrical Load Served\n,kW/m2,kW/m2,m/s,m/s,°C,kW,kW,kW,kW\n"
        "1/13/2007 11:00:00 AM,0.5,0.6,4,5,25,12,10,1,11\n1/13/2007 12:00:00 PM,0.6,0.7,5,6,26,13,13,1,14\n"
    )
    check(table, "2007-01-13 11:00", ghi=[500, 600], wind_speed=[4, 5], temp_air=25, load=[12, 13])
    assert "DC Primary Load" in read.said


def test_ramp_and_microgridspy_are_in_watts(read):
    minutes = pd.Series(np.tile([1500.0, 2500.0], 720))
    table = read(minutes.to_csv())
    check(table, "2001-01-01", load=[1.5, 2.5])
    assert table.step == "1min"
    check(
        read(minutes.set_axis(pd.date_range("2024-01-01", periods=1440, freq="min")).to_csv()), "2024-01-01", load=1.5
    )
    years = pd.DataFrame({1: np.tile([1500, 2500], 4380), 2: 4000}).to_csv(sep=";")
    check(read(years), "2001-01-01", load=[1.5, 2.5])
    check(read(years, columns={"load": "2"}), "2001-01-01", load=4)


def test_any_other_series_from_pandas_needs_its_unit(read):
    text = pd.Series(np.tile([1500.0, 2500.0], 4380)).to_csv()
    with pytest.raises(SunvaneError, match="unit"):
        read(text)
    check(read(text, units={"load": "W"}), "2001-01-01", load=[1.5, 2.5])
