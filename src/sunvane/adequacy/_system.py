"""Generating units, a load and a wind farm. Powers are in MW, and times in h."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.readers import read_list

Array = NDArray[np.float64]
TOLERANCE_MW = 1e-9  # load is lost only when capacity is strictly below it
_UNIT_COLUMNS = {
    "capacity": "(capacity|size|rating|pmax|power)(kw|mw|gw)?|mw|kw",
    "mttf": "(mttf|meantimetofailure)(h|hr|hrs|hours|d|days)?",
    "mttr": "(mttr|meantimetorepair|repairtime)(h|hr|hrs|hours|d|days)?",
    "count": "count|quantity|numberofunits",
}
_LEAST_PEAK = 0.02  # of the installed capacity


@dataclass(eq=False)
class Farm:
    """Like turbines in one wind. `output` is one turbine's.

    With one dimension it lists equally likely values, drawn anew each hour. With two it is (years, hours), in sequence.
    Turbines never fail without an `mttf`.
    """

    turbines: int
    rated: float
    output: Array
    mttf: float | None = None
    mttr: float | None = None

    def __post_init__(self) -> None:
        given = [time for time in (self.mttf, self.mttr) if time is not None]
        if len(given) == 1 or not all(0 < time < np.inf for time in given):
            raise SunvaneError("Turbine outages need both wind.mttf and wind.mttr, in hours above 0.")

    @property
    def availability(self) -> float:
        return self.mttf / (self.mttf + self.mttr) if self.mttf and self.mttr else 1.0


@dataclass(eq=False)
class System:
    """`units` has the columns capacity, mttf and mttr. `load` is shaped (years, hours)."""

    units: pd.DataFrame
    load: Array
    farm: Farm | None = None

    def __post_init__(self) -> None:
        installed, peak = self.units["capacity"].sum(), self.load.max()
        wind = self.farm.turbines * self.farm.rated if self.farm else 0
        if not _LEAST_PEAK * installed <= peak <= 1.5 * (installed + wind):
            raise SunvaneError(
                f"The load peaks at {peak:g} MW, but the units add up to {installed:g} MW. One is likely in the wrong "
                "unit: state the load's with load.units.load=MW or kW, and the capacity's in its header."
            )

    def in_sequence(self) -> tuple[Array, Array]:
        """The load and a turbine's output for the same run of years. The shorter repeats; drawn wind is left out."""
        has_series = self.farm is not None and self.farm.output.ndim == 2
        wind = self.farm.output if self.farm and has_series else 0 * self.load[:1]
        years = np.arange(max(len(self.load), len(wind)))
        hours = np.arange(self.load.shape[1]) % wind.shape[1]
        return self.load[years % len(self.load)], np.ascontiguousarray(wind[years % len(wind)][:, hours])


def read_units(path: str) -> pd.DataFrame:
    """Capacity is in MW and times in hours, unless the header says kW, GW or days."""
    listing = read_list(path, _UNIT_COLUMNS, ("capacity", "mttf", "mttr"))
    rows = listing.rows.assign(count=listing.rows.get("count", 1))
    for name in ("capacity", "mttf", "mttr"):
        meaning = {"mttf": " (the mean time to failure)", "mttr": " (the mean repair time)"}.get(name, "")
        listing.require(rows[name].between(1e-6, 1e12), name, f"be above 0{meaning}")
        header = listing.headers[name].lower().rstrip(" )]")
        factors = {"kw": 1e-3, "gw": 1e3} if name == "capacity" else {"days": 24, "_d": 24, "(d": 24}
        rows[name] *= next((factor for ending, factor in factors.items() if header.endswith(ending)), 1)
    listing.require(rows["mttf"] >= 1, "mttf", "be an hour or more")
    if "count" in listing.rows:
        listing.require(
            rows["count"].between(1, 10_000) & (rows["count"] % 1 == 0), "count", "be a whole number from 1"
        )
    return rows.loc[rows.index.repeat(rows["count"].astype(int)), ["capacity", "mttf", "mttr"]].reset_index(drop=True)


def rts_load(peak: float) -> Array:
    """The 8736 hours of the IEEE Reliability Test System, from a Monday."""
    weeks, days, hours = (
        pd.read_csv(bundled("data") / "rts" / f"{name}.csv") for name in ("weekly", "daily", "hourly")
    )
    shares = [
        week.percent_of_annual_peak * day.percent_of_weekly_peak * hours[f"{week.season}_{day.day_type}"].to_numpy()
        for week in weeks.itertuples()
        for day in days.itertuples()
    ]
    return peak * np.concatenate(shares)[None] / 1e6
