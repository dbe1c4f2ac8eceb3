"""What to ask a provider for, and at which address."""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple
from urllib.parse import urlencode

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.readers.downloads._period import MONTHS_IN_YEAR, Period
from sunvane.readers.downloads._years import last_final_year, nasa_period, pvgis_period, warn_of_nasa_gaps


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

# NASA POWER takes 15 parameters in a request for hours, and 20 in the others.
_NASA_PARAMETERS = ("ALLSKY_SFC_SW_DWN", "T2M", "RH2M", "PS", "WS10M", "WD10M", "WS50M")
_NASA_FURTHER_PARAMETERS = {
    "hour": ("ALLSKY_SFC_SW_DNI", "ALLSKY_SFC_SW_DIFF"),
    "day": ("T2M_MIN", "T2M_MAX"),
    "month": ("T2M_MIN_AVG", "T2M_MAX_AVG"),  # the means of the days' extremes, where T2M_MAX is the month's own
    "climatology": ("T2M_RANGE",),  # the mean daily range, since here even T2M_MAX_AVG is from the months' extremes
}
_STEPS_OF_ONE_PIECE = ("typical", "climatology")  # made from all their years at once


def check_source(source: str) -> None:
    names = [*SOURCES, OPEN_METEO]
    if source not in names:
        raise SunvaneError(f"Unknown source {source!r}. Choose from {', '.join(names)}.")


@dataclass(frozen=True)
class Request:
    """A request that its source can answer. `checked_request` makes it.

    Attributes
    ----------
    period : None leaves the years to the provider.
    years : the first and the last, as PVGIS is told them. It fills in one that is None.
    url : the provider's address, or a mirror's.
    """

    source: str
    latitude: float
    longitude: float
    step: str
    period: Period | None
    years: tuple[int | None, int | None]
    url: str

    def address(self) -> str:
        """The full URL."""
        if self.source == "pvgis":
            return self._pvgis_address()
        return self._nasa_address((*_NASA_PARAMETERS, *_NASA_FURTHER_PARAMETERS[self.step]))

    def earlier_address(self) -> str:
        """The URL under which a cache of an earlier release has the whole period, with fewer parameters."""
        if self.source == "pvgis" or self.step == "day":
            return self.address()
        return self._nasa_address(_NASA_PARAMETERS)

    def parts(self) -> list["Request"]:
        """NASA POWER refuses many years of hours, at a limit that it does not state. It takes a year."""
        if self.source == "nasa_power" and self.step == "hour" and self.period is not None:
            return [self._for(year) for year in self.period.years()]
        return [self]

    def halves(self) -> list["Request"]:
        """Two shorter requests for the same period. The list is empty if there can be none."""
        if self.period is None or self.step in _STEPS_OF_ONE_PIECE:
            return []
        takes_dates = self.source == "nasa_power" and self.step != "month"
        unit_months = 1 if takes_dates else MONTHS_IN_YEAR
        return [self._for(half) for half in self.period.halves(unit_months)]

    def was_final_on(self, day: date) -> bool:
        """Whether an answer of that day had all its values, in their final form."""
        if self.source == "pvgis" or self.period is None:
            return True
        return self.period.last.year <= last_final_year(day)

    def warn_of_gaps(self) -> None:
        if self.source == "nasa_power" and self.period is not None:
            warn_of_nasa_gaps(self.period)

    def _for(self, period: Period) -> "Request":
        return replace(self, period=period, years=(period.first.year, period.last.year))

    def _product_url(self) -> str:
        return f"{self.url}/{SOURCES[self.source].products[self.step]}"

    def _pvgis_address(self) -> str:
        start, end = self.years
        query = {"lat": self.latitude, "lon": self.longitude, "startyear": start, "endyear": end, "outputformat": "csv"}
        given = {key: value for key, value in query.items() if value is not None}
        return f"{self._product_url()}?{urlencode(given)}"

    def _nasa_address(self, parameters: tuple[str, ...]) -> str:
        query = {
            "parameters": ",".join(parameters),
            "community": "RE",
            "format": "CSV",
            "latitude": self.latitude,
            "longitude": self.longitude,
            **self._nasa_dates(),
        }
        return f"{self._product_url()}/point?{urlencode(query, safe=',')}"

    def _nasa_dates(self) -> dict[str, object]:
        if self.period is None:
            return {}
        first, last = self.period
        if self.step in ("month", "climatology"):
            return {"start": first.year, "end": last.year}
        # The dates are then on the rows' own clock, so one part ends where the next begins.
        return {"start": f"{first:%Y%m%d}", "end": f"{last:%Y%m%d}", "time-standard": "LST"}


def checked_request(
    source: str,
    latitude: float,
    longitude: float,
    step: str | None,
    start: int | None,
    end: int | None,
    url: str | None,
) -> Request:
    """`step` None is the source's default, and `start` and `end` are years. What the source lacks raises an error."""
    check_source(source)
    if source == OPEN_METEO:
        raise SunvaneError(
            f"{OPEN_METEO} gives forecasts, not a record of the weather. Choose from {', '.join(SOURCES)}, "
            f"or get the forecasts with {spelled(f'sunvane fetch source={OPEN_METEO}', 'fetch_nwp')}."
        )
    own_url, products = SOURCES[source]
    step = step or next(iter(products))
    if step not in products:
        raise SunvaneError(f"The source {source} has no step {step!r}. Choose from {', '.join(products)}.")
    if source == "pvgis":
        period = pvgis_period(step, start, end, url)
    elif step == "climatology" and start is None and end is None:
        period = None
    else:
        period = nasa_period(step, start, end)
    return Request(source, latitude, longitude, step, period, (start, end), (url or own_url).rstrip("/"))
