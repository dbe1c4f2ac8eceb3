"""A turbine's power curve: from the catalogue, from a table, or from its rated figures."""

import csv
import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunvane._checks import TINY, key_of, one_of, within
from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.generation._shapes import SHAPES, power_share


def catalogue() -> dict[str, dict[str, Any]]:
    with (bundled("data") / "turbines.csv").open(encoding="utf-8") as file:
        rows = {row.pop("model"): row for row in csv.DictReader(file)}
    return {
        model: {key: text if key == "shape" else float(text) for key, text in row.items() if text}
        for model, row in rows.items()
    }


@dataclass(kw_only=True)
class CurveKeys:
    """Speeds are in m/s at the hub, for air of 1.225 kg/m³. Rated figures that are given replace the model's."""

    model: str | None = None
    curve_speeds: list[float] | None = None
    curve_kw: list[float] | None = None
    rated_kw: float | None = None
    cut_in: float | None = None
    rated_speed: float | None = None
    cut_out: float | None = None
    shape: str | None = None
    hub_height: float | None = None  # m


@dataclass(kw_only=True)
class Curve(CurveKeys):
    """The keys, checked to describe one."""

    def __post_init__(self) -> None:
        one_of(self, "model", list(catalogue()))
        one_of(self, "shape", SHAPES)
        within(self, "rated_kw hub_height", TINY)
        within(self, "cut_in rated_speed cut_out", 0, 100)
        if self._is_table:
            speeds, powers = self.curve_speeds or [], self.curve_kw or []
            rising = len(speeds) > 1 and all(low < high for low, high in pairwise(speeds))
            if not (rising and len(powers) == len(speeds) and all(0 <= kw < math.inf for kw in powers)):
                raise SunvaneError(
                    f"{key_of(self, 'curve_speeds')} must rise, and curve_kw must give a power of 0 or more for each."
                )
        elif lacking := [name for name in ("rated_kw", "cut_in", "rated_speed") if name not in self.figures]:
            raise SunvaneError(f"{key_of(self, lacking[0])} is needed. Or give a model, or curve_speeds and curve_kw.")
        elif not self.figures["cut_in"] < self.figures["rated_speed"] <= self.figures["cut_out"]:
            raise SunvaneError(f"{key_of(self, 'cut_in')} must be below rated_speed, and that at most cut_out.")

    @property
    def figures(self) -> dict[str, Any]:
        names = ("rated_kw", "cut_in", "rated_speed", "cut_out", "shape", "hub_height")
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        table = {"rated_kw": max(self.curve_kw)} if self._is_table and self.curve_kw else {}
        return {"cut_out": 25.0, "shape": "quadratic"} | (catalogue()[self.model] if self.model else table) | given

    def power_kw(self, speed: ArrayLike) -> NDArray[np.float64]:
        if self._is_table:
            return np.interp(np.asarray(speed, dtype=float), self.curve_speeds or [], self.curve_kw or [], 0.0, 0.0)
        figures = self.figures
        return figures["rated_kw"] * power_share(
            speed, *(figures[key] for key in ("cut_in", "rated_speed", "cut_out", "shape"))
        )

    @property
    def _is_table(self) -> bool:
        """A model or a rated speed takes the place of a table that the case may also hold."""
        return not (self.model or self.rated_speed) and bool(self.curve_speeds or self.curve_kw)
