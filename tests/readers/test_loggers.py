"""Loggers' and research networks' files. The values are invented, and what they become is worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError

NAN = np.nan
MPH = 1609.344 / 3600

ESMAP_SOLAR = """\
time,dhi_pyr,ghi_pyr_1,ghi_pyr_2,ghi_sil,gti_clean,air_temperature,wind_speed,wind_speed_of_gust,comments
2020-03-01 10:01,100,600,605,590,700,25,3,6,
2020-03-01 10:02,110,610,615,600,710,26,4,7,ghi_pyr_1_flag:7
"""
ESMAP_MAST = """\
time,a80_wind_speed_mean,a80_wind_speed_max,a40_wind_speed_mean,d78.5_wind_direction_mean,t5_temperature_mean
2020-03-01 10:00,8,11,6,90,20
2020-03-01 10:10,9999,9999,7,100,21
"""
ESMAP_WEST_AFRICA = """\
Timestamp,GHI,ModA,Tamb,WS,WSgust,TModA
yyyy-mm-dd hh:mm,W/m²,W/m²,°C,m/s,m/s,°C
2021-08-09 10:01,600,580,28,2,4,45
2021-08-09 10:02,610,590,29,3,5,46
"""


def nrg_channel(number, description, height, unit):
    return f"Channel:\t{number}\nDescription:\t{description}\nHeight:\t{height}\nScale Factor:\t1\nUnits:\t{unit}\n\n"


NRG_PRO = (
    "SymphoniePRO Desktop Application\n\nSite Properties\nLatitude:\t27.7\nLongitude:\t85.3\nElevation:\t1300\n"
    "Time Zone:\tUTC+5:45\n\nSensor History\n"
    + nrg_channel(1, "NRG S1", "60.00", "m/s")
    + nrg_channel(14, "NRG PVT1 PV Temp", "2.00", "C")
    + nrg_channel(20, "SR30 POA", "2.00", "W/m^2")
    + "".join(nrg_channel(number, "Spare", "", "V") for number in range(30, 100))
    + "Data\nTimestamp\tCh1_Anem_60.00m_N_Avg_m/s\tCh1_Anem_60.00m_N_SD_m/s\tCh2_Anem_60.00m_S_Avg_m/s\t"
    "Ch3_Anem_40.00m__Avg_m/s\tCh4_Anem___Avg_m/s\tCh13_Vane_58.00m_N_Avg_Deg\tCh14_Analog_2.00m_N_Avg_C\t"
    "Ch15_Analog_3.00m_N_Avg_C\tCh16_Analog_0.00m_N_Avg_%RH\tCh20_Analog_2.00m_N_Avg_W/m^2\t"
    "Ch21_Analog_2.00m_N_Avg_W/sqm\n"
    "2022-03-17 12:00:00\t8.5\t1\t8.2\t7\t0.3\t90\t45\t20\t50\t900\t800\n"
    "2022-03-17 12:10:00\t9.5\t1\t9.2\t8\t0.3\t100\t46\t21\t55\t910\t-1000\n"
)
NRG_SDR = """\
SDR\t7.03

-----Logger Information-----
Model #\t4941

-----Site Information-----
Site Elevation\t800
Latitude\tN 012° 30.000'
Longitude\tW 045° 15.000'
Time offset (hrs)\t-3

-----Sensor Information-----

Channel #\t1
Description\tNRG #40 Anem. mph
Height\t100 ft
Units\tmph

Channel #\t2
Description\tNo SCM Installed
Height\t------
Units\t-----

Channel #\t7
Description\t#200P Wind Vane
Height\t98 ft
Units\tdeg

Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH2Avg\tCH7Avg\tCH7SD
3/17/2012 00:00:00\t10\t1\t14\t0\t90\t5
3/17/2012 00:10:00\t20\t1\t24\t0\t100\t5
"""
DAVIS = """\
\t\tTemp\tHi\tOut\tDew\tWind\tWind\tWind\tHi\t\tSolar\tIn \tArc.
Date\tTime\tOut\tTemp\tHum\tPt.\tSpeed\tDir\tRun\tSpeed\tBar  \tRad.\tTemp\tInt.
2/13/22\t11:30 a\t{}\t55\t50\t{}\t{}\tE\t{}\t{}\t760.0\t500\t70\t30
2/13/22\t12:00 p\t{}\t55\t50\t{}\t{}\t---\t{}\t{}\t760.0\t---\t70\t30
2/13/22\t12:30 p\t---\t---\t---\t---\t{}\tW\t{}\t{}\t760.0\t600\t70\t30
"""
DAVIS_WEB = """\
"Hill Farm"
"2/13/22 12:00 AM : 1 Day"

"Date & Time","Inside Temp - °C","Temp - °C","High Temp - °C","Hum - %","Avg Wind Speed - km/h",\
"Prevailing Wind Dir","Wind Run - km","High Wind Speed - km/h","Solar Rad - W/m^2","Absolute Pressure - hPa"
"2/13/22 11:30 AM","22,0","15,0","16,0","60","18,0","E","9","30","500","950,0"
"2/13/22 12:00 PM","22,0","--","17,0","50","36,0","--","18","50","600","951,0"
"""
HOBOWARE = """\
"Plot Title: Mast"
"#","Date Time, GMT-04:00","Temp, °F (LGR S/N: 1, SEN S/N: 2, LBL: Soil)","Temp, °F (LGR S/N: 1, SEN S/N: 3)",\
"Wind Speed, mph (LGR S/N: 1, SEN S/N: 4)","Gust Speed, mph (LGR S/N: 1, SEN S/N: 4)",\
"Wind Direction, ø (LGR S/N: 1, SEN S/N: 4)","Host Connected (LGR S/N: 1)"
1,06/21/21 01:00:00 PM,50,68,10,20,90,
2,06/21/21 01:04:46 PM,,,,,,Logged
3,06/21/21 02:00:00 PM,50,77,5,20,100,
"""
HOBOLINK = """\
"Line#","Date","Temperature (S-THB 1:2-1), *C, Roof, NY","Solar Radiation (S-LIB 1:3-1), W/m^2, Roof, NY"
1,06/21/21 13:00:00 -0400,20,800
2,06/21/21 14:00:00 -0400,21,700
"""
HOBOCONNECT = """\
#,Date-Time (GMT-04:00),Ch:1 - Temperature   (°C),Ch:2 - RH   (%),Dew Point   (°C),Host Connected
1,06/21/2021 13:00:00,20,50,9.3,
2,06/21/2021 13:20:11,,,,Logged
3,06/21/2021 14:00:00,25,50,13.9,
"""
TOA5 = """\
"TOA5","x","CR1000"
"TIMESTAMP","RECORD","{}","SlrMJ_Tot","WS_ms_Avg","WS_ms_S_WVT","WindDir","WindDir_D1_WVT","PTemp_C"
"TS","RN","W/m^2","MJ/m^2","meters/second","meters/second","Degrees","Deg","Deg C"
"","","Avg","Tot","Avg","WVc","Smp","WVc","Smp"
"2022-06-13 11:00:00",1,510,1.8,4.01,4,10,90,35
"2022-06-13 12:00:00",2,760,2.7,5.01,5,20,100,36
"""
SAURAN = """\
SUN - A university,Latitude: -33.9,Longitude: 18.9
TmStamp,RecNum,TrackerWM_Avg,ShadowWM_Avg,SunWM_Avg,AirTC_Avg,BP_mB_Avg
TS,RN,W/m^2,W/m^2,W/m^2,Deg C,mB
,,Avg,Avg,Avg,Avg,Avg
13/01/2022 11:00:00,1,900,100,850,25,1000
13/01/2022 12:00:00,2,910,110,950,26,1001
"""
FLUXNET = """\
# Site: XX-Xxx
TIMESTAMP_START,TIMESTAMP_END,TA_1_1_1,TS_1_1_1,SW_IN,SW_IN_POT,SW_OUT,WS,PA,P
202206131100,202206131130,20,15,700,1100,90,-9999,95.0,0
202206131130,202206131200,21,15,-9999,1100,90,3,95.1,0
"""


def surfrad_row(minute, ghi, flag):
    radiation = f"{ghi} {flag} 90.0 0 800.0 0 100.0 0" + " 1.0 0" * 11
    return f" 2022 164  6 13 18 {minute} 18.0 20.0 {radiation} 30.0 0 20.0 0 4.0 0 90.0 0 -9999.9 1\n"


SURFRAD = " A\n   36.62  116.02 1007 m version 1\n" + surfrad_row(1, 900.0, 0) + surfrad_row(2, 5.0, 1)
USCRN = """\
00001 20220613 1805 20220613 1105 3 -116.02 36.62    30.0 0.0    900 0 40.0 C 0 20 0 -99.000 -9999.0 900 0   4.00 0
00001 20220613 1810 20220613 1110 3 -116.02 36.62 -9999.0 0.0 -99999 0 40.0 C 0 21 0 -99.000 -9999.0 900 0 -99.00 0
"""
BSRN = """\
/* DATA DESCRIPTION:
Coverage:\tLATITUDE: 22.79 * LONGITUDE: 5.53
*/
Date/Time\tHeight [m]\tSWD [W/m**2]\tSWD std dev [W/m**2]\tDIR [W/m**2]\tDIF [W/m**2]\tT2 [°C]\tRH [%]
2022-06-13T11:00\t2\t900\t3\t800\t100\t30\t20
2022-06-13T11:01\t2\t910\t3\t810\t110\t31\t21
"""

# By name: the file, its first time, and every column of its table but the time.
CASES = {
    "esmap solar": (
        ESMAP_SOLAR,
        "2020-03-01 10:00",
        {"ghi": [600, 610], "dhi": [100, 110], "temp_air": [25, 26], "wind_speed": [3, 4]},
    ),
    "esmap mast": (
        ESMAP_MAST,
        "2020-03-01 10:00",
        {"wind_speed": [8, NAN], "wind_speed_40m": [6, 7], "wind_direction": [90, 100], "temp_air": [20, 21]},
    ),
    "esmap west africa": (
        ESMAP_WEST_AFRICA,
        "2021-08-09 10:00",
        {"ghi": [600, 610], "temp_air": [28, 29], "wind_speed": [2, 3]},
    ),
    "nrg pro": (
        NRG_PRO,
        "2022-03-17 06:15Z",
        {
            "wind_speed": [8.5, 9.5],
            "wind_speed_40m": [7, 8],
            "wind_direction": [90, 100],
            "temp_air": [20, 21],
            "relative_humidity": [50, 55],
            "ghi": [800, NAN],
        },
    ),
    "nrg sdr": (NRG_SDR, "2012-03-17 03:00Z", {"wind_speed": [10 * MPH, 20 * MPH], "wind_direction": [90, 100]}),
    "davis in °F and mph": (
        DAVIS.format(41, 23.8, 3, 1.5, 7, 32, 15.4, 5, 2.5, 11, 10, 5, 14),
        "2022-02-13 11:00",
        {
            "temp_air": [5, 0, NAN],
            "relative_humidity": [50, 50, NAN],
            "wind_speed": [3 * MPH, 5 * MPH, 10 * MPH],
            "wind_direction": [90, NAN, 270],
            "ghi": [500, NAN, 600],
        },
    ),
    "davis in °C and km/h": (
        DAVIS.format(20, 9.3, 4.8, 2.41, 11.3, 25, 13.9, 8.0, 4.02, 17.7, 16.1, 8.05, 22.5),
        "2022-02-13 11:00",
        {
            "temp_air": [20, 25, NAN],
            "relative_humidity": [50, 50, NAN],
            "wind_speed": [4.8 / 3.6, 8 / 3.6, 16.1 / 3.6],
            "wind_direction": [90, NAN, 270],
            "ghi": [500, NAN, 600],
        },
    ),
    "davis web": (
        DAVIS_WEB,
        "2022-02-13 11:00",
        {
            "temp_air": [15, NAN],
            "relative_humidity": [60, 50],
            "wind_speed": [5, 10],
            "wind_direction": [90, NAN],
            "ghi": [500, 600],
            "pressure": [950, 951],
        },
    ),
    "hoboware": (
        HOBOWARE,
        "2021-06-21 16:00Z",
        {"temp_air": [20, 25], "wind_speed": [10 * MPH, 5 * MPH], "wind_direction": [90, 100]},
    ),
    "hobolink": (HOBOLINK, "2021-06-21 16:00Z", {"temp_air": [20, 21], "ghi": [800, 700]}),
    "hoboconnect": (HOBOCONNECT, "2021-06-21 17:00Z", {"temp_air": [20, 25], "relative_humidity": [50, 50]}),
    "toa5 with a mean flux": (
        TOA5.format("SlrW_Avg"),
        "2022-06-13 10:00",
        {"ghi": [510, 760], "wind_speed": [4, 5], "wind_direction": [90, 100]},
    ),
    "toa5 with a total": (
        TOA5.format("Spare"),
        "2022-06-13 10:00",
        {"ghi": [500, 750], "wind_speed": [4, 5], "wind_direction": [90, 100]},
    ),
    "sauran": (
        SAURAN,
        "2022-01-13 10:00",
        {"ghi": [850, 950], "dni": [900, 910], "dhi": [100, 110], "temp_air": [25, 26], "pressure": [1000, 1001]},
    ),
    "fluxnet": (
        FLUXNET,
        "2022-06-13 11:00",
        {"ghi": [700, NAN], "temp_air": [20, 21], "wind_speed": [NAN, 3], "pressure": [950, 951]},
    ),
    "surfrad": (
        SURFRAD,
        "2022-06-13 18:00Z",
        {
            "ghi": [900, NAN],
            "dni": [800, 800],
            "dhi": [100, 100],
            "temp_air": [30, 30],
            "relative_humidity": [20, 20],
            "wind_speed": [4, 4],
            "wind_direction": [90, 90],
            "pressure": [NAN, NAN],
        },
    ),
    "uscrn": (
        USCRN,
        "2022-06-13 18:00Z",
        {"ghi": [900, NAN], "temp_air": [30, NAN], "relative_humidity": [20, 21], "wind_speed": [4, NAN]},
    ),
    "bsrn": (
        BSRN,
        "2022-06-13 11:00Z",
        {"ghi": [900, 910], "dni": [800, 810], "dhi": [100, 110], "temp_air": [30, 31], "relative_humidity": [20, 21]},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_logger_is_read_without_any_key(read, name):
    text, first_time, expected = CASES[name]
    frame = read(text).frame
    assert frame["time"].iloc[0] == pd.Timestamp(first_time)
    assert set(frame) - {"time"} == set(expected)
    for column, values in expected.items():
        np.testing.assert_allclose(frame[column], values, atol=0.01, err_msg=column)


@pytest.mark.parametrize(
    ("text", "place", "wind_height"),
    [(NRG_PRO, (27.7, 85.3, 1300), 60), (NRG_SDR, (12.5, -45.25, 800), 30.48), (SURFRAD, (36.62, -116.02, 1007), 10)],
    ids=["nrg pro", "nrg sdr", "surfrad"],
)
def test_the_site_and_the_height_come_from_the_file(read, text, place, wind_height):
    table = read(text)
    assert (table.site.latitude, table.site.longitude, table.site.altitude) == pytest.approx(place)
    assert table.wind_height == wind_height


def test_the_user_is_told_of_a_second_instrument_and_can_choose_it(read):
    read(ESMAP_SOLAR)
    assert "columns={'ghi': 'ghi_pyr_2'}" in read.said
    assert "flag 1 value(s) of 'ghi_pyr_1'" in read.said
    assert read(ESMAP_SOLAR, columns={"ghi": "ghi_pyr_2"}).frame["ghi"].tolist() == [605, 615]
    southern_boom = read(NRG_PRO, columns={"wind_speed": "Ch2_Anem_60.00m_S_Avg_m/s"})
    assert southern_boom.frame["wind_speed"].tolist() == [8.2, 9.2]
    assert southern_boom.wind_height == 60
    assert read(ESMAP_MAST, wind_height=40).frame["wind_speed"].tolist() == [6, 7]


def test_a_table_that_was_read_before_is_not_moved_again(read):
    table = read(ESMAP_SOLAR, keep=["ghi_sil"])
    assert read(table.frame, keep=["ghi_sil"]).frame["time"].equals(table.frame["time"])


def test_davis_wind_run_tells_metres_per_second_from_the_other_units(read):
    in_kilometres = DAVIS.format(20, 9.3, 2.5, 4.5, 2.5, 25, 13.9, 2.5, 4.5, 2.5, 2.5, 4.5, 2.5)
    assert read(in_kilometres).frame["wind_speed"].tolist() == [2.5] * 3
    assert "states no unit" not in read.said
    with pytest.raises(SunvaneError, match="km/h or mph or knots"):
        read(in_kilometres.replace("4.5", "1.25"))


def test_an_nrg_message_counts_the_lines_of_the_long_header(read):
    with pytest.raises(SunvaneError, match=f"line {len(NRG_PRO.splitlines())}:"):
        read(NRG_PRO.replace("\t9.5\t", "\tice\t"))
