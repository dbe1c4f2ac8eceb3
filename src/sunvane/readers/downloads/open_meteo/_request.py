"""What to ask Open-Meteo for, and at which addresses."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from numbers import Integral
from urllib.parse import urlencode

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers.downloads.open_meteo._variables import VARIABLES

API_KEY_VARIABLE = "OPEN_METEO_API_KEY"  # in the environment, since every key of a command is written to result.json
FIRST_DAY = date(2018, 1, 1)  # of the longest archive, which is that of the Japan Meteorological Agency's models

_FORECAST_HOST = "api.open-meteo.com"
_ARCHIVE_HOST = "previous-runs-api.open-meteo.com"
_PAID_HOST_PREFIX = "customer-"
_USUAL_FORECAST_DAYS = 7
_MAX_FORECAST_DAYS = 16
_USUAL_ARCHIVE_DAYS = 4  # With more, a few years would pass the free service's limit of calls in a minute.
_MAX_ARCHIVE_DAYS = 7
_DAY = timedelta(days=1)

DayLike = int | str | date  # a year, or a date


def api_key() -> str | None:
    """The key of a paid plan, if the user has set one."""
    return os.environ.get(API_KEY_VARIABLE, "").strip() or None


def archive_suffix(days_before: int) -> str:
    """What follows a variable's name, for the value that was forecast so many days before."""
    return f"_previous_day{days_before}"


@dataclass(frozen=True)
class RunsRequest:
    """Without `start`, it asks for the coming forecast. No address holds the API key.

    Attributes
    ----------
    altitude : in m. None takes Open-Meteo's own.
    start, end : the first and last year or date of the archive, in UTC.
    days : how many days a run reaches ahead.
    weather_model : Open-Meteo's name for one. None takes its best match for the place.
    url : takes the place of Open-Meteo's hosts.
    """

    latitude: float
    longitude: float
    altitude: float | None = None
    start: DayLike | None = None
    end: DayLike | None = None
    days: int | None = None
    weather_model: str | None = None
    url: str | None = None

    def __post_init__(self) -> None:
        if self.start is None and self.end is not None:
            raise SunvaneError("end has no effect on the coming forecast. Add start for earlier runs, or leave it out.")
        if self.weather_model is not None and not re.fullmatch(r"\w+", str(self.weather_model)):
            raise SunvaneError(f"weather_model must be one name, such as ecmwf_ifs025, not {self.weather_model!r}.")
        if self.url is not None and "?" in self.url:
            raise SunvaneError(f"url must end before its '?'. Put an API key in the variable {API_KEY_VARIABLE}.")

    @property
    def is_archive(self) -> bool:
        return self.start is not None

    def days_ahead(self) -> int:
        if self.days is None:
            return _USUAL_ARCHIVE_DAYS if self.is_archive else _USUAL_FORECAST_DAYS
        most = _MAX_ARCHIVE_DAYS if self.is_archive else _MAX_FORECAST_DAYS
        if not (isinstance(self.days, Integral) and 1 <= self.days <= most):
            raise SunvaneError(
                f"days must be a whole number from 1 to {_MAX_FORECAST_DAYS} for the coming forecast, "
                f"and to {_MAX_ARCHIVE_DAYS} for earlier runs, not {self.days!r}."
            )
        return self.days

    def period(self, today: date) -> tuple[date, date]:
        """The first and the last day of the archive that is asked for. It ends today at the latest."""
        first, _ = _days_of("start", self.start)
        last = today
        if self.end is not None:
            _, last = _days_of("end", self.end)
        if first > today:
            raise SunvaneError(f"start={self.start} is in the future. Leave it out to get the coming forecast.")
        if first < FIRST_DAY:
            raise SunvaneError(
                f"Open-Meteo has no runs of {first.year}. Most of its archive begins in 2024, so try start=2024."
            )
        if first > last:
            raise SunvaneError(f"start={self.start} is after end={self.end}. Swap them.")
        return first, min(last, today)

    def forecast_address(self) -> str:
        names = [variable.name for variable in VARIABLES]
        return self._address(_FORECAST_HOST, names, {"forecast_days": self.days_ahead()})

    def archive_address(self, first: date, last: date) -> str:
        suffixes = [archive_suffix(days_before) for days_before in range(1, self.days_ahead() + 1)]
        names = [variable.name + suffix for variable in VARIABLES for suffix in suffixes]
        return self._address(_ARCHIVE_HOST, names, {"start_date": first, "end_date": last})

    def _address(self, host: str, names: list[str], period: dict[str, object]) -> str:
        query = {
            "latitude": self.latitude,
            "longitude": self.longitude,
            "elevation": self.altitude,
            "models": self.weather_model,
            **period,
            "timezone": "GMT",
            "wind_speed_unit": "ms",
            "hourly": ",".join(names),
        }
        given = {key: value for key, value in query.items() if value is not None}
        return f"{self._server(host)}/v1/forecast?{urlencode(given, safe=',')}"

    def _server(self, host: str) -> str:
        if self.url is not None:
            return self.url.rstrip("/").removesuffix("/v1/forecast").removesuffix("/v1")
        if api_key():
            return f"https://{_PAID_HOST_PREFIX}{host}"
        return f"https://{host}"


def split_into_quarters(first: date, last: date) -> list[tuple[date, date]]:
    """The first and last day of each request. Quarters of the calendar let a longer period reuse the cache.

    Each reaches one day further, because a day's last hour ends at the next day's first stamp.
    """
    quarters = pd.period_range(first, last, freq="Q")
    return [(max(first, part.start_time.date()), min(last, part.end_time.date()) + _DAY) for part in quarters]


def _days_of(name: str, value: DayLike | None) -> tuple[date, date]:
    """The first and the last day of a year, or a date twice."""
    if isinstance(value, datetime):
        value = value.date()
    text = str(value)
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}", text):
            return date(int(text), 1, 1), date(int(text), 12, 31)
        day = date.fromisoformat(text)
        return day, day
    raise SunvaneError(f"{name} must be a year or a date, such as 2025 or 2025-03-01, not {value!r}.")
