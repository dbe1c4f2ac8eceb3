"""Get a record of the weather part by part, from the cache or from its provider."""

import os
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._progress import progress_bar
from sunvane._wording import spelled
from sunvane._work import on_work
from sunvane.readers._read import read_table
from sunvane.readers.downloads._cache import cache_file, keep_in_cache
from sunvane.readers.downloads._http import TooLongError, check_patience, explanation_in, get_with_retries
from sunvane.readers.downloads._joining import join_files
from sunvane.readers.downloads._request import Request

_WEATHER_FILE_START = re.compile(rb"\s*(-BEGIN HEADER-|Latitude \(decimal)")  # of NASA POWER and of PVGIS


class Answer(NamedTuple):
    """One file in the provider's format, and the `address` of its whole period. `is_cached`: nothing was downloaded."""

    content: bytes
    address: str
    is_cached: bool


def download(
    request: Request, cache: str | os.PathLike[str] | None, timeout_s: float, retries: int, refresh: bool
) -> Answer:
    """`cache` is a folder, "auto" for the user's cache folder, or None. `timeout_s` is for each attempt."""
    check_patience(timeout_s, retries)
    request.warn_of_gaps()
    downloader = _Downloader(cache, timeout_s, retries, refresh)
    answer = downloader.cached_answer(request)
    if answer is not None:
        return answer
    try:
        return downloader.downloaded_answer(request)
    except SunvaneError as error:
        answer = downloader.cached_answer(request, accept_outdated=True)
        if answer is None:
            raise
        warn(f"The cache's copy is used, although {request.source} may have newer values. {error}")
        return answer


@dataclass
class _Downloader:
    cache: str | os.PathLike[str] | None
    timeout_s: float
    retries: int
    refresh: bool

    def cached_answer(self, request: Request, accept_outdated: bool = False) -> Answer | None:
        """None unless the cache has the whole period: in parts, or else as an earlier release asked for it."""
        contents = []
        for part in request.parts():
            content = self._cached(part, part.address(), accept_outdated)
            if content is None:
                break
            contents.append(content)
        else:
            return Answer(join_files(request.source, contents), request.address(), is_cached=True)
        content = self._cached(request, request.earlier_address(), accept_outdated)
        if content is None:
            return None
        return Answer(content, request.earlier_address(), is_cached=True)

    def downloaded_answer(self, request: Request) -> Answer:
        parts = request.parts()
        contents: list[bytes] = []
        # A download is no fit or search, so it must not start a command's MLflow run.
        with on_work(lambda: None), progress_bar("Downloading", len(parts)) as advance:
            for part in parts:
                try:
                    contents.append(self._content(part))
                except SunvaneError as error:
                    if not contents:
                        raise
                    where = f"The download stopped at {part.period}, after {len(contents)} of {len(parts)} parts."
                    raise SunvaneError(f"{str(error).rstrip('.')}. {where} {self._how_to_go_on()}") from None
                advance(1)
        return Answer(join_files(request.source, contents), request.address(), is_cached=False)

    def _how_to_go_on(self) -> str:
        if self.cache is None:
            return f"With {spelled('cache=DIR', 'cache=FOLDER')}, a download keeps its parts, and can go on later."
        if self.refresh:
            return "The cache has them, so a download without refresh goes on from there."
        return "The cache has them, so the same download goes on from there."

    def _content(self, request: Request) -> bytes:
        content = self._cached(request, request.address())
        if content is not None:
            return content
        try:
            content = self._from_provider(request)
        except TooLongError:
            halves = request.halves()
            if not halves:
                raise
            content = join_files(request.source, [self._content(half) for half in halves])
        file = cache_file(self.cache, request.source, request.address(), ".csv")
        if file is not None:
            keep_in_cache(content, file)
        return content

    def _from_provider(self, request: Request) -> bytes:
        content = get_with_retries(request.source, request.address(), self.timeout_s, self.retries)
        if not _WEATHER_FILE_START.match(content):
            raise SunvaneError(f"{request.source} sent no weather file, but: {explanation_in(content)}")
        return content

    def _cached(self, request: Request, address: str, accept_outdated: bool = False) -> bytes | None:
        """An answer that had provisional values is outdated from the next day on."""
        file = cache_file(self.cache, request.source, address, ".csv")
        if self.refresh or file is None or not _is_readable(file):
            return None
        saved_on = date.fromtimestamp(file.stat().st_mtime)
        if accept_outdated or saved_on == date.today() or request.was_final_on(saved_on):
            return file.read_bytes()
        return None


def _is_readable(file: Path) -> bool:
    if not file.is_file():
        return False
    try:
        with quietly():
            read_table(file)
    except SunvaneError:
        return False
    return True
