"""The tidy table, and where it was recorded."""

import hashlib
import warnings
from dataclasses import dataclass, field, replace
from datetime import timedelta, timezone
from typing import Self

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning

_SITE_LIMITS = {"latitude": (-90, 90), "longitude": (-180, 180), "altitude": (-500, 9000), "utc_offset": (-12, 14)}


@dataclass(frozen=True)
class Site:
    """A place. What is unknown is None.

    Attributes
    ----------
    latitude, longitude : in degrees, north and east positive.
    altitude : in m.
    utc_offset : of the clock that the times are written in, in hours.
    """

    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset: float | None = None

    def __post_init__(self) -> None:
        for name, (lowest, highest) in _SITE_LIMITS.items():
            if (value := getattr(self, name)) is not None and not lowest <= value <= highest:
                raise SunvaneError(f"site.{name} must lie between {lowest} and {highest}, not {value:g}.")

    def filled_from(self, other: "Site") -> Self:
        """This site, with what it lacks taken from `other`."""
        return replace(self, **{name: getattr(other, name) for name, value in vars(self).items() if value is None})


@dataclass(frozen=True, eq=False)
class Table:
    """Records in the project's column names and units.

    Attributes
    ----------
    frame : columns `time`, `station` if the source has one, and the quantities; sorted by station, then time.
        `time` labels the start of the step. It carries a fixed UTC offset if the source gives one and the step
        is shorter than a day. Missing values are NaN, and missing steps have no row.
    step : "month", "day", "hour", or minutes such as "10min".
    site : where the records were made.
    """

    frame: pd.DataFrame
    step: str
    site: Site = field(default_factory=Site)

    @property
    def step_hours(self) -> float:
        """The length of a step in hours; for months, the mean length."""
        named = {"month": 730.5, "day": 24.0, "hour": 1.0}
        return named.get(self.step) or float(self.step.removesuffix("min")) / 60

    @property
    def stations(self) -> list[str]:
        """The stations' names; empty without a `station` column."""
        return list(self.frame["station"].unique()) if "station" in self.frame else []

    def at_station(self, name: str) -> Self:
        """One station's rows. Letter case does not matter, and "_" may stand for a space."""
        if not self.stations:
            raise SunvaneError(f"data.station={name} was given, but the data have no station column. Leave it out.")
        alike = [known for known in self.stations if _loose(known) == _loose(name)]
        if name not in alike and len(alike) != 1:
            raise SunvaneError(f"Unknown station {name!r}. Choose from {', '.join(self.stations)}.")
        rows = self.frame["station"] == (name if name in alike else alike[0])
        return replace(self, frame=self.frame[rows].reset_index(drop=True))

    def zoned_times(self) -> pd.DatetimeIndex:
        """The times with their UTC offset: their own, else the site's, else the one that its longitude suggests."""
        times = pd.DatetimeIndex(self.frame["time"])
        if times.tz is not None:
            return times
        offset = self.site.utc_offset
        if offset is None:
            if self.site.longitude is None:
                raise SunvaneError("The times have no UTC offset. Add site.utc_offset=HOURS.")
            offset = round(self.site.longitude / 15)
            warnings.warn(
                f"The times have no UTC offset, so the longitude's UTC{offset:+d} is assumed. "
                "If the clock was another, add site.utc_offset=HOURS.",
                SunvaneWarning,
                stacklevel=2,
            )
        return times.tz_localize(timezone(timedelta(hours=offset)))

    def digest(self) -> str:
        """A hash of the records themselves, whatever the file's name, encoding and order of columns."""
        digest = hashlib.sha256(self.frame["time"].dt.as_unit("s").astype("int64").to_numpy("<i8").tobytes())
        for name in sorted(self.frame.columns.drop("time")):
            values = self.frame[name]
            digest.update(name.encode())
            digest.update("\n".join(values).encode() if name == "station" else values.fillna(-1e99).to_numpy("<f8"))
        return digest.hexdigest()[:16]


def _loose(name: str) -> str:
    return name.casefold().replace("_", " ")
