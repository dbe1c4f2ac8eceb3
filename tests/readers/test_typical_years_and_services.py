"""EPW, TMY3, NSRDB, PVGIS, NASA POWER and Open-Meteo in their less common forms."""

import csv
import io
import json
import re

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError
from sunvane.readers import Site, read_nwp
from sunvane.timeseries import hours_after_noon


def epw(rows, comment=""):
    """A row is the day, the hour, the minute and the radiation."""
    title = f"LOCATION,X,-,XXX,Y,1,0.0,0.0,0.0,10.0\nCOMMENTS 2,{comment}\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    line = "2019,1,{},{},{},?,22.5,15,70,101000,0,0,300,{},9999,9999,0,0,0,0,180,3.5,99,99,20,7,9,9,10,0,0,88,0,0,1\n"
    return title + "".join(line.format(*row) for row in rows)


def nsrdb(times, ghi, zones="5.5,230,5.5"):
    rows = [f"{time:%Y,%m,%d,%H,%M},{value},20.5\n" for time, value in zip(times, ghi, strict=True)]
    return (
        "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        f"NSRDB,1,-,20.0,82.5,{zones}\nYear,Month,Day,Hour,Minute,GHI,Temperature\n{''.join(rows)}"
    )


def power(legend, table, place="Latitude  21.5   Longitude 86.2"):
    return f"-BEGIN HEADER-\nNASA/POWER Data in LST\nLocation: {place}\n{legend}\n-END HEADER-\n{table}"


def power_json(parameters, units):
    return json.dumps(
        {
            "geometry": {"coordinates": [86.2, 21.5]},
            "properties": {"parameter": parameters},
            "header": {"time_standard": "LST"},
            "parameters": {name: {"units": unit} for name, unit in units.items()},
        }
    )


PVGIS_TITLE = "Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t8.000\nElevation (m):\t250\n"
PVGIS_SERIES = (
    f"{PVGIS_TITLE}Radiation database:\tPVGIS-SARAH3\n\n\nSlope: 0 deg. \nAzimuth: 0 deg. \n"
    "time,Gb(i),Gd(i),Gr(i),T2m\n20160601:1010,200.5,99.5,0.0,20.5\n20160601:1110,500.0,100.0,0.0,21.0\n\n"
    "T2m: 2-m air temperature (degree Celsius)\n"
)
OPEN_METEO_TITLE = "latitude,longitude,elevation,utc_offset_seconds,timezone\n1.5,103.5,5.0,28800,Asia/Singapore\n\n"
TMY3 = (
    '1,"ISLA, SUR",NA,-4.5,-12.5,-77.5,10\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),Dry-bulb (C)\n'
    "03/01/2018,23:30,0,0,20.5\n03/01/2018,24:00,0,0,21.5\n03/02/2018,00:30,0,0,22.5\n"
)
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN"


@pytest.mark.parametrize(
    "hours_and_minutes",
    [[(1, 30), (1, 60), (2, 30)], [(1, 0), (1, 30), (2, 0)], [(1, 30), (1, 0), (2, 30)], [(0, 30), (1, 0), (1, 30)]],
)
def test_epw_minutes_in_each_convention(read, hours_and_minutes):
    table = read(epw([(1, hour, minute, 0) for hour, minute in hours_and_minutes]))
    assert table.frame["time"].tolist() == list(pd.date_range("2019-01-01", periods=3, freq="30min", tz="UTC"))


@pytest.mark.parametrize("written", [800, 400])
def test_epw_half_hours_may_hold_means_or_sums(read, written):
    rows = [
        (day, hour, minute, written * (hour == 12))
        for day in range(1, 9)
        for hour in range(1, 25)
        for minute in (30, 60)
    ]
    assert read(epw(rows)).frame["ghi"].max() == 800


def test_tmy3_keeps_its_minutes(read):
    table = read(TMY3)
    assert table.frame["time"].tolist() == list(pd.date_range("2018-03-01 23:00-04:30", periods=3, freq="30min"))


def test_nsrdb_moments_are_moved_to_the_middle_of_the_step(read):
    half_hours = read(nsrdb(pd.date_range("2020-01-01 09:00", periods=3, freq="30min"), [300, 400, 480]))
    assert half_hours.frame["ghi"][:2].tolist() == [350, 440]
    hours = read(nsrdb(pd.date_range("2020-01-01 09:30", periods=2, freq="h"), [300, 400]))
    assert hours.frame["ghi"].tolist() == [300, 400]
    assert hours.frame["time"][0] == half_hours.frame["time"][0] == pd.Timestamp("2020-01-01 09:00+05:30")


@pytest.mark.parametrize(
    ("zones", "noon", "offset"), [("0,230,5.5", 6, "Z"), (",,5.5", 6, "Z"), (",,5.5", 12, "+05:30")]
)
def test_nsrdb_clock(read, zones, noon, offset):
    times = pd.date_range("2020-01-01 00:30", periods=24 * 10, freq="h")
    table = read(nsrdb(times, np.where(abs(times.hour - noon) < 4, 300, 0), zones))
    assert table.frame["time"][0] == pd.Timestamp(f"2020-01-01 00:00{offset}")


@pytest.mark.parametrize(("utc_offset", "first_year"), [(-7, 2001), (3, 2002)])  # March, or February, is of 2004
def test_nsrdb_typical_year_that_changes_year_at_midnight_in_utc(read, utc_offset, first_year):
    starts = pd.date_range("2001-01-01", periods=8760, freq="h")
    utc = starts + pd.Timedelta(hours=0.5 - utc_offset)
    parts = {"year": first_year + utc.month, "month": utc.month, "day": utc.day, "hour": utc.hour + utc_offset + 0.5}
    times = read(nsrdb(pd.to_datetime(pd.DataFrame(parts)), [0] * 8760, f"{utc_offset},230,{utc_offset}")).frame["time"]
    assert (times.dt.tz_localize(None) == starts).all()


def test_pvgis_series_as_csv_and_json(read):
    table = read(PVGIS_SERIES)
    assert table.frame["time"][0] == pd.Timestamp("2016-06-01 10:00Z")
    assert table.frame["ghi"][0] == pytest.approx(400)  # a third of the way from 300 at 10:10 to 600 at 11:10
    rows = pd.read_csv(io.StringIO(PVGIS_SERIES), skiprows=8, nrows=2).to_dict("records")
    location = {"latitude": 45.0, "longitude": 8.0, "elevation": 250.0}
    inputs = {"location": location, "mounting_system": {"fixed": {"slope": {"value": 0}}}}
    from_json = read(json.dumps({"inputs": inputs, "outputs": {"hourly": rows}}), "series.json")
    pd.testing.assert_frame_equal(from_json.frame, table.frame)
    assert from_json.site == table.site
    assert read(PVGIS_SERIES.replace("10,", "30,")).frame["ghi"].tolist() == [300, 600]
    assert "ghi" not in read(PVGIS_SERIES.replace("Slope: 0", "Slope: 30")).frame


def test_pvgis_months_are_read_and_its_average_day_is_refused(read):
    months = "year\t\tmonth\t\tH(h)_m\t\tH(i)_m\n2021\t\tJan\t\t62\t\t90\n2021\t\tFeb\t\t84\t\t99\n\nPVGIS (c)\n"
    assert read(PVGIS_TITLE + months).frame["irradiation"].tolist() == pytest.approx([2, 3])
    with pytest.raises(SunvaneError, match="average day"):
        read(f"{PVGIS_TITLE}time(UTC)\t\tG(i)\n00:00\t\t0.0\n01:00\t\t0.0\n\nPVGIS (c)\n")


def test_real_moments_are_centred_on_solar_noon(read, real_data):
    for name in ("pvgis_tmy.csv", "pvgis_tmy.epw", "nsrdb_psm4.csv"):
        table = read(real_data / "formats" / name)
        times = pd.DatetimeIndex(table.frame["time"])
        late_h = hours_after_noon(times, table.frame["ghi"].to_numpy(), table.site.longitude, table.step_hours)
        assert abs(late_h.median()) < 0.1, name  # taken as means, they are about 0.3 h late


@pytest.mark.parametrize(("unit", "value"), [("MJ/hr", 1.8), ("Wh/m^2", 500), ("W m-2", 500)])
def test_power_hours_in_the_unit_of_each_community(read, unit, value):
    rows = f"YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n2024,5,1,11,{value}\n2024,5,1,12,-999\n"
    table = read(power(f"ALLSKY_SFC_SW_DWN  Shortwave ({unit})", rows))
    assert table.frame.iloc[0].tolist() == [pd.Timestamp("2024-05-01 11:00+06:00"), 500]
    text = power_json({"ALLSKY_SFC_SW_DWN": {"2024050111": value, "2024050112": -999}}, {"ALLSKY_SFC_SW_DWN": unit})
    from_json = read(text, "power.json")
    pd.testing.assert_frame_equal(from_json.frame, table.frame)
    assert from_json.site == table.site


def test_power_months_have_no_extremes(read):
    values = {"T2M": 25, "T2M_MAX": 41, "T2M_MIN": 8, "T2M_MIN_AVG": 18}
    rows = f"PARAMETER,YEAR,{MONTHS}\n" + "".join(f"{name},2020{f',{value}' * 13}\n" for name, value in values.items())
    by_month = {name: {f"2020{month:02d}": value for month in range(1, 14)} for name, value in values.items()}
    for content in (power("T2M  Temperature (C)", rows), rows, power_json(by_month, dict.fromkeys(values, "C"))):
        frame = read(content).frame
        assert (len(frame), frame.iloc[0, 1:].to_dict()) == (12, {"temp_air": 25, "temp_min": 18})
        assert "extremes of whole months" in read.said


def test_a_power_climatology_gets_its_daily_extremes_from_the_daily_range(read):
    values = {"T2M": 25, "T2M_MAX_AVG": 38, "T2M_RANGE": 10}
    rows = f"PARAMETER,{MONTHS}\n" + "".join(f"{name}{f',{value}' * 13}\n" for name, value in values.items())
    frame = read(power("T2M  Temperature (C)", rows)).frame
    assert frame.iloc[0, 1:].to_dict() == {"temp_air": 25, "temp_min": 20, "temp_max": 30}


def test_power_region_has_a_station_for_each_point(read):
    days = "LAT,LON,YEAR,DOY,WS10M\n1.5,30.0,2020,1,3\n2.0,30.0,2020,1,4\n1.5,30.0,2020,2,5\n2.0,30.0,2020,2,6\n"
    for text in (power("WS10M  Wind (m/s)", days, "Regional"), days):
        assert read(text).at_station("2.0_30.0").frame["wind_speed"].tolist() == [4, 6]
    months = f"PARAMETER,YEAR,LAT,LON,{MONTHS}\nWS10M,2020,1.5,30.0{',3' * 13}\nWS10M,2020,2.0,30.0{',4' * 13}\n"
    table = read(power("WS10M  Wind (m/s)", months, "Regional"))
    assert table.frame.groupby("station")["wind_speed"].mean().to_dict() == {"1.5_30.0": 3, "2.0_30.0": 4}


def test_open_meteo_instants_serve_only_without_means(read, tmp_path):
    rows = "2024-01-01T10:00,400,25,350\n2024-01-01T11:00,600,24,520\n"
    header = f"{OPEN_METEO_TITLE}time,shortwave_radiation_instant (W/m²),temperature_2m (°C),"
    assert read(f"{header}shortwave_radiation (W/m²)\n{rows}").frame["ghi"].tolist() == [350, 520]
    last = read(f"{header}temperature_80m (°C)\n{rows}").frame.iloc[-1]
    assert last.tolist() == [pd.Timestamp("2024-01-01 10:00+08:00"), 500, 24]
    (tmp_path / "runs.csv").write_text(f"{header}x\n{rows}", encoding="utf-8")
    assert "ghi" not in read_nwp(tmp_path / "runs.csv").frame


def test_open_meteo_as_json_and_workbook(read):
    import openpyxl

    text = (
        f"{OPEN_METEO_TITLE}time,wind_speed_10m (kn),temperature_2m (°F)\n2024-01-01T10:00,9,77\n2024-01-01T11:00,,86\n"
    )
    table = read(text)
    assert table.frame.iloc[0, 1:].tolist() == pytest.approx([4.63, 25])
    document = {"latitude": 1.5, "longitude": 103.5, "elevation": 5.0, "utc_offset_seconds": 28800}
    document["hourly_units"] = {"time": "iso8601", "wind_speed_10m": "kn", "temperature_2m": "°F"}
    times = ["2024-01-01T10:00", "2024-01-01T11:00"]
    document["hourly"] = {"time": times, "wind_speed_10m": [9, None], "temperature_2m": [77, 86]}
    workbook = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        workbook.active.append([pd.Timestamp(cell).to_pydatetime() if cell in times else cell for cell in row])
    content = io.BytesIO()
    workbook.save(content)
    for other in (read(json.dumps(document), "meteo.json"), read(content.getvalue(), "meteo.xlsx")):
        pd.testing.assert_frame_equal(other.frame, table.frame)
        assert other.site == table.site == Site(1.5, 103.5, 5, 8)


def test_open_meteo_days_in_unix_time_keep_their_dates(read):
    table = read(f"{OPEN_METEO_TITLE}time,shortwave_radiation_sum (MJ/m²)\n1704038400,18\n1704124800,21.6\n")
    assert table.frame.iloc[0].tolist() == [pd.Timestamp("2024-01-01"), 5]


def saved_by_spreadsheet(text, delimiter, quoting):
    """Every row is padded to one width, and semicolons come with decimal commas."""
    rows = list(csv.reader(io.StringIO(text)))
    width = max(map(len, rows))
    saved = io.StringIO()
    writer = csv.writer(saved, delimiter=delimiter, quoting=quoting)
    for row in rows:
        if delimiter == ";":
            row = [cell.replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell for cell in row]
        writer.writerow(row + [""] * (width - len(row)))
    return saved.getvalue()


@pytest.mark.parametrize(("delimiter", "quoting"), [(";", csv.QUOTE_MINIMAL), (",", csv.QUOTE_ALL)])
@pytest.mark.parametrize(
    "text",
    [
        epw([(1, 12, 0, 500), (1, 13, 0, 600)], "Irradiance Time Offset (h):-0.75"),
        TMY3,
        nsrdb(pd.date_range("2020-01-01 09:00", periods=3, freq="30min"), [300, 400, 480]),
        PVGIS_SERIES,
        power("T2M  Temperature (C)", "YEAR,MO,DY,HR,T2M\n2024,5,1,11,20.5\n2024,5,1,12,21.5\n"),
        f"{OPEN_METEO_TITLE}time,wind_speed_10m (km/h)\n2024-01-01T10:00,9.5\n2024-01-01T11:00,18.5\n",
    ],
    ids=["EPW", "TMY3", "NSRDB", "PVGIS", "POWER", "Open-Meteo"],
)
def test_a_file_that_a_spreadsheet_saved_again_gives_the_same_table(read, text, delimiter, quoting):
    table = read(text)
    again = read(saved_by_spreadsheet(text, delimiter, quoting))
    pd.testing.assert_frame_equal(again.frame, table.frame)
    assert again.site == table.site
