"""From a weather model's columns to signals that a regression can use: speeds from u and v, and the like."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

# How the eastward and the northward component are told apart: u10 and v10, UGRD and VGRD, wind_u_80m and wind_v_80m.
_COMPONENT_MARKS = (
    (re.compile(r"(?<![A-Za-z])u(?=grd|wnd|wind|as?(?![a-z])|[^a-z]|$)"), "v"),
    (re.compile(r"(?<![A-Za-z])U(?=GRD|WND|WIND|[^A-Za-z]|$)"), "V"),
    (re.compile("eastward"), "northward"),
)
_DIRECTION = re.compile(r"direction|(?<![a-z])(wd|wdir|winddir|dir|drct)(?![a-z])", re.IGNORECASE)
_SPEED = re.compile(r"speed|gust|(?<![a-z])(ws|wspd|spd|ff)(?![a-z])", re.IGNORECASE)
_FULL_CIRCLE_DEG = 360
_CALM = 1e-6


class WindPair(NamedTuple):
    """The columns of a wind's eastward and northward components, and what their names share, such as "100"."""

    eastward: str
    northward: str
    label: str

    def named(self, stem: str) -> str:
        return f"{stem}_{self.label}" if self.label else stem


def wind_pairs(columns: Collection[str]) -> list[WindPair]:
    pairs = []
    for column in columns:
        for mark, northward_mark in _COMPONENT_MARKS:
            northward = mark.sub(northward_mark, column, count=1)
            if northward != column and northward in columns:
                label = mark.sub("", column, count=1).replace("__", "_").strip("_ ")
                pairs.append(WindPair(column, northward, label))
                break
    return pairs


def direction_columns(frame: pd.DataFrame) -> list[str]:
    """Those that are named like a direction, and whose values could be degrees."""
    named = [name for name in frame.select_dtypes("number") if _DIRECTION.search(name)]
    return [name for name in named if not (frame[name].abs() > _FULL_CIRCLE_DEG).any()]


def speed_signals(frame: pd.DataFrame) -> pd.DataFrame:
    """The wind speeds: those of pairs of components, and the columns that are named like one."""
    signals = level_signals(frame, directions=())
    return pd.DataFrame({name: values for name, values in signals.items() if _SPEED.search(name)}, frame.index)


def level_signals(frame: pd.DataFrame, directions: Collection[str]) -> dict[str, np.ndarray]:
    """The signals that have a high and a low, so that their means over time say something."""
    pairs = wind_pairs(frame.columns)
    components = [name for pair in pairs for name in (pair.eastward, pair.northward)]
    signals = {}
    for pair in pairs:
        signals[pair.named("uv_speed")] = np.hypot(frame[pair.eastward], frame[pair.northward]).to_numpy()
    for name in frame.select_dtypes("number"):
        if name not in components and name not in directions:
            signals[name] = frame[name].to_numpy()
    return signals


def heading_signals(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    """Where the wind of each pair of components comes from, as a sine and a cosine."""
    signals = {}
    for pair in wind_pairs(frame.columns):
        eastward = frame[pair.eastward].to_numpy()
        northward = frame[pair.northward].to_numpy()
        speed = np.maximum(np.hypot(eastward, northward), _CALM)
        signals[pair.named("uv_from_east")] = -eastward / speed
        signals[pair.named("uv_from_north")] = -northward / speed
    return signals


def flow_signals(frame: pd.DataFrame, directions: Collection[str]) -> dict[str, np.ndarray]:
    """The wind as vectors, which can be averaged: its components, and each direction's sine and cosine."""
    signals = {}
    for pair in wind_pairs(frame.columns):
        signals[pair.eastward] = frame[pair.eastward].to_numpy()
        signals[pair.northward] = frame[pair.northward].to_numpy()
    for name in directions:
        angle = np.radians(frame[name].to_numpy())
        signals[f"{name}_from_east"] = np.sin(angle)
        signals[f"{name}_from_north"] = np.cos(angle)
    return signals
