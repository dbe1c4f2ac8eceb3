"""A reference that is downloaded, when the user asks for it."""

import inspect
from collections.abc import Mapping
from typing import Any, TypeAlias

from sunvane._checks import check_choice
from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.inspection import fetch_weather
from sunvane.timeseries import Site, Table, TableLike

FetchLike: TypeAlias = str | Mapping[str, Any]  # a source's name, or arguments of `fetch_weather`


def fetched_reference(fetch: FetchLike, site: Site, reference: TableLike | None) -> Table:
    """`reference` is the user's own, which cannot be used beside a download."""
    if reference is not None:
        raise SunvaneError(f"A download takes the place of {spelled('reference.path', 'reference')}. Give one of them.")
    arguments = {"source": fetch} if isinstance(fetch, str) else fetch
    if not isinstance(arguments, Mapping):
        raise SunvaneError(f"fetch must be a source, such as 'nasa_power', or a dict of its settings, not {fetch!r}.")
    known_names = [name for name in inspect.signature(fetch_weather).parameters if name != "site"]
    for name in arguments:
        check_choice("setting of fetch", name, known_names)
    return fetch_weather(Site(site.latitude, site.longitude, site.altitude), **arguments).table
