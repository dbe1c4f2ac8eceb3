"""Means by month, season, year and hour; the wind rose; and WAsP's table."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.assessment._distributions import resolution_of
from sunvane.resource import sun
from sunvane.timeseries import Site, Table

SEASONS = {"Dec-Feb": [12, 1, 2], "Mar-May": [3, 4, 5], "Jun-Aug": [6, 7, 8], "Sep-Nov": [9, 10, 11]}
_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SPREAD = (np.arange(10) + 0.5) / 10 - 0.5  # a rounded speed is shared over the interval that it stands for


def local_times(table: Table) -> pd.DatetimeIndex:
    times = pd.DatetimeIndex(table.frame["time"])
    return times if times.tz is None else times.tz_convert(None) + pd.Timedelta(hours=table.site.utc_offset or 0)


def seasonal_weights(speeds: pd.Series) -> np.ndarray:
    """They add up to 1, and give each calendar month its due, however often it was recorded."""
    months = speeds.index.month.to_numpy() - 1
    counts = np.bincount(months, minlength=12)
    weights = (_DAYS / counts.clip(1))[months] if counts.min() >= 0.1 * np.median(counts) > 0 else np.ones(len(months))
    return weights / weights.sum()


def means(wind: pd.DataFrame, step_hours: float, seasons: Mapping[str, Sequence[int]]) -> dict[str, pd.DataFrame]:
    """`wind` has `wind_speed` and `power_density`, by time. Coverage is of the time from its first row to its last."""
    months = [month for own in seasons.values() for month in own]
    if not set(months) <= set(range(1, 13)) or len(months) > len(set(months)):
        raise SunvaneError("seasons must list months from 1 to 12, each at most once, as in {wet:[11,12,1],dry:[6,7]}.")
    season_of = {month: name for name, own in seasons.items() for month in own}
    every_step = "MS" if step_hours > 24 else pd.Timedelta(hours=step_hours)
    whole = wind.reindex(pd.date_range(wind.index[0], wind.index[-1], freq=every_step))
    times = whole.index
    keys = {
        "month": times.month,
        "season": pd.Categorical(times.month.map(season_of), list(seasons)),
        "year": times.year,
    }
    found = {}
    for name, key in (keys | ({"hour": times.hour} if step_hours < 24 else {})).items():
        groups = whole.groupby(key, observed=True)
        found[name] = groups.mean().assign(coverage=groups["wind_speed"].count() / groups.size()).rename_axis(name)
    return found


def rose(speeds: pd.Series, directions: pd.Series | None, sectors: int, calm: float) -> pd.DataFrame:
    """Shares of the time, by the upper limit of each 1 m/s bin and the centre of each sector.

    A calm has no direction, so calms are shared among the sectors in proportion. So is a speed whose direction is
    missing, within its bin.
    """
    directions = 0 * speeds if directions is None else directions.reindex(speeds.index)
    is_calm = speeds <= calm
    sector = ((directions[~is_calm] * sectors / 360 + 0.5) // 1 % sectors).fillna(sectors).to_numpy(int)
    moving, step = speeds[~is_calm].to_numpy(), resolution_of(speeds.to_numpy())
    counts = np.zeros((int(speeds.max() + step) + 1, sectors + 1))
    for shift in _SPREAD:
        np.add.at(counts, ((moving + shift * step).astype(int), sector), 1)
    known = counts[:, :-1] + 1e-12 * counts[:, :-1].sum(axis=0)
    shares = known / known.sum(axis=1, keepdims=True) * counts.sum(axis=1, keepdims=True) / counts.sum()
    with_calms = shares * (1 - is_calm.mean())
    with_calms[0] += is_calm.mean() * shares.sum(axis=0)
    return pd.DataFrame(with_calms, np.arange(1, len(counts) + 1), np.arange(sectors) * 360 / sectors)


def wasp_table(shares: pd.DataFrame, site: Site, height: float) -> str:
    """The text of a .tab file: each sector's per cent, then per mille within it for each bin."""
    totals = shares.sum()
    lines = ["Observed wind climate, from Sunvane", f"{site.latitude or 0:.4f} {site.longitude or 0:.4f} {height:.1f}"]
    lines += [f"{len(totals)} 1.00 0.00", " " * 5 + "".join(f"{100 * share:9.3f}" for share in totals)]
    within = (1000 * shares / totals).fillna(0)
    return "\n".join(
        [*lines, *(f"{top:5.1f}" + "".join(f"{v:9.3f}" for v in row) for top, row in within.iterrows()), ""]
    )


def monthly_sun(daily: Table) -> pd.DataFrame:
    """Mean irradiation in kWh/m²/day by calendar month and, where the latitude is known, the clearness index."""
    rows, latitude = daily.frame.dropna(subset="irradiation"), daily.site.latitude
    dates, found = rows["time"].dt, rows[["irradiation"]]
    if latitude is not None:
        found = found.assign(top=sun.by_step(sun.extraterrestrial_irradiation, rows["time"], daily.step, latitude))
    found = found.groupby(dates.month.rename("month")).mean()
    top = found.pop("top") if "top" in found else pd.Series(np.nan, found.index)
    return found.assign(clearness=found["irradiation"] / top.where(top > 0))
