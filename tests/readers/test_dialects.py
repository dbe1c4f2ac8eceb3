"""One station's records, saved in seeded random mixtures of dialects."""

import csv
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sunvane import SunvaneError

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
HEADERS = {
    "wind_speed": [("wind_speed", "m/s", 1, 0), ("Wind speed", "km/h", 3.6, 0), ("WS10M", "knots", 3600 / 1852, 0)],
    "temp_air": [("temp_air", "°C", 1, 0), ("Temperature", "°F", 1.8, 32), ("T2M", "K", 1, 273.15)],
    "pressure": [("pressure", "hPa", 1, 0), ("Air pressure", "Pa", 100, 0), ("PS", "kPa", 0.1, 0)],
}
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y", "%Y/%m/%d", "%a %d %b %Y"]
FLAGS = "title units_row footer blanks upper padded shuffled repeated quoted comma trailing".split()  # noqa: SIM905


def records(step):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"time": pd.date_range("2020-02-10", periods=40, freq=step, unit="us")})
    for name, (lowest, highest) in {"wind_speed": (0, 9), "temp_air": (-5, 20), "pressure": (980, 1020)}.items():
        frame[name] = random.uniform(lowest, highest, 40).round(1)
    frame.loc[7, "wind_speed"] = np.nan
    return frame


def time_columns(times, form, clock):
    if form == "parts":
        return {name: getattr(times.dt, name.lower()) for name in ("Year", "Month", "Day", "Hour")}
    if form == "serial":
        return {"Date": ((times - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).round(6)}
    if form == "compact":
        return {"timestamp": times.dt.strftime("%Y%m%d%H%M")}
    if clock == "apart":
        return {"Date": times.dt.strftime(form), "Time": times.dt.strftime("%H:%M")}
    return {"Date/Time": times.dt.strftime(form + clock)}


def rows_of(frame, form, clock, variant, missing, flags):
    columns = {name: list(values) for name, values in time_columns(frame["time"], form, clock).items()}
    units = [""] * len(columns)
    for quantity, choices in HEADERS.items():
        name, unit, factor, offset = choices[variant]
        units.append(unit)
        values = (frame[quantity] * factor + offset).round(7)
        columns[name if "units_row" in flags else f"{name} ({unit})"] = [missing if np.isnan(v) else v for v in values]
    header = [f" {name} " if "padded" in flags else name.upper() if "upper" in flags else name for name in columns]
    body = [list(row) for row in zip(*columns.values(), strict=True)]
    body += body[3:5] if "repeated" in flags else []
    body = [body[i] for i in np.random.default_rng(1).permutation(len(body))] if "shuffled" in flags else body
    body[9:9] = [[], [""] * len(header)] if "blanks" in flags else []
    title = [["Station São João, export of 2021"], []] if "title" in flags else []
    footer = [[], ["Mean", *[1.5] * (len(header) - 1)], ["Source: logger 3"]] if "footer" in flags else []
    return [*title, header, *([units] if "units_row" in flags else []), *body, *footer]


def saved(rows, container, delimiter, encoding, newline, flags):
    if container == "xlsx":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(file)
        return file.getvalue()
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if "quoted" in flags else csv.QUOTE_MINIMAL
    for row in rows:
        cells = [str(cell).replace(".", ",") if "comma" in flags and isinstance(cell, float) else cell for cell in row]
        writer = csv.writer(text, delimiter=delimiter, lineterminator=newline, quoting=quoting)
        writer.writerow([*cells, ""] if "trailing" in flags else cells)
    raw = text.getvalue().encode(encoding)
    return gzip.compress(raw) if container == "gzip" else raw


@settings(SEEDED, max_examples=300)
@given(
    step=st.sampled_from(["D", "h"]),
    form=st.sampled_from([*DATES, "parts", "serial", "compact"]),
    clock=st.sampled_from([" %H:%M", " %H:%M:%S", " %I:%M %p", "apart"]),
    variant=st.integers(0, 2),
    missing=st.sampled_from(["", "NA", "-999", "-9999.0", "--", "#N/A"]),
    flags=st.sets(st.sampled_from(FLAGS)),
    container=st.sampled_from(["text", "text", "gzip", "xlsx"]),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_every_dialect_gives_the_same_table(
    read, step, form, clock, variant, missing, flags, container, delimiter, encoding, newline
):
    frame = records(step)
    rows = rows_of(frame, form, clock, variant, missing, flags)
    table = read(saved(rows, container, delimiter, encoding, newline, flags))
    pd.testing.assert_frame_equal(table.frame, frame, atol=1e-5, rtol=0)


def test_parquet_keeps_an_index_of_zoned_times_and_short_floats(read):
    frame = records("h").assign(time=lambda rows: rows["time"].dt.tz_localize(3600))
    table = read(frame.set_index("time").astype("float32").to_parquet())
    assert (table.frame["time"] == frame["time"]).all()
    pd.testing.assert_frame_equal(table.frame.iloc[:, 1:], frame.iloc[:, 1:], check_exact=True)


@settings(SEEDED, max_examples=400)
@given(
    edits=st.lists(
        st.tuples(st.integers(0, 260), st.integers(0, 40), st.text(',;"\n-:/. 019aé#', max_size=4)), max_size=4
    )
)
def test_damage_gives_a_table_or_a_message_never_a_crash(read, edits):
    text = records("h").head(6).to_csv(index=False)
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
    try:
        assert read(text).frame["time"].is_monotonic_increasing
    except SunvaneError as error:
        assert "file.csv" in str(error)


def test_decimal_commas_under_an_unnamed_time_column_are_no_delimiters(read):
    assert read(";Demand\n2016-01-13 00:00;13,21\n2016-01-13 00:05;13,17\n").frame["load"].tolist() == [13.21, 13.17]
