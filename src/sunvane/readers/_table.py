"""The tidy table, and where it was recorded."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import timedelta, timezone
from typing import Self

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn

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


@dataclass(frozen=True)
class Origin:
    """Where a column came from: its name and unit in the file, its height in m, and how many values were dropped."""

    column: str
    unit: str
    height: float | None = None
    dropped: int = 0
    from_radiation: bool = False


@dataclass(frozen=True, eq=False)
class Provenance:
    """What the reader made of a file. `filled` has the frame's index; `flagged` gives each column's doubtful times."""

    provider: str | None = None
    origins: dict[str, Origin] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    filled: pd.DataFrame | None = None
    flagged: dict[str, pd.DatetimeIndex] = field(default_factory=dict)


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
    _provenance: Provenance = field(default_factory=Provenance, repr=False)

    @property
    def step_hours(self) -> float:
        """The length of a step in hours; for months, the mean length."""
        return hours_of(self.step)

    @property
    def wind_height(self) -> float | None:
        """Of `wind_speed`, in m, if the source states it."""
        origin = self._provenance.origins.get("wind_speed")
        return origin.height if origin else None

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
        filled = self._provenance.filled
        provenance = replace(self._provenance, filled=None if filled is None else filled[rows].reset_index(drop=True))
        return replace(self, frame=self.frame[rows].reset_index(drop=True), _provenance=provenance)

    def measured(self) -> Self:
        """The table without the values that were filled in."""
        if (filled := self._provenance.filled) is None:
            return self
        frame = self.frame.assign(
            **{name: self.frame[name].mask(filled[name]) for name in filled if name in self.frame}
        )
        return replace(self, frame=frame, _provenance=replace(self._provenance, filled=None))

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
            warn(
                f"The times have no UTC offset, so the longitude's UTC{offset:+d} is assumed. "
                "If the clock was another, add site.utc_offset=HOURS."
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


def hours_of(step: str) -> float:
    return {"month": 730.5, "week": 168.0, "day": 24.0, "hour": 1.0}.get(step) or float(step.removesuffix("min")) / 60


def quantities(table: Table) -> list[str]:
    return [name for name in table.frame if name not in ("time", "station")]


def by_station(frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each station's rows; without a station column, all of them under the name ""."""
    return {str(name): rows for name, rows in frame.groupby("station")} if "station" in frame else {"": frame}


def one_station(table: Table) -> Table:
    if len(table.stations) > 1:
        raise SunvaneError(f"The rows are from {', '.join(table.stations)}. Choose one with data.station=NAME.")
    return table


def with_temp_air(frame: pd.DataFrame) -> pd.DataFrame:
    """Where only the extremes were recorded, their middle stands in."""
    if "temp_air" not in frame and {"temp_min", "temp_max"} <= set(frame):
        return frame.assign(temp_air=(frame["temp_min"] + frame["temp_max"]) / 2)
    return frame


def step_numbers(times: pd.Series, step: str) -> np.ndarray:
    """A whole number for each time, which grows by one a step."""
    if step == "month":
        return np.asarray(times.dt.year * 12 + times.dt.month, dtype="int64")
    return np.asarray(times.dt.as_unit("s").array.asi8 // round(hours_of(step) * 3600))


def step_times(first: pd.Timestamp, steps: np.ndarray, step: str) -> pd.DatetimeIndex:
    """The times that lie so many `steps` after `first`."""
    if step == "month":
        return pd.DatetimeIndex((np.datetime64(first, "M") + steps.astype("m8[M]")).astype("M8[us]"))
    return (first + pd.to_timedelta(steps * round(hours_of(step) * 3600), unit="s")).as_unit("us")


def _loose(name: str) -> str:
    return name.casefold().replace("_", " ")
