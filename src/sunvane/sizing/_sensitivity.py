"""A case with one of its figures changed."""

import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.sizing._case import Case
from sunvane.sizing._conditions import Load

_PRICES = ("capital", "replacement", "upkeep_per_year")
_SCALES = {"sun": "weather.solar_scale", "wind": "weather.wind_scale", "load": "load.scale"}
_SHORT_NAMES = (
    *_SCALES,
    "fuel_price",
    "discount_rate",
    *(f"{part}_price" for part in ("pv", "turbine", "battery", "converter", "generator")),
)


def usual_names(case: Case) -> list[str]:
    present: dict[str, object] = {
        "sun": case.pv,
        "wind": case.turbine,
        "fuel_price": case.generators,
        "pv_price": case.pv,
    }
    present |= {"turbine_price": case.turbine, "battery_price": case.battery, "load": True}
    return [name for name, part in present.items() if part]


def value_of(case: Case, name: str) -> float:
    """For a name that stands for several figures, the first."""
    return float(_get(_with_load(case), _keys(case, name)[0].split("."), name))


def varied(case: Case, name: str, value: float) -> Case:
    """`name` is a key of the case, or a short name. The other figures that it stands for change in proportion."""
    base, changed = value_of(case, name), _with_load(case)
    for key in _keys(case, name):
        path = key.split(".")
        old = _get(changed, path, name, optional=True)
        if old is not None:
            changed = _set(changed, path, old * value / base if base else value if key == _keys(case, name)[0] else old)
    return changed


def _with_load(case: Case) -> Case:
    return case if case.load else replace(case, load=Load())


def _keys(case: Case, name: str) -> list[str]:
    name = name.removeprefix("case.")
    generators = [f"generators.{place}" for place in range(max(len(case.generators), 1))]
    if name == "fuel_price":
        return [f"{generator}.fuel_price" for generator in generators]
    if name in _SHORT_NAMES and name.endswith("_price"):
        parts = generators if name == "generator_price" else [name.removesuffix("_price")]
        return [f"{part}.{price}" for part in parts for price in _PRICES]
    return [_SCALES.get(name, "economics.discount_rate" if name == "discount_rate" else name)]


def _get(node: Any, path: list[str], name: str, optional: bool = False) -> Any:
    try:
        for part in path:
            node = node[int(part)] if isinstance(node, list) else vars(node)[part]
    except (LookupError, TypeError, ValueError):
        node = None
    if (node is None and optional) or (isinstance(node, int | float) and not isinstance(node, bool)):
        return node
    raise SunvaneError(
        f"The case has no number at {name!r} to vary. Give a key such as battery.capital, or one of "
        f"{', '.join(_SHORT_NAMES)}."
    )


def _set(node: Any, path: list[str], value: float) -> Any:
    """A copy, whose checks run again."""
    part, *rest = path
    if isinstance(node, list):
        items = copy.copy(node)
        items[int(part)] = _set(node[int(part)], rest, value) if rest else value
        return items
    assert is_dataclass(node) and not isinstance(node, type)
    is_whole = next(field.type for field in fields(node) if field.name == part) is int
    return replace(
        node, **{part: _set(getattr(node, part), rest, value) if rest else round(value) if is_whole else value}
    )
