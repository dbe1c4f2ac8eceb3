"""Records that need no download."""

import warnings
from importlib.resources import files

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._files import bundled
from sunvane.readers._read import read_table
from sunvane.timeseries import Table

_TYPICAL_YEARS = {"sand_point": "703165TY.csv", "greensboro": "723170TYA.CSV", "miami": "12839.tm2"}


def read_builtin(name: str) -> Table:
    """Read "malaysia" (monthly wind at 50 m), or the typical year of "sand_point", "greensboro" or "miami".

    A typical year has 8760 hours in local standard time, dated 2001, with wind at 10 m.
    """
    if name not in ("malaysia", *_TYPICAL_YEARS):
        raise SunvaneError(f"Unknown data {name!r}. Choose from malaysia, {', '.join(_TYPICAL_YEARS)}.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SunvaneWarning)  # nothing that a user could act on
        if name == "malaysia":
            return read_table(bundled("data") / "malaysia_monthly_wind.csv", wind_height=50.0)
        return read_table(str(files("pvlib") / "data" / _TYPICAL_YEARS[name]))
