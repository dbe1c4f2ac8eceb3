"""What the reference stations say about a place at each time: the network's exogenous inputs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane.forecasting.network._places import Region, distances, inverse_squares
from sunvane.forecasting.network._records import WEATHER, Records
from sunvane.forecasting.network._site_mean import features
from sunvane.resource import Array

LAGS = 2  # steps
_LIKE_ELEVATION, _LIKE_MEAN, _BARRIER = 300.0, 0.3, 400.0  # m, a logarithm and m, over which a weight falls by e
_STATIC = ("elevation", "above_5km", "exposure", "open_east", "open_north", "log_roughness", "roughness_change")
_WIDEST = 4.0  # standard deviations


@dataclass(eq=False)
class Climate:
    """The stations' long-term means of each variable, and one spread for each."""

    means: dict[str, Array]
    spreads: dict[str, float]

    @classmethod
    def of(cls, records: Records, mean_speeds: Array) -> "Climate":
        means, spreads = {"wind_speed": mean_speeds}, {}
        for name in (name for name in WEATHER if name in records.values):
            means[name] = pd.DataFrame(records.values[name]).mean().to_numpy()
            spreads[name] = float(np.nanstd(records.values[name] - means[name])) or 1.0
        return cls(means, spreads)


class Drivers:
    """Stations count by their departure from their own means, so a gap or a missing variable only shifts weight."""

    def __init__(self, records: Records, climate: Climate, region: Region, has_direction: bool) -> None:
        self.records, self.climate, self.region = records, climate, region
        nothing = np.full((len(records.times), len(records.stations)), np.nan)
        self.speed = records.values.get("wind_speed", nothing) / climate.means["wind_speed"] - 1
        self.weather = {
            name: ((records.values.get(name, nothing) - climate.means[name]) / spread).clip(-_WIDEST, _WIDEST)
            for name, spread in climate.spreads.items()
        }
        angle = np.radians(records.values.get("wind_direction", nothing))
        self.vectors = [np.sin(angle), np.cos(angle)] if has_direction else []
        self.calendar = _calendar(records.times, records.step)

    def weights(self, places: pd.DataFrame, mean_speeds: Array, are_stations: bool) -> dict[str, Array]:
        """Three ways to weigh the stations, each shaped (places, stations). A station never speaks for itself."""
        stations = self.records.stations
        apart = distances(places, stations)
        spacing = np.median(np.sort(distances(stations, stations), axis=1)[:, 1]) + 1
        unlike = (
            np.abs(np.subtract.outer(places["elevation"].to_numpy(), stations["elevation"].to_numpy()))
            / _LIKE_ELEVATION
        )
        unlike += np.abs(np.log(np.divide.outer(mean_speeds, self.climate.means["wind_speed"]))) / _LIKE_MEAN
        if self.region.terrain:
            unlike += (
                self.region.terrain.barriers(
                    *(frame[["x", "y", "elevation"]].to_numpy() for frame in (places, stations))
                )
                / _BARRIER
            )
        found = {
            "near": inverse_squares(places, stations),
            "alike": np.exp(-unlike.clip(max=30)) / (1 + (apart / spacing) ** 2),
            "wide": 1 / (1 + apart / spacing),
        }
        return {name: values * (1 - np.eye(len(stations)) if are_stations else 1) for name, values in found.items()}

    def anomaly_form(
        self, places: pd.DataFrame, mean_speeds: Array, rows: np.ndarray, target: str, are_stations: bool = False
    ) -> tuple[Array, Array, Array]:
        """The inputs and the first guess, each (times, places, ...), and where any station measured the target.

        `rows` are runs of neighbouring times, one after another. The first steps of a run see the run before.
        """
        weights = self.weights(places, mean_speeds, are_stations)

        def mean(values: Array, by: str) -> Array:
            return weighted(values[rows], weights[by])

        speeds = [mean(self.speed, by) for by in weights]
        moving = [2 * speed for speed in speeds]
        for values in self.weather.values():
            wide = mean(values, "wide")
            moving += [wide, 3 * (mean(values, "alike") - wide)]
        vectors = [mean(part, "near") for part in self.vectors]
        moving += vectors + [
            mean(part * (1 + np.nan_to_num(self.speed)), by) for by in ("alike", "wide") for part in self.vectors
        ]
        steady = np.column_stack(
            [
                features(places, self.records.stations, are_stations).filter(_STATIC),
                3 * np.log(mean_speeds / self.climate.means["wind_speed"].mean()),
            ]
        )
        now = np.nan_to_num(np.stack(moving, axis=-1))
        past = [
            now[(np.arange(len(rows)) - lag).clip(0)][..., slice(None) if lag == 1 else slice(3)]
            for lag in range(1, LAGS + 1)
        ]
        inputs = _joined([now, *past, self.calendar[rows, None], steady.clip(-_WIDEST, _WIDEST)[None] / 2])
        base = np.stack(vectors if target == "wind_direction" else [(speeds[0] + speeds[1]) / 2], axis=-1)
        return inputs, np.nan_to_num(base).astype(np.float32), np.isfinite(base[..., 0])

    def paper_form(
        self, places: pd.DataFrame, rows: np.ndarray, target: str, are_stations: bool = False
    ) -> tuple[Array, Array, Array]:
        """Lawan's (2018) nine inputs, scaled to about [-1, 1], and no first guess. No station's wind is among them."""
        stations = self.records.stations
        near = inverse_squares(places, stations) * (1 - np.eye(len(stations)) if are_stations else 1)

        def static(frame: pd.DataFrame, same: bool) -> pd.DataFrame:
            rough = features(frame, stations, same).get("roughness_change", 0.0)
            ground = frame["elevation"] - frame.get("above_1km", 0.0)
            return frame[["latitude", "longitude", "elevation"]].assign(ground=ground, roughness_change=rough)

        known = static(stations, True)
        steady = (2 * (static(places, are_stations) - known.min()) / (known.max() - known.min()) - 1).fillna(0)
        weather = [
            weighted(self.weather[name][rows], near) / 3 if name in self.weather else np.zeros((len(rows), len(places)))
            for name in WEATHER
        ]
        month = (self.records.times.month.to_numpy()[rows] - 6.5) / 5.5
        inputs = _joined(
            [steady.to_numpy().clip(-2, 2)[None], month[:, None, None], np.nan_to_num(np.stack(weather, axis=-1))]
        )
        base = np.zeros((*inputs.shape[:2], 2 if target == "wind_direction" else 1), dtype=np.float32)
        return inputs, base, np.ones(inputs.shape[:2], dtype=bool)


def weighted(values: Array, weights: Array) -> Array:
    """From (times, stations) and (places, stations), the mean of those that have a value; NaN if none has."""
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return (np.where(known, values, 0) @ weights.T / (known.astype(float) @ weights.T)).astype(np.float32)


def _calendar(times: pd.DatetimeIndex, step: str) -> Array:
    angles = [2 * np.pi * times.day_of_year.to_numpy() / 365.25]
    if step not in ("day", "month"):
        angles.append(2 * np.pi * (times.hour + times.minute / 60).to_numpy() / 24)
    return np.column_stack([part(angle) for angle in angles for part in (np.sin, np.cos)])


def _joined(parts: list[Array]) -> Array:
    shape = np.broadcast_shapes(*(part.shape[:2] for part in parts))
    joined = np.empty((*shape, sum(part.shape[2] for part in parts)), np.float32)  # row by row, as the network reads it
    return np.concatenate([np.broadcast_to(part, (*shape, part.shape[2])) for part in parts], axis=-1, out=joined)
