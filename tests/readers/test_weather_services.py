"""Weather services' files. The values are invented, and what they become is worked out by hand."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, SunvaneError

NAN = np.nan
KNOT = 1852 / 3600
MPH = 1609.344 / 3600

GSOD_CSV = """\
"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","TEMP","DEWP","SLP","STP","STP_ATTRIBUTES","WDSP","MAX","MIN"
"00000199999","2022-07-01","-2.3","40.9","30.0","A, KE","  68.0","  50.0","1009.0","005.5"," 8"," 10.0","86.0","50.0"
"00000199999","2022-07-02","-2.3","40.9","30.0","A, KE","  77.0","  50.0","1003.0","999.9"," 8","999.9","9999.9","59.0"
"00000199999","2022-07-03","-2.3","40.9","30.0","A, KE","9999.9","  50.0","9999.9","999.9"," 0","  5.0","95.0","68.0"
"""
GSOD_OP = """\
STN--- WBAN   YEARMODA    TEMP       DEWP      SLP        STP       VISIB      WDSP     MXSPD   GUST    MAX     MIN
000001 99999  20220701    41.0  8  22.5  8  9999.9  0   950.0  8  9.5  8  10.0  8  16.0  999.9  50.0*  32.0*  0.00I 9 0
000001 99999  20220702    50.0  8  22.5  8  9999.9  0  9999.9  0  9.5  8 999.9  0  16.0  999.9  59.0   23.0*  0.00I 9 0
"""
ISD = """\
"STATION","DATE","LATITUDE","LONGITUDE","REPORT_TYPE","WND","TMP","SLP","MA1"
"1","2022-01-13T00:00:00","9.5","3.1","FM-15","320,1,N,0046,1","+0123,1","99999,9","10130,1,09500,1"
"1","2022-01-13T01:00:00","9.5","3.1","FM-15","999,9,C,9999,9","-0050,1","99999,9","10130,1,09510,1"
"1","2022-01-13T01:20:00","9.5","3.1","FM-16","999,9,V,0020,1","+0400,7","99999,9",""
"1","2022-01-13T01:59:00","9.5","3.1","SOD  ","999,9,9,9999,9","+9999,9","99999,9",""
"1","2022-01-13T02:00:00","9.5","3.1","FM-15","090,1,N,0500,3","+9999,9","99999,9","10130,1,99999,9"
"1","2022-01-13T03:00:00","9.5","3.1","FM-15","090,1,N,0030,1","+0100,1","99999,9",""
"""
ISD_LITE = """\
2022 01 13 00   123    50 10132   320    46     4 -9999 -9999
2022 01 13 01   -99 -9999 -9999     0     0     9 -9999 -9999
2022 01 13 02 -9999    50 10130    90 -9999 -9999     0 -9999
"""
LCD = """\
STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature,HourlyStationPressure,HourlyWindDirection,HourlyWindSpeed
1,2022-01-13T00:00:00,FM-15,{},{},VRB,10
1,2022-01-13T01:00:00,FM-15,99s,,000,0
1,2022-01-13T01:59:00,SOD  ,,,,
1,2022-01-13T02:00:00,FM-15,,,90,5
"""
METEOSTAT_HOURS = """\
time,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco
2022-01-13 10:00:00,20.0,9.3,50,0,,90,18.0,,1013.0,30,2
2022-01-13 11:00:00,25.0,13.9,50,0,,100,36.0,,1012.0,60,2
"""
IEM = """\
station,valid,lon,lat,elevation,tmpf,tmpc,relh,drct,sknt,sped,p01i,alti,mslp,peak_wind_time,metar
XXX,2022-01-13 00:53,-93.6,41.5,0,50.00,10.00,70,320,10.00,11.50,T,30.00,M,M,KXXX 130053Z
XXX,2022-01-13 01:53,-93.6,41.5,0,59.00,15.00,M,0,0.00,0.00,M,30.00,M,2022-01-13 01:10,KXXX 130153Z
XXX,2022-01-13 02:10,-93.6,41.5,0,M,M,M,M,4.00,4.60,M,30.00,M,M,KXXX 130210Z
XXX,2022-01-13 02:53,-93.6,41.5,0,M,M,60,90,5.00,5.75,M,M,M,M,KXXX 130253Z
XXX,2022-01-13 03:53,-93.6,41.5,0,32.00,0.00,60,90,M,M,M,M,M,M,KXXX 130353Z
"""
BMKG = """\
ID WMO,: 00001
Lintang,: -8.4
Bujur,: 121.3

TANGGAL,TN,TX,TAVG,RH_AVG,RR,SS,FF_X,DDD_X,FF_AVG,DDD_CAR
13-08-2023,24,32,28,80,8888,8888,6,120,3,SE
14-08-2023,9999,31,27,70,0,7.5,5,200,0,C
15-08-2023,23,30,-,75,0,6,5,200,2,W

KETERANGAN:
8888: data tidak terukur
"""
AEMET = """\
Indicativo;Nombre;Altitud;Año;Mes;Dia;T.Max;Hora;T.Min;Hora;T.Med;Racha;Dir;Hora;Vel.media;Prec.;Sol;Pres.máx;Pres.min
0000X;A;12;2010;4;1;22,5;Varias;14,5;05:30;18,5;10,1;30;13:35;4,1;Ip;10,4;1012,5;1008,3
0000X;A;12;2010;4;2;22,0;14:30;14,0;05:30;18,0;11,2;99;13:35;5,2;0,0;7,8;1012,5;1008,3
"""
AEMET_JSON = """[
{"fecha": "2010-04-01", "indicativo": "0000X", "altitud": "12", "tmed": "18,5", "prec": "Ip", "tmin": "14,5",
 "horatmin": "Varias", "dir": "30", "velmedia": "4,1", "racha": "10,1", "sol": "10,4", "hrMedia": "60"},
{"fecha": "2010-04-02", "indicativo": "0000X", "altitud": "12", "tmed": "18,0", "prec": "0,0", "tmin": "14,0",
 "horatmin": "05:30", "dir": "99", "velmedia": "5,2", "racha": "11,2"}]"""
AEMET_HOURS = """\
idema,fint,vv,dv,vmax,ta,tamax,hr,pres,inso
0000X,2022-01-13T11:00:00,4.0,90,9.0,15.0,16.0,60,950.0,30
0000X,2022-01-13T12:00:00,5.0,100,9.0,16.0,17.0,50,951.0,60
"""
METEOSWISS_MINUTES = """\
station_abbr;reference_timestamp;tre200s0;tre005s0;fkl010z1;fkl010z0;fu3010z0;gre000z0;sre000z0;prestas0;pp0qffs0
XXX;13.01.2022 11:10;5.0;9.0;9.0;;18.0;300;6;980.0;1020.0
XXX;13.01.2022 11:20;6.0;9.0;9.0;;36.0;320;3;981.0;1021.0
"""
METEOSWISS_DAYS = """\
station/location;date;gre000d0;nto000d0;sre000d0;tre200d0;tre200dn;tre200dx
XXX;20220113;100;50;90;2.0;-1.0;5.0
XXX;20220114;50;-;0;1.0;-2.0;3.0
"""
METEOSWISS_MONTHS = """\
station_abbr;reference_timestamp;sre000m0;tre200mx;tre2dymx
XXX;01.12.2021 00:00;1860;15.0;4.0
XXX;01.01.2022 00:00;3720;16.0;5.0
XXX;01.02.2022 00:00;5040;17.0;6.0
"""
IDAWEB = """
stn;time;fkl010h0;qfkl010h0;mfkl010h0
AAA;2022011311;4.0;4;0
AAA;2022011312;-;4;0

stn;time;fkl010h0;qfkl010h0;mfkl010h0
BBB;2022011311;2.0;4;0
BBB;2022011312;3.0;4;0
"""
VISUAL_CROSSING_DAYS = """\
name,datetime,tempmax,temp,feelslike,dew,humidity,windspeed,winddir,solarradiation,solarenergy
A,2023-03-01,86,77,77,57,50,20,90,200,18.0
A,2023-03-02,77,68,68,48.7,50,25,90,250,21.6
"""
VISUAL_CROSSING_HOURS = """\
name,datetime,temp,feelslike,dew,humidity,windspeed,winddir,solarradiation,solarenergy
A,2023-03-01T10:00:00,{},0,{},50,18,90,510,1.8
A,2023-03-01T11:00:00,{},0,{},50,36,90,620,2.2
"""
METEO_FRANCE = """\
NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHH;FF;QFF;DD;T;TN;U;PSTAT;GLO;DIR;INS
01000001;A;46.2;5.6;534;2022011311;4.0;1;90;5.0;4.0;70;950.0;36;200;30
01000001;A;46.2;5.6;534;2022011312;0.0;1;0;6.0;5.0;60;951.0;72;210;60
"""
NDBC = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT   PRES  ATMP  WTMP
#yr  mo dy hr mn degT m/s  m/s     m    hPa  degC  degC
2022 01 13 10 00  280  4.0  5.1   1.2 1013.0  10.0  14.0
2022 01 13 10 10  999 99.0 99.0 99.00 9999.0 999.0  14.0
2022 01 13 10 20   MM  6.0   MM    MM 1013.0    MM  14.0
"""
DWD_MONTHS = """\
STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_4;MO_TT;MO_FK;MO_SD_S;eor
1;20220101;20220131;3;2.0;3.1;62.0;eor
1;20220201;20220228;3;-999;3.0;84.0;eor
"""
INMET_PORTAL = """\
"Data";"Hora (UTC)";"Temp. Ins. (C)";"Temp. Max. (C)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Radiacao (KJ/m²)"
"13/01/2022";"1400";"25,0";"26,0";"3,0";"120,0";"1800,0"
"13/01/2022";"1500";"26,0";"27,0";"4,0";"130,0";"3600,0"
"""
BDMEP_TITLE = "Nome: A\nCodigo Estacao: A000\nLatitude: -9.4\nLongitude: -40.5\nAltitude: 370\n\n"
BDMEP_HOURS = """\
Data Medicao;Hora Medicao;RADIACAO GLOBAL(Kj/m²);TEMPERATURA DA CPU DA ESTACAO(°C);VENTO, VELOCIDADE HORARIA(m/s);
2022-01-13;1400;1800;35;3,5;
2022-01-13;1500;3600;36;null;
"""
BDMEP_DAYS = """\
Data Medicao;INSOLACAO TOTAL, DIARIO(h);TEMPERATURA MAXIMA, DIARIA(°C);VENTO, VELOCIDADE MEDIA DIARIA(m/s);
2022-01-13;8,5;33;2,5;
2022-01-14;null;34;3;
"""
ENVIRONMENT_CANADA = """\
CLIMATE_IDENTIFIER,LOCAL_DATE,UTC_DATE,TEMP,WIND_DIRECTION,WIND_SPEED
1,2022-01-13 00:00:00,2022-01-13T05:00:00,-5,29,18
1,2022-01-13 01:00:00,2022-01-13T06:00:00,-6,0,0
"""
SMHI = """\
Stationsnamn;Stationsnummer;Mäthöjd (meter över marken)
A;1;10.0

Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud (decimalgrader);Longitud (decimalgrader)
1995-08-01 00:00:00;2024-01-01 00:00:00;392.0;68.35;18.81

Datum;Tid (UTC);Vindhastighet;Kvalitet;;Tidsutsnitt:
2022-01-13;10:00:00;2.1;G;;Kvalitetskontrollerade data
2022-01-13;11:00:00;3.1;G
2022-01-13;12:00:00;4.1;G
"""
WEATHER_UNDERGROUND = """\
Date,Time,Temperature,Dew Point,Humidity,Wind,Speed,Gust,Pressure,Solar
2022/01/13,10:00 AM,50.0 °F,40.0 °F,60 %,NW,10.0 mph,12.0 mph,29.92 in,300 w/m²
2022/01/13,10:05 AM,59.0 °F,40.0 °F,50 %,West,5.0 mph,12.0 mph,29.92 in,--
"""

# By name: the file, its first time, and every column of its table but the time and the station.
CASES = {
    "gsod csv": (
        GSOD_CSV,
        "2022-07-01",
        {
            "wind_speed": [10 * KNOT, NAN, 5 * KNOT],
            "temp_air": [20, 25, NAN],
            "temp_max": [30, NAN, 35],
            "temp_min": [10, 15, 20],
            "pressure": [1005.5, 999.9, NAN],
        },
    ),
    "gsod op": (
        GSOD_OP,
        "2022-07-01",
        {
            "wind_speed": [10 * KNOT, NAN],
            "temp_air": [5, 10],
            "temp_max": [10, 15],
            "temp_min": [0, -5],
            "pressure": [950, NAN],
        },
    ),
    "gsodr": (
        "STNID,YEARMODA,TEMP,DEWP,WDSP\n1-9,2022-07-01,20.5,10,4.5\n1-9,2022-07-02,21.5,10,5.5\n",
        "2022-07-01",
        {"temp_air": [20.5, 21.5], "wind_speed": [4.5, 5.5]},
    ),
    "ghcn archive": (
        "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,AWND,TMAX\n"
        "USW00000001,2022-01-13,41.5,-93.6,290,A,  45,   50\nUSW00000001,2022-01-14,41.5,-93.6,290,A,  30,  -11\n",
        "2022-01-13",
        {"wind_speed": [4.5, 3], "temp_max": [5, -1.1]},
    ),
    "ghcn us order": (
        "STATION,NAME,DATE,AWND,TMAX\nUSW00000001,A,2022-01-13,10.07,50\nUSW00000001,A,2022-01-14,6.71,32\n",
        "2022-01-13",
        {"wind_speed": [10.07 * MPH, 6.71 * MPH], "temp_max": [10, 0]},
    ),
    "ghcn metric order": (
        "STATION,NAME,DATE,AWND,TMAX\nUSW00000001,A,2022-01-13,4.5,10.6\nUSW00000001,A,2022-01-14,3.0,0.0\n",
        "2022-01-13",
        {"wind_speed": [4.5, 3], "temp_max": [10.6, 0]},
    ),
    "isd": (
        ISD,
        "2022-01-13 00:00Z",
        {
            "wind_speed": [4.6, 1, NAN, 3],
            "wind_direction": [320, NAN, 90, 90],
            "temp_air": [12.3, -5, NAN, 10],
            "pressure": [950, 951, NAN, NAN],
        },
    ),
    "isd-lite": (
        ISD_LITE,
        "2022-01-13 00:00Z",
        {
            "wind_speed": [4.6, 0, NAN],
            "wind_direction": [320, NAN, 90],
            "temp_air": [12.3, -9.9, NAN],
            "cloud_cover": [50, 100, NAN],
        },
    ),
    "lcd 1": (
        LCD.format(50, "29.53"),
        "2022-01-13",
        {
            "wind_speed": [10 * MPH, 0, 5 * MPH],
            "wind_direction": [NAN, NAN, 90],
            "temp_air": [10, NAN, NAN],
            "pressure": [1000, NAN, NAN],
        },
    ),
    "lcd 2": (
        LCD.format(10.5, "1000.0"),
        "2022-01-13",
        {
            "wind_speed": [10, 0, 5],
            "wind_direction": [NAN, NAN, 90],
            "temp_air": [10.5, NAN, NAN],
            "pressure": [1000, NAN, NAN],
        },
    ),
    "meteostat hours": (
        METEOSTAT_HOURS,
        "2022-01-13 10:00",
        {
            "wind_speed": [5, 10],
            "wind_direction": [90, 100],
            "temp_air": [20, 25],
            "relative_humidity": [50, 50],
            "sunshine": [0.5, 1],
        },
    ),
    "meteostat bulk hours": (
        "2022-01-13,10,20.0,9.3,50,0,,90,18.0,,1013.0,30,2\n2022-01-13,11,25.0,13.9,50,0,,100,36.0,,1012.0,60,2\n",
        "2022-01-13 10:00Z",
        {
            "wind_speed": [5, 10],
            "wind_direction": [90, 100],
            "temp_air": [20, 25],
            "relative_humidity": [50, 50],
            "sunshine": [0.5, 1],
        },
    ),
    "meteostat bulk months": (
        "2022,1,5.0,1.0,9.0,40,18.0,1013.0,3720\n2022,2,6.0,2.0,10.0,40,7.2,1012.0,5040\n",
        "2022-01-01",
        {"wind_speed": [5, 2], "temp_air": [5, 6], "temp_min": [1, 2], "temp_max": [9, 10], "sunshine": [2, 3]},
    ),
    "meteostat new bulk": (
        "year,month,day,hour,temp,temp_source,wspd,wspd_source,wdir,cldc\n"
        "2022,1,13,10,20,isd_lite,18,metar,90,4\n2022,1,13,11,21,isd_lite,36,metar,90,8\n",
        "2022-01-13 10:00Z",
        {"wind_speed": [5, 10], "wind_direction": [90, 90], "temp_air": [20, 21], "cloud_cover": [50, 100]},
    ),
    "iem": (
        IEM,
        "2022-01-13 00:53Z",
        {
            "wind_speed": [10 * KNOT, 2 * KNOT, 5 * KNOT, NAN],
            "wind_direction": [320, NAN, 90, 90],
            "temp_air": [10, 15, NAN, 0],
            "relative_humidity": [70, NAN, 60, 60],
            "pressure": [1015.92, 1015.92, NAN, NAN],
        },
    ),
    "iem with zone": (
        "#DEBUG: Format Typ    -> comma\n#DEBUG: Time Zone     -> America/Chicago\nstation,valid,sped\n"
        "A,2022-07-13 01:00,10\nB,2022-07-13 01:00,5\nA,2022-07-13 02:00,M\nB,2022-07-13 02:00,20\n",
        "2022-07-13 06:00Z",
        {"wind_speed": [10 * MPH, NAN, 5 * MPH, 20 * MPH]},
    ),
    "bmkg": (
        BMKG,
        "2023-08-13",
        {
            "wind_speed": [3, 0, 2],
            "wind_direction": [135, NAN, 270],
            "temp_air": [28, 27, NAN],
            "temp_min": [24, NAN, 23],
            "temp_max": [32, 31, 30],
            "relative_humidity": [80, 70, 75],
            "sunshine": [NAN, 7.5, 6],
        },
    ),
    "bmkg in words": (
        "Tanggal,Lama Penyinaran (jam),Kecepatan Angin Rata-rata (knot),Kecepatan Angin Terbesar (knot)\n"
        "13/08/2016,5,10,20\n14/08/2016,9999,5,20\n",
        "2016-08-13",
        {"sunshine": [5, NAN], "wind_speed": [10 * KNOT, 5 * KNOT]},
    ),
    "aemet csv": (
        AEMET,
        "2010-04-01",
        {
            "wind_speed": [4.1, 5.2],
            "temp_air": [18.5, 18],
            "temp_min": [14.5, 14],
            "temp_max": [22.5, 22],
            "sunshine": [10.4, 7.8],
        },
    ),
    "aemet hours": (
        AEMET_HOURS,
        "2022-01-13 10:00Z",
        {
            "wind_speed": [4, 5],
            "wind_direction": [90, 100],
            "temp_air": [15, 16],
            "relative_humidity": [60, 50],
            "pressure": [950, 951],
            "sunshine": [0.5, 1],
        },
    ),
    "meteoswiss minutes": (
        METEOSWISS_MINUTES,
        "2022-01-13 11:00Z",
        {"wind_speed": [5, 10], "temp_air": [5, 6], "ghi": [300, 320], "sunshine": [0.1, 0.05], "pressure": [980, 981]},
    ),
    "meteoswiss days": (
        METEOSWISS_DAYS,
        "2022-01-13",
        {
            "irradiation": [2.4, 1.2],
            "cloud_cover": [50, NAN],
            "sunshine": [1.5, 0],
            "temp_air": [2, 1],
            "temp_min": [-1, -2],
            "temp_max": [5, 3],
        },
    ),
    "meteoswiss months": (METEOSWISS_MONTHS, "2021-12-01", {"sunshine": [1, 2, 3], "temp_max": [4, 5, 6]}),
    "idaweb": (IDAWEB, "2022-01-13 10:00Z", {"wind_speed": [4, NAN, 2, 3]}),
    "visual crossing days": (
        VISUAL_CROSSING_DAYS,
        "2023-03-01",
        {
            "irradiation": [5, 6],
            "temp_air": [25, 20],
            "temp_max": [30, 25],
            "relative_humidity": [50, 50],
            "wind_direction": [90, 90],
        },
    ),
    "visual crossing cold hours in °F": (
        VISUAL_CROSSING_HOURS.format(41, 23.8, 32, 15.4),
        "2023-03-01 10:00",
        {
            "ghi": [510, 620],
            "temp_air": [5, 0],
            "relative_humidity": [50, 50],
            "wind_speed": [18 * MPH, 36 * MPH],
            "wind_direction": [90, 90],
        },
    ),
    "météo-france": (
        METEO_FRANCE,
        "2022-01-13 10:00Z",
        {
            "ghi": [100, 200],
            "sunshine": [0.5, 1],
            "wind_speed": [4, 0],
            "wind_direction": [90, NAN],
            "temp_air": [5, 6],
            "relative_humidity": [70, 60],
            "pressure": [950, 951],
        },
    ),
    "ndbc": (
        NDBC,
        "2022-01-13 10:00Z",
        {"wind_speed": [4, NAN, 6], "wind_direction": [280, NAN, NAN], "temp_air": [10, NAN, NAN]},
    ),
    "environment canada": (
        ENVIRONMENT_CANADA,
        "2022-01-13 05:00Z",
        {"temp_air": [-5, -6], "wind_direction": [290, NAN], "wind_speed": [5, 0]},
    ),
    "smhi": (SMHI, "2022-01-13 09:00Z", {"wind_speed": [2.1, 3.1, 4.1]}),
    "weather underground": (
        WEATHER_UNDERGROUND,
        "2022-01-13 10:00",
        {
            "temp_air": [10, 15],
            "relative_humidity": [60, 50],
            "wind_direction": [315, 270],
            "wind_speed": [10 * MPH, 5 * MPH],
            "ghi": [300, NAN],
        },
    ),
    "iem with tabs": (
        "#DEBUG: Format Typ    -> tdf\n#DEBUG: Time Zone     -> Etc/UTC\nstation\tvalid\tsknt\n"
        "A\t2022-07-13 01:00\t10\nA\t2022-07-13 02:00\t5\n",
        "2022-07-13 01:00Z",
        {"wind_speed": [10 * KNOT, 5 * KNOT]},
    ),
    "dwd months": (DWD_MONTHS, "2022-01-01", {"temp_air": [2, NAN], "sunshine": [2, 3]}),
    "dwd before 2000": (
        "STATIONS_ID;MESS_DATUM;QN;FF_10;eor\n1;199906131210;1;4.0;eor\n1;199906131220;1;5.0;eor\n",
        "1999-06-13 11:00Z",
        {"wind_speed": [4, 5]},
    ),
    "dwd across 2000": (
        "STATIONS_ID;MESS_DATUM;FF_10\n1;199912312340;4.0\n1;199912312350;5.0\n1;200001010000;6.0\n",
        "1999-12-31 22:30Z",
        {"wind_speed": [4, 5, 6]},
    ),
    "inmet portal": (
        INMET_PORTAL,
        "2022-01-13 13:00Z",
        {"ghi": [500, 1000], "temp_air": [25, 26], "wind_speed": [3, 4], "wind_direction": [120, 130]},
    ),
    "bdmep hours": (BDMEP_TITLE + BDMEP_HOURS, "2022-01-13 13:00Z", {"ghi": [500, 1000], "wind_speed": [3.5, NAN]}),
    "bdmep days": (
        BDMEP_TITLE + BDMEP_DAYS,
        "2022-01-13",
        {"sunshine": [8.5, NAN], "temp_max": [33, 34], "wind_speed": [2.5, 3]},
    ),
    "knmi with quotes": (
        '"# STN";"YYYYMMDD";"FG";"RH"\n"260";"20220113";"45";"12"\n"260";"20220114";"30";"0"\n',
        "2022-01-13",
        {"wind_speed": [4.5, 3]},
    ),
    "met éireann without legend": (
        "date,ind,rain,ind,wdsp\n13-jan-2022,0,0.1,0,10\n14-jan-2022,0,0.2,0,5\n",
        "2022-01-13",
        {"wind_speed": [10 * KNOT, 5 * KNOT]},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_service_is_read_without_any_key(read, name):
    text, first_time, expected = CASES[name]
    frame = read(text).frame
    assert frame["time"].iloc[0] == pd.Timestamp(first_time)
    assert set(frame) - {"time", "station"} == set(expected)
    for column, values in expected.items():
        np.testing.assert_allclose(frame[column], values, atol=0.01, err_msg=column)


def test_units_that_a_file_leaves_open_are_asked_for(read):
    in_celsius = VISUAL_CROSSING_HOURS.format(20, 9.3, 25, 13.9)
    with pytest.raises(SunvaneError, match="km/h or mph"):
        read(in_celsius)
    assert read(in_celsius, units={"wind_speed": "km/h"}).frame["wind_speed"].tolist() == [5, 10]
    with pytest.raises(SunvaneError, match="C or F"):
        read("STATION,NAME,DATE,TMAX\nUSW00000001,A,2022-01-13,30\nUSW00000001,A,2022-01-14,28\n")
    with pytest.raises(SunvaneError, match="mph or m/s"):
        read(METEOSTAT_HOURS.replace("20.0,9.3", "68.0,48.7").replace("25.0,13.9", "77.0,57.0"))


def test_a_column_that_was_passed_over_keeps_its_unit_when_the_user_names_it(read):
    assert read(IEM, columns={"wind_speed": "sped"}).frame["wind_speed"][0] == pytest.approx(11.5 * MPH)
    highest = read(VISUAL_CROSSING_DAYS, columns={"wind_speed": "windspeed"})
    assert highest.frame["wind_speed"][0] == pytest.approx(20 * MPH)


def test_a_zone_that_is_the_users_choice_is_not_assumed(read):
    local = IEM.replace("KXXX 130", "KXXX 131")
    assert read(local).frame["time"].dt.tz is None
    assert "timezone='UTC'" in read.said
    assert read(local, timezone="UTC").frame["time"][0] == pd.Timestamp("2022-01-13 00:53Z")


def test_the_meteostat_librarys_frame_keeps_what_its_user_has_added(read):
    frame = pd.read_csv(io.StringIO(METEOSTAT_HOURS), index_col="time", parse_dates=True).tz_localize("UTC")
    table = read(frame.assign(load=[3.0, 4.0], wind_speed=[6.0, 7.0]), site=Site(altitude=1000))
    assert table.frame[["load", "wind_speed"]].to_numpy().tolist() == [[3, 6], [4, 7]]
    assert table.frame["pressure"][0] == pytest.approx(1013 * 898.76 / 1013.25, abs=0.2)  # the standard atmosphere
    assert "timezone" not in read.said


@pytest.mark.parametrize(
    "text",
    [
        "date,wdir,wspd,pres,temp\n2022-01-13,90,4.5,950,10\n2022-01-14,90,5.5,950,11\n",
        "2022-01-13,4.5,9,1,0,0,90,3,3,1013,0\n2022-01-14,5.5,9,1,0,0,90,3,3,1013,0\n",
    ],
)
def test_a_table_that_only_resembles_meteostats_is_not_taken_as_km_per_hour(read, text):
    column = "wspd" if text.startswith("date") else "2"
    assert read(text, columns={"wind_speed": column}).frame["wind_speed"].tolist() == [4.5, 5.5]


def test_dwd_warns_of_early_hours_alone(read):
    hours = "STATIONS_ID;MESS_DATUM;F\n1;{0}061311;4.0\n1;{0}061312;5.0\n"
    read(hours.format(1990))
    assert "Metadaten_Parameter" in read.said
    read(hours.format(2010))
    assert "Metadaten_Parameter" not in read.said


def test_aemets_records_have_decimal_commas_and_the_direction_of_the_gust(read):
    frame = read(pd.DataFrame(json.loads(AEMET_JSON))).frame
    assert set(frame) == {"time", "wind_speed", "temp_air", "temp_min", "relative_humidity", "sunshine"}
    assert frame["wind_speed"].tolist() == [4.1, 5.2]
