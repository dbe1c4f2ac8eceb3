"""The name, unit and description of a NetCDF variable, by the CF conventions."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xarray import Dataset, Variable

_HEIGHT_NAME = re.compile(r"height.*|z|lev(el)?|hub_?height", re.IGNORECASE)
_METRES = ("m", "meter", "meters", "metre", "metres")
_NO_HEIGHT_ABOVE_GROUND = re.compile(r"sea|geoid|altitude|station|depth|elevation|orograph", re.IGNORECASE)
_HEIGHT_IN_WORDS = re.compile(r"(?<![\d.])(\d{1,3})[ _-]?(?:m|met(?:er|re)s?)(?![a-z])", re.IGNORECASE)
_STATISTIC = re.compile(r"time: *(maximum|minimum|standard_deviation|variance)")


def level_names(dataset: "Dataset", dimension: Any) -> list[str]:
    """Such as "100 m" or "850 hPa", for each position along a dimension that is neither time nor place."""
    levels = dataset.variables.get(dimension)
    if levels is None:
        return [f"{dimension} {number}" for number in range(1, dataset.sizes[dimension] + 1)]
    texts = [f"{level:g}" if levels.dtype.kind in "fiu" else str(level) for level in levels.values]
    if is_height(dimension, levels):
        return [f"{text} m" for text in texts]
    unit = str(levels.attrs.get("units", ""))
    return [f"{text} {unit}" if unit in ("hPa", "Pa", "millibars") else f"{dimension} {text}" for text in texts]


def is_height(name: Any, variable: "Variable | None") -> bool:
    """Whether a coordinate is a height above the ground, in metres."""
    if variable is None or variable.dtype.kind not in "fiu":
        return False
    words = f"{variable.attrs.get('standard_name', '')} {variable.attrs.get('long_name', '')}"
    default_unit = "m" if str(name).lower().startswith("height") else ""
    is_named = _HEIGHT_NAME.fullmatch(str(name)) or variable.attrs.get("standard_name") == "height"
    is_in_metres = str(variable.attrs.get("units", default_unit)).lower() in _METRES
    points_up = variable.attrs.get("positive") != "down"
    return bool(is_named and is_in_metres and points_up and not _NO_HEIGHT_ABOVE_GROUND.search(words))


def lone_height(dataset: "Dataset", name: str) -> str:
    """Such as "10 m", from a coordinate of one value. Programs copy that to every variable, so a name comes first."""
    variable = dataset.variables[name]
    has_own_height = re.search(r"\d", name) or _HEIGHT_IN_WORDS.search(str(variable.attrs.get("long_name", "")))
    if has_own_height or "GRIB_paramId" in variable.attrs:
        return ""
    for coordinate in str(variable.encoding.get("coordinates", "")).split():
        height = dataset.variables.get(coordinate)
        if height is not None and height.ndim == 0 and is_height(coordinate, height):
            return f"{float(height):g} m"
    return ""


def description_of(variable: "Variable") -> str:
    """The standard name in words, with what the long name and the cell methods add to it."""
    long_name = str(variable.attrs.get("long_name", "")).replace("_", " ")
    description = str(variable.attrs.get("standard_name", "")).replace("_", " ")
    description = description.replace("wind to direction", "wind from direction")  # the values are turned
    height = _HEIGHT_IN_WORDS.search(long_name)
    if description in ("", "unknown") or re.search(r"\b(max|min|gust|std|dev)", long_name, re.IGNORECASE):
        description = long_name
    elif height:
        description += f" at {height[1]} m"
    statistic = _STATISTIC.search(str(variable.attrs.get("cell_methods", "")))
    if statistic and description and statistic[1][:3] not in description.lower():
        description = f"{statistic[1].replace('_', ' ')} {description}"
    return description


def unit_of(variable: "Variable") -> str:
    unit = str(variable.attrs.get("units", ""))
    is_share = re.search("humidity|cloud", description_of(variable), re.IGNORECASE)
    return "fraction" if unit == "1" and is_share else unit
