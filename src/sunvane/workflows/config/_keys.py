"""The keys of a command and their types, as its `Config` declares them."""

import difflib
from collections.abc import Sequence
from dataclasses import is_dataclass
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from sunvane._errors import SunvaneError


def type_of(key: str, schema: type, groups: Sequence[str]) -> Any:
    """The type of a key such as "site.latitude". An unknown key is refused, with the nearest known one."""
    kind: Any = schema
    parts = key.split(".")
    for depth, part in enumerate(parts):
        section = _section_in(kind)
        if section is None:
            is_entry_of_mapping = get_origin(kind) is dict and depth == len(parts) - 1
            return entry_type(kind) if is_entry_of_mapping else Any  # OmegaConf checks what lies deeper
        fields = get_type_hints(section)
        if part not in fields:
            known = [*fields, *groups] if depth == 0 else list(fields)
            raise SunvaneError(f"Unknown key {key!r}. {_remedy(parts[:depth], part, known)}")
        kind = fields[part]
    return kind


def with_list_in_its_section(key: str, value: Any, schema: type, groups: Sequence[str]) -> tuple[str, Any]:
    """A section that names a `KEY_OF_LIST` can be given a list, or one item, which then goes under that key."""
    section = type_of(key, schema, groups)
    if not is_dataclass(section) or not isinstance(value, list | str) or "${" in value:
        return key, value
    inner_key = getattr(section, "KEY_OF_LIST", None)
    if inner_key is None:
        examples = " or ".join(f"{key}.{name}" for name in list(get_type_hints(section))[-2:])
        raise SunvaneError(f"{key} is a section, and takes no value itself. Give its keys, such as {examples}.")
    return f"{key}.{inner_key}", [value] if isinstance(value, str) else value


def can_be(kind: Any, container: type) -> bool:
    """Whether a key of this type takes a `list`, or a `dict`, perhaps among other things."""
    is_union = get_origin(kind) in (Union, UnionType)
    members = get_args(kind) if is_union else (kind,)
    return any(get_origin(member) is container for member in members)


def is_optional_section(name: str, schema: type) -> bool:
    """Whether the command has such a section, and can do without it, as `forecast` can without a case."""
    kind = get_type_hints(schema).get(name)
    return NoneType in get_args(kind) and _section_in(kind) is not None


def entry_type(mapping: Any) -> Any:
    """`float`, for `dict[str, float]`."""
    _, value_type = get_args(mapping)
    return value_type


def _section_in(kind: Any) -> Any:
    """The dataclass of a section, which may be an optional one. None for any other type."""
    members = get_args(kind) if NoneType in get_args(kind) else (kind,)
    for member in members:
        if is_dataclass(member):
            return member
    return None


def _remedy(sections: list[str], mistyped: str, known: list[str]) -> str:
    nearest = difflib.get_close_matches(mistyped, known, n=1)
    keys = [".".join([*sections, name]) for name in nearest or dict.fromkeys(known)]
    if len(keys) == 1:
        return f"Did you mean {keys[0]}?"
    return f"Choose from {', '.join(keys)}."
