"""Which of a table's columns each feature is made from, and its unit."""

import re
from typing import NamedTuple

from sunvane.timeseries import QUANTITIES

# These follow from the time and the site alone, so they are known any time ahead.
CALENDAR = (
    "month",
    "hour",
    "season_sin",
    "season_cos",
    "spring",
    "extraterrestrial",
    "hour_sin",
    "hour_cos",
    "half_day_sin",
    "half_day_cos",
)
RADIATION = "radiation"  # as a source, it stands for irradiation or ghi, whichever the table's step has


class _Derivation(NamedTuple):
    sources: tuple[str, ...]
    unit: str = ""


_DERIVED = {
    "sunshine_fraction": _Derivation(("sunshine",)),
    "sunshine_root": _Derivation(("sunshine",)),
    "temp_range": _Derivation(("temp_min", "temp_max"), "°C"),
    "temp_range_root": _Derivation(("temp_min", "temp_max"), "√°C"),
    "wind_from_east": _Derivation(("wind_direction", "wind_speed"), "m/s"),
    "wind_from_north": _Derivation(("wind_direction", "wind_speed"), "m/s"),
    "clearness": _Derivation((RADIATION,)),
}
_ENDS_IN_HEIGHT = re.compile(r"\dm$")


def sources_of(feature: str) -> tuple[str, ...]:
    """The table's columns behind a feature, such as pressure for pressure_change."""
    if feature in CALENDAR:
        return ()
    stem = _stem(feature)
    if stem in _DERIVED:
        return _DERIVED[stem].sources
    return (stem,)


def unit_of_feature(feature: str) -> str:
    """The unit, which is empty for a ratio or a calendar term."""
    stem = _stem(feature)
    if stem in _DERIVED:
        return _DERIVED[stem].unit
    if stem in QUANTITIES:
        return QUANTITIES[stem].unit
    return ""


def _stem(feature: str) -> str:
    """The feature's name without the ending of a lag or a wavelet component."""
    if _ENDS_IN_HEIGHT.search(feature):  # wind_speed_40m is a column of its own
        return feature
    stems = [stem for stem in (*_DERIVED, *QUANTITIES) if feature == stem or feature.startswith(f"{stem}_")]
    return max(stems, key=len, default=feature)
