"""One network, trained to predict each of its stations from the others."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import torch

from sunvane.forecasting.network._drivers import LAGS, Climate, Drivers
from sunvane.forecasting.network._places import Region
from sunvane.forecasting.network._records import FEWEST_VALUES, Records
from sunvane.forecasting.network._site_mean import SiteMean, long_term_means
from sunvane.models import resolve_device
from sunvane.models.tnarx import NARX, Batch, Settings, train
from sunvane.resource import Array

RUN, SETTLING = 12, LAGS + 1  # steps in a run, and those at its start that are not scored
_RUNS_A_BATCH, _VALIDATION_BATCHES = 192, 16
_MOST_TRAINING_CELLS = 600_000  # times × stations
_HELD_OUT_EVERY = 5  # stations


@dataclass(eq=False)
class NetworkFit:
    """Speed is a place's mean times 1 + the network's output; direction is that of its output vector.

    `stations` are those that it learned from, in the order of the climate's means. Records must have the same.
    """

    target: str
    form: str
    region: Region
    stations: pd.DataFrame
    climate: Climate
    has_direction: bool
    module: NARX
    history: list[float] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        records: Records,
        region: Region,
        target: str,
        settings: Settings,
        seed: int,
        device: str,
        trained: bool = True,
    ) -> Self:
        """Every station of `records` must have values of the target. One in five only decides when to stop.

        A baseline needs only the climate, so its network is not `trained`.
        """
        speeds = records.values.get("wind_speed", np.full(records.values[target].shape, np.nan))
        means = long_term_means(speeds)
        has_speed = np.isfinite(speeds).sum(axis=0) >= FEWEST_VALUES
        climate = Climate.of(records, np.where(has_speed, means, means[has_speed].mean() if has_speed.any() else 1.0))
        outputs, is_paper = (2 if target == "wind_direction" else 1), settings.form == "paper"
        fit = cls(
            target,
            settings.form,
            region,
            records.stations,
            climate,
            "wind_direction" in records.values,
            NARX(1, 1, 1, 0, "tanh", False),
        )
        if not trained:
            return fit
        random, device_ = np.random.default_rng(seed), resolve_device(device)
        rows = runs(len(records.times), _MOST_TRAINING_CELLS // len(means), random, length=20 * RUN)
        # It trains on the means that it would be told at an unmeasured place, but learns departures from the true ones.
        inputs, base, _ = fit._inputs(
            fit.drivers(records), records.stations, fit.left_out_means, rows, are_stations=True
        )
        wanted, weights = fit._wanted(records, rows)
        whole = Batch(
            *(
                torch.as_tensor(part, dtype=torch.float32, device=device_).contiguous()
                for part in (inputs, base, wanted, weights)
            )
        )
        fit.module = NARX(
            inputs.shape[-1], outputs, settings.hidden, settings.delays, settings.activation, not is_paper, seed
        ).to(device_)
        order, length = random.permutation(len(means)), min(RUN, len(rows))
        is_held = np.arange(len(order)) % _HELD_OUT_EVERY == 0
        scored = torch.as_tensor(np.arange(length)[:, None] >= min(SETTLING, length - 1), device=device_)

        def drawn(stations: np.ndarray, count: int) -> Batch:
            times = random.integers(len(rows) - length + 1, size=count) + np.arange(length)[:, None]
            cells = torch.as_tensor((times * len(means) + random.choice(stations, count)).ravel(), device=device_)
            batch = Batch(*(part.flatten(0, 1).index_select(0, cells).unflatten(0, times.shape) for part in whole))
            return batch._replace(weights=batch.weights * scored)

        validation = drawn(order[is_held], _VALIDATION_BATCHES * _RUNS_A_BATCH)
        fit.history = train(
            fit.module,
            lambda size: drawn(order[~is_held], size * _RUNS_A_BATCH),
            validation,
            settings,
            seed,
            usual_decay=30,
        )
        return fit

    @cached_property
    def surveyed(self) -> SiteMean:
        """For places whose own elevation is known."""
        return SiteMean(self.stations, self.climate.means["wind_speed"])

    @cached_property
    def from_raster(self) -> SiteMean:
        """For places whose elevation is read from the raster, which rounds off summits. It learns from like places."""
        return (
            SiteMean(on_raster(self.stations, self.region), self.surveyed.means)
            if self.region.has_relief
            else self.surveyed
        )

    @property
    def left_out_means(self) -> Array:
        return self.surveyed.left_out()[0]

    def drivers(self, records: Records) -> Drivers:
        return Drivers(records, self.climate, self.region, self.has_direction)

    def outputs(
        self,
        drivers: Drivers,
        places: pd.DataFrame,
        means: Array,
        rows: np.ndarray,
        are_stations: bool = False,
        run: int | None = None,
    ) -> Array:
        """Speeds at the standard height in m/s, or directions in degrees, shaped (times, places), in closed loop.

        With `run`, the rows are runs of that length, and the loop starts again for each.
        """
        inputs, base, known = self._inputs(drivers, places, means, rows, are_stations)
        parts = (torch.as_tensor(part, device=self.module.output_bias.device) for part in (inputs, base))
        with torch.no_grad():
            found = torch.cat(list(map(self.module, *(part.split(run or len(rows)) for part in parts))))
        output = found.cpu().numpy().astype(float)
        if self.target == "wind_direction":
            values = np.degrees(np.arctan2(output[..., 0], output[..., 1])) % 360
        else:
            values = self._levels(means) * (1 + output[..., 0]).clip(0)
        return np.where(known, values, np.nan)

    def _inputs(
        self, drivers: Drivers, places: pd.DataFrame, means: Array, rows: np.ndarray, are_stations: bool
    ) -> tuple[Array, Array, Array]:
        if self.form == "paper":
            return drivers.paper_form(places, rows, self.target, are_stations)
        return drivers.anomaly_form(places, means, rows, self.target, are_stations)

    def _levels(self, means: Array) -> Array:
        """In the paper's form the network has to learn each place's level itself."""
        return np.full(len(means), self.surveyed.means.mean()) if self.form == "paper" else means

    def _wanted(self, records: Records, rows: np.ndarray) -> tuple[Array, Array]:
        values = records.values[self.target][rows]
        if self.target == "wind_direction":
            wanted, weights = np.stack([np.sin(np.radians(values)), np.cos(np.radians(values))], axis=-1), 1.0
        else:
            levels = self._levels(self.surveyed.means)
            wanted, weights = (values / levels - 1)[..., None], levels / levels.mean()
        return np.nan_to_num(wanted), np.isfinite(values) * weights


def on_raster(places: pd.DataFrame, region: Region) -> pd.DataFrame:
    """The same places, at the raster's elevation."""
    x, y = places["x"].to_numpy(), places["y"].to_numpy()
    return region.places(x, y, region.ground(x, y), np.exp(places["log_roughness"].to_numpy())).set_axis(places.index)


def runs(times: int, most: int, random: np.random.Generator, length: int = RUN) -> np.ndarray:
    """All the times, or if they are over `most`, runs of them, one drawn from each equal part of the record."""
    if times <= most:
        return np.arange(times)
    count = max(most // length, 1)
    starts = ((np.arange(count) + random.random(count)) * (times - length) / count).astype(int)
    return (starts[:, None] + np.arange(length)).ravel()
