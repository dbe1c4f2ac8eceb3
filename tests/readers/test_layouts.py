"""Small files with invented values in the layouts of real sources: as they are, saved again, and damaged."""

import csv
import io
import re
import shlex
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from sunvane import Site, SunvaneError, read_table
from sunvane._errors import quietly

FOLDER = Path(__file__).parent / "layouts"
CASES = {row["file"]: row.dropna().to_dict() for _, row in pd.read_csv(FOLDER / "expected.csv").iterrows()}
MAY_ASK = {"visual_crossing_hourly.csv": "km/h"}  # its metric and British downloads look alike
LONG = ("sam_wind.srw", "microgridspy_demand.csv")
TEXTS = [name for name in CASES if not name.endswith((".xlsx", ".xls", ".nc"))]
SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
)
DECIMAL_NUMBER = re.compile(r" *-?\d+\.\d+")


def options_of(name):
    """The keys of expected.csv as arguments of `read_table`."""
    options = {}
    for key in shlex.split(CASES[name].get("keys", "")):
        path, _, value = key.partition("=")
        section, option, *entry = path.split(".")
        if section == "site":
            options["site"] = Site(**{option: float(value)})
        elif entry:
            options.setdefault(option, {})[entry[0]] = value
        else:
            options[option] = float(value) if value.isdecimal() else value
    if name in MAY_ASK:
        options["units"] = {"wind_speed": MAY_ASK[name]}
    return options


def figures_of(table):
    frame = table.frame
    first = frame["time"].iloc[0]
    figures = {f"mean_{name}": mean for name, mean in frame.mean(numeric_only=True).items()}
    figures |= {"rows": len(frame), "step": table.step, "wind_height": table.wind_height, **vars(table.site)}
    figures["first_time"] = f"{first:%Y-%m-%dT%H:%M}"
    if first.tz is not None:
        figures["first_time_utc"] = f"{first.tz_convert('UTC'):%Y-%m-%dT%H:%M}"
    if "irradiation" in frame:
        figures["mean_june_radiation"] = frame["irradiation"][frame["time"].dt.month == 6].mean()
    return figures


@pytest.mark.parametrize("name", CASES)
def test_each_layout_gives_its_expected_values(read, name):
    expected = {key: value for key, value in CASES[name].items() if key not in ("file", "keys", "also", "layout_from")}
    figures = figures_of(read(FOLDER / name, **options_of(name)))
    for key, value in expected.items():
        assert figures.get(key) == (value if isinstance(value, str) else pytest.approx(value, rel=2e-3, abs=2e-3)), key


def text_of(name):
    content = (FOLDER / name).read_bytes()
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def cells_of(name):
    """The rows as a spreadsheet splits them, or None for a file that it would not split."""
    lines = text_of(name).splitlines()
    delimiter = max(",;\t", key=lines[-2].count)
    return list(csv.reader(lines, delimiter=delimiter)) if delimiter in lines[-2] else None


def saved_again(name, way, delimiter, habits):
    rows = cells_of(name)
    if way == "editor" or rows is None:
        return text_of(name).replace("\r\n", "\n")
    if "padded" in habits:
        width = max(map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
    if way == "workbook":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append([float(cell) if DECIMAL_NUMBER.fullmatch(cell) else cell for cell in row])
        file = io.BytesIO()
        book.save(file)
        return file.getvalue()
    if "decimal commas" in habits and delimiter != ",":
        rows = [[cell.replace(".", ",") if DECIMAL_NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if "quoted" in habits else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


@cache
def original(name):
    with quietly():
        return read_table(FOLDER / name, **options_of(name))


@pytest.mark.parametrize("name", TEXTS)
@settings(SEEDED, max_examples=6)
@given(
    way=st.sampled_from(["spreadsheet", "workbook", "editor"]),
    delimiter=st.sampled_from(";,\t"),
    habits=st.sets(st.sampled_from(["padded", "decimal commas", "quoted"])),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\r\n", "\n", "\r"]),
)
def test_a_layout_that_is_saved_again_gives_the_same_table(read, name, way, delimiter, habits, encoding, newline):
    if name in LONG and way == "workbook":
        way = "spreadsheet"
    content = saved_again(name, way, delimiter, habits)
    if isinstance(content, str):
        content = content.replace("\n", newline).encode(encoding, errors="replace")
    expected = original(name)
    table = read(content, **options_of(name))
    pd.testing.assert_frame_equal(table.frame, expected.frame)
    assert (table.site, table.wind_height) == (expected.site, expected.wind_height)


DAMAGE = {
    "cut short": lambda lines, row, spot: [*lines[:row], lines[row][:spot]],
    "lost row": lambda lines, row, spot: [*lines[:row], *lines[row + 1 :]],
    "repeated row": lambda lines, row, spot: [*lines[: row + 1], *lines[row:]],
    "empty line": lambda lines, row, spot: [*lines[:row], "\n", *lines[row:]],
    "note": lambda lines, row, spot: [*lines[:row], "sensor cleaned\n", *lines[row:]],
    "swapped rows": lambda lines, row, spot: [*lines[: row - 1], lines[row], lines[row - 1], *lines[row + 1 :]],
    "stray quote": lambda lines, row, spot: [
        *lines[:row],
        f'{lines[row][:spot]}"{lines[row][spot:]}',
        *lines[row + 1 :],
    ],
    "garbled": lambda lines, row, spot: [*lines[:row], f"{lines[row][:spot]}¿?{lines[row][spot:]}", *lines[row + 1 :]],
}
# Nothing in such a file tells when a row is from, or whether one is missing.
UNTIMED = ("sam_wind.srw", "microgridspy_demand.csv", "ramp_minutes.csv")


@pytest.mark.parametrize("name", [name for name in TEXTS if name not in UNTIMED])
@settings(SEEDED, max_examples=8)
@given(damage=st.sampled_from(list(DAMAGE)), rows_from_end=st.integers(2, 15), place=st.floats(0, 0.95))
def test_a_damaged_layout_gives_its_own_values_or_a_message(read, name, damage, rows_from_end, place):
    lines = text_of(name).replace("\r\n", "\n").splitlines(keepends=True)
    row = len(lines) - rows_from_end
    expected = original(name).frame.set_index("time")
    try:
        table = read("".join(DAMAGE[damage](lines, row, int(place * len(lines[row])))), **options_of(name))
    except SunvaneError as error:
        assert "file.csv" in str(error)
        return
    values = table.frame.set_index("time").select_dtypes("number")
    assert values.index.isin(expected.index).all()
    assert set(values) == set(expected.select_dtypes("number")) or "left out" in read.said
    differs = values.notna() & ~np.isclose(values, expected.loc[values.index, list(values)])
    if damage == "cut short":  # a last number that has lost its end is still a number
        differs = differs[:-1]
    assert not differs.any(axis=None)
