"""The yield of both PV models beside that of NREL's PVWatts 8, for the year and for December.

Both sides give the DC output of one rated kW on a fixed open rack that faces the equator, tilted by the latitude, with
an albedo of 0.2 and 15 % losses. PVWatts has its standard module, and its rows are too far apart to shade each other.
Further TMY2, TMY3, EPW or NSRDB files of one year, from north of the equator, may be given as arguments.
"""

import sys
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np
from _peers import run_peer

import sunvane as sv
from sunvane._errors import quietly
from sunvane.results import print_table
from sunvane.sizing import PV, pv_output_kw

BUILT_IN_FILES = {"miami": "12839.tm2", "greensboro": "723170TYA.CSV", "sand_point": "703165TY.csv"}
UNSHADED_GROUND_COVERAGE = 0.01
SOUTH_DEG = 180
DECEMBER = 12

DETAILED = PV(model="detailed", capital=0, size=1)
# By label: the array, and the columns that it may not read.
VARIANTS = {
    "basic": (replace(DETAILED, model="basic"), []),
    "detailed": (DETAILED, []),
    "detailed, from GHI alone": (DETAILED, ["dni", "dhi"]),
    "detailed, PVWatts' -0.37 %/°C": (replace(DETAILED, temperature_coefficient=-0.0037), []),
}


def rows_of_site(name: str, file: Path) -> list[list[str]]:
    with quietly():
        table = sv.read_table(file)
    hours = table.frame.set_index("time")
    is_december = hours.index.month == DECEMBER
    peer = run_peer(
        "pvwatts.py",
        "energy",
        weather_file=str(file.resolve()),
        tilt=table.site.latitude,
        azimuth=SOUTH_DEG,
        albedo=DETAILED.albedo,
        losses_percent=100 * (1 - DETAILED.derating),
        ground_coverage_ratio=UNSHADED_GROUND_COVERAGE,
    )
    peer_kw = np.array(peer["dc_kw"])
    peer_kwh = peer_kw * table.step_hours
    rows = [[name, "PVWatts 8, kWh", f"{peer_kwh.sum():.1f}", f"{peer_kwh[is_december].sum():.2f}"]]
    for label, (pv, hidden) in VARIANTS.items():
        weather = hours.drop(columns=hidden, errors="ignore")
        our_kw = pv_output_kw(pv, weather, table.site, step_hours=table.step_hours, wind_height_m=table.wind_height)
        year_off = our_kw.sum() / peer_kw.sum() - 1
        december_off = our_kw[is_december].sum() / peer_kw[is_december].sum() - 1
        rows.append(["", label, f"{year_off:+.1%}", f"{december_off:+.1%}"])
    return rows


def main() -> None:
    weather_files = {name: Path(str(files("pvlib") / "data" / file)) for name, file in BUILT_IN_FILES.items()}
    weather_files |= {Path(path).name: Path(path) for path in sys.argv[1:]}
    rows = [row for name, file in weather_files.items() for row in rows_of_site(name, file)]
    print_table("DC yield of one rated kW, against PVWatts 8", ["", "", "year", "December"], rows)


if __name__ == "__main__":
    main()
