"""Hours made from Petrolina's daily means, against its measured hours."""

from dataclasses import replace

import numpy as np
import pandas as pd
from _runs import SITES, built_in_case, file_of

from sunvane.readers import Site, Table, read_table
from sunvane.results import print_table
from sunvane.sizing._hours import _pv_kw, _wind_kw
from sunvane.weather._weather import Texture, synthesised

SITE, CASE = Site(*SITES["petrolina"], utc_offset=-3), built_in_case("village")
DARK_W_M2, CALM_M_S = 200, 2


def spells(is_low: pd.Series) -> pd.Series:
    return is_low[is_low].groupby((~is_low).cumsum()).size()


def figures(hours: pd.DataFrame) -> dict[str, float]:
    found = {"PV, kWh/kW a year": 8760 * np.mean(_pv_kw(CASE.pv, hours, SITE, 1))}
    for model in ("village", "G-3120"):
        turbine = CASE.turbine if model == "village" else replace(CASE.turbine, model=model)
        found[f"turbine {model}, kWh a year"] = 8760 * np.mean(_wind_kw(turbine, hours, SITE, 10, 1))
    for name, lengths in {
        "dark": spells(hours["ghi"] < DARK_W_M2),
        "calm": spells(hours["wind_speed"] < CALM_M_S),
    }.items():
        found |= {f"{name} spell, mean h": lengths.mean(), f"{name} spell, longest h": lengths.max()}
    return found


if __name__ == "__main__":
    measured = read_table(file_of("petrolina")).frame.set_index("time")[["ghi", "wind_speed", "temp_air"]].dropna()
    measured = measured[measured.groupby(measured.index.normalize())["ghi"].transform("size") == 24]
    days = measured.resample("D").mean().tz_localize(None)
    days = days.assign(irradiation=days.pop("ghi") * 24 / 1000).reset_index()
    made = (
        synthesised(Table(days, "day", SITE), Texture(), seed).frame.set_index("time").dropna() for seed in range(10)
    )
    real, ours = figures(measured), pd.DataFrame(map(figures, made))
    rows = [[name, float(real[name]), ours[name].mean(), f"{ours[name].mean() / real[name] - 1:+.1%}"] for name in real]
    print_table("Whole days only; the mean of ten seeds", ["", "measured", "synthetic", "off"], rows)
