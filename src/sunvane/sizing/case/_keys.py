"""Dotted keys, such as "generators.0.fuel_price", in a case that is held as plain dictionaries and lists."""

from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.sizing.case._search import AUTO, BY_FORMAT


def value_at(content: dict[str, Any], key: str) -> Any:
    """The value under a key, or None if there is none."""
    node: Any = content
    for part in _parts_of(key):
        if isinstance(node, dict):
            node = node.get(part)
        elif isinstance(node, list) and _is_position(part, node):
            node = node[int(part)]
        else:
            return None
    return node


def set_value(content: dict[str, Any], key: str, value: Any) -> None:
    """Put a value under a key. A mapping changes only the keys that it holds, as on the command line."""
    if isinstance(value, Mapping) and isinstance(value_at(content, key), dict):
        for name, inner_value in value.items():
            set_value(content, f"{key}.{name}", inner_value)
        return
    *sections, last = _parts_of(key)
    node: Any = content
    for part in sections:
        node = _section_to_change(node, _slot_in(node, part, key))
    node[_slot_in(node, last, key)] = value


def _parts_of(key: str) -> list[str]:
    return key.removeprefix("case.").split(".")


def _is_position(part: str, items: list[Any]) -> bool:
    return part.removeprefix("-").isdecimal() and -len(items) <= int(part) < len(items)


def _slot_in(node: Any, part: str, key: str) -> str | int:
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise SunvaneError(f"Unknown key {key!r} in the case: what stands before {part!r} is a single value.")
    if not _is_position(part, node):
        raise SunvaneError(f"Cannot change {key}: that list has {len(node)} item(s), which count from 0.")
    return int(part)


def _section_to_change(node: Any, slot: str | int) -> Any:
    """A copy of what stands in the slot, put in its place, so that nothing that the caller gave is changed."""
    section = node.get(slot) if isinstance(node, dict) else node[slot]
    if section is None or (slot == "search" and section == BY_FORMAT):
        section = {}
    elif slot == "search" and section == AUTO:
        section = {"step": AUTO}
    elif is_dataclass(section) and not isinstance(section, type):
        section = asdict(section)
    elif isinstance(section, dict | list):
        section = section.copy()
    node[slot] = section
    return section
