"""Join the files of consecutive periods into the one file that the provider would have sent."""

import io
import re
from typing import NamedTuple

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._wording import spelled

_BYTE_FOR_BYTE = "latin-1"  # an encoding that gives any text back as it was
_NASA_HEADER_END = "-END HEADER-"
_NASA_MISSING = "-999"
_NASA_ROW_KEYS = ("PARAMETER", "YEAR", "MO", "DY", "DOY", "HR")
_NASA_LAST_DAY = re.compile(r"(?<=through )\d\d/\d\d/\d{4}")
_NASA_LEGEND_LINE = re.compile(r"(?P<name>[A-Z0-9_]+) .*\((?P<unit>[^()]+)\)\s*$")
_PVGIS_ROW = re.compile(r"\d{8}:\d{4},")


class _NasaFile(NamedTuple):
    """`header` has the lines before the header's end. `rows` has the values as text, with their own digits."""

    header: list[str]
    rows: pd.DataFrame


def join_files(source: str, contents: list[bytes]) -> bytes:
    """`contents` are in order of time. A row that two of them have is kept once."""
    if len(contents) == 1:
        return contents[0]
    texts = [content.decode(_BYTE_FOR_BYTE).replace("\r\n", "\n") for content in contents]
    join = _join_pvgis if source == "pvgis" else _join_nasa
    return join(texts).encode(_BYTE_FOR_BYTE)


def _join_nasa(texts: list[str]) -> str:
    files = [_split_nasa(text) for text in texts]
    header = _joined_nasa_header([file.header for file in files])
    # NASA leaves out the radiation's columns from a period in which it has none.
    rows = pd.concat([file.rows for file in files]).fillna(_NASA_MISSING)
    keys = [name for name in _NASA_ROW_KEYS if name in rows]
    rows = rows.drop_duplicates(keys)
    if "PARAMETER" in rows:  # Months have all the years of one parameter together.
        rows = rows.sort_values("PARAMETER", kind="stable")
    return "\n".join([*header, _NASA_HEADER_END, rows.to_csv(index=False, lineterminator="\n")])


def _split_nasa(text: str) -> _NasaFile:
    header, _, body = text.partition(_NASA_HEADER_END)
    try:
        rows = pd.read_csv(io.StringIO(body), dtype=str, keep_default_na=False)
    except (pd.errors.EmptyDataError, pd.errors.ParserError):
        raise _unjoinable("nasa_power", "one of them is damaged") from None
    if "YEAR" not in rows:
        raise _unjoinable("nasa_power", "one of them has no column YEAR")
    return _NasaFile(header.strip("\n").split("\n"), rows)


def _joined_nasa_header(headers: list[list[str]]) -> list[str]:
    """The first header, with the last one's last day, and with the legend of every parameter."""
    if len({" in UTC" in "\n".join(header) for header in headers}) > 1:
        raise _unjoinable("nasa_power", "some are in UTC and others in local solar time")
    lines = headers[0].copy()
    units = _units_in(lines)
    for header in headers[1:]:
        for name, unit in _units_in(header).items():
            if name not in units:
                units[name] = unit
                legend_line = next(line for line in header if line.startswith(f"{name} "))
                lines.insert(_end_of_legend(lines), legend_line)
            elif unit != units[name]:
                raise _unjoinable("nasa_power", f"they give {name} in both {units[name]} and {unit}")
    last_day = _NASA_LAST_DAY.search("\n".join(headers[-1]))
    if last_day is None:
        return lines
    return [_NASA_LAST_DAY.sub(last_day[0], line) for line in lines]


def _units_in(header: list[str]) -> dict[str, str]:
    matches = [_NASA_LEGEND_LINE.match(line) for line in header]
    return {match["name"]: match["unit"] for match in matches if match}


def _end_of_legend(header: list[str]) -> int:
    ends = [number for number, line in enumerate(header, start=1) if _NASA_LEGEND_LINE.match(line)]
    return max(ends, default=len(header))


def _join_pvgis(texts: list[str]) -> str:
    """The rows lie between a header and a legend, and neither of those states the period."""
    rows_by_time: dict[str, str] = {}
    surroundings = []
    for text in texts:
        lines = text.split("\n")
        row_numbers = [number for number, line in enumerate(lines) if _PVGIS_ROW.match(line)]
        if not row_numbers:
            raise _unjoinable("pvgis", "one of them has no rows")
        surroundings.append((lines[: row_numbers[0]], lines[row_numbers[-1] + 1 :]))
        for number in row_numbers:
            time = lines[number].partition(",")[0]
            rows_by_time.setdefault(time, lines[number])
    header, legend = surroundings[0]
    if any(other_header != header for other_header, _ in surroundings):
        raise _unjoinable("pvgis", "their headers differ")
    return "\n".join([*header, *rows_by_time.values(), *legend])


def _unjoinable(source: str, cause: str) -> SunvaneError:
    remedy = spelled("refresh=true", "refresh=True")
    return SunvaneError(f"The parts from {source} cannot be joined, as {cause}. Download them again with {remedy}.")
