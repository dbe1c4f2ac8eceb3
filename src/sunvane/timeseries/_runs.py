"""The forecasts of a weather model, run by run."""

import html
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from sunvane.timeseries._provenance import Origin
from sunvane.timeseries._site import Site, position_of
from sunvane.timeseries._table import digest_of, find_station

RUN_KEYS = ("station", "issued", "time")
LABEL_SHARES = {"start": 0.0, "middle": 0.5, "end": 1.0}  # how far into its step a written time lies


@dataclass(frozen=True, eq=False, repr=False)
class WeatherRuns:
    """Forecasts from a numerical weather prediction (NWP) model. `read_nwp` makes them.

    Attributes
    ----------
    frame : columns `station` if the source has one, `issued` if it has one, `time`, and then the forecasts; sorted in
        that order. `time` labels the start of the step. Both times are on one clock, with or without a UTC offset.
        A column with one of the names of a `Table` is in that unit. Any other is as the source has it.
    step : "day", "hour", or minutes such as "180min". Where the step of a run lengthens, it is the shortest.
    site : where the forecasts are for.
    origins : each column's header and unit in the source, and its height in m.
    reading : the options with which the source was read, as far as they were not the defaults.

    Examples
    --------
    >>> times = pd.date_range("2024-06-01 10:00", periods=3, freq="h")
    >>> runs = sv.read_nwp(pd.DataFrame({"issued": "2024-06-01 00:00", "time": times, "u100": [3.0, 4.0, 2.5]}))
    >>> runs.step, runs.has_issued, runs.columns
    ('hour', True, ['u100'])
    """

    frame: pd.DataFrame
    step: str
    site: Site = field(default_factory=Site)
    origins: dict[str, Origin] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    # Another step needs to know which moment of its step a value is for, and which columns were running totals.
    _time_label: str = "start"
    _accumulated: tuple[str, ...] = ()

    @property
    def has_issued(self) -> bool:
        """Whether the rows say when their run was issued. If not, each time has one forecast."""
        return "issued" in self.frame

    @property
    def columns(self) -> list[str]:
        """The names of the columns that hold forecasts."""
        return [name for name in self.frame if name not in RUN_KEYS]

    @property
    def stations(self) -> list[str]:
        """The stations' names; empty without a `station` column."""
        return list(self.frame["station"].unique()) if "station" in self.frame else []

    def at_station(self, name: str) -> Self:
        """One station's rows. Letter case does not matter, and "_" may stand for a space."""
        name = find_station(name, self.stations, "the weather model's runs")
        return replace(self, frame=self.frame[self.frame["station"] == name].reset_index(drop=True))

    def digest(self) -> str:
        """A hash of the forecasts themselves, whatever the file's name, encoding and order of columns."""
        return digest_of(self.frame)

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.frame}"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self._heading())}</p>\n{self.frame._repr_html_()}"

    def _heading(self) -> str:
        heading = f"WeatherRuns of {len(self.frame):,} rows by {self.step}, at {position_of(self.site)}"
        if not self.has_issued:
            return f"{heading}, without times of issue"
        leads_h = (self.frame["time"] - self.frame["issued"]) / pd.Timedelta(hours=1)
        run_count = self.frame["issued"].nunique()
        return f"{heading}: {run_count:,} run(s), with steps from {leads_h.min():g} to {leads_h.max():g} h after issue"


def run_numbers(frame: pd.DataFrame) -> np.ndarray:
    """For each row of a sorted frame, a number that grows by one with each station and run."""
    starts_run = np.zeros(len(frame), dtype=bool)
    for name in frame.columns.intersection(["station", "issued"]):
        codes, _ = pd.factorize(frame[name])
        starts_run[1:] |= codes[1:] != codes[:-1]
    return np.cumsum(starts_run)


def clock_seconds(times: pd.Series) -> np.ndarray:
    """From the start of 1970, on the clock that the times are written on."""
    return np.asarray(times.dt.tz_localize(None).to_numpy("datetime64[s]").astype("int64"))


def row_lengths_s(frame: pd.DataFrame, step_s: int, time_label: str) -> np.ndarray:
    """The time that each row of a sorted frame stands for, in seconds.

    The step of a run may lengthen with the lead, but it never shortens. So an interval that is longer than a later
    one is a gap. Without runs, every interval longer than the step is a gap.
    """
    runs = run_numbers(frame)
    intervals_s = pd.Series(clock_seconds(frame["time"])).diff().where(np.diff(runs, prepend=-1) == 0)
    if "issued" not in frame or not (intervals_s > step_s).any():
        return np.full(len(frame), step_s)
    lengths_s = intervals_s[::-1].groupby(runs[::-1]).cummin()[::-1]  # from the row before
    if time_label != "end":
        lengths_s = lengths_s.groupby(runs).shift(-1).fillna(lengths_s)  # to the row after
    return np.asarray(lengths_s.groupby(runs).bfill().fillna(step_s), dtype="int64")
