"""Get a file over HTTP, with a deadline and retries."""

import json
import re
import time
from http import HTTPStatus
from numbers import Integral, Real
from urllib.parse import quote_plus

import requests
import urllib3
from requests.exceptions import InvalidSchema, InvalidURL, MissingSchema

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.readers.files import check_size

MAX_TIMEOUT_S = 86_400
MAX_RETRIES = 10

_PVGIS_OVERLOADED = 529
_BUSY_STATUSES = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.INTERNAL_SERVER_ERROR,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
    _PVGIS_OVERLOADED,
)
# NASA POWER has one status for every refusal, and says "please shorten your requested time extent".
_TOO_LONG = re.compile(r"shorten|time extent|too (long|large|big)|(maximum|most).{0,12}\d+ (day|month|year)", re.I)
_MAX_WAIT_S = 30  # between attempts
_MAX_CONNECTING_S = 10
_CHUNK_BYTES = 2**16
_EXPLANATION_KEYS = ("messages", "message", "detail", "header", "reason")
_MARKUP = re.compile(r"<(script|style).*?</\1>|<[^>]*>", re.DOTALL)
_MAX_SEARCHED_BYTES = 20_000
_MAX_EXPLANATION_CHARACTERS = 500


class TooLongError(SunvaneError):
    """The provider refused a request for its size, so it may take a shorter one."""


class _FailedAttempt(Exception):
    """Another attempt may succeed. `wait_s` is how long the server asks us to wait, if it says."""

    def __init__(self, cause: str, wait_s: float | None = None) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


def check_patience(timeout_s: object, retries: object) -> None:
    if not (isinstance(timeout_s, Real) and 0 < float(timeout_s) <= MAX_TIMEOUT_S):
        raise SunvaneError(f"timeout must be above 0 and at most {MAX_TIMEOUT_S:,} s, not {timeout_s!r}.")
    if not (isinstance(retries, Integral) and 0 <= int(retries) <= MAX_RETRIES):
        raise SunvaneError(f"retries must be a whole number from 0 to {MAX_RETRIES}, not {retries!r}.")


def get_with_retries(source: str, address: str, timeout_s: float, retries: int, api_key: str | None = None) -> bytes:
    """The wait doubles after each attempt, unless the server asks for another. No message shows `api_key`."""
    if api_key:
        address += f"&apikey={quote_plus(api_key)}"
    for attempt in range(retries + 1):
        try:
            return _attempt(source, address, timeout_s, api_key)
        except _FailedAttempt as failure:
            cause = str(failure).rstrip(".")
            wait_s = 2.0**attempt if failure.wait_s is None else failure.wait_s
        if attempt < retries:
            time.sleep(min(wait_s, _MAX_WAIT_S))
    raise SunvaneError(
        f"Cannot get {_without_query(address)} in {retries + 1} attempt(s): {cause}. "
        "Check the network, try later, or raise timeout."
    )


def explanation_in(content: bytes, api_key: str | None = None) -> str:
    """The provider's own words, from JSON or from a web page. They may repeat `api_key`, which is then hidden."""
    text = content[:_MAX_SEARCHED_BYTES].decode(errors="replace")
    words = _json_explanation(text) or _MARKUP.sub(" ", text)
    if api_key:
        words = words.replace(api_key, "***").replace(quote_plus(api_key), "***")
    printable = "".join(character for character in " ".join(words.split()) if character.isprintable())
    return printable[:_MAX_EXPLANATION_CHARACTERS] or "no explanation"


def _attempt(source: str, address: str, timeout_s: float, api_key: str | None) -> bytes:
    try:
        response, content = _get_before_deadline(address, timeout_s)
    except (InvalidURL, MissingSchema, InvalidSchema):
        remedy = spelled("url=https://...", "url='https://...'")
        raise SunvaneError(f"Cannot use the address {_without_query(address)}. Give {remedy}") from None
    except (requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        raise _FailedAttempt(f"no full answer in {timeout_s:g} s") from None
    except (requests.RequestException, urllib3.exceptions.HTTPError):
        raise _FailedAttempt("the connection failed") from None
    if response.ok:
        return content
    cause = f"HTTP {response.status_code}: {explanation_in(content, api_key)}"
    if response.status_code not in _BUSY_STATUSES:
        refusal = f"{source} refused the request, with {cause}"
        if response.status_code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or _TOO_LONG.search(cause):
            raise TooLongError(refusal)
        raise SunvaneError(refusal)
    retry_after = response.headers.get("Retry-After", "")
    raise _FailedAttempt(cause, float(retry_after) if retry_after.isdecimal() else None)


def _get_before_deadline(address: str, timeout_s: float) -> tuple[requests.Response, bytes]:
    deadline = time.monotonic() + timeout_s
    content = bytearray()
    with requests.get(address, timeout=(min(timeout_s, _MAX_CONNECTING_S), timeout_s), stream=True) as response:
        # read1 returns what has arrived, so a trickle cannot outlast the deadline.
        while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True):
            content += chunk
            check_size(len(content), "The download")
            if time.monotonic() > deadline:
                raise requests.Timeout
    return response, bytes(content)


def _json_explanation(text: str) -> str | None:
    try:
        answer = json.loads(text)
    except ValueError:
        return None
    if not isinstance(answer, dict):
        return None
    for key in _EXPLANATION_KEYS:
        if answer.get(key):
            messages = answer[key] if isinstance(answer[key], list) else [answer[key]]
            return " ".join(_message_text(message) for message in messages)
    return None


def _message_text(message: object) -> str:
    if isinstance(message, dict) and "msg" in message:
        return str(message["msg"])
    return str(message)


def _without_query(address: str) -> str:
    return address.partition("?")[0]
