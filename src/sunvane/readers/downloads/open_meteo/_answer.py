"""Open-Meteo's JSON as a table."""

import json

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers.downloads._http import explanation_in
from sunvane.readers.downloads.open_meteo._variables import VARIABLES

_KMH_PER_M_S = 3.6
# A mirror may ignore the units that we ask for. Only km/h, which is the default for wind, is then converted.
_UNITS_NOT_ASKED_FOR = ("mp/h", "mph", "kn", "°F", "inch")


def read_answer(content: bytes, api_key: str | None = None) -> pd.DataFrame:
    """The values of our variables, under Open-Meteo's names, by their time stamps in UTC. A null is NaN."""
    names = tuple(variable.name for variable in VARIABLES)
    try:
        answer = json.loads(content)
        hourly = answer["hourly"]
        offset = pd.Timedelta(seconds=answer.get("utc_offset_seconds", 0))
        times = pd.to_datetime(hourly["time"], format="ISO8601", utc=True).as_unit("s") - offset
        values = {name: np.array(hourly[name], dtype=float) for name in hourly if name.startswith(names)}
        stamps = pd.DataFrame(values, index=times)
        units = dict(answer.get("hourly_units", {}))
    except (ValueError, TypeError, KeyError, AttributeError):
        raise SunvaneError(
            f"open_meteo sent no hourly forecast, but: {explanation_in(content, api_key)}. Check url, or try later."
        ) from None

    for name in values:
        unit = units.get(name)
        if unit == "km/h":
            stamps[name] /= _KMH_PER_M_S
        elif unit in _UNITS_NOT_ASKED_FOR:
            raise SunvaneError(f"open_meteo sent {name} in {unit}, which was not asked for. Check url.")
    return stamps.where(np.isfinite(stamps))
