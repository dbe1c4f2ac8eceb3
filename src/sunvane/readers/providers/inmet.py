"""INMET's automatic stations. Times end the hour, in UTC, and radiation is blank at night."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.columns._names import squeezed
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "INMET"
_BEGINNINGS = {
    "radiacaoglobal": Meaning("radiation", "kJ/m2", blank_at_night=True),
    "ventovelocidade": Meaning("wind_speed", "m/s", 10),
    "ventodire": Meaning("wind_direction", "deg", 10),
    "temperaturadoar": Meaning("temp_air", "C"),
    "umidaderelativadoar": Meaning("relative_humidity", "%"),
    "pressaoatmosfericaaoniveldaestacao": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*REGI.{1,2}O:", head)) and "CODIGO (WMO)" in head


def read(text: Text) -> Sheet:
    sheet = read_delimited(text)
    meanings = {
        column.name: meaning
        for column in sheet.columns
        for beginning, meaning in _BEGINNINGS.items()
        if squeezed(column.name).startswith(beginning)
    }
    return replace(sheet, site=Site(utc_offset=0.0), meanings=meanings, time_label="end", missing=(-9999,))
