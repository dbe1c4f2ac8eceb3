"""A network's records, on one grid of times."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._errors import SunvaneError
from sunvane.forecasting.network._places import height_factors
from sunvane.resource import Array
from sunvane.timeseries import Table, step_numbers, step_times

Mask = NDArray[np.bool_]

SPEED = "wind_speed"
DIRECTION = "wind_direction"
WEATHER = ("temp_air", "pressure", "relative_humidity")

MIN_STATIONS = 4
MIN_VALUES = 10  # that a station needs to serve as a reference
MAX_STATION_STEPS = 50_000_000  # stations × steps from the first time to the last


@dataclass(eq=False)
class Records:
    """What the stations measured.

    Attributes
    ----------
    stations : places, indexed by name, with the `height` of their wind in m.
    times : every step from the first to the last.
    values : for each quantity, an array shaped (times, stations). Wind speed is at the standard height.
    """

    stations: pd.DataFrame
    times: pd.DatetimeIndex
    step: str
    values: dict[str, Array]

    @classmethod
    def from_table(cls, table: Table, stations: pd.DataFrame) -> Self:
        """A station without rows in the table has only missing values."""
        frame = table.measured().frame
        steps = step_numbers(frame["time"], table.step)
        rows = steps - steps.min()
        columns = stations.index.get_indexer(frame["station"])
        step_count = int(rows.max()) + 1
        _check_size(step_count, len(stations), frame["time"])
        values = {}
        for quantity in frame.columns.intersection([SPEED, DIRECTION, *WEATHER]):
            values[quantity] = np.full((step_count, len(stations)), np.nan)
            values[quantity][rows, columns] = frame[quantity]
        if SPEED in values:
            values[SPEED] /= height_factors(stations, stations["height"].to_numpy())
        times = step_times(frame["time"].min(), np.arange(step_count), table.step)
        return cls(stations, times, table.step, values)

    def values_of(self, quantity: str) -> Array:
        """All NaN, if no station measured it."""
        if quantity in self.values:
            return self.values[quantity]
        return np.full((len(self.times), len(self.stations)), np.nan)

    def has_enough(self, quantity: str) -> Mask:
        """Which stations have enough values of it to serve as a reference."""
        return np.isfinite(self.values_of(quantity)).sum(axis=0) >= MIN_VALUES

    def at_stations(self, is_kept: Mask) -> Self:
        values = {quantity: grid[:, is_kept] for quantity, grid in self.values.items()}
        return replace(self, stations=self.stations[is_kept], values=_without_empty(values))

    def first_steps(self, count: int) -> Self:
        values = {quantity: grid[:count] for quantity, grid in self.values.items()}
        return replace(self, times=self.times[:count], values=_without_empty(values))


def sample_steps(step_count: int, at_most: int, run_steps: int, random: np.random.Generator) -> NDArray[np.int64]:
    """All the steps or, if they are too many, runs of neighbouring ones. Each equal part of the record gives a run."""
    if step_count <= at_most:
        return np.arange(step_count)
    run_count = max(at_most // run_steps, 1)
    positions = np.arange(run_count) + random.random(run_count)
    starts = (positions * (step_count - run_steps) / run_count).astype(int)
    return (starts[:, None] + np.arange(run_steps)).ravel()


def _without_empty(values: dict[str, Array]) -> dict[str, Array]:
    return {quantity: grid for quantity, grid in values.items() if np.isfinite(grid).any()}


def _check_size(step_count: int, station_count: int, times: pd.Series) -> None:
    if step_count * station_count > MAX_STATION_STEPS:
        raise SunvaneError(
            f"The records span {step_count:,} steps at {station_count} stations, from {times.min().date()} to "
            f"{times.max().date()}, and the limit is {MAX_STATION_STEPS:,} stations × steps. Check for a mistyped "
            "date, give a shorter period, or average to a longer step."
        )
