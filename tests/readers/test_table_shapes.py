"""Headers of several rows or of numbers, aligned columns, titles and footers, matrices and long tables."""

import pytest

from sunvane import SunvaneError
from sunvane.readers.files import Text, read_delimited, read_list

DAYS = "2021-01-01,1,2\n2021-01-02,3,4\n"
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
DAYS_IN_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def cells(text, known_names=()):
    sheet = read_delimited(Text("file", text.encode()), known_names)
    return {column.name: [cell.strip() for cell in column.cells.to_pylist()] for column in sheet.columns}


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("variable_name,wind_speed,wind_speed\nheight,10,80\n", ["wind_speed 10 m", "wind_speed 80 m"]),
        ("name,wind_speed,wind_speed\nheight (ft),30,100\ntime,,\n", ["wind_speed 30 ft", "wind_speed 100 ft"]),
        (",wind_speed,wind_speed\n,10,80\ntime,,\n", ["wind_speed 10", "wind_speed 80"]),
        (",Temp,In\nDate,Out,Temp\n", ["Temp Out", "In Temp"]),
        (",Hi,In\nDate,Temp,Temp\n", ["Hi Temp", "In Temp"]),
        ("Date,Temperature,\n,Max,Min\n", ["Temperature Max", "Temperature Min"]),
        (",Wind speed,\nDate,10 m,40 m\n", ["Wind speed 10 m", "Wind speed 40 m"]),
        ("Date,Temp,Temp\n,max,min\n,F,F\n", ["Temp max", "Temp min"]),
        ("Date,Wind,Solar\n,Speed,Rad.\n", ["Wind Speed", "Solar Rad."]),
        ("Date,WS_Avg,AirT_Max\nTS,m/s,Deg C\n,Avg,Max\n", ["WS_Avg", "AirT_Max"]),
        ("Station,Basel,Switzerland\nDate,Wind,Temp\n", ["Wind", "Temp"]),
        ("Mast,Min,Max\nDate,Wind,Temp\n", ["Wind", "Temp"]),
        ("Date,10,40\n", ["10", "40"]),
        (",2019,2020\n", ["2019", "2020"]),
        ("7,Hill,-5,12.5\nwhen,a,b\n", ["a", "b"]),
        ("=====\nDate,a,b\n----,---,---\n", ["a", "b"]),
        ("sep=,\nDate,a,b\n", ["a", "b"]),
        ("% A logger\n% Date,a,b\n", ["a", "b"]),
        ('Date,"Wind\n(km/h)","Air\ntemperature"\n', ["Wind (km/h)", "Air temperature"]),
        ("Month,Wind,Temp\n1,2,3\n\nDate,a,Wind\n", ["a", "Wind"]),
        ("Start:,2020-01-01\nType:,Temperature\nHeight:,60\n" * 300 + "Timestamp,a,b\n", ["a", "b"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_names_come_from_the_rows_above_the_records(heading, names):
    assert list(cells(heading + DAYS).items())[1:] == [(names[0], ["1", "3"]), (names[1], ["2", "4"])]


def test_a_name_that_the_user_gives_is_not_folded_away():
    assert list(cells(",Soil,Air\nDate,Temp,Hum\n" + DAYS, ["Temp"]))[1] == "Temp"


def test_rows_of_names_statistics_and_units(read):
    frame = read("Date,Temperature,,Wind\n,max,min,mean\n,F,F,km/h\n2021-01-01,50,32,36\n2021-01-02,50,32,36\n").frame
    assert frame.iloc[0, 1:].to_dict() == {"wind_speed": 10, "temp_min": 0, "temp_max": 10}


def test_a_labelled_row_of_numbers_is_left_out_aloud(read):
    assert read("time,load,wind_speed\nSerial,77,78\n" + DAYS).frame["load"].tolist() == [1, 3]
    assert "line 2: left out the row 'Serial'" in read.said


def test_pandas_header_above_an_unnamed_series():
    assert cells(";1\n0;39,5\n1;88\n") == {"": ["0", "1"], "1": ["39,5", "88"]}


def test_tables_drawn_with_bars(read):
    markdown = "| time | load |\n|:--|--:|\n| 2021-01-01 | 1 |\n| 2021-01-02 | 3 |\n"
    boxed = "+---+---+\n| time | load |\n+===+===+\n| 2021-01-01 | 1 |\n+---+---+\n| 2021-01-02 | 3 |\n+---+---+\n"
    for text in (markdown, boxed):
        assert (read(text).frame["load"].tolist(), read.said) == ([1, 3], "")


def test_records_of_dashes_or_words():
    assert cells("id;date;a;b;c;d\nX;19600101;-;-;-;-\nX;19600102;-;5;-;-\n")["b"] == ["-", "5"]
    assert cells("Year,Month,a,b,c,d\n2020,1,w,x,y,z\n2020,2,w,x,y,z\n")["Month"] == ["1", "2"]
    assert cells("time,a,b,c\n44197,x,y,z\n44198,x,y,z\n")["time"] == ["44197", "44198"]


ALIGNED = """\
Date        Site      Wind speed  Air temp   RH
                      km/h        C          %
----------  --------  ----------  --------  ---
2021-01-01  San Jose        36.0       1.5   80
2021-01-02  San Jose                  12.5   70
2021-01-03  San Jose        18.0             60
Mean of the three days: 27 and 7
"""


def test_a_blank_cell_moves_no_value(read):
    frame = read(ALIGNED).frame.fillna(-1)
    assert frame["wind_speed"].tolist() == [10, -1, 5]
    assert frame["temp_air"].tolist() == [1.5, 12.5, -1]
    assert frame["relative_humidity"].tolist() == [80, 70, 60]


def test_aligned_names_of_two_words_and_fields_without_a_name():
    text = "Time              Air temp  Wind\n2021-01-01 00:00      12.5   3.0\n2021-01-01 01:00      13.5   4.0\n"
    assert cells(text)["Air temp"] == ["12.5", "13.5"]
    counted = "DATE      TEMP     WDSP     MAX\n20210101  36.1 24  11.0  8  48.1\n20210102  37.1 24  12.0  8  49.1\n"
    assert cells(counted)["WDSP"] == ["11.0", "12.0"]


def test_quotes_hold_a_cell_together_between_spaces():
    assert cells('"time" "air temp"\n"2021-01-01 00:00" 5\n') == {"time": ["2021-01-01 00:00"], "air temp": ["5"]}


def test_single_spaces_are_no_alignment(read):
    frame = read("date load ws\n2021-01-01 1.5 2\n2021-01-02 2.5\n2021-01-03 2.5 3\n").frame
    assert frame["wind_speed"].fillna(-1).tolist() == [2, -1, 3]
    assert "fewer cells" in read.said


def test_a_blank_cell_far_down_is_noticed():
    rows = [f"{2000 + row // 12} {row % 12 + 1:2d}  5.0  10.0" for row in range(600)]
    rows[500] = rows[500].replace("5.0", "   ")
    table = cells("year mo wind  temp\n" + "\n".join(rows))
    assert (table["wind"][500], table["temp"][500]) == ("", "10.0")


@pytest.mark.parametrize(
    "text",
    [
        "date wind temp\n2021-01-01 1.5 12\n2021-01-02  130\n2021-01-03 10.25 9\n",
        "date wind temp\n2021-01-01 1 24 12 24\n2021-01-02 10 8 9 24\n",
    ],
)
def test_spaces_that_leave_a_doubt_are_refused(text):
    with pytest.raises(SunvaneError, match="which value belongs to which name"):
        cells(text)


def test_legends_and_statistics_below_are_no_broken_records(read):
    text = "time,load,wind_speed\n" + DAYS + "\nMean,2\nFlags,1,2,3,4,5\nPrinted,2021-03-01"
    assert read(text).frame["load"].tolist() == [1, 3]
    assert "cells" not in read.said and "cut short" not in read.said
    assert list(cells("time,a,b\n" + DAYS + "\nStatistic,Wind,Temp\nMean,2,3\n")) == ["time", "a", "b"]


def test_a_header_may_come_again_but_not_in_another_order(read):
    later = "2021-01-03,5,6\n2021-01-04,7,8\n2021-01-05,9,9\n"
    assert read(f"time,load,a\n{DAYS}time,load,a\n{later}").frame["load"].tolist() == [1, 3, 5, 7, 9]
    with pytest.raises(SunvaneError, match="line 4 is a new header"):
        read(f"time,load,a\n{DAYS}time,a,load\n{later}")


def year_of_days(lead=""):
    """Each cell is its month, with its day in hundredths."""
    rows = []
    for day in range(1, 32):
        values = [f"{month}.{day:02d}" if day <= last else "" for month, last in enumerate(DAYS_IN_MONTHS, start=1)]
        rows.append(f"{lead}{day},{','.join(values)}\n")
    return "".join(rows)


@pytest.mark.parametrize(
    "table",
    [
        f"Year,Day,{MONTHS}\n{year_of_days('2021,')}{year_of_days('2022,')}",
        f"2021,{MONTHS}\n{year_of_days()}Mean{',1' * 12}\n2022,{MONTHS}\n{year_of_days()}",
        f"Year 2021\nDay,{MONTHS}\n{year_of_days()}\nYear 2022\nDay,{MONTHS}\n{year_of_days()}",
    ],
    ids=["column", "corner", "line"],
)
def test_days_by_months(read, table):
    frame = read(f"Wind speed (m/s)\n{table}").frame
    times = frame["time"].dt
    assert (len(frame), str(times.date.min()), str(times.date.max())) == (730, "2021-01-01", "2022-12-31")
    assert frame["wind_speed"].to_numpy() == pytest.approx(times.month + times.day / 100)


def test_a_value_on_a_day_that_does_not_exist_is_refused(read):
    with pytest.raises(SunvaneError, match="day 29 of month 2"):
        read(f"Wind speed\nYear,Day,{MONTHS}\n" + year_of_days("2021,").replace("1.29,,", "1.29,2.29,"))


def test_months_by_days(read):
    days = ",".join(map(str, range(1, 32)))
    frame = read(f"Tmax (C)\nYear,Month,{days}\n2021,1,{days}\n2021,2,{days[:-9]},,,\n").frame
    assert (len(frame), frame["temp_max"].tolist()) == (59, frame["time"].dt.day.tolist())


@pytest.mark.parametrize(
    "names",
    [
        [f"{hour}:00" for hour in range(24)],
        [str(hour) for hour in range(1, 25)],
        [f"HE{hour:02d}" for hour in range(1, 25)],
        [f"{step // 2 % 24}:{step % 2 * 30:02d}" for step in range(1, 49)],
        [f"{hour:02d}:00-{hour + 1:02d}:00" for hour in range(24)],
        [str(step) for step in range(1, 97)],
    ],
    ids=lambda names: f"{names[0]} of {len(names)}",
)
def test_days_by_times_of_day(read, names):
    values = ",".join(str(step % 7 + 1) for step in range(len(names)))
    text = f"Consumption in kWh\nMeter,Date,{','.join(names)},Total\nA,2021-03-01,{values},9\nA,2021-03-02,{values},9\n"
    frame = read(text).frame
    steps_per_hour = len(names) // 24
    assert (len(frame), str(frame["time"][0])) == (2 * len(names), "2021-03-01 00:00:00")
    assert frame["load"][:2].tolist() == [steps_per_hour, 2 * steps_per_hour]


LONG = """time,parameter,value,unit,flag
2021-01-01,wind speed,36,km/h,a
2021-01-01,temperature,50,F,b
2021-01-02,temperature,32,F,a
2021-01-03,wind speed,18,km/h,a
"""


@pytest.mark.parametrize("name", ["parameter", "what"])
def test_a_row_for_each_time_and_variable(read, name):
    frame = read(LONG.replace("parameter", name).replace("wind speed,18", " wind  speed ,18")).frame.fillna(-1)
    assert (frame["wind_speed"].tolist(), frame["temp_air"].tolist()) == ([10, -1, 5], [10, 0, -1])
    assert "'flag'" in read.said
    with pytest.raises(SunvaneError, match="repeats the time"):
        read(LONG + "2021-01-01,wind speed,20,km/h,a\n")


def test_a_long_table_of_one_variable_and_one_that_the_user_names(read):
    text = "time,parameter,value,unit\n2021-01-01,wind speed,36,km/h\n2021-01-02,wind speed,18,km/h\n"
    assert read(text).frame["wind_speed"].tolist() == [10, 5]
    assert read(text, columns={"load": "value"}, units={"load": "kW"}).frame["load"].tolist() == [36, 18]


@pytest.mark.parametrize("heading", ["speed,power\nm/s,[MW]\n", '"speed\n(m/s)","power\n(MW)"\n-----,-----\n'])
def test_a_list_takes_its_units_from_a_second_row_or_line(tmp_path, heading):
    (tmp_path / "curve.csv").write_text(heading + "3,0\n12,2\n")
    listing = read_list(tmp_path / "curve.csv", {"speed": "speed", "power": "power"}, ["speed", "power"])
    assert listing.headers == {"speed": "speed (m/s)", "power": "power (MW)"}
    assert listing.rows["power"].tolist() == [0, 2]


def test_a_counter_and_whole_numbers_are_no_decimal_commas(read):
    rows = "".join(f"{hour},{1500 + hour % 7}\n" for hour in range(8760))
    table = read(f",1\n{rows}", columns={"load": 2}, units={"load": "W"})
    assert table.frame["load"][:2].tolist() == [1.5, 1.501]


def test_a_stray_quote_that_joins_two_cells_moves_no_value(read):
    rows = ['"time","note","load","temp_air"', *(f'"2021-01-0{day}","ok","5","20"' for day in (1, 2, 3))]
    rows[2] = rows[2].replace('"ok"', '"ok""')
    with pytest.raises(SunvaneError, match=r"line 3 .* quote"):
        read("\n".join(rows) + "\n")
