"""The wind at other heights."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.resource import shear

_CLASS_LIMITS = np.array([100, 150, 200, 250, 300, 400])  # W/m² at 10 m, of NREL's classes; twice that at 50 m
_FEWEST_ROWS = 10


@dataclass
class Shear:
    """An `exponent`, or a `roughness` length in m. With neither, it is fitted where all heights exceed `min_speed`."""

    law: str = "power"
    exponent: float | None = None
    roughness: float | None = None
    min_speed: float = 3.0

    def __post_init__(self) -> None:
        if self.law not in ("power", "log"):
            raise SunvaneError(f"Unknown shear.law {self.law!r}. Choose from power, log.")
        if not -0.2 <= (self.exponent or 0) <= 1 or not 0 < (1 if self.roughness is None else self.roughness) <= 5:
            raise SunvaneError("shear.exponent must lie between -0.2 and 1, and shear.roughness above 0 and up to 5 m.")


@dataclass
class Profile:
    """From the measured `height`, in m. `source` is "given", "roughness", "fitted" or "assumed"."""

    height: float
    law: str
    exponent: float
    roughness: float | None
    source: str

    def lift(self, height: float) -> float:
        if self.law == "power":
            return float(shear.power_law(1, self.height, height, self.exponent))
        assert self.roughness
        if min(height, self.height) <= self.roughness:
            raise SunvaneError(f"The log law holds only above the roughness length, {self.roughness:g} m.")
        return float(shear.log_law(1, self.height, height, self.roughness))


def profile_of(frame: pd.DataFrame, height: float, settings: Shear) -> Profile:
    """`frame` has `wind_speed` at `height`, and may have others, such as wind_speed_40m."""
    others = {float(name[11:-1]): frame[name] for name in frame.filter(regex=r"^wind_speed_[\d.]+m$")}
    speeds = pd.DataFrame(others | {height: frame["wind_speed"]})
    strong = speeds[(speeds > settings.min_speed).all(axis=1)]
    exponent, roughness, source = settings.exponent, settings.roughness, "given"
    if exponent is None and roughness is not None:
        exponent, source = float(shear.exponent_from_roughness(roughness)), "roughness"
    elif exponent is None and speeds.shape[1] > 1 and len(strong) >= _FEWEST_ROWS:
        logs, mean = np.log(strong.columns.to_numpy(float)), strong.mean().to_numpy()
        slope, intercept = np.polyfit(logs, mean, 1)
        exponent, source = float(np.polyfit(logs, np.log(mean), 1)[0]), "fitted"
        roughness = float(np.exp(max(-intercept / slope, -50))) if slope > 0 else None
    elif exponent is None:
        exponent, source = 1 / 7, "assumed"
        warn("The shear is not known, so an exponent of 1/7 is assumed. Add shear.exponent or shear.roughness.")
    if settings.law == "log" and roughness is None:
        raise SunvaneError("shear.law=log needs shear.roughness=METRES, or speeds that grow over several heights.")
    return Profile(height, settings.law, exponent, roughness, source)


def wind_class(power_density: float, height: float) -> int:
    """From 1 to 7, for W/m² at a height in m."""
    return 1 + int(np.searchsorted(_CLASS_LIMITS * 2 ** (np.log(height / 10) / np.log(5)), power_density))
