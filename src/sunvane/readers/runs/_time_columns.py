"""Which columns say when a run was issued, and which time a row is for."""

import re
from dataclasses import replace
from typing import NamedTuple

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option, entry_name
from sunvane.readers._sheet import Column, Sheet, distinct_values, list_names
from sunvane.readers.columns import letters_and_digits
from sunvane.readers.times import find_time_columns, holds_times

# Each is a pattern for a whole name, in lower case and without spaces or brackets.
_MOMENT = "(at|on|time|date|datetime|timestamp)?(utc|gmt|local)?"
_ISSUED_NAME = re.compile(
    f"(forecast|model|nwp)?(issued?|init(ial|iali[sz]ation|iali[sz]ed)?|ref(erence)?|run|base|cycle|analysis|origin)"
    f"{_MOMENT}|(time|date)of(issue|run)"
)
_VALID_NAME = re.compile(f"(forecast)?(valid(ity)?|target|delivery){_MOMENT}|forecast(time|date|datetime)(utc)?")
_LEAD_NAME = re.compile(
    "(forecast)?(lead(time)?|horizon|step)(h|hrs?|hours?)?|forecast(hours?|period|time)|fhr|fhour|fxx|hors"
)


class TimeColumns(NamedTuple):
    """Each is a header, or several joined by "+" for a date and a time of day. Two of them give the third."""

    issued: str | None
    time: str | None
    lead: str | None

    @property
    def headers(self) -> list[str]:
        return [names for names in self if names is not None]


def find_run_time_columns(sheet: Sheet, options: Options) -> TimeColumns:
    """`time` is None where the usual search among the other columns will find it, or else where `lead` is given."""
    users_headers = [name.casefold() for name in options.columns.values() if name]
    free_columns = [column for column in sheet.columns if column.name.casefold() not in users_headers]
    dated_columns = [column for column in free_columns if holds_times(column)]
    issue_columns = [column for column in free_columns if column in dated_columns or _is_faulty_issue(column)]
    issued = _users_or_usual(sheet, "issued", _ISSUED_NAME, issue_columns, options)
    time = _users_or_usual(sheet, "time", _VALID_NAME, dated_columns, options)
    lead = _users_or_usual(sheet, "lead", _LEAD_NAME, free_columns, options)

    plain_time = next((column for column in dated_columns if column.name.casefold() == "time"), None)
    if time is not None and "time" not in options.columns and plain_time is not None:
        if issued is None and "issued" not in options.columns and _is_time_of_issue(sheet, plain_time, time, lead):
            issued = plain_time.name
        else:
            time = plain_time.name

    has_time = time is not None or _has_other_time(sheet, issued)
    if issued is not None and not has_time:
        if lead is None:
            raise SunvaneError(
                f"{sheet.source} says when each run was issued, but not which time a row is for. Name that column "
                f"with {column_option('time', 'NAME')}, or the hours since issue with {column_option('lead', 'NAME')}."
            )
        return TimeColumns(issued, None, lead)
    if options.columns.get("lead") is None:
        return TimeColumns(issued, time, None)
    if issued is not None:
        warn(f"{entry_name('columns', 'lead')} has no effect, since {sheet.source} has both times. Leave it out.")
        return TimeColumns(issued, time, None)
    return TimeColumns(None, time, lead)


def names_lead(header: str) -> bool:
    return bool(_LEAD_NAME.fullmatch(_plain(header)))


def without_columns(sheet: Sheet, headers: list[str]) -> Sheet:
    """A header may be several that are joined by "+"."""
    names = [name.strip() for header in headers for name in (header, *header.split("+"))]
    unwanted = [sheet.find_column(name) for name in names]
    return replace(sheet, columns=[column for column in sheet.columns if column not in unwanted])


def _is_faulty_issue(column: Column) -> bool:
    """Without times it must stop the reading, or forecasts would count as known at any time."""
    if column.name.casefold() == "issued":
        return True
    return bool(_ISSUED_NAME.fullmatch(_plain(column.name))) and not distinct_values(column)


def _users_or_usual(
    sheet: Sheet, key: str, usual_name: re.Pattern[str], columns: list[Column], options: Options
) -> str | None:
    if key in options.columns:
        header = options.columns[key]
        if header is not None and not sheet.find_column(header) and not _has_all_parts(sheet, header):
            raise SunvaneError(
                f"{entry_name('columns', key)} names {header!r}, but {sheet.source} has only "
                f"{list_names(sheet.column_names)}."
            )
        return header
    namesakes = [column for column in columns if usual_name.fullmatch(_plain(column.name))]
    namesakes = [column for column in namesakes if column.name.casefold() == key] or namesakes
    if key != "lead" and any(not column.cells.equals(namesakes[0].cells) for column in namesakes):
        headers = [column.name for column in namesakes]
        raise SunvaneError(
            f"{sheet.source}: {list_names(headers)} could each be the column {key}. Choose one, as in "
            f"{column_option(key, headers[0])}."
        )
    return namesakes[0].name if namesakes else None


def _has_all_parts(sheet: Sheet, header: str) -> bool:
    return all(sheet.find_column(name.strip()) for name in header.split("+"))


def _is_time_of_issue(sheet: Sheet, plain_time: Column, valid_header: str, lead_header: str | None) -> bool:
    """Tables made from GRIB files have `time` for the issue, `step` for the lead, and `valid_time`."""
    valid_time = sheet.find_column(valid_header)
    assert valid_time is not None
    if plain_time.cells.equals(valid_time.cells):
        return False
    if lead_header is None:
        warn(
            f"{sheet.describe_column(plain_time)} is taken as the time of issue, since {valid_header!r} is the time "
            f"that a row is for. If it is not, add {column_option('issued', None)}."
        )
    return True


def _has_other_time(sheet: Sheet, issued: str | None) -> bool:
    if issued is None or sheet.times is not None:
        return True
    parts = find_time_columns(without_columns(sheet, [issued]), None, warn_of_others=False)
    return "year" in parts or ("stamp" in parts and holds_times(parts["stamp"]))


def _plain(header: str) -> str:
    return letters_and_digits(re.split(r"[(\[]", header)[0])
