"""Tables of years by months, turned into a row for each month."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.columns._names import meaning_in_title, meaning_of, names_station, time_role
from sunvane.readers.times._dates import month_number


def lengthened(sheet: Sheet) -> Sheet:
    """Months across and years down, or the reverse. A column that names quantities gives a column for each."""
    names = [column.name for column in sheet.columns]
    numbered = all(str(month) in [name.lstrip("0") for name in names] for month in range(1, 13)) and "13" not in names
    months = {
        column: str(month)
        for column in sheet.columns
        if (month := int(column.name) if numbered and column.name.isdecimal() else month_number(column.name))
    }
    years = {column: column.name for column in sheet.columns if re.fullmatch(r"(18|19|20)\d\d", column.name)}
    if len(set(months.values())) == 12 and (not numbered or time_role(names[0])):
        across, role, down_role = months, "month", "year"
    elif years and time_role(names[0]) == "month":
        across, role, down_role = years, "year", "month"
    else:
        return sheet
    rest = sheet.columns[: sheet.columns.index(next(iter(across)))]
    texts = {column: [str(cell or "").strip() for cell in column.cells.to_pylist()] for column in rest}
    station = next((column for column in rest if names_station(column.name)), None)
    down = next((column for column in rest if time_role(column.name) == down_role), None)
    down = down or next((column for column in rest if re.fullmatch(r"\d{4}", texts[column][0])), None)
    label = next((column for column in rest if column not in (station, down) and texts[column][0][:1].isalpha()), None)

    records: dict[tuple[str, str, str], dict[str, str]] = {}
    lines = []
    for row, line in enumerate(sheet.lines):
        key = texts[down][row] if down else ""
        if down and not (re.match(r"\d+\W*$", key) or month_number(key)):  # a row of means
            continue
        name = texts[label][row] if label else "value"
        for column, value in across.items():
            place = (texts[station][row] if station else "", key, value)
            if name in records.get(place, ()):  # kept apart, so that the repeat is noticed
                place = (place[0], key + " " * (row + 1), value)
            if place not in records:
                lines.append(line)
            cell = column.cells[row].as_py()
            records.setdefault(place, {})[name] = "" if cell is None else str(cell)

    keys = {"station": station, down_role: down, role: True}
    columns = [
        Column(name, pa.array([place[part] for place in records], pa.string()))
        for part, (name, present) in enumerate(keys.items())
        if present
    ]
    quantities = dict.fromkeys(name for record in records.values() for name in record if name)
    columns += [Column(name, pa.array([record.get(name, "") for record in records.values()])) for name in quantities]
    meanings = sheet.meanings
    if label is None and meanings is None:
        meaning = meaning_of(names[0]) or meaning_in_title(f"{sheet.title_text} {names[0]}")
        meanings = {"value": meaning} if meaning else None
    return replace(sheet, columns=columns, lines=np.array(lines), meanings=meanings)
