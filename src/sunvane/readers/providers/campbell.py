"""Campbell Scientific's TOA5. A logger stamps each record when its interval ends."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.columns._names import meaning_of
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text

NAME = "Campbell TOA5"
# What the maker's Short Cut program calls them. The units row gives their units.
_STOCK_NAMES = {"temp_air": r"AirT[CF](_Avg)?", "radiation": r"Slr(k?W|FD_k?W)(_Avg)?", "wind_speed": r"WS_\w+_S_WVT"}
_STOCK_NAMES |= {"temp_min": r"AirT[CF]_Min", "temp_max": r"AirT[CF]_Max", "wind_direction": r"WindDir_D1_WVT"}


def recognises(head: str) -> bool:
    return bool(re.match(r'"?TOA5\b', head))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text)
    meanings = {column.name: meaning for column in sheet.columns if (meaning := _meaning(column.name))}
    return replace(
        sheet, title=[], meanings=meanings, time_label="end", dates_end_the_day=True, missing=(-7999, 7999, -6999)
    )


def _meaning(name: str) -> Meaning | None:
    stock = (Meaning(quantity) for quantity, pattern in _STOCK_NAMES.items() if re.fullmatch(pattern, name))
    return next(stock, None) or meaning_of(name)
