"""The defaults that depend on a case's format. An older case keeps the meaning that it had."""

from dataclasses import asdict, is_dataclass, replace
from typing import Any, NamedTuple

from sunvane._errors import SunvaneError
from sunvane.sizing.case._search import AUTO, BY_FORMAT, Search
from sunvane.sizing.case._settings import LOAD_FOLLOWING

FORMAT_VERSION = 3
UNSTATED_FORMAT = 2  # of a file without format_version, since such files were written before there was a third

_SECTIONS_WITH_A_SEARCH = ("pv", "turbine", "battery", "converter")


class _Default(NamedTuple):
    section: str
    name: str
    before_format_3: Any
    from_format_3: Any
    is_ageing: bool = False  # the worst-month method has no years to age in


_DEFAULTS = (
    _Default("dispatch", "strategy", LOAD_FOLLOWING, AUTO),
    _Default("pv", "model", "basic", "detailed"),
    _Default("pv", "degradation", 0.0, 0.005, is_ageing=True),
    _Default("battery", "end_of_life_capacity", 1.0, 0.8, is_ageing=True),
)


class Filled(NamedTuple):
    """A key that was left out: what stood there, and the default in plain values."""

    key: str
    left_out: Any
    default: Any


def check_format(version: int) -> None:
    if version < 1:
        raise SunvaneError(f"format_version must be from 1 to {FORMAT_VERSION}, not {version}.")
    if version > FORMAT_VERSION:
        raise SunvaneError(f"The case has format_version {version}. Upgrade Sunvane to read it.")


def is_before_format_3(case: Any) -> bool:
    return bool(case.format_version < 3)


def fill_defaults(case: Any) -> list[Filled]:
    """Give a `Case` that is being built the defaults of its format. Sections are copied, and never changed."""
    filled = []
    for default in _DEFAULTS:
        section = getattr(case, default.section)
        if section is None or getattr(section, default.name) is not None:
            continue
        value = default.from_format_3
        if is_before_format_3(case) or (default.is_ageing and case.worst_month):
            value = default.before_format_3
        setattr(case, default.section, replace(section, **{default.name: value}))
        filled.append(Filled(f"{default.section}.{default.name}", None, value))
    for name in _SECTIONS_WITH_A_SEARCH:
        setattr(case, name, _with_search(case, getattr(case, name), name, filled))
    case.generators = [
        _with_search(case, generator, f"generators.{position}", filled)
        for position, generator in enumerate(case.generators)
    ]
    return filled


def _with_search(case: Any, component: Any, key: str, filled: list[Filled]) -> Any:
    if component is None or component.search is None:
        return component
    if component.search == BY_FORMAT:
        is_searched = not is_before_format_3(case) or case.search == AUTO  # an older case can ask for this default
        search = Search(step=AUTO) if is_searched else None
        filled.append(Filled(f"{key}.search", BY_FORMAT, asdict(search) if is_dataclass(search) else None))
        return replace(component, search=search)
    if component.search.step is None:
        step = 1.0 if is_before_format_3(case) and component.search.max != AUTO else AUTO
        filled.append(Filled(f"{key}.search.step", None, step))
        return replace(component, search=replace(component.search, step=step))
    return component
