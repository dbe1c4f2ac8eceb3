"""What to ask a provider for, and at which address."""

from dataclasses import dataclass
from datetime import date
from numbers import Integral
from typing import NamedTuple
from urllib.parse import urlencode

from sunvane._errors import SunvaneError
from sunvane._wording import spelled


class _Source(NamedTuple):
    """`products` gives the provider's name for each of our steps. The first is the default."""

    url: str
    products: dict[str, str]


SOURCES = {
    "nasa_power": _Source(
        "https://power.larc.nasa.gov/api/temporal",
        {"hour": "hourly", "day": "daily", "month": "monthly", "climatology": "climatology"},
    ),
    "pvgis": _Source("https://re.jrc.ec.europa.eu/api/v5_3", {"typical": "tmy", "hour": "seriescalc"}),
}
OPEN_METEO = "open_meteo"  # It gives a weather model's runs, and has a request of its own.
FIRST_YEAR = 1981

_NASA_PARAMETERS = ("ALLSKY_SFC_SW_DWN", "T2M", "RH2M", "PS", "WS10M", "WD10M", "WS50M")
_NASA_DAILY_PARAMETERS = (*_NASA_PARAMETERS, "T2M_MIN", "T2M_MAX")
_NASA_DEFAULT_YEARS = 5
_NASA_DELAY_MONTHS = 6  # with which it publishes radiation


def check_source(source: str) -> None:
    names = [*SOURCES, OPEN_METEO]
    if source not in names:
        raise SunvaneError(f"Unknown source {source!r}. Choose from {', '.join(names)}.")


@dataclass
class Request:
    """`step` None is the source's default. `start` and `end` are years. `url` takes the place of the provider's."""

    source: str
    latitude: float
    longitude: float
    step: str | None = None
    start: int | None = None
    end: int | None = None
    url: str | None = None

    def address(self) -> str:
        """The full URL. A request that no provider could answer raises a `SunvaneError`."""
        check_source(self.source)
        if self.source == OPEN_METEO:
            raise SunvaneError(
                f"{OPEN_METEO} gives forecasts, not a record of the weather. Choose from {', '.join(SOURCES)}, "
                f"or get the forecasts with {spelled(f'sunvane fetch source={OPEN_METEO}', 'fetch_nwp')}."
            )
        own_url, products = SOURCES[self.source]
        step = self.step or next(iter(products))
        if step not in products:
            raise SunvaneError(f"The source {self.source} has no step {step!r}. Choose from {', '.join(products)}.")
        self._check_years()
        base_url = (self.url or own_url).rstrip("/")
        if self.source == "pvgis":
            return f"{base_url}/{products[step]}?{urlencode(self._pvgis_query())}"
        return f"{base_url}/{products[step]}/point?{urlencode(self._nasa_query(step), safe=',')}"

    def _check_years(self) -> None:
        this_year = date.today().year
        for year in (self.start, self.end):
            if year is not None and not (isinstance(year, Integral) and FIRST_YEAR <= year <= this_year):
                raise SunvaneError(f"start and end are years from {FIRST_YEAR} to {this_year}, not {year!r}.")
        if self.start and self.end and self.start > self.end:
            raise SunvaneError(f"start={self.start} is after end={self.end}. Swap them.")

    def _pvgis_query(self) -> dict[str, object]:
        query = {
            "lat": self.latitude,
            "lon": self.longitude,
            "startyear": self.start,
            "endyear": self.end,
            "outputformat": "csv",
        }
        return {key: value for key, value in query.items() if value is not None}

    def _nasa_query(self, step: str) -> dict[str, object]:
        query: dict[str, object] = {
            "parameters": ",".join(_NASA_DAILY_PARAMETERS if step == "day" else _NASA_PARAMETERS),
            "community": "RE",
            "format": "CSV",
            "latitude": self.latitude,
            "longitude": self.longitude,
        }
        if step == "climatology" and self.start is None and self.end is None:
            return query
        end = self.end or max(_last_published_year(), self.start or FIRST_YEAR)
        start = self.start or end - _NASA_DEFAULT_YEARS + 1
        if step in ("month", "climatology"):
            return query | {"start": start, "end": end}
        last_day = min(date(end, 12, 31), date.today())
        return query | {"start": f"{start}0101", "end": f"{last_day:%Y%m%d}", "time-standard": "LST"}


def _last_published_year() -> int:
    today = date.today()
    return today.year - 1 if today.month > _NASA_DELAY_MONTHS else today.year - 2
