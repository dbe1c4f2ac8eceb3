"""INMET's automatic stations. Times end the hour, in UTC, and radiation is blank at night."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.columns import letters_and_digits
from sunvane.readers.files import Text, read_delimited
from sunvane.timeseries import Site

NAME = "INMET"
# By the beginning of the column's name, whose end varies from year to year.
_MEANINGS = {
    "radiacaoglobal": Meaning("radiation", "kJ/m2", blank_at_night=True),
    "ventovelocidade": Meaning("wind_speed", "m/s", height_m=10),
    "ventodire": Meaning("wind_direction", "deg", height_m=10),
    "temperaturadoar": Meaning("temp_air", "C"),
    "umidaderelativadoar": Meaning("relative_humidity", "%"),
    "pressaoatmosfericaaoniveldaestacao": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*REGI.{1,2}O:", head)) and "CODIGO (WMO)" in head


def read(text: Text) -> Sheet:
    sheet = read_delimited(text)
    meanings = {}
    for name in sheet.column_names:
        for beginning, meaning in _MEANINGS.items():
            if letters_and_digits(name).startswith(beginning):
                meanings[name] = meaning
    return replace(sheet, site=Site(utc_offset=0.0), meanings=meanings, time_label="end", missing_codes=(-9999,))
