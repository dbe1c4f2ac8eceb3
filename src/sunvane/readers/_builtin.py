"""Records that need no download."""

from datetime import timedelta, timezone
from importlib.resources import files
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.readers._csv import read_cells
from sunvane.readers._table import Site, Table
from sunvane.readers._tidy import tidy

_TYPICAL_YEARS = {"sand_point": "703165TY.csv", "greensboro": "723170TYA.CSV", "miami": "12839.tm2"}
_NOMINAL_YEAR = 2001  # a typical year joins months of many years; any year without a leap day can carry them

# Our column: the format's column, and the factor to our unit. Of the radiation columns only GHI is kept,
# since the others would give it away.
_TMY3 = {
    "ghi": ("GHI (W/m^2)", 1),
    "wind_speed": ("Wspd (m/s)", 1),
    "wind_direction": ("Wdir (degrees)", 1),
    "temp_air": ("Dry-bulb (C)", 1),
    "relative_humidity": ("RHum (%)", 1),
    "cloud_cover": ("TotCld (tenths)", 10),
    "pressure": ("Pressure (mbar)", 1),
}
_TMY2 = {
    "ghi": ("GHI", 1),
    "wind_speed": ("Wspd", 0.1),
    "wind_direction": ("Wdir", 1),
    "temp_air": ("DryBulb", 0.1),
    "relative_humidity": ("RHum", 1),
    "cloud_cover": ("TotCld", 10),
    "pressure": ("Pressure", 1),
}


def read_builtin(name: str) -> Table:
    """Read "malaysia" (monthly wind at 50 m), or the typical year of "sand_point", "greensboro" or "miami".

    A typical year has 8760 hours in local standard time, dated 2001, with wind at 10 m.
    """
    if name == "malaysia":
        return tidy(read_cells(bundled("data") / "malaysia_monthly_wind.csv"), name)
    if name not in _TYPICAL_YEARS:
        raise SunvaneError(f"Unknown data {name!r}. Choose from malaysia, {', '.join(_TYPICAL_YEARS)}.")
    from pvlib import iotools

    path = str(files("pvlib") / "data" / _TYPICAL_YEARS[name])
    if path.endswith(".tm2"):
        records, header = iotools.read_tmy2(path)
        return _typical_year(records, header, _TMY2)
    records, header = iotools.read_tmy3(path, map_variables=False)
    return _typical_year(records, header, _TMY3)


def _typical_year(records: pd.DataFrame, header: dict[str, Any], columns: dict[str, tuple[str, Any]]) -> Table:
    site = Site(*(float(header[key]) for key in ("latitude", "longitude", "altitude", "TZ")))
    # Both formats label the end of the hour, so their first row is the year's first hour.
    zone = timezone(timedelta(hours=float(header["TZ"])))
    frame = pd.DataFrame({"time": pd.date_range(f"{_NOMINAL_YEAR}-01-01", periods=len(records), freq="h", tz=zone)})
    for name, (column, factor) in columns.items():
        frame[name] = (records[column].to_numpy(float) * factor).round(1)
    return Table(frame, "hour", site)
