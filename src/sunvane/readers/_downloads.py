"""Download a place's weather."""

import hashlib
import json
import re
import time
import warnings
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import requests
import urllib3

from sunvane._errors import SunvaneError, warn
from sunvane._files import atomic_path
from sunvane.readers._read import read_table
from sunvane.readers.files._bytes import require_room

_URLS = {"nasa_power": "https://power.larc.nasa.gov/api/temporal", "pvgis": "https://re.jrc.ec.europa.eu/api/v5_3"}
_PRODUCTS = {
    "nasa_power": {"hour": "hourly", "day": "daily", "month": "monthly", "climatology": "climatology"},
    "pvgis": {"typical": "tmy", "hour": "seriescalc"},
}
_NASA_PARAMETERS = "ALLSKY_SFC_SW_DWN,T2M,RH2M,PS,WS10M,WD10M,WS50M"
_BUSY = (429, 500, 502, 503, 504, 529)  # 529 is PVGIS's "overloaded"
_LONGEST_WAIT = 30  # s
_DEFAULT_YEARS = 5


@dataclass
class Request:
    """`step` None is the source's first. `start` and `end` are years; `url` takes the place of the provider's."""

    source: str
    latitude: float
    longitude: float
    step: str | None = None
    start: int | None = None
    end: int | None = None
    url: str | None = None

    def address(self) -> str:
        if self.source not in _PRODUCTS:
            raise SunvaneError(f"Unknown source {self.source!r}. Choose from {', '.join(_PRODUCTS)}.")
        products = _PRODUCTS[self.source]
        step = self.step or next(iter(products))
        if step not in products:
            raise SunvaneError(f"source={self.source} has no step {step!r}. Choose from {', '.join(products)}.")
        for year in filter(None, (self.start, self.end)):
            if not 1981 <= year <= date.today().year:
                raise SunvaneError(f"start and end are years from 1981 to {date.today().year}, not {year}.")
        if self.start and self.end and self.start > self.end:
            raise SunvaneError(f"start={self.start} is after end={self.end}. Swap them.")
        base = (self.url or _URLS[self.source]).rstrip("/")
        if self.source == "pvgis":
            query = {"lat": self.latitude, "lon": self.longitude, "startyear": self.start, "endyear": self.end}
            given = {key: value for key, value in query.items() if value is not None}
            return f"{base}/{products[step]}?{urlencode(given | {'outputformat': 'csv'})}"
        return f"{base}/{products[step]}/point?{urlencode(self._nasa_query(step), safe=',')}"

    def _nasa_query(self, step: str) -> dict[str, object]:
        parameters = _NASA_PARAMETERS + (",T2M_MIN,T2M_MAX" if step == "day" else "")
        query: dict[str, object] = {"parameters": parameters, "community": "RE", "format": "CSV"}
        query |= {"latitude": self.latitude, "longitude": self.longitude}
        if step == "climatology" and not (self.start or self.end):
            return query
        today = date.today()
        end = self.end or max(
            today.year - (1 if today.month > 6 else 2), self.start or 0
        )  # radiation comes months late
        start = self.start or end - _DEFAULT_YEARS + 1
        if step in ("month", "climatology"):
            return query | {"start": start, "end": end}
        return query | {
            "start": f"{start}0101",
            "end": f"{min(date(end, 12, 31), today):%Y%m%d}",
            "time-standard": "LST",
        }


def download(request: Request, cache: Path | None, timeout: float, retries: int, refresh: bool) -> tuple[bytes, bool]:
    """The provider's file, and whether it came from the `cache` folder. `timeout` is for each attempt, in s."""
    if not timeout > 0 or not 0 <= retries <= 10:
        raise SunvaneError(f"timeout must be above 0 s and retries from 0 to 10, not {timeout:g} and {retries}.")
    address = request.address()
    file = cache and cache / f"{request.source}-{hashlib.sha256(address.encode()).hexdigest()[:24]}.csv"
    if file and not refresh and file.is_file() and _is_readable(file):
        return file.read_bytes(), True
    content = _get(request.source, address, timeout, retries)
    if not re.match(rb"\s*(-BEGIN HEADER-|Latitude \(decimal)", content):
        raise SunvaneError(f"{request.source} sent no weather file, but: {_explanation(content)}")
    if file:
        try:
            with atomic_path(file) as draft:
                draft.write_bytes(content)
        except OSError as error:
            warn(f"The download could not be kept in {cache}: {error.strerror}. Choose another with cache=DIR.")
    return content, False


def _is_readable(file: Path) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            read_table(file)
        except SunvaneError:
            return False
    return True


def _get(source: str, address: str, timeout: float, retries: int) -> bytes:
    for attempt in range(retries + 1):
        wait = 2.0**attempt
        try:
            response, content = _attempt(address, timeout)
        except (requests.exceptions.InvalidURL, requests.exceptions.MissingSchema, requests.exceptions.InvalidSchema):
            raise SunvaneError(f"Cannot use the address {address.partition('?')[0]}. Give url=https://...") from None
        except requests.RequestException as error:
            timed_out = isinstance(error, requests.Timeout) or "timed out" in str(error)
            cause = f"no full answer in {timeout:g} s" if timed_out else "the connection failed"
        else:
            if response.ok:
                return content
            cause = f"HTTP {response.status_code}: {_explanation(content)}"
            if response.status_code not in _BUSY:
                raise SunvaneError(f"{source} refused the request, with {cause}")
            asked = response.headers.get("Retry-After", "")
            wait = float(asked) if asked.isdecimal() else wait
        if attempt < retries:
            time.sleep(min(wait, _LONGEST_WAIT))
    raise SunvaneError(
        f"Cannot get {address.partition('?')[0]} in {retries + 1} attempt(s): {cause.rstrip('.')}. "
        "Check the network, try later, or raise timeout."
    )


def _attempt(address: str, timeout: float) -> tuple[requests.Response, bytes]:
    deadline, content = time.monotonic() + timeout, bytearray()
    with requests.get(address, timeout=(min(timeout, 10), timeout), stream=True) as response:
        try:
            # read1 returns what has arrived, so a trickle cannot outlast the deadline.
            while chunk := response.raw.read1(1 << 16, decode_content=True):
                content += chunk
                require_room(len(content), "The download")
                if time.monotonic() > deadline:
                    raise requests.Timeout
        except urllib3.exceptions.HTTPError as error:
            raise requests.ConnectionError(error) from None
    return response, bytes(content)


def _explanation(content: bytes) -> str:
    """The provider's own words, from JSON or from a page."""
    text = content[:20_000].decode(errors="replace")
    try:
        answer = json.loads(text)
        found = next(answer[key] for key in ("messages", "message", "detail", "header") if answer.get(key))
        items = found if isinstance(found, list) else [found]
        text = " ".join(str(item.get("msg", item) if isinstance(item, dict) else item) for item in items)
    except (ValueError, AttributeError, StopIteration):
        text = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", text)
    return "".join(filter(str.isprintable, " ".join(text.split())))[:500] or "no explanation"
