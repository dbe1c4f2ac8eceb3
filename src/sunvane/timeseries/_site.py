"""The place that records belong to."""

from dataclasses import dataclass, replace
from numbers import Real
from typing import Self

from sunvane._errors import SunvaneError

MAX_SITE_OFFSET_DEG = 0.5  # of latitude or longitude; within it, two positions count as one site

_LIMITS = {"latitude": (-90, 90), "longitude": (-180, 180), "altitude": (-500, 9000), "utc_offset": (-12, 14)}


@dataclass(frozen=True)
class Site:
    """A place. What is unknown is None.

    Attributes
    ----------
    latitude, longitude : in degrees, north and east positive.
    altitude : in m.
    utc_offset : of the site's clock, in hours. Times that are written without an offset are taken to be on it.

    Examples
    --------
    >>> sv.Site(47.5, 7.6, altitude=316)
    Site(latitude=47.5, longitude=7.6, altitude=316, utc_offset=None)
    """

    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset: float | None = None

    def __post_init__(self) -> None:
        for name, (lowest, highest) in _LIMITS.items():
            value = getattr(self, name)
            if value is None:
                continue
            if not isinstance(value, Real):
                raise SunvaneError(f"site.{name} must be a number, not {value!r}.")
            if not lowest <= float(value) <= highest:
                raise SunvaneError(f"site.{name} must lie between {lowest} and {highest}, not {value:g}.")

    def filled_from(self, other: "Site") -> Self:
        """This site, with what it lacks taken from `other`."""
        lacking = [name for name, value in vars(self).items() if value is None]
        return replace(self, **{name: getattr(other, name) for name in lacking})


def check_site(site: object) -> None:
    """Refuse an argument `site` that is neither a `Site` nor None."""
    if not isinstance(site, Site | None):
        raise SunvaneError(f"site must be a Site, as in site=Site(47.5, 7.6), not {site!r}.")


def are_apart(one: Site, other: Site) -> bool:
    """Whether two sites are known to be different places. A coordinate that either lacks says nothing."""
    offsets_deg = []
    if one.latitude is not None and other.latitude is not None:
        offsets_deg.append(one.latitude - other.latitude)
    if one.longitude is not None and other.longitude is not None:
        offsets_deg.append((one.longitude - other.longitude + 180) % 360 - 180)
    return any(abs(offset) > MAX_SITE_OFFSET_DEG for offset in offsets_deg)


def position_of(site: Site) -> str:
    """The coordinates in words, for a message."""
    coordinates = {"latitude": site.latitude, "longitude": site.longitude}
    known = [f"{name} {value:g}" for name, value in coordinates.items() if value is not None]
    return ", ".join(known) or "an unknown place"
