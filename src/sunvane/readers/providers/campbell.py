"""Campbell Scientific's TOA5. A logger stamps each record when its interval ends."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.columns import meaning_of
from sunvane.readers.files import Text, read_delimited

NAME = "Campbell TOA5"
# What the maker's Short Cut program calls them. The units row gives their units.
_STOCK_NAMES = {
    "radiation": r"Slr(k?W|FD_k?W)(_Avg)?",
    "wind_speed": r"WS_\w+_S_WVT",
    "wind_direction": r"WindDir_D1_WVT",
    "temp_air": r"AirT[CF](_Avg)?",
    "temp_min": r"AirT[CF]_Min",
    "temp_max": r"AirT[CF]_Max",
}
_MISSING_CODES = (-7999, 7999, -6999)


def recognises(head: str) -> bool:
    return bool(re.match(r'"?TOA5\b', head))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text)
    meanings = {}
    for name in sheet.column_names:
        meaning = _stock_meaning(name) or meaning_of(name)
        if meaning is not None:
            meanings[name] = meaning
    return replace(
        sheet, title=[], meanings=meanings, time_label="end", dates_end_the_day=True, missing_codes=_MISSING_CODES
    )


def _stock_meaning(name: str) -> Meaning | None:
    for quantity, pattern in _STOCK_NAMES.items():
        if re.fullmatch(pattern, name):
            return Meaning(quantity)
    return None
