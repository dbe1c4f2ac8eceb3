"""Invented weather, and a weather model whose errors are known."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import sunvane as sv
from sunvane.resource import sun

SITE = sv.Site(45, 0, utc_offset=0)


def hours(days):
    return pd.date_range("2021-03-01", periods=24 * days, freq="h", unit="us")


def weather(count, memory=0.9, seed=0):
    """With a mean of 0 and a variance of 1."""
    noise = np.random.default_rng(seed).normal(size=count)
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)


def windy_record(days=60):
    times = hours(days)
    return pd.DataFrame({"time": times, "wind_speed": 10 + 2 * weather(len(times))})


def runs_of(record, length_h=36):
    """A run at 00:00 and 12:00, which is off by white noise with a deviation of 0.5 m/s."""
    truth = record.set_index("time")["wind_speed"]
    pairs = pd.MultiIndex.from_product([truth.index[::12], range(1, length_h + 1)], names=["issued", "lead"])
    runs = pairs.to_frame(index=False)
    runs["time"] = runs["issued"] + pd.to_timedelta(runs.pop("lead"), unit="h")
    noise = np.random.default_rng(1).normal(0, 0.5, len(runs))
    runs["wind_speed"] = truth.reindex(runs["time"]).fillna(truth.mean()).to_numpy() + noise
    return runs


def table_of(record, **options):
    return sv.read_table(record, site=SITE, **options)


def nwp_of(runs, **options):
    units = {"wind_speed": "m/s"} if "wind_speed" in runs else {}
    return sv.read_nwp(runs, units=units, **options)


def sunny_record(days=60):
    """A plant that faces east, and the radiation on the ground."""
    times = hours(days)
    zoned = times.tz_localize("UTC")
    extraterrestrial = sun.extraterrestrial_irradiance(zoned, SITE.latitude, SITE.longitude)
    toward_sun = sun.direction(zoned, SITE.latitude, SITE.longitude, 1)
    clearness = np.clip(0.5 + 0.15 * weather(len(times)), 0.05, 0.8)
    on_module = np.clip(0.5 * toward_sun.east + 0.87 * toward_sun.up, 0, None) * (extraterrestrial > 0)
    return pd.DataFrame({"time": times, "ghi": clearness * extraterrestrial, "plant": 100 * clearness * on_module})
